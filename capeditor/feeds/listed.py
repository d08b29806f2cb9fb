"""Which messages each feed lists, held from one change to the next."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cached_property
from threading import Lock
from weakref import WeakValueDictionary

import shapely
from django.core.signals import setting_changed
from django.db.models import Max, Min
from django.dispatch import receiver
from django.utils import timezone
from shapely.geometry.base import BaseGeometry

from capeditor.alerts.models import IssuedMessage, Listing
from capeditor.alerts.models.issued import ListingQuerySet
from capeditor.feeds.answer import FOR_EVER, LONG_AGO, Answer, Validity
from capeditor.feeds.bulletin import Bulletin
from capeditor.feeds.edition import Edition, current_edition, forget_edition

RECENT = timedelta(days=30)
# A longer history is read from the database for each request, and streamed.
LONGEST_HELD_HISTORY = 500
_BATCH = 100


@dataclass(frozen=True)
class Moment:
    """A feed between two changes. A history that is `too_long` holds no bulletins."""

    feed: "Feed"
    edition: Edition
    taken: datetime
    validity: Validity
    bulletins: Sequence[Bulletin] = ()
    too_long: bool = False

    def holds(self, edition: Edition) -> bool:
        return edition is self.edition and self.taken <= timezone.now() < self.validity.until

    def keep(self, key: Hashable, build: Callable[[], Answer]) -> Answer:
        return self.edition.keep((self.feed, self.validity, key), build)

    def touching(self, shape: BaseGeometry) -> list[Bulletin]:
        found = self._index.query(shape, predicate="intersects")
        return [self.bulletins[position] for position in sorted(found.tolist())]

    @cached_property
    def _index(self) -> shapely.STRtree:
        return shapely.STRtree([bulletin.shape for bulletin in self.bulletins])


@dataclass(eq=False)
class Feed:
    """`select` gives the messages at a time. Each leaves `grace` after the time in its `end`."""

    select: Callable[[datetime], ListingQuerySet]
    end: str
    grace: timedelta = timedelta()
    gravest_first: bool = False
    longest_held: int | None = None
    _moment: Moment | None = None
    _lock: Lock = field(default_factory=Lock)

    def now(self) -> Moment:
        edition = current_edition()
        if (moment := self._moment) and moment.holds(edition):
            return moment
        with self._lock:
            if not ((moment := self._moment) and moment.holds(edition)):
                moment = self._moment = self._take(edition, timezone.now())
        return moment

    def _take(self, edition: Edition, now: datetime) -> Moment:
        listings = self.select(now)
        first_end = listings.aggregate(end=Min(self.end))["end"]
        gone = self.select(edition.published).filter(**{f"{self.end}__lte": now - self.grace})
        last_end = gone.aggregate(end=Max(self.end))["end"]
        validity = Validity(
            edition.published,
            since=last_end + self.grace if last_end else LONG_AGO,
            until=min(first_end, FOR_EVER) + self.grace if first_end else FOR_EVER,
        )
        if self.longest_held and listings.count() > self.longest_held:
            return Moment(self, edition, now, validity, too_long=True)
        bulletins = _held_bulletins(listings)
        if self.gravest_first:
            bulletins.sort(key=lambda bulletin: bulletin.gravity, reverse=True)
        return Moment(self, edition, now, validity, bulletins)


class Channel:
    """The feeds of either live or test messages."""

    def __init__(self, messages: Callable[[], ListingQuerySet]) -> None:
        self.messages = messages
        self.index = Feed(lambda now: messages().indexed(now), "listed_until")
        self.in_force = Feed(lambda now: messages().in_force(now), "expires", gravest_first=True)
        self.recent = Feed(
            lambda now: messages().filter(sent__gt=now - RECENT),
            "sent",
            grace=RECENT,
            longest_held=LONGEST_HELD_HISTORY,
        )


LIVE = Channel(Listing.objects.live)
TESTS = Channel(Listing.objects.tests)


def read_bulletins(keys: Sequence[int]) -> Iterator[Bulletin]:
    """In the order of the keys, a few at a time."""
    for start in range(0, len(keys), _BATCH):
        batch = keys[start : start + _BATCH]
        xml = dict(IssuedMessage.objects.filter(pk__in=batch).values_list("pk", "xml"))
        yield from (Bulletin(bytes(xml[key])) for key in batch)


# By hash. Feeds share them, and after an issue only the new message has to be read.
_held: WeakValueDictionary[str, Bulletin] = WeakValueDictionary()


def _held_bulletins(listings: ListingQuerySet) -> list[Bulletin]:
    # Sorted here: asked for this order, SQLite would walk the whole archive by its time.
    rows = sorted(listings.values_list("sent", "pk", "message__sha256"), reverse=True)
    hashes = {key: hash_ for _sent, key, hash_ in rows}
    found = {key: bulletin for key, hash_ in hashes.items() if (bulletin := _held.get(hash_))}
    missing = [key for key in hashes if key not in found]
    for key, bulletin in zip(missing, read_bulletins(missing), strict=True):
        found[key] = _held[hashes[key]] = bulletin
    return [found[key] for key in hashes]


@receiver(setting_changed)
def _forget(**_: object) -> None:
    """What is held has the service's words and address in it."""
    _held.clear()
    forget_edition()
