"""Invented journals in the native layout, of any size and any length in time.

    python -m benchmarks.generator journal.csv --rows 1000000 --days 60

A few alarms make most of the load. There are floods, chatter, fleeting and stale alarms, shelves and log-only rows.
The same arguments give the same journal under one version of Polars, whose hash supplies the randomness.
"""

import argparse
from datetime import UTC, datetime, timedelta
from pathlib import Path
from zlib import crc32

import polars as pl

START = datetime(2024, 1, 1, tzinfo=UTC)
USUAL_ROWS_A_DAY = 500_000 / 30
TIME_FORMAT = "%Y-%m-%dT%H:%M:%S%.3f%:z"
PLAIN_TIME_FORMAT = "%Y-%m-%d %H:%M:%S%.3f"  # as control systems write them

ROWS_AN_EPISODE = 2.8  # an alarm, its return, and mostly an acknowledgement
ROWS_A_SHELVE = 4000
BURST = 6  # episodes in a bout of chatter
FLOOD = 80  # episodes in a flood

_NUMBER = pl.col("number")


def native_journal(
    rows: int, *, days: float | None = None, seed: int = 0, start: datetime = START, alarms: int = 2000
) -> pl.DataFrame:
    """Exactly `rows` rows of `time`, `tag`, `condition`, `event` and `priority`, oldest first, within `days`."""
    length_s = timedelta(days=days or rows / USUAL_ROWS_A_DAY).total_seconds()
    shelves = _shelves(rows // ROWS_A_SHELVE, length_s, alarms, seed)
    episodes = _episodes(round((rows - 2 * shelves.height) / ROWS_AN_EPISODE + 0.5), length_s, alarms, seed)
    acknowledged = episodes.filter(_NUMBER.lt(rows - 2 * shelves.height - 2 * episodes.height))
    parts = [
        (episodes, "on_s", "alarm"),
        (acknowledged, "ack_s", "ack"),
        (episodes, "off_s", "return"),
        (shelves, "on_s", "shelve"),
        (shelves, "off_s", "unshelve"),
    ]
    events = pl.concat(
        frame.select("alarm", ms=(pl.col(column) * 1000).cast(pl.Int64), event=pl.lit(kind, pl.Categorical))
        for frame, column, kind in parts
    )
    events = events.sort("ms", maintain_order=True).head(rows)
    return events.hstack(_register(alarms, seed)[events["alarm"]]).select(
        (start + pl.duration(milliseconds="ms", time_unit="us")).alias("time"), "tag", "condition", "event", "priority"
    )


def write_native(journal: pl.DataFrame, path: Path, time_format: str = TIME_FORMAT) -> None:
    journal.write_csv(path, datetime_format=time_format)


def _chance(seed: int, purpose: str, of: pl.Expr = _NUMBER) -> pl.Expr:
    """Uniform from 0 up to 1; the same for rows that agree in `of`."""
    return (of.hash(crc32(f"{seed} {purpose}".encode())) // 2**11) / 2**53


def _between(least: float, most: float, chance: pl.Expr) -> pl.Expr:
    """As likely in each decade as in the next."""
    return least * (most / least) ** chance


def _numbers(count: int) -> pl.DataFrame:
    return pl.select(number=pl.int_range(count, dtype=pl.UInt64))


def _register(alarms: int, seed: int) -> pl.DataFrame:
    point = _NUMBER // 2
    rank = _chance(seed, "priority")
    instrument = (point % 5).replace_strict(dict(enumerate(["FIC", "LIC", "PI", "TI", "AI"])))
    priorities = pl.Series(["Low", "Medium", "High", "Critical", "log"])
    return _numbers(alarms).select(
        tag=pl.format("{}-{}", instrument, point + 1000).cast(pl.Categorical),
        condition=(_NUMBER % 2).replace_strict({0: "HI", 1: "LO"}).cast(pl.Categorical),
        priority=pl.lit(priorities)
        .gather(pl.lit(pl.Series([0.72, 0.88, 0.94, 0.95])).search_sorted(rank))
        .cast(pl.Categorical),
    )


def _episodes(count: int, length_s: float, alarms: int, seed: int) -> pl.DataFrame:
    flood = _NUMBER // FLOOD
    burst = _NUMBER // BURST
    in_flood = _chance(seed, "in flood", flood) < 0.1
    in_burst = ~in_flood & (_chance(seed, "in burst", burst) < 0.15)
    on_s = (
        pl.when(in_flood)
        .then(_chance(seed, "flood", flood) * length_s + _between(20, 1200, _chance(seed, "spread")))
        .when(in_burst)
        .then(_chance(seed, "burst", burst) * length_s + (_NUMBER % BURST + _chance(seed, "jitter")) * 12)
        .otherwise(_chance(seed, "time") * length_s)
    )
    rank = pl.when(in_burst).then(_chance(seed, "chatterer", burst) / 2).otherwise(_chance(seed, "alarm"))
    longest_s = (
        pl.when(_chance(seed, "stale") < 0.002).then(5 * 86400).otherwise(_between(2, 7200, _chance(seed, "off")))
    )
    episodes = _numbers(count).with_columns(
        alarm=(_between(5, alarms + 5, rank) - 5).cast(pl.UInt32), on_s=on_s % length_s, longest_s=longest_s
    )
    # Each is over before the same alarm comes again.
    room_s = 0.9 * (pl.col("on_s").shift(-1, fill_value=length_s).over("alarm") - pl.col("on_s"))
    return episodes.sort("on_s").with_columns(
        off_s=pl.col("on_s") + pl.min_horizontal("longest_s", room_s),
        ack_s=pl.col("on_s") + pl.min_horizontal(_between(2, 180, _chance(seed, "ack")), room_s),
    )


def _shelves(count: int, length_s: float, alarms: int, seed: int) -> pl.DataFrame:
    on_s = _chance(seed, "shelve") * length_s
    return _numbers(count).select(
        alarm=(_between(1, alarms + 1, _chance(seed, "shelved")) - 1).cast(pl.UInt32),
        on_s=on_s,
        off_s=on_s + pl.min_horizontal(_between(1800, 43200, _chance(seed, "unshelve")), 0.9 * (length_s - on_s)),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("path", type=Path)
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--days", type=float, help="by default, a month for each half a million rows")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--alarms", type=int, default=2000)
    parser.add_argument("--plain-times", action="store_true", help="without an offset")
    args = parser.parse_args()
    journal = native_journal(args.rows, days=args.days, seed=args.seed, alarms=args.alarms)
    write_native(journal, args.path, PLAIN_TIME_FORMAT if args.plain_times else TIME_FORMAT)


if __name__ == "__main__":
    main()
