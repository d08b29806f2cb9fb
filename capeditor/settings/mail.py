"""Outgoing e-mail. `EMAIL_HOST` is empty on a desk that sends none."""

from email.utils import parseaddr
from urllib.parse import SplitResult, unquote, urlsplit

from django.core.exceptions import ImproperlyConfigured

from capeditor.settings.variables import setting

# smtps:// is left out: some tools mean STARTTLS by it, and others TLS from the start.
_PORTS = {"smtp": 25, "smtp+tls": 587, "smtp+ssl": 465}


def _server(url: str) -> SplitResult:
    try:
        parts = urlsplit(url)
        is_bare = parts.path in ("", "/") and not (parts.query or parts.fragment)
        if not url or (parts.scheme in _PORTS and parts.hostname and parts.port != 0 and is_bare):
            return parts
    except ValueError:
        pass
    # The address may hold a password, so the message does not repeat it.
    raise ImproperlyConfigured(
        "EMAIL_URL must look like smtp+tls://user:password@host:587 (STARTTLS), "
        "smtp+ssl://user:password@host:465 or smtp://host:25 (no encryption), "
        "with marks such as / # ? @ in a password percent-encoded."
    )


_SERVER = _server(setting("EMAIL_URL"))
EMAIL_HOST = _SERVER.hostname or ""
EMAIL_PORT = _SERVER.port or _PORTS.get(_SERVER.scheme, 25)
EMAIL_HOST_USER = unquote(_SERVER.username or "")
EMAIL_HOST_PASSWORD = unquote(_SERVER.password or "")
EMAIL_USE_TLS = _SERVER.scheme == "smtp+tls"
EMAIL_USE_SSL = _SERVER.scheme == "smtp+ssl"
EMAIL_TIMEOUT = 20

DEFAULT_FROM_EMAIL = setting("EMAIL_FROM")
if EMAIL_HOST and "@" not in parseaddr(DEFAULT_FROM_EMAIL)[1]:
    raise ImproperlyConfigured(
        "With EMAIL_URL, EMAIL_FROM must be the sender's address, "
        "such as Weather warnings <warnings@example.org>."
    )
