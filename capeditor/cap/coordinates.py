"""Polygons, circles and heights as CAP spells them: latitude first, kilometres and feet."""

import math
from contextlib import suppress
from decimal import Decimal

from capeditor.cap.message import Circle, Point, Ring
from capeditor.cap.problems import InputError, gettext_noop


def comma_groups(text: str) -> list[str]:
    """Split at white space, except beside a comma."""
    return " ".join(text.split()).replace(", ", ",").replace(" ,", ",").split()


def parse_ring(text: str) -> Ring:
    return tuple(map(_parse_point, comma_groups(text)))


def _parse_point(text: str) -> Point:
    try:
        latitude, longitude = text.split(",")
        point = float(longitude), float(latitude)
        if math.isfinite(point[0] + point[1]):
            return point
    except ValueError:
        pass
    raise InputError(
        gettext_noop("“%(text)s” is not a point. Write latitude,longitude, like 59.91,10.75."),
        text=text[:60],
    )


def parse_circle(text: str) -> Circle:
    with suppress(ValueError):
        centre, radius = comma_groups(text)
        if 0 <= float(radius) < math.inf:
            return Circle(_parse_point(centre), float(radius))
    raise InputError(
        gettext_noop(
            "“%(text)s” is not a circle. Write its centre and its radius in km, like 59.91,10.75 5."
        ),
        text=text[:60],
    )


def parse_feet(text: str, name: str) -> float:
    with suppress(ValueError):
        if abs(feet := float(text.strip().lower().removesuffix("ft"))) < 1e9:
            return feet
    raise InputError(
        gettext_noop("%(name)s “%(text)s” is not a number of feet, such as 9000."),
        name=name,
        text=text[:60],
    )


def format_number(number: float) -> str:
    """The shortest decimal that reads back the same, never with an exponent."""
    text = repr(float(number))
    return f"{Decimal(text):f}" if "e" in text else text.removesuffix(".0")


def format_point(point: Point) -> str:
    return f"{format_number(point[1])},{format_number(point[0])}"


def format_ring(ring: Ring) -> str:
    return " ".join(map(format_point, ring))


def format_circle(circle: Circle) -> str:
    return f"{format_point(circle.centre)} {format_number(circle.radius_km)}"
