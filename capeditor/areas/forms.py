"""The admin's forms."""

from datetime import timedelta
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from capeditor import conf
from capeditor.areas.importing.boundaries import Options, read_boundaries
from capeditor.areas.importing.files import read_source
from capeditor.areas.models import CREDIT_LENGTH, NAME_LENGTH, Area, AreaKind, PendingImport
from capeditor.cap.limits import MAX_BOUNDARY_BYTES, limit_size
from capeditor.cap.problems import InputError
from capeditor.cap.text import one_line

UPLOADS_WAIT = timedelta(days=1)


def name_fields() -> dict[str, forms.Field]:
    """A field for each of the service's languages. The first one stands in for the others."""
    languages = conf.service().languages
    return {
        f"name_{language.key}": forms.CharField(
            label=gettext("Name (%(language)s)") % {"language": language.name},
            max_length=NAME_LENGTH,
            required=language is languages[0],
        )
        for language in languages
    }


class AreaForm(forms.ModelForm):  # type: ignore[type-arg]
    """Completed with `name_fields` by the admin, since the languages are a setting."""

    class Meta:
        model = Area
        fields = ["credit", "retired"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial |= {f"name_{key}": name for key, name in self.instance.names.items()}  # type: ignore[operator]

    def save(self, commit: bool = True) -> Any:
        keys = [language.key for language in conf.service().languages]
        typed = {key: one_line(self.cleaned_data[f"name_{key}"]) for key in keys}
        names = self.instance.names | typed
        self.instance.names = {key: name for key, name in names.items() if name}
        return super().save(commit)


class UploadForm(forms.Form):
    file = forms.FileField(
        label=_("File"), help_text=_("GeoJSON, a zipped Shapefile or MET Norway's area XML.")
    )
    kind = forms.ChoiceField(label=_("Kind"), choices=[("", "–"), *AreaKind.choices])
    credit = forms.CharField(
        label=_("Credit"),
        max_length=CREDIT_LENGTH,
        required=False,
        help_text=_("Shown on every map, as the source's licence asks."),
    )
    keep_others = forms.BooleanField(
        label=_("Keep areas of this kind that the file lacks"),
        required=False,
        help_text=_("Otherwise they are retired."),
    )
    id_field = forms.CharField(label=_("Field with the id"), required=False)
    name_field = forms.CharField(label=_("Field with the name"), required=False)
    crs = forms.CharField(
        label=_("Coordinate system"), required=False, help_text=_("Such as EPSG:25833.")
    )
    encoding = forms.CharField(
        label=_("Encoding"), required=False, help_text=_("Such as windows-1252.")
    )

    def read(self) -> PendingImport | None:
        """The valid form's file, read and kept; or None, with the cause among the errors."""
        given, file = self.cleaned_data, self.cleaned_data["file"]
        options = Options(
            **{key: given[key] for key in ("kind", "id_field", "name_field", "crs", "credit")}
        )
        try:
            limit_size(file.size, MAX_BOUNDARY_BYTES)
            source = read_source(file.read(), given["encoding"])
            boundaries, notices = read_boundaries(source, options, conf.service())
        except InputError as error:
            self.add_error("file", f"{file.name}: {error.phrase.render(gettext)}")
            return None
        PendingImport.objects.filter(uploaded_at__lt=timezone.now() - UPLOADS_WAIT).delete()
        return PendingImport.objects.create(
            boundaries=boundaries,
            notices=[notice.render(gettext) for notice in notices],
            file_name=file.name,
            kind=options.kind,
            keep_others=given["keep_others"],
        )
