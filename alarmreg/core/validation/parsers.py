"""From typed text to a field's value. A form and a workbook cell are read alike."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django.db import models

from alarmreg.tabular import text_parsers


def parser_for(field: "models.Field[Any, Any]", *, decimal_comma: bool = False) -> Callable[[str], float]:
    """A number's unit is in its field's name."""
    by_ending = {"_min": text_parsers.minutes, "_s": text_parsers.seconds, "pfd": text_parsers.probability}
    parse = next((parser for ending, parser in by_ending.items() if field.name.endswith(ending)), text_parsers.number)
    return partial(parse, decimal_comma=decimal_comma)
