import re
from email.utils import getaddresses
from typing import Any

from django import forms
from django.conf import settings
from django.core.validators import validate_email
from django.utils.encoding import punycode
from django.utils.translation import gettext_lazy as _

from capeditor import conf
from capeditor.delivery.forms.base import FILTERS, FilteredForm

# A name in quotes may hold a comma or semicolon.
_ENTRY = re.compile(r'(?:"[^"\n]*"|[^,;\t\r\n])+')


def _languages() -> list[tuple[str, Any]]:
    named = [(language.key, language.name) for language in conf.service().languages]
    return [("", _("Every language, one after the other")), *named]


class MailForm(FilteredForm):
    address = forms.CharField(
        label=_("E-mail addresses"),
        max_length=20_000,
        widget=forms.Textarea({"rows": 5}),
        help_text=_("One a line, or with commas between. They do not see each other."),
    )
    language = forms.ChoiceField(label=_("Language"), choices=_languages, required=False)

    class Meta(FilteredForm.Meta):
        fields = ["name", "address", "language", *FILTERS]

    def clean_address(self) -> str:
        entries = [each.strip() for each in _ENTRY.findall(self.cleaned_data["address"])]
        addresses = {}
        for entry in filter(None, entries):
            address = _address_in(entry)
            addresses[address.lower()] = address
        if not addresses:
            raise forms.ValidationError(self.fields["address"].error_messages["required"])
        return "\n".join(addresses.values())

    def clean(self) -> dict[str, Any]:
        if not settings.EMAIL_HOST:
            self.add_error(None, _("The desk has no mail server: EMAIL_URL is not set."))
        return super().clean()


def _address_in(entry: str) -> str:
    """Of `Name <address>`, as mail programs copy it, only the address."""
    try:
        [(_name, address)] = getaddresses([entry]) if "<" in entry else [("", entry)]
        validate_email(address)
        mailbox, _at, domain = address.rpartition("@")
        return f"{mailbox}@{punycode(domain)}".encode("ascii").decode()
    except (ValueError, forms.ValidationError):
        problem = _("%(text)s is not an e-mail address.")
        raise forms.ValidationError(problem % {"text": entry[:100]}) from None
