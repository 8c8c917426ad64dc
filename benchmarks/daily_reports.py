"""An invented unit's Experion reports, one a day, and a clean CSV of the same rows beside each.

    python -m benchmarks.daily_reports FOLDER [--rows 935000] [--days 76]

A report is cp1252 with CRLF and title lines, newest first. A third of its rows are operators' changes and messages,
and a quarter of its descriptions hold a bare comma, a line break, an inch mark or a degree sign.
"""

import argparse
from pathlib import Path

import polars as pl

from benchmarks.generator import native_journal
from benchmarks.reading import EXPERION_TIME, TITLES, draw, pick

ACTIONS = {"alarm": None, "return": "OK", "ack": "ACK", "shelve": "SHELVE", "unshelve": "UNSHELVE"}
PRIORITIES = {"Low": "L 00", "Medium": "H 00", "High": "U 00", "Critical": "U 15", "log": "J 00"}
FAULTS: list[str | None] = [", A,B", ", SPARE", "\r\n& QUENCH", ' 2" LINE', " 80 °C", *[""] * 15]


def experion_rows(rows: int, days: int) -> pl.DataFrame:
    alarms = native_journal(rows * 2 // 3, days=days).select(
        "time",
        Source=pl.col("tag").cast(pl.String),
        Condition=pl.col("condition").cast(pl.String).replace_strict({"HI": "PVHIGH", "LO": "PVLOW"}),
        Action=pl.col("event").cast(pl.String).replace_strict(ACTIONS),
        Priority=pl.col("priority").cast(pl.String).replace_strict(PRIORITIES),
        Description="FEED DRUM OUTLET " + pl.col("tag").cast(pl.String),
    )
    remarks = native_journal(rows - alarms.height, days=days, seed=1).select(
        "time",
        Source=pl.col("tag").cast(pl.String),
        Condition=pick(1, ["CHANGE", "CHANGE", "CHANGE", "MESSAGE", "OFFNRM"]),
        Description=pick(2, ["pida.sp", "pida.op", "pida.mode", "daca.pvhialm.tp", "SEQUENCE STEP DONE"]),
    )
    both = pl.concat([alarms, remarks], how="diagonal").sort("time", maintain_order=True)
    return both.select(
        pl.col("time").dt.strftime(EXPERION_TIME).alias("Event Time"),
        pl.lit("02").alias("Location Tag"),
        pl.exclude("time"),
        Value=(draw(5, 10_000) / 10).cast(pl.String),
        Units=pl.lit("m3/h"),
        day=pl.col("time").dt.date(),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--rows", type=int, default=935_000)
    parser.add_argument("--days", type=int, default=76)
    args = parser.parse_args()
    rows = experion_rows(args.rows, args.days)
    for (day,), clean in rows.partition_by("day", as_dict=True, include_key=False).items():
        clean.write_csv(args.folder / f"clean-{day}.csv")
        untidy = clean.with_columns(pl.col("Description") + pick(6, FAULTS)).reverse()
        text = TITLES + untidy.write_csv(quote_style="never", line_terminator="\r\n")
        (args.folder / f"report-{day}.csv").write_bytes(text.encode("cp1252"))


if __name__ == "__main__":
    main()
