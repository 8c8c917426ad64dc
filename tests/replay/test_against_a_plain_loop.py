import random

import pytest

from alarmreg.register.policy import Policy
from assessments.kpis.analysis import Analysis
from assessments.replay import Change, Design, PlanOptions, plan, replay
from tests.kpis.journals import DAY, random_journal, random_philosophy, span
from tests.kpis.plain_loops import Plain
from tests.replay.plain_loop import PlainReplay
from tests.selection import sampled


def random_changes(seed, keys, times):
    """Triggers only point backwards in the list, so they form no loop."""
    chance = random.Random(seed)
    changes = []
    for place, key in enumerate(keys):
        settings = {
            "remove": chance.random() < 0.1,
            "on_delay_s": chance.choice([0, 0, 1, 5, 30, 3600]),
            "off_delay_s": chance.choice([0, 0, 4, 30, 60, DAY]),
        }
        if place and chance.random() < 0.6:
            trigger = chance.choice(keys[:place])
            limit = chance.choice([None, 0.5, 1, 600])
            settings |= {"trigger_tag": trigger.tag, "trigger_condition": trigger.condition, "suppress_for_min": limit}
        if chance.random() < 0.3:
            settings["suppressed_during"] = [sorted(chance.choices(times, k=2)) for _ in range(3)]
        if chance.random() < 0.85:
            changes.append(Change(**key._asdict(), **settings))
    return changes


def case(seed):
    journal = random_journal(seed)
    philosophy = random_philosophy(seed)
    policy = Policy(thresholds=philosophy["thresholds"], condition_aliases=philosophy["aliases"])
    return journal, philosophy, Analysis(journal, **philosophy), policy


def assert_same(kpis, plain):
    expected = plain.figures(plain.periods)
    found = kpis.model_dump()
    assert found.pop("priority_mix") == expected.pop("priority_mix")
    expected["hidden"] = max(expected["hidden"], 0)
    assert found == pytest.approx(expected)


@pytest.mark.parametrize("seed", sampled(range(50)))
def test_a_random_design_gives_the_kpis_of_a_plain_loop(seed):
    journal, philosophy, analysis, policy = case(seed)
    keys = sorted(key for key in Plain(journal, **philosophy).keys if key.condition != "*")
    changes = random_changes(seed, keys, [*journal.events["time"], *span(0, DAY)])
    result = replay(analysis, Design(changes=changes), policy=policy)
    assert_same(result.after, PlainReplay(journal, **philosophy, changes=changes))


@pytest.mark.parametrize("seed", sampled(range(15)))
def test_an_empty_design_changes_nothing_and_nor_do_empty_changes(seed):
    journal, philosophy, analysis, policy = case(seed)
    empty_changes = [Change(**key._asdict()) for key in Plain(journal, **philosophy).keys]
    for design in (Design(), Design(changes=empty_changes)):
        result = replay(analysis, design, policy=policy)
        assert result.after == result.before == Analysis(journal, **philosophy).figures
        assert result.rate.peak_10min_after == result.rate.peak_10min_before


@pytest.mark.parametrize("seed", sampled(range(15)))
def test_a_plans_kpis_are_those_of_its_design_by_a_plain_loop(seed):
    journal, philosophy, analysis, policy = case(seed)
    made = plan(analysis, PlanOptions(changes=6), policy=policy)
    assert_same(made.after, PlainReplay(journal, **philosophy, changes=made.design.changes))
    assert sum(line.saved for line in made.lines) == made.before.annunciated - made.after.annunciated
