"""Expected values are the papers' own, or worked by hand from their equations."""

import pytest

from alarmreg.safety.questions import SAFETY_RELATED
from assessments.verdicts.judge import judge
from tests.verdicts.snapshots import snapshot

SAFETY = {"answers": dict.fromkeys(SAFETY_RELATED, True), "alarm": {"priority": "Critical"}}
SIL_HARDWARE = {"alarm_pfd": 0.0115, "response_pfd": 0.0125}


def test_ample_time_is_credited_at_the_band_floor():
    verdict = judge(snapshot())
    assert (verdict.outcome, verdict.supported_pfd, verdict.available_min) == ("credited", 0.1, 25)
    assert verdict.operator_pfd == pytest.approx(1 - 0.99 * 0.99)
    assert verdict.headline == "Credited: 25 min available, 14.8 needed"


def test_dearden_and_braziers_control_system_alarm_needs_fourteen_minutes():
    verdict = judge(snapshot(alarm_pfd=0.05, response_pfd=0, dead_time_min=1))
    assert verdict.required_min == pytest.approx(14, abs=0.5)


def test_every_delay_comes_off_the_available_time():
    verdict = judge(snapshot(process_reaction_min=2, sensor_delay_min=0.5, alarm={"on_delay_s": 90}))
    assert verdict.available_min == 30 - 5 - 2 - 0.5 - 1.5


def test_short_time_reduces_the_credit():
    verdict = judge(snapshot(process_safety_time_min=14))
    assert verdict.outcome == "reduced"
    assert verdict.supported_pfd == pytest.approx(0.0454 + 1 - 0.99 * (1 - 210 * 7**-3.32))


@pytest.mark.parametrize(("invariant", "t99"), [(True, 10), (False, 20), (None, 20)])
def test_a_short_t99_counts_only_for_an_invariant_response(invariant, t99):
    verdict = judge(snapshot(t99_min=10, answers={"response_invariant": invariant}))
    assert verdict.timeline.t99_min == t99
    assert any("invariant" in note for note in verdict.assumptions) == (t99 == 20)


def test_a_dead_time_under_a_minute_is_not_believed():
    verdict = judge(snapshot(dead_time_min=0))
    assert verdict.timeline.dead_time_min == 1
    assert "not believed" in verdict.assumptions[-1]


def test_the_worse_governing_method_counts_and_a_blank_part_is_nominal():
    sheet = {"spar-h": {"inputs": {"diagnosis": {"stress": "high", "procedures": "poor"}}}}
    assert judge(snapshot(worksheets=sheet)).operator_pfd == pytest.approx(0.01 * 2 * 5 + 0.001)


def test_a_method_that_does_not_govern_only_advises():
    sheet = {"spar-h": {"inputs": {"diagnosis": {"procedures": "incomplete"}}}}
    verdict = judge(snapshot(worksheets=sheet, limits={"governing_methods": ["time-curve"]}))
    assert (verdict.outcome, verdict.check("other_methods").status) == ("credited", "advice")


def test_without_a_governing_method_the_claim_is_incomplete():
    assert judge(snapshot(limits={"governing_methods": ["spar-h"]})).outcome == "incomplete"


def test_the_operator_is_never_better_than_one_in_a_hundred():
    sheet = {"spar-h": {"inputs": {"diagnosis": {"complexity": "obvious"}}}}
    assert judge(snapshot(worksheets=sheet, limits={"governing_methods": ["spar-h"]})).operator_pfd == 0.01


def test_time_hidden_adds_to_the_sum():
    assert judge(snapshot(conduct={"hidden_share": 0.1})).supported_pfd == pytest.approx(0.0454 + 0.0199 + 0.1)


def test_a_sum_that_reaches_one_is_no_credit():
    verdict = judge(snapshot(alarm_pfd=0.99, claimed_pfd=1))
    assert (verdict.outcome, verdict.supported_pfd) == ("not_credited", 1)
    assert verdict.reasons


def test_a_safety_related_alarm_goes_below_a_tenth():
    verdict = judge(snapshot(claimed_pfd=0.05, **SAFETY, **SIL_HARDWARE))
    assert (verdict.outcome, verdict.supported_pfd) == ("credited", pytest.approx(0.024 + 0.0199))
    assert "SIAF" in verdict.integrity
    assert "LISIAF" not in verdict.integrity


@pytest.mark.parametrize("name", SAFETY_RELATED)
def test_the_safety_related_band_needs_every_answer(name):
    answers = {**SAFETY["answers"], name: None}
    assert (
        judge(snapshot(claimed_pfd=0.05, alarm=SAFETY["alarm"], answers=answers, **SIL_HARDWARE)).supported_pfd == 0.1
    )


def test_the_safety_related_band_needs_the_top_priority():
    verdict = judge(snapshot(claimed_pfd=0.05, answers=SAFETY["answers"], **SIL_HARDWARE))
    assert verdict.supported_pfd == 0.1
    assert verdict.reasons == ("A PFD below 0.1 needs the priority Critical.",)
