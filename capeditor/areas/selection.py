"""Between the editor's selection and the features that a warning stores.

A selection is JSON: {"areas": ["county:46", …], "drawn": [GeoJSON geometry, …]}. It names picked
areas, where a feature holds a copy of the geometry, so that no boundary change moves a warning.
"""

import json
from collections.abc import Iterable
from typing import Any

from shapely import MultiPolygon

from capeditor import conf
from capeditor.areas.geojson import Feature, Geometry, geometry_of, rings_of, shape_of
from capeditor.areas.models import Area, name_among
from capeditor.cap.limits import limit_vertices
from capeditor.cap.problems import InputError, gettext_noop
from capeditor.cap.shaping import merged

MOST_AREAS = 5_000
# A map that is panned round the world gives longitudes past 180°.
FURTHEST_LONGITUDE = 540


def features_from(selection: str, kept: list[Feature]) -> list[Feature]:
    """The selection's features. What is already among `kept` stays just as it was copied."""
    keys, drawn = parse_selection(selection)
    picked = {key: feature for feature in kept if (key := key_of(feature))}
    if new := [key for key in keys if key not in picked]:
        areas = Area.objects.current().with_keys(new).defer("sketch")
        picked |= {key_of(feature): feature for feature in features_of_areas(areas)}
    if unknown := [key for key in keys if key not in picked]:
        raise InputError(
            gettext_noop("The area %(key)s is retired or unknown. Remove it and pick another."),
            key=unknown[0],
        )
    features = [picked[key] for key in keys] + [_kept_or_drawn(each, kept) for each in drawn]
    refuse_oversized(feature["geometry"] for feature in features)
    return features


def selection_of(features: list[Feature]) -> str:
    if not features:
        return ""
    keys = [key for feature in features if (key := key_of(feature))]
    drawn = [feature["geometry"] for feature in features if not key_of(feature)]
    return json.dumps({"areas": keys, "drawn": drawn}, separators=(",", ":"))


def parse_selection(selection: str) -> tuple[list[str], list[Any]]:
    """The keys of picked areas, and the drawn geometries, as yet unchecked."""
    try:
        parsed = json.loads(selection.strip() or "{}")
        keys, drawn = parsed.get("areas", []), parsed.get("drawn", [])
        readable = isinstance(keys, list) and isinstance(drawn, list)
    except (ValueError, AttributeError, RecursionError):
        readable = False
    if not readable or not all(isinstance(key, str) and key.isprintable() for key in keys):
        raise InputError(gettext_noop("The area could not be read. Pick or draw it again."))
    if len(keys) + len(drawn) > MOST_AREAS:
        raise InputError(
            gettext_noop("A warning can have at most %(limit)s areas."), limit=f"{MOST_AREAS:,}"
        )
    return list(dict.fromkeys(keys)), drawn


def key_of(feature: Feature) -> str:
    """The key of the area that the feature was copied from, or "" for a drawn one."""
    properties = feature.get("properties") or {}
    if properties.get("areaId") and properties.get("areaKind"):
        return f"{properties['areaKind']}:{properties['areaId']}"
    return ""


def names_of(feature: Feature) -> dict[str, str]:
    names = feature["properties"].get("names") if key_of(feature) else None
    if not isinstance(names, dict):
        return {}
    return {key: name for key, name in names.items() if isinstance(name, str)}


def joined_names(features: list[Feature], language_key: str) -> str:
    names = (name_among(names_of(feature), language_key) for feature in features)
    service = conf.service()
    language = service.language(language_key) or service.languages[0]
    return language.join(list(dict.fromkeys(name for name in names if name)))


def features_of_areas(areas: Iterable[Area]) -> list[Feature]:
    languages = conf.service().languages
    return [
        {
            "type": "Feature",
            "geometry": area.geometry,
            "properties": {
                "customArea": False,
                "areaId": area.code,
                "areaKind": str(area.kind),
                "names": {language.key: area.name_in(language.key) for language in languages},
            },
        }
        for area in areas
    ]


def drawn_feature(geometry: Geometry) -> Feature:
    """It may cross itself: a draft keeps what was drawn, and `outline` says what is wrong."""
    shape = shape_of(geometry)
    west, south, east, north = shape.bounds
    if max(-south, north) > 90 or max(-west, east) > FURTHEST_LONGITUDE:
        raise out_of_range()
    return {"type": "Feature", "geometry": geometry_of(shape), "properties": {"customArea": True}}


def out_of_range() -> InputError:
    return InputError(
        gettext_noop(
            "A coordinate is out of range. Use degrees of latitude and longitude, "
            "and check that they are not swapped."
        )
    )


def chosen_shape(features: list[Feature]) -> MultiPolygon:
    return merged(shape_of(feature["geometry"]) for feature in features)


def refuse_oversized(geometries: Iterable[Geometry]) -> None:
    limit_vertices(sum(len(ring) for geometry in geometries for ring in rings_of(geometry)))


def _kept_or_drawn(geometry: Any, kept: list[Feature]) -> Feature:
    same = (each for each in kept if not key_of(each) and each["geometry"] == geometry)
    return next(same, None) or drawn_feature(geometry)
