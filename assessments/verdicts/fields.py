"""Storing thousands of judgements quickly."""

import json
from typing import Any

from django.db import models


class JsonText(str):
    """JSON that is already encoded, which pydantic does several times faster than `json`."""


class Encoder(json.JSONEncoder):
    def encode(self, o: Any) -> str:
        return str(o) if isinstance(o, JsonText) else super().encode(o)


class LongJsonField(models.JSONField[Any, Any]):
    """A JSON field for large values, which also takes them already encoded as `JsonText`."""

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **{"encoder": Encoder, **options})

    def get_placeholder(self, *context: Any) -> str:
        # Having this stops a bulk insert into PostgreSQL from going as arrays, whose every quote is escaped in Python.
        return "%s"
