import pytest

from tests.postgresql import Cluster
from tests.running import Desk, fresh_database


@pytest.fixture
def desk(tmp_path):
    """A desk that has never been started, on the kind of database that the tests use."""
    with fresh_database() as url, Desk(tmp_path / "desk", DATABASE_URL=url) as desk:
        yield desk


@pytest.fixture
def cluster():
    with Cluster() as cluster:
        yield cluster
