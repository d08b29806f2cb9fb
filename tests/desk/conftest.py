import pytest
from django.test import Client
from lxml import html


class Person(Client):
    def page(self, path, data=None):
        """The page that a GET, or with `data` a POST, ends on."""
        response = (
            self.get(path, follow=True) if data is None else self.post(path, data, follow=True)
        )
        assert response.status_code == 200, response.content
        return html.fromstring(response.content.decode())


@pytest.fixture
def signed_in():
    def sign_in(user):
        person = Person()
        person.force_login(user)
        return person

    return sign_in


@pytest.fixture
def writer(signed_in, forecaster):
    return signed_in(forecaster)


@pytest.fixture
def checker(signed_in, reviewer):
    return signed_in(reviewer)


@pytest.fixture
def keeper(signed_in, admin):
    return signed_in(admin)
