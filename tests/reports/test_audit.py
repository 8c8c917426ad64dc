import re
from datetime import timedelta

import pytest
from django.utils import timezone

from alarmreg.core.services.revisions import revise
from alarmreg.core.services.sites import save_console, update_site
from alarmreg.drills.services import draw_plan, record_drill
from alarmreg.safety.services import make_ruling
from assessments.reports import scope
from assessments.reports.documents import audit
from assessments.verdicts import recomputation
from assessments.verdicts.models import Standing
from tests.factories import approved, calm_journal, import_events, make_alarm, make_claim, work
from tests.reports.reading import Made

LABELS = {"credited": "Credited", "reduced": "Reduced", "not_credited": "Not credited", "incomplete": "Incomplete"}


def test_the_printed_verdicts_are_those_of_the_api(claims, auditor, api):
    pdf, verdicts = Made(auditor), api(auditor, "read").get("/api/v1/sites/works/verdicts/").json()["results"]
    assert {verdict["outcome"] for verdict in verdicts} == set(LABELS)
    for verdict in verdicts:
        pages = pdf.under(f"{verdict['tag']} HI in {verdict['scenario']}")
        claimed, supported = map(float, re.search(r"Claimed PFD ([\d.]+), supported ([\d.]*\d)", pages).groups())
        assert f"{LABELS[verdict['outcome']]}: " in pages
        assert claimed == verdict["claimed_pfd"]
        assert verdict["supported_pfd"] <= supported < 1.01 * verdict["supported_pfd"]
        assert float(re.search(r"Available = .*? = .*? = ([\d.]+) min", pages)[1]) == pytest.approx(
            verdict["available_min"]
        )
        if verdict["required_min"]:  # 2 + (210 / (1 − (1 − (0.1 − 0.0183 − 0.0271)) / 0.99))^(1/3.32)
            assert "= 14.7343 min" in pages
        squeezed = pages.replace(" ", "")
        for words in [
            *(check["message"] for check in verdict["checks"]),
            *(each["promise"] for each in verdict["remedies"]),
        ]:
            assert words.replace(" ", "") in squeezed


def test_the_printed_console_figures_are_those_of_the_api(claim, facilitator, console, api):
    import_events(
        facilitator, console, calm_journal(*((50 + beat / 600, f"FAL-{beat}", "alarm") for beat in range(37)))
    )
    page = Made(facilitator).under("Tanks")
    [figures] = api(facilitator).get("/api/v1/sites/works/performance/?console=Tanks").json()["results"]
    labels = {"Annunciations": "annunciated", "Alarms an hour": "per_hour", r"Time in flood \(%\)": "flood_time_pct"}
    assert figures["annunciated"] == 37
    for label, key in labels.items():
        assert float(re.search(rf"{label} ([\d.]+)", page)[1]) == pytest.approx(figures[key], rel=0.005)


def test_the_first_page_tells_a_manager_what_is_lost_and_what_to_do(claims, facilitator, approver):
    approved(
        approver,
        revise(
            facilitator,
            claims[2].scenario,
            values={"initiating_per_year": 0.1, "tolerable_per_year": 0.02},
            seen=claims[2].scenario.latest.number,
        ),
    )
    pdf = Made(approver)
    first = pdf.pages[0]
    assert "S-3 0.1 LAH-3 HI: 1 (claimed 0.1)" in pdf.under("Scenarios")
    assert "3 of 4 claims do not earn the credit" in first
    assert "1 is not shown to be tolerable" in first
    assert re.search(r"1\. ?LAH-3 HI: .*Train every operator", first)
    assert "S-3 LAH-3 HI 2e-2 1e-1 5" in first


@pytest.mark.same_on_any_database
def test_page_numbers_and_links_hold_across_the_parts(claims, auditor, monkeypatch):
    monkeypatch.setattr(audit, "CLAIMS_A_PART", 3)
    pdf = Made(auditor)
    assert all(f"Page {n} of {len(pdf.pages)}" in page for n, page in enumerate(pdf.pages, 1))
    for title, number in pdf.bookmarks.items():
        assert title in pdf.pages[number - 1]
        assert " in S-" in title or re.search(rf"{title}[ .]+{number}\b", pdf.pages[1])
    links = [link.get_object() for link in pdf.reader.pages[pdf.bookmarks["Verdicts"] - 1].annotations]
    targets = {pdf.reader.get_page_number(link["/Dest"][0].get_object()) + 1 for link in links}
    assert targets == {pdf.bookmarks[str(claim)] for claim in claims}


@pytest.mark.parametrize(("paper", "size"), [("a4", (595, 842)), ("letter", (612, 792))])
@pytest.mark.same_on_any_database
def test_every_page_is_of_the_chosen_paper_and_has_no_bitmap(claim, auditor, paper, size):
    pages = Made(auditor, paper=paper).reader.pages
    assert {(round(page.mediabox.width), round(page.mediabox.height)) for page in pages} == {size}
    assert not any(page.images for page in pages)


def test_a_stale_verdict_is_judged_again_first(claim, facilitator, approver):
    approved(approver, revise(facilitator, claim, values={"trained": False}, seen=1))
    assert "Not credited: fails “Operators are trained”" in Made(approver).under(str(claim))


def test_a_verdict_that_stays_stale_is_printed_as_such_with_no_credit(claim, auditor, monkeypatch):
    Standing.objects.mark("A journal keeps arriving")
    monkeypatch.setattr(scope, "recompute", lambda *arguments: None)
    pdf = Made(auditor)
    assert "does not earn the credit" in pdf.pages[0]
    assert "The verdict is stale. A journal keeps arriving. Claimed PFD 0.1, supported 1." in pdf.under(str(claim))
    assert [(row["Verdict"], row["Supported"]) for row in pdf.sheet("Verdicts")] == [("No valid verdict", 1)]
    assert pdf.result["warnings"] == ["No valid verdict, and so no credit, for 1 claim."]


def test_a_claim_that_cannot_be_judged_earns_nothing_and_fails_no_report(claim, auditor, monkeypatch):
    Standing.objects.mark("Again")
    monkeypatch.setattr(recomputation, "judge", lambda snapshot: 1 / 0)
    assert "No valid verdict: no credit An internal error" in Made(auditor).under(str(claim))


def test_a_console_audit_leaves_out_the_other_consoles(claim, facilitator, approver):
    boilers = save_console(facilitator, name="Boilers")
    make_claim(facilitator, make_alarm(facilitator, boilers, "PAH-9", approver=approver), "S-9", approver=approver)
    text = Made(approver, console=boilers).text
    assert "PAH-9 HI in S-9" in text
    assert not re.search("LAH-1|Tanks|S-1", text)


def test_rulings_self_approval_and_approvers_are_printed(claim, admin, approver, console):
    start = timezone.now() - timedelta(days=5)
    make_ruling(
        approver,
        kind="exclusion",
        console=console,
        start=start,
        end=start + timedelta(hours=9),
        reason="The turnaround",
    )
    assert "their own safety changes" not in Made(admin).text
    update_site(admin, self_approval=True)
    admin.site.refresh_from_db()
    pdf = Made(admin)
    assert "allows authors to approve their own safety changes" in pdf.pages[0]
    assert "The turnaround" in pdf.under(str(claim))
    assert "The turnaround approver" in pdf.under("Rulings")
    assert "Left out by a ruling" in pdf.under("Tanks")
    assert f"revision 1, approved by approver on {admin.site.today()}" in pdf.under(str(claim))


def test_no_operator_of_a_drill_is_named(claim, facilitator):
    plan = draw_plan(facilitator, name="Quench", alarms=[claim.alarm], operators=["Zebedee", "Zillah"], is_full=True)
    record_drill(facilitator, plan.drills.first(), was_right=False, took_min=5)
    work()
    for pdf in (Made(facilitator), Made(facilitator, kind="dossier", claim=claim)):
        assert "1 of 2 held, 1 failed" in pdf.text
        assert not re.search("Zebedee|Zillah", f"{pdf.text} {pdf.data} {pdf.sheet('Changes of verdict')}")


def test_a_site_with_nothing_on_record_still_gets_its_reports(auditor):
    assert "No claim is on record" in Made(auditor).pages[0]
    assert "The site has no console" in Made(auditor, kind="performance").pages[0]
