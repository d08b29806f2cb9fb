"""Warnings made through the workflow, by a cast of users that is created on demand."""

from dataclasses import asdict
from datetime import timedelta

import shapely
from django.contrib.auth.models import Group, User
from django.utils import timezone
from shapely.geometry import mapping

from capeditor import conf
from capeditor.alerts import workflow
from capeditor.areas.selection import drawn_feature
from capeditor.profiles.content import Texts


def cast(role):
    user, created = User.objects.get_or_create(username=f"duty-{role}")
    if created:
        user.groups.add(Group.objects.get_or_create(name=role)[0])
    return user


def box(west=8, south=60, east=10, north=61):
    return drawn_feature(mapping(shapely.box(west, south, east, north)))


def hours(count):
    """That many hours from now, on the minute."""
    return timezone.now().replace(second=0, microsecond=0) + timedelta(hours=count)


def texts(**changes):
    """Texts in every language; a change applies to them all."""
    return {
        language.key: asdict(
            Texts(
                area_desc=f"Hills {language.key}",
                description=f"Gusts of 30 m/s ({language.key}).",
                instruction=f"Secure loose things ({language.key}).",
                consequences=f"Trees may fall ({language.key}).",
            )
        )
        | changes
        for language in conf.service().languages
    }


def content(**changes):
    """A complete yellow wind warning that starts in an hour."""
    return {
        "phenomenon": "wind",
        "severity": "Moderate",
        "certainty": "Likely",
        "onset": hours(1),
        "expires": hours(12),
        "features": [box()],
        "texts": texts(),
    } | changes


def draft(user=None, *, is_test=False, **changes):
    return workflow.start_draft(user or cast("forecaster"), is_test=is_test, **content(**changes))


def waiting(user=None, **changes):
    return workflow.submit(user or cast("forecaster"), draft(user, **changes))


def send(*drafts):
    """Submit and approve a draft, or all parts of a split. Gives the first as issued."""
    for each in drafts:
        workflow.submit(cast("forecaster"), each)
    return workflow.approve(cast("reviewer"), drafts[0], workflow.seal(drafts[0]))[0].alert


def issued(**changes):
    """An issued Alert. Its IssuedMessage is `.message`."""
    return send(draft(**changes))


def updated(*warnings, **changes):
    return send(workflow.start_update(cast("forecaster"), *warnings, **changes))


def cleared(warning):
    return send(workflow.start_all_clear(cast("forecaster"), warning))


def cancelled(warning):
    return workflow.cancel(cast("forecaster"), warning).alert
