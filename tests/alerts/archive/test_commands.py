import json
import re
import subprocess

import psutil
import pytest

from benchmarks.archive import generate
from capeditor.cap.read import read_message
from capeditor.profiles.content import Region
from tests.parts import ROOT
from tests.profiles.samples import BOW_TIE, document, xml
from tests.running import Desk, fresh_database, wait_until

COUNTS = (
    "from capeditor.alerts.models import *; from capeditor.alerts import audit\n"
    "counts = [model.objects.count() for model in (Alert, IssuedMessage, Listing)]\n"
    "print(*counts, len(list(audit.faults())))"
)


@pytest.fixture
def desk(tmp_path):
    with fresh_database() as url:
        yield Desk(tmp_path, PYTHONPATH=str(ROOT), **({"DATABASE_URL": url} if url else {}))


def test_validate_names_file_line_and_rule(command, folder_of):
    folder = folder_of(xml(), xml(regions=(Region(polygons=(BOW_TIE,)),)), document(altitude="0ft"))
    done = command("validate", *sorted(folder.iterdir()), "--profile", "metcoop")
    good, bad, dialect, verdict = done.out.replace(f"{folder}/", "").splitlines()
    assert (done.status, good) == (1, "0: valid under metcoop")
    assert re.fullmatch(r"1:\d+: error: The outline crosses itself .* \[polygon-simple]", bad)
    assert dialect.startswith("2:20: warning: altitude is “0ft”")
    assert verdict == "2: valid under metcoop, with 1 warning"


def test_validate_goes_on_past_a_missing_file_and_exits_with_2(command, folder_of):
    done = command("validate", "missing.xml", folder_of(xml(severity="Grave")) / "0", "--json")
    [report] = json.loads(done.out)
    assert (done.status, report["valid"], report["findings"][0]["rule"]) == (2, False, "xsd")


def test_convert_pipes_into_validate_with_no_database(desk):
    options = {"input": document(areaDesc={"nb": "Ã˜st", "en": "East"}), "text": False}
    converted = desk.run("convert", "-", "--to", "cap", "--profile", "metno-v2", **options)
    assert read_message(converted.stdout).infos[0].areas[0].description == "Øst"
    assert b"repaired" in converted.stderr
    checked = desk.run("validate", "-", "--profile", "metno-v2", input=converted.stdout, text=False)
    assert (checked.returncode, checked.stdout) == (0, b"-: valid under metno-v2\n")
    assert not desk.data.exists()


def test_convert_refuses_unreadable_input_with_2(command, folder_of):
    done = command("convert", folder_of(document(onset="03/04/2022")) / "0", "--to", "cap")
    assert (done.status, "/0:8: onset “03/04/2022”" in done.err) == (2, True)


def test_a_killed_import_leaves_whole_alerts_and_finishes_when_run_again(desk):
    generate(archive := desk.folder / "archive", 1000)
    # In the second batch, which the second process reads.
    (archive / "000000000000150.x").write_bytes(b"notes")
    command = [*desk.program, "import_alerts", archive]
    with psutil.Popen(command, env=desk.env, stderr=subprocess.PIPE, text=True) as process:
        next(line for line in process.stderr if line.startswith("Read"))
        partners = process.children()
        process.kill()
    wait_until(
        lambda: not any(each.is_running() and each.status() != "zombie" for each in partners)
    )
    alerts, messages, listings, faults = map(int, desk.python(COUNTS).split())
    assert 0 < messages == listings < 1000
    # A batch may end between a document and its message.
    assert (alerts - messages in (0, 1), faults) == (True, 0)

    done = desk.run("import_alerts", archive)
    assert done.stdout.startswith(
        f"{2000 - alerts - messages:,} imported, {alerts + messages:,} already"
    )
    assert (done.returncode, done.stderr.count("This is neither")) == (1, 1)
    assert desk.python(COUNTS) == "1000 1000 1000 0"
