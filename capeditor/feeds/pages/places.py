"""What applies at a spot on the map, or in a named place."""

from dataclasses import dataclass

import shapely

from capeditor.areas.folding import fold
from capeditor.areas.geocodes import least_width_km, really_overlaps
from capeditor.areas.geojson import Feature, Geometry, geometry_of
from capeditor.areas.models import Area, AreaKind
from capeditor.areas.search import find_areas
from capeditor.areas.sketch import polygons_in
from capeditor.feeds.bulletin import Bulletin
from capeditor.feeds.listed import Moment
from capeditor.profiles.service import Language

# A boundary that was simplified may stray this far outside a warning that was meant to cover it.
_WHOLE = 0.99


@dataclass(frozen=True)
class Place:
    name: str
    # The warnings, each with whether it covers only a part.
    warnings: list[tuple[Bulletin, bool]]
    feature: Feature


def named_areas(text: str) -> list[Area]:
    """Those with just that name, if there are any. Saved shapes are the forecasters' own."""
    found = [area for area in find_areas(text) if area.kind != AreaKind.SAVED]
    exact = [area for area in found if fold(text) in area.search_text.split("\n")]
    return exact or found


def area_with_key(key: str) -> Area | None:
    if "\0" in key:
        return None
    public = Area.objects.exclude(kind=AreaKind.SAVED)
    return public.with_keys([key]).without_geometry().first()


def at_point(moment: Moment, point: shapely.Point) -> Place:
    north, east = "NS"[point.y < 0], "EW"[point.x < 0]
    return Place(
        f"{abs(point.y):.2f}° {north}, {abs(point.x):.2f}° {east}",
        [(bulletin, False) for bulletin in moment.touching(point)],
        _outline({"type": "Point", "coordinates": [point.x, point.y]}),
    )


def in_area(moment: Moment, area: Area, language: Language) -> Place:
    shape = area.shape
    shares = {
        each: each.shape.intersection(shape).area / shape.area for each in moment.touching(shape)
    }
    warnings = [
        (each, shares.get(each, 0) < _WHOLE)
        for each in moment.bulletins
        if (shares.get(each) and not _only_grazes(each, area))
        or (each.shape.is_empty and _has_code(each, area))
    ]
    outline = geometry_of(shapely.MultiPolygon(polygons_in(area.sketch)))
    return Place(area.name_in(language.key), warnings, _outline(outline))


def _only_grazes(bulletin: Bulletin, area: Area) -> bool:
    """An outline reaches into the neighbours, whom the message's codes leave out."""
    has_codes = bulletin.summary.counties or bulletin.summary.municipalities
    if not has_codes or _has_code(bulletin, area):
        return False
    return not really_overlaps(bulletin.shape, area, least_width_km(bulletin.shape))


def _has_code(bulletin: Bulletin, area: Area) -> bool:
    summary = bulletin.summary
    if area.kind == AreaKind.COUNTY:
        return area.code in summary.counties
    if area.kind != AreaKind.MUNICIPALITY:
        return False
    if summary.municipalities:
        return area.code in summary.municipalities
    return area.county is not None and area.county.code in summary.counties


def _outline(geometry: Geometry) -> Feature:
    return {"type": "Feature", "geometry": geometry, "properties": {"style": "place"}}
