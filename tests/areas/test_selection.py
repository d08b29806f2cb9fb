import pytest

from capeditor.areas.models import Area
from capeditor.areas.selection import chosen_shape, features_from, joined_names, selection_of
from capeditor.cap.problems import InputError
from tests.areas.shapes import BOW_TIE, box, feature, selection

pytestmark = pytest.mark.usefixtures("small_country")


def polygon(*corners):
    return {"type": "Polygon", "coordinates": [list(corners)]}


def test_nothing_is_no_area():
    assert features_from("", []) == []
    assert selection_of([]) == ""


def test_picked_and_drawn_areas_become_features_and_come_back():
    features = features_from(selection("county:02", drawn=[box(5, 60, 6, 61)]), [])
    assert [each["properties"] for each in features] == [
        {
            "customArea": False,
            "areaId": "02",
            "areaKind": "county",
            "names": {"nb": "Østfylket", "en": "Østfylket"},
        },
        {"customArea": True},
    ]
    assert features[0]["geometry"]["bbox"] == [10, 60, 12, 62]
    assert chosen_shape(features).area == 5
    assert features_from(selection_of(features), []) == features


def test_a_selection_holds_no_vertices_of_a_picked_area():
    features = features_from(selection("county:01", "county:01"), [])
    assert selection_of(features) == '{"areas":["county:01"],"drawn":[]}'


def test_names_are_joined_in_the_language_and_namesakes_told_apart():
    features = features_from(selection("municipality:0201", "sea:bank", drawn=[BOW_TIE]), [])
    assert joined_names(features, "nb") == "Herøy (Østfylket) og Banken"
    assert joined_names(features, "en") == "Herøy (Østfylket) and Banken"
    assert joined_names(features[2:], "nb") == ""


def test_an_imported_feature_passes_through_the_editor_untouched():
    imported = [feature(BOW_TIE, customArea=False, area="Old")]
    assert features_from(selection_of(imported), imported) == imported


def test_a_retired_area_stays_where_it_is_kept_but_cannot_be_picked():
    kept = features_from(selection("sea:bank"), [])
    Area.objects.update(retired=True)
    assert features_from(selection("sea:bank"), kept) == kept
    with pytest.raises(InputError, match="sea:bank is retired or unknown"):
        features_from(selection("sea:bank"), [])


REFUSED = [
    ("{", "could not be read"),
    ("[]", "could not be read"),
    ("[" * 100_000, "could not be read"),
    ('{"areas": "county:01"}', "could not be read"),
    (selection("county:\0"), "could not be read"),
    (selection(*map(str, range(5001))), "at most 5,000 areas"),
    (selection(drawn=[None]), "not a Polygon"),
    (selection(drawn=[{"type": "MultiPolygon", "coordinates": [[]]}]), "no coordinates"),
    (selection(drawn=[polygon([8, 60], [9, 60])]), "three corners"),
    (selection(drawn=[polygon([8, 60], [9, 60], [9])]), "pair of numbers"),
    (selection(drawn=[polygon([8, 60], [9, 60], [9, float("nan")])]), "pair of numbers"),
    (selection(drawn=[polygon([8, 60], [9, 60], [9, 10**400])]), "pair of numbers"),
    (selection(drawn=[box(60, 100, 61, 101)]), "out of range"),
]


@pytest.mark.parametrize(("text", "cause"), REFUSED, ids=[cause for _, cause in REFUSED])
def test_malformed_selections_are_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        features_from(text, [])


def test_too_many_vertices_are_refused():
    with pytest.raises(InputError, match="500,000"):
        features_from(selection(drawn=[polygon(*[[8, 60]] * 500_001)]), [])
