"""From typed text to a field's value. A form and a workbook cell are read alike."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django.db import models

from alarmreg.tabular import text_parsers


def parser_for(field: "models.Field[Any, Any]", *, decimal_comma: bool = False) -> Callable[[str], float]:
    """The parser for a numeric field, chosen by the unit that ends its name."""
    by_ending = {"_min": text_parsers.minutes, "_s": text_parsers.seconds, "pfd": text_parsers.probability}
    for ending, parse in by_ending.items():
        if field.name.endswith(ending):
            return partial(parse, decimal_comma=decimal_comma)
    return partial(text_parsers.number, decimal_comma=decimal_comma)
