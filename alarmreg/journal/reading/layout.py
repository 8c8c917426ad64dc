"""What a layout is: plain data that says which column holds what, and what the words mean."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Literal, Self
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import polars as pl
from pydantic import BaseModel, ConfigDict, Field, field_validator, model_validator

from alarmreg.common.errors import InputError
from alarmreg.journal.events import EventKind
from alarmreg.tabular.dates import DateOrder
from alarmreg.tabular.text_parsers import header_key

ColumnRole = Literal[
    "time",  # of the event, or of an occurrence's start
    "date",  # where the date has a column to itself
    "utc_time",  # wins over `time`
    "day_number",  # the time again, as Excel's day number times a million
    "fraction",  # of the second, where that has a column to itself
    "off_time",  # makes each row an occurrence
    "off_date",
    "ack_time",
    "ack_date",
    "tag",
    "condition",
    "event",
    "category",  # a second word, for rules to look at; one that says the alarm is unavailable is believed
    "priority",
    "console",
    "description",
    "value",
    "active",  # with `acked`, the state as flags in place of an event word
    "acked",
    "shelved",
    "suppressed",
    "disabled",
    "quality",  # of the alarm's input, beside those flags: an OPC code, or a word that starts with Good or Bad
    "change_mask",  # OPC's bits for what the row reports; without bit 0 the alarm has neither come nor gone
]
State = Literal[
    "active_unacked", "active_acked", "inactive_unacked", "inactive_acked", "shelved", "suppressed", "disabled"
]

END_ROLES: list[ColumnRole] = ["ack_time", "off_time"]
DATE_OF: dict[ColumnRole, ColumnRole] = {"time": "date", "off_time": "off_date", "ack_time": "ack_date"}
ROLES_SHARING_HEADERS: list[tuple[ColumnRole, ColumnRole]] = [
    ("condition", "event"),
    ("category", "event"),
    *((date, time) for time, date in DATE_OF.items()),
]


class LayoutModel(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class EventRule(LayoutModel):
    """A row is of this kind if each column named holds one of the words given. "" stands for a blank cell."""

    when: dict[ColumnRole, list[str]]
    kind: EventKind
    whole_tag: bool = False


class Layout(LayoutModel):
    """How to read one kind of journal file."""

    name: str
    title: str = ""
    from_documentation: bool = False  # never tried on a real export

    columns: dict[ColumnRole, list[str]]  # the headers that a role may have, best first
    required: list[ColumnRole] = []  # besides time and tag
    signature: list[str] = []  # further headers by which the layout is recognised
    foreign: list[str] = []  # headers that show the file to be of another layout
    patterns: dict[ColumnRole, str] = {}  # a regular expression whose first group is the part of the cell to use

    rules: list[EventRule] = []  # tried in order, before `words`; but a suppression word outranks `other`, `change`
    words: dict[str, EventKind | State] = {}
    shelved_words: list[str] = []  # what marks a row in the `shelved` column, if that is no plain yes or no
    priorities: dict[str, str] = {}  # from the code in the file to the name that people use
    priority_bands: dict[str, tuple[int, int]] = {}  # from a name to its lowest and highest number
    log_only_priorities: list[str] = []

    time_format: str | None = None  # as for strptime; only for times that are not read without it
    fraction_digits: int = Field(3, ge=1, le=6)  # 3 if the `fraction` counts milliseconds
    date_order: DateOrder | None = None
    timezone: str | None = None  # where the DCS logs in a zone of its own, whatever the site's

    bare_text: bool = False  # descriptions hold separators and line breaks without quotes
    tag_is_path: bool = False
    tag_has_prefix: bool = False  # a topic or a provider
    levels_return_together: bool = False  # HI and then HIHI are one instance, with one return
    advice: str = ""  # a warning for every file
    system_row_prefix: str | None = None  # how the logger's own remarks begin
    end_time_title: str | None = None  # the title line from which times without a date are counted back
    restart_tag: str | None = None  # of the row after which the system logs returns for alarms that were not active
    row_cap: int | None = None  # where the DCS cuts a report off

    @field_validator("patterns")
    @classmethod
    def _patterns_work(cls, patterns: dict[ColumnRole, str]) -> dict[ColumnRole, str]:
        for role, pattern in patterns.items():
            try:
                pl.Series([""]).str.extract(pattern)
            except pl.exceptions.PolarsError as error:
                raise ValueError(f"the pattern for {role} is not a regular expression") from error
            if "(" not in pattern:
                raise ValueError(f"the pattern for {role} needs brackets round the part to keep")
        return patterns

    @model_validator(mode="after")
    def _can_be_read(self) -> Self:
        if not self.columns.get("tag") or not (self.columns.get("time") or self.columns.get("utc_time")):
            raise ValueError("a layout needs a column for the time and one for the tag")
        if self.timezone:
            zone(self.timezone)
        return self

    def with_words(self, words: Mapping[str, str]) -> Self:
        """A copy that knows these event words too."""
        return self.model_validate({**self.model_dump(), "words": {**self.words, **words}})

    def positions(self, headers: Sequence[str]) -> dict[ColumnRole, int]:
        """Where each role stands in this header."""
        keys = [_key(header) for header in headers]
        best = {}
        for role, names in self.columns.items():
            for name in names:
                if _key(name) in keys:
                    best[role] = keys.index(_key(name))
                    break
        # A header such as `type` or `date` may serve either of two roles, but not both.
        for role, rival in ROLES_SHARING_HEADERS:
            if role in best and best[role] == best.get(rival) and role not in self.patterns:
                del best[role]
        return best

    def rival_event_columns(self, headers: Sequence[str]) -> list[int]:
        """Other columns that could have been taken for the event's, unless that one is plainly called Event."""
        places = self.positions(headers)
        names = set(map(_key, self.columns.get("event", ())))
        if "event" not in places or _key(headers[places["event"]]) == "event":
            return []
        taken = [at for role, at in places.items() if role != "category"]
        rivals = []
        for at, header in enumerate(headers):
            if _key(header) in names and at not in taken:
                rivals.append(at)
        return rivals

    def lacks(self, headers: Sequence[str]) -> list[ColumnRole]:
        """The roles that this layout cannot do without, and the header does not have."""
        found = self.positions(headers)
        time: ColumnRole = "utc_time" if "utc_time" in found else "time"
        needed: list[ColumnRole] = [time, "tag", *self.required]
        return [role for role in needed if role not in found]

    def fits(self, headers: Sequence[str]) -> bool:
        """Whether a file with these headers is recognised as of this layout."""
        keys = set(map(_key, headers))
        marked = keys.issuperset(map(_key, self.signature)) and keys.isdisjoint(map(_key, self.foreign))
        return marked and not self.lacks(headers)


def zone(name: str) -> ZoneInfo:
    try:
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError) as error:
        raise InputError(f"{name!r} is not a time zone. Give --timezone a name such as Europe/Berlin.") from error


@lru_cache(maxsize=4096)
def _key(header: str) -> str:
    return header_key(header) or header
