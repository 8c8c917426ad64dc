import re

import pytest

from alarmreg.core.services.revisions import revise
from assessments.lopa.effects import scenario_effects
from assessments.lopa.selectors import risks_of
from assessments.verdicts.effects import effects_of
from tests.factories import approved, work

ALARM = {"kind": "alarm", "tag": "LAH-1"}
TRIP = {"kind": "sif", "tag": "SIF-1", "pfd": 0.02}


def risk(site):
    return risks_of(site, site.scenarios.all())[0][1]


def rows(prefix, entries):
    cells = {f"{prefix}-{at}-{name}": value for at, entry in enumerate(entries) for name, value in entry.items()}
    return {f"{prefix}-TOTAL_FORMS": len(entries), f"{prefix}-INITIAL_FORMS": 0, **cells}


def test_stauffer_and_clarkes_example_through_the_form_and_the_page(claim, change, facilitator, approver, pages):
    change(claim, claimed_pfd=0.2)
    layers = [
        {"kind": "other", "name": "Process design", "pfd": "0.01"},
        ALARM,
        {"kind": "relief", "name": "Relief valve", "pfd": "7%"},
    ]
    form = {
        "seen": 1,
        "initiating_per_year": "0.5",
        **rows("layers", layers),
        **rows("modifiers", [{"name": "Ignition", "kind": "conditional", "probability": "0.3"}]),
    }
    address = f"/sites/works/scenarios/{claim.scenario_id}/"
    assert pages(facilitator).post(f"{address}edit/", form).status_code == 302
    assert pages(approver).post(f"{address}approve/", {"seen": 2}).status_code == 302
    work()
    assert re.findall(r"<b>(\d\.\de-5)</b>", pages(facilitator).get(address).text) == ["2.1e-5", "2.1e-5"]


def test_kosmowskis_seven_sequences_through_the_records_and_the_page(claim, change, auditor, pages, api):
    # Without procedures, SPAR-H gives the operator his 0.5.
    sheet = {
        "spar-h": {"inputs": {"diagnosis": {"procedures": "not_available"}, "action": {"available_time": "expansive"}}}
    }
    change(claim, claimed_pfd=0.6, alarm_pfd=0.1, response_pfd=0, worksheets=sheet)
    change(
        claim.scenario,
        initiating_per_year=0.1,
        layers=[ALARM, {**TRIP, "pfd": 0.01}, {"kind": "relief", "tag": "PSV-1", "pfd": 0.01}],
    )
    printed = [0.45e-1, 0.45e-1, 0.45e-3, 0.45e-5, 0.99e-2, 0.99e-4, 1e-6]
    page = pages(auditor).get(f"/sites/works/scenarios/{claim.scenario_id}/").text
    assert [float(text) for text in re.findall(r"S\d ([\d.e-]+)(?: \(hazard\))?;", page)] == pytest.approx(
        printed, rel=0.011
    )
    answer = api(auditor, "read").get(f"/api/v1/sites/works/risks/{claim.scenario_id}/").json()
    assert (*answer["sequences_per_year"], answer["hazard_per_year"]) == pytest.approx((*printed, 0.55e-5), rel=0.011)


def test_a_lost_credit_names_the_function_that_would_need_a_higher_sil(claim, change, auditor, pages):
    change(claim.scenario, initiating_per_year=0.1, tolerable_per_year=2e-4, layers=[ALARM, TRIP])
    assert risk(claim.site).status == "tolerable"
    change(claim, trained=False)
    overview = pages(auditor).get("/sites/works/").text
    assert "No longer tolerable" in overview
    assert "SIF-1 would need a PFD of 0.002, not 0.02: SIL 2 in place of SIL 1." in overview


def test_a_scenario_without_its_frequencies_is_unknown_not_tolerable(claim, change):
    change(claim.scenario, initiating_per_year=0.1)
    assert risk(claim.site).status == "unknown"


def test_layers_without_support_earn_nothing(claim, change):
    control = {"kind": "bpcs", "name": "Control", "pfd": 0.1}
    layers = [
        control,
        {**control, "name": "Second loop"},
        {"kind": "alarm", "tag": "NOPE", "pfd": 0.1},
        {"kind": "other", "name": "Bund"},
    ]
    change(claim, in_bpcs=False)
    change(claim.scenario, initiating_per_year=1, initiator_is_bpcs=True, layers=layers)
    assert [(layer.label, layer.claimed_pfd, layer.supported_pfd) for layer in risk(claim.site).layers] == [
        ("Control", 0.1, 0.1),
        ("Second loop", 0.1, 1),
        ("LAH-1 HI", 1, 1),  # the study names another alarm, and not this one
        ("NOPE", 0.1, 1),
        ("Bund", 1, 1),
    ]


def test_a_reviewer_sees_what_a_draft_does_to_the_scenario(claim, change, facilitator):
    change(claim.scenario, initiating_per_year=0.1, tolerable_per_year=2e-4, layers=[ALARM, TRIP])
    draft = revise(facilitator, claim, values={"trained": False}, seen=1)
    proposed = [(draft, draft.latest)]
    [row] = scenario_effects(claim.site, effects_of(claim.site, proposed), proposed)
    assert (row.before.status, row.after.status, row.after.supported.per_year) == (
        "tolerable",
        "lost",
        pytest.approx(0.002),
    )


def test_a_draft_of_the_scenario_changes_nothing_until_approved(claim, change, facilitator, approver):
    change(claim.scenario, initiating_per_year=0.1, tolerable_per_year=1e-4)
    draft = revise(facilitator, claim.scenario, values={"layers": [{**TRIP, "pfd": 0.001}]}, seen=2)
    assert risk(claim.site).status == "gap"
    approved(approver, draft)
    assert risk(claim.site).status == "tolerable"


def test_a_scenario_is_not_tolerable_on_figures_that_nobody_approved(claim, facilitator):
    revise(
        facilitator,
        claim.scenario,
        values={"initiating_per_year": 0.1, "tolerable_per_year": 1, "layers": [TRIP]},
        seen=1,
    )
    assert (risk(claim.site).status, risk(claim.site).headline[-12:]) == ("unknown", "not approved")


def test_a_trip_that_shares_the_initiators_equipment_earns_nothing(claim, change):
    change(claim.scenario, initiator_equipment=["LT-9"], layers=[ALARM, {**TRIP, "equipment": ["LT9"]}])
    assert risk(claim.site).layers[1].supported_pfd == 1


@pytest.mark.parametrize(
    ("layers", "pfds"),
    [
        ([{"kind": "other", "name": "lv 7", "pfd": 0.1}, TRIP], [1, 0.02]),
        (
            [{"kind": "bpcs", "tag": "LIC-1", "pfd": 0.1, "equipment": ["XV-1"]}, {**TRIP, "equipment": ["xv1"]}],
            [1, 0.02],
        ),
        ([TRIP, TRIP], [0.02, 1]),
        (
            [{"kind": "bpcs", "tag": "LIC-1", "pfd": 0.1, "equipment": ["XV-1"]}, {**TRIP, "equipment": ["XV-2"]}],
            [0.1, 0.02],
        ),
    ],
    ids=["named as the initiator", "one valve for two", "listed twice", "apart"],
)
def test_a_layer_that_is_not_independent_earns_nothing(claim, change, layers, pfds):
    change(claim.scenario, initiating_per_year=0.1, initiator_equipment=["LV-7"], layers=layers)
    assert [layer.supported_pfd for layer in risk(claim.site).layers if layer.kind != "alarm"] == pfds
