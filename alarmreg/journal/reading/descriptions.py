"""Description and value, put together again where a writer left separators and line breaks unquoted."""

from collections.abc import Mapping

import polars as pl

from alarmreg.journal.reading.layout import ColumnRole
from alarmreg.tabular import Table

ROLES: list[ColumnRole] = ["description", "value"]


def description_is_last(places: Mapping[ColumnRole, int], table: Table) -> bool:
    """Whether the description can spill into the next cells without moving any that a KPI needs."""
    needed = [place for role, place in places.items() if role != "value"]
    return table.separator is not None and places.get("description") == max(needed)


def details(cells: pl.DataFrame, continues: pl.Series, places: Mapping[ColumnRole, int], table: Table) -> pl.DataFrame:
    """DETAILS for each row of a batch. `continues` marks the lines that belong to the row above."""
    texts = []
    for role in ROLES:
        text_of_role = _text(pl.col(str(places[role]))) if role in places else pl.lit(None, pl.String)
        texts.append(text_of_role.alias(role))
    found = cells.with_columns(texts).select(ROLES)
    beyond = cells.columns[1 + len(table.headers) :]
    if not table.separator or not description_is_last(places, table):
        return found
    if not beyond and not continues.any():
        return found
    whole = _whole_texts(cells, continues, cells.columns[1 + places["description"] :], beyond, table.separator)
    text = whole["text"]
    value = pl.repeat(None, whole.height, dtype=pl.String, eager=True)
    if places.get("value", 0) > places["description"]:
        # Only a number, with perhaps a unit after it, can be told from the words of a description.
        mark = pl.escape_regex(table.separator)
        ending = text.str.extract(rf"({mark} *[-+]?[0-9][0-9.eE+-]* *(?:{mark}[^{mark}0-9][^{mark}]*)?)$")
        value = ending.str.split(table.separator).list.get(1).str.strip_chars()
        text = text.str.strip_suffix(ending.fill_null(""))
    descriptions = found["description"].scatter(whole["row"], text.str.strip_chars())
    values = found["value"].scatter(whole["row"], value)
    return pl.DataFrame([descriptions, values])


def _text(cells: pl.Expr) -> pl.Expr:
    text = cells.str.strip_chars()
    return pl.when(text.str.len_bytes() > 0).then(text)


def _whole_texts(
    cells: pl.DataFrame, continues: pl.Series, tail: list[str], beyond: list[str], separator: str
) -> pl.DataFrame:
    """For each `row` that has spilled or runs on, its `text` from the description to the end of its last line."""

    def joined(columns: list[str]) -> pl.Expr:
        return pl.concat_str(pl.col(columns).fill_null(""), separator=separator).str.strip_chars_end(separator)

    has_spilled = [pl.col(name).is_not_null() for name in beyond]
    broken = pl.any_horizontal(continues.shift(-1, fill_value=False), *has_spilled)
    starts = cells.select(tail).with_row_index("row").filter(broken & ~continues).select("row", text=joined(tail))
    rests = cells.filter(continues).select(text=joined(cells.columns[1:]))
    owners = (starts["row"].search_sorted(continues.arg_true()).cast(pl.Int64) - 1).alias("start")
    rests = rests.group_by(owners).agg("text").filter(pl.col("start") >= 0)
    whole = starts["text"].gather(rests["start"]) + "\n" + rests["text"].list.join("\n")
    return starts.with_columns(starts["text"].scatter(rests["start"], whole))
