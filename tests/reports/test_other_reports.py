from datetime import UTC, date, datetime, timedelta

import pytest
import time_machine

from alarmreg.core.services.revisions import revise
from tests.factories import approved, import_events
from tests.reports.reading import Made


def february(*silent_days):
    """An alarm that comes at the top of every hour of February 2026 and goes a minute later."""
    hours = (datetime(2026, 2, 1, tzinfo=UTC) + timedelta(hours=hour) for hour in range(-1, 28 * 24 + 1))
    rows = [
        f"{(hour + timedelta(minutes=after)).isoformat()},FAL-7,LO,{event},Low"
        for hour in hours
        for after, event in enumerate(["alarm", "return"])
        if hour.day not in silent_days
    ]
    return "\n".join(["time,tag,condition,event,priority", *rows])


@pytest.fixture
def in_march():
    with time_machine.travel(datetime(2026, 3, 10, tzinfo=UTC)):
        yield


def test_the_performance_report_is_of_the_last_whole_month(in_march, facilitator, console):
    import_events(facilitator, console, february())
    pdf = Made(facilitator, kind="performance")
    figures = {row["Figure"]: (row["Value"], row["Result"]) for row in pdf.sheet("Figures")}
    assert "February 2026" in pdf.pages[0]
    assert "Start with FAL-7 LO: 100% of the load" in pdf.pages[0]
    assert "Annunciations 672" in pdf.under("Tanks")
    assert (figures["Days of data"], figures["Alarms an hour"]) == ((28, "Met"), (1, "Met"))
    assert figures["Unauthorised changes"] == (None, "Unknown")
    assert "Annunciations for each covered hour" in pdf.under("Definitions of the KPIs")


def test_a_gap_shows_as_a_gap_and_lowers_no_rate(in_march, facilitator, console):
    import_events(facilitator, console, february(10, 11, 12))
    page = Made(facilitator, kind="performance", month=date(2026, 2, 1)).under("Tanks")
    assert "Gap in the journal 2026-02-09 23:10 2026-02-13 00:00" in page
    assert "No data" in page
    assert "Alarms an hour 1 " in page


def test_a_month_without_a_journal_is_unknown_and_not_calm(in_march, facilitator, console):
    import_events(facilitator, console, february())
    pdf = Made(facilitator, kind="performance", month=date(2025, 6, 1))
    assert pdf.result["finding"] == "Tanks: no journal"
    assert "Not measured" in pdf.under("Tanks")


def test_a_claim_report_has_one_claim_with_its_worksheets_and_approvals(claims, facilitator, approver):
    sheet = {"inputs": {"diagnosis": {"stress": "high"}}, "reasons": {"diagnosis.stress": "Two units trip together"}}
    approved(
        approver,
        revise(facilitator, claims[1], values={"worksheets": {"spar-h": sheet}}, seen=1, reason="After the HAZOP"),
    )
    pdf = Made(approver, kind="dossier", claim=claims[1])
    assert "Reduced: supports a PFD of" in pdf.pages[0]
    assert "Two units trip together" in pdf.under("Inputs and evidence")
    assert "revision 2 facilitator approver After the HAZOP" in pdf.text
    assert [verdict["claim"] for verdict in pdf.data["verdicts"]] == ["LAH-2 HI in S-2"]
    assert "LAH-3" not in pdf.text


def tags_of(element):
    yield element
    children = element.get("/K", [])
    for child in (each.get_object() for each in (children if isinstance(children, list) else [children])):
        if isinstance(child, dict) and "/S" in child:
            yield from tags_of(child)


def test_a_claim_report_has_tags_by_which_each_page_finds_its_headings_and_tables(claim, auditor):
    pdf = Made(auditor, kind="dossier", claim=claim)
    root = pdf.reader.root_object["/StructTreeRoot"]
    tags, numbered = list(tags_of(root["/K"])), root["/ParentTree"]["/Nums"]
    headings = [(tag["/T"], pdf.reader.get_page_number(tag["/Pg"]) + 1) for tag in tags if tag["/S"] in ("/H1", "/H2")]
    assert headings == list(pdf.bookmarks.items())
    assert {"/Table", "/TH", "/L"} <= {tag["/S"] for tag in tags}
    assert not any("/ID" in tag for tag in tags)  # the parts would share them
    owners = dict(zip(numbered[::2], numbered[1::2], strict=True))
    for page in pdf.reader.pages:
        assert owners[page["/StructParents"]].get_object()[0].get_object().raw_get("/Pg") == page.indirect_reference


def test_the_workbook_has_the_apis_figures_in_full_and_text_as_text(claims, facilitator, approver, api):
    approved(approver, revise(facilitator, claims[0].alarm, values={"cause": "=1+1"}, seen=1))
    made, verdicts = Made(approver), api(approver).get("/api/v1/sites/works/verdicts/").json()["results"]
    supported = {row["Scenario"]: row["Supported"] for row in made.sheet("Verdicts")}
    assert supported == pytest.approx(
        {verdict["scenario"]: verdict["supported_pfd"] for verdict in verdicts}, rel=1e-12
    )
    assert len(made.sheet("Checks")) == sum(len(verdict["checks"]) for verdict in verdicts)
    assert "=1+1" in [row["Value"] for row in made.sheet("Inputs")]


def test_a_claim_report_draws_the_tags_setpoints_within_its_limits(claim, auditor, change):
    change(claim.alarm, setpoint=80, units="%", normal_low=20, normal_high=82, trip_high=90, consequence_high=95)
    change(claim, rate_of_change_per_minute=0.5, for_setpoint=80)
    pdf = Made(auditor, kind="dossier", claim=claim)
    inputs = pdf.under("Inputs and evidence")
    assert "Setpoints and operating limits" in inputs
    assert "HI at 80 % is below the top of the normal range" in inputs
    assert "the high consequence limit is 95 %" in inputs
