"""A message's polygons and circles as shapes on the map."""

import math
import re
from collections.abc import Iterable

import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from capeditor.cap.message import Circle, Message, Point, Ring
from capeditor.cap.shaping import merged, unwrapped

_EARTH_RADIUS_KM = 6356.75  # at the poles, the least: a circle then errs outward
_CIRCLE_CORNERS = 36
_SMALLEST_RADIUS_KM = 0.05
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
    shape = merged(Polygon(ring) for ring in rings if is_drawable(ring))
    return shape.geoms[0] if len(shape.geoms) == 1 else shape


def outlines(shape: BaseGeometry) -> tuple[Ring, ...]:
    """The outer rings of a shape. CAP has no holes."""
    return tuple(
        tuple((x, y) for x, y in shapely.get_coordinates(part.exterior).tolist())
        for part in shapely.get_parts(shape)
        if isinstance(part, Polygon) and not part.is_empty
    )


def crossing(ring: Ring) -> Point | None:
    """Where a ring of four points or more crosses or touches itself, if it does."""
    polygon = unwrapped(shapely.polygons(ring))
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


def is_drawable(ring: Ring) -> bool:
    """Whether it has corners enough, on Earth or just past 180°."""
    if len(ring) < 4:
        return False
    west, south, east, north = bounds(ring)
    return west >= -540 and east <= 540 and south >= -90 and north <= 90
