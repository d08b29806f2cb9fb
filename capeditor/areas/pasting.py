"""Coordinates that a forecaster pastes: CAP polygons and circles, WKT or GeoJSON."""

import json
import math
import re
from typing import Any

import shapely

from capeditor.areas.geojson import Geometry, geometry_of, polygon_geometries
from capeditor.areas.selection import drawn_feature, refuse_oversized
from capeditor.cap.enclosing import polygons_of
from capeditor.cap.problems import InputError, gettext_noop

CIRCLE_CORNERS = 36
LARGEST_RADIUS_KM = 2000

_NUMBER = r"[-+]?\d+(?:\.\d+)?"
_PAIR = re.compile(rf"({_NUMBER}),({_NUMBER})")
_CAP_ELEMENT = re.compile(r"<(?:\w+:)?(?:polygon|circle)>([^<]*)<")
_WKT = re.compile(r"(SRID=\d+;\s*)?(?=[A-Z ]+\()", re.IGNORECASE)


def read_pasted(text: str) -> list[Geometry]:
    text = text.replace("\N{MINUS SIGN}", "-").strip().lstrip("\ufeff")
    if text.startswith(("{", "[")):
        found = _from_geojson(text)
    elif start := _WKT.match(text):
        found = _from_wkt(text[start.end() :])
    else:
        # A message repeats its polygons in every language.
        pieces = _CAP_ELEMENT.findall(text) or _cap_pieces(text)
        found = [_from_cap(piece) for piece in dict.fromkeys(pieces) if piece.strip()]
    if not found:
        raise InputError(gettext_noop("The text holds no polygon or circle."))
    geometries = [drawn_feature(geometry)["geometry"] for geometry in found]
    refuse_oversized(geometries)
    return geometries


def _from_geojson(text: str) -> list[Any]:
    try:
        return polygon_geometries(json.loads(text))
    except (ValueError, RecursionError) as error:
        raise InputError(
            gettext_noop("The GeoJSON cannot be read: %(cause)s"), cause=str(error)
        ) from None


def _from_wkt(text: str) -> list[Geometry]:
    try:
        shape = shapely.from_wkt(text, on_invalid="raise")
    except (shapely.errors.ShapelyError, NotImplementedError) as error:
        raise InputError(
            gettext_noop("The WKT cannot be read: %(cause)s"), cause=str(error).strip()
        ) from None
    return [geometry_of(polygon) for polygon in polygons_of(shape)]


def _cap_pieces(text: str) -> list[str]:
    """A line each, if every line is a closed ring or a circle. Else only blank lines divide."""
    lines = [words for line in text.splitlines() if (words := line.split())]
    if all(len(words) > 1 and (words[0] == words[-1] or _is_circle(words)) for words in lines):
        return text.splitlines()
    return re.split(r"\n\s*\n", text)


def _is_circle(words: list[str]) -> bool:
    return len(words) == 2 and bool(_PAIR.fullmatch(words[0]) and re.fullmatch(_NUMBER, words[1]))


def _from_cap(text: str) -> Geometry:
    words = re.sub(r",[ \t]+", ",", text).split()
    if _is_circle(words):
        return _circle(*_position(words[0]), radius_km=float(words[1]))
    return {"type": "Polygon", "coordinates": [[_position(word) for word in words]]}


def _position(word: str) -> tuple[float, float]:
    if not (pair := _PAIR.fullmatch(word)):
        raise InputError(
            gettext_noop("“%(word)s” is not a latitude and longitude such as 60.39,5.32."),
            word=word[:40],
        )
    return float(pair[2]), float(pair[1])


def _circle(lon: float, lat: float, radius_km: float) -> Geometry:
    """A polygon whose edges lie just outside the circle."""
    # Loaded only when needed, since it costs a web worker some 20 MB.
    from pyproj import Geod

    if not 0 < radius_km <= LARGEST_RADIUS_KM:
        raise InputError(
            gettext_noop("A circle's radius must be above 0 and at most %(limit)s km."),
            limit=LARGEST_RADIUS_KM,
        )
    if abs(lat) + radius_km / 110 >= 90:
        raise InputError(
            gettext_noop("The circle reaches a pole, or its latitude is out of range.")
        )
    earth, metres = Geod(ellps="WGS84"), 1000 * radius_km / math.cos(math.pi / CIRCLE_CORNERS)
    corners = (earth.fwd(lon, lat, 360 * i / CIRCLE_CORNERS, metres) for i in range(CIRCLE_CORNERS))
    return {"type": "Polygon", "coordinates": [[(round(x, 5), round(y, 5)) for x, y, _ in corners]]}
