"""Time cells taken apart. The date stays text, because only all the files together may show how to read it.

A timestamp has three fields:
  day   the date as written; "" if the cell has none; null if it is already counted into `us`
  us    microseconds from that day's midnight, or from 1970; null if the cell cannot be read
  utc   whether the cell states its offset, which is then taken off
"""

import re
from collections.abc import Callable
from datetime import date
from functools import lru_cache, partial

import polars as pl

from alarmreg.journal.reading.distinct_values import per_distinct
from alarmreg.journal.reading.options import EARLIEST_YEAR, LATEST_YEAR
from alarmreg.tabular import dates
from alarmreg.tabular.table import SPACE, trimmed

SECOND_US = 1_000_000
MINUTE_US = 60 * SECOND_US
HOUR_US = 3600 * SECOND_US
DAY_US = 86_400 * SECOND_US

ISO = re.compile(r"\d{4}-\d\d-\d\d([T ])\d\d:\d\d:\d\d(?:\.(\d{3}|\d{6}|\d{9}))?(Z|([+-])(\d\d):?(\d\d))?", re.ASCII)
ISO_SHAPES = 4  # how many different ISO spellings in one batch are worth a fast pass each
FIXED_ENDING = re.compile(r":\d\d:\d\d(?:\.(\d{3}|\d{6}))?$", re.ASCII)
DAY_AND_HOUR = r"^(?:(?P<day>.{0,40}?)(?:T|,?\s+))?(?P<hour>[0-9]{1,2})$"
_DAY_AND_HOUR = re.compile(DAY_AND_HOUR)
MINUTE_AND_SECOND = r"^(?<minute>[0-5][0-9])(?::(?<second>[0-5][0-9]|60))?$"
ENDING = (
    r"(?i)^(?:[.,:](?<fraction>[0-9]{1,6})[0-9]*)?\s*(?:(?<half>[ap])\.?\s?m\.?)?\s*(?<utc>Z|UTC|GMT)?\s*"
    r"(?:(?<sign>[+-])(?<hours>[01]?[0-9])(?::?(?<minutes>[0-5][0-9]))?)?(?<end>\s*)$"
)


def epoch_us(day: date) -> int:
    return (day - date(1970, 1, 1)).days * DAY_US


EARLIEST_US = epoch_us(date(EARLIEST_YEAR, 1, 1))
LATEST_US = epoch_us(date(LATEST_YEAR, 12, 31))


def parse_timestamps(texts: pl.Series, time_format: str | None = None) -> pl.DataFrame:
    """The `day`, `us` and `utc` of each time cell."""
    texts = texts.alias("text")
    parsed = _parse_with_format(texts, time_format) if time_format else _parse(texts, ISO_SHAPES)
    return parsed.with_columns(pl.col("day").cast(pl.Categorical))


def _parse(texts: pl.Series, shapes: int) -> pl.DataFrame:
    shape = next(filter(None, map(ISO.fullmatch, texts.drop_nulls().head(3))), None) if shapes else None
    if shape is None:
        return _parse_fixed_ending(texts)
    return _with_the_rest(_parse_iso(texts, shape), texts, partial(_parse, shapes=shapes - 1))


def _with_the_rest(parsed: pl.DataFrame, texts: pl.Series, parse: Callable[[pl.Series], pl.DataFrame]) -> pl.DataFrame:
    """The parsed cells, with those that a quick way has missed parsed by the more patient `parse`."""
    if parsed["us"].null_count() == texts.null_count():
        return parsed
    missed = (parsed["us"].is_null() & texts.is_not_null()).arg_true()
    rest = parse(texts.gather(missed))
    if not rest["us"].count():
        return parsed
    return pl.DataFrame([column.scatter(missed, rest[column.name]) for column in parsed])


def _parse_iso(texts: pl.Series, shape: re.Match[str]) -> pl.DataFrame:
    """Parse the ISO 8601 times that have this shape.

    Polars parses fixed widths several times as fast as an offset, so the offset is matched as plain text.
    """
    between, fraction, suffix, sign, hours, minutes = shape.groups("")
    fraction_format = f".%{len(fraction)}f" if fraction else ""
    time_format = f"%Y-%m-%d{between}%H:%M:%S{fraction_format}{suffix}"
    offset = int(f"{sign}1") * (int(hours) * HOUR_US + int(minutes) * MINUTE_US) if sign else 0
    times = texts.str.to_datetime(time_format, time_unit="us", strict=False, cache=False)
    return _from_epoch_us(times.to_physical() - offset, utc=bool(suffix))


def _parse_fixed_ending(texts: pl.Series) -> pl.DataFrame:
    """Parse times whose minutes, seconds and fraction have a fixed width.

    In `5/23/2026 3:30:00.250`, the day and hour have few distinct values, and the rest has a fixed width.
    """
    shape = next(filter(None, map(FIXED_ENDING.search, texts.drop_nulls().head(3))), None)
    if shape is None:
        return _parse_any_spelling(texts)
    width = len(shape[0])
    time_format = "%Y-%m-%d %H:%M:%S" + (f".%{len(shape[1])}f" if shape[1] else "")
    endings = "1970-01-01 00" + texts.str.tail(width)
    in_hour = endings.str.to_datetime(time_format, time_unit="us", strict=False, cache=False)
    heads = per_distinct(texts.str.head(-width).set(in_hour.is_null(), None).to_frame("text"), _day_and_hour)
    hour = pl.when(pl.col("hour") < 24).then("hour")
    parsed = heads.select("day", us=hour * HOUR_US + in_hour.to_physical(), utc=False)
    return _with_the_rest(parsed, texts, _parse_any_spelling)


def _parse_with_format(texts: pl.Series, time_format: str) -> pl.DataFrame:
    times = texts.str.strip_chars().str.to_datetime(time_format, time_unit="us", strict=False)
    return _from_epoch_us(times.to_physical(), utc=times.dtype == pl.Datetime("us", "UTC"))


def _from_epoch_us(us: pl.Series, *, utc: bool) -> pl.DataFrame:
    return us.to_frame("us").select(day=pl.lit(None, pl.String), us=_plausible(pl.col("us")), utc=pl.lit(utc))


def _plausible(us: pl.Expr) -> pl.Expr:
    return pl.when(us.is_between(EARLIEST_US, LATEST_US)).then(us)


def _parse_any_spelling(texts: pl.Series) -> pl.DataFrame:
    """Parse times of any spelling.

    Cut into `5/23/2026 3`, `30:00` and `.250 PM`, each of which has few distinct values.
    """
    if not texts.str.contains("[0-9]").any():
        return pl.DataFrame(schema={"day": pl.String, "us": pl.Int64, "utc": pl.Boolean}).clear(len(texts))
    head, tail = texts.str.splitn(":", 2).struct.unnest()
    if tail.null_count() == len(texts):
        return _parse_without_clock(texts)
    has_seconds = tail.str.slice(2, 1) == ":"
    cut = has_seconds.cast(pl.Int64) * 3 + 2
    parts = pl.DataFrame(
        [
            *per_distinct(head.to_frame("text"), _day_and_hour),
            *per_distinct(tail.str.head(cut).to_frame("text"), _minute_and_second),
            *per_distinct(tail.str.slice(cut).to_frame("text"), _ending),
        ]
    )
    hour = pl.col("hour")
    pm = pl.col("pm")
    hour = pl.when(pm.is_null() & (hour < 24)).then(hour).when(hour <= 12).then(hour % 12 + 12 * pm.cast(pl.Int64))
    # Excel shows a time with a fraction as 14:51.0, which is minutes and seconds.
    whole = pl.lit(has_seconds) | ~pl.col("has_fraction")
    parsed = parts.select(
        "day", us=pl.when(whole).then(hour * HOUR_US + pl.col("in_hour_us") + pl.col("extra_us")), utc="utc"
    )
    bare = (tail.is_null() & texts.is_not_null()).arg_true()
    if bare.is_empty():
        return parsed
    rest = _parse_without_clock(texts.gather(bare))
    return pl.DataFrame([column.scatter(bare, rest[column.name]) for column in parsed])


def _groups(texts: pl.DataFrame, pattern: str) -> pl.DataFrame:
    return texts.select(trimmed(pl.col("text")).str.extract_groups(pattern)).unnest("text")


def _count(group: str) -> pl.Expr:
    return pl.col(group).cast(pl.Int64).fill_null(0)


def _day_and_hour(texts: pl.DataFrame) -> pl.DataFrame:
    rows: list[tuple[str, int | None]] = []
    for text in texts["text"]:
        found = _DAY_AND_HOUR.match((text or "").strip(SPACE))
        day = (found and found["day"]) or ""
        rows.append((day, int(found["hour"]) if found and (not day or _is_a_date(day)) else None))
    return pl.DataFrame(rows, schema={"day": pl.String, "hour": pl.Int64}, orient="row")


def _minute_and_second(texts: pl.DataFrame) -> pl.DataFrame:
    in_hour_us = pl.col("minute").cast(pl.Int64) * MINUTE_US + _count("second") * SECOND_US
    return _groups(texts, MINUTE_AND_SECOND).select(in_hour_us=in_hour_us)


def _ending(texts: pl.DataFrame) -> pl.DataFrame:
    fraction_us = pl.col("fraction").str.pad_end(6, "0").cast(pl.Int64).fill_null(0)
    offset_us = _count("hours") * HOUR_US + _count("minutes") * MINUTE_US
    to_utc_us = pl.when(pl.col("sign") == "-").then(offset_us).otherwise(-offset_us)
    return _groups(texts, ENDING).select(
        extra_us=pl.when(pl.col("end").is_not_null()).then(fraction_us + to_utc_us),
        has_fraction=pl.col("fraction").is_not_null(),
        pm=pl.col("half").str.to_lowercase() == "p",
        utc=pl.coalesce("utc", "sign").is_not_null(),
    )


def _parse_without_clock(texts: pl.Series) -> pl.DataFrame:
    """A number (Excel's days, or Unix seconds or milliseconds), or a date alone, which is how Excel shows midnight."""
    cells = texts.to_frame("text").select(trimmed(pl.col("text")))
    cells = cells.with_columns(number=pl.col("text").str.replace(",", ".").cast(pl.Float64, strict=False))
    text = pl.col("text")
    number = pl.col("number")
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
        us=pl.when(is_date).then(0).otherwise(_plausible(ms.round().cast(pl.Int64) * 1000)),
        utc=(~excel).fill_null(False),
    )


def _dates_among(texts: pl.Series) -> list[str]:
    candidates = texts.unique()
    candidates = candidates.filter(candidates.str.contains(r"\d") & (candidates.str.len_bytes() <= 40))
    return list(filter(_is_a_date, candidates))


@lru_cache(maxsize=2**14)
def _is_a_date(text: str) -> bool:
    days = dates.readings(text).values()
    return any(EARLIEST_YEAR <= day.year <= LATEST_YEAR for day in days)
