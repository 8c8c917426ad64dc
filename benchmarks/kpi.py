"""`alarmreg kpi` on a native journal, beside Polars merely reading the same file and parsing its times.

    python -m benchmarks.kpi [--rows 10000000] [--runs 3]

Both run as fresh processes, in turn, and the best run of each counts. It exits with 1 if a limit is missed. The limits
are meant for the default size; on a small file, starting Python is most of the time.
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

MOST_TIMES_THE_READ = 2
MOST_GIB = 1.5

BARE_READ = """
import sys, polars as pl
pl.read_csv(sys.argv[1]).with_columns(pl.col("time").str.to_datetime("%Y-%m-%dT%H:%M:%S%.f%:z"))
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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--rows", type=int, default=10_000_000)
    parser.add_argument("--runs", type=int, default=3)
    args = parser.parse_args()
    reads, kpis = [], []
    with TemporaryDirectory(prefix="alarmreg-") as folder:
        journal, output = str(Path(folder, "journal.csv")), Path(folder, "output")
        # In a process of its own, since a child's peak memory starts from its parent's.
        run(["-m", "benchmarks.generator", journal, "--rows", str(args.rows)], output)
        for _ in range(args.runs):
            reads.append(run(["-c", BARE_READ, journal], output))
            kpis.append(run(["-m", "alarmreg", "kpi", journal, "--json"], output))
        result = json.loads(output.read_text())
    read, kpi = best(reads), best(kpis)
    print(f"{result['files'][0]['events']:,} events, {result['consoles'][0]['annunciated']:,} annunciations")
    for name, cost in (("bare read", read), ("kpi", kpi)):
        print(f"{name:10}{cost.wall_s:6.2f} s{cost.cpu_s:7.2f} s of CPU{cost.peak_gib:6.2f} GiB")
    print(f"{'ratio':10}{kpi.wall_s / read.wall_s:6.2f}  {kpi.cpu_s / read.cpu_s:7.2f}")
    if kpi.wall_s > MOST_TIMES_THE_READ * read.wall_s or kpi.peak_gib > MOST_GIB:
        sys.exit(f"Over the limit of {MOST_TIMES_THE_READ} times the read, within {MOST_GIB} GiB.")


if __name__ == "__main__":
    main()
