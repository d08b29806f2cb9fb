import logging
import sys

import pytest

from capeditor.operations.logs import DiscreetFormatter


@pytest.mark.parametrize(
    ("line", "kept"),
    [
        ("Server Error: /desk/first-admin/new.1x.hush/", "/desk/first-admin/***"),
        ("POST '/desk/password/reset/MQ/hush/'", "'/desk/password/reset/***'"),
        ("smtp://desk:hu@sh@mail.example refused", "smtp://desk:***@mail.example refused"),
        ("https://hook.example/?api_key=hush&a=1", "api_key=***&a=1"),
        ("Authorization: Bearer hush", "Bearer ***"),
        ("signed with whsec_hush==", "whsec_***"),
        ("http://127.0.0.1:8000/cap/index.atom", "http://127.0.0.1:8000/cap/index.atom"),
    ],
)
def test_secrets_are_masked_in_lines_and_tracebacks(line, kept):
    try:
        raise ValueError(line)
    except ValueError:
        record = logging.LogRecord("desk", logging.ERROR, "", 0, "%s", (line,), sys.exc_info())
    written = DiscreetFormatter().format(record)
    assert written.count(kept) == 2
    assert "hush" not in written
