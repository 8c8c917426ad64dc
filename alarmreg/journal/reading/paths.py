"""Tags that are given as a path, such as `Unit1/TI-1258`, where the register knows only the last part."""

import re
from collections import Counter
from collections.abc import Sequence

import polars as pl

from alarmreg.journal.reading.drafting import Draft


def shorten_tags(drafts: Sequence[Draft]) -> None:
    """Keep the last part where it is an instrument's number and no other path ends the same.

    `Pump1/Fault` and `Pump2/Fault` stay whole, or two alarms would count as one.
    """
    drafts = [draft for draft in drafts if draft.layout.tag_is_path]
    endings = {path: path.rpartition("/")[2] for draft in drafts for path in draft.rows["tag"].unique()}
    counts = Counter(endings.values())
    short = {path: ending for path, ending in endings.items() if counts[ending] == 1 and re.search(r"\d", ending)}
    for draft in drafts:
        draft.rows = draft.rows.with_columns(pl.col("tag").cast(pl.String).replace(short).cast(pl.Categorical))
