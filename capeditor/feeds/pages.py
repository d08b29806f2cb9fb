"""The pages for people: every warning on a map and in a list, and a page for each."""

from typing import Any
from urllib.parse import urlencode

from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.http.response import HttpResponseBase
from django.template.loader import render_to_string
from django.utils import timezone, translation

from capeditor import conf
from capeditor.alerts import chains
from capeditor.alerts.models import IssuedMessage, Listing
from capeditor.areas.models import Area
from capeditor.feeds import links, places
from capeditor.feeds.answer import Answer, BadParameter, Validity, public, respond
from capeditor.feeds.bulletin import Bulletin, once_a_language
from capeditor.feeds.documents import find_message
from capeditor.feeds.edition import Edition, current_edition
from capeditor.feeds.labels import labels_in
from capeditor.feeds.listed import LIVE, Moment
from capeditor.feeds.query import api_code, language_of, point_of
from capeditor.feeds.times import short_time, spoken_time
from capeditor.profiles.content import Kind
from capeditor.profiles.service import Language

HTML = "text/html; charset=utf-8"
# Characters of text beyond which a printed page needs smaller type, and then columns too.
LONG_TEXT, VERY_LONG_TEXT = 1500, 5000


@public
def home(request: HttpRequest) -> HttpResponseBase:
    moment = LIVE.in_force.now()
    language = conf.service().languages[0]
    try:
        language = language_of(request.GET) or language
        return respond(request, _answer_to(request.GET, moment, language))
    except BadParameter as error:
        # Whoever follows a broken link must still get to read the warnings.
        return respond(request, _home_page(moment, language, fault=str(error)), status=400)


@public
def warning(request: HttpRequest, identifier: str) -> HttpResponseBase:
    edition = current_edition()
    language, fault = conf.service().languages[0], ""
    try:
        language = language_of(request.GET) or language
    except BadParameter as error:
        fault = str(error)
    try:
        page = edition.keep(
            ("warning", identifier, language.key, fault),
            lambda: _warning_page(edition, identifier, language, fault),
        )
    except Http404:
        body = _render("missing", language, {})
        return HttpResponse(body, status=404, headers={"Cache-Control": "no-store"})
    return respond(request, page, status=400 if fault else 200)


def _answer_to(query: QueryDict, moment: Moment, language: Language) -> Answer:
    if (point := point_of(query)) is not None:
        asked = {"lat": query["lat"], "lon": query["lon"]}
        return _home_page(moment, language, place=places.at_point(moment, point), asked=asked)
    if key := query.get("area"):
        if not (area := places.area_with_key(key)):
            raise BadParameter("area takes the kind and code of a place, such as county:03.")
        return _area_page(moment, language, area)
    if text := query.get("place", "").replace("\0", "").strip():
        areas = places.named_areas(text)
        if len(areas) == 1:
            return _area_page(moment, language, areas[0])
        choices = [_choice(area, language) for area in areas]
        return _home_page(moment, language, choices=choices, asked={"place": text})
    return moment.keep(("home", language.key), lambda: _home_page(moment, language))


def _area_page(moment: Moment, language: Language, area: Area) -> Answer:
    def build() -> Answer:
        place = places.in_area(moment, area, language)
        return _home_page(moment, language, place=place, asked={"area": area.key})

    return moment.keep(("area", language.key, area.key, area.changed_at), build)


def _choice(area: Area, language: Language) -> dict[str, str]:
    return {
        "name": area.name_in(language.key),
        "kind": labels_in(language)[area.kind],
        "url": links.local("home", area=area.key, lang=language.code),
    }


def _home_page(
    moment: Moment, language: Language, place: places.Place | None = None, **context: Any
) -> Answer:
    warnings = place.warnings if place else [(each, False) for each in moment.bulletins]
    context |= {
        "place": place,
        "cards": [(_card(bulletin, language), partly) for bulletin, partly in warnings],
        "map": {"type": "FeatureCollection", "features": [place.feature] if place else []},
    }
    return Answer(_render("home", language, context), HTML, moment.validity)


@once_a_language
def _card(bulletin: Bulletin, language: Language) -> str:
    summary = bulletin.summary
    context = {
        **_essentials(bulletin, language),
        "onset": short_time(summary.onset, language),
        "expires": summary.expires and short_time(summary.expires, language),
        "labels": labels_in(language),
    }
    return render_to_string("feeds/card.html", context)


def _essentials(bulletin: Bulletin, language: Language) -> dict[str, Any]:
    info, parameters = bulletin.info(language), bulletin.parameters(language)
    colour = bulletin.summary.colour
    name = (
        info.event if bulletin.summary.kind.ends_warning else parameters.get("eventAwarenessName")
    )
    name = name or info.headline or bulletin.identifier
    if incident := parameters.get("incidentName"):
        name = language.incident_headline.format(incident=incident, headline=name)
    return {
        "name": name,
        "area": bulletin.area(language),
        "colour": colour.lower(),
        "level": language.colour_levels.get(colour, ""),
        "summary": bulletin.summary,
        # An imported message may lack the reader's language.
        "written_in": info.language or language.code,
        "url": links.local("warning", bulletin.identifier, lang=language.code),
    }


def _warning_page(edition: Edition, identifier: str, language: Language, fault: str) -> Answer:
    issued = find_message(identifier, Listing.objects.public())
    bulletin = Bulletin(bytes(issued.xml))
    summary, info = bulletin.summary, bulletin.info(language)
    expired = bulletin.ends <= timezone.now()
    later = _last_words(issued)
    parameters = bulletin.parameters(language)
    length = len(info.description + info.instruction + info.parameter("consequences"))
    essentials = _essentials(bulletin, language)
    ended = labels_in(language).get(_why_ended(bulletin, later, expired=expired), "")
    # Tabs and link previews show only the title, so it too must say when nothing applies.
    caveats = ["" if bulletin.is_live else f"{language.test_mark}:", ended]
    subject = ", ".join(filter(None, [essentials["name"], essentials["area"]]))
    context = {
        **essentials,
        "title": " ".join(filter(None, [*caveats, subject])),
        "own_headline": bulletin.own_headline(language),
        "bulletin": bulletin,
        "info": info,
        "parameters": parameters,
        "ended": ended,
        "later": [_essentials(each, language) for each in later],
        "onset": spoken_time(summary.onset, language),
        "expires": summary.expires and spoken_time(summary.expires, language),
        "sent": spoken_time(bulletin.message.sent, language),
        "page_url": bulletin.page_url(language),
        "length": "very-long" if length > VERY_LONG_TEXT else "long" if length > LONG_TEXT else "",
        "map": _map_of(bulletin, "" if ended else summary.colour),
        "fault": fault,
    }
    if expired:
        validity = Validity(edition.published, since=bulletin.ends)
    else:
        validity = Validity(edition.published, until=bulletin.ends)
    return Answer(_render("warning", language, context), HTML, validity)


def _last_words(issued: IssuedMessage) -> list[Bulletin]:
    if issued.listing.replaced_at is None:
        return []
    ends = Listing.objects.public().filter(message__alert__in=chains.last_words(issued.alert))
    return [
        Bulletin(bytes(xml)) for xml in ends.order_by("pk").values_list("message__xml", flat=True)
    ]


def _why_ended(bulletin: Bulletin, later: list[Bulletin], *, expired: bool) -> str:
    """The name of the label that says so, or "" while the warning applies."""
    kinds = {each.summary.kind for each in later or [bulletin]}
    if kinds == {Kind.CANCEL}:
        return "cancel"
    if all(kind.ends_warning for kind in kinds):
        return "all_clear"
    if later:
        return "replaced"
    return "expired" if expired else ""


def _map_of(bulletin: Bulletin, colour: str) -> dict[str, Any] | None:
    if bulletin.shape.is_empty:
        return None
    properties = {"colour": colour, "style": "warning"}
    feature = {"type": "Feature", "geometry": bulletin.geometry(), "properties": properties}
    return {"type": "FeatureCollection", "features": [feature]}


def _render(name: str, language: Language, context: dict[str, Any]) -> bytes:
    """With no request, so that nothing about one reader can get into a page that all share."""
    service = conf.service()
    frame = {
        "language": language,
        "api_language": api_code(language),
        "languages": [
            (other, urlencode({**context.get("asked", {}), "lang": other.code}))
            for other in service.languages
        ],
        "labels": labels_in(language),
        "service_name": service.names[language.key],
        "contact": service.contacts[language.key],
    }
    with translation.override(language.key):
        return render_to_string(f"feeds/{name}.html", {**frame, **context}).encode()
