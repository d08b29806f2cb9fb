"""Codes from an authenticator app (TOTP), and recovery codes for the day the phone is gone.

A session begins only after the code is right, and turning the factor on ends the user's other
sessions. So every session of a user who has a second factor has passed it.
"""

import re

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.crypto import get_random_string
from django_otp import verify_token
from django_otp.plugins.otp_static.models import StaticDevice, StaticToken
from django_otp.plugins.otp_totp.models import TOTPDevice

RECOVERY_CODES = 10
# No letters that look alike.
READABLE = "abcdefghjkmnpqrstuvwxyz23456789"


def is_on(user: User) -> bool:
    return bool(TOTPDevice.objects.filter(user=user, confirmed=True).exists())


def begin(user: User) -> TOTPDevice:
    """The device to show as a QR code. It counts for nothing until `confirm`."""
    waiting = TOTPDevice.objects.filter(user=user, confirmed=False).first()
    return waiting or TOTPDevice.objects.create(user=user, confirmed=False, name="app")


@transaction.atomic
def confirm(device: TOTPDevice, code: str) -> bool:
    device.throttle_reset()  # whoever sees the QR code has nothing to guess
    if not device.verify_token(_tidy(code)):
        return False
    device.confirmed = True
    device.save()
    return True


def accepts(user: User, code: str) -> bool:
    """Whether the code is right. No code is accepted twice."""
    code = _tidy(code)
    kind = TOTPDevice if len(code) == 6 else StaticDevice
    device = kind.objects.filter(user=user, confirmed=True).first()
    return bool(device and verify_token(user, device.persistent_id, code))


@transaction.atomic
def renew_recovery_codes(user: User) -> list[str]:
    StaticDevice.objects.filter(user=user).delete()
    device = StaticDevice.objects.create(user=user, name="recovery codes")
    codes = [get_random_string(10, READABLE) for _ in range(RECOVERY_CODES)]
    StaticToken.objects.bulk_create(StaticToken(device=device, token=code) for code in codes)
    return [f"{code[:5]}-{code[5:]}" for code in codes]


def recovery_codes_left(user: User) -> int:
    return int(StaticToken.objects.filter(device__user=user).count())


@transaction.atomic
def remove(user: User) -> None:
    TOTPDevice.objects.filter(user=user).delete()
    StaticDevice.objects.filter(user=user).delete()


def _tidy(code: str) -> str:
    return re.sub(r"[\s-]", "", code).lower()
