import pytest

from assessments.kpis.analysis import Analysis
from assessments.replay import Change, FixedLine, Plan, PlanOptions, StruckLine, plan
from tests.kpis.journals import DAY, HOUR, MINUTE, event, journal, span
from tests.replay.consoles import DAYS, analysis_of, chatter, daily, lines_of

TRIP_DAYS = range(1, DAYS, 3)


def planned(*events, changes=10, modes=None, **options):
    return plan(analysis_of(*events), PlanOptions(changes=changes, **options), modes=modes)


def test_a_delay_is_the_shortest_that_gives_nearly_all_the_saving():
    made = planned(*chatter("C"), *daily("F", 0, 3), only=["delay"])
    settings = [(line.change.on_delay_s, line.change.off_delay_s, line.saved) for line in made.lines]
    assert settings == [(0, 15, 5 * DAYS), (5, 0, DAYS)]
    assert [line.after.annunciated for line in made.lines] == [2 * DAYS, DAYS]
    assert Plan.model_validate_json(made.model_dump_json()) == made


def test_a_delay_keeps_within_its_limits():
    assert planned(*chatter("C", gap_s=200), only=["delay"]).lines == []
    [line] = planned(*chatter("C", gap_s=200), only=["delay"], max_off_delay_s=250).lines
    assert line.change.off_delay_s == 250


def test_a_saving_on_many_days_comes_before_a_larger_one_in_an_old_burst():
    made = planned(*chatter("BURST", 200, days=[2]), *chatter("STEADY"), only=["delay"])
    assert [(line.change.tag, line.saved) for line in made.lines] == [("STEADY", 150), ("BURST", 199)]


def test_a_bad_value_alarm_is_repaired_and_not_delayed():
    assert lines_of(planned(*chatter("T", condition="BADPV"))) == [("repair", "T")]


def test_followers_are_suppressed_by_the_head_of_their_chain():
    trip = daily("K", HOUR, 20 * MINUTE, TRIP_DAYS)
    made = planned(*trip, *daily("P", HOUR + 90, 400, TRIP_DAYS), *daily("Q", HOUR + 200, 60, TRIP_DAYS))
    settings = [(line.change.tag, line.change.trigger_tag, line.change.suppress_for_min) for line in made.lines]
    assert settings == [("P", "K", 10), ("Q", "K", 5)]


@pytest.mark.parametrize(
    "follower",
    [
        daily("P", HOUR + 90, 60, TRIP_DAYS[:4]),
        daily("P", HOUR + 90, 60, TRIP_DAYS, priority="High"),
        daily("K", HOUR + 90, 60, TRIP_DAYS, condition="HIHI"),
        [one for start in range(0, DAY, 6 * MINUTE) for one in daily("P", start + 90, 60)],
    ],
    ids=["too seldom", "of higher priority", "of the same tag", "so frequent that it follows anything"],
)
def test_a_follower_is_not_suppressed_if_it_is(follower):
    assert planned(*daily("K", HOUR, 20 * MINUTE, TRIP_DAYS), *follower, only=["suppress"]).lines == []


def test_an_alarm_that_comes_only_in_one_mode_is_suppressed_in_it():
    cleaning = [span(day * DAY, day * DAY + 2 * HOUR) for day in range(DAYS)]
    made = planned(
        *daily("A", HOUR, 600), *daily("B", 5 * HOUR, 600), modes={"R1 cleaning": cleaning}, only=["suppress"]
    )
    assert [(line.action, line.saved) for line in made.lines] == [("Give A HI suppression in R1 cleaning.", DAYS)]


def test_of_two_duplicates_the_higher_priority_is_kept():
    made = planned(*daily("A", HOUR, 600), *daily("B", HOUR + 1, 600, priority="High"))
    assert lines_of(made) == [("workshop", "A")]
    assert "It duplicates B HI" in made.lines[0].evidence


def test_a_frequent_alarm_goes_to_the_workshop_unless_operators_act_on_it():
    actions = [event(day * DAY + HOUR + 60, "change", "ACTED", "OP") for day in range(DAYS)]
    made = planned(*daily("ACTED", HOUR, 600), *daily("IGNORED", 5 * HOUR, 600), *actions)
    assert lines_of(made) == [("workshop", "IGNORED")]


def test_the_workshop_follows_a_delay_with_only_what_is_left():
    made = planned(*chatter("C"))
    assert [(line.work, line.saved) for line in made.lines] == [("delay", 5 * DAYS), ("workshop", DAYS)]
    assert made.design.changes == (Change(tag="C", condition="HI", remove=True),)


def test_it_says_where_each_target_is_reached_and_stops_there_unless_given_a_length():
    # 200 + 150 + 100 + 6 a day is 19 an hour. Without 199 of them it is 10.7.
    events = [*chatter("A", 200, gap_s=100), *chatter("B", 150, at_s=10 * HOUR, gap_s=100)]
    events += [*chatter("C", 100, at_s=17 * HOUR, gap_s=100), *chatter("D", at_s=23 * HOUR)]
    made = planned(*events, changes=None)
    reached = {target.key: target.line for target in made.targets}
    assert lines_of(made) == [("delay", "A")]
    assert (reached["per_hour"], reached["flood_time_pct"], reached["top10_pct"]) == (1, 0, None)


def test_once_the_rate_is_met_floods_come_first():
    flood = [one for number in range(11) for one in daily(f"F{number}", 9 * HOUR + 50 * number, 2)]
    second_flood = [one for number in range(11) for one in daily(f"F{number}", 15 * HOUR + 50 * number, 2)]
    made = planned(*flood, *second_flood, *chatter("C", 8), changes=1, only=["delay"])
    assert lines_of(made) == [("delay", "F0")]
    assert made.after.floods == 0


def test_lines_can_be_struck_and_changed():
    events = [*chatter("A", 9), *chatter("B", 6, at_s=5 * HOUR), *chatter("C", 3, at_s=9 * HOUR)]
    assert lines_of(planned(*events, changes=1, struck=[StruckLine(tag="a", condition="H")])) == [("delay", "B")]
    struck = StruckLine(tag="A", condition="HI", work="delay")
    assert lines_of(planned(*events, changes=1, struck=[struck])) == [("workshop", "A")]
    fixed = FixedLine(work="delay", change=Change(tag="C", condition="HI", on_delay_s=45))
    made = planned(*events, changes=2, fixed=[fixed])
    assert [(line.change.tag, line.saved, line.is_fixed) for line in made.lines] == [("A", 240, False), ("C", 90, True)]


def test_the_unseen_result_comes_from_a_plan_that_saw_only_the_first_half():
    made = planned(*chatter("OLD"), *chatter("NEW", days=range(15, DAYS), at_s=5 * HOUR), only=["delay"])
    unseen = made.unseen
    assert (len(made.lines), unseen.lines) == (2, 1)
    assert (unseen.before.annunciated, unseen.after.annunciated) == (15 * 12, 15 * 7)
    assert (unseen.seen_cut_pct, unseen.cut_pct) == pytest.approx((100 * 5 / 6, 100 * 5 / 12))


def test_a_journal_without_returns_or_without_rows_still_gets_an_answer():
    made = planned(*[event(day * DAY + second, "alarm") for day in range(DAYS) for second in (0, 1, 2)])
    assert lines_of(made) == [("workshop", "A")]
    assert "logs no returns" in made.warnings[-1]
    assert plan(Analysis(journal())).lines == []
    assert plan(Analysis(journal(), within=span(20 * DAY, 21 * DAY))).unseen is None
