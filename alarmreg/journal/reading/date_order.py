"""From stamps to wall-clock times: the order of day and month, and dates that Excel has lost."""

import re
from collections.abc import Sequence
from datetime import timedelta

import polars as pl

from alarmreg.common.errors import InputError
from alarmreg.journal.reading.errors import DateOrderError
from alarmreg.journal.reading.layout import END_ROLES
from alarmreg.journal.reading.parse_rows import ParsedRows
from alarmreg.journal.reading.timestamps import DAY_US, HOUR_US, MINUTE_US, SECOND_US, epoch_us, parse_timestamps
from alarmreg.journal.reading.utc_conversion import runs_backwards
from alarmreg.tabular import dates
from alarmreg.tabular.dates import DateOrder

DATE_IN_TITLE = re.compile(
    r"(?<![\d./-])(\d{1,4}([-/.])(?:\d\d?|[A-Za-z]{3})\2\d{2,4}|\d\d? [A-Za-z]{3,9} \d{4})(?![\d./-]\d)"
    r"(?:[ T]+\d\d?:\d\d(?::\d\d)?(?: ?[AaPp][Mm])?)?"
)
ASK = "Say which with --date-order dmy, mdy or ymd."
# Rows stand slightly out of order, and the clock goes back an hour in autumn. Neither is a midnight.
MIN_MIDNIGHT_JUMP_US = 70 * MINUTE_US
MAX_DISORDER_US = 10 * MINUTE_US


def date_orders(drafts: Sequence[ParsedRows], given: DateOrder | None) -> list[DateOrder | None]:
    """For each file: the option, its layout's, what its own dates show, or else what the other files' show."""
    shown = [_shown(draft) for draft in drafts]
    everywhere = set[DateOrder]().union(*shown)
    orders = []
    for draft, own in zip(drafts, shown, strict=True):
        order = given or draft.layout.date_order
        if order is None and len(own) > 1:
            raise DateOrderError(f"{draft.table.name}: its dates disagree on whether day or month comes first. {ASK}")
        if order is None and len(own or everywhere) == 1:
            (order,) = own or everywhere
        orders.append(order)
    return orders


def wall_times(draft: ParsedRows, role: str, order: DateOrder | None) -> pl.Series:
    """Microseconds from 1970 on the clock that the file uses. Null where there is no time, or no date."""
    stamp = draft.rows[role].struct.unnest()
    days = _days(stamp)
    if role == "time" and days == [""] and stamp["day"].null_count() == 0:
        return _counted_back(draft, stamp["us"], order)
    if role != "time" and days == [""] and stamp["day"].null_count() == 0:
        return _next_such_time(draft, role, stamp["us"], order)
    midnights = {text: _midnight_us(draft, text, order) if text else None for text in days}
    times = stamp["us"]
    if midnights:
        midnight = stamp["day"].cast(pl.String).replace_strict(midnights, default=0, return_dtype=pl.Int64)
        times = times + midnight
    if role == "time" and "fraction" in draft.rows.columns:  # for times that have none of their own
        times = times + draft.rows["fraction"].fill_null(0) * (times % SECOND_US == 0).cast(pl.Int64)
    return _refined(times, draft.rows["day_number"]) if "day_number" in draft.rows.columns else times


def _next_such_time(draft: ParsedRows, role: str, clock_us: pl.Series, order: DateOrder | None) -> pl.Series:
    """An end that gives only the time of day is the first such time from the start on."""
    problem = f"the {role.replace('_', ' ')} has no date, so it is taken to be within a day of the alarm"
    draft.tally.doubt(problem, draft.rows["line"].filter(clock_us.is_not_null()))
    start_us = wall_times(draft, "time", order)
    return start_us + (clock_us - start_us) % 86_400_000_000


def _days(stamp: pl.DataFrame) -> list[str]:
    if stamp["day"].null_count() == stamp.height:
        return []
    return sorted(stamp["day"].filter(stamp["us"].is_not_null()).unique().drop_nulls())


def _midnight_us(draft: ParsedRows, text: str, order: DateOrder | None) -> int:
    try:
        return epoch_us(dates.day(text, order=order))
    except InputError as error:
        if order:
            cause = f"is not a date in the order {order}. Correct it, or give another --date-order."
        else:
            cause = f"could have day or month first, and no other date settles it. {ASK}"
        raise DateOrderError(f"{draft.table.name}: {text!r} {cause}") from error


def _shown(draft: ParsedRows) -> set[DateOrder]:
    roles = [role for role in ("time", *END_ROLES) if role in draft.rows.columns]
    days = [text for role in roles for text in _days(draft.rows[role].struct.unnest())]
    titles = [found[0] for line in draft.table.title_lines for found in DATE_IN_TITLE.finditer(line)]
    return dates.shown_orders(days) or _shown_by_day_numbers(draft) or dates.shown_orders(days + titles)


def _shown_by_day_numbers(draft: ParsedRows) -> set[DateOrder]:
    if "day_number" not in draft.rows.columns:
        return set()
    # Excel may have rounded the number. Five digits still give the day, give or take one; fewer do not.
    number = (pl.col("day_number") // 1e6).cast(pl.Int64, strict=False)
    usable = number.is_between(dates.EXCEL_DAYS.start, dates.EXCEL_DAYS.stop) & (pl.col("day_number") % 1e7 != 0)
    pairs = draft.rows.filter(usable).select(pl.col("time").struct["day"], number).unique().drop_nulls()
    shown: set[DateOrder] = set()
    for text, days in pairs.iter_rows():
        near = dates.EXCEL_EPOCH + timedelta(days=days)
        fitting = [order for order, day in dates.readings(text).items() if abs((day - near).days) <= 1]
        shown.update(fitting if len(fitting) == 1 else [])
    return shown


def _refined(times: pl.Series, day_numbers: pl.Series) -> pl.Series:
    """The day number adds the fraction of a second, or the seconds that Excel drops, if it is not itself rounded."""
    time = pl.col("time")
    number = pl.col("number")
    exact = (number * 86.4).round().cast(pl.Int64, strict=False) * 1000 + epoch_us(dates.EXCEL_EPOCH)
    whole_minutes = (time % MINUTE_US == 0).all()
    intact = pl.when(whole_minutes).then((number % 1000 != 0).any()).otherwise((number % 1 != 0).any())
    slack_us = pl.when(whole_minutes).then(MINUTE_US).otherwise(SECOND_US)
    frame = pl.DataFrame({"time": times, "number": day_numbers})
    return frame.select(pl.when(intact & ((exact - time).abs() <= slack_us)).then(exact).otherwise(time)).to_series()


def _counted_back(draft: ParsedRows, clock: pl.Series, order: DateOrder | None) -> pl.Series:
    end_us = _end_of_report(draft, order)
    # Most steps between rows are short, and run the way that the report does.
    steps = (clock.diff() + 12 * HOUR_US) % DAY_US - 12 * HOUR_US
    oldest_first = any("ascending" in line.lower() for line in draft.table.title_lines)
    if not any("scending" in line.lower() for line in draft.table.title_lines):
        oldest_first = not runs_backwards(steps.fill_null(0).cum_sum())
    newest_first = clock.reverse() if oldest_first else clock
    jumps = newest_first - newest_first.shift(fill_value=end_us % DAY_US)
    undone = (jumps < MAX_DISORDER_US - DAY_US).scatter(0, False)  # rows out of order across a midnight
    midnights = (jumps > MIN_MIDNIGHT_JUMP_US).cast(pl.Int64) - undone.cast(pl.Int64)
    times = newest_first + (end_us // DAY_US - midnights.cum_sum()) * DAY_US
    draft.tally.warnings.append(
        f"The times have no date, as happens when Excel saves a report again. Dates were counted back from the "
        f"{draft.layout.end_time_title!r} line; a day without rows would go unseen. Import the original if you have it."
    )
    return times.reverse() if oldest_first else times


def _end_of_report(draft: ParsedRows, order: DateOrder | None) -> int:
    title = draft.layout.end_time_title
    lines = [line for line in draft.table.title_lines if title and title.lower() in line.lower()]
    # A filter that only says where the report starts gives nothing to count back from.
    lines = [line for line in lines if not re.search(r"(?i)\b(after|since)\b(?!.*\b(before|and|to|until)\b)", line)]
    texts = [found[0] for line in lines for found in DATE_IN_TITLE.finditer(line)]
    ends = [
        us + (_midnight_us(draft, day, order) if day else 0) + (0 if ":" in text else DAY_US - 1)
        for text, (day, us, _) in zip(
            texts, parse_timestamps(pl.Series(texts, dtype=pl.String)).iter_rows(), strict=True
        )
        if us is not None
    ]
    if not ends:
        missing = f", and no {title!r} line says when the report ends" if title else ""
        raise InputError(f"{draft.table.name}: the times have no date{missing}. Export it again with dates.")
    return int(max(ends))
