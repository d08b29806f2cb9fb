from datetime import timedelta

import pytest
import time_machine
from django.contrib.auth.models import Group, User
from django.core.management.sql import emit_post_migrate_signal
from django.test import Client
from django.utils import timezone

from capeditor.accounts import links, lockout
from tests.conftest import PASSWORD

pytestmark = pytest.mark.django_db


def later(**span):
    return time_machine.travel(timezone.now() + timedelta(**span))


def test_it_leads_to_the_page_that_was_asked_for(forecaster, sign_in, signed_in):
    assert sign_in("forecaster", url="/desk/sign-in/?next=/desk/a/%3Fb=1").url == "/desk/a/?b=1"
    assert signed_in()


@pytest.mark.parametrize(
    "target", ["https://other.example/", "//other.example", "/\\x", "/%0Ax", "x"]
)
def test_it_never_leads_to_another_site(forecaster, sign_in, target):
    assert sign_in("forecaster", url=f"/desk/sign-in/?next={target}").url == "/desk/"


@pytest.mark.parametrize("name", ["forecaster", "nobody"])
def test_a_wrong_name_and_a_wrong_password_look_alike(forecaster, sign_in, signed_in, name):
    assert "The username or the password is wrong" in sign_in(name, "wrong").text
    assert not signed_in()


@pytest.mark.parametrize("name", ["a\0b", "x" * 5000, "<b>{{ x }}", ""])
def test_an_odd_name_is_only_refused(sign_in, name):
    response = sign_in(name)
    assert response.status_code == 200
    assert "<b>" not in response.text


def test_signing_out_takes_a_post(client, forecaster, signed_in):
    client.force_login(forecaster)
    assert client.get("/desk/sign-out/").status_code == 405
    assert signed_in()
    client.post("/desk/sign-out/")
    assert not signed_in()


def test_a_deactivated_user_is_out_at_once(forecaster, sign_in, signed_in):
    sign_in("forecaster")
    User.objects.update(is_active=False)
    assert not signed_in()
    assert sign_in("forecaster").status_code == 200


def test_a_session_lasts_while_it_is_used(forecaster, sign_in, signed_in):
    sign_in("forecaster")
    for hours, expected in [(15, True), (30, True), (47, False)]:
        with later(hours=hours):
            assert signed_in() is expected


def test_a_page_left_open_can_still_post_after_a_new_sign_in(forecaster):
    client = Client(enforce_csrf_checks=True)
    token = {"csrfmiddlewaretoken": str(client.get("/desk/sign-in/").context["csrf_token"])}
    client.post("/desk/sign-in/", {"username": "forecaster", "password": PASSWORD, **token})
    assert client.post("/desk/account/", token).url == "/desk/account/"
    refused = client.post("/desk/account/")
    assert refused.status_code == 403
    assert "Nothing was changed" in refused.text


def test_five_failures_lock_the_account_for_a_while(forecaster, reviewer, sign_in):
    assert [sign_in("forecaster", "wrong").status_code for _ in range(5)] == [200] * 4 + [429]
    assert lockout.is_locked(forecaster)
    assert sign_in("reviewer").status_code == 302
    with later(minutes=14):
        assert "Try again in 15 minutes" in sign_in("forecaster").text
    with later(minutes=16):
        assert not lockout.is_locked(forecaster)
        assert sign_in("forecaster").status_code == 302


def test_behind_a_proxy_only_the_address_that_failed_is_locked(forecaster, sign_in, settings):
    settings.BEHIND_PROXY = True
    for claimed in range(5):
        sign_in("forecaster", "wrong", HTTP_X_FORWARDED_FOR=f"192.0.2.{claimed}, 203.0.113.9")
    assert sign_in("forecaster", HTTP_X_FORWARDED_FOR="203.0.113.9").status_code == 429
    assert sign_in("forecaster", HTTP_X_FORWARDED_FOR="203.0.113.10").status_code == 302


def test_with_no_proxy_a_forwarded_address_is_not_believed(forecaster, sign_in):
    for claimed in range(5):
        sign_in("forecaster", "wrong", HTTP_X_FORWARDED_FOR=f"192.0.2.{claimed}")
    assert sign_in("forecaster", HTTP_X_FORWARDED_FOR="192.0.2.99").status_code == 429


FIRST_ADMIN = {"username": "first", "password1": PASSWORD, "password2": PASSWORD}


def test_migrating_makes_the_role_groups():
    Group.objects.all().delete()
    emit_post_migrate_signal(verbosity=0, interactive=False, db="default")
    assert {group.name for group in Group.objects.all()} == {"forecaster", "reviewer", "admin"}


def test_the_first_admin_link_works_once(client):
    link = links.first_admin_link()
    assert client.post(link, FIRST_ADMIN, follow=True).status_code == 200
    user = User.objects.get()
    assert ([group.name for group in user.groups.all()], user.is_superuser) == (["admin"], False)

    User.objects.update(is_active=False)
    assert Client().post(link, {**FIRST_ADMIN, "username": "second"}).status_code == 404


def test_a_wrong_or_old_first_admin_link_makes_nobody(client):
    link = links.first_admin_link()
    assert client.post(link[:-2] + "/", FIRST_ADMIN).status_code == 404
    with later(hours=25):
        assert client.post(link, FIRST_ADMIN).status_code == 404
    assert not User.objects.exists()
