"""From typed text to a field's value. A form and a workbook cell are read alike."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django.db import models

from alarmreg.tabular import cells


def parser_for(field: "models.Field[Any, Any]", *, decimal_comma: bool = False) -> Callable[[str], float]:
    """A number's unit is in its field's name."""
    by_ending = {"_min": cells.minutes, "_s": cells.seconds, "pfd": cells.probability}
    parse = next((parser for ending, parser in by_ending.items() if field.name.endswith(ending)), cells.number)
    return partial(parse, decimal_comma=decimal_comma)
