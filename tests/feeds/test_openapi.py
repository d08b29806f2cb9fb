import subprocess
import sys
from pathlib import Path

import pytest

from tests import factories
from tests.feeds.stock import API, bare_message, imported

# OpenAPI cannot say that `lat` needs `lon`, or that `archive` needs one of three parameters.
CONFIGURATION = """
[checks]
positive_data_acceptance.expected-statuses = ["200", "400", "404"]
"""


@pytest.mark.django_db(transaction=True)
def test_schemathesis_finds_no_fault(live_server, settings, tmp_path):
    settings.PUBLIC_URL = live_server.url
    factories.cancelled(factories.issued(altitude=0, ceiling=9000))
    factories.issued(phenomenon="gale")
    factories.issued(is_test=True)
    imported(bare_message("bare"))
    (tmp_path / "schemathesis.toml").write_text(CONFIGURATION)
    command = [
        Path(sys.executable).with_name("schemathesis"),
        "run",
        f"{live_server.url}{API}openapi.json",
    ]
    options = ["--checks=all", "--max-examples=10", "--seed=1", "--generation-database=none"]
    # On a kept connection, Django's test server stalls 40 ms at every answer.
    options += ["--header=Connection: close"]

    done = subprocess.run(command + options, cwd=tmp_path, capture_output=True, text=True)

    assert done.returncode == 0, done.stdout + done.stderr
    assert "Tested: 24" in done.stdout
