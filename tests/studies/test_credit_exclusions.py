"""Sheets that list more than they credit, or that have more to a cause. Each product is worked by hand."""

import io
import json

import pytest
import xlsxwriter

from tests.cases import open_questions
from tests.factories import import_text
from tests.studies.test_team_sheets import frequencies, layers

SCENARIO = "Scenario,Cause,Frequency,TMEL"
FIRST = "S,Valve,0.1,1e-4"


@pytest.fixture
def load(facilitator):
    return lambda text, **answers: import_text(facilitator, text, "scenarios", answers=answers)


def sheet(headers, rows):
    return f"{SCENARIO},{headers}\n{FIRST}," + rows.replace("|", "\n,,,,")


@pytest.mark.parametrize(
    "text",
    [
        sheet("IPL,PFD", "PSV,0.01|SIL 2 trip (proposed),0.01|Check valve - not credited,0.1|No IPL,0.1|psv,0.01"),
        sheet("IPL,PFD", "PSV,0.01|Total PFD for all IPLs,0.01|Frequency of mitigated consequence,1e-3|Risk gap,0.1"),
        sheet("IPL 1,PFD,IPL 2,Required SIF,PFD", "PSV,0.01,Bund,SIL 2,0.001"),
        sheet("Safeguards (non-IPL),PFD,IPL,PFD", "Check valve,0.1,PSV,0.01"),
        sheet("Relief,Other safeguards (not credited),Probability of no ignition", "0.01,0.1,0.1"),
        sheet("IPL,PFD,Modifier,Modifier probability", "PSV,0.1,Ignition,0.1|,,ignition,0.1|,,,0.1"),
        sheet("BPCS,Relief,PFD", "0.1,0.1,0.01"),
        sheet("Ignition,Occupancy,Conditional modifiers,Relief", "0.5,0.2,0.1,0.1"),
        sheet("IPL 1,IPL 1 PFD,IPL 2,IPL 2 PFD,Safety critical", "PSV,0.1,Bund,0.1,No"),
        "Scenario,Frequency,Frequency basis,IPL,PFD\nS,1,per 10 years,PSV,0.01",
        sheet("Action required,IPL,PFD,Tolerable?", "No,PSV,0.01,No"),
        f",,,,Existing safeguards,,Recommendations\n{sheet('IPL,PFD,SIF,SIF PFD', 'PSV,0.01,SIF-1,0.01')}",
        f",,,,Existing,,Proposed\n,,,,IPL 1,,IPL 2\n{sheet('Tag,PFD,Tag,PFD', 'PSV,0.01,SIF-1,0.01')}",
        f",,,,Existing,,Proposed\n{SCENARIO},IPL 1,,IPL 2\n,,,,Tag,PFD,Tag,PFD\n{FIRST},PSV,0.01,SIF-1,0.01",
        f"Study,Tank farm,State,Proposed\n,,,,IPL 1,,IPL 2\n{sheet('Tag,PFD,Tag,PFD', 'PSV,0.1,Bund,0.1')}",
        f"{SCENARIO},Existing,,Proposed\n,,,,Relief,Relief PFD,SIF,SIF PFD\n{FIRST},PSV,0.01,SIF-1,0.01",
        f"{SCENARIO},Protection layers\n,,,,IPL 1,,IPL 2\n,,,,Description,PFD,Description,PFD\n{FIRST},PSV,0.1,Bund,0.1",
        "Scenario,Initiating event,,TMEL,Independent protection layers\n,Description,Frequency,,BPCS,,Relief\n"
        f",,,,Tag,PFD,Tag,PFD\n{FIRST},LIC-1,0.1,PSV-1,0.1",
    ],
)
def test_only_what_is_in_place_counts_and_it_counts_once(load, site, text):
    assert load(text).error == ""
    assert frequencies(site) == {"S": pytest.approx(1e-3)}


@pytest.mark.parametrize(
    ("headers", "rows"),
    [
        ("IPL,PFD,Comments", "PSV,0.01,|Check valve,0.1,No credit taken - not tested"),
        ("IPL,PFD,Meets IPL criteria", "PSV,0.01,Yes|Bund,0.1,No - it leaks"),
        ("IPL,PFD,Use in LOPA", "PSV,0.01,x|Bund,0.1,"),
        ("IPL,PFD,Existing/New", "PSV,0.01,Existing|Trip,0.1,New"),
        ("IPL,PFD,Shared sensor", "PSV,0.01,No|Trip,0.1,Yes"),
        ("IPL 1,IPL 1 PFD,In place?,IPL 2,IPL 2 PFD,In place?", "Trip,0.1,No,PSV,0.01,Yes"),
        ("IPL,PFD,Modifier,Modifier probability,Applies?", "PSV,0.01,Ignition,0.1,No"),
    ],
)
def test_a_column_that_may_take_the_credit_away_is_asked_about(load, site, headers, rows):
    (question,) = open_questions(load(sheet(headers, rows)))
    load(sheet(headers, rows), **{question: "no-credit"})
    assert frequencies(site) == {"S": pytest.approx(1e-3)}


def test_a_status_on_one_layers_row_is_not_passed_over(load):
    assert "another status" in load(sheet("IPL,PFD,Status", "PSV,0.01,|Trip,0.01,Proposed")).error


@pytest.mark.parametrize("stated", ["Administrative", "Procedural"])
def test_a_procedure_needs_a_person(load, site, stated):
    load(sheet("IPL,IPL type,PFD", f"Line-up check,{stated},0.1"))
    assert layers(site) == [("alarm", "", 0.1)]


@pytest.mark.parametrize(
    ("headers", "cells", "second"),
    [
        ("Cause 1,Frequency 1 (/yr),Cause 2,Frequency 2 (/yr)", "Valve,0.1,Pump,1", 1e-2),
        ("Cause,Frequency (/yr),Cause,Frequency (/yr)", "Valve,0.1,Pump,1/2 yr", 5e-3),
        ("IE1,IE1 frequency,IE2,IE2 frequency,IE3,IE3 frequency", "Valve,0.1,Pump,1,,", 1e-2),
        ("Cause 1,Cause 2,Frequency 1/yr", "Valve,Pump,0.1", 1e-3),
    ],
)
def test_each_column_of_causes_is_a_case_with_all_the_layers(load, site, headers, cells, second):
    text = f"IPL,PFD,Scenario,{headers}\nPSV,0.1,S,{cells}\nBund,0.1,S"
    assert load(text).error == ""
    assert frequencies(site) == pytest.approx({"S": 1e-3, "S (case 2)": second})
    assert load(text).result["to_write"] == 0


def test_a_count_beside_the_frequency_is_asked_about(load, site):
    text = "Scenario,Frequency,No. of pumps,IPL,PFD\nS,0.1,6,Bund,0.01"
    assert open_questions(load(text)) == ["meaning.noofpumps"]
    load(text, **{"meaning.noofpumps": "multiply"})
    assert frequencies(site) == {"S": pytest.approx(6e-3)}


@pytest.mark.parametrize("cells", ["0,Bund,0.1,1e-4,", "0.1,Bund,1e-9,1e-4,", "0.1,Bund,0.1,1e-2,1e-5"])
def test_a_figure_that_is_too_good_or_a_second_target_is_asked_about(load, cells):
    assert len(open_questions(load(f"Scenario,Frequency,IPL,PFD,TMEL,Safety TMEL\nS,{cells}"))) == 1


def test_a_figure_that_is_merged_across_two_layers_counts_once(load, site):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        page = book.add_worksheet()
        page.write_row(0, 0, ["Scenario", "Frequency", "IPL", "PFD"])
        page.write_row(1, 0, ["S", 0.1, "PSV-1A"])
        page.write(2, 2, "PSV-1B")
        page.merge_range("D2:D3", 0.01)
    load(file.getvalue())
    assert frequencies(site) == {"S": pytest.approx(1e-3)}


def study(frequency, **targets):
    cause = {"Cause": "Valve", "Frequency": frequency, "Consequences": [{"ID": "c", "Consequence": "Fire", **targets}]}
    return json.dumps({"Nodes": [{"Deviations": [{"Causes": [cause]}]}]})


@pytest.mark.parametrize("text", [study("0", Tmel="1e-4"), study("0.1", Tmel="4")])
def test_an_absurd_frequency_in_an_open_pha_study_is_asked_about(load, text):
    (question,) = open_questions(load(text))
    assert load(text, **{question: "as-written"}).error == ""


def test_without_a_tmel_the_strictest_target_counts(load, site):
    load(study("0.1", Tmel_Safety="1e-5", Tmel_Asset="1e-2"))
    assert site.scenarios.get().latest.tolerable_per_year == 1e-5
