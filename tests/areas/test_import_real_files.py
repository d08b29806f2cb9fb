import re

import pytest
from shapely import MultiPolygon, Point, Polygon

from capeditor.areas.models import Area
from capeditor.cap.shaping import shape_outward
from tests.areas.shapes import import_real

pytestmark = pytest.mark.django_db

KARTVERKET = "Basisdata_0000_Norge_25833_Fylker_GeoJSON.zip"


@pytest.mark.parametrize(
    ("name", "kind", "count", "repaired"),
    [
        ("Fylker-S.geojson", "county", 15, 9),
        ("Fylker-M.geojson", "county", 15, 9),
        ("Kommuner-S.geojson", "municipality", 357, 28),
        ("Kommuner-M.geojson", "municipality", 357, 33),
        ("Fylker-2020-2023.geojson", "county", 12, 0),
        ("Kommuner-2020-2023.geojson", "municipality", 357, 0),
        ("met-marine-areas.geojson", "sea", 58, 0),
        ("met-land-areas.geojson", "district", 33, 5),
    ],
)
def test_geojson_imports_whole_and_valid(name, kind, count, repaired):
    _, notices = import_real(name, kind)
    assert Area.objects.filter(kind=kind).count() == count
    assert all(area.shape.is_valid for area in Area.objects.all())
    assert sum(map(int, re.findall(r"repaired \((\d+)\)", notices))) == repaired


def test_kartverkets_nested_file_in_metres():
    _, notices = import_real(KARTVERKET, "county")
    assert Area.objects.count() == 15
    assert "Lines and points were left out (4636)" in notices
    assert Area.objects.get(code="03").shape.contains(Point(10.75, 59.91))
    assert Area.objects.get(code="18").names == {"nb": "Nordland", "smj": "Nordlánnda"}
    assert Area.objects.credits() == ["© Kartverket, CC BY 4.0"]
    # The limits are what buffering and then simplifying gives.
    for code, budget, limit in [
        ("46", 100, 3.3),
        ("46", 150, 2),
        ("18", 100, 3.2),
        ("18", 150, 1.4),
    ]:
        county = Area.objects.get(code=code).shape
        outline = MultiPolygon([Polygon(ring) for ring in shape_outward(county, budget)])
        assert outline.covers(county)
        assert 100 * (outline.area / county.area - 1) <= limit


def test_the_finnish_shapefile_keeps_zeros_letters_and_languages():
    import_real("finland_municipalities.zip", "municipality")
    assert Area.objects.count() == 309
    assert Area.objects.get(code="005").names["fi"] == "Alajärvi"
    helsinki = Area.objects.get(code="091")
    assert (helsinki.names["fi"], helsinki.names["sv"]) == ("Helsinki", "Helsingfors")
    assert helsinki.shape.contains(Point(24.95, 60.22))


def test_the_four_truncated_areas_of_the_xml_are_named_and_skipped():
    _, notices = import_real("met-textforecast-areas.xml", "district")
    assert Area.objects.count() == 31
    skipped = re.findall(r"Skipped (\S+) .*cut short", notices)
    assert skipped == ["0503", "0503_0608", "0503_0608_0609_0610", "0513"]
    assert Area.objects.get(code="0502").shape.contains(Point(8, 58.5))


def test_a_truncated_area_leaves_the_stored_one_alone():
    import_real("met-land-areas.geojson", "district")
    before = Area.objects.values().get(code="0503")
    import_real("met-textforecast-areas.xml", "district")
    assert Area.objects.values().get(code="0503") == before
