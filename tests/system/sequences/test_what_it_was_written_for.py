"""A claim is held to its scenario, its class and the setpoint that it was worked out for."""

import pytest

from alarmreg.safety.layers import Layer
from tests.system.sequences.works import STUDY, TAG, ago, row

LAYER = {"kind": "alarm", "tag": TAG, "pfd": 0.1}
STUDY_HEADER = "Scenario,Initiating frequency,Tolerable frequency,IPL,IPL type,IPL tag,IPL PFD"


def import_study(works, *layers):
    works.facilitator.upload("scenarios", "\n".join([STUDY_HEADER, *(f"S-1,0.1,0.002,{layer}" for layer in layers)]))
    works.approve("scenarios", works.scenario)


def test_a_trip_that_a_person_makes_is_an_alarm_layer(works):
    import_study(works, "Operator presses the stop button,Manual trip,,0.1", "Bund,Other,,0.1")
    assert works.risk()["status"] == "tolerable"
    works.journal(row(ago(hours=1), "out_of_service"))
    assert works.risk()["status"] == "lost"


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("ESD pushbutton in the control room", "alarm"),
        ("Trip on high level, manually initiated", "alarm"),
        ("CRO initiates ESD on high level alarm", "alarm"),
        ("Shift supervisor closes the inlet", "alarm"),
        ("Transfer stopped by the driver", "alarm"),
        ("Trip that protects personnel", "sif"),
        ("High level trip with manual reset", "sif"),
        ("Trip that needs no operator action", "sif"),
        ("High pressure trip", "sif"),
    ],
)
def test_a_layers_wording_outweighs_its_type(name, kind):
    assert Layer(kind="sif", name=name).kind == kind


@pytest.mark.parametrize("scenario", [{"time_to_hazard_min": 4}, {"layers": [{**LAYER, "pfd": 0.01}]}])
def test_a_claim_that_does_not_fit_its_scenario_is_incomplete(works, scenario):
    works.change("scenarios", works.scenario, **scenario)
    assert (works.outcome(), works.check("fits_scenario")["status"]) == ("incomplete", "missing")


def test_a_study_that_has_dropped_the_layer_takes_nothing_from_the_claim(works):
    import_study(works, f"High level alarm,Alarm,{TAG},0.1", "Bund,Other,,0.1")
    assert works.risk()["status"] == "tolerable"
    import_study(works, "Bund,Other,,0.1")
    assert works.risk()["status"] == "gap"
    assert works.verdict()["takes_nothing"] == "The study has dropped this alarm's layer."


@pytest.mark.parametrize(
    ("layer", "status"),
    [
        ({**LAYER, "pfd": 1}, "gap"),
        ({**LAYER, "tag": "PAH-7"}, "lost"),
        ({**LAYER, "tag": f"{TAG} LO"}, "lost"),
        ({**LAYER, "tag": "LAH101"}, "gap"),
        ({"kind": "alarm", "name": "Response to PAH-7", "pfd": 0.1}, "lost"),
        ({"kind": "alarm", "name": f"Response to {TAG} on T-4", "pfd": 0.1}, "tolerable"),
        ({"kind": "alarm", "name": "LI-200 high alarm with operator response", "pfd": 0.1}, "lost"),
        ({"kind": "alarm", "name": f"Operator response to {TAG} LO", "pfd": 0.1}, "lost"),
        ({"kind": "alarm", "name": "High alarm from LT-101, and XV-3 is shut", "pfd": 0.1}, "tolerable"),
        ({"kind": "sif", "tag": "SIF-1", "responder": "Board operator", "pfd": 0.1}, "lost"),
        ({"kind": "alarm", "name": "High level in T-4", "pfd": 0.1}, "tolerable"),
    ],
)
def test_a_study_takes_a_credit_only_for_the_alarm_that_it_names(works, layer, status):
    works.change("scenarios", works.scenario, **STUDY, layers=[layer])
    assert works.risk()["status"] == status


def test_the_shorter_test_interval_of_its_class_holds(works):
    works.change("claims", works.claim, proof_test_interval_months=120, proof_tested_on=str(ago(days=9 * 365).date()))
    assert works.outcome() == "credited"
    works.change("alarms", works.alarm, classes=["Safety IPL"])
    assert (works.outcome(), works.check("proof_test")["status"]) == ("not_credited", "fail")


def test_a_setpoint_that_moves_towards_the_hazard_needs_the_time_approved_again(works):
    works.change("alarms", works.alarm, setpoint=75)
    assert works.outcome() == "credited"
    works.change("alarms", works.alarm, setpoint=99.5)
    assert works.outcome() == "incomplete"
    works.change("claims", works.claim, claim_notes="The pump was overhauled.")
    assert works.outcome() == "incomplete"
    works.change("claims", works.claim, process_safety_time_min=25)
    assert works.outcome() == "credited"


def test_a_low_alarms_hazard_lies_below_it(make_works):
    works = make_works(alarm={"condition": "LO", "setpoint": 20})
    works.change("alarms", works.alarm, setpoint=25)
    assert works.outcome() == "credited"
    works.change("alarms", works.alarm, setpoint=5)
    assert works.outcome() == "incomplete"

    (remedy,) = works.verdict()["remedies"]
    works.facilitator.post(f"claims/{works.claim}/remedies/{remedy['id']}/", revision=1)
    works.approve("claims", works.claim)
    assert works.outcome() == "credited"


def test_a_smaller_number_in_other_units_is_a_move(make_works):
    works = make_works(alarm={"units": "psi"})
    works.change("alarms", works.alarm, setpoint=9, units="bar")
    assert "setpoint of 80 psi, and the approved one is 9 bar" in works.check("time_available")["message"]
