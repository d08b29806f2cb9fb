import ssl
from collections.abc import Collection
from urllib.parse import SplitResult, urlsplit

from django import forms
from django.utils.translation import gettext_lazy as _

from capeditor.delivery.channels.tls import trusting


def split_url(text: str, schemes: Collection[str], example: str) -> SplitResult:
    try:
        url = urlsplit(text)
        is_plain = text.isprintable() and " " not in text
        host = (url.hostname or "").encode("idna")
        if url.scheme in schemes and host and url.port != 0 and is_plain:
            return url
    except ValueError:
        pass
    raise forms.ValidationError(_("Give an address such as %(example)s.") % {"example": example})


def _check_authority(pem: str) -> None:
    if "PRIVATE KEY" in pem:
        raise forms.ValidationError(_("This holds a private key. Paste only the certificate."))
    try:
        trusting(pem)
    except (ssl.SSLError, TypeError, ValueError):
        raise forms.ValidationError(_("This is not a certificate in PEM format.")) from None


def authority_field() -> forms.CharField:
    return forms.CharField(
        label=_("Certificate authority"),
        required=False,
        validators=[_check_authority],
        widget=forms.Textarea({"rows": 3, "placeholder": "-----BEGIN CERTIFICATE-----"}),
        help_text=_("Only for a receiver whose certificate is not from a public authority."),
    )


def secret_widget() -> forms.PasswordInput:
    """So that a browser does not fill in the admin's own password."""
    return forms.PasswordInput({"autocomplete": "new-password"})
