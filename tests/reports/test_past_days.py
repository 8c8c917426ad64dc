"""The claim is credited today, and each test goes on from there."""

from datetime import timedelta

import pytest
from django.db import connection

from alarmreg.common.errors import InputError
from alarmreg.core import jobs
from alarmreg.core.services import approval, revisions
from alarmreg.core.services.revisions import revise
from alarmreg.dcs.services import import_snapshot
from alarmreg.evidence.services import new_evidence, record
from tests.factories import approved, calm_journal, files, import_events, make_alarm, make_claim, work
from tests.reports.reading import Made, days_later


@pytest.fixture
def day(claim):
    """`day(n)` is n days after the claim was first judged."""
    first = claim.site.today()
    return lambda days=0: first + timedelta(days=days)


@pytest.fixture
def listed(auditor, api):
    return lambda query: api(auditor, "read").get(f"/api/v1/sites/works/verdicts/?{query}").json()["results"]


def test_report_list_and_api_show_what_was_on_record_then(claim, facilitator, approver, day, listed, pages):
    with days_later(3):
        approved(approver, revise(facilitator, claim, values={"trained": False}, seen=1))
        make_claim(facilitator, claim.alarm, "S-2", approver=approver)
        work()
    with days_later(5):
        pdf = Made(approver, as_of=day(2))
        assert f"as it stood at the end of {day(2)}" in pdf.pages[0]
        assert "Credited: 25 min available" in pdf.under(str(claim))
        assert "S-2" not in pdf.text
        assert [(each["outcome"], each["stale"]) for each in listed(f"as_of={day(2)}")] == [("credited", False)]
        assert [each["outcome"] for each in listed(f"as_of={day(3)}")] == ["not_credited", "credited"]
        assert [each["scenario"] for each in listed(f"as_of={day(2)}&outcome=credited&console=tanks")] == ["S-1"]
        page = pages(approver).get(f"/sites/works/claims/?as_of={day(2)}").text
        assert 'class="badge credited"' in page
        assert "S-2" not in page


def test_a_claim_that_was_retired_later_is_still_there(claim, facilitator, approver, day, listed):
    with days_later(3):
        approval.approve(approver, revisions.retire(facilitator, claim, seen=1, reason="A trip replaces it"), seen=2)
    with days_later(5):
        assert [len(listed(f"as_of={day(n)}")) for n in (-1, 2, 3)] == [0, 1, 0]
        assert "Credited" in Made(approver, kind="dossier", claim=claim, as_of=day(2)).pages[0]
        with pytest.raises(InputError, match="was not in use"):
            Made(approver, kind="dossier", claim=claim)


def test_a_claim_that_had_no_verdict_yet_says_so(claim, facilitator, approver, console, day):
    late = make_claim(
        facilitator, make_alarm(facilitator, console, "LAH-2", approver=approver), "S-2", approver=approver
    )
    with days_later(1):
        work()
        assert f"no credit The claim had no verdict yet at the end of {day()}" in Made(approver, as_of=day()).under(
            str(late)
        )


def test_a_verdict_from_before_a_lapse_earns_nothing(claim, auditor, day, listed):
    """The worker was stopped, so nothing judged the claim when its proof test fell due."""
    with days_later(400):
        assert not listed(f"as_of={day(30)}")[0]["stale"]
        assert "journal of Tanks ends on" in listed(f"as_of={day(60)}")[0]["stale_because"]
        pdf = Made(auditor, as_of=day(300))
        assert f"It was judged on {day()}, and no longer held on {day(300)}" in pdf.under(str(claim))
        assert "The proof test was due on" in pdf.under("Verdicts")
        assert pdf.data["verdicts"][0]["supported_pfd"] == 1


def test_an_old_verdict_that_newer_records_kept_true_is_not_doubted(claim, facilitator, console, day, listed):
    with days_later(290):
        import_events(facilitator, console, calm_journal())
        record(
            facilitator,
            [new_evidence(facilitator, alarm=claim.alarm, kind="proof_test", done_on=day(200), passed=True)],
        )
        work()
    with days_later(400):
        assert claim.verdicts.count() == 1
        assert not listed(f"as_of={day(300)}")[0]["stale"]
        assert listed(f"as_of={day(280)}")[0]["stale"]  # both were entered after this day


def test_a_change_that_was_not_judged_by_the_days_end_is_named(claim, facilitator, approver, day, listed):
    with days_later(1):
        approved(approver, revise(facilitator, claim, values={"trained": False}, seen=1))
    with days_later(2):
        work()
        assert "before revision 2 of the claim was approved" in listed(f"as_of={day(1)}")[0]["stale_because"]


def test_the_dcs_is_compared_with_what_was_approved_then(claim, facilitator, approver, day):
    approved(approver, revise(facilitator, claim.alarm, values={"setpoint": 85}, seen=1))
    jobs.run_now(import_snapshot(facilitator, files("tag,condition,setpoint\nLAH-1,HI,90\nXA-7,HI,1")))
    work()
    with days_later(2):
        approved(approver, revise(facilitator, claim.alarm, values={"setpoint": 90}, seen=2))
        approved(approver, approval.apply_action(facilitator, claim, "retire", seen=1, comment="No longer needed"))
        then, now = Made(approver, as_of=day(1)), Made(approver)
    assert "1 of 1 approved alarm changed" in then.text
    assert "LAH-1 HI yes Setpoint 85 90 XA-7 HI no Not in the register" in then.text
    assert "0 of 1 approved alarm changed" in now.text


@pytest.mark.parametrize("text", ["2999-01-01", "0001-01-01", "yesterday"])
def test_a_day_without_a_record_is_refused(claim, auditor, api, pages, text):
    assert api(auditor, "read").get(f"/api/v1/sites/works/verdicts/?as_of={text}").status_code == 400
    page = pages(auditor).get(f"/sites/works/claims/?as_of={text}").text
    assert "errorlist" in page
    assert 'class="badge credited"' not in page


def test_a_verdict_that_this_version_cannot_read_breaks_no_page_and_earns_nothing(
    claim, facilitator, approver, day, listed, pages
):
    with connection.cursor() as cursor:
        cursor.execute("UPDATE verdicts_verdict SET snapshot = '{}'")
    with days_later(2):
        approved(approver, revise(facilitator, claim, values={"trained": False}, seen=1))
        work()
        assert "was approved by approver" in pages(approver).get(claim.get_absolute_url()).text
        assert [(each["supported_pfd"], each["stale"]) for each in listed(f"as_of={day(1)}")] == [(1, True)]
        assert "stored by another version" in Made(approver, as_of=day(1)).under(str(claim))


def test_on_a_past_day_too_an_imported_pass_clears_no_failure_of_its_day(claim, facilitator, day, listed):
    with days_later(1):  # the worker is stopped, so the verdict on record stays credited
        for passed in (False, True):
            test = {"kind": "proof_test", "done_on": day(1), "passed": passed, "imported": passed}
            record(facilitator, [new_evidence(facilitator, alarm=claim.alarm, **test)])
    with days_later(3):
        [then] = listed(f"as_of={day(2)}")
        assert f"The proof test of {day(1)} failed" in then["stale_because"]
