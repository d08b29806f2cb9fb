import json

import pytest
from pyproj import Geod
from shapely import Point

from capeditor.areas.geojson import shape_of
from capeditor.areas.pasting import read_pasted
from capeditor.cap.problems import InputError
from tests.areas.shapes import collection, feature

RING = [[8, 60], [9, 60], [9, 61.5], [8, 60]]
CAP = "60,8 60,9 61.5,9 60,8"
GEOJSON = {"type": "Polygon", "coordinates": [RING]}


@pytest.mark.parametrize(
    "text",
    [
        CAP,
        "60,8 60,9 61.5,9",
        "\ufeff 60, 8\r\n60, 9\r\n61.5, 9\r\n",
        "60,8\xa060,9\n61.5,9 60,8",
        f"<info><polygon>{CAP}</polygon></info><info><cap:polygon>{CAP}</cap:polygon></info>",
        "POLYGON ((8 60, 9 60, 9 61.5, 8 60))",
        "SRID=4326;MultiPolygon Z(((8 60 1, 9 60 1, 9 61.5 1, 8 60 1)))",
        json.dumps(GEOJSON),
        json.dumps(collection(feature(GEOJSON))),
    ],
)
def test_every_notation_gives_the_same_polygon(text):
    assert [geometry["coordinates"] for geometry in read_pasted(text)] == [[RING]]


def test_a_line_each_gives_several_shapes():
    assert len(read_pasted(f"{CAP}\n62,8 62,9 63,9 62,8\n64,10 5")) == 3


def test_a_circle_is_covered_closely():
    shape = shape_of(read_pasted("69.6,18.9 25")[0])
    for bearing in range(0, 360, 5):
        inside, outside = (Geod(ellps="WGS84").fwd(18.9, 69.6, bearing, m) for m in (25e3, 26e3))
        assert shape.contains(Point(inside[:2]))
        assert not shape.contains(Point(outside[:2]))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no polygon or circle"),
        ("POINT (8 60)", "no polygon or circle"),
        ("60,8 60;9 61,9", "“60;9” is not a point"),
        ("60,1,8,2 60,5,9,1 61,5,9,0", "is not a point"),
        ("60,8 61,9", "three corners"),
        ("60,8 -5", "not a circle"),
        ("160,8 5", "out of range"),
        ("POLYGON ((8 60, 9 60", "WKT cannot be read"),
        ("POLYGON ((250000 6640000, 270000 6640000, 270000 6660000, 250000 6640000))", "range"),
        ('{"type": "Polygon"', "GeoJSON cannot be read"),
    ],
)
def test_what_cannot_be_read_is_explained(text, cause):
    with pytest.raises(InputError, match=cause):
        read_pasted(text)
