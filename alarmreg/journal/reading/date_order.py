"""From timestamps to wall-clock times: the order of day and month, and dates that Excel has lost."""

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
DATE_ORDER_ADVICE = "Say which with --date-order dmy, mdy or ymd."
# Rows stand slightly out of order, and the clock goes back an hour in autumn. Neither is a midnight.
MIN_MIDNIGHT_JUMP_US = 70 * MINUTE_US
MAX_DISORDER_US = 10 * MINUTE_US


def date_orders(drafts: Sequence[ParsedRows], given: DateOrder | None) -> list[DateOrder | None]:
    """The date order of each file: the option, its layout's, what its own dates show, or else what the others' show."""
    shown = [_orders_shown(parsed) for parsed in drafts]
    everywhere = set[DateOrder]().union(*shown)
    orders = []
    for parsed, own in zip(drafts, shown, strict=True):
        order = given or parsed.layout.date_order
        if order is None and len(own) > 1:
            raise DateOrderError(
                f"{parsed.table.name}: its dates disagree on whether day or month comes first. {DATE_ORDER_ADVICE}"
            )
        if order is None and len(own or everywhere) == 1:
            (order,) = own or everywhere
        orders.append(order)
    return orders


def wall_times(draft: ParsedRows, role: str, order: DateOrder | None) -> pl.Series:
    """Microseconds from 1970 on the clock that the file uses. Null where there is no time, or no date."""
    timestamps = draft.rows[role].struct.unnest()
    days = _distinct_dates(timestamps)
    if role == "time" and days == [""] and timestamps["day"].null_count() == 0:
        return _counted_back(draft, timestamps["us"], order)
    if role != "time" and days == [""] and timestamps["day"].null_count() == 0:
        return _next_such_time(draft, role, timestamps["us"], order)
    midnights = {}
    for text in days:
        midnights[text] = _midnight_us(draft, text, order) if text else None
    times = timestamps["us"]
    if midnights:
        midnight = timestamps["day"].cast(pl.String).replace_strict(midnights, default=0, return_dtype=pl.Int64)
        times = times + midnight
    if role == "time" and "fraction" in draft.rows.columns:  # for times that have none of their own
        times = times + draft.rows["fraction"].fill_null(0) * (times % SECOND_US == 0).cast(pl.Int64)
    return _refined_by_day_numbers(times, draft.rows["day_number"]) if "day_number" in draft.rows.columns else times


def _next_such_time(parsed: ParsedRows, role: str, clock_us: pl.Series, order: DateOrder | None) -> pl.Series:
    """An end that gives only the time of day is the first such time from the start on."""
    problem = f"the {role.replace('_', ' ')} has no date, so it is taken to be within a day of the alarm"
    parsed.tally.doubt(problem, parsed.rows["line"].filter(clock_us.is_not_null()))
    start_us = wall_times(parsed, "time", order)
    return start_us + (clock_us - start_us) % DAY_US


def _distinct_dates(timestamps: pl.DataFrame) -> list[str]:
    if timestamps["day"].null_count() == timestamps.height:
        return []
    return sorted(timestamps["day"].filter(timestamps["us"].is_not_null()).unique().drop_nulls())


def _midnight_us(parsed: ParsedRows, text: str, order: DateOrder | None) -> int:
    try:
        return epoch_us(dates.day(text, order=order))
    except InputError as error:
        if order:
            cause = f"is not a date in the order {order}. Correct it, or give another --date-order."
        else:
            cause = f"could have day or month first, and no other date settles it. {DATE_ORDER_ADVICE}"
        raise DateOrderError(f"{parsed.table.name}: {text!r} {cause}") from error


def _orders_shown(parsed: ParsedRows) -> set[DateOrder]:
    """The date orders that a file's own dates prove."""
    days = []
    for role in ("time", *END_ROLES):
        if role in parsed.rows.columns:
            days += _distinct_dates(parsed.rows[role].struct.unnest())
    titles = _dates_in(parsed.table.title_lines)
    return dates.shown_orders(days) or _orders_shown_by_day_numbers(parsed) or dates.shown_orders(days + titles)


def _dates_in(title_lines: Sequence[str]) -> list[str]:
    texts = []
    for line in title_lines:
        for found in DATE_IN_TITLE.finditer(line):
            texts.append(found[0])
    return texts


def _orders_shown_by_day_numbers(parsed: ParsedRows) -> set[DateOrder]:
    if "day_number" not in parsed.rows.columns:
        return set()
    # Excel may have rounded the number. Five digits still give the day, give or take one; fewer do not.
    number = (pl.col("day_number") // 1e6).cast(pl.Int64, strict=False)
    usable = number.is_between(dates.EXCEL_DAYS.start, dates.EXCEL_DAYS.stop) & (pl.col("day_number") % 1e7 != 0)
    pairs = parsed.rows.filter(usable).select(pl.col("time").struct["day"], number).unique().drop_nulls()
    shown: set[DateOrder] = set()
    for text, days in pairs.iter_rows():
        near = dates.EXCEL_EPOCH + timedelta(days=days)
        fitting = []
        for order, day in dates.readings(text).items():
            if abs((day - near).days) <= 1:
                fitting.append(order)
        if len(fitting) == 1:
            shown.update(fitting)
    return shown


def _refined_by_day_numbers(times: pl.Series, day_numbers: pl.Series) -> pl.Series:
    """The times with the seconds or fraction that Excel drops, taken from a day number that is not itself rounded."""
    time = pl.col("time")
    number = pl.col("number")
    exact = (number * 86.4).round().cast(pl.Int64, strict=False) * 1000 + epoch_us(dates.EXCEL_EPOCH)
    whole_minutes = (time % MINUTE_US == 0).all()
    intact = pl.when(whole_minutes).then((number % 1000 != 0).any()).otherwise((number % 1 != 0).any())
    slack_us = pl.when(whole_minutes).then(MINUTE_US).otherwise(SECOND_US)
    frame = pl.DataFrame({"time": times, "number": day_numbers})
    return frame.select(pl.when(intact & ((exact - time).abs() <= slack_us)).then(exact).otherwise(time)).to_series()


def _counted_back(parsed: ParsedRows, clock: pl.Series, order: DateOrder | None) -> pl.Series:
    """Times for rows that have only a time of day, with the dates counted back from the end of the report."""
    end_us = _end_of_report(parsed, order)
    # Most steps between rows are short, and run the way that the report does.
    steps = (clock.diff() + 12 * HOUR_US) % DAY_US - 12 * HOUR_US
    title = "\n".join(parsed.table.title_lines).lower()
    oldest_first = "ascending" in title
    if "scending" not in title:  # it says neither ascending nor descending
        oldest_first = not runs_backwards(steps.fill_null(0).cum_sum())
    newest_first = clock.reverse() if oldest_first else clock
    jumps = newest_first - newest_first.shift(fill_value=end_us % DAY_US)
    undone = (jumps < MAX_DISORDER_US - DAY_US).scatter(0, False)  # rows out of order across a midnight
    midnights = (jumps > MIN_MIDNIGHT_JUMP_US).cast(pl.Int64) - undone.cast(pl.Int64)
    times = newest_first + (end_us // DAY_US - midnights.cum_sum()) * DAY_US
    parsed.tally.warnings.append(
        f"The times have no date, as happens when Excel saves a report again. Dates were counted back from the "
        f"{parsed.layout.end_time_title!r} line; a day without rows would go unseen. Import the original if you have it."
    )
    return times.reverse() if oldest_first else times


def _states_the_end(line: str, title: str | None) -> bool:
    """Whether this title line says when the report ends. A filter that only says where it starts does not."""
    if not title or title.lower() not in line.lower():
        return False
    return not re.search(r"(?i)\b(after|since)\b(?!.*\b(before|and|to|until)\b)", line)


def _end_of_report(parsed: ParsedRows, order: DateOrder | None) -> int:
    title = parsed.layout.end_time_title
    texts = _dates_in([line for line in parsed.table.title_lines if _states_the_end(line, title)])
    timestamps = parse_timestamps(pl.Series(texts, dtype=pl.String))
    ends = []
    for text, (day, us, _) in zip(texts, timestamps.iter_rows(), strict=True):
        if us is None:
            continue
        midnight_us = _midnight_us(parsed, day, order) if day else 0
        rest_of_day_us = 0 if ":" in text else DAY_US - 1  # a date alone includes the whole day
        ends.append(midnight_us + us + rest_of_day_us)
    if not ends:
        missing = f", and no {title!r} line says when the report ends" if title else ""
        raise InputError(f"{parsed.table.name}: the times have no date{missing}. Export it again with dates.")
    return int(max(ends))
