"""Description and value, put together again where a writer left separators and line breaks unquoted."""

import re
from collections.abc import Mapping

import polars as pl

from alarmreg.journal.reading.layout import Role
from alarmreg.tabular import Table
from alarmreg.tabular.table import trimmed

NO_PIECES = pl.DataFrame(schema={"line": pl.UInt32, "piece": pl.String})


def comes_last(places: Mapping[Role, int], table: Table) -> bool:
    """Whether the description can spill into the next cells without moving any that a figure needs."""
    needed = [place for role, place in places.items() if role != "value"]
    return table.separator is not None and places.get("description") == max(needed)


def as_written(cells: pl.DataFrame, places: Mapping[Role, int], table: Table, bare_text: bool) -> pl.DataFrame:
    """Description and value; `tail`, which is all from the description on; and whether the row has `spilled`."""
    roles: list[Role] = ["description", "value"]
    blank = pl.lit(None, pl.String)
    columns = {
        role: trimmed(pl.col(str(places[role]))).replace("", None) if role in places else blank for role in roles
    }
    tail, spilled = blank, pl.lit(False)
    if comes_last(places, table):
        if beyond := cells.columns[1 + len(table.headers) :]:
            spilled = pl.any_horizontal(pl.col(beyond).is_not_null())
        if beyond or bare_text:
            tail = _joined(cells.columns[1 + places["description"] :], table.separator or ",")
    value_follows = places.get("value", -1) > places.get("description", 0)
    details = cells.with_columns(**columns, tail=tail, spilled=spilled, value_follows=value_follows)
    return details.select(*roles, "tail", "spilled", "value_follows")


def pieces(cells: pl.DataFrame, separator: str) -> pl.DataFrame:
    """The text of lines that continue a description."""
    return cells.select("line", piece=_joined(cells.columns[1:], separator))


def mended(rows: pl.DataFrame, pieces: pl.DataFrame, separator: str) -> pl.DataFrame:
    working = ["tail", "spilled", "value_follows"]
    if pieces.is_empty() and not rows["spilled"].any():
        return rows.drop(working)
    owners = rows["line"].search_sorted(pieces["line"]).cast(pl.Int64) - 1
    rests = pieces.group_by(row=owners, maintain_order=True).agg(pl.col("piece").str.join("\n"))
    broken = rows.select(working).with_row_index("row").cast({"row": pl.Int64}).join(rests, on="row", how="left")
    broken = broken.filter(pl.col("spilled") | pl.col("piece").is_not_null())
    text = pl.concat_str("tail", "piece", separator="\n", ignore_nulls=True)
    # Only a number, with perhaps a unit after it, can be told from the words of a description.
    mark = re.escape(separator) if separator != "\t" else r"\t"
    parts = text.str.extract_groups(rf"(?s)^(.*?){mark}\s*([-+]?[0-9][0-9.eE+-]*)\s*(?:{mark}[^{mark}]*)?$")
    parts = pl.when("value_follows").then(parts)
    found = broken.select(
        description=pl.coalesce(parts.struct[0], text).str.strip_chars(), value=parts.struct[1], row="row"
    )
    fixed = [rows[name].scatter(found["row"], found[name]) for name in ("description", "value")]
    return rows.drop(working).with_columns(fixed)


def _joined(columns: list[str], separator: str) -> pl.Expr:
    return pl.concat_str(pl.col(columns).fill_null(""), separator=separator).str.strip_chars_end(separator)
