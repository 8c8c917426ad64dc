import random
from datetime import date

import pytest

from alarmreg.common.errors import InputError
from alarmreg.names import AlarmKey
from alarmreg.register.policy import Policy
from assessments.kpis.analysis import Analysis
from assessments.kpis.analysis.window import WindowSpans, measure_window
from assessments.replay import Change, FixedLine, PlanOptions, plan
from assessments.replay.claim_guard import ClaimGuard
from assessments.verdicts.judge import judge
from tests.kpis.journals import DAY, HOUR, at, journal, span
from tests.replay.consoles import DAYS, chatter, daily, lines_of
from tests.replay.plain_loop import PlainReplay
from tests.selection import sampled
from tests.verdicts.snapshots import snapshot

WINDOW = WindowSpans((span(0, DAYS * DAY),), (span(0, DAYS * DAY),))
CLAIMED = AlarmKey("LAH-1", "HI")
LOUD = chatter("LOUD", 400, gap_s=100)  # 16.7 an hour
SPARE_TIME = {"process_safety_time_min": 120}
NO_SPARE_TIME = {"process_safety_time_min": 10.1, "action_time_min": 0.1, "dead_time_min": 1}


def guarded(events, *, highly_managed=(), within=None, **claim):
    """An analysis, its guard, and the snapshot of the one claim."""
    logged = journal(*events, days=DAYS)
    measured = measure_window(logged, WINDOW, until=at(DAYS * DAY))
    case = snapshot(
        alarm=CLAIMED._asdict(),
        console={"window": measured.window},
        conduct=measured.conduct(CLAIMED).model_dump(),
        as_of=date(2026, 4, 1),
        **claim,
    )
    return Analysis(logged, within=within), ClaimGuard({1: case}, WINDOW, highly_managed, Policy()), case


def planned(events, options=None, **details):
    analysis, guard, _ = guarded(events, **details)
    return plan(analysis, options or PlanOptions(changes=10), guard=guard)


def test_a_credit_comes_back_at_the_line_that_reaches_the_target():
    [claim] = planned(LOUD).claims
    assert (claim.before.outcome, claim.after.outcome, claim.line) == ("reduced", "credited", 1)


def test_a_claimed_alarm_that_chatters_is_delayed_and_gets_its_credit_back():
    made = planned([*LOUD, *chatter("LAH-1", days=[3], at_s=20 * HOUR, length_s=5)], PlanOptions(), **SPARE_TIME)
    assert lines_of(made) == [("delay", "LOUD"), ("delay", "LAH-1")]
    assert made.claims[0].credit_returns
    assert made.claims[0].line == 2


def test_no_credit_is_promised_from_a_range_that_lacks_some_of_the_window():
    made = planned(LOUD, within=span(0, 10 * DAY))
    assert not made.claims[0].credit_returns
    assert "cannot tell which credits return" in made.warnings[0]


@pytest.mark.parametrize(
    ("claim", "expected"),
    [(SPARE_TIME, [5]), (NO_SPARE_TIME, []), ({"process_safety_time_min": None}, [])],
    ids=["time to spare", "none to spare", "unknown"],
)
def test_a_claimed_alarm_gets_an_on_delay_only_if_it_has_the_time(claim, expected):
    made = planned([*LOUD, *daily("LAH-1", 20 * HOUR, 2)], **claim)
    assert [line.change.on_delay_s for line in made.lines if line.is_protected] == expected


@pytest.mark.parametrize("tag", ["LAH-1", "[PLC1]LAH_001", "HM-1"])
def test_a_protected_alarm_is_neither_removed_nor_suppressed_under_any_name(tag):
    events = [*daily("K", HOUR, 1200, range(0, DAYS, 2)), *daily(tag, HOUR + 90, 600)]
    managed = [AlarmKey("HM-1", "HI")]
    assert tag not in [line.change.tag for line in planned(events, highly_managed=managed).lines]
    removal = FixedLine(work="workshop", change=Change(tag=tag, condition="HI", remove=True))
    with pytest.raises(InputError, match="can neither remove nor suppress it"):
        planned(events, PlanOptions(fixed=[removal]), highly_managed=managed)


@pytest.mark.parametrize(
    ("only", "expected"), [(("repair", "delay"), ["repair"]), (("delay", "suppress", "workshop"), [])]
)
def test_the_bad_value_alarm_of_a_claimed_tag_is_only_ever_repaired(only, expected):
    events = [event._replace(condition="BADPV") for event in chatter("LAH-1")]
    assert [line.work for line in planned(events, PlanOptions(changes=10, only=only)).lines] == expected


def test_an_alarm_whose_verdict_is_not_here_to_ask_gets_no_on_delay():
    guard = ClaimGuard({}, WINDOW, [AlarmKey("MANAGED", "")], Policy(), claimed_elsewhere=[AlarmKey("CLAIMED", "")])
    assert guard.allows_delay(Change(tag="MANAGED", off_delay_s=5))
    assert not guard.allows_delay(Change(tag="MANAGED", on_delay_s=5))
    assert not guard.allows_delay(Change(tag="CLAIMED", off_delay_s=5))


@pytest.mark.parametrize("within", [None, span(0, 10 * DAY)])
def test_a_fixed_delay_that_would_make_a_claimed_alarm_stale_is_refused(within):
    events = daily("LAH-1", 0, DAY - 60, days=[1, 2])
    line = FixedLine(work="delay", change=Change(**CLAIMED._asdict(), off_delay_s=120))
    with pytest.raises(InputError, match="would worsen the verdict of LAH-1 HI in S-1"):
        planned(events, PlanOptions(fixed=[line]), within=within)


@pytest.mark.parametrize("seed", sampled(range(12)))
def test_no_plan_worsens_a_verdict(seed):
    """The verdict after is worked out apart from the planner: by the plain loop, and then the judge."""
    chance = random.Random(seed)
    events = []
    for tag in ("LAH-1", "A", "B"):
        days = chance.sample(range(DAYS), chance.choice([1, 2, 6]))
        length_s = chance.choice([1, 7, 17, 33, 600])
        events += chatter(tag, chance.choice([1, 2, 7]), days, chance.choice([0, 30]), length_s, chance.choice([3, 70]))
    analysis, guard, case = guarded(events, process_safety_time_min=chance.choice([None, 12, 15, 17, 20, 30, 120]))
    changes = plan(analysis, PlanOptions(changes=10), guard=guard).design.changes

    plain = PlainReplay(journal(*events, days=DAYS), Policy().thresholds, {}, changes)
    own = plain.changes.get(CLAIMED, Change(**CLAIMED._asdict()))
    window = case.console.window
    kpis = window.figures.model_copy(update=plain.figures(plain.periods))
    after = case.but(
        alarm=case.alarm.but(on_delay_s=(case.alarm.on_delay_s or 0) + own.on_delay_s),
        console=case.console.but(window=window.model_copy(update={"figures": kpis})),
        conduct=case.conduct.model_copy(update=plain.behaviour(CLAIMED, WINDOW.spans)),
    )
    assert not own.remove
    assert not own.suppresses
    assert judge(after).supported_pfd <= judge(case).supported_pfd
