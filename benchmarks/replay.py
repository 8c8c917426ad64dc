"""A replay and a plan, each beside working out the console's KPIs from stored events.

    python -m benchmarks.replay [--rows 500000] [--runs 5]

The console has 3,000 alarms and half a million rows a month, and a second has ten times the rows. Every side of a ratio
starts by reading the event store. They run in turn, and the best run of each counts. The limits are held against CPU
time, which is steadier than the clock on a busy machine. It exits with 1 if one is missed.
"""

import argparse
import subprocess
import sys
from datetime import timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from assessments.kpis.analysis import Analysis
from assessments.replay import Change, Design, PlanOptions, plan, replay
from benchmarks import kpi
from benchmarks.generator import USUAL_ROWS_A_DAY, native_journal, write_native
from benchmarks.store import END, Cost, Plant, in_turn

ALARMS = 3000
LINES = 50
MAX_REPLAY = 2
MAX_PLAN = 20
MAX_FOR_TEN_TIMES = 12
MAX_GIB = 1


def stored_analysis(plant: Plant, name: str) -> Analysis:
    from alarmreg.common.spans import Span
    from alarmreg.journal import store

    console = plant.actor.site.consoles.get(name=name)
    coverage = store.coverage(console)
    return Analysis(store.load(console, Span(coverage[0].start, coverage[-1].end)))


def mixed_design(analysis: Analysis) -> Design:
    """Changes to the 200 most frequent alarms: a quarter removed, half delayed, and a quarter suppressed by triggers."""
    names = analysis.alarms.select("tag", "condition").head(210).to_dicts()
    changes = []
    for place, name in enumerate(names[:200]):
        trigger = names[200 + place % 10]
        kinds = [
            {"remove": True},
            {"on_delay_s": 15, "off_delay_s": 60},
            {"off_delay_s": 120},
            {"trigger_tag": trigger["tag"], "trigger_condition": trigger["condition"], "suppress_for_min": 30},
        ]
        changes.append(Change.model_validate(name | kinds[place % 4]))
    return Design(changes=tuple(changes))


def measure(plant: Plant, journal: Path, rows: int, runs: int) -> list[Cost]:
    """The cost of the KPIs, of a replay and of a plan."""
    name = str(rows)
    days = rows / USUAL_ROWS_A_DAY
    write_native(native_journal(rows, days=days, start=END - timedelta(days=days), alarms=ALARMS), journal)
    plant.upload(journal, name)
    plant.compact(name)
    design = mixed_design(stored_analysis(plant, name))

    def make_plan() -> None:
        if len(plan(stored_analysis(plant, name), PlanOptions(changes=LINES)).lines) != LINES:
            sys.exit(f"The plan does not have {LINES} lines.")

    return in_turn(
        runs,
        lambda: stored_analysis(plant, name).figures,
        lambda: replay(stored_analysis(plant, name), design),
        make_plan,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--rows", type=int, default=500_000)
    parser.add_argument("--runs", type=int, default=5)
    args = parser.parse_args()
    with TemporaryDirectory(prefix="alarmreg-") as home:
        journal = Path(home, "journal.csv")
        # Memory is measured first, since a process inherits the peak of the one that starts it.
        generate = ["-m", "benchmarks.generator", str(journal), "--rows", str(args.rows), "--alarms", str(ALARMS)]
        subprocess.run([sys.executable, *generate], check=True)
        command = ["-m", "alarmreg", "plan", str(journal), "--changes", str(LINES), "--json"]
        peak_gib = kpi.run(command, Path(home, "plan.json")).peak_gib
        plant = Plant(home)
        kpis, replayed, planned = measure(plant, journal, args.rows, args.runs)
        _, long_replay, long_plan = measure(plant, journal, 10 * args.rows, min(args.runs, 2))

    ratios = [
        ("a replay / the KPIs", replayed, kpis, MAX_REPLAY),
        (f"a plan of {LINES} lines / the KPIs", planned, kpis, MAX_PLAN),
        ("a replay of ten times the rows", long_replay, replayed, MAX_FOR_TEN_TIMES),
        ("a plan of ten times the rows", long_plan, planned, MAX_FOR_TEN_TIMES),
    ]
    is_missed = peak_gib > MAX_GIB
    for what, cost, base, limit in ratios:
        ratio = cost.cpu_s / base.cpu_s
        is_missed |= ratio > limit
        print(f"{what:34}{cost.cpu_s:7.3f} s /{base.cpu_s:7.3f} s ={ratio:6.2f} (limit {limit})")
    print(f"`alarmreg plan` peaks at {peak_gib:.2f} GiB (limit {MAX_GIB})")
    if is_missed:
        sys.exit("Over a limit.")


if __name__ == "__main__":
    main()
