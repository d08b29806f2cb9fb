"""A message's polygons and circles as shapes on the map."""

import math
import re
from collections.abc import Iterable
from itertools import pairwise

import shapely
from shapely import MultiPolygon, Polygon
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from capeditor.cap.message import Circle, Message, Point, Ring

_EARTH_RADIUS_KM = 6356.75  # at the poles, the least: a circle then errs outward
_CIRCLE_CORNERS = 36
_SMALLEST_RADIUS_KM = 0.05
_WORLD = shapely.box(-180, -90, 180, 90)
_PLACE = re.compile(r"\[(\S+) (\S+)\]")


def shape_of(message: Message) -> BaseGeometry:
    """All that the message covers, repaired. It is empty if the message has only geocodes."""
    return union_of(rings_of(message))


def rings_of(message: Message) -> tuple[Ring, ...]:
    """Each polygon and circle once, though every language repeats them."""
    areas = [area for info in message.infos for area in info.areas]
    polygons = dict.fromkeys(ring for area in areas for ring in area.polygons)
    circles = dict.fromkeys(circle for area in areas for circle in area.circles)
    return (*polygons, *(circle_ring(circle) for circle in circles if on_earth(circle.centre)))


def union_of(rings: Iterable[Ring]) -> BaseGeometry:
    parts = [_repair(ring) for ring in rings if len(ring) >= 4 and _drawable(ring)]
    shape = parts[0] if len(parts) == 1 else shapely.union_all(parts)
    return MultiPolygon() if shape.is_empty else shape


def outlines(shape: BaseGeometry) -> tuple[Ring, ...]:
    """The outer rings of a shape. CAP has no holes."""
    return tuple(
        tuple((x, y) for x, y in shapely.get_coordinates(part.exterior).tolist())
        for part in shapely.get_parts(shape)
        if isinstance(part, Polygon) and not part.is_empty
    )


def crossing(ring: Ring) -> Point | None:
    """Where a ring of four points or more crosses or touches itself, if it does."""
    polygon = _polygon(ring)
    if polygon.is_valid:
        return None
    place = _PLACE.search(shapely.is_valid_reason(polygon))
    longitude, latitude = (float(place[1]), float(place[2])) if place else ring[0]
    return round(math.remainder(longitude, 360), 4), round(latitude, 4)


def on_earth(point: Point) -> bool:
    return -180 <= point[0] <= 180 and -90 <= point[1] <= 90


def bounds(ring: Ring) -> tuple[float, float, float, float]:
    longitudes, latitudes = zip(*ring, strict=True)
    return min(longitudes), min(latitudes), max(longitudes), max(latitudes)


def circle_ring(circle: Circle) -> Ring:
    """A closed ring that holds the whole circle. Near 180° its longitudes run past it."""
    longitude, latitude = circle.centre
    radius = max(circle.radius_km, _SMALLEST_RADIUS_KM) / _EARTH_RADIUS_KM
    # The sides, not the corners, must clear the circle; the rest allows for their curve on a map.
    radius = min(radius / math.cos(math.pi / _CIRCLE_CORNERS) * 1.005, math.pi)
    if abs(latitude) + (degrees := math.degrees(radius)) >= 90:
        south, north = max(latitude - degrees, -90), min(latitude + degrees, 90)
        return (-180, south), (180, south), (180, north), (-180, north), (-180, south)
    corners = []
    sine, cosine = math.sin(math.radians(latitude)), math.cos(math.radians(latitude))
    for corner in range(_CIRCLE_CORNERS):
        bearing = -math.tau * corner / _CIRCLE_CORNERS
        height = sine * math.cos(radius) + cosine * math.sin(radius) * math.cos(bearing)
        turn = math.atan2(
            math.sin(bearing) * math.sin(radius) * cosine, math.cos(radius) - sine * height
        )
        corners.append(
            (round(longitude + math.degrees(turn), 6), round(math.degrees(math.asin(height)), 6))
        )
    return (*corners, corners[0])


def _drawable(ring: Ring) -> bool:
    west, south, east, north = bounds(ring)
    return west >= -360 and east <= 360 and south >= -90 and north <= 90


def _polygon(ring: Ring) -> Polygon:
    """With a step across 180° taken the short way."""
    polygon: Polygon = shapely.polygons(ring)
    west, _, east, _ = polygon.bounds
    if east - west <= 180:
        return polygon
    points, shift = [ring[0]], 0.0
    for before, (longitude, latitude) in pairwise(ring):
        if 180 < abs(step := longitude - before[0]) < 360:
            shift -= math.copysign(360, step)
        points.append((longitude + shift, latitude))
    return polygon if shift else Polygon(points)


def _repair(ring: Ring) -> BaseGeometry:
    shape: BaseGeometry = _polygon(ring)
    if not shape.is_valid:
        shape = shapely.make_valid(shape, method="structure", keep_collapsed=False)
    west, _, east, _ = shape.bounds
    if west < -180 or east > 180:
        pieces = [translate(shape, turn).intersection(_WORLD) for turn in (-360, 0, 360)]
        shape = shapely.union_all([part for part in shapely.get_parts(pieces) if part.area])
    return shape
