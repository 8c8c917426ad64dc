"""Released names of the table importers, from when each had a row reader and parsers of its own."""

import re
from collections.abc import Callable, Mapping
from datetime import date
from typing import Any

from django.db import models

from alarmreg.common.errors import InputError
from alarmreg.core.jobs import Result
from alarmreg.imports.header_synonyms import unit_of
from alarmreg.imports.reader import TableReader
from alarmreg.imports.register_columns import REGISTER, column_of
from alarmreg.imports.schema import TableSchema
from alarmreg.imports.value_parsers import Parser, field_parser, is_missing
from alarmreg.tabular import quantities
from alarmreg.tabular.cell import Cell

TARGETS = REGISTER.targets()
NO_COLUMN = {name: REGISTER.label(name) for name in ("", "ignore")}
UNIT = re.compile(
    r"[(\[]?(m?s|secs?|seconds|mins?|minutes|h|hrs?|hours|days|months|years|%|y/n|[-–—])[)\]]?|", re.IGNORECASE
)


def columns(
    key: str,
    fields: Mapping[str, "models.Field[Any, Any]"],
    synonyms: Mapping[str, str],
    qualifiers: tuple[str, ...] = (),
    continued: frozenset[str] = frozenset(),
    telling: frozenset[str] = frozenset(),
) -> TableSchema:
    own = {name: column_of(name, field, synonyms) for name, field in fields.items()}
    return TableSchema("", "", key, own, qualifiers=qualifiers, continued=continued, telling=telling, keeps_extras=True)


def columns_as_read(reader: TableReader) -> Result:
    return reader.findings.columns_as_read()


def is_units_row(texts: list[str], key_at: int) -> bool:
    return not texts[key_at] and all(map(UNIT.fullmatch, texts))


def parser_of(
    field: "models.Field[Any, Any]", header: str, *, decimal_comma: bool, date_order: Any, is_workbook: bool
) -> Parser:
    parse = field_parser(field)
    blank = Cell("", header, unit_of(header), decimal_comma, date_order, is_workbook)
    return (lambda text: parse(blank.but(text=text))) if parse else str


def number_parser(field: "models.Field[Any, Any]", header: str, decimal_comma: bool, is_workbook: bool) -> Parser:
    return parser_of(field, header, decimal_comma=decimal_comma, date_order=None, is_workbook=is_workbook)


def day(order: Any, text: str) -> date:
    return quantities.day(Cell(text, date_order=order))


def measure(parse: Callable[[str], float], text: str) -> float | quantities.Measure:
    found = quantities.WITH_UNIT.fullmatch(text) if len(text) < quantities.MAX_LENGTH else None
    return quantities.Measure(parse(found[1]), found[2]) if found else parse(text)


def months(parse: Callable[[str], float], header_unit: str, text: str) -> float:
    figure = re.sub(r"(?<=[\d\s])[a-z]+$", "", text, flags=re.IGNORECASE)
    return parse(figure.strip()) * quantities.months(Cell(f"1{text.removeprefix(figure)}", unit=header_unit))


def unless_blank(parse: Parser) -> Parser:
    return lambda text: None if is_missing(text) else parse(text)


def percentage(parse: Callable[[str], float], is_workbook: bool, text: str) -> float:
    """A share from a column in percent. A workbook keeps 9% as 0.09, so a small bare number there is refused."""
    share = parse(f"{text.removesuffix('%')}%")
    if is_workbook and 0 < share < 0.01 and not text.endswith("%"):
        raise InputError(
            f"{text!r} could be a share or a percentage. Take (%) out of the header, or type it as text with %."
        )
    return share
