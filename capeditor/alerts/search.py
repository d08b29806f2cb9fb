"""Finding messages in the archive."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import groupby
from operator import itemgetter

from django.db.models import Count, F, Max, Min, QuerySet
from django.db.models.lookups import In

from capeditor.alerts import word_index
from capeditor.alerts.models import Incident, Listing
from capeditor.areas.search import find_areas

MOST_WORDS = 12
ALL_KEYS = range(2**63)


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


def search(query: Query, keys: range = ALL_KEYS) -> QuerySet[Listing]:
    listings: QuerySet[Listing] = Listing.objects.all()
    found = listings.exclude(status="Actual") if query.tests else listings.filter(status="Actual")
    if query.text:
        words = word_index.words_in(query.text)[:MOST_WORDS]
        found = _having(found, [words], keys, as_prefix=True)
    if query.area:
        areas = find_areas(query.area, retired=True)
        choices = [[word_index.area_term(area.key)] for area in areas]
        named = word_index.place_terms(query.area)[:MOST_WORDS]
        found = _having(found, [named, *choices], keys, as_prefix=False)
    if query.incidents:
        found = found.filter(message__alert__incident__in=query.incidents)
    exact = {
        "phenomenon": query.phenomenon,
        "colour": query.colour,
        "sent__gte": query.since,
        "sent__lt": query.before,
        # Said twice, so that the index of counts serves a period too.
        "month__gte": query.since and Listing.month_of(query.since),
        "month__lte": query.before and Listing.month_of(query.before),
    }
    return found.filter(**{name: value for name, value in exact.items() if value})


class Results:
    """The keys of what was found, newest first, for a paginator."""

    def __init__(self, query: Query) -> None:
        self._query = query
        counts = search(query).values_list("month", "colour").annotate(count=Count("*"))
        # Month as YYYYMM, colour and count.
        self.counts: list[tuple[int, str, int]] = list(counts.order_by("month", "colour"))

    def __len__(self) -> int:
        return sum(count for _month, _colour, count in self.counts)

    def __getitem__(self, page: slice) -> list[int]:
        """The counts tell which months a page lies in, so only those are searched again."""
        months, newer, skipped = [], 0, 0
        for month, counts in groupby(reversed(self.counts), itemgetter(0)):
            if newer >= page.stop:
                break
            newer += sum(count for _month, _colour, count in counts)
            if newer <= page.start:
                skipped = newer
            else:
                months.append(month)
        if not months:
            return []
        ends = Listing.objects.filter(month__in=months).aggregate(low=Min("pk"), high=Max("pk"))
        found = search(self._query, range(ends["low"], ends["high"] + 1)).filter(month__in=months)
        keys = newest_first(found).values_list("pk", flat=True)
        return list(keys[page.start - skipped : page.stop - skipped])


def newest_first(found: QuerySet[Listing]) -> QuerySet[Listing]:
    return found.order_by("-sent", "-pk")


def _having(
    found: QuerySet[Listing], choices: list[list[str]], keys: range, *, as_prefix: bool
) -> QuerySet[Listing]:
    choices = [terms for terms in choices if terms]
    if not choices:
        return found.none()
    # A word can be in most messages. The sum makes SQLite scan, which beats looking each one up.
    key = F("pk") + 0 if as_prefix else F("pk")
    return found.filter(In(key, word_index.matching(choices, keys, as_prefix=as_prefix)))
