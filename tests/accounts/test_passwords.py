import re
import threading
from io import StringIO

import pytest
from django.core.cache import cache
from django.core.management import CommandError, call_command
from django.test import Client

from capeditor.accounts import links, second_factor
from tests.conftest import PASSWORD

NEW = {"new_password1": "squalls before midnight", "new_password2": "squalls before midnight"}


@pytest.fixture
def ask_for_link(client, forecaster, settings, mailoutbox):
    settings.EMAIL_HOST = "mail.example"
    forecaster.email = "Duty@weather.example"
    forecaster.save()
    cache.clear()

    def ask(address):
        form = {"email": address}
        response = client.post(
            "/desk/password/forgotten/", form, HTTP_HOST="localhost", follow=True
        )
        for thread in threading.enumerate():
            if thread.name == "password link":
                thread.join()
        assert "a link is on its way" in response.text
        return mailoutbox

    return ask


def follow_link(client, link):
    response = client.get(link)
    return client.post(response.url, NEW) if response.status_code == 302 else response


def test_a_change_signs_the_user_out_elsewhere(client, forecaster, signed_in):
    elsewhere = Client()
    elsewhere.force_login(forecaster)
    client.force_login(forecaster)
    assert client.post("/desk/password/", {"old_password": "wrong", **NEW}).status_code == 200
    assert client.post("/desk/password/", {"old_password": PASSWORD, **NEW}).status_code == 302
    assert (signed_in(), signed_in(elsewhere)) == (True, False)


@pytest.mark.parametrize("weak", ["short", "123456789012345", "forecaster123"])
def test_a_weak_password_is_refused(client, forecaster, weak):
    client.force_login(forecaster)
    form = {"old_password": PASSWORD, "new_password1": weak, "new_password2": weak}
    assert "new_password2" in client.post("/desk/password/", form).context["form"].errors


def test_a_mailed_link_sets_the_password_once(client, ask_for_link, sign_in):
    (mail,) = ask_for_link("duty@weather.example")
    link = re.search(r"http\S+", mail.body)[0]
    assert link.startswith("http://testserver/")  # not the Host that was sent
    assert follow_link(client, link).url == "/desk/sign-in/"
    assert "has been used" in follow_link(Client(), link).text
    assert sign_in("forecaster", NEW["new_password1"]).url == "/desk/"


def test_only_a_known_address_gets_mail_and_not_a_flood(ask_for_link):
    assert ask_for_link("unknown@weather.example") == []
    ask_for_link("duty@weather.example")
    assert len(ask_for_link("duty@weather.example")) == 1


def test_with_no_mail_server_the_page_says_whom_to_ask(client, db, settings):
    settings.EMAIL_HOST = ""
    assert "Ask an admin" in client.get("/desk/password/forgotten/").text


def test_a_link_is_no_way_around_the_second_factor(
    client, forecaster, app_code, sign_in, signed_in
):
    follow_link(client, links.password_link(forecaster))
    assert sign_in("forecaster", NEW["new_password1"]).url == "/desk/sign-in/code/"
    assert not signed_in()


def test_reset_account_lets_someone_back_in(client, forecaster, app_code, sign_in):
    for _ in range(5):
        sign_in("forecaster", "wrong")
    call_command("reset_account", "forecaster", stdout=(printed := StringIO()))
    follow_link(client, printed.getvalue().strip())
    assert not second_factor.is_on(forecaster)
    assert sign_in("forecaster", NEW["new_password1"]).url == "/desk/"
    with pytest.raises(CommandError, match="No active account is named 'nobody'"):
        call_command("reset_account", "nobody")
