import pytest

from assessments.charts import DARK, FAIL
from assessments.reports.sections import claim_plots
from assessments.verdicts import charts, series
from assessments.verdicts.judge import judge
from tests.methods.sheets import sheets
from tests.verdicts.snapshots import snapshot


def curve_of(case):
    return series.supported_curve(case, judge(case))


def test_the_customary_rule_refuses_a_claim_that_the_curve_credits():
    verdict = judge(snapshot(process_safety_time_min=21))
    compared = series.comparison(verdict)
    assert (verdict.outcome, compared.customary_pfd) == ("credited", 1)
    assert compared.allowed_pfd == pytest.approx(0.1 - 0.0183 - 0.0271)


def test_the_supported_curve_meets_the_claim_at_the_time_needed():
    curve = curve_of(snapshot())
    assert all((pfd == 0.1) == (at > 14.8) for at, pfd in zip(curve.available_min, curve.supported_pfd, strict=True))
    assert (curve.supported_pfd[0], curve.point, curve.gates_aside) == (1, (25, 0.1), False)


def test_the_supported_curve_levels_off_at_a_governing_worksheet_or_a_cap():
    assert curve_of(snapshot(worksheets=sheets("spar-h"))).supported_pfd[-1] == pytest.approx(0.101 + 0.0454)
    assert curve_of(snapshot(console={"window": None})).supported_pfd[-1] == 0.5


def test_the_supported_curve_says_when_it_sets_a_failed_gate_aside():
    assert curve_of(snapshot(answers={"trained": False})).gates_aside
    assert curve_of(snapshot(alarm_pfd=None)) is None


def test_the_cue_timeline_runs_from_the_critical_cue_to_the_action():
    case = snapshot(worksheets=sheets("critical-cue"))
    drawn = series.cue_timeline(case, judge(case))
    assert (drawn.critical_cue, drawn.diagnosis_start_min, drawn.diagnosis_end_min) == ("Sump", 11, 25)


@pytest.mark.parametrize(
    ("values", "label", "place", "colour"),
    [
        ({}, "This claim: 0.0199", "bottom left", DARK),
        ({"process_safety_time_min": 18}, "This claim: 0.0826", "top right", FAIL),
        ({"worksheets": sheets("spar-h")}, "Curve alone: 0.0199", "bottom left", DARK),
        ({"alarm_pfd": None}, "This claim: 0.0199", "bottom left", DARK),
        ({"alarm_pfd": 0.1}, "This claim: 0.0199", "bottom left", FAIL),
    ],
)
def test_the_point_on_the_time_curve_says_whose_figure_it_is(values, label, place, colour):
    point = charts.curve(judge(snapshot(**values)))["data"][-1]
    assert (point["text"], point["textposition"], point["marker"]["color"]) == ([f"<b>{label}</b>"], place, colour)


def test_the_page_and_the_pdf_both_round_the_time_needed_up():
    verdict = judge(snapshot())  # 12.73 minutes to diagnose
    assert ["12.8"] in [bar["text"] for bar in charts.timeline(verdict)["data"]]
    assert "'12.8'" in repr(vars(claim_plots.timeline(verdict)))
