"""The few things that SQLite and PostgreSQL do differently for those who run a desk."""

import select
from collections.abc import Iterator
from contextlib import contextmanager

from django.db import connection, connections
from filelock import FileLock

_MIGRATION_LOCK = 0x434150  # any number that all hosts agree on


def drop_dead_connection(**_: object) -> None:
    """Start afresh after a restart of PostgreSQL, without the query of Django's health check.

    An idle connection has nothing to read, unless the server has said goodbye.
    """
    database = connections["default"]
    link = database.connection
    if database.vendor != "postgresql" or link is None or database.in_atomic_block:
        return
    if not link.closed:
        waiting = select.poll()
        waiting.register(link.fileno(), select.POLLIN)
        if not waiting.poll(0):
            return
    database.close()


@contextmanager
def migration_lock() -> Iterator[None]:
    """Held by one process at a time, of all that share the database."""
    if connection.vendor == "sqlite":
        with FileLock(f"{connection.settings_dict['NAME']}.lock"):
            yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [_MIGRATION_LOCK])
    try:
        yield
    finally:
        connection.close()  # which releases the lock, whatever state the connection is in
