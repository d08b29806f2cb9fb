"""Warnings in force that a draft might contradict."""

from functools import lru_cache

import shapely
from django.db.models import QuerySet
from django.utils import timezone
from shapely.geometry.base import BaseGeometry

from capeditor.alerts.models import Alert, Listing
from capeditor.areas.outline import coarse_shape

# Of the smaller area. Boundaries from two sources never meet exactly.
SLIVER = 0.02


def in_force(*, tests: bool) -> QuerySet[Alert]:
    listings = Listing.objects.tests() if tests else Listing.objects.live()
    return Alert.objects.brief().filter(message__listing__in=listings.in_force(timezone.now()))


def outline_shape(rings: list[list[list[float]]]) -> shapely.MultiPolygon:
    return shapely.MultiPolygon([(ring, []) for ring in rings if len(ring) > 3])


def overlapping(draft: Alert, outline: BaseGeometry) -> list[Alert]:
    """Those of its phenomenon that share place and time with it, and that it leaves standing."""
    if draft.ends_warning or not (draft.phenomenon and draft.features):
        return []
    others = in_force(tests=draft.is_test).filter(phenomenon=draft.phenomenon)
    others = others.exclude(identifier__in=draft.references.values("identifier"))
    during = _during(draft, others)
    near = [each for each in during if outline.intersects(outline_shape(each.outline).envelope)]
    if not near:
        return []
    # Outlines reach into their neighbours, so only the chosen shapes can tell.
    own = coarse_shape(draft.features)
    return [each for each in near if _share_ground(own, _issued_shape(each.identifier))]


def overlapping_parts(draft: Alert) -> list[Alert]:
    """The other parts of its split that share phenomenon, place and time with it."""
    if draft.split is None:
        return []
    parts = Alert.objects.drafts().filter(split=draft.split, phenomenon=draft.phenomenon)
    return [
        each for each in _during(draft, parts.exclude(pk=draft.pk)) if shares_ground(draft, each)
    ]


def shares_ground(one: Alert, other: Alert) -> bool:
    return _share_ground(coarse_shape(one.features), coarse_shape(other.features))


def _during(draft: Alert, others: QuerySet[Alert]) -> QuerySet[Alert]:
    if draft.onset:
        others = others.exclude(expires__lte=draft.onset)
    if draft.expires:
        others = others.exclude(onset__gte=draft.expires)
    return others


def _share_ground(one: BaseGeometry, other: BaseGeometry) -> bool:
    return bool(one.intersection(other).area > SLIVER * min(one.area, other.area))


@lru_cache(maxsize=256)
def _issued_shape(identifier: str) -> BaseGeometry:
    features = Alert.objects.values_list("features", flat=True).get(identifier=identifier)
    return coarse_shape(features)
