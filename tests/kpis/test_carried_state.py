import random

import polars as pl
import pytest

from alarmreg.common.spans import Span
from alarmreg.journal.carried_state import LOOK_BACK, carried_rows
from alarmreg.journal.events import Journal
from alarmreg.names import AlarmKey
from alarmreg.register.thresholds import Thresholds
from assessments.kpis.analysis import Analysis
from assessments.kpis.analysis.covered_time import period_start
from assessments.kpis.results import Closure, Exclusion
from tests.kpis.journals import HOUR, START, episode, journal, random_journal, random_philosophy
from tests.selection import sampled
from tests.verdicts.measured import assert_measured_alike

SEEDS = sampled(range(40))
T0_HI = AlarmKey("T0", "HI")


@pytest.mark.parametrize("seed", SEEDS)
def test_carried_rows_stand_in_for_all_that_came_before(seed):
    whole, philosophy, chance = random_journal(seed), random_philosophy(seed), random.Random(seed)
    times = whole.events["time"].to_list()
    cut, until = period_start(chance.choice(times)), whole.coverage[-1].end
    earlier = pl.col("time") < cut
    short = Journal(
        pl.concat([carried_rows(whole.events.filter(earlier)), whole.events.filter(~earlier)]), whole.coverage
    )
    within = Span(cut, until)
    rulings = {"exclusions": [Exclusion(Span(START, cut))], "closures": [Closure(chance.choice(times), T0_HI)]}

    assert Analysis(short, within=within, **philosophy).figures == Analysis(whole, within=within, **philosophy).figures
    assert_measured_alike(short, whole, until=until, **rulings, **philosophy)


@pytest.mark.parametrize("seed", SEEDS)
def test_carrying_step_by_step_is_the_same_as_carrying_at_once(seed):
    events = random_journal(seed).events
    cut = random.Random(seed).randrange(events.height + 1)

    assert carried_rows(pl.concat([carried_rows(events[:cut]), events[cut:]])).equals(carried_rows(events))


@pytest.mark.parametrize("seed", sampled(range(6, 12)))
def test_carried_rows_keep_blank_flags_and_hints(seed):
    whole, chance = random_journal(seed), random.Random(seed)
    flags = [chance.choice([4, 8, 4 + 64] if hidden else [None, 32, 32, 64]) for hidden in whole.events["hidden"]]
    hints = chance.choices([None] * 10 + [4, 5, 16, 32, 33, 128], k=len(flags))
    events = whole.events.with_columns(flags=pl.Series(flags, dtype=pl.UInt8), hints=pl.Series(hints, dtype=pl.UInt8))
    cut, until = period_start(chance.choice(events["time"].to_list())), whole.coverage[-1].end
    short = pl.concat([carried_rows(events.filter(pl.col("time") < cut)), events.filter(pl.col("time") >= cut)])
    journals = [Journal(rows, whole.coverage) for rows in (short, events)]

    assert_measured_alike(*journals, until=until, exclusions=[Exclusion(Span(START, cut))])


def test_a_thousand_episodes_leave_a_handful_of_rows():
    events = journal(*(one for number in range(1000) for one in episode(number * 2 * HOUR, 60))).events

    assert carried_rows(events).equals(events[[0, -2, -1]])


@pytest.mark.parametrize("threshold", ["chatter_within_s", "fleeting_alone_s"])
def test_no_philosophy_can_look_further_back_than_the_carried_rows(threshold):
    with pytest.raises(ValueError, match=threshold):
        Thresholds(**{threshold: LOOK_BACK.total_seconds() + 1})
