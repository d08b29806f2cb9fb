"""The few things that SQLite and PostgreSQL do differently for those who run a desk."""

import select
from collections.abc import Iterator
from contextlib import contextmanager

from django.db import connection, connections, transaction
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


@contextmanager
def snapshot() -> Iterator[None]:
    """Every query inside sees the same moment, and no writer has to wait."""
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            # Not `atomic`, which here begins by taking the write lock.
            cursor.execute("BEGIN DEFERRED")
            try:
                yield
            finally:
                cursor.execute("ROLLBACK")
        else:
            with transaction.atomic():
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
                yield


def storage_faults() -> list[str]:
    """Damage to SQLite's file. PostgreSQL reports its own, on the read that meets it."""
    if connection.vendor != "sqlite":
        return []
    with connection.cursor() as cursor:
        cursor.execute("PRAGMA integrity_check")
        return [f"The database file is damaged: {row}" for (row,) in cursor if row != "ok"]
