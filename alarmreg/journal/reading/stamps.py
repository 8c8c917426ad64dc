"""Time cells taken apart. The date stays text, because only all the files together may show how to read it.

A stamp has three fields:
  day   the date as written; "" if the cell has none; null if it is already counted into `us`
  us    microseconds from that day's midnight, or from 1970; null if the cell cannot be read
  utc   whether the cell states its offset, which is then taken off
"""

import re
from datetime import date

import polars as pl

from alarmreg.journal.reading.distinct import per_distinct
from alarmreg.journal.reading.options import EARLIEST_YEAR, LATEST_YEAR
from alarmreg.tabular import dates
from alarmreg.tabular.table import trimmed

SECOND_US = 1_000_000
MINUTE_US, HOUR_US, DAY_US = 60 * SECOND_US, 3600 * SECOND_US, 86_400 * SECOND_US

ISO = re.compile(r"\d{4}-\d\d-\d\d([T ])\d\d:\d\d:\d\d(?:\.(\d{3}|\d{6}|\d{9}))?(Z|([+-])(\d\d):?(\d\d))?", re.ASCII)
ISO_SHAPES = 4  # how many different ISO spellings in one batch are worth a fast pass each
AFTER_HOUR = (
    r"^(?<minute>[0-5][0-9])(?::(?<second>[0-5][0-9]|60)(?:[.,:](?<fraction>[0-9]+))?)?(?<suffix>[^0-9.,:].*)?$"
)
SUFFIX = (
    r"(?i)^\s*(?:(?<half>[ap])\.?\s?m\.?)?\s*(?<utc>Z|UTC|GMT)?\s*"
    r"(?:(?<sign>[+-])(?<hours>[01]?[0-9])(?::?(?<minutes>[0-5][0-9]))?)?(?<end>\s*)$"
)


def epoch_us(day: date) -> int:
    return (day - date(1970, 1, 1)).days * DAY_US


EARLIEST_US, LATEST_US = epoch_us(date(EARLIEST_YEAR, 1, 1)), epoch_us(date(LATEST_YEAR, 12, 31))


def stamps(texts: pl.Series, time_format: str | None = None) -> pl.DataFrame:
    texts = texts.alias("text")
    parsed = _formatted(texts, time_format) if time_format else _parsed(texts, ISO_SHAPES)
    return parsed.with_columns(pl.col("day").cast(pl.Categorical))


def _parsed(texts: pl.Series, shapes: int) -> pl.DataFrame:
    shape = next(filter(None, map(ISO.fullmatch, texts.drop_nulls().head(3))), None) if shapes else None
    if shape is None:
        return _any_spelling(texts)
    parsed = _iso(texts, shape)
    if parsed["us"].null_count() == texts.null_count():
        return parsed
    missed = (parsed["us"].is_null() & texts.is_not_null()).arg_true()
    rest = _parsed(texts.gather(missed), shapes - 1)
    return pl.DataFrame([column.scatter(missed, rest[column.name]) for column in parsed])


def _iso(texts: pl.Series, shape: re.Match[str]) -> pl.DataFrame:
    """Polars parses fixed widths several times as fast as an offset, so the offset is matched as plain text."""
    between, fraction, suffix, sign, hours, minutes = shape.groups("")
    time_format = f"%Y-%m-%d{between}%H:%M:%S{f'.%{len(fraction)}f' if fraction else ''}{suffix}"
    offset = int(f"{sign}1") * (int(hours) * HOUR_US + int(minutes) * MINUTE_US) if sign else 0
    times = texts.str.to_datetime(time_format, time_unit="us", strict=False, cache=False)
    return _whole(times.to_physical() - offset, utc=bool(suffix))


def _formatted(texts: pl.Series, time_format: str) -> pl.DataFrame:
    times = texts.str.strip_chars().str.to_datetime(time_format, time_unit="us", strict=False)
    return _whole(times.to_physical(), utc=times.dtype == pl.Datetime("us", "UTC"))


def _whole(us: pl.Series, *, utc: bool) -> pl.DataFrame:
    return us.to_frame("us").select(day=pl.lit(None, pl.String), us=_believable(pl.col("us")), utc=pl.lit(utc))


def _believable(us: pl.Expr) -> pl.Expr:
    return pl.when(us.is_between(EARLIEST_US, LATEST_US)).then(us)


def _any_spelling(texts: pl.Series) -> pl.DataFrame:
    """Split at the first colon: before it stand a date and an hour, which have few distinct values."""
    halves = texts.str.splitn(":", 2).struct.unnest()
    if halves.to_series(1).null_count() == len(texts):
        return _without_clock(texts)
    clock = halves.to_series(1).str.extract_groups(AFTER_HOUR).struct.unnest()
    coarse = per_distinct(pl.DataFrame({"head": halves.to_series(0), "suffix": clock["suffix"]}), _day_and_hour)
    fraction = pl.col("fraction").str.head(6)
    fine = (
        pl.col("minute").cast(pl.Int64) * MINUTE_US
        + pl.col("second").cast(pl.Int64).fill_null(0) * SECOND_US
        + (fraction.cast(pl.Int64) * 10 ** (6 - fraction.str.len_bytes().cast(pl.Int64))).fill_null(0)
    )
    parsed = coarse.hstack(clock).select("day", pl.col("us") + fine, "utc")
    bare = (halves.to_series(1).is_null() & texts.is_not_null()).arg_true()
    if bare.is_empty():
        return parsed
    rest = _without_clock(texts.gather(bare))
    return pl.DataFrame([column.scatter(bare, rest[column.name]) for column in parsed])


def _day_and_hour(parts: pl.DataFrame) -> pl.DataFrame:
    parts = parts.select(
        trimmed(pl.col("head")).str.extract_groups(r"^(?:(?<day>.*?)(?:T|,?\s+))?(?<hour>[0-9]{1,2})$").struct.unnest(),
        trimmed(pl.col("suffix")).str.extract_groups(SUFFIX).struct.unnest(),
    ).with_columns(pl.col("hour", "hours", "minutes").cast(pl.Int64), pl.col("day").fill_null(""))
    hour, half, day = pl.col("hour"), pl.col("half").str.to_lowercase(), pl.col("day")
    hour = pl.when(half.is_null() & (hour < 24)).then(hour).when(hour <= 12).then(hour % 12 + 12 * (half == "p"))
    offset = pl.col("hours").fill_null(0) * HOUR_US + pl.col("minutes").fill_null(0) * MINUTE_US
    us = hour.cast(pl.Int64) * HOUR_US + pl.when(pl.col("sign") == "-").then(offset).otherwise(-offset)
    readable = pl.col("end").is_not_null() & (day.is_in(_dates_among(parts["day"])) | (day == ""))
    return parts.select("day", us=pl.when(readable).then(us), utc=pl.coalesce("utc", "sign").is_not_null())


def _without_clock(texts: pl.Series) -> pl.DataFrame:
    """A number (Excel's days, or Unix seconds or milliseconds), or a date alone, which is how Excel shows midnight."""
    cells = texts.to_frame("text").select(trimmed(pl.col("text")))
    cells = cells.with_columns(number=pl.col("text").str.replace(",", ".").cast(pl.Float64, strict=False))
    text, number = pl.col("text"), pl.col("number")
    excel = number.is_between(dates.EXCEL_DAYS.start, dates.EXCEL_DAYS.stop)
    ms = (
        pl.when(excel)
        .then(number * 86_400_000 + epoch_us(dates.EXCEL_EPOCH) // 1000)
        .when(number.is_between(5e8, 5e9))
        .then(number * 1000)
        .when(number.is_between(5e11, 5e12))
        .then(number)
    )
    is_date = text.is_in(_dates_among(cells.filter(number.is_null())["text"]))
    return cells.select(
        day=pl.when(is_date).then(text),
        us=pl.when(is_date).then(0).otherwise(_believable(ms.round().cast(pl.Int64) * 1000)),
        utc=(~excel).fill_null(False),
    )


def _dates_among(texts: pl.Series) -> list[str]:
    candidates = texts.unique()
    candidates = candidates.filter(candidates.str.contains(r"\d") & (candidates.str.len_bytes() <= 40))
    return [
        text
        for text in candidates
        if any(EARLIEST_YEAR <= day.year <= LATEST_YEAR for day in dates.readings(text).values())
    ]
