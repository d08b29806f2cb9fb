"""From a file's coordinate system to WGS 84."""

from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from capeditor.cap.problems import InputError, gettext_noop

if TYPE_CHECKING:
    from pyproj import Transformer

# About ten centimetres.
DECIMALS = 6


def in_wgs84(shape: BaseGeometry, crs: str) -> BaseGeometry:
    if crs:
        transform = _transformer(crs).transform
        shape = shapely.transform(
            shape, lambda points: np.column_stack(transform(*points.T)).round(DECIMALS)
        )
    west, south, east, north = shape.bounds
    if -90 <= south <= north <= 90 and -360 <= west <= east <= 360:
        return shape
    if crs:
        raise InputError(
            gettext_noop("The coordinates do not fit the stated coordinate system, %(crs)s."),
            crs=crs[:60],
        )
    raise InputError(
        gettext_noop(
            "The coordinates (%(x)s, %(y)s) are not degrees, and the file states no coordinate "
            "system (a Shapefile does so in its .prj). Give the system, such as EPSG:25833."
        ),
        x=f"{east:.0f}",
        y=f"{north:.0f}",
    )


@lru_cache(maxsize=4)
def _transformer(crs: str) -> "Transformer":
    # Loaded only when needed, since it costs a web worker some 20 MB.
    import pyproj

    try:
        # GeoJSON and Shapefiles have east first, whatever order the system itself prescribes.
        return pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
    except pyproj.exceptions.ProjError:
        raise InputError(
            gettext_noop("The coordinate system “%(crs)s” is unknown."), crs=crs[:60]
        ) from None
