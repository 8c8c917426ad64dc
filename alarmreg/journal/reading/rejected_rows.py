"""Which rows of a batch give no event, and why."""

from collections.abc import Mapping
from dataclasses import dataclass

import polars as pl

from alarmreg.common.errors import InputError
from alarmreg.journal.events import STATE
from alarmreg.journal.reading import descriptions
from alarmreg.journal.reading.layout import ColumnRole, Layout
from alarmreg.journal.reading.skipped_rows import SkippedRows
from alarmreg.tabular import Table
from alarmreg.tabular.table import SPACE, line_text, trim_row, trimmed

CONTINUATION = "continues the description above"
STARTS_WITH_A_TIME = r"^\s*\d[\d/. T-]*:\d\d"
CAUSES = {
    "shifted": "more cells than headers, so the columns may have slipped",
    "timeless": "the time is missing or cannot be read",
    "tagless": "no tag",
}


@dataclass(frozen=True)
class RowFilter:
    """The filter that tells a batch's usable rows from those to ignore or reject."""

    table: Table
    layout: Layout
    places: Mapping[ColumnRole, int]

    def sift(self, cells: pl.DataFrame, rows: pl.DataFrame, tally: SkippedRows) -> tuple[pl.Series, pl.Series]:
        """Which rows are usable, and which lines continue a description. `rows` is what was made of `cells`."""
        self._check_quotes(cells)
        of_an_alarm = ~pl.col("kind").is_in(["other", "change"]) | pl.col(STATE).is_not_null()
        faults = rows.select(
            shifted=self._shifted(cells, tally),
            timeless=pl.col("time").struct["us"].is_null(),
            tagless=(pl.col("tag") == "") & of_an_alarm,
            of_an_alarm=of_an_alarm,
        )
        bad = faults.select(pl.any_horizontal(*CAUSES)).to_series()
        continues = pl.repeat(False, cells.height, eager=True)
        if bad.any():
            reasons = self._ignore_or_reject(cells.filter(bad), faults.filter(bad), tally)
            continues = continues.scatter(bad.arg_true(), reasons.eq_missing(CONTINUATION))
        return ~bad, continues

    def _ignore_or_reject(self, cells: pl.DataFrame, faults: pl.DataFrame, skipped: SkippedRows) -> pl.Series:
        """The reason for ignoring each of these rows. Those without one are rejected."""
        first = trimmed(pl.col("0"))
        reasons = (
            [self.table.filler()] if self._may_hold_filler(cells) else [pl.repeat(None, pl.len(), dtype=pl.String)]
        )
        if prefix := self.layout.system_row_prefix:
            reasons.append(pl.when(first.str.starts_with(prefix)).then(pl.lit("remark by the logger")))
        if self.layout.bare_text:
            time = trimmed(pl.col(str(self.places.get("time", 0))))
            is_text = pl.lit(faults["timeless"] & ~faults["of_an_alarm"]) & ~time.str.contains(STARTS_WITH_A_TIME)
            reasons.append(pl.when(is_text).then(pl.lit(CONTINUATION)))
        reason = cells.select(pl.coalesce(reasons)).to_series()
        skipped.ignored.update(dict(reason.drop_nulls().value_counts().iter_rows()))
        left = reason.is_null()
        if not left.any():
            return reason
        for fault, cause in CAUSES.items():
            rejected = cells.filter(left & faults[fault])
            left = left & ~faults[fault]
            if rejected.height:
                skipped.reject(cause, rejected["line"], line_text(trim_row(rejected.row(0)[1:])))
        return reason

    def _may_hold_filler(self, cells: pl.DataFrame) -> bool:
        """Whether any of these rows may be a blank line, a title or a repeated header.

        A quick look, for reports that have hundreds of lines that only continue a description.
        """
        firsts = set(cells["0"].unique().fill_null("").str.strip_chars(SPACE))
        for line in ["", *self.table.title_lines]:
            if line.startswith(tuple(firsts)):
                return True
        filled = sum(column.null_count() < cells.height for column in cells.drop("line"))
        return filled * 3 > sum(map(bool, self.table.headers)) * 2

    def _shifted(self, cells: pl.DataFrame, skipped: SkippedRows) -> pl.Series:
        """Rows with cells beyond the header, if a description that spilled over would have moved a column in use."""
        beyond = cells.columns[1 + len(self.table.headers) :]
        none = pl.repeat(False, cells.height, eager=True)
        if not beyond or descriptions.description_is_last(self.places, self.table):
            return none
        overlong = cells.select(pl.any_horizontal(trimmed(pl.col(beyond)) != "")).to_series()
        if "description" in self.places and self.table.separator:
            return overlong
        skipped.doubt("cells beyond the last header are left unread", cells["line"].filter(overlong))
        return none

    def _check_quotes(self, cells: pl.DataFrame) -> None:
        """Refuse a file in which two stray quotes make one faultless cell of all the rows between them."""
        if not self.table.separator or cells.is_empty():
            return
        one_line_each = cells["line"][-1] - cells["line"][0] + 1 == cells.height
        mark = pl.escape_regex(self.table.separator)
        a_row = rf"\n[^\n]*\d:\d\d(?:[^\n{mark}]*{mark}){{3}}"
        suspects = cells.tail(1) if one_line_each else cells
        for line in suspects.filter(pl.any_horizontal(pl.exclude("line").str.contains(a_row)))["line"].head(1):
            raise InputError(
                f"{self.table.name}, line {line}: a quote opens a cell that runs on through other rows. Take it out."
            )
