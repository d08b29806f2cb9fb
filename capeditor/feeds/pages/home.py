"""Every warning on a map and in a list, and what applies in one place."""

from typing import Any

from django.http import HttpRequest, QueryDict
from django.http.response import HttpResponseBase
from django.template.loader import render_to_string

from capeditor import conf
from capeditor.areas.models import Area
from capeditor.feeds import links
from capeditor.feeds.answer import Answer, BadParameter, public, respond
from capeditor.feeds.bulletin import Bulletin, once_a_language
from capeditor.feeds.labels import labels_in
from capeditor.feeds.listed import LIVE, Moment
from capeditor.feeds.pages import places
from capeditor.feeds.pages.frame import HTML, essentials_of, render_page
from capeditor.feeds.query import language_of, point_of
from capeditor.feeds.times import short_time
from capeditor.profiles.service import Language


@public
def view(request: HttpRequest) -> HttpResponseBase:
    moment = LIVE.in_force.now()
    language = conf.service().languages[0]
    try:
        language = language_of(request.GET) or language
        return respond(request, _answer_to(request.GET, moment, language))
    except BadParameter as error:
        # Whoever follows a broken link must still get to read the warnings.
        return respond(request, _home_page(moment, language, fault=str(error)), status=400)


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
    return Answer(render_page("home", language, context), HTML, moment.validity)


@once_a_language
def _card(bulletin: Bulletin, language: Language) -> str:
    summary = bulletin.summary
    context = {
        **essentials_of(bulletin, language),
        "onset": short_time(summary.onset, language),
        "expires": summary.expires and short_time(summary.expires, language),
        "labels": labels_in(language),
    }
    return render_to_string("feeds/card.html", context)
