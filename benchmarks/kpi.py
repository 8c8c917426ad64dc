"""`alarmreg kpi` beside Polars merely reading clean CSV of the same rows and parsing its times.

    python -m benchmarks.kpi [--rows 10000000] [--runs 3]    one native file with plain times
    python -m benchmarks.kpi --daily [--runs 3]              76 untidy Experion reports of a day each

Polars parses `%S.%3f` several times as fast as the usual `%S%.3f`, so the read is timed both ways. The limits are held
against the usual one.

All run as fresh processes, in turn, and the best run of each counts. It exits with 1 if a limit is missed. The limits
are meant for the default sizes; on less, starting Python is most of the time.
"""

import argparse
import json
import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from alarmreg.runtime.polars_build import PREFERENCE, QUICK

MAX_TIMES_THE_READ = 1.75
MAX_TIMES_THE_DAILY_READ = 5
MAX_GIB = 1

PLAIN_TIME = "%Y-%m-%d %H:%M:%S%.3f"
EXPERION_TIME = "%m/%d/%Y %H:%M:%S%.3f"
BARE_READ = """
import sys, polars as pl
pl.scan_csv(sys.argv[2:], infer_schema=False).with_columns(pl.nth(0).str.to_datetime(sys.argv[1], cache=False)).collect()
"""


class Cost(NamedTuple):
    wall_s: float
    cpu_s: float  # steadier than the clock on a busy machine
    peak_gib: float


def run(arguments: list[str], output: Path) -> Cost:
    """Only the clock can be read on Windows; the rest is then NaN."""
    with output.open("wb") as written:
        began = time.perf_counter()
        process = subprocess.Popen([sys.executable, *arguments], stdout=written)
        cpu_s = peak_gib = float("nan")
        if sys.platform != "win32":
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
            cpu_s = usage.ru_utime + usage.ru_stime
            peak_gib = usage.ru_maxrss / (2**30 if sys.platform == "darwin" else 2**20)
        if process.wait():
            raise subprocess.CalledProcessError(process.returncode, process.args)
        return Cost(time.perf_counter() - began, cpu_s, peak_gib)


def best(costs: list[Cost]) -> Cost:
    """The least time, and the most memory."""
    walls, cpus, peaks = zip(*costs, strict=True)
    return Cost(min(walls), min(cpus), max(peaks))


def made(folder: Path, rows: int | None, *, daily: bool) -> tuple[list[str], list[str]]:
    """The arguments of the bare read, and the journals. Made in another process, whose memory is then not counted."""
    if not daily:
        journal = str(folder / "journal.csv")
        run(["-m", "benchmarks.generator", journal, "--plain-times", "--rows", str(rows or 10_000_000)], folder / "log")
        return [PLAIN_TIME, journal], [journal]
    run(["-m", "benchmarks.daily_reports", str(folder), *(["--rows", str(rows)] if rows else [])], folder / "log")
    return [EXPERION_TIME, *sorted(map(str, folder.glob("clean-*")))], sorted(map(str, folder.glob("report-*")))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--rows", type=int)
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--daily", action="store_true")
    parser.add_argument("--timezone", default="UTC", help="for kpi alone; the bare read has no zone")
    args = parser.parse_args()
    os.environ.setdefault(PREFERENCE, QUICK)  # or the bare read would run on the slower, compatible build of Polars
    reads = []
    tuned_reads = []
    kpis = []
    with TemporaryDirectory(prefix="alarmreg-") as folder:
        output = Path(folder, "output")
        to_read, journals = made(Path(folder), args.rows, daily=args.daily)
        for _ in range(args.runs):
            reads.append(run(["-c", BARE_READ, *to_read], output))
            tuned_format = to_read[0].replace("%.3f", ".%3f")
            tuned_reads.append(run(["-c", BARE_READ, tuned_format, *to_read[1:]], output))
            kpis.append(run(["-m", "alarmreg", "kpi", *journals, "--json", "--timezone", args.timezone], output))
        result = json.loads(output.read_text())
    read = best(reads)
    tuned = best(tuned_reads)
    kpi = best(kpis)
    events = sum(file["events"] for file in result["files"])
    print(f"{events:,} events, {result['consoles'][0]['annunciated']:,} annunciations")
    for name, cost in (("bare read", read), ("tuned read", tuned), ("kpi", kpi)):
        print(f"{name:10}{cost.wall_s:6.2f} s{cost.cpu_s:7.2f} s of CPU{cost.peak_gib:6.2f} GiB")
    for name, floor in (("to bare", read), ("to tuned", tuned)):
        print(f"{name:10}{kpi.wall_s / floor.wall_s:6.2f}  {kpi.cpu_s / floor.cpu_s:7.2f}")
    limit = MAX_TIMES_THE_DAILY_READ if args.daily else MAX_TIMES_THE_READ
    if kpi.wall_s > limit * read.wall_s or kpi.peak_gib > MAX_GIB:
        sys.exit(f"Over the limit of {limit} times the read, within {MAX_GIB} GiB.")


if __name__ == "__main__":
    main()
