"""A number for each alarm, and the journal's rows put in order alarm by alarm.

Names are compared once for each spelling. From then on the analysis handles only numbers.
"""

from collections.abc import Iterable, Mapping
from functools import cached_property

import polars as pl

from alarmreg.journal.events import EVERY_CONDITION, NOT_OF_AN_ALARM
from alarmreg.names import AlarmKey, canonical_condition

NAME = ("tag", "condition")
# What a DCS writes in the place of a condition on a row that is about something else.
EVENT_WORDS = ["CHANGE", "LOAD", "DOWNLOAD", "UPLOAD", "MESSAGE", "COMMENT", "CHECKPOINT", "LOGIN", "LOGOUT"]

# Two 32-bit numbers in one 64-bit number hash and sort far quicker than two columns.
_HIGH = 2**32
_SPELLING = pl.col("tag").to_physical().cast(pl.UInt64) * _HIGH + pl.col("condition").to_physical()


def same_alarm(rows_back: int) -> pl.Expr:
    """In a frame ordered by alarm: whether the row so many back (ahead, if negative) is of the same alarm."""
    return pl.col("alarm").eq_missing(pl.col("alarm").shift(rows_back))


def neighbour(column: str, rows_back: int) -> pl.Expr:
    """The same as `shift(...).over("alarm")` in a frame ordered by alarm, without the cost of grouping."""
    return pl.when(same_alarm(rows_back)).then(pl.col(column).shift(rows_back))


class AlarmIds:
    """The number of each alarm that a journal or the register names. `names` lists them in that order."""

    def __init__(self, events: pl.DataFrame, aliases: Mapping[str, str], registered: Iterable[AlarmKey]) -> None:
        self._events = events
        self._times_and_kinds = events.select("time", "kind").rechunk()  # one chunk is thrice as fast to pick from
        spellings = events.lazy().select(NAME).unique().collect()
        conditions = spellings["condition"].unique()
        canonical = {text: canonical_condition(text, aliases) for text in conditions}
        spellings = spellings.select(
            pl.col("tag").cast(pl.String),
            pl.col("condition").cast(pl.String).replace(canonical),
            spelling=_SPELLING,
        )
        others = pl.DataFrame(list(registered), schema=dict.fromkeys(NAME, pl.String), orient="row")
        self.names = pl.concat([spellings.select(NAME), others]).unique().sort(NAME).with_row_index("alarm")
        self._spellings = spellings.join(self.names, on=NAME)
        self._registered = others

    @cached_property
    def true_alarms(self) -> pl.DataFrame:
        """The `names` that are alarms, and not merely what a change or a message was logged under."""
        is_of_an_alarm = ~pl.col("kind").is_in(NOT_OF_AN_ALARM) | pl.col("hidden")
        can_annunciate = (pl.col("kind") == "alarm") & ~pl.col("log_only")
        rows = self._events.lazy().filter(can_annunciate | (is_of_an_alarm & ~pl.col("condition").is_in(EVENT_WORDS)))
        logged = self._spellings.join(rows.select(spelling=_SPELLING.unique()).collect(), on="spelling")
        return self.names.join(pl.concat([logged.select(NAME), self._registered]), on=NAME, how="semi")

    def number(self, key: AlarmKey) -> int | None:
        found = self.names.filter(tag=key.tag, condition=key.condition)["alarm"]
        return found.item() if len(found) else None

    def named(self, frame: pl.DataFrame) -> pl.DataFrame:
        """The frame with `tag` and `condition` in place of `alarm`."""
        return self.names.select(NAME)[frame["alarm"]].hstack(frame.drop("alarm"))

    def by_alarm(self, wanted: pl.Expr) -> pl.DataFrame:
        """The wanted rows as `order`, `alarm`, `row`, `time` and `kind`, ordered by alarm and then as in the journal.

        An event of a whole tag stands once under each of the tag's conditions, `EVERY_CONDITION` included.
        """
        rows = self._events.lazy().with_row_index("row").filter(wanted)
        first_order = self._spellings["alarm"].cast(pl.UInt64) * _HIGH
        own = _SPELLING.replace_strict(self._spellings["spelling"], first_order, return_dtype=pl.UInt64)
        orders = rows.select(order=own + pl.col("row"))
        if EVERY_CONDITION in self._spellings["condition"]:
            orders = pl.concat([orders, self._whole_tag_orders(rows)])
        # The remainder, because after a wrapping cast Polars would believe that the row numbers were sorted too.
        alarm = (pl.col("order") // _HIGH).cast(pl.UInt32)
        row = (pl.col("order") % _HIGH).cast(pl.UInt32)
        ordered = orders.collect().sort("order").lazy()
        numbers = ordered.with_columns(alarm=alarm, row=row).collect()
        return numbers.hstack(self._times_and_kinds[numbers["row"]])

    def _whole_tag_orders(self, rows: pl.LazyFrame) -> pl.LazyFrame:
        """The `order` of each event of a whole tag, once under each of the tag's conditions."""
        whole_tag = rows.filter(pl.col("condition") == EVERY_CONDITION, pl.col("kind") != "alarm")
        conditions = self.names.lazy().filter(pl.col("condition") != EVERY_CONDITION)
        shared = whole_tag.select(pl.col("tag").cast(pl.String), "row").join(conditions, on="tag")
        return shared.select(order=pl.col("alarm").cast(pl.UInt64) * _HIGH + pl.col("row"))
