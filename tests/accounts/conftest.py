import pytest
from django_otp.oath import totp

from capeditor.accounts import second_factor
from tests.conftest import PASSWORD


@pytest.fixture
def sign_in(client):
    def sign_in(name, password=PASSWORD, url="/desk/sign-in/", **meta):
        return client.post(url, {"username": name, "password": password}, **meta)

    return sign_in


@pytest.fixture
def signed_in(client):
    return lambda other=client: other.get("/desk/account/").status_code == 200


@pytest.fixture
def app_code(forecaster, settings):
    """Gives the forecaster a second factor, and shows the code that their app does."""
    settings.OTP_TOTP_THROTTLE_FACTOR = settings.OTP_STATIC_THROTTLE_FACTOR = 0
    device = second_factor.begin(forecaster)
    device.confirmed = True
    device.save()
    return lambda: f"{totp(device.bin_key):06}"
