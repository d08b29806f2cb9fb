import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyproj import Geod
from shapely import Point, Polygon

from capeditor.cap.geometry import circle_ring, crossing, shape_of
from capeditor.cap.message import Area, Circle
from tests.profiles.samples import BOW_TIE, SQUARE, in_infos, message


def covering(**shapes):
    return shape_of(in_infos(message(), areas=(Area(description="x", **shapes),)))


@given(st.floats(-100, 100), st.floats(-80, 80), st.floats(0.1, 500), st.floats(0, 360))
def test_a_circles_ring_holds_its_edge_and_little_more(longitude, latitude, km, bearing):
    polygon = Polygon(circle_ring(Circle((longitude, latitude), km)))
    earth = Geod(ellps="WGS84")
    assert polygon.covers(Point(earth.fwd(longitude, latitude, bearing, km * 1000)[:2]))
    assert not polygon.covers(Point(earth.fwd(longitude, latitude, bearing, km * 1030)[:2]))


def test_a_circle_over_the_pole_covers_it():
    assert covering(circles=(Circle((0, 89), 300),)).covers(Point(170, 89.9))


def test_a_circle_across_180_is_split():
    shape = covering(circles=(Circle((179.9, -17), 50),))
    assert shape.covers(Point(-179.8, -17))
    assert not shape.covers(Point(0, -17))


def test_a_bow_tie_keeps_both_wings():
    assert covering(polygons=(BOW_TIE,)).area == pytest.approx(2)


def test_rings_that_no_map_can_draw_give_an_empty_shape():
    assert covering(polygons=(SQUARE[:2], ((0, 95), (1, 95), (1, 96), (0, 95)))).is_empty


def test_crossing_tells_where():
    assert (crossing(SQUARE), crossing(BOW_TIE)) == (None, (11, 61))
