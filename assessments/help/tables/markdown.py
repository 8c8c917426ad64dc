"""Pieces of Markdown from which the generated tables are made."""

import inspect
from collections.abc import Iterable, Sequence


def table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [_row(headers), "|---" * len(headers) + "|"]
    for row in rows:
        lines.append(_row(row))
    return "\n".join(lines)


def _row(cells: Sequence[object]) -> str:
    return "| " + " | ".join(map(_cell, cells)) + " |"


def _cell(value: object) -> str:
    on_one_line = " ".join(str(value).split())
    return on_one_line.replace("|", r"\|")


def code(*names: object) -> str:
    """Names as they are typed, with commas between."""
    return ", ".join(f"`{name}`" for name in names)


def docstring(documented: object) -> str:
    return inspect.getdoc(documented) or ""


def summary(documented: object) -> str:
    """The first paragraph of a docstring."""
    return docstring(documented).partition("\n\n")[0]
