"""Signing with the desk's key. A replaced file counts from the next message, with no restart."""

import logging
from datetime import timedelta
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from django.conf import settings
from django.utils import timezone
from django.utils.translation import gettext as _

from capeditor.cap.problems import InputError, gettext_noop

if TYPE_CHECKING:
    from capeditor.cap.sign import Signer

WARN_BEFORE_EXPIRY = timedelta(days=30)

logger = logging.getLogger(__name__)


class SigningFailed(Exception):
    """Its text tells the cause."""


def is_on() -> bool:
    return bool(settings.SIGNING_KEY or settings.SIGNING_CERTIFICATE)


def sign(xml: bytes) -> bytes:
    """The message with its signature, or unchanged on a desk that has no key."""
    if not is_on():
        return xml
    try:
        return _valid_signer().sign(xml)
    except InputError as error:
        raise SigningFailed(error.phrase.render(_)) from error
    except Exception as error:
        # Whatever the cause, the person issuing must get the choice to send unsigned.
        logger.exception("Could not sign a message")
        raise SigningFailed(_("Signing failed: %(cause)s") % {"cause": error}) from error


def problems() -> list[str]:
    """Why the next message cannot be signed, or soon will not be."""
    if not is_on():
        return []
    try:
        expires = _valid_signer().expires
    except InputError as error:
        return [_("Messages cannot be signed. %(cause)s") % {"cause": error.phrase.render(_)}]
    if expires - timezone.now() < WARN_BEFORE_EXPIRY:
        notice = _("The signing certificate expires at %(time)s UTC. An admin must replace it.")
        return [notice % {"time": f"{expires:%Y-%m-%d %H:%M}"}]
    return []


def certificate() -> bytes | None:
    """What receivers verify with. It is written anew, since the file may also hold the key."""
    from capeditor.cap.sign import read_certificates, write_certificates

    try:
        return write_certificates(read_certificates(_read("SIGNING_CERTIFICATE")))
    except InputError:
        return None


def _valid_signer() -> "Signer":
    signer = _parse(
        _read("SIGNING_KEY"), _read("SIGNING_CERTIFICATE"), settings.SIGNING_KEY_PASSWORD
    )
    signer.require_valid(timezone.now())
    return signer


@lru_cache(maxsize=1)
def _parse(key: bytes, certificate: bytes, password: str) -> "Signer":
    # Imported here, so that a desk without a key never loads the cryptography.
    from capeditor.cap.sign import read_signer

    return read_signer(key, certificate, password)


def _read(setting: str) -> bytes:
    path, variable = getattr(settings, setting), f"CAPEDITOR_{setting}"
    if not path:
        raise InputError(gettext_noop("%(variable)s is not set."), variable=variable)
    try:
        return Path(path).expanduser().read_bytes()
    except OSError as error:
        # The value is left out: someone may have put the key itself there.
        raise InputError(
            gettext_noop("The file that %(variable)s names cannot be read: %(cause)s."),
            variable=variable,
            cause=error.strerror,
        ) from None
