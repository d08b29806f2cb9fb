"""Drafts that follow an issued warning: updates, merges, splits and all clears."""

from collections.abc import Sequence
from typing import Any
from uuid import uuid4

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from capeditor.accounts.roles import Role
from capeditor.alerts import chains, inheritance, ledger
from capeditor.alerts.models import Action, Alert
from capeditor.alerts.workflow import steps
from capeditor.alerts.workflow.refusals import Refusal
from capeditor.profiles.content import Kind
from capeditor.profiles.service import rank_of


def start_update(user: User, *warnings: Alert, **changes: Any) -> Alert:
    """A draft filled from the gravest warning, over the area and time of them all."""
    steps.require(user, Role.FORECASTER)
    with ledger.locked():
        parents = sorted(_replaceable(warnings), key=lambda each: -rank_of(each.colour))
        content = steps.content_of(parents[0]) | {"texts": inheritance.texts_for_update(parents[0])}
        for other in parents[1:]:
            content |= inheritance.widened(Alert(**content), other)
        return steps.create(
            user, parents, kind=Kind.UPDATE, is_test=parents[0].is_test, **content | changes
        )


def start_split(user: User, warning: Alert) -> list[Alert]:
    """Two updates of one warning, which can only be issued together."""
    with ledger.locked():
        first = start_update(user, warning)
        second = add_part(user, first)
        return [steps.reread(first), second]


def add_part(user: User, alert: Alert) -> Alert:
    steps.require(user, Role.FORECASTER)
    with ledger.locked():
        draft = _editable_chain(alert)
        if draft.kind != Kind.UPDATE:
            raise Refusal(_("Only an update can be split."))
        draft.split = draft.split or uuid4()
        draft.save(update_fields=["split"])
        return steps.create(
            user,
            _replaceable(chains.parents(draft)),
            kind=Kind.UPDATE,
            is_test=draft.is_test,
            split=draft.split,
            **steps.content_of(draft),
        )


def start_all_clear(user: User, warning: Alert) -> Alert:
    steps.require(user, Role.FORECASTER)
    with ledger.locked():
        return start_ending(user, warning, Kind.ALL_CLEAR, {})


def start_ending(user: User, warning: Alert, kind: Kind, descriptions: dict[str, str]) -> Alert:
    parent = steps.replaceable(warning)
    content = inheritance.ending_content(parent, kind, descriptions)
    return steps.create(user, [parent], kind=kind, is_test=parent.is_test, **content)


def replace_also(user: User, alert: Alert, warning: Alert) -> Alert:
    """Make the draft an update of the warning, and widen it so that nobody loses a warning."""
    steps.require(user, Role.FORECASTER)
    with ledger.locked():
        draft = _editable_chain(alert)
        if draft.references.filter(identifier=warning.identifier).exists():
            return draft
        parent = steps.replaceable(warning)
        chains.link(draft, [parent])
        steps.require_unforked(draft)
        widened = inheritance.widened(draft, parent)
        steps.revise(user, draft, Action.LINKED, kind=Kind.UPDATE, **widened)
        return draft


def follow_newest(user: User, alert: Alert) -> Alert:
    """Point a draft that was overtaken at what now stands in place of its warnings."""
    steps.require(user, Role.FORECASTER)
    with ledger.locked():
        for part in steps.parts_of(steps.open_draft(alert)):
            ends = {end for parent in chains.parents(part) for end in chains.last_words(parent)}
            standing = [end for end in ends if not end.ends_warning]
            if not standing:
                raise Refusal(_("This warning has already been ended."))
            if part.ends_warning:
                raise Refusal(_("The warning has changed. Start the all clear from its update."))
            part.references.all().delete()
            chains.link(part, sorted(standing, key=lambda end: end.pk))
            steps.revise(user, part, Action.LINKED)
        return steps.reread(alert)


def _replaceable(warnings: Sequence[Alert]) -> list[Alert]:
    parents = [steps.replaceable(warning) for warning in dict.fromkeys(warnings)]
    if len({parent.is_test for parent in parents}) > 1:
        raise Refusal(_("A test and a live warning cannot be in one chain."))
    return parents


def _editable_chain(alert: Alert) -> Alert:
    draft = steps.open_draft(alert)
    if draft.ends_warning:
        raise Refusal(_("An all clear covers the whole warning: only its text can change."))
    return draft
