import random
from datetime import timedelta

import pytest

from alarmreg.common.spans import Span
from alarmreg.names import AlarmKey
from assessments.kpis.analysis import Analysis
from assessments.kpis.results import Closure, Exclusion
from tests.kpis.journals import random_journal, random_philosophy
from tests.kpis.plain_loops import PERIOD, Plain, joined, without
from tests.selection import sampled
from tests.verdicts.measured import MeasuredJournal

SEEDS = sampled(range(60))


@pytest.mark.parametrize("seed", SEEDS)
def test_the_figures_of_any_range_agree(seed):
    journal, philosophy, chance = random_journal(seed), random_philosophy(seed), random.Random(seed)
    plain = Plain(journal, **philosophy)
    start, last = sorted(chance.choices(plain.periods, k=2))

    whole = Analysis(journal, **philosophy).figures
    part = Analysis(journal, within=Span(start, last + PERIOD), **philosophy).figures

    assert whole.model_dump() == plain.figures(plain.periods)
    assert part.model_dump() == plain.figures([one for one in plain.periods if start <= one <= last])


@pytest.mark.parametrize("seed", SEEDS)
def test_the_window_and_each_alarms_conduct_agree(seed):
    journal, philosophy, chance = random_journal(seed), random_philosophy(seed), random.Random(seed)
    times = [*journal.events["time"], *(time + timedelta(hours=5) for time in journal.events["time"])]
    until = chance.choice([journal.coverage[-1].end, chance.choice(times)])
    plain = Plain(journal, **philosophy, until=until)
    keys = sorted(plain.keys | {AlarmKey("T0", "UNHEARD"), AlarmKey("T1", "UNHEARD")})
    ruled = [key for key in keys if key.condition != "*"]
    exclusions = [
        Exclusion(Span(*sorted(chance.choices(times, k=2))), chance.choice([None, chance.choice(ruled)]))
        for _ in range(chance.choice([0, 1, 3]))
    ]
    closures = [Closure(chance.choice(times), chance.choice(ruled)) for _ in range(chance.choice([0, 4]))]
    left_out = [span for span, alarm in exclusions if alarm is None]
    periods = plain.window(3, 5, left_out)
    filled = plain.window(3, 10_000, left_out)  # older time fills a short window, and can only count against an alarm

    evidence = MeasuredJournal(
        journal, until=until, window_days=3, reach_days=5, exclusions=exclusions, closures=closures, **philosophy
    )

    assert bool(evidence.window) == bool(periods)
    if periods:
        assert (evidence.window.start, evidence.window.end) == (periods[0], periods[-1] + PERIOD)
        assert evidence.window.figures.model_dump() == plain.figures(periods)
        assert evidence.window.ack_p95_s == pytest.approx(plain.ack_p95_s(periods))
    for key in keys:
        excluded = [span for span, alarm in exclusions if alarm in (None, key)]
        closed = [time for time, alarm in closures if alarm == key and time < until]
        expected = plain.conduct(key, without(joined(filled), excluded), closed)
        within_reach = plain.conduct(key, without(joined(periods), excluded), closed)
        expected["hidden_share"] = pytest.approx(max(expected["hidden_share"], within_reach["hidden_share"]))
        found = evidence.conduct(key).model_dump()
        assert found.pop("hidden_state") in expected.pop("hidden_state"), key
        assert found == expected, key
