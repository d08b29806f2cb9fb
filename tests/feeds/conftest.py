from datetime import UTC, datetime
from uuid import uuid4

import pytest
import time_machine

from tests.feeds.stock import DEFAULT_SERVICE


@pytest.fixture
def clock():
    """Stands still at noon UTC on Tuesday 3 June 2025 until it is shifted."""
    with time_machine.travel(datetime(2025, 6, 3, 12, tzinfo=UTC), tick=False) as traveller:
        yield traveller


@pytest.fixture
def change_service(settings, tmp_path):
    """Takes pairs of a text in the default `service.toml` and what replaces it."""

    def change(*pairs):
        text = DEFAULT_SERVICE
        for old, new in pairs:
            assert old in text
            text = text.replace(old, new)
        path = tmp_path / f"{uuid4()}.toml"
        path.write_text(text)
        settings.SERVICE_FILE = path

    return change
