"""How much of a plan's saving holds on time that it has not seen, beside a plain greedy choice.

    python -m benchmarks.plan_quality [JOURNAL...] [--changes 20] [--seeds 20]

Each is made from the first half of a console's journal and replayed on the second. The greedy choice gives the longest
allowed delays to the alarms on which they save most, or removes the most frequent alarms. Without files, it uses
invented consoles whose bad actors come and go. The planner's delays are the shortest that serve, so it may fall a
little short. It exits with 1 if that is by more than a percentage point, on average.
"""

import argparse
import math
import random
import statistics
import sys
from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path

import polars as pl

from alarmreg.common.spans import Span
from alarmreg.journal.events import PERIOD, SCHEMA, Journal
from alarmreg.journal.merge import by_console
from alarmreg.journal.reading import ReadOptions, read_journals
from assessments.kpis.analysis import Analysis
from assessments.kpis.analysis.covered_time import EARLIEST, CoveredTime
from assessments.replay import Change, Design, PlanOptions, plan, replay
from benchmarks.generator import START

DAYS = 76
ALARMS = 400
DAY_S = 86400
MAX_SHORTFALL_PCT = 1


def invented_console(seed: int) -> Journal:
    """Each alarm has active and quiet spells, of hours for some and months for others, and comes in bouts."""
    chance = random.Random(seed)
    rows = []
    for alarm in range(ALARMS):
        for time_s, kind in _invented_events(chance):
            rows.append((START + timedelta(seconds=time_s), f"T{alarm}", "HI", kind, "Low", False, False))
    events = pl.DataFrame(rows, schema=SCHEMA, orient="row").sort("time", maintain_order=True)
    return Journal(events, (Span(START, START + timedelta(days=DAYS)),))


def _invented_events(chance: random.Random) -> Iterator[tuple[float, str]]:
    spell_s = DAY_S * chance.lognormvariate(math.log(5), 1.5)
    active_share = chance.choice([0.03, 0.1, 0.3, 1])
    bouts_a_day = chance.lognormvariate(math.log(0.3), 1.4) / math.sqrt(active_share)
    repeats = chance.choice([0, 0, 0.5, 0.8, 0.95])
    length_s = chance.lognormvariate(math.log(40), 1.5)
    gap_s = chance.lognormvariate(math.log(60), 1)
    now = 0.0
    while now < DAYS * DAY_S:
        spell_ends = min(now + chance.expovariate(1 / spell_s), DAYS * DAY_S)
        is_active = chance.random() < active_share
        wait_s = DAY_S / bouts_a_day * chance.lognormvariate(0, 0.7)
        now += chance.expovariate(1 / wait_s) if is_active else math.inf
        last_return = 0.0
        while now < spell_ends:
            last_return = now + length_s * chance.lognormvariate(0, 1)
            yield now, "alarm"
            yield last_return, "return"
            now = last_return + chance.expovariate(1 / (gap_s if chance.random() < repeats else wait_s))
        now = max(spell_ends, last_return)


def halves(journal: Journal) -> tuple[Analysis, Analysis]:
    """The first half is a journal of its own, so that nothing of the second can reach a plan."""
    covered = CoveredTime(journal.coverage)
    second = covered.last(covered.length / 2 // PERIOD * PERIOD).extent
    assert second
    first = Journal(
        journal.events.filter(pl.col("time") < second.start), covered.inside(Span(EARLIEST, second.start)).spans
    )
    return Analysis(first), Analysis(journal, within=second)


def greedy(analysis: Analysis, count: int, **settings: object) -> Design:
    """The same change on each of the alarms on which it saves most."""
    changes = {}
    for tag, condition in analysis.alarms.select("tag", "condition").iter_rows():
        changes[tag, condition] = Change.model_validate({"tag": tag, "condition": condition, **settings})
    best = replay(analysis, Design(changes=tuple(changes.values()))).alarms[:count]
    return Design(changes=tuple(changes[alarm.tag, alarm.condition] for alarm in best))


def cuts_pct(journal: Journal, count: int) -> list[float]:
    """The fall in the second half's rate: by planned and greedy delays, and by a whole plan and greedy removal."""
    first, second = halves(journal)
    designs = [
        plan(first, PlanOptions(changes=count, only=("delay",))).design,
        greedy(first, count, on_delay_s=30, off_delay_s=120),
        plan(first, PlanOptions(changes=count)).design,
        greedy(first, count, remove=True),
    ]
    cuts = []
    for design in designs:
        result = replay(second, design)
        cuts.append(100 * (1 - result.after.annunciated / max(result.before.annunciated, 1)))
    return cuts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("journals", type=Path, nargs="*")
    parser.add_argument("--changes", type=int, default=20)
    parser.add_argument("--seeds", type=int, default=20)
    args = parser.parse_args()
    if args.journals:
        consoles = by_console(read_journals(args.journals, ReadOptions()))
    else:
        consoles = {f"seed {seed}": invented_console(seed) for seed in range(args.seeds)}

    print(f"{'Cut (%)':12}{'delays':>10}{'greedy':>10}{'all work':>10}{'removal':>10}")
    results = {name: cuts_pct(consoles[name], args.changes) for name in consoles}
    means = [statistics.mean(column) for column in zip(*results.values(), strict=True)]
    for name, cuts in [*results.items(), ("mean", means)]:
        cells = [f"{cut:10.1f}" for cut in cuts]
        print(f"{name:12}{''.join(cells)}")
    if means[0] < means[1] - MAX_SHORTFALL_PCT:
        sys.exit("The greedy delays cut more.")


if __name__ == "__main__":
    main()
