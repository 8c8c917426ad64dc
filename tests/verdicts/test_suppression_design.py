"""The gate on designed suppression, and what its remedy promises."""

import pytest

from assessments.verdicts.judge import judge
from assessments.verdicts.judge.snapshot import ScenarioFacts, UnitFacts
from assessments.verdicts.remedies import remedies
from tests.verdicts.snapshots import APPROVED, snapshot

UNIT = UnitFacts(name="R-1", approval=APPROVED, modes=("Running", "Idle", "Startup"))


def designed(*, unit=UNIT, scenario_modes=("Running",), independent=True, initiator=(), **alarm):
    alarm = {"mode_unit": "R-1", "suppressed_in_modes": ["Idle"], **alarm}
    scenario = ScenarioFacts(name="S-1", scenario_modes=scenario_modes, initiator_equipment=initiator)
    return snapshot(alarm=alarm, answers={"mode_independent": independent}).but(unit=unit, scenario=scenario)


def derived_from(tag):
    return UnitFacts(**{**dict(UNIT), "rules": [{"mode": "Idle", "tag": tag, "event": "alarm"}]})


FAULTS = {
    "suppresses the alarm in RUNNING": ("fail", designed(suppressed_in_modes=["RUNNING"])),
    "can happen in any mode": ("fail", designed(scenario_modes=())),
    "log-only in Running": ("fail", designed(mode_priorities={"Running": "Journal"})),
    "while XA-9 is active": ("fail", snapshot(alarm={"trigger_tag": "XA-9"})),
    "suppressed by logic": ("fail", snapshot(alarm={"suppressed_by_logic_h": 2})),
    "answered no": ("fail", designed(independent=False)),
    "derived from [PLC1]LAH_1": ("fail", designed(unit=derived_from("[PLC1]LAH_1"))),
    "derived from P-7": ("fail", designed(unit=derived_from("P-7"), initiator=("p 7",))),
    "has no process unit": ("missing", designed(unit=None, mode_unit="")),
    "Have the unit approved": ("missing", designed(unit=UnitFacts(name="R-1"))),
    "no approved mode Filling": ("missing", designed(scenario_modes=("Running", "Filling"))),
    "is not answered": ("missing", designed(independent=None)),
    "priority in Running is “Off”": ("missing", designed(mode_priorities={"Running": "Off"})),
}


@pytest.mark.parametrize("words", FAULTS)
def test_an_unsafe_or_unfinished_design_has_no_credit_until_its_remedy_is_followed(words):
    status, given = FAULTS[words]
    judgement = judge(given)
    check = judgement.check("suppression_design")
    assert (check.status, judgement.supported_pfd) == (status, 1)
    assert words in check.message
    assert remedies(given)[0].outcome == "credited"


@pytest.mark.parametrize(
    "given", [designed(), designed(mode_priorities={"Startup": "Journal"}), designed(unit=derived_from("SEQ-1"))]
)
def test_a_design_that_acts_only_outside_the_scenario_passes(given):
    assert judge(given).check("suppression_design").status == "pass"


def test_a_claim_without_modes_is_asked_nothing():
    judgement = judge(snapshot())
    assert (judgement.outcome, judgement.check("suppression_design").status) == ("credited", "not_applicable")


def test_the_safety_related_band_needs_the_top_priority_in_every_mode_of_the_scenario():
    lowered = designed(priority="Critical", mode_priorities={"Running": "Low"})
    assert "the priority Critical" in judge(lowered).band.lacks
    assert (
        "the priority Critical" not in judge(designed(priority="Critical", mode_priorities={"Idle": "Low"})).band.lacks
    )
