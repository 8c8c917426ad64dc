"""What a report is made of: blocks of plain data, which `typst/report.typ` sets. All wording is done before that."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal, NamedTuple

from alarmreg.common.formatting import as_text, format_number
from alarmreg.tabular.xlsx_writer import Sheet

Block = dict[str, Any]
Tone = Literal["bad", "warn", "open", "good", "quiet"]

TONES: dict[str, Tone] = {
    **dict.fromkeys(["not_credited", "fail", "lost", "gap"], "bad"),
    **dict.fromkeys(["reduced", "advice"], "warn"),
    **dict.fromkeys(["incomplete", "missing", "unknown", "unjudged"], "open"),
    **dict.fromkeys(["credited", "pass", "tolerable"], "good"),
    "not_applicable": "quiet",
}
MAX_CELL_LENGTH = 32_000  # a workbook takes little more


class Badge(NamedTuple):
    """A state in a word. Its tone is drawn so that it shows without colour."""

    state: str
    text: str


class Link(NamedTuple):
    text: str
    anchor: str


class PageOf(NamedTuple):
    anchor: str


def format_cell(value: object) -> str | Block:
    match value:
        case Badge():
            return {"kind": "badge", "tone": TONES[value.state], "text": value.text}
        case Link():
            return {"kind": "link", **value._asdict()}
        case PageOf():
            return {"kind": "page", **value._asdict()}
        case datetime():
            return f"{value:%Y-%m-%d %H:%M}"
        case bool():
            return as_text(value)
        case int():
            return f"{value:,}"
        case float():
            return format_number(value)
    return as_text(value)


class Column(NamedTuple):
    label: str
    width_mm: float | None = None  # None shares what is left; 0 is for the workbook alone
    right: bool = False
    shown: Callable[[Any], str | Block] = format_cell


def number(label: str, width_mm: float = 19, shown: Callable[[Any], str | Block] = format_cell) -> Column:
    return Column(label, width_mm, right=True, shown=shown)


PAGE = number("Page", 12)


@dataclass(frozen=True)
class Table:
    """Rows of values. The PDF prints them rounded, and the workbook has them in full. Times are the site's."""

    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Any]]
    empty: str = "None."

    def block(self, most: int | None = None, *, dense: bool = False) -> Block:
        if not self.rows:
            return note(self.empty)
        positions = [at for at, column in enumerate(self.columns) if column.width_mm != 0]
        columns = []
        for at in positions:
            column = self.columns[at]
            columns.append({"label": column.label, "width": column.width_mm, "right": column.right})
        rows = []
        for row in self.rows[:most]:
            rows.append([self.columns[at].shown(row[at]) for at in positions])
        left_out = len(self.rows[most:]) if most else 0
        foot = f"And {left_out:,} more. The workbook has them all." if left_out else ""
        return {"kind": "table", "dense": dense, "columns": columns, "rows": rows, "foot": foot}

    def sheet(self) -> Sheet:
        """The table as a sheet of the workbook, which has no page numbers."""
        positions = [at for at, column in enumerate(self.columns) if column is not PAGE]

        def cells(row: Sequence[Any]) -> list[object]:
            return [_cell(row[at]) for at in positions]

        return [self.columns[at].label for at in positions], map(cells, self.rows)


def _cell(value: object) -> object:
    match value:
        case Badge() | Link():
            return value.text
        case datetime():
            return value.replace(tzinfo=None)
        case str():
            return shortened(value, MAX_CELL_LENGTH)
    return value


def join_for_workbook(title: str, label: str, tables: Iterable[tuple[str, Table]]) -> Table:
    """Like tables as one, for the workbook, with a first column that says whose each row is."""
    tables = list(tables)
    columns = [Column(label)]
    if tables:
        _, first_table = tables[0]
        columns += first_table.columns
    rows = []
    for name, table in tables:
        for row in table.rows:
            rows.append((name, *row))
    return Table(title, columns, rows)


def join_under_bands(tables: Mapping[str, Table]) -> Block:
    """Like tables as one, for the PDF, each under a band with its name."""
    parts = []
    rows = []
    for name, table in tables.items():
        if table.rows:
            part = table.block(dense=True)
            parts.append(part)
            rows += [name, *part["rows"]]
    return {**parts[0], "rows": rows}


def shortened(words: str, most: int) -> str:
    return words if len(words) <= most else words[: most - 1].rstrip() + "…"


def title(words: str, subject: str, *lines: str) -> Block:
    return {"kind": "title", "text": words, "subject": subject, "lines": lines}


def chapter(words: str, *, new_page: bool = False) -> Block:
    """A top-level heading, listed in the contents and the bookmarks. Its words are its anchor."""
    return {"kind": "heading", "level": 1, "text": words, "anchor": words, "listed": True, "new_page": new_page}


def section(words: str, anchor: str, *, listed: bool = True, new_page: bool = False) -> Block:
    return {"kind": "heading", "level": 2, "text": words, "anchor": anchor, "listed": listed, "new_page": new_page}


def caption(words: str, aside: str = "") -> Block:
    return {"kind": "caption", "text": words, "aside": aside}


def text(words: str) -> Block:
    return {"kind": "text", "text": words}


def note(words: str) -> Block:
    return {"kind": "note", "text": words}


def warning(words: str) -> Block:
    return {"kind": "warning", "text": words}


def answer(state: str, headline: str, lines: Iterable[str] = (), foot: str = "") -> Block:
    return {"kind": "answer", "tone": TONES[state], "text": headline, "lines": list(lines), "foot": foot}


def tiles(counts: Iterable[tuple[Badge, int]]) -> Block:
    drawn = []
    for badge, count in counts:
        tone = TONES[badge.state] if count else "quiet"
        drawn.append({"tone": tone, "text": badge.text, "count": count})
    return {"kind": "tiles", "tiles": drawn}


def items(entries: Iterable[tuple[str, str]], *, numbered: bool = False) -> Block:
    """A list. Each entry has words to open with in bold, if any, and then its text."""
    return {"kind": "items", "items": list(entries), "numbered": numbered}


def formulas(lines: Iterable[str]) -> Block:
    return {"kind": "formulas", "lines": list(lines)}


def facts(pairs: Iterable[tuple[str, str]]) -> Block:
    """A name and its text on each line."""
    return {"kind": "facts", "pairs": list(pairs)}


def figures(pairs: Iterable[tuple[str, str]], *, across: int = 3) -> Block:
    """Names with short values, several to a line."""
    return {"kind": "figures", "pairs": list(pairs), "across": across}


def beside(*columns: Sequence[Block]) -> Block:
    return {"kind": "beside", "columns": [column for column in columns if column]}


def together(*blocks: Block) -> Block:
    """Blocks that are not split between pages. It is only for what cannot grow long."""
    return beside(blocks)


def one_page(blocks: Iterable[Block]) -> Block:
    """Blocks that have one page to themselves, set smaller if that is what it takes."""
    return {"kind": "one-page", "blocks": list(blocks)}


def contents() -> Block:
    return {"kind": "contents"}


def sign_off(words: str, roles: Sequence[str]) -> Block:
    return {"kind": "sign-off", "text": words, "roles": roles}
