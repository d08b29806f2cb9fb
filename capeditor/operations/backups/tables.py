"""Every model's rows as JSON values that mean the same on SQLite and PostgreSQL."""

from base64 import b64decode, b64encode
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, time
from typing import Any

from django.apps import apps
from django.contrib.sessions.models import Session
from django.db import connection, models
from django.db.migrations.recorder import MigrationRecorder

Table = type[models.Model]


def all_tables() -> list[Table]:
    found = apps.get_models(include_auto_created=True)
    return [model for model in found if model._meta.managed and not model._meta.proxy]


def backed_up_tables() -> list[Table]:
    """Not the sessions: a backup must not sign in whoever holds it."""
    return [table for table in all_tables() if table is not Session]


def columns(table: Table) -> list[str]:
    return sorted(str(field.column) for field in table._meta.local_concrete_fields)


def applied_migrations() -> list[str]:
    return sorted(
        f"{app}.{name}" for app, name in MigrationRecorder(connection).applied_migrations()
    )


def read_rows(table: Table) -> Iterator[tuple[Any, ...]]:
    names = [field.attname for field in _fields(table)]
    # Few at a time, since a row can hold megabytes.
    return table._base_manager.order_by("pk").values_list(*names).iterator(chunk_size=50)


def as_json(value: object) -> str:
    """For `json.dumps`. Django's encoder drops microseconds, which the audit chain hashes."""
    if isinstance(value, bytes | memoryview):
        return b64encode(value).decode()
    return value.isoformat() if isinstance(value, date | time) else str(value)


def insert_rows(table: Table, rows: Iterable[Sequence[Any]]) -> None:
    """In plain SQL, so that no `save`, signal or `auto_now` changes a value."""
    fields = _fields(table)
    quote = connection.ops.quote_name
    statement = (
        f"INSERT INTO {quote(table._meta.db_table)} ({', '.join(map(quote, columns(table)))}) "
        f"VALUES ({', '.join(['%s'] * len(fields))})"
    )
    values = (
        [_stored(field, each) for field, each in zip(fields, row, strict=True)] for row in rows
    )
    with connection.cursor() as cursor:
        cursor.executemany(statement, values)  # type: ignore[arg-type]


def _fields(table: Table) -> list["models.Field[Any, Any]"]:
    return sorted(table._meta.local_concrete_fields, key=lambda field: str(field.column))


def _stored(field: "models.Field[Any, Any]", value: Any) -> Any:
    if value is None:
        return None
    is_binary = isinstance(field, models.BinaryField)
    return field.get_db_prep_save(
        b64decode(value) if is_binary else field.to_python(value), connection
    )
