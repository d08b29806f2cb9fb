from datetime import date, datetime, time, timedelta
from typing import Any

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from capeditor import conf
from capeditor.alerts.incidents import NUMBER_DIGITS
from capeditor.alerts.models import Incident
from capeditor.alerts.search import Query
from capeditor.desk.forms.fields import TextField
from capeditor.desk.presenting.names import COLOUR_NAMES, phenomenon_name


def _day(label: Any) -> forms.DateField:
    return forms.DateField(
        label=label,
        required=False,
        input_formats=["%Y-%m-%d"],
        widget=forms.DateInput({"type": "date"}),
        validators=[MinValueValidator(date(1900, 1, 1)), MaxValueValidator(date(2999, 1, 1))],
    )


def _phenomena() -> list[tuple[str, Any]]:
    return [("", _("All")), *((code, phenomenon_name(code)) for code in conf.service().phenomena)]


class SearchForm(forms.Form):
    text = TextField(label=_("Text"), limit=200)
    area = TextField(label=_("Area name or code"), limit=200)
    phenomenon = forms.ChoiceField(label=_("Phenomenon"), choices=_phenomena, required=False)
    colour = forms.ChoiceField(
        label=_("Colour"), choices=[("", _("All")), *COLOUR_NAMES.items()], required=False
    )
    incident = TextField(label=_("Incident name or number"), limit=200)
    since = _day(_("Sent from"))
    until = _day(_("Sent to"))
    tests = forms.TypedChoiceField(
        label=_("Status"), choices=[("", _("Live")), ("1", _("Tests"))], coerce=bool, required=False
    )

    def clean_incident(self) -> list[Incident]:
        wanted = self.cleaned_data["incident"]
        if not wanted:
            return []
        numbers = [wanted, wanted.lstrip("0"), wanted.zfill(NUMBER_DIGITS)]
        incidents = list(Incident.objects.filter(Q(number__in=numbers) | Q(name__iexact=wanted)))
        if not incidents:
            raise forms.ValidationError(_("No incident has this name or number."))
        return incidents

    def query(self) -> Query:
        read = self.cleaned_data
        return Query(
            text=read["text"],
            area=read["area"],
            phenomenon=read["phenomenon"],
            colour=read["colour"],
            incidents=read["incident"],
            since=read["since"] and _midnight(read["since"]),
            before=read["until"] and _midnight(read["until"] + timedelta(days=1)),
            tests=bool(read["tests"]),
        )


def _midnight(day: date) -> datetime:
    return datetime.combine(day, time(), conf.service().time_zone)
