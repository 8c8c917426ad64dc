"""LOPA sheets as teams lay them out. Each expected frequency is the product of the sheet's figures, worked by hand."""

import io
from pathlib import Path

import pytest
import xlsxwriter

from alarmreg.core import jobs
from alarmreg.register.tag_matching import sources_of_tags
from alarmreg.studies.exports import scenario_sheet
from alarmreg.tabular.xlsx_writer import workbook
from assessments.lopa.selectors import risks_of
from tests.cases import load_base_register, open_questions, warnings_of
from tests.factories import approved, import_text, make_alarm, make_claim, work
from tests.fixture_cache import built_once

FILES = Path(__file__).with_name("files")


@pytest.fixture
@built_once
def register(approver):
    load_base_register(approver)


@pytest.fixture
def load(approver, register):
    return lambda text, **options: import_text(approver, text, "scenarios", **options)


def sample(number):
    (path,) = FILES.glob(f"lopa-{number}-*")
    return path.read_bytes()


def imported(site):
    return list(site.scenarios.exclude(name__startswith="Overfill Q"))


def frequencies(site):
    return {scenario.name: risk.claimed.per_year for scenario, risk in risks_of(site, imported(site))}


def claimed_tags(site):
    return [claim.alarm.tag for claim in site.claims.filter(scenario__in=imported(site)) if not claim.latest.retires]


def layers(site):
    (scenario,) = imported(site)
    return [(layer["kind"], layer.get("tag", ""), layer.get("pfd")) for layer in scenario.latest.layers]


@pytest.mark.parametrize(
    ("number", "per_year", "kinds", "claims"),
    [
        (1, {"Q1": 1e-3}, "relief", []),
        (2, {"Q2": 1e-3}, "relief", []),
        (3, {"Q3": 1e-3}, "relief", []),
        (4, {"4.1": 1e-3, "4.10": 1e-3}, "relief other", []),
        (5, {"Q5": 1e-3}, "other", []),
        (7, {"Q7": 5e-6}, "bpcs alarm relief", ["QLAH-10"]),
        (8, {"Q8": 1e-4}, "relief alarm", ["QLAH-10"]),
        (9, {"Q9": 1e-4}, "relief alarm", ["QLAH-10"]),
        (10, {"Q10": 1e-4}, "alarm relief", ["QLAH-10"]),
        (11, {"Q11": 1e-4}, "alarm relief", ["QLAH-10"]),
        (12, {"Q12": 1e-2}, "alarm", ["QLAH-10"]),
        (13, {"Q13": 1e-2}, "alarm", ["QLAH-11"]),
        (14, {"Q14": 1e-2}, "alarm", ["QLAH-12"]),
        (15, {"Q15": 1e-2, "Q15 (case 2)": 0.1}, "alarm alarm", ["QLAH-10", "QLAH-10"]),
    ],
)
def test_each_sample_gives_its_frequency_and_claims(load, site, number, per_year, kinds, claims):
    assert load(sample(number)).error == ""
    assert frequencies(site) == pytest.approx(per_year)
    assert [layer["kind"] for each in imported(site) for layer in each.latest.layers] == kinds.split()
    assert claimed_tags(site) == claims
    target = {7: 1e-5, 12: None, 14: None}.get(number, 1e-4)
    assert {each.latest.tolerable_per_year for each in imported(site)} == {target}
    assert load(sample(number)).result["to_write"] == 0


def test_orders_of_magnitude_are_asked_about(load, site):
    job = load(sample(6))
    assert (open_questions(job), imported(site)) == (["scale.tmel"], [])
    assert "'Frequency', 'TMEL' and 'PFD'" in job.error
    load(sample(6), answers={"scale.tmel": "orders"})
    revision = imported(site)[0].latest
    assert (revision.initiating_per_year, revision.tolerable_per_year) == (0.1, 1e-4)
    assert layers(site) == [("alarm", "QLAH-9", 0.1)]


@pytest.mark.parametrize(
    ("headers", "cells", "expected"),
    [
        ("BPCS,Alarms etc.,Relief,SIF", "0.1,1,1E-2,n/a", [("bpcs", "", 0.1), ("relief", "", 0.01)]),
        ("Operator response,PFD,PSV,PFD", "QLAH-5,0.1,PSV-1,0.01", [("alarm", "", 0.1), ("relief", "", 0.01)]),
        ("IPL,Tag,RRF,IPL,Tag,RRF", "Bund,,100,Alarm,QLAH-5,10", [("other", "", 0.01), ("alarm", "QLAH-5", 0.1)]),
        ("IPL1,IPL2,PFD1,PFD2", "Bund,PSV,0.1,0.01", [("other", "", 0.1), ("relief", "", 0.01)]),
        ("Safeguard,IPL,PFD", "Bund,No,0.01", []),
        ("Safeguard,Independent?,Auditable?,PFD", "Bund,Y,N,0.01", []),
        ("Safeguard,IPL (Y/N),PFD", "Bund,Y,0.01", [("other", "", 0.01)]),
        ("Safeguards,IPL,PFD", "Alarm and bund,Bund,0.01", [("other", "", 0.01)]),
        ("IPL,Description,PFD", "ESD-1,Operator closes the inlet,0.1", [("alarm", "", 0.1)]),
        ("IPL,Alarm tag,Operator action,PFD", "High level,QLAH-5,Shut the inlet,0.1", [("alarm", "QLAH-5", 0.1)]),
        ("Relief PFD,Required SIF PFD,Total PFD,RRF", "0.01,0.1,0.001,10", [("relief", "", 0.01)]),
        ("IPL,PFD,Mitigated frequency,RRF", "Bund,0.01,1e-3,10", [("other", "", 0.01)]),
        ("IPL 1,IPL 2", "Relief valve (PFD 0.01),SIF-1 RRF = 10", [("relief", "", 0.01), ("sif", "", 0.1)]),
        ("IPL,PFD", "Bund,0.1\n,,,Total PFD,0.1\n,ditto,,PSV,0.01", [("other", "", 0.1), ("relief", "", 0.01)]),
        ("Safeguard,Type,PFD", "Bund,IPL,0.1\n,,,Dike,Safeguard,0.1\n,,,PSV,Not an IPL,0.1", [("other", "", 0.1)]),
        ("Safeguard,PFD,Credit", "Bund,0.1,Yes\n,,,PSV,0.01,No", [("other", "", 0.1)]),
        ("IPL,PFD,Severity,SIF needed?", "Bund,0.1,4,No", [("other", "", 0.1)]),
        ("IPL,PFD", "QLAH-5/QLAH-6 alarms,0.1", [("alarm", "QLAH-5 or QLAH-6", 0.1)]),
        ("Relief credits,SIS credits", "2,0", [("relief", "", 0.01)]),
        ("IPL,IPL type,PFD", "Stop button,Manual trip,0.1", [("alarm", "", 0.1)]),
        ("IPL,IPL type,PFD", "Operator presses the stop button,SIF,0.1", [("alarm", "", 0.1)]),
        ("IPL,IPL type,PFD", "Trip with alarm and manual reset,SIF,0.1", [("sif", "", 0.1)]),
        ("IPL,PFD", "High level on T-1 (QLAH-5),0.1", [("alarm", "QLAH-5", 0.1)]),
        ("IPL,PFD", "Alarm LAH-999 and response,0.1", [("alarm", "LAH-999", 0.1)]),
        ("IPL,Tag,PFD", "Response to alarm QLAH-5,LT-5,0.1", [("alarm", "QLAH-5", 0.1)]),
    ],
)
def test_layers_are_found_however_their_columns_are_laid_out(load, site, headers, cells, expected):
    assert load(f"Scenario,Cause,Frequency,{headers}\nS,Pump stops,0.1,{cells}").error == ""
    assert layers(site) == expected


def test_a_type_that_says_more_than_the_kind_stays_in_the_wording(load, site):
    load("Scenario,IPL,IPL type,PFD\nS,Stop button,Manual trip,0.1")
    assert imported(site)[0].latest.layers[0]["name"] == "Stop button (Manual trip)"
    assert load(workbook({"Scenarios": scenario_sheet(site)})).result["to_write"] == 0


def test_modifiers_may_have_a_column_each(load, site):
    load("Scenario,IEF,Time at risk,P(ignition),Occupancy,CM 1,CM 1 probability\nS,1,50%,0.1,0.25,Wind,0.2")
    assert frequencies(site) == pytest.approx({"S": 0.0025})
    assert [each["name"] for each in imported(site)[0].latest.modifiers] == [
        "Time at risk",
        "Ignition",
        "Presence",
        "Wind",
    ]


@pytest.mark.parametrize(
    ("text", "key", "answer"),
    [
        ("IPL,Credit\nS,1,Bund,100", "credits.credit", "rrf"),
        ("IPL,Credit\nS,1,Bund,0.01", "credits.credit", "pfd"),
        ("BPCS,Relief\nS,1,0,2", "scale.relief", "orders"),
    ],
)
def test_figures_that_are_odd_for_their_header_are_asked_about(load, site, text, key, answer):
    assert open_questions(load(f"Scenario,Frequency,{text}")) == [key]
    load(f"Scenario,Frequency,{text}", answers={key: answer})
    assert frequencies(site) == pytest.approx({"S": 0.01})


@pytest.mark.parametrize(("yes", "no"), [("Y", "N"), ("Existing", "Proposed")])
def test_an_unknown_column_that_may_take_a_safeguards_credit_is_asked_about(load, site, yes, no):
    text = f"Scenario,Safeguard,PFD,Notes,Built\nS,Bund,0.1,,{yes}\n,PSV,0.01,,{no}"
    assert [question["key"] for question in load(text).result["questions"]] == ["meaning.built"]
    assert imported(site) == []
    load(text, answers={"meaning.built": "no-credit"})
    assert layers(site) == [("other", "", 0.1)]


def test_the_worksheet_of_iec_61511_is_read(load, site):
    headers = (
        "#,Impact event description,Initiating cause,Initiation likelihood,General process design,BPCS,Alarms etc."
    )
    load(f'{headers},"IPL additional mitigation dikes, pressure relief"\n1,Fire,No cooling,0.1,0.1,0.1,0.1,0.01')
    assert frequencies(site) == pytest.approx({"1": 1e-6})


def test_unused_columns_are_one_warning(load):
    (warning,) = load("Scenario,Node,Severity,Cause\nS,Tank,4,Pump stops").result["warnings"]
    assert (warning["column"], warning["count"], "column Severity" in warning["others"][0]) == ("Node", 2, True)


def test_a_pfd_and_an_rrf_must_agree(load):
    assert "line 2, column RRF: It gives 0.1" in load("Scenario,IPL,PFD,RRF\nS,Bund,0.01,10").error


def test_the_sheets_own_result_is_compared(load):
    job = load("Scenario,IEF,IPL,PFD,MEL\nS,0.1,Bund,0.01,1e-2\nT,0.1,Bund,0.01,1e-3")
    assert [each["message"][:66] for each in job.result["warnings"]] == [
        "The sheet gives S 0.01 a year, but as read it is 0.001. Check how "
    ]


@pytest.mark.parametrize(
    ("rows", "tags"),
    [
        ("S,V-1,Pump stops,Bund,0.1\nS,V-1,,PSV,0.1", ["", ""]),
        ("S,D-1,Pump stops,Bund,0.1\nS,PSV-1,,PSV,0.1", ["D-1", "PSV-1"]),
        ("S,QLAH-5,Pump stops,High level alarm,0.1", ["QLAH-5"]),
    ],
)
def test_a_tag_before_the_cause_is_the_vessels_unless_it_shows_otherwise(load, site, rows, tags):
    load(f"Scenario,Tag,Cause,IPL,PFD\n{rows}")
    assert [tag for _, tag, _ in layers(site)] == tags


def test_each_cause_keeps_its_scenario_when_rows_are_moved_or_deleted(load, site):
    header = "Scenario,Cause,Frequency,TMEL,IPL,PFD\n"
    load(header + "S,Valve sticks,0.1,1e-4,Bund,0.01\n,,,,PSV,0.1\n,Pump stops,1,,Bund,0.01")
    assert frequencies(site) == pytest.approx({"S": 1e-4, "S (case 2)": 1e-2})
    job = load(header + "S,Pump stops,1,1e-4,Bund,0.01")
    assert job.result["to_write"] == 0
    assert "It does not have S." in warnings_of(job)
    assert load(workbook({"Scenarios": scenario_sheet(site)})).result["to_write"] == 0


def test_another_consequence_takes_the_cause_but_not_the_target(load, site):
    load("Scenario,Cause,Frequency,Consequence,TMEL\nS,Pump stops,0.1,Spill,1e-3\n,,,Fire,")
    found = [(each.latest.initiating_per_year, each.latest.tolerable_per_year) for each in imported(site)]
    assert found == [(0.1, 1e-3), (0.1, None)]


def struck_workbook(*rows):
    """A cell that starts with ~ is struck through."""
    with xlsxwriter.Workbook(output := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        struck = book.add_format({"font_strikeout": True})
        for line, row in enumerate(rows):
            for column, text in enumerate(row.split(",")):
                sheet.write(line, column, text.removeprefix("~"), struck if text.startswith("~") else None)
    return output.getvalue()


def test_a_struck_name_takes_its_layer_with_it(load, site):
    load(struck_workbook("Scenario,IPL 1,IPL 1 PFD,IPL 2,IPL 2 Tag,IPL 2 PFD", "S,Bund,0.1,~Relief,PSV-1,0.01"))
    assert layers(site) == [("other", "", 0.1)]


def test_the_layers_of_a_struck_cause_do_not_pass_to_the_cause_above(load):
    rows = ["Scenario,Cause,IPL,PFD", "S,Valve sticks,Bund,0.1", ",~Pump stops,~Trip,~0.1", ",,PSV,0.01"]
    assert [error["line"] for error in load(struck_workbook(*rows)).result["errors"]] == [4]


@pytest.mark.parametrize("cells", ["No,0.1", "Yes,", "Yes,1"])
def test_an_alarm_that_the_study_does_not_credit_leaves_the_scenario(load, site, cells):
    load("Scenario,Safeguard,IPL?,PFD\nS,Alarm QLAH-5,Yes,0.1\n,Bund,Yes,0.01")
    assert claimed_tags(site) == ["QLAH-5"]
    load(f"Scenario,Safeguard,IPL?,PFD\nS,Alarm QLAH-5,{cells}\n,Bund,Yes,0.01")
    assert (layers(site), claimed_tags(site)) == ([("other", "", 0.01)], [])


@pytest.mark.parametrize("cells", ["No,0.1", "Yes,"])
@pytest.mark.parametrize("was_a_layer", [False, True])
def test_a_claim_adds_nothing_once_a_study_that_denies_it_is_approved(
    claim, facilitator, approver, site, cells, was_a_layer
):
    text = "Scenario,IEF,TMEL,Safeguard,IPL?,PFD\nS-1,0.1,1e-4,Alarm LAH-1,{}\n,,,Bund,Yes,0.01"
    if was_a_layer:
        import_text(facilitator, text.format("Yes,0.1"), "scenarios")
    import_text(facilitator, text.format(cells), "scenarios")
    assert import_text(facilitator, text.format(cells), "scenarios").result["to_write"] == 0
    approved(approver, site.scenarios.get())
    work()
    ((_, risk),) = risks_of(site, site.scenarios.all())
    assert (risk.supported.per_year, site.claims.get().latest.retires) == (pytest.approx(1e-3), True)


@pytest.mark.parametrize("layer", ["QLAH05,", "High level,[PLC1]QLAH_5", "Alarm QLAH 5 and response,"])
def test_a_near_match_is_an_alarm_layer_and_is_listed_for_confirming(load, site, layer):
    job = load(f"Scenario,IPL,Tag,PFD\nS,{layer},0.1")
    assert (layers(site)[0][0], claimed_tags(site)) == ("alarm", ["QLAH-5"])
    assert "Confirm that under Near matches" in warnings_of(job)
    assert [(each.source, each.match.status) for each in sources_of_tags(site, ["QLAH-5"])["QLAH-5"]] == [
        ("study", "open")
    ]


def test_the_wording_says_which_of_a_tags_alarms_is_meant(facilitator, console, site):
    for condition in ("HI", "HIHI"):
        make_alarm(facilitator, console, "LI-1", condition=condition)
    import_text(facilitator, "Scenario,IPL,PFD\nS,LI-1 high high level alarm,0.1", "scenarios")
    assert site.claims.get().alarm.condition == "HIHI"


def test_a_baseline_makes_only_drafts_in_a_scenario_that_was_reviewed(facilitator, approver, console, site):
    scenario = make_claim(facilitator, make_alarm(facilitator, console, approver=approver)).scenario
    approved(approver, scenario)
    make_alarm(facilitator, console, "LAH-2", approver=approver)
    text = "Scenario,Cause,IPL,PFD,Status\nS-1,Valve sticks,LAH-2,0.1,Approved\n,Pump stops,Bund,0.1,"
    job = import_text(approver, text, "scenarios")
    assert (job.result["to_write"], job.result["baseline"]) == (3, 0)
    assert "has been through MOC" in warnings_of(job)


def test_a_mapped_header_and_an_answer_reach_the_import_by_rest(approver, api, site):
    client = api(approver)
    client.patch("/api/v1/sites/works/imports/scenarios/mapping/", {"mapping": {"Fall": "scenario"}}, format="json")
    address = "/api/v1/sites/works/imports/scenarios/?answer=scale.tmel=orders"
    posted = client.post(address, "Fall,TMEL\nS,-5", content_type="text/csv")
    assert jobs.run(posted.json()["id"]).error == ""
    assert site.scenarios.get().latest.tolerable_per_year == 1e-5
