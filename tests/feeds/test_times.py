from datetime import UTC, datetime

import pytest

from capeditor import conf
from capeditor.feeds.times import short_time, spoken_time


@pytest.mark.parametrize(
    ("utc_hour", "short", "spoken"),
    [(0, "02:30 CEST", "02:30 CEST"), (1, "02:30 CET", "02:30 CET"), (2, "03:30", "03:30 CET")],
)
def test_the_hour_that_comes_twice_names_its_zone(utc_hour, short, spoken):
    time = datetime(2026, 10, 25, utc_hour, 30, tzinfo=UTC)
    english = conf.service().language("en")
    assert " ".join(short_time(time, english).split()) == f"Sunday 25 October, {short}"
    assert " ".join(spoken_time(time, english).split()) == f"Sunday 25 Oct 2026, {spoken}"
