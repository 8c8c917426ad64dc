"""The rules that could be made from the rows that a site's journals have for one tag."""

from datetime import datetime
from typing import NamedTuple

import polars as pl

from alarmreg.core.models import Site
from alarmreg.journal.models import Heard
from alarmreg.journal.store.tag_rows import COLUMNS, rows_of_tags
from alarmreg.modes.rules import MAX_TEXT_LENGTH
from alarmreg.names import fold
from assessments.kpis.modes.signal import STATUS_KINDS, TELLING_KINDS, new_value
from assessments.kpis.modes.unit_modes import consoles_with

MAX_TAGS = 12
MAX_OF_A_SORT = 20


class RuleChoice(NamedTuple):
    """The parts of a rule, but for its mode, with the rows that have them."""

    tag: str
    rows: int
    last: datetime
    event: str = "any"
    condition: str = ""
    value: str = ""
    text: str = ""


def is_noted(site: Site, tag: str) -> bool:
    """Whether an import has noted the tag. Any other has to be looked for in every journal, which is slow."""
    return Heard.objects.filter(console__site=site, tag=fold(tag)).exists()


def tags_like(site: Site, text: str) -> list[str]:
    """The journals' other tags that contain the text."""
    heard = Heard.objects.filter(console__site=site, tag__contains=fold(text)).exclude(tag=fold(text))
    return list(heard.order_by("tag").values_list("tag", flat=True).distinct()[:MAX_TAGS])


def rule_choices(site: Site, tag: str) -> list[RuleChoice]:
    """The tag's alarms and returns, and then its conditions, values and texts: of each sort the commonest."""
    tag = fold(tag)
    until = site.end_of(site.today())
    consoles = consoles_with(site, {tag})
    frames = [rows_of_tags(console, [tag], until) for console in consoles]
    rows = with_rule_parts(pl.concat([COLUMNS.to_frame(), *frames]))
    sorts = [
        (pl.col("kind").is_in(["alarm", "return"]), ["event", "condition"]),
        (pl.col("kind").is_in(STATUS_KINDS) & (pl.col("condition") != ""), ["condition"]),
        (pl.col("value") != "", ["condition", "value"]),
        (pl.col("text") != "", ["condition", "text"]),
    ]
    choices = []
    for is_of_the_sort, parts in sorts:
        counted = rows.filter(is_of_the_sort).group_by(parts).agg(rows=pl.len(), last=pl.col("time").max())
        commonest = counted.sort("rows", *parts, descending=[True, *[False] * len(parts)]).head(MAX_OF_A_SORT)
        choices += [RuleChoice(tag, **cells) for cells in commonest.iter_rows(named=True)]
    return choices


def with_rule_parts(rows: pl.DataFrame) -> pl.DataFrame:
    """The rows that can tell a mode, with `event`, `value` and `text` as a rule would have them, or else blank."""
    rows = rows.filter(pl.col("kind").is_in(TELLING_KINDS))
    values = {cell: new_value(cell) for cell in rows["value"].drop_nulls().unique()}
    return rows.with_columns(
        event="kind", value=_if_it_fits(pl.col("value").replace(values)), text=_if_it_fits(pl.col("description"))
    )


def _if_it_fits(text: pl.Expr) -> pl.Expr:
    return pl.when(text.str.len_chars() <= MAX_TEXT_LENGTH).then(text).otherwise(pl.lit(""))
