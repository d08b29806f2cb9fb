"""MET Norway's MetAlerts 2.0 API, so that its clients need change only the host."""

from collections.abc import Iterable, Iterator

from django.http import HttpRequest, QueryDict
from django.http.response import HttpResponseBase

from capeditor import __version__, conf
from capeditor.alerts.models.issued import ListingQuerySet
from capeditor.alerts.search import newest_first
from capeditor.feeds import documents, example
from capeditor.feeds.answer import Answer, BadParameter, Stream, Validity, public, respond
from capeditor.feeds.bulletin import Bulletin
from capeditor.feeds.documents import GEOJSON, RSS, RSS_AS_XML, Format
from capeditor.feeds.edition import Edition, current_edition
from capeditor.feeds.listed import LIVE, TESTS, read_bulletins
from capeditor.feeds.query import SORTS, Filters, filters_of, language_of, span_of, text_of
from capeditor.profiles.service import Language

FORMATS = {"": RSS, ".rss": RSS, ".xml": RSS_AS_XML, ".json": GEOJSON}
FEEDS = {
    "current": LIVE.in_force,
    "all": LIVE.recent,
    "test": TESTS.in_force,
    "test_all": TESTS.recent,
}
METHODS = (*FEEDS, "archive", "example")


@public
def view(request: HttpRequest, method: str, suffix: str = "") -> HttpResponseBase:
    return respond(request, _answer(method, FORMATS[suffix], request.GET))


def _answer(method: str, form: Format, query: QueryDict) -> Answer | Stream:
    language = language_of(query) or conf.service().languages[0]
    filters = filters_of(query)
    span = span_of(query) if method == "archive" else None
    identifier = text_of(query, "cap", "the identifier of one message")

    if method == "example":
        if identifier:
            return example.message(identifier)
        samples = _matching(example.bulletins(), filters)
        return example.listing(_in_order(samples, filters, language), form, language)
    if identifier:
        return documents.message(
            identifier, (TESTS if method.startswith("test") else LIVE).messages
        )
    if method == "archive":
        if span is None:
            raise BadParameter("archive needs period, as YYYY-MM, or date, as YYYY-MM-DD.")
        edition = current_edition()
        sent_then = LIVE.messages().filter(sent__gte=span[0], sent__lt=span[1])
        return _stream(sent_then, edition, Validity(edition.published), form, filters, language)

    moment = FEEDS[method].now()
    if moment.too_long:
        listings = moment.feed.select(moment.taken)
        return _stream(listings, moment.edition, moment.validity, form, filters, language)
    nearby = moment.bulletins if filters.point is None else moment.touching(filters.point)
    found = _in_order(filters.admitted(nearby), filters, language)
    return documents.listing(moment, found, form, language)


def _in_order(
    bulletins: Iterable[Bulletin], filters: Filters, language: Language
) -> list[Bulletin]:
    if not filters.sort:
        return list(bulletins)
    return sorted(bulletins, key=lambda bulletin: SORTS[filters.sort](bulletin, language))


def _matching(bulletins: Iterable[Bulletin], filters: Filters) -> Iterator[Bulletin]:
    for bulletin in filters.admitted(bulletins):
        if filters.point is None or bulletin.shape.intersects(filters.point):
            yield bulletin


def _stream(
    listings: ListingQuerySet,
    edition: Edition,
    validity: Validity,
    form: Format,
    filters: Filters,
    language: Language,
) -> Stream:
    """Nothing is read until the first byte is wanted, so a HEAD or a 304 costs nothing."""

    def found() -> Iterator[Bulletin]:
        narrowed = listings.filter(phenomenon=filters.event) if filters.event else listings
        keys = list(newest_first(narrowed).values_list("pk", flat=True))
        if filters.sort:
            # Each message is read twice, so that only what it is sorted by stays in memory.
            values = (SORTS[filters.sort](each, language) for each in read_bulletins(keys))
            keys = sorted(keys, key=dict(zip(keys, values, strict=True)).__getitem__)
        yield from _matching(read_bulletins(keys), filters)

    name = f"{edition.name} {validity.changed} {__version__} {conf.public_url()} {conf.service()}"
    return Stream(
        form.write(found(), language, validity.changed), form.content_type, validity, name
    )
