"""Reading and writing many rows."""

import json
from collections.abc import Sequence
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connections, models


def rows_as_json(rows: "models.QuerySet[Any, Any]", *columns: Any) -> set[str]:
    """Each row as a JSON array of text and numbers, for telling quickly which of thousands have changed.

    Python's SQLite driver gives way to other threads after each row, so a busy server takes seconds over a few
    thousand. Here they all come as one text.
    """
    values = rows.order_by().values_list(*columns)
    connection = connections[values.db]
    if connection.vendor != "sqlite":
        return {json.dumps(row) for row in values}
    query, parameters = values.query.sql_with_params()
    names = ", ".join(f"column_{place}" for place in range(len(columns)))
    with connection.cursor() as cursor:
        cursor.execute(
            f"WITH found({names}) AS ({query}) SELECT group_concat(json_array({names}), char(10)) FROM found",
            parameters,
        )
        (lines,) = cursor.fetchone()
    return set(lines.split("\n")) if lines else set()


def update_each(rows: Sequence[models.Model], names: Sequence[str]) -> None:
    """Update some fields of many rows. `bulk_update` takes far longer to build its query than the database to run it."""
    if not rows:
        return
    connection = connections[DEFAULT_DB_ALIAS]
    meta = rows[0]._meta
    fields: list[Any] = [*map(meta.get_field, names), meta.pk]
    *changes, key = (f"{connection.ops.quote_name(field.column)} = %s" for field in fields)
    values = []
    for row in rows:
        row_values = []
        for field in fields:
            row_values.append(field.get_db_prep_save(getattr(row, field.attname), connection))
        values.append(row_values)
    with connection.cursor() as cursor:
        cursor.executemany(
            f"UPDATE {connection.ops.quote_name(meta.db_table)} SET {', '.join(changes)} WHERE {key}", values
        )
