"""A layout in a JSON file, as the command line takes it."""

import json
from pathlib import Path

import pydantic

from alarmreg.common.errors import InputError
from alarmreg.journal.reading.layout import Layout

MAX_BYTES = 2**20


def layout_in_file(path: Path) -> Layout:
    """The layout in a JSON file: its own fields, or a saved layout as the REST API gives it, with those in `content`."""
    try:
        with path.open("rb") as file:
            fields = json.loads(file.read(MAX_BYTES))
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}.") from error
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: not JSON ({error}).") from error
    if not isinstance(fields, dict) or not isinstance(content := fields.get("content", fields), dict):
        raise InputError(f"{path}: a layout is one JSON object, with `columns` and `words`.")
    try:
        return Layout.model_validate({"name": fields.get("name") or path.stem, **content})
    except pydantic.ValidationError as error:
        fault = error.errors()[0]
        place = ".".join(map(str, fault["loc"])) or "columns"
        raise InputError(f"{path}: {place}: {fault['msg']}.") from error
