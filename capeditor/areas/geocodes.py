"""The counties and municipalities that a warning is for."""

from collections.abc import Iterable
from typing import NamedTuple

import shapely
from shapely.geometry.base import BaseGeometry

from capeditor.areas.geojson import Feature
from capeditor.areas.models import Area, AreaKind
from capeditor.areas.selection import chosen_shape, key_of
from capeditor.cap.shaping import in_km, km_per_degree

# An overlap is real if it is a fair share of the area or of the shape, or is this wide somewhere.
FAIR_SHARE = 0.2
REAL_WIDTH_KM = 5.0

_BY_OWN_CODE = (AreaKind.COUNTY, AreaKind.MUNICIPALITY)


class Geocodes(NamedTuple):
    counties: tuple[str, ...]
    municipalities: tuple[str, ...]


def geocodes_of(features: list[Feature]) -> Geocodes:
    """From what was chosen, never from its outline, which reaches into the neighbours.

    A county brings its municipalities and a municipality its county. A sea area has neither.
    Districts and drawn shapes get what they really overlap.
    """
    counties = _codes(features, AreaKind.COUNTY)
    municipalities = _codes(features, AreaKind.MUNICIPALITY)
    every_municipality = Area.objects.filter(kind=AreaKind.MUNICIPALITY)
    within = every_municipality.current().filter(county__code__in=counties)
    municipalities.update(within.values_list("code", flat=True))

    others = [each for each in features if _kind(each) not in (*_BY_OWN_CODE, AreaKind.SEA)]
    if not (shape := chosen_shape(others)).is_empty:
        municipalities.update(_overlapping(shape, AreaKind.MUNICIPALITY))
        counties.update(_overlapping(shape, AreaKind.COUNTY))

    placed = every_municipality.filter(code__in=municipalities, county__isnull=False)
    counties.update(placed.values_list("county__code", flat=True))
    return Geocodes(tuple(sorted(counties)), tuple(sorted(municipalities)))


def _kind(feature: Feature) -> str:
    return key_of(feature).partition(":")[0]


def _codes(features: list[Feature], kind: AreaKind) -> set[str]:
    return {str(each["properties"]["areaId"]) for each in features if _kind(each) == kind}


def _overlapping(shape: BaseGeometry, kind: AreaKind) -> Iterable[str]:
    west, south, east, north = shape.bounds
    near = Area.objects.current().filter(
        kind=kind, west__lte=east, east__gte=west, south__lte=north, north__gte=south
    )
    shapely.prepare(shape)
    for area in near.only("code", "geometry").iterator(chunk_size=20):
        if _really_overlaps(shape, area.shape):
            yield area.code


def _really_overlaps(shape: BaseGeometry, area: BaseGeometry) -> bool:
    if not shape.intersects(area):
        return False
    if shape.covers(area):
        return True
    overlap = shape & area
    if overlap.area >= FAIR_SHARE * min(shape.area, area.area):
        return True
    flat = in_km(overlap, km_per_degree(overlap)).simplify(REAL_WIDTH_KM / 20)
    return not flat.buffer(-REAL_WIDTH_KM / 2, quad_segs=2).is_empty
