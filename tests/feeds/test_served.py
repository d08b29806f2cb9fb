"""A real server with two workers, whose feeds are answered ahead of the middleware."""

import json
import time
from concurrent.futures import ThreadPoolExecutor
from threading import Event

import pytest

from tests.feeds.stock import API
from tests.parts import ROOT
from tests.running import Desk, fresh_database

ISSUE_SHORT_WARNINGS = """
import json, time
from datetime import timedelta
from django.utils import timezone
from tests import factories

issued = []
for _ in range(12):
    now = timezone.now().replace(microsecond=0)
    alert = factories.issued(onset=now, expires=now + timedelta(seconds=4))
    issued.append((alert.identifier, time.time(), alert.expires.timestamp()))
    time.sleep(0.2)
print(json.dumps(issued))
"""


@pytest.fixture(scope="module")
def desk(tmp_path_factory):
    with (
        fresh_database() as database,
        Desk(tmp_path_factory.mktemp("desk"), DATABASE_URL=database, PYTHONPATH=str(ROOT)) as desk,
    ):
        yield desk.start("serve", "--workers", 2, "--no-worker")


def poll(desk, path, stop):
    """As a polite client does. Each new connection may reach either worker."""
    answers, known, body = [], {}, ""
    with desk.visitor() as reader:
        while not stop.is_set():
            started = time.time()
            response = reader.get(path, headers={"Connection": "close", **known})
            assert response.status_code in (200, 304)
            if response.status_code == 200:
                body, known = response.text, {"If-None-Match": response.headers["ETag"]}
            answers.append((started, time.time(), body))
            time.sleep(0.01)
    return answers


def test_no_answer_is_stale_after_an_issue_or_an_expiry(desk):
    paths = ["/cap/index.atom", f"{API}current.json", f"{API}current?lat=60.5&lon=9", "/"]
    stop = Event()
    with ThreadPoolExecutor(len(paths)) as pool:
        polls = [pool.submit(poll, desk, path, stop) for path in paths]
        try:
            issued = json.loads(desk.python(ISSUE_SHORT_WARNINGS))
            time.sleep(max(0, issued[-1][2] - time.time()) + 1)
        finally:
            stop.set()

    for answers in (each.result() for each in polls):
        for identifier, issued_at, expires in issued:
            during = [body for start, end, body in answers if issued_at < start and end < expires]
            after = [body for start, _, body in answers if start >= expires]
            assert {identifier in body for body in during} == {True}
            assert {identifier in body for body in after} == {False}


def test_the_shortcut_keeps_the_headers_and_the_refusals(desk):
    with desk.visitor() as reader:
        whole, head = reader.get(f"{API}example.json"), reader.head(f"{API}example.json")
        assert whole.headers["Content-Encoding"] == "gzip"
        assert len(whole.json()["features"]) == 3
        assert head.headers["Content-Length"] == whole.headers["Content-Length"]
        assert whole.headers["X-Content-Type-Options"] == "nosniff"
        assert whole.headers["Content-Security-Policy"].startswith("default-src 'none'")
        assert reader.get(f"{API}archive.json?period=2020-01").json()["features"] == []
        assert reader.head(f"{API}archive.json?period=2020-01").status_code == 200
        for path, status in {f"{API}current?lat=x": 400, "/cap/%FF.xml": 404, "/cap/": 404}.items():
            response = reader.get(path)
            assert response.status_code == status
            assert response.headers["Access-Control-Allow-Origin"] == "*"
        assert reader.post("/cap/index.atom").status_code == 405
        assert not reader.cookies
