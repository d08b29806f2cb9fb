from pathlib import Path

from django import forms
from django.conf import settings
from django.utils.translation import gettext_lazy as _

from capeditor.delivery.forms.base import TargetForm


class FolderForm(TargetForm):
    """It has no filters: a stand-in for the desk's feeds must leave nothing out."""

    address = forms.CharField(
        label=_("Folder"),
        max_length=1000,
        widget=forms.TextInput({"placeholder": "/srv/warnings"}),
        help_text=_("It must exist, and be the same folder on every host that runs a worker."),
    )

    class Meta(TargetForm.Meta):
        fields = ["name", "address"]

    def clean_address(self) -> str:
        folder = Path(self.cleaned_data["address"])
        if not (folder.is_absolute() and str(folder).isprintable()):
            raise forms.ValidationError(_("Give the whole path, starting with /."))
        if settings.DATA_DIR.is_relative_to(folder.resolve()):
            raise forms.ValidationError(
                _("This folder holds the desk's own data, which must never be served.")
            )
        return str(folder)
