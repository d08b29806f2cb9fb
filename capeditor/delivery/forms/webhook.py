from contextlib import suppress
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from capeditor.delivery.channels import webhook
from capeditor.delivery.forms.base import FILTERS, FilteredForm
from capeditor.delivery.forms.fields import authority_field, secret_widget, split_url

SHORTEST_KEY = 24


class WebhookForm(FilteredForm):
    secrets = ("address", "secret")

    address = forms.CharField(
        label=_("Address"),
        max_length=2000,
        widget=forms.TextInput({"placeholder": "https://", "autocomplete": "off"}),
        help_text=_("It may hold a token, so only its host is shown again."),
    )
    on_own_network = forms.BooleanField(
        label=_("The receiver is on our own network"),
        required=False,
        help_text=_("Otherwise private addresses are refused."),
    )
    secret = forms.CharField(
        label=_("Signing secret"),
        required=False,
        max_length=200,
        widget=secret_widget(),
        help_text=_("If the receiver has none, the desk makes one and shows it once."),
    )
    renew_secret = forms.BooleanField(label=_("Make a new signing secret"), required=False)
    authority = authority_field()

    class Meta(FilteredForm.Meta):
        fields = [
            *("name", "address", "on_own_network", "secret", "renew_secret", "authority"),
            *FILTERS,
        ]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.instance.pk:
            del self.fields["renew_secret"]

    def clean_address(self) -> str:
        address: str = self.cleaned_data["address"]
        if address:
            split_url(address, ("https", "http"), "https://example.org/warnings")
        return address

    def clean_secret(self) -> str:
        secret: str = self.cleaned_data["secret"]
        with suppress(ValueError):
            if not secret or len(webhook.key_of(secret)) >= SHORTEST_KEY:
                return secret
        problem = _("A secret is whsec_ and then at least %(count)s bytes in base64.")
        raise forms.ValidationError(problem % {"count": SHORTEST_KEY})

    def clean(self) -> dict[str, Any]:
        if self.cleaned_data.get("secret") and self.cleaned_data.get("renew_secret"):
            self.add_error("secret", _("Either give a secret or have a new one made."))
        data = super().clean()
        if data.get("secret") == "" or data.get("renew_secret"):
            data["secret"] = self.new_secret = webhook.new_secret()
        return data
