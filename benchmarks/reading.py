"""How long reading a journal takes, beside Polars merely reading a clean CSV and parsing its times.

    python benchmarks/reading.py experion [--rows 1000000]
    python benchmarks/reading.py native [--rows 10000000]

The files are seeded and made afresh in a temporary folder. Each figure is the best of `--repeats` turns.
"""

import argparse
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import polars as pl

from alarmreg.journal.reading import ReadOptions, read_journals

EXPERION_TIME = "%-m/%-d/%Y %-H:%M:%S%.3f"
NATIVE_TIME = "%Y-%m-%dT%H:%M:%S%:z"
TITLES = "Date/Time of Report: 5/28/2026 9:15:00,,,,,,,,\nSort Criteria: Event Time descending,,,,,,,,\n,,,,,,,,\n"
TAGS = 5000


def draw(seed: int, below: int) -> pl.Expr:
    return (pl.int_range(pl.len()).hash(seed) % below).cast(pl.Int64)


def pick(seed: int, choices: list[str | None]) -> pl.Expr:
    return pl.lit(pl.Series(choices)).gather(draw(seed, len(choices)))


def times(rows: int) -> pl.DataFrame:
    """About half a million rows a month."""
    steps = pl.DataFrame({"row": pl.int_range(rows, eager=True)})
    return steps.select(
        time=pl.datetime(2025, 1, 1, time_zone="UTC") + pl.duration(milliseconds=draw(0, 10_000).cum_sum())
    )


def write_native(folder: Path, rows: int) -> tuple[Path, Path]:
    times(rows).select(
        pl.col("time").dt.strftime(NATIVE_TIME),
        tag="TI-" + draw(1, TAGS).cast(pl.String),
        condition=pick(2, ["HI", "LO", "HIHI", "LOLO"]),
        event=pick(3, ["alarm", "return", "ack"]),
        priority=pick(4, ["Low", "Low", "Low", "Medium", "High"]),
    ).write_csv(path := folder / "native.csv")
    return path, path


def write_experion(folder: Path, rows: int) -> tuple[Path, Path]:
    """Clean, and untidy: title lines, newest first, cp1252, CRLF, and bare commas, inch marks and line breaks."""
    clean = times(rows).select(
        pl.col("time").dt.strftime(EXPERION_TIME).alias("Event Time"),
        pl.lit("02").alias("Location Tag"),
        Source="TI-" + draw(1, TAGS).cast(pl.String),
        Condition=pick(2, ["PVHIGH", "PVLOW", "PVHIHI", "PVLOLO", "CHANGE"]),
        Action=pick(3, [None, "OK", "ACK"]),
        Priority=pick(4, ["L 00", "L 00", "H 00", "U 15", "J 00", None]),
        Description="FEED DRUM OUTLET " + draw(1, TAGS).cast(pl.String),
        Value=(draw(5, 10_000) / 10).cast(pl.String),
        Units=pl.lit("m3/h"),
    )
    clean.write_csv(folder / "clean.csv")
    faults = pick(6, [", A,B", ", SPARE", "\r\n& QUENCH", ' 2" LINE', " 80 °C", *[""] * 15])
    untidy = clean.with_columns(pl.col("Description") + faults).reverse()
    text = TITLES + untidy.write_csv(quote_style="never", line_terminator="\r\n")
    (folder / "untidy.csv").write_bytes(text.encode("cp1252"))
    return folder / "clean.csv", folder / "untidy.csv"


def bare_read(path: Path, time_format: str) -> int:
    frame = pl.read_csv(path)
    return frame.with_columns(pl.nth(0).str.to_datetime(time_format.replace("%-", "%"))).height


def full_read(path: Path, *, details: bool) -> int:
    (file,) = read_journals([path], ReadOptions(details=details))
    return file.events.height


def timed(read: Callable[[], int], rows: int) -> tuple[float, float]:
    clock = time.perf_counter()
    cpu = time.process_time()
    if (found := read()) != rows:
        raise SystemExit(f"Read {found:,} rows of {rows:,}.")
    return time.perf_counter() - clock, time.process_time() - cpu


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("layout", choices=["experion", "native"])
    parser.add_argument("--rows", type=int)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    write, time_format, rows = {
        "experion": (write_experion, EXPERION_TIME, options.rows or 1_000_000),
        "native": (write_native, NATIVE_TIME, options.rows or 10_000_000),
    }[options.layout]
    with tempfile.TemporaryDirectory() as folder:
        clean, real = write(Path(folder), rows)
        reads: dict[str, Callable[[], int]] = {
            "Polars, clean file": lambda: bare_read(clean, time_format),
            "for figures": lambda: full_read(real, details=False),
            "with descriptions": lambda: full_read(real, details=True),
        }
        turns = [[timed(read, rows) for read in reads.values()] for _ in range(options.repeats)]
    best = [(min(clock for clock, _ in each), min(cpu for _, cpu in each)) for each in zip(*turns, strict=True)]
    print(f"{rows:,} {options.layout} rows")
    for label, (clock, cpu) in zip(reads, best, strict=True):
        print(f"{label:20}{clock:6.2f} s ({clock / best[0][0]:.2f}×){cpu:8.2f} s CPU ({cpu / best[0][1]:.2f}×)")


if __name__ == "__main__":
    main()
