"""GeoJSON: one FeatureCollection, or several under keys of their own, as Kartverket has them."""

import json
from collections.abc import Iterator
from typing import Any

from capeditor.areas.importing.source import Record, Source
from capeditor.cap.limits import MAX_DEPTH, too_deep
from capeditor.cap.problems import InputError, gettext_noop

CREDIT_MEMBERS = ("attribution", "credit", "copyright")


def read_geojson(text: str) -> Source:
    document = _parse(text)
    records = [
        Record(
            number=number,
            properties=_properties(feature),
            geometry=feature.get("geometry"),
            crs=crs,
        )
        for number, (feature, crs) in enumerate(_features(document, crs="", depth=0), start=1)
    ]
    credits = (document.get(member) for member in CREDIT_MEMBERS if isinstance(document, dict))
    return Source(records=records, credit=next((c for c in credits if isinstance(c, str)), ""))


def _parse(text: str) -> object:
    try:
        return json.loads(text)
    except RecursionError:
        raise too_deep() from None
    except json.JSONDecodeError as error:
        if not text.rstrip().endswith(("}", "]")) or error.pos >= len(text.rstrip()):
            raise InputError(
                gettext_noop("The file is cut short: it ends in feature %(number)s."),
                number=max(text.count('"Feature"'), 1),
            ) from None
        raise InputError(
            gettext_noop(
                "The file is not valid JSON at line %(row)s, column %(column)s: %(cause)s."
            ),
            row=error.lineno,
            column=error.colno,
            cause=error.msg,
        ) from None


def _features(value: object, crs: str, depth: int) -> Iterator[tuple[dict[str, Any], str]]:
    """Each feature, with the coordinate system that is stated nearest to it."""
    if depth > MAX_DEPTH:
        raise too_deep()
    if isinstance(value, dict):
        crs = _crs(value) or crs
        if "geometry" in value:
            yield value, _crs(value["geometry"]) or crs
            return
        value = list(value.values())
    if isinstance(value, list):
        for each in value:
            yield from _features(each, crs, depth + 1)


def _crs(holder: object) -> str:
    match holder:
        case {"crs": {"properties": {"name": str(name)}}} | {"crs": str(name)}:
            return name
        case {"crs": {"properties": {"code": code}}}:
            return f"EPSG:{code}"
    return ""


def _properties(feature: dict[str, Any]) -> dict[str, object]:
    properties = feature.get("properties")
    own_id = {"id": feature["id"]} if "id" in feature else {}
    return own_id | (properties if isinstance(properties, dict) else {})
