"""Operating modes and suppression by design in a register's import and export, and in a study's."""

import pytest

from alarmreg.imports.exports import register_workbook
from alarmreg.modes.services import create_unit
from alarmreg.safety.services import create_scenario
from alarmreg.studies.exports import scenario_sheet
from alarmreg.tabular.xlsx_writer import workbook
from tests.cases import warnings_of
from tests.factories import approved, import_text

DOCUMENTED = "HI,High,Pump stops,Overfill,Close it"
BASELINE = f"""tag,condition,priority,cause,consequence,response,status,scenario,claimed_pfd,Mode Unit,\
Suppressed in Modes,Scenario Modes,Mode Independent,Setpoint by Mode,Priority by Mode,Trigger Tag,Suppression Timeout (s)
LAH-1,{DOCUMENTED},approved,S-1,0.1,R-1,Idle; Hold,Running,yes,Startup=90; Running=92.5,startup=low,,
LAH-2,{DOCUMENTED},approved,,,,,,,,,LAH-1,600
"""


def latest(site, tag):
    return site.alarms.get(tag=tag).latest


def test_a_baseline_approves_the_unit_and_its_export_changes_nothing(approver, site):
    preview = import_text(approver, BASELINE, dry_run=True)
    modes = ["Running", "Idle", "Hold", "Startup"]
    assert preview.result["mode_lists"] == [{"unit": "R-1", "modes": modes, "baseline": True}]
    assert not site.units.exists()
    assert import_text(approver, BASELINE).error == ""
    assert site.units.get().approved.modes == modes
    assert site.scenarios.get().approved.scenario_modes == ["Running"]
    assert latest(site, "LAH-1").mode_setpoints == {"Startup": 90, "Running": 92.5}
    assert latest(site, "LAH-1").mode_priorities == {"Startup": "Low"}
    assert (latest(site, "LAH-2").trigger_tag, latest(site, "LAH-2").suppress_for_min) == ("LAH-1", 10)
    for again in (register_workbook(site, site.alarms.all()), BASELINE, BASELINE.replace("Idle; Hold", "HOLD;idle")):
        assert import_text(approver, again).result["to_write"] == 0
    assert import_text(approver, workbook({"LOPA": scenario_sheet(site)}), "scenarios").result["to_write"] == 0


def test_a_facilitators_import_gives_drafts_which_an_approvers_then_loads(facilitator, approver, site):
    import_text(facilitator, BASELINE)
    assert site.units.get().approved is None
    import_text(approver, BASELINE)
    assert site.units.get().approved.baseline
    assert site.scenarios.get().approved.scenario_modes == ["Running"]


def test_a_draft_rows_mode_is_not_approved_with_the_baseline(approver, site):
    assert import_text(approver, BASELINE + f"LAH-3,{DOCUMENTED},draft,,,r-1,Cleaning,,,,,,\n").error == ""
    unit = site.units.get()
    assert "Cleaning" not in unit.approved.modes
    assert unit.latest.modes == [*unit.approved.modes, "Cleaning"]


def test_a_baseline_cannot_change_a_reviewed_unit_or_scenario(facilitator, approver, site):
    approved(approver, create_unit(facilitator, name="R-1", values={"modes": ["Running"]}))
    approved(approver, create_scenario(facilitator, name="S-1", values={}))
    assert import_text(approver, BASELINE).error == ""
    assert site.units.get().approved.modes == ["Running"]
    assert site.scenarios.get().approved.scenario_modes == []
    assert site.scenarios.get().latest.scenario_modes == ["Running"]


def test_a_baseline_does_not_approve_a_drafts_rules(facilitator, approver, site):
    rule = {"mode": "Idle", "tag": "XS-1", "event": "alarm"}
    create_unit(facilitator, name="R-1", values={"modes": ["Idle"], "rules": [rule]})
    assert import_text(approver, BASELINE).error == ""
    assert site.units.get().approved is None


@pytest.mark.parametrize(("second", "modes"), [("Startup", ["Running", "Startup"]), ("", []), ("All", [])])
def test_rows_that_disagree_never_narrow_a_scenario(facilitator, site, second, modes):
    job = import_text(facilitator, f"tag,scenario,claimed_pfd,scenario_modes\nA-1,S,0.1,Running\nA-2,S,0.1,{second}")
    assert site.scenarios.get().latest.scenario_modes == modes
    assert "disagree on its modes" in warnings_of(job)


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (",,A-2", "cannot be suppressed by itself"),
        (",,A-1", "form a loop"),
        ("Idle,,X-9", "not by both"),
        ("TBD,,", "cannot be the name of a mode"),
        ("#REF!,,", "a formula's error"),
        (",Startup 90,", "Give each mode with its value"),
        (",Idle=1; idle=2,", "given twice"),
    ],
)
def test_a_bad_design_is_refused_in_the_preview_with_its_line(facilitator, cells, cause):
    text = f"tag,suppressed_in_modes,mode_setpoints,trigger_tag\nA-1,,,A-2\nA-2,{cells}"
    errors = import_text(facilitator, text, dry_run=True).result["errors"]
    assert any(error["line"] == 3 and cause in error["message"] for error in errors)


def test_an_unregistered_trigger_and_modes_without_a_unit_are_imported_with_a_warning(facilitator, site):
    job = import_text(facilitator, "tag,suppressed_in_modes,trigger_tag\nA-1,,X-9\nA-2,Idle,\nA-3,,A-1")
    assert latest(site, "A-2").suppressed_in_modes == ["Idle"]
    assert "names modes but no unit" in warnings_of(job)
    assert warnings_of(job).count("is not in the register") == 1


def test_headers_that_mean_other_things_stay_what_they_were(facilitator, site):
    text = "tag,Process Unit,Mode,Operating Mode,Trigger Tag,Trigger Condition\nA-1,Crude,Auto,All,A-1,PV > 85"
    assert import_text(facilitator, text).error == ""
    revision = latest(site, "A-1")
    assert (revision.area, revision.mode_unit, revision.trigger_tag) == ("Crude", "", "")
    assert set(revision.extra) == {"Mode", "Operating Mode", "Trigger Tag", "Trigger Condition"}
    assert import_text(facilitator, register_workbook(site, site.alarms.all())).result["to_write"] == 0


@pytest.mark.parametrize(
    ("header", "cell", "modes", "warning"),
    [
        ("Mode", "Low demand", ["Idle"], "it is not used"),
        ("Mode", "running", ["Running"], "narrowed to Running"),
        ("Mode", "Running; Regeneration", [], "No unit has the mode Regeneration"),
        ("Scenario Modes", "Normal", [], "No unit has the mode Normal"),
    ],
)
def test_a_study_narrows_a_scenario_only_to_known_modes_and_says_so(facilitator, site, header, cell, modes, warning):
    create_unit(facilitator, name="R-1", values={"modes": ["Running", "Idle"]})
    create_scenario(facilitator, name="S-1", values={"scenario_modes": ["Idle"]})
    text = f"Scenario,{header},Cause,IPL,PFD\nS-1,{cell},Pump stops,PSV-1,0.01\n,,,Dike,0.01"
    job = import_text(facilitator, text, "scenarios")
    assert site.scenarios.get().latest.scenario_modes == modes
    assert warning in warnings_of(job)
