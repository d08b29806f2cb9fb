"""Links that work once. They start from the public address, never from a request's Host."""

from datetime import timedelta

from django.contrib.auth.models import User
from django.contrib.auth.tokens import default_token_generator
from django.core.signing import BadSignature, TimestampSigner
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode

from capeditor import conf


def nobody_can_sign_in() -> bool:
    return not User.objects.filter(is_active=True).exists()


def first_admin_link() -> str:
    return conf.public_url() + reverse("accounts:first_admin", args=[_signer().sign("new")])


def opens_first_admin(token: str) -> bool:
    try:
        _signer().unsign(token, max_age=timedelta(days=1))
    except BadSignature:
        return False
    return nobody_can_sign_in()


def password_link(user: User) -> str:
    parts = [urlsafe_base64_encode(str(user.pk).encode()), default_token_generator.make_token(user)]
    return conf.public_url() + reverse("accounts:reset_password", args=parts)


def _signer() -> TimestampSigner:
    # Salted with the number of accounts, so that making one spends the link for good.
    return TimestampSigner(salt=f"first admin after {User.objects.count()}", sep=".")
