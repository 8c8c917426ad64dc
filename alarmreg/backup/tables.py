"""Rows to lines of JSON and back, for any model and either database."""

import json
from base64 import b64encode
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

from django.db import connection, models
from django.db.models.functions import Cast

Model = type[models.Model]
BATCH_SIZE = 1000
KEPT_AS_TEXT = (models.CharField, models.TextField, models.JSONField)


def fields_of(model: Model) -> "dict[str, models.Field[Any, Any]]":
    fields = model._meta.local_concrete_fields
    return {str(field.column): field for field in fields if not field.generated}


def lines_of(model: Model) -> Iterator[bytes]:
    # JSON is copied as text, which is quicker and keeps its null apart from SQL's.
    columns: list[Cast | str] = []
    for field in fields_of(model).values():
        is_json = isinstance(field, models.JSONField)
        columns.append(Cast(field.attname, models.TextField()) if is_json else field.attname)
    for row in model._base_manager.order_by("pk").values_list(*columns).iterator(BATCH_SIZE):
        yield json.dumps(row, default=_as_text).encode() + b"\n"


def _as_text(value: object) -> str:
    """A value in the form that the field's `to_python` reads. Django's own encoder would drop the microseconds."""
    return b64encode(value).decode() if isinstance(value, bytes | memoryview) else str(value)


def insert(model: Model, columns: Sequence[str], lines: Iterator[bytes]) -> None:
    """Insert rows straight into the table, so that no default, signal or automatic time stamp can alter a row."""
    fields = [fields_of(model)[column] for column in columns]
    quote = connection.ops.quote_name
    places = ", ".join(["%s"] * len(columns))
    statement = f"INSERT INTO {quote(model._meta.db_table)} ({', '.join(map(quote, columns))}) VALUES ({places})"
    with connection.cursor() as cursor:
        while batch := list(islice(lines, BATCH_SIZE)):
            rows = []
            for line in batch:
                cells = zip(fields, json.loads(line), strict=True)
                rows.append([_for_database(field, value) for field, value in cells])
            cursor.executemany(statement, rows)


def _for_database(field: "models.Field[Any, Any]", value: Any) -> Any:
    if value is None or isinstance(value, int | float) or isinstance(field, KEPT_AS_TEXT):
        return value
    return field.get_db_prep_save(field.to_python(value), connection)


def clear(model: Model) -> None:
    with connection.cursor() as cursor:
        cursor.execute(f"DELETE FROM {connection.ops.quote_name(model._meta.db_table)}")
