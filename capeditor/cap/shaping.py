"""From the chosen area to the polygons that go out: few points, and nobody left outside."""

import math
from collections.abc import Iterable
from typing import TypeVar, cast

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from capeditor.cap.enclosing import enclose, outer_rings, polygons_of
from capeditor.cap.message import Ring

KM_PER_DEGREE = 111.2
DECIMALS = 4
# More than rounding to four decimals can move a point.
MARGIN_KM = 0.012
WORLD = shapely.box(-180, -90, 180, 90)

_Shape = TypeVar("_Shape", bound=BaseGeometry)


def shape_outward(geometry: BaseGeometry, budget: int) -> tuple[Ring, ...]:
    """Closed rings that cover the geometry with at most `budget` points, closing points included.

    Neighbours are merged and holes filled. What then fits the budget keeps its own points.
    """
    chosen = outer_rings(merged([geometry]))
    if shapely.get_num_coordinates(chosen) > budget:
        chosen = _simplified(chosen, budget)
    return tuple(tuple((x, y) for x, y, *_ in part.exterior.coords) for part in chosen.geoms)


def merged(geometries: Iterable[BaseGeometry]) -> MultiPolygon:
    """The valid union, split at 180°. Parts that need no change keep their points in order."""
    parts = [
        piece
        for geometry in geometries
        for polygon in polygons_of(geometry)
        for piece in _split_at_antimeridian(repaired(unwrapped(polygon)))
    ]
    together = MultiPolygon(parts)
    if not together.is_valid:
        together = MultiPolygon(polygons_of(shapely.union_all(parts)))
    return shapely.remove_repeated_points(together)


def extent_shape(extent: tuple[float, float, float, float], margin: float = 0) -> MultiPolygon:
    """West, south, east and north as a shape. An east below the west lies across 180°."""
    west, south, east, north = extent
    east = east if east > west else east + 360
    box = shapely.box(west - margin, south - margin, east + margin, north + margin)
    # Short edges, so that a very wide extent is not taken to go the other way round.
    return merged([box.segmentize(90)])


def repaired(geometry: BaseGeometry) -> BaseGeometry:
    if geometry.is_valid:
        return geometry
    return shapely.make_valid(geometry, method="structure", keep_collapsed=False)


def unwrapped(polygon: Polygon) -> Polygon:
    """Read a step from 179° to -179° as the short way round, to 181°."""
    west, _, east, _ = polygon.bounds
    if not east - west > 180:
        return polygon
    rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(polygon)]
    for ring in rings:
        steps = np.diff(ring[:, 0])
        # A step of exactly 360° is an edge along the whole width of the map.
        turns = np.cumsum(np.where(abs(steps) == 360, 0, np.round(steps / 360)))
        if turns[-1] != 0:
            return polygon
        ring[1:, 0] -= 360 * turns
        ring[:, 0] -= 360 * round((ring[:, 0].mean() - rings[0][:, 0].mean()) / 360)
    return Polygon(rings[0], rings[1:])


def km_per_degree(geometry: BaseGeometry) -> tuple[float, float]:
    """Eastward and northward. A mere scaling keeps edges straight, as CAP's readers draw them."""
    _, south, _, north = geometry.bounds
    return KM_PER_DEGREE * max(math.cos(math.radians((south + north) / 2)), 0.05), KM_PER_DEGREE


def in_km(geometry: _Shape, scale: tuple[float, float]) -> _Shape:
    return shapely.transform(geometry, lambda points: points * scale)


def in_degrees(geometry: BaseGeometry, scale: tuple[float, float]) -> BaseGeometry:
    return shapely.transform(geometry, lambda points: np.round(points / scale, DECIMALS))


def _split_at_antimeridian(geometry: BaseGeometry) -> list[Polygon]:
    west, _, east, _ = geometry.bounds
    if geometry.is_empty or (west >= -180 and east <= 180):
        return polygons_of(geometry)
    turns = range(math.floor((west + 180) / 360), math.ceil((east + 180) / 360))
    return [
        part for turn in turns for part in polygons_of(translate(geometry, -360 * turn) & WORLD)
    ]


def _simplified(chosen: MultiPolygon, budget: int) -> MultiPolygon:
    scale = km_per_degree(chosen)
    flat = in_km(chosen, scale)
    # Rounding can make edges cross and the map's edge can add points, so the result is checked.
    for attempt in range(min(8, budget - 4)):
        outline = in_degrees(enclose(flat, budget - attempt, MARGIN_KM * 2**attempt), scale)
        if not outline.is_valid:
            continue
        if not WORLD.covers(outline):
            outline = outline & WORLD
        shapely.prepare(outline)
        if shapely.get_num_coordinates(outline) <= budget and outline.covers(chosen):
            return shapely.remove_repeated_points(MultiPolygon(polygons_of(outline)))
    return MultiPolygon([cast(Polygon, chosen.envelope)])
