"""Finding messages in the archive."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from django.db.models import Count, QuerySet

from capeditor.alerts import word_index
from capeditor.alerts.models import Incident, Listing
from capeditor.areas.search import find_areas

MOST_WORDS = 12


@dataclass(frozen=True, kw_only=True)
class Query:
    text: str = ""
    phenomenon: str = ""
    colour: str = ""
    area: str = ""
    incidents: Sequence[Incident] = ()
    since: datetime | None = None
    before: datetime | None = None
    tests: bool = False


def search(query: Query) -> QuerySet[Listing]:
    listings: QuerySet[Listing] = Listing.objects.all()
    found = listings.exclude(status="Actual") if query.tests else listings.filter(status="Actual")
    if query.text:
        found = _having(found, [word_index.words_in(query.text)[:MOST_WORDS]], as_prefix=True)
    if query.area:
        areas = find_areas(query.area, retired=True)
        choices = [[word_index.area_term(area.key)] for area in areas]
        named = word_index.place_terms(query.area)[:MOST_WORDS]
        found = _having(found, [named, *choices], as_prefix=False)
    if query.incidents:
        found = found.filter(message__alert__incident__in=query.incidents)
    exact = {
        "phenomenon": query.phenomenon,
        "colour": query.colour,
        "sent__gte": query.since,
        "sent__lt": query.before,
    }
    return found.filter(**{name: value for name, value in exact.items() if value})


def counts_by_month(found: QuerySet[Listing]) -> list[tuple[int, str, int]]:
    """Month as YYYYMM, colour and count."""
    counts = found.values_list("month", "colour").annotate(count=Count("*"))
    return list(counts.order_by("month", "colour"))


def _having(
    found: QuerySet[Listing], choices: list[list[str]], *, as_prefix: bool
) -> QuerySet[Listing]:
    choices = [terms for terms in choices if terms]
    if not choices:
        return found.none()
    return found.filter(pk__in=word_index.matching(choices, as_prefix=as_prefix))
