import re
from base64 import b32decode
from datetime import timedelta

import time_machine
from django.test import Client
from django.utils import timezone
from django_otp.oath import totp

from capeditor.accounts import second_factor
from tests.conftest import PASSWORD

CODE, ENROL = "/desk/sign-in/code/", "/desk/account/second-factor/"


def enrol(client, password=PASSWORD, slip=0):
    key = re.search(r'id="key">([^<]+)', client.get(ENROL).text)[1]
    code = (totp(b32decode(key.replace(" ", ""))) + slip) % 10**6
    return client.post(ENROL, {"code": f"{code:06}", "password": password})


def test_turning_it_on_shows_recovery_codes_and_ends_other_sessions(client, forecaster, signed_in):
    elsewhere = Client()
    elsewhere.force_login(forecaster)
    client.force_login(forecaster)
    response = enrol(client)
    assert len(set(re.findall(r"<code>\w{5}-\w{5}</code>", response.text))) == 10
    assert "no-store" in response["Cache-Control"]
    assert second_factor.is_on(forecaster)
    assert (signed_in(), signed_in(elsewhere)) == (True, False)
    assert client.get(ENROL).url == "/desk/account/"


def test_turning_it_on_takes_the_code_and_the_password(client, forecaster):
    client.force_login(forecaster)
    assert "The code is wrong" in enrol(client, slip=1).text
    assert "The password is wrong" in enrol(client, password="wrong").text
    assert not second_factor.is_on(forecaster)


def test_the_password_alone_opens_nothing(client, app_code, sign_in, signed_in):
    assert sign_in("forecaster", url="/desk/sign-in/?next=/desk/account/").url == CODE
    assert not signed_in()
    spaced = f" {app_code()[:3]} {app_code()[3:]} "
    assert client.post(CODE, {"code": spaced}).url == "/desk/account/"
    assert signed_in()


def test_the_code_alone_opens_nothing(client, app_code, signed_in):
    assert client.post(CODE, {"code": app_code()}).url == "/desk/sign-in/"
    assert not signed_in()


def test_no_code_works_twice(client, forecaster, app_code, sign_in, signed_in):
    for code in (app_code(), second_factor.renew_recovery_codes(forecaster)[0].upper()):
        for expected in (True, False):
            client.logout()
            sign_in("forecaster")
            client.post(CODE, {"code": code})
            assert signed_in() is expected
    assert second_factor.recovery_codes_left(forecaster) == 9


def test_wrong_codes_lock_the_account_though_the_password_is_right(client, app_code, sign_in):
    for _ in range(5):
        sign_in("forecaster")
        response = client.post(CODE, {"code": "wrong"})
    assert response.status_code == 429
    assert client.post(CODE, {"code": app_code()}).status_code == 429


def test_a_half_done_sign_in_lapses(client, forecaster, app_code, sign_in):
    sign_in("forecaster")
    with time_machine.travel(timezone.now() + timedelta(minutes=11)):
        assert client.post(CODE, {"code": app_code()}).url == "/desk/sign-in/"
    forecaster.set_password("another long password")
    forecaster.save()
    assert client.post(CODE, {"code": app_code()}).url == "/desk/sign-in/"


def test_new_recovery_codes_void_the_old(client, forecaster, app_code):
    old = second_factor.renew_recovery_codes(forecaster)
    client.force_login(forecaster)
    new = client.post(f"{ENROL}codes/", {"password": PASSWORD}).context["codes"]
    assert not second_factor.accepts(forecaster, old[0])
    assert second_factor.accepts(forecaster, new[0])


def test_removing_it_takes_the_password(client, forecaster, app_code):
    client.force_login(forecaster)
    for password, is_on in [("wrong", True), (PASSWORD, False)]:
        client.post(f"{ENROL}off/", {"password": password})
        assert second_factor.is_on(forecaster) is is_on


def test_a_service_can_require_it_of_the_admin_too(client, admin, settings):
    settings.REQUIRE_SECOND_FACTOR = True
    client.force_login(admin)
    assert client.get("/admin/").url == ENROL
    assert client.post("/desk/account/").url == ENROL
    assert client.get("/desk/account/", headers={"HX-Request": "true"}).status_code == 401
    enrol(client)
    assert client.get("/admin/").status_code == 200
