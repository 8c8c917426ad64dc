"""Which files hold a console's events. One database row keeps the whole list, so a reader never sees half a change."""

from collections.abc import Collection, Iterator
from datetime import UTC, datetime
from typing import Self

from pydantic import BaseModel, model_validator

MAX_WORDS = 500
MONTH_SUMMARY_VERSION = 3  # raise it when `carried_state` or `month_summaries` picks other rows, to remake all


def month_of(time: datetime) -> str:
    """The key of a time's month on the UTC clock, such as `2026-03`. Keys sort as the months do."""
    time = time.astimezone(UTC)
    return f"{time.year:04}-{time.month:02}"


class Part(BaseModel):
    """A Parquet file, which never changes once it is written."""

    name: str
    rows: int
    first: datetime
    last: datetime

    def touches(self, first: datetime, last: datetime) -> bool:
        return self.first <= last and first <= self.last


class LoosePart(Part):
    """The events that one file of one import has for one console and month."""

    import_id: int
    source: int  # tells apart the files of that import


class MonthFiles(BaseModel):
    """The files that hold one month of a console's events."""

    loose: list[LoosePart] = []
    packs: list[Part] = []  # former loose parts, each row with its `import_id` and `source`
    merged: str | None = None  # the events that the packs add up to
    withdrawn: list[int] = []  # imports whose rows are yet to be taken out of `packs` and `merged`
    outline: str | None = None  # the file of its `MonthSummary`; dropped when this or an earlier one changes

    @property
    def has_files(self) -> bool:
        return bool(self.loose or self.packs)

    @property
    def sources(self) -> object:
        """All that the month's events follow from."""
        return self.loose, self.merged, self.withdrawn


class Manifest(BaseModel):
    """The files of one console, by month."""

    months: dict[str, MonthFiles] = {}
    outlines_version: int = 0
    words: list[str] = []  # those that rows were stored with because their layout did not know them
    layouts_version: int = 0  # raised when the site's layouts change, which may give those words a meaning

    @model_validator(mode="after")
    def _without_outdated_summaries(self) -> Self:
        if self.outlines_version != MONTH_SUMMARY_VERSION:
            self.outlines_version = MONTH_SUMMARY_VERSION
            self._drop_summaries_from("")
        return self

    def files(self) -> Iterator[str]:
        for month in self.months.values():
            for part in [*month.loose, *month.packs]:
                yield part.name
            yield from filter(None, [month.merged, month.outline])

    def add(self, part: LoosePart) -> None:
        key = month_of(part.first)
        self.months.setdefault(key, MonthFiles()).loose.append(part)
        self._drop_summaries_from(key)

    def note_words(self, words: Collection[str]) -> None:
        self.words = sorted({*self.words, *words})[:MAX_WORDS]

    def note_new_layouts(self) -> None:
        self.layouts_version += 1
        self._drop_summaries_from("")

    def withdraw(self, import_ids: Collection[int], first: datetime, last: datetime) -> None:
        for month in self.months.values():
            month.loose = [part for part in month.loose if part.import_id not in import_ids]
            if any(pack.touches(first, last) for pack in month.packs):
                month.withdrawn += sorted(import_ids)
        self.months = {key: month for key, month in self.months.items() if month.has_files}
        self._drop_summaries_from(month_of(first))

    def sources_until(self, last: str) -> dict[str, object]:
        sources = {key: month.sources for key, month in self.months.items() if key <= last}
        return {**sources, "layouts": self.layouts_version}

    def _drop_summaries_from(self, first: str) -> None:
        for key, month in self.months.items():
            if key >= first:
                month.outline = None
