"""What surrounds every request: cookies, language, time zone, headers and failures."""

from dataclasses import replace

import psycopg
import pytest
from django.db import OperationalError
from django.http import HttpResponse
from django.urls import path
from django.utils import timezone, translation

from capeditor import conf
from capeditor.accounts.models import Preferences, reviewers_to_notify
from capeditor.accounts.roles import Role, role_required
from capeditor.urls import urlpatterns as real_patterns

pytestmark = [pytest.mark.urls(__name__), pytest.mark.django_db]
BROWSER = {"Accept": "text/html,*/*"}


def surroundings(request):
    text = f"{translation.get_language()} {timezone.get_current_timezone_name()} {request.user}"
    response = HttpResponse(text)
    response.set_cookie("crumb", "1")
    return response


def full_disk(request):
    raise OperationalError("database or disk is full")


def broken_line(request):
    raise OperationalError from psycopg.OperationalError("server closed the connection")


urlpatterns = [
    path("open/", surroundings),
    path("desk/where/", role_required(Role.FORECASTER)(surroundings)),
    path("desk/full/", full_disk),
    path("desk/broken/", broken_line),
    path("desk/bug/", lambda request: 1 / 0),
    *real_patterns,
]


def test_cookies_are_for_the_desk_and_the_admin_only(forecaster, sign_in):
    cookies = sign_in("forecaster").cookies
    assert {name: cookie["path"] for name, cookie in cookies.items()} == {
        "csrftoken": "/desk/",
        "sessionid": "/desk/",
        "admin_csrftoken": "/admin/",
        "admin_sessionid": "/admin/",
    }
    assert cookies["admin_sessionid"]["httponly"]


def test_a_public_route_neither_reads_nor_sets_a_cookie(client, forecaster):
    client.force_login(forecaster)
    response = client.get("/open/", headers={"Accept-Language": "nb"})
    assert response.text == "en UTC AnonymousUser"
    assert not response.cookies
    assert "Vary" not in client.get("/no/such/page/")


@pytest.mark.parametrize(
    ("chosen", "browser", "expected"),
    [
        ("", "", "en"),
        ("", "fi, nb-NO;q=0.8, en;q=0.5", "nb"),
        ("", "nn", "nb"),
        ("en", "nb", "en"),
        ("nb", "en", "nb"),
    ],
)
def test_the_language_is_the_users_choice_or_the_browsers(
    client, forecaster, chosen, browser, expected
):
    client.force_login(forecaster)
    client.post("/desk/account/", {"language": chosen})
    response = client.get("/desk/where/", headers={"Accept-Language": browser})
    assert response.text == f"{expected} Europe/Oslo forecaster"
    assert translation.get_language() == "en"


def test_reviewers_are_told_of_drafts_only_if_they_asked(client, make_user):
    def wish(name, role, **fields):
        user = make_user(name, role, **{"email": f"{name}@weather.example", **fields})
        Preferences.objects.create(user=user, mail_when_draft_waits=True)
        return user

    wish("gone", "reviewer", is_active=False)
    wish("drafter", "forecaster")
    wish("unreachable", "reviewer", email="")
    make_user("silent", "reviewer", email="silent@weather.example")
    client.force_login(make_user("keen", "reviewer", email="keen@weather.example"))
    client.post("/desk/account/", {"language": "nb", "mail_when_draft_waits": "on"})
    editor = wish("editor", "reviewer")
    assert reviewers_to_notify(but=[editor]) == [("keen@weather.example", "nb")]


@pytest.mark.parametrize(
    ("tile_url", "source"),
    [
        ("", ""),
        ("https://{s}.tiles.example/{z}/{x}/{y}.png?key=1", " https://*.tiles.example"),
        ("http://maps.example:8080/{z}/{x}/{y}", " http://maps.example:8080"),
    ],
)
def test_the_policy_admits_nothing_foreign_but_tiles(client, monkeypatch, tile_url, source):
    service = replace(conf.service(), tile_url=tile_url)
    monkeypatch.setattr(conf, "service", lambda: service)
    policy = client.get("/desk/sign-in/")["Content-Security-Policy"].split("; ")
    assert {"default-src 'self'", "script-src 'self'", f"img-src 'self' data:{source}"} <= set(
        policy
    )


@pytest.mark.parametrize("header", [{"HX-Request": "true"}, {"Sec-Fetch-Dest": "empty"}])
def test_a_script_is_not_given_the_sign_in_page(client, header):
    response = client.get("/desk/where/", headers=header)
    assert (response.status_code, response["HX-Trigger"]) == (401, "signed-out")


@pytest.mark.parametrize(("url", "status"), [("/desk/where/", 401), ("/desk/full/", 503)])
def test_a_form_that_cannot_go_through_is_held(client, url, status):
    response = client.post(url, {"text": '"Gale" <now>'}, headers=BROWSER)
    assert response.status_code == status
    assert 'name="text" value="&quot;Gale&quot; &lt;now&gt;"' in response.text


def test_a_password_is_never_held(client):
    assert "squalls" not in client.post("/desk/full/", {"password": "squalls"}).text


@pytest.mark.parametrize(
    ("url", "status", "words"),
    [
        ("/desk/full/", 503, "nothing was changed"),
        ("/desk/broken/", 503, "whole or not at all"),
        ("/desk/bug/", 500, "Something went wrong"),
        ("/desk/where/", 403, "Not for your role"),
        ("/desk/no/such/page/here/", 404, "no such page"),
    ],
)
def test_each_failure_has_its_page(client, reviewer, url, status, words):
    client.force_login(reviewer)
    client.raise_request_exception = False
    response = client.get(url)
    assert response.status_code == status
    assert words in response.text
