import pytest

from alarmreg.core.services.revisions import revise
from tests.factories import approved, judged, make_claim

ALARM = {"kind": "alarm", "tag": "LAH-1 High"}
CONTROL = {"kind": "bpcs", "name": "Level control", "pfd": 0.1}
TRIP = {"kind": "sif", "tag": "SIF-1", "pfd": 0.02}


def test_at_buncefield_the_alarm_shares_the_gauge_that_starts_it(claim, change, auditor, pages):
    change(claim, equipment=["LT-912", "XV-912"], independent_of_cause=True)
    change(claim.scenario, initiating_event="The level gauge sticks", initiator_equipment=["lt 912"])
    assert (judged(claim).outcome, judged(claim).check("independent_of_cause").status) == ("not_credited", "fail")
    assert (
        "relies on LT-912, whose failure starts the scenario"
        in pages(auditor).get(f"/sites/works/claims/{claim.pk}/").text
    )


@pytest.mark.parametrize(
    ("gate", "scenario"),
    [
        ("independent_of_cause", {"initiator_responder": "board operator"}),
        ("independent_of_cause", {"initiator_equipment": ["LAH-1"]}),
        ("independent_of_cause", {"initiator_equipment": ["LT-2"], "layers": [{**ALARM, "equipment": ["LT-2"]}]}),
        (
            "independent_of_cause",
            {"initiator_equipment": ["LT-2"], "layers": [{"kind": "alarm", "name": "Level", "equipment": ["LT-2"]}]},
        ),
        ("independent_of_layers", {"layers": [ALARM, {**TRIP, "tag": "LT-1"}]}),
        ("independent_of_layers", {"layers": [ALARM, {**TRIP, "equipment": ["XV-1"]}]}),
    ],
)
def test_the_record_outweighs_a_yes(claim, change, gate, scenario):
    change(claim, equipment=["LT-1", "XV-1"], responder="Board operator")
    change(claim.scenario, **scenario)
    assert judged(claim).check(gate).status == "fail"


@pytest.mark.parametrize(
    ("loops", "is_initiator", "in_bpcs", "status"),
    [
        (0, True, None, "pass"),
        (1, False, None, "pass"),
        (1, True, None, "fail"),
        (2, False, True, "fail"),
        (1, None, None, "missing"),
        (2, True, False, "pass"),
    ],
)
def test_the_control_system_gives_two_layers_or_one_if_it_is_the_initiator(
    claim, change, loops, is_initiator, in_bpcs, status
):
    change(claim, in_bpcs=in_bpcs, responder="Board")
    change(claim.scenario, initiator_is_bpcs=is_initiator, layers=[*[CONTROL] * loops, ALARM])
    assert judged(claim).check("bpcs_layers").status == status


@pytest.mark.parametrize(
    ("layers", "status"), [([], "not_applicable"), ([TRIP, ALARM], "advice"), ([ALARM, TRIP], "pass"), ([TRIP], "pass")]
)
def test_an_alarm_should_not_be_the_last_layer(claim, change, layers, status):
    change(claim.scenario, layers=layers)
    assert judged(claim).check("last_layer").status == status


def test_rewriting_a_scenario_that_was_never_approved_wins_no_credit(claim, facilitator, approver):
    other = make_claim(facilitator, claim.alarm, "S-2", approver=approver)
    scenario = revise(facilitator, other.scenario, values={"initiator_equipment": ["LAH-1"]}, seen=1)
    assert judged(other).outcome == "not_credited"
    scenario = revise(facilitator, scenario, values={"initiator_equipment": []}, seen=2)
    assert judged(other).outcome == "incomplete"
    approved(approver, scenario)
    assert judged(other).outcome == "credited"
