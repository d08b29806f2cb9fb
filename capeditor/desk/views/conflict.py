"""Two versions of one draft, side by side."""

import json
from dataclasses import dataclass
from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import render

from capeditor.accounts.roles import DeskRequest
from capeditor.alerts.models import Action, Alert, AuditEntry
from capeditor.areas.selection import chosen_shape
from capeditor.desk.forms.editor import EditorForm
from capeditor.desk.presenting import maps


@dataclass(frozen=True)
class Version:
    value: str
    shown: str
    map: dict[str, Any] | None = None


def conflict_page(request: DeskRequest, mine: EditorForm, current: Alert) -> HttpResponse:
    theirs = EditorForm(current)
    # What this person left alone differs only because the colleague changed it.
    touched = request.POST.get("touched", "").split() or list(mine.fields)
    same, differing = {}, []
    for name, field in mine.fields.items():
        if mine.cleaned_data.get(name, mine.data.get(name)) == theirs.cleaned_data.get(name, ()):
            same[name] = mine.data.get(name, "")
        else:
            versions = _version(mine, name), _version(theirs, name)
            differing.append((name, field.label, *versions, name not in touched))
    edits = AuditEntry.objects.filter(
        subject=current.identifier, action__in=[Action.SAVED, Action.LINKED]
    )
    context = {"alert": current, "same": same, "differing": differing, "last_edit": edits.last()}
    # The choices are explicit, so no suggestion may refill a text that was chosen as empty.
    context["suggested"] = json.dumps(mine.suggested)
    return render(request, "desk/conflict.html", context)


def _version(form: EditorForm, name: str) -> Version:
    value, read = form.data.get(name, ""), form.cleaned_data.get(name)
    field = form.fields[name]
    if name == "selection":
        layer = maps.shape_layer(chosen_shape(read or []), "chosen")
        return Version(value, "", maps.collection([layer]))
    if isinstance(field, forms.ModelChoiceField):
        return Version(value, str(read or ""))
    if isinstance(field, forms.ChoiceField):
        labels: dict[str, Any] = dict(field.choices)  # type: ignore[arg-type]
        return Version(value, str(labels.get(value, value)))
    return Version(value, value)
