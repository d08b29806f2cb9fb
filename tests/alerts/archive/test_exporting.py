import json

import shapely
from django.db import transaction
from shapely.geometry import mapping

from capeditor.alerts import incidents, workflow
from capeditor.alerts.models import Alert, Ending, State
from capeditor.areas.selection import drawn_feature
from capeditor.cap.read import read_message
from tests import factories
from tests.parts import corpus
from tests.profiles.samples import xml


def files_in(folder):
    return {
        str(path.relative_to(folder)): path.read_bytes()
        for path in folder.rglob("*")
        if path.is_file()
    }


def there_and_back(command, tmp_path, fill):
    """Fill a desk, export it, import that into an empty desk, and give both exports."""
    with transaction.atomic():
        fill()
        command("export_alerts", tmp_path / "first")
        again = command("import_alerts", tmp_path / "first")
        assert again.counts == (0, len(files_in(tmp_path / "first")), 0, 0), again.err
        transaction.set_rollback(True)
    assert command("import_alerts", tmp_path / "first").status == 0
    command("export_alerts", tmp_path / "second")
    return files_in(tmp_path / "first"), files_in(tmp_path / "second")


def test_met_norways_archive_goes_in_and_out_unchanged(db, command, tmp_path):
    def fill():
        done = command("import_alerts", corpus("metno-cap"), corpus("documents"))
        assert (done.status, done.counts[3]) == (1, 1)
        assert "forest-fire.xml: Conflict: 2.49.0.1.578.0.20220706064636" in done.err
        assert "noreply@met.no" in done.out

    first, second = there_and_back(command, tmp_path, fill)
    assert first == second
    for path in [*corpus("metno-cap").glob("*/*.xml"), *corpus("documents/archive").glob("*.xml")]:
        assert second[f"{read_message(path.read_bytes()).identifier}.xml"] == path.read_bytes()
    assert json.loads(second["incidents/0000048660.json"])["name"] == "Frank"


def test_the_worlds_messages_go_in_and_out_unchanged(db, command, tmp_path):
    def fill():
        done = command("import_alerts", corpus("world-cap"))
        # One has a broken polygon, and OASIS gives two identifiers to two examples each.
        assert (sum(done.counts), done.counts[3], done.err.count("Conflict")) == (49, 3, 2)

    first, second = there_and_back(command, tmp_path, fill)
    assert first == second


def test_a_desks_own_work_goes_out_and_in_unchanged(admin, command, tmp_path):
    disc = drawn_feature(mapping(shapely.Point(10, 61).buffer(1, quad_segs=100)))

    def fill():
        storm = incidents.create_incident(admin, name="Frank", description="From the west")
        factories.cleared(factories.updated(factories.issued(incident=storm, features=[disc])))
        factories.cancelled(factories.issued(is_test=True))
        workflow.start_update(factories.cast("forecaster"), factories.issued())
        workflow.discard(factories.cast("forecaster"), factories.draft(texts={}, onset=None))
        factories.waiting(is_test=True, ending=Ending.UNKNOWN, trigger_level="30 m/s")

    first, second = there_and_back(command, tmp_path, fill)
    assert first == second
    test = Alert.objects.get(trigger_level="30 m/s")
    assert (test.is_test, test.state, test.ending) == (True, State.EDITING, Ending.UNKNOWN)
    assert test.texts == factories.texts()
    assert Alert.objects.filter(incident__name="Frank", kind="alert").get().features == [disc]


def test_no_identifier_leaves_the_folder_or_hides_its_file(bring, command, tmp_path):
    def fill():
        bring(*(xml(identifier=name, incident_number="") for name in ("../out", "ø" * 400, "a/b")))

    first, second = there_and_back(command, tmp_path, fill)
    assert first == second
    assert len(first) == 6
    assert {"%2E.%2Fout.xml", "a%2Fb.json"} < first.keys()
