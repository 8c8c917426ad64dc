import io
import json

import pytest
import xlsxwriter

from alarmreg.core.services.revisions import revise
from alarmreg.studies.exports import scenario_sheet
from alarmreg.tabular.xlsx_writer import workbook
from tests.factories import import_text, make_alarm, make_claim

LONG = """Scenario,Cause,IEF (per year),TMEL,IPL,IPL type,IPL tag,IPL PFD,Equipment,Modifier,Modifier probability
S-1,Pump stops,1E-1,1e-5,Level control,BPCS,,0.1,LT-1,Ignition,30%
,,,,High level,Alarm,LAH-1,0.1,,,
,,,,Operator rounds,,NOPE,0.1,,,
S-1,,,,Inlet trip,SIS,SIF-1,0.02,LT-2; XV-2,Ignition,0.3
"""


def study(*consequences, **settings):
    cause = {"ID": "c", "Cause": "LIC-1 fails", "Frequency": "1E-1", "Consequences": list(consequences)}
    cause["Enabling_Events"] = [
        {"ID": "e", "EE_Description": "Filling", "EE_Probability": "0.5"},
        {"ID": "f", "EE_Probability": "null"},
    ]
    safeguards = [
        {
            "ID": "a",
            "Safeguard": "High level",
            "Safeguard_Type": "Alarm",
            "Ipl_Tag": "LAH-1",
            "Is_Ipl": "true",
            "Pfd": "0.1",
        },
        {"ID": "b", "Safeguard": "PSV-1", "Safeguard_Type": "", "Is_Ipl": "true", "Pfd": "8.0E-3"},
        {"ID": "x", "Safeguard": "Rounds", "Is_Ipl": "null", "Pfd": "0.1"},
    ]
    node = {
        "ID": "n",
        "Node_Description": "Tank",
        "Deviations": [{"ID": "d", "Deviation": "High level", "Causes": [cause]}],
    }
    return json.dumps({"Settings": {"Encrypt": False, **settings}, "Nodes": [node], "Safeguards": safeguards})


def consequence(identifier, text):
    return {
        "ID": identifier,
        "Consequence": text,
        "Tmel": "1E-4",
        "Safeguard_IDs": [{"ID": each} for each in ("a", "b", "x", "empty")],
    }


@pytest.fixture
def load(facilitator, console):
    make_alarm(facilitator, console)
    return lambda text: import_text(facilitator, text, "scenarios")


def test_a_workbook_gives_layers_links_alarms_and_lists_those_that_match_nothing(load, site):
    assert load(LONG).result["unmatched"] == [{"scenario": "S-1", "layer": "NOPE"}]
    revision = site.scenarios.get().latest
    assert [(layer["kind"], layer["pfd"]) for layer in revision.layers] == [
        ("bpcs", 0.1),
        ("alarm", 0.1),
        ("alarm", 0.1),
        ("sif", 0.02),
    ]
    assert (revision.modifiers, revision.layers[3]["equipment"]) == (
        [{"name": "Ignition", "probability": 0.3}],
        ["LT-2", "XV-2"],
    )
    assert [(str(claim), claim.latest.claimed_pfd, claim.latest.status) for claim in site.claims.all()] == [
        ("LAH-1 HI in S-1", 0.1, "draft")
    ]


def test_layers_may_stand_in_numbered_columns(load, site):
    load("Scenario,IPL 2,IPL 2 PFD,IPL 1,IPL 1 Tag,IPL 1 PFD\nS-1,Relief valve,0.01,Level alarm,LAH-1,0.1")
    assert [(layer["kind"], layer["pfd"]) for layer in site.scenarios.get().latest.layers] == [
        ("alarm", 0.1),
        ("relief", 0.01),
    ]


def test_an_export_imports_again_with_no_change(load, site):
    load(LONG)
    load(study(consequence("k", "Overfill")))
    result = load(workbook({"Scenarios": scenario_sheet(site)})).result
    assert (result["to_write"], result["scenarios"]["unchanged"]) == (0, 2)


def test_controllers_are_imported_exported_and_kept_by_a_sheet_without_them(load, site):
    load("Scenario,IEF,Initiating controller,IPL,IPL PFD,IPL controller\nS-1,0.1,C1,Trip,0.01,SIS-1; SIS-2")
    exported = workbook({"Scenarios": scenario_sheet(site)})
    load("Scenario,IEF,IPL,IPL PFD\nS-1,0.2,Trip,0.01")
    kept = site.scenarios.get().latest
    load("Scenario,IEF,Initiating controller,IPL,IPL PFD,IPL controller\nS-1,0.1,C7,Trip,0.01,C8")
    load(exported)
    for revision in (kept, site.scenarios.get().latest):
        assert (revision.initiator_controller, revision.layers[0]["controller"]) == ("C1", "SIS-1; SIS-2")


def test_bad_cells_are_named_and_nothing_is_saved(load, site):
    job = load("Scenario,IEF,IPL,IPL PFD\nS-1,often,Trip,2\nS-1,0.1,,")
    assert [(error["line"], error["column"]) for error in job.result["errors"]] == [(2, "IEF"), (2, "IPL PFD")]
    assert not site.scenarios.exists()


def test_an_open_pha_study_gives_only_its_credited_layers(load, site):
    load(study(consequence("k", "Overfill")))
    scenario = site.scenarios.get()
    revision = scenario.latest
    assert (scenario.name, revision.initiating_per_year, revision.tolerable_per_year) == ("Tank 1.1.1.1", 0.1, 1e-4)
    assert [(layer["kind"], layer["pfd"]) for layer in revision.layers] == [("alarm", 0.1), ("relief", 0.008)]
    assert (revision.modifiers, site.claims.count()) == (
        [{"kind": "enabling", "name": "Filling", "probability": 0.5}],
        1,
    )


def test_importing_a_reordered_study_updates_and_keeps_what_was_added_here(load, site, facilitator):
    load(study(consequence("k", "Overfill")))
    scenario = site.scenarios.get()
    revise(
        facilitator,
        scenario,
        values={"layers": [{**layer, "equipment": ["LT-1"]} for layer in scenario.latest.layers]},
        seen=1,
    )
    load(study(consequence("m", "Spill"), consequence("k", "Overfill and fire")))
    scenario.refresh_from_db()
    assert (site.scenarios.count(), scenario.latest.consequence, scenario.latest.layers[0]["equipment"]) == (
        2,
        "Overfill and fire",
        ["LT-1"],
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (study(Encrypt=True), "is encrypted"),
        ('{"Nodes": [', "not readable as JSON"),
        ('{"Other": 1}', "no Nodes"),
        (study({**consequence("k", "Spill"), "Tmel": "low"}), "consequence 1.1.1.1"),
    ],
)
def test_a_study_that_cannot_be_read_says_why(load, text, cause):
    assert cause in load(text).error


@pytest.mark.parametrize("layer", ["High level alarm,BPCS,LAH-1", "Procedure,Other,LAH-1", "LAH-1,,"])
def test_an_alarm_is_judged_as_one_however_the_study_types_it(load, site, layer):
    load(f"Scenario,IPL,IPL type,IPL tag,IPL PFD\nS-1,{layer},0.1")
    assert ([each["kind"] for each in site.scenarios.get().latest.layers], site.claims.count()) == (["alarm"], 1)


def test_units_in_headers_and_cells_are_converted(load, site):
    load("Scenario,Initiating frequency (per hour),TMEL,Time to hazard (h)\nS-1,1e-5,1e-5/yr,2")
    revision = site.scenarios.get().latest
    assert (revision.initiating_per_year, revision.tolerable_per_year, revision.time_to_hazard_min) == (
        0.08766,
        1e-5,
        120,
    )
    assert "Cannot tell for what length of time" in load("Scenario,IEF (per batch),TMEL\nS-1,0.01,1e-5").error


@pytest.mark.parametrize("row", ["S-1,Trip,,0.01,", "S-1,High level,LAH-1,TBD,", "S-1,High level,LAH-1,0.1,deleted"])
def test_a_claim_that_the_study_has_dropped_is_proposed_for_retirement(load, site, row):
    load(LONG)
    job = load(f"Scenario,IPL,IPL tag,IPL PFD,Status\n{row}")
    claim = site.claims.get()
    assert (claim.latest.retires, claim.latest.status, claim.retired) == (True, "in_review", False)
    assert any("LAH-1 HI in S-1 is proposed for retirement" in each["message"] for each in job.result["warnings"])


def test_a_layer_that_comes_back_brings_its_claim_back(load, site):
    for text in (LONG, "Scenario,IPL,IPL PFD\nS-1,Trip,0.01", LONG):
        load(text)
    assert [revision.retires for revision in site.claims.get().revisions.all()] == [False, True, False]


def test_a_claim_that_the_study_never_had_is_only_named(load, site, facilitator):
    make_claim(facilitator, site.alarms.get())
    (warning,) = load("Scenario,IPL,IPL PFD\nS-1,Trip,0.01").result["warnings"]
    assert "no layer for the claim LAH-1 HI in S-1" in warning["message"]
    assert not site.claims.get().latest.retires


def test_a_disabled_consequence_is_proposed_for_retirement_and_a_deleted_one_is_named(load, site):
    load(study(consequence("k", "Overfill"), consequence("m", "Spill")))
    job = load(study(*({**consequence(each, "Overfill"), "Disabled": "true"} for each in ("k", "never-loaded"))))
    assert [(each.scenario.latest.retires, each.latest.retires) for each in site.claims.all()] == [
        (True, True),
        (False, False),
    ]
    assert any("does not have Tank 1.1.1.2" in each["message"] for each in job.result["warnings"])


@pytest.mark.parametrize(
    ("layer", "kind"),
    [("DCS high level trip,", "bpcs"), ("Level control,Preventive", "bpcs"), ("Control valve trip,SIS", "sif")],
)
def test_a_layer_in_the_control_system_is_counted_as_one(load, site, layer, kind):
    load(f"Scenario,IPL,IPL type,IPL PFD\nS-1,{layer},0.1")
    assert site.scenarios.get().latest.layers[0]["kind"] == kind


def test_a_layers_pfd_is_in_its_headers_unit_and_tbd_names_nothing(load, site):
    load("Scenario,IPL 1 tag,IPL 1 PFD (%),IPL 1 equipment,IPL 1 responder\nS-1,LAH-1,1,TBD,tbc")
    assert site.scenarios.get().latest.layers == [{"kind": "alarm", "tag": "LAH-1", "pfd": 0.01}]


@pytest.mark.parametrize(
    "text",
    [
        "Scenario,IPL,IPL tag\nS-1,High level,LAH-1",
        "Scenario,IPL,IPL PFD\nS-1,High level,0.1",
        "Scenario,Description,Responder\nS-1,Overfill,",
    ],
)
def test_a_column_that_a_sheet_lacks_drops_nothing(load, site, text):
    load("Scenario,IPL,IPL type,IPL tag,IPL PFD\nS-1,High level,Alarm,LAH-1,0.1")
    assert load(text).error == ""
    assert site.scenarios.get().latest.layers == [{"kind": "alarm", "name": "High level", "tag": "LAH-1", "pfd": 0.1}]
    assert not site.claims.get().latest.retires


def test_a_layers_type_outlasts_a_sheet_without_types(load, site):
    load("Scenario,IPL,IPL type,IPL PFD\nS-1,LIC-1,BPCS,0.1")
    load("Scenario,IPL,IPL PFD\nS-1,LIC-1,0.2")
    assert site.scenarios.get().latest.layers == [{"kind": "bpcs", "name": "LIC-1", "pfd": 0.2}]


@pytest.mark.parametrize("statuses", [("Deleted", "Approved"), ("Approved", "Deleted"), ("", "Deleted")])
def test_one_deleted_row_is_neither_loaded_nor_retires_its_scenario(load, statuses):
    job = load("Scenario,IPL,IPL PFD,Status\nS-1,Trip,0.01,{}\nS-1,Relief valve,0.01,{}".format(*statuses))
    assert [(error["line"], error["column"]) for error in job.result["errors"]] == [(3, "Status")]


def test_a_cell_merged_over_two_scenarios_belongs_to_both(load, site):
    with xlsxwriter.Workbook(output := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Scenario", "Cause", "IPL 1", "IPL 2"])
        sheet.write_column(1, 0, ["S-1", "S-2"])
        sheet.merge_range(1, 1, 2, 1, "Pump stops")
        sheet.merge_range(1, 2, 2, 2, "Level control")
    load(output.getvalue())
    assert [(each.latest.initiating_event, each.latest.layers) for each in site.scenarios.all()] == [
        ("Pump stops", [{"kind": "bpcs", "name": "Level control"}])
    ] * 2
