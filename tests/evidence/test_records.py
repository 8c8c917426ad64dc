from datetime import timedelta

import pytest
import time_machine
from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone

from alarmreg.core import jobs
from alarmreg.evidence.due import falling_due
from alarmreg.evidence.services import import_evidence, new_evidence, record, withdraw
from tests.factories import files, judged, make_alarm


@pytest.fixture
def enter(claim, facilitator):
    def evidence(kind, days_ago, passed=True):
        done_on = claim.site.today() - timedelta(days=days_ago)
        return record(
            facilitator, [new_evidence(facilitator, alarm=claim.alarm, kind=kind, done_on=done_on, passed=passed)]
        )[0]

    return evidence


def test_a_failed_test_removes_the_credit_until_one_passes(claim, enter):
    enter("proof_test", 0, passed=False)
    assert judged(claim).outcome == "not_credited"
    enter("proof_test", 0)
    assert judged(claim).outcome == "credited"


def test_an_old_failure_does_not_outweigh_a_later_pass(claim, enter):
    enter("proof_test", 101, passed=False)
    assert judged(claim).outcome == "credited"


def test_an_overdue_test_removes_the_credit_on_the_day(claim, enter):
    tested_on = enter("proof_test", 0).done_on
    due = timezone.now().replace(
        year=tested_on.year + 1,
        month=tested_on.month,
        day=min(tested_on.day, 28 if tested_on.month == 2 else 31),
        hour=12,
    )
    for days, status in ((0, "pass"), (1, "fail")):
        with time_machine.travel(due + timedelta(days=days)):
            assert judged(claim).check("proof_test").status == status


@pytest.mark.parametrize(("kind", "gate"), [("training", "trained"), ("audit", "change_controlled")])
def test_records_that_are_kept_must_be_in_date(claim, enter, kind, gate):
    enter(kind, 370)
    assert judged(claim).check(gate).status == "fail"
    enter(kind, 350)
    assert (judged(claim).outcome, judged(claim).check("falling_due").status) == ("credited", "advice")


def test_only_an_approver_withdraws_a_failure(claim, enter, facilitator, approver):
    failure = enter("proof_test", 1, passed=False)
    with pytest.raises(PermissionDenied):
        withdraw(facilitator, failure, reason="Wrong tag")
    withdraw(approver, failure, reason="Wrong tag")
    assert judged(claim).outcome == "credited"


def test_no_record_is_dated_ahead(enter):
    with pytest.raises(ValidationError, match="dated ahead"):
        enter("audit", -1)


def test_what_falls_due_comes_most_pressing_first(claim, enter, facilitator, approver, console):
    make_alarm(facilitator, console, "PAH-2", approver=approver, classes=["Safety IPL"])
    enter("training", 350)
    enter("audit", 400)
    assert [
        (row.alarm.tag, row.kind, row.state) for row in falling_due(claim.site) if row.kind != "audit" or row.is_claimed
    ] == [
        ("LAH-1", "audit", "overdue"),
        ("LAH-1", "training", "due_soon"),
        ("PAH-2", "proof_test", "no_record"),
        ("PAH-2", "training", "no_record"),
        ("LAH-1", "proof_test", "in_date"),
    ]


def test_a_test_falls_due_at_its_classs_interval_if_that_is_shorter(claim, change):
    change(claim.alarm, classes=["Safety IPL"])  # which asks for a test every year
    change(claim, proof_test_interval_months=120, proof_tested_on=claim.site.today() - timedelta(days=400))
    assert [row.state for row in falling_due(claim.site) if row.kind == "proof_test"] == ["overdue"]


def test_importing_again_doubles_nothing(claim, facilitator):
    text = "Tag;Type;Test date;Result;Work order\nlah-1;Proof test;25.02.2026;OK;WO-1\nLAH-1 High;training;01.03.2026;passed;"
    assert [jobs.run(import_evidence(facilitator, files(text)).pk).result["new"] for _ in range(2)] == [2, 0]
    assert [str(each.done_on) for each in claim.site.evidence.all()] == ["2026-03-01", "2026-02-25"]


def test_an_import_names_every_bad_cell_and_saves_nothing(claim, facilitator):
    text = "tag,kind,date,result\nLAH-1,test,2026-01-05,pass\nNOPE,test,2026-01-05,pass"
    text += "\nLAH-1,party,2026-01-05,\nLAH-1,test,2999-01-01,pass"
    job = jobs.run(import_evidence(facilitator, files(text)).pk)
    assert sorted((error["line"], error["column"]) for error in job.result["errors"]) == [
        (3, "tag"),
        (4, "kind"),
        (4, "result"),
        (5, "date"),
    ]
    assert not claim.site.evidence.exists()


def test_a_form_and_the_api_make_the_same_record(claim, facilitator, pages, api):
    sent = {"kind": "proof_test", "done_on": str(claim.site.today())}
    assert (
        pages(facilitator)
        .post("/sites/works/evidence/records/new/", {**sent, "alarms": "LAH-1", "passed": "no"})
        .status_code
        == 302
    )
    answer = api(facilitator).post("/api/v1/sites/works/evidence/", {**sent, "tag": "LAH-1", "passed": False})
    assert answer.json()["id"] == claim.site.evidence.get().pk
    assert "<h1>1 failed</h1>" in pages(facilitator).get("/sites/works/evidence/due/").text


def test_a_second_failure_on_one_day_is_not_taken_for_a_repeat(claim, enter):
    for passed in (False, True, False):
        enter("proof_test", 0, passed=passed)
    assert judged(claim).outcome == "not_credited"


def import_results(actor, *results):
    rows = [f"LAH-1,test,{actor.site.today()},{result}" for result in results]
    return jobs.run(import_evidence(actor, files("\n".join(["tag,kind,date,result", *rows]))).pk).result["new"]


def test_of_one_days_results_in_a_table_the_failure_counts(claim, facilitator):
    import_results(facilitator, "fail", "pass")
    assert judged(claim).outcome == "not_credited"


@pytest.mark.parametrize("results", [["pass"], ["pass", "fail"]])
def test_an_imported_pass_does_not_clear_a_failure_of_the_same_day(claim, enter, facilitator, results):
    enter("proof_test", 0, passed=False)
    assert import_results(facilitator, *results) == 1
    assert judged(claim).outcome == "not_credited"
    enter("proof_test", 0)
    assert (import_results(facilitator, *results), judged(claim).outcome) == (0, "credited")


def test_importing_again_does_not_bring_back_a_withdrawn_pass(claim, enter, facilitator, approver):
    enter("proof_test", 1, passed=False)
    import_results(facilitator, "pass")
    withdraw(approver, claim.site.evidence.get(passed=True), reason="The work order was closed untested")
    assert (import_results(facilitator, "pass"), judged(claim).outcome) == (0, "not_credited")
