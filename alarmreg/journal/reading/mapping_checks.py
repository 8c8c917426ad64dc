"""Testing a choice of columns against the rows. A wrong one can count each alarm several times, or hardly at all."""

from collections.abc import Iterator, Mapping, Sequence

import polars as pl

from alarmreg.journal.reading import parameters
from alarmreg.journal.reading.event_words import word_key
from alarmreg.journal.reading.layout import DATE_OF, ColumnRole, Layout
from alarmreg.journal.reading.timestamps import epoch_us, parse_timestamps
from alarmreg.tabular import dates

MAX_MISFITS = 0.2  # the share of an alarm's comings and goings that may fail to alternate
MAX_UNKNOWN_SHARE = 0.05
FEW_WORDS = range(2, 9)
ROWS_TO_SHOW_REPEATS = 30
ACTIVATION_MEANINGS = ("alarm", "active_unacked")
RETURN_MEANINGS = ("return", "inactive_unacked", "inactive_acked")

Columns = Mapping[ColumnRole, str]


class MappingCheck:
    """The top rows of a file, as text under their headers, and what is known of its event words."""

    def __init__(self, cells: pl.DataFrame, words: Mapping[str, str]) -> None:
        self.cells = cells
        self.words = {word_key(word): meaning for word, meaning in words.items()}
        self._times: dict[tuple[str, str], pl.Series] = {}

    def questions(self, columns: Columns) -> list[str]:
        """What a person must settle before these columns can be trusted."""
        if self.cells.is_empty():
            return []
        found = [*self._questions_about_event(columns)]
        if not found and (share := self.misfits(columns)) > MAX_MISFITS:
            found.append(
                f"With {_describe_alarm_columns(columns)} as the alarm, {share:.0%} of the comings and goings do not alternate. "
                "Another column may name the alarm."
            )
        if self.never_repeats(columns["tag"]):
            found.append(f"{columns['tag']!r} is different in almost every row, so it is probably not the tag.")
        return found

    def never_repeats(self, header: str) -> bool:
        return self.cells.height >= ROWS_TO_SHOW_REPEATS and self.cells[header].n_unique() > 0.9 * self.cells.height

    def misfits(self, columns: Columns) -> float:
        """The share of rows that come while their alarm is active, or go while it is not."""
        alarm_roles: list[ColumnRole] = ["console", "tag", "condition"]
        alarm = [columns[role] for role in alarm_roles if role in columns]
        rows = self.cells.select(alarm=pl.concat_str(alarm, separator="\t"))
        if "off_time" in columns and "time" in columns:
            rows = rows.with_columns(start=self._time(columns, "time"), end=self._time(columns, "off_time"))
            overlaps = pl.col("start") < pl.col("end").shift().over("alarm")
            return float(rows.sort("start", "end").select(overlaps.fill_null(False).mean()).item())
        if "event" not in columns:
            return 0
        meanings = self.meanings(columns["event"])
        rows = rows.with_columns(meaning=meanings, comes=meanings.is_in(ACTIVATION_MEANINGS))
        rows = rows.filter(meanings.is_in([*ACTIVATION_MEANINGS, *RETURN_MEANINGS]))
        if rows["comes"].all():
            return 0
        # A state may be logged again as it is acknowledged, which is no second going.
        repeats = (pl.col("comes") == pl.col("comes").shift().over("alarm")) & (pl.col("meaning") != "inactive_acked")
        lone = (pl.len().over("alarm") == 1) & (rows.height >= ROWS_TO_SHOW_REPEATS)
        return float(rows.select((repeats.fill_null(False) | lone).mean()).item())

    def meanings(self, header: str) -> pl.Series:
        cells = self.cells[header]
        known = {word: self.words.get(word_key(word), "") for word in cells.unique()}
        return cells.replace_strict(known, return_dtype=pl.String)

    def likely_events(self, tag: str, headers: Sequence[str]) -> list[str]:
        """The columns of a few words that change from one of a tag's rows to the next. Words come before numbers."""
        found = []
        for header in headers:
            cells = self.cells[header]
            if header == tag or cells.n_unique() not in FEW_WORDS or cells.n_unique() * 2 > len(cells):
                continue
            changes = self.cells.select((pl.col(header) != pl.col(header).shift().over(tag)).mean()).item()
            if changes and changes > 0.5 and not all(map(parameters.is_standard_condition, cells.unique())):
                found.append(header)
        return sorted(found, key=lambda header: not self.cells[header].str.contains(r"\p{L}").any())

    def _questions_about_event(self, columns: Columns) -> Iterator[str]:
        if "event" in columns:
            yield from self._questions_about_words(columns["event"])
        if "off_time" in columns or "active" in columns:
            return
        if "event" in columns and self.meanings(columns["event"]).is_in(RETURN_MEANINGS).any():
            return
        read = []
        for role, header in columns.items():
            if role not in ("condition", "description", "value"):
                read.append(header)
        unread = [header for header in self.cells.columns if header not in read]
        for header in self.likely_events(columns["tag"], unread)[:1]:
            words = _quoted(self.cells[header].unique(maintain_order=True))
            yield f"{header!r} holds a few repeating words ({words}), so it is probably the event."

    def _questions_about_words(self, header: str) -> Iterator[str]:
        unknown = self.cells[header].filter(self.meanings(header) == "")
        if len(unknown) > MAX_UNKNOWN_SHARE * self.cells.height:
            yield f"Say what the words in {header!r} mean: {_quoted(unknown.unique(maintain_order=True))}."

    def _time(self, columns: Columns, role: ColumnRole) -> pl.Series:
        """A role's times, near enough to put rows in order: a date that reads two ways is taken one way throughout."""
        key = (columns.get(DATE_OF[role]) or columns.get("date", ""), columns[role])
        if key not in self._times:
            texts = self.cells[key[1]]
            if key[0]:
                texts = (self.cells[key[0]] + " " + texts).zip_with(texts.str.contains(r"^\d\d?:"), texts)
            parts = parse_timestamps(texts)
            days = parts["day"].cast(pl.String).fill_null("")
            order = min(dates.shown_orders(days.unique().to_list()), default="dmy")
            midnights = {day: _midnight_us(day, order) for day in days.unique()}
            self._times[key] = parts["us"] + days.replace_strict(midnights, return_dtype=pl.Int64)
        return self._times[key]


def is_testable(layout: Layout) -> bool:
    """Whether `MappingCheck` can test this layout.

    Rules and patterns make events of more than one column's words, which the check does not follow.
    """
    return not layout.rules and not layout.patterns.keys() - {"priority"}


def _midnight_us(text: str, order: str) -> int:
    readings = {str(name): day for name, day in dates.readings(text).items()} if text else {}
    day = readings.get(order) or next(iter(readings.values()), None)
    return epoch_us(day) if day else 0


def _describe_alarm_columns(columns: Columns) -> str:
    return " and ".join(repr(columns[role]) for role in ("tag", "condition") if role in columns)


def _quoted(words: pl.Series) -> str:
    return ", ".join(repr(word[:40]) for word in words.head(8))
