"""Insert many rows with one prepared statement. `bulk_create` compiles SQL for each value."""

from collections.abc import Sequence
from operator import attrgetter

from django.db import DEFAULT_DB_ALIAS, connections, models

# Python's values of these go to the database as they are.
_PLAIN = (models.TextField, models.IntegerField, models.BooleanField, models.ForeignKey)


def insert(rows: Sequence[models.Model], *, keyed_by: str = "") -> None:
    """With `keyed_by`, a unique field, the rows get their new primary keys."""
    if not rows:
        return
    database, meta = connections[DEFAULT_DB_ALIAS], rows[0]._meta
    fields = [field for field in meta.concrete_fields if field is not meta.auto_field]
    adapted = [(at, field) for at, field in enumerate(fields) if not isinstance(field, _PLAIN)]
    table = [list(values) for values in map(attrgetter(*(each.attname for each in fields)), rows)]
    for values in table:
        for at, field in adapted:
            if values[at] is not None:
                values[at] = field.get_db_prep_save(values[at], database)
    quote = database.ops.quote_name
    columns = ", ".join(quote(str(field.column)) for field in fields)
    places = ", ".join(["%s"] * len(fields))
    with database.cursor() as cursor:
        cursor.executemany(
            f"INSERT INTO {quote(meta.db_table)} ({columns}) VALUES ({places})", table
        )
    if keyed_by:
        by_key = {getattr(row, keyed_by): row for row in rows}
        stored = type(rows[0])._base_manager.filter(**{f"{keyed_by}__in": by_key}).order_by()
        for key, pk in stored.values_list(keyed_by, "pk"):
            row = by_key[key]
            row.pk, row._state.adding, row._state.db = pk, False, DEFAULT_DB_ALIAS
