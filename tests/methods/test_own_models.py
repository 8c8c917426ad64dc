"""The site's multipliers and a team's influence diagram, on a claim that has 23 minutes for diagnosis."""

import pytest
from django.core.exceptions import ValidationError

from alarmreg.core.services.revisions import revise
from alarmreg.register.models import policy_of
from alarmreg.register.multiplier_field import MultiplierLevelsField
from alarmreg.register.policy import Policy
from alarmreg.register.services import adopt_philosophy
from assessments.methods.multiplier_forms import field_name
from assessments.verdicts.judge import judge
from assessments.verdicts.network_picture import BOX_HEIGHT, BOX_WIDTH, network_picture
from tests.factories import approved, judged, standing, work
from tests.fixture_cache import built_once
from tests.methods.sheets import INPUTS, SITE_TABLE, sheets
from tests.methods.test_calculators import as_typed
from tests.methods.test_worksheets import address, latest
from tests.reports.reading import Made
from tests.reports.test_verification import verify
from tests.verdicts.snapshots import snapshot

LEVELS = SITE_TABLE["levels"]
PHILOSOPHY = "/sites/works/philosophy/"
CHANGED_TABLES = {
    "the table has no factor “Workload”": LEVELS[:3],
    "“Workload” has no level “Heavy”": [*LEVELS[:3], LEVELS[3] | {"level": "High"}],
    "no level is chosen for “Teamwork”": [*LEVELS, {"factor": "Teamwork", "level": "Nominal", "multiplier": 1}],
    "the philosophy has no multiplier table": [],
}


def philosophy(*governing, levels=LEVELS, **limits):
    return {"multipliers": SITE_TABLE | {"levels": levels}, "limits": {"governing_methods": governing, **limits}}


def verdict_under(content, name="multipliers", **claim):
    return judge(snapshot(**{"worksheets": sheets(name), **claim}).but(policy=Policy(**content)))


def test_the_site_s_table_can_govern_alone():
    verdict = verdict_under(philosophy("multipliers"))
    assert (verdict.outcome, verdict.operator_pfd) == ("credited", pytest.approx(0.04))
    assert verdict.headline == "Credited: supports a PFD of 0.1, against 0.1 claimed"
    assert "Site's multipliers: table: An invented example" in verdict.working


def test_a_time_level_counts_only_as_far_as_the_claim_s_times_bear_it_out():
    ratings = [{"factor": "Time", "level": "Ample"}, {"factor": "Workload", "level": "Heavy"}]
    worksheets = {"multipliers": {"inputs": {"ratings": ratings}}}
    verdicts = []
    for minutes in (21.9, 22, 66.9, 67):  # the action and the dead time take 7
        verdicts.append(
            verdict_under(philosophy("multipliers"), worksheets=worksheets, process_safety_time_min=minutes)
        )
    assert [verdict.operator_pfd for verdict in verdicts] == pytest.approx([1, 0.04, 0.04, 0.012])
    assert [bool(verdict.methods[-1].cautions) for verdict in verdicts] == [True, True, True, False]


@pytest.mark.parametrize("name", ["multipliers", "influence-diagram"])
def test_a_model_that_ignores_time_does_not_credit_a_claim_with_no_time_to_diagnose(name):
    untimed = philosophy(name, levels=[level | {"needs_min": 0} for level in LEVELS])
    assert verdict_under(untimed, name, process_safety_time_min=9).outcome == "not_credited"
    assert verdict_under(untimed, name, process_safety_time_min=12).operator_pfd < 0.05


@pytest.mark.parametrize("message", CHANGED_TABLES)
def test_a_governing_worksheet_that_no_longer_fits_makes_the_claim_incomplete(message):
    verdict = verdict_under(philosophy("time-curve", "multipliers", levels=CHANGED_TABLES[message]))
    assert (verdict.outcome, verdict.operator_pfd, verdict.supported_pfd) == ("incomplete", None, 1)
    assert message in verdict.reasons[0]


def test_a_comparison_worksheet_that_no_longer_fits_is_advice_and_passes_no_gate():
    verdict = verdict_under(philosophy("time-curve", levels=LEVELS[:3]))
    assert verdict.outcome == "credited"
    assert "no factor “Workload”" in verdict.check("other_methods").message
    assert verdict_under(philosophy("time-curve", levels=LEVELS[:3], gates=["other_methods"])).outcome == "not_credited"


@pytest.mark.parametrize("given", [{"nominal_hep": 1e-9}, {"levels": LEVELS}, {"available_min": 99}])
def test_a_worksheet_cannot_bring_its_own_table_or_time(claim, facilitator, given):
    with pytest.raises(ValidationError, match="The claim gives this"):
        revise(
            facilitator,
            claim,
            values={"worksheets": {"multipliers": {"inputs": INPUTS["multipliers"] | given}}},
            seen=1,
        )


@pytest.mark.parametrize("change", [{"source": " "}, {"nominal_hep": None}, {"levels": LEVELS * 2}])
def test_a_philosophy_refuses_an_unsound_table(change):
    with pytest.raises(ValueError, match="multipliers"):
        Policy(multipliers=SITE_TABLE | change)


def test_a_table_pasted_from_a_spreadsheet_is_the_table_typed():
    pasted = (
        "Factor\tLevel\tMultiplier\tMinutes\r\nTime\tToo short\tCertain failure\t\r\n\tEnough\t1\t15\r\n"
        "\tAmple\t0.3\t1 h\r\n\r\nWorkload\tHeavy\t4\t\r\n\tUsual\t1\t\r\n"
    )
    assert Policy(multipliers=SITE_TABLE | {"levels": MultiplierLevelsField().clean(pasted)}) == Policy(
        multipliers=SITE_TABLE
    )


@pytest.mark.parametrize("line", ["Stress; Low", "Stress; Low; some", "Stress; Low; -1", "Stress; high; 2", "; ; 2"])
def test_a_line_at_fault_is_named(line):
    with pytest.raises(ValidationError, match="Line 3: "):
        MultiplierLevelsField().clean(f"Stress; High; 5\n\n{line}")


@pytest.fixture
@built_once
def governed(claim, facilitator, approver):
    """A claim that the time curve would not credit, and that the site's table does."""
    adopt_philosophy(approver, content=philosophy("multipliers"), seen=1, reason="The company's method")
    values = {"worksheets": sheets("multipliers"), "t99_min": 60}
    approved(approver, revise(facilitator, claim, values=values, seen=1))
    work()
    return claim


def test_a_credit_that_rests_on_the_site_s_table_says_so(governed):
    assert standing(governed).outcome == "credited"
    assert "its own multiplier table from “An invented example”" in judged(governed).rests_on[0]


def test_a_report_shows_the_methods_and_verifies_after_the_table_has_gone(governed, facilitator, approver, tmp_path):
    governed.refresh_from_db()
    values = {"worksheets": sheets("multipliers", "influence-diagram", "time-sufficiency")}
    approved(approver, revise(facilitator, governed, values=values, seen=2))
    work()
    pdf = Made(approver, kind="dossier", claim=governed)
    for line in ("HEP = 0.01 × 1 × 4 = 0.04", "P(Staffing good) = 0.8", "HEP = Φ(0) = 0.5", "An invented example"):
        assert line in pdf.text
    adopt_philosophy(approver, content={}, seen=2, reason="Back to the defaults")
    (tmp_path / "report.pdf").write_bytes(pdf.content)
    passed, said = verify(str(tmp_path / "report.pdf"))
    assert passed, said


def test_a_changed_table_is_previewed_and_the_old_verdict_is_worked_again_from_the_old_one(
    governed, approver, facilitator, pages
):
    browser = pages(approver)
    form = browser.get(PHILOSOPHY).context["form"]
    typed = as_typed(form) | {"limits.governing_methods": "multipliers", "reason": "The second edition"}
    typed = {name: text for name, text in typed.items() if text not in ("()", "False")}
    typed["multipliers.levels"] = typed["multipliers.levels"].replace("Heavy", "High")
    page = browser.post(PHILOSOPHY, typed)
    assert "“Workload” has no level “Heavy”" in page.text
    assert [(each.old, each.new) for each in page.context["preview"].settings] == [("", "× 4"), ("× 4", "")]
    before = standing(governed).verdict
    browser.post(PHILOSOPHY, typed | {"adopt": page.context["shown"]})
    work()
    assert standing(governed).outcome == "incomplete"
    assert judge(before.inputs).operator_pfd == pytest.approx(0.04)

    # The claim can still be read and edited, and rating it again restores the credit.
    assert "has no level “Heavy”" in browser.get(governed.get_absolute_url()).text
    revise(facilitator, governed, values={"action_time_min": 4}, seen=2)
    sheet = pages(facilitator).get(address(governed, "multipliers"))
    assert "has no level “Heavy”" in sheet.text
    rated = as_typed(sheet.context["form"]) | {
        field_name("Workload"): "High",
        f"why.{field_name('Workload')}": "Two units",
    }
    assert pages(facilitator).post(address(governed, "multipliers"), rated).status_code == 302
    assert latest(governed).worksheets["multipliers"]["reasons"] == {"ratings.1": "Two units"}
    governed.refresh_from_db()
    approved(approver, governed)
    work()
    assert standing(governed).outcome == "credited"


def test_rest_refuses_ratings_that_do_not_fit_the_table(governed, facilitator, api):
    sent = {"revision": 2, "inputs": {"ratings": INPUTS["multipliers"]["ratings"][:1]}}
    answer = api(facilitator, "write").put(f"/api/v1{address(governed, 'multipliers')}", sent)
    assert answer.json()["error"]["fields"] == {"ratings": ["No level is chosen for “Workload”."]}


def test_without_a_table_the_worksheet_says_where_to_enter_one(claim, facilitator, pages):
    assert not policy_of(claim.site).multipliers.levels
    page = pages(facilitator).post(address(claim, "multipliers"), {"seen": 1})
    assert "This site has no multiplier table" in page.text
    assert latest(claim).worksheets == {}


DIAGRAM = {
    "seen": 1,
    "influences.1.name": "<b>Staffing",
    "influences.1.chance_good": "80%",
    "why.influences.1": "The rota",
    "hep_parents": "1",
    "hep_table.1good": "0.01",
    "hep_table.1poor": "0.1",
}


def test_a_diagram_is_saved_with_its_reasons_past_an_empty_place(claim, facilitator, pages):
    pages(facilitator).post(address(claim, "influence-diagram"), DIAGRAM)
    influences = [{"name": "<b>Staffing", "chance_good": [0.8]}]
    assert latest(claim).worksheets["influence-diagram"] == {
        "inputs": {"influences": influences, "hep_parents": ["<b>Staffing"], "hep_table": [0.01, 0.1]},
        "reasons": {"influences.0": "The rota"},
    }
    assert "<b>Staffing" not in pages(facilitator).get(address(claim, "influence-diagram")).text


def test_a_change_of_parents_asks_for_a_new_table_and_keeps_no_old_number(claim, facilitator, pages):
    sent = DIAGRAM | {"influences.0.name": "Training", "influences.0.chance_good": "0.9", "hep_parents": "0"}
    page = pages(facilitator).post(f"{address(claim, 'influence-diagram')}preview/", sent)
    assert page.context["form"].errors == {"hep_table.0good": ["Fill this in, and 1 more in this table."]}
    assert 'name="hep_table.0poor"' in page.text


def test_clearing_a_name_that_is_in_use_keeps_its_numbers(claim, facilitator, pages):
    page = pages(facilitator).post(
        f"{address(claim, 'influence-diagram')}preview/", DIAGRAM | {"influences.1.name": ""}
    )
    assert list(page.context["form"].errors) == ["influences.1.name"]
    assert 'value="80%"' in page.text


def test_the_page_keeps_a_table_whose_parents_were_given_in_another_order(claim, facilitator, pages):
    inputs = INPUTS["influence-diagram"] | {"hep_parents": ["Procedure", "Workload"]}
    revise(facilitator, claim, values={"worksheets": {"influence-diagram": {"inputs": inputs}}}, seen=1)
    browser = pages(facilitator)
    form = browser.get(address(claim, "influence-diagram")).context["form"]
    browser.post(address(claim, "influence-diagram"), as_typed(form))
    saved = latest(claim).worksheets["influence-diagram"]["inputs"]
    assert (saved["hep_parents"], saved["hep_table"]) == (["Workload", "Procedure"], [0.01, 0.1, 0.05, 0.3])


def test_a_picture_has_an_arrow_for_each_link_and_no_box_on_another():
    picture = network_picture({"A": [], "B": ["A"], "C": ["A", "B"], "D": []}, ["A", "C", "D"])
    assert len(picture.arrows) == 6
    for index, box in enumerate(picture.boxes):
        for other in picture.boxes[:index]:
            assert abs(box.x - other.x) >= BOX_WIDTH or abs(box.y - other.y) >= BOX_HEIGHT
    assert network_picture({"A": ["B"], "B": ["A"]}, ["A"]) is None
