"""Whether a sheet's figures are what their headers say, or orders of magnitude.

The answers are not saved, since the next sheet with the same headers may come from another team.
"""

import re
from collections.abc import Collection

from alarmreg.common.errors import InputError
from alarmreg.common.formatting import join_with_and
from alarmreg.imports.sheets import Sheet
from alarmreg.imports.value_parsers import is_missing, optional
from alarmreg.tabular import quantities
from alarmreg.tabular.cell import Cell, CellParser
from alarmreg.tabular.numbers import amount

FREQUENCIES = ("initiating_per_year", "tolerable_per_year")
ORDER = re.compile(r"[-−–]?\d([.,][05]0*)?")
SCALED_UNIT = re.compile(r"%|(per|/)\s*\d|10\s*\^?\s*-?\d|e-\d", re.IGNORECASE)
USUAL_CREDIT = re.compile(r"[0-4]([.,]0+)?|[1-4][.,]\d+|0[.,]50*")
MAX_CREDITS = 9


def from_order(cell: Cell) -> float:
    """The value of an order of magnitude. Teams write 0.001 both as 3 and as -3."""
    return float(10 ** -abs(amount(cell, cell.text)))


def from_credits(cell: Cell) -> float:
    """The PFD of a number of credits. One credit is a PFD of 0.1."""
    credits = quantities.number(cell)
    if not 0 <= credits <= MAX_CREDITS:
        raise InputError(f"{cell.text!r} is not a number of credits, such as 1 for a factor of 10.")
    return float(10**-credits)


def from_risk_reduction(cell: Cell) -> float:
    return 1 / quantities.risk_reduction(cell)


def filled(sheet: Sheet, column: str) -> set[str]:
    return {text for text in sheet.texts(column) if not is_missing(text)}


def credit_parser(sheet: Sheet, column: str) -> CellParser:
    """The parser of a column of credits, by what the user says that it holds.

    Some teams write a PFD or an RRF under Credit. Read as credits, an RRF of 10 would be a PFD of 1e-10.
    """
    odd = sorted(filter(_is_odd_credit, filled(sheet, column)))
    answer: str | None = "credits"
    if odd:
        question = f"{odd[0]!r} is an odd number of credits. What does {sheet.headers.by_column[column]!r} hold?"
        choices = {"credits": "Credits: 1 is a PFD of 0.1", "pfd": "PFDs", "rrf": "Risk reduction factors"}
        answer = sheet.ask("credits", column, question, choices, is_saved=False)
    parsers = {"credits": from_credits, "pfd": quantities.probability, "rrf": from_risk_reduction}
    return optional(parsers[answer]) if answer else lambda cell: None


def _is_odd_credit(text: str) -> bool:
    return text[0].isdigit() and not USUAL_CREDIT.fullmatch(text)


def columns_in_orders(sheet: Sheet, probabilities: Collection[str]) -> list[str]:
    """The columns that are to be read as orders of magnitude. It asks if any of them is absurd as written."""
    orders = {}
    for column in sheet.headers.places:
        if (column in FREQUENCIES or column in probabilities) and (figures := _orders_in(sheet, column)):
            orders[column] = figures
    absurd = [column for column in orders if _is_absurd(column, orders[column])]
    if not absurd:
        return []
    columns = list(orders)
    if not set(absurd) & set(FREQUENCIES):  # beside a target such as 1e-4, a frequency of 1 is once a year
        columns = [column for column in columns if column not in FREQUENCIES]
    if len(columns) == 1 and columns[0] not in FREQUENCIES and len(orders[columns[0]]) == 1:
        return []  # one odd figure is an error in its cell
    headers = join_with_and(repr(sheet.headers.by_column[column]) for column in columns)
    question = f"Are the values under {headers} orders of magnitude?"
    choices = {"orders": "Yes: 1 means 0.1, and 4 means 0.0001", "as-written": "No: they are meant as written"}
    answer = sheet.ask("scale", absurd[0], question, choices, is_saved=False)
    return [] if answer == "as-written" else columns


def _orders_in(sheet: Sheet, column: str) -> list[float]:
    """The column's figures, if all of them could be orders of magnitude."""
    texts = filled(sheet, column)
    if SCALED_UNIT.search(sheet.unit(sheet.headers.places[column])) or not all(map(ORDER.fullmatch, texts)):
        return []
    figures = [amount(Cell(text), text[:4]) for text in texts]
    return [] if any(0 < figure < 1 for figure in figures) else figures


def _is_absurd(column: str, figures: list[float]) -> bool:
    if min(figures) < 0:
        return True
    if column == "tolerable_per_year":
        return max(figures) >= 1
    return column not in FREQUENCIES and max(figures) > 1
