"""Test logs as teams keep them."""

from datetime import timedelta
from pathlib import Path

import pytest

from alarmreg.core import jobs
from alarmreg.evidence.services import import_evidence
from alarmreg.imports.services import read_again
from alarmreg.register.tag_matching import sources_of_tags
from tests.cases import load_base_register, open_questions, warnings_of
from tests.factories import files, judged
from tests.fixture_cache import built_once

FILES = Path(__file__).with_name("files")


@pytest.fixture
def load(facilitator):
    return lambda text, **options: jobs.run(import_evidence(facilitator, files(text), **options).pk)


@pytest.fixture
@built_once
def register(approver):
    load_base_register(approver)


def sample(number):
    (path,) = FILES.glob(f"ev-{number}-*")
    return path.read_bytes()


def records(site):
    return sorted((each.alarm.tag, str(each.done_on), each.passed) for each in site.evidence.filter(withdrawn_at=None))


def test_an_x_is_asked_about_for_each_file(load, register, site):
    job = load(sample(1))
    assert (open_questions(job), records(site)) == (["result.result.x"], [])
    assert not job.result["questions"][0]["is_saved"]
    load(sample(1), answers={"result.result.x": "fail"})
    assert records(site) == [("QLAH-1", "2026-11-02", False), ("QLAH-5", "2026-11-02", True)]


@pytest.mark.parametrize(
    ("number", "expected", "warning"),
    [
        (2, [("QLAH-2", "2025-11-28", True)], ""),
        (3, [("QLAH-3", "2026-11-02", False)], "failed as found"),
        (4, [("QLAH-5", "2026-10-02", True)], "struck through"),
    ],
)
def test_each_sample_gives_its_records(load, register, site, number, expected, warning):
    job = load(sample(number))
    assert records(site) == expected
    assert warning in warnings_of(job)


def test_the_kind_is_chosen_at_import_or_asked_for(load, register, site):
    assert open_questions(load(sample(5))) == ["kind"]
    assert load(sample(5), answers={"kind": "audit"}, dry_run=True).result["as_read"][0]["kind"] == "Audit"
    load(sample(5), kind="proof_test")
    assert records(site) == [("QLAH-6", "2026-11-02", True), ("QLAH-7", "2026-11-03", True)]
    assert set(site.evidence.values_list("kind", flat=True)) == {"proof_test"}


@pytest.mark.parametrize(
    ("headers", "cells", "passed"),
    [
        ("Date,As found,As left", "2026-01-05,Fail,Pass", [False]),
        ("Date,As found,As left,Result", "2026-01-05,80.2,80.0,Pass", [True]),
        ("Date,As found", "2026-01-05,Unsat", [False]),
        ("Date,Pass,Fail", "2026-01-05,,X", [False]),
        ("Date (planned),Date tested,Next due,Pass/Fail", "2026-02-05,2026-01-05,2027-01-05,F", [False]),
        ("Date,Result", "2026-01-05,Not tested", []),
        ("Due date,Date,Result", "2026-01-05,,", []),
    ],
)
def test_the_day_of_the_work_and_its_worst_result_count(load, register, site, headers, cells, passed):
    assert load(f"Tag,{headers}\nQLAH-1,{cells}", kind="proof_test").error == ""
    assert records(site) == [("QLAH-1", "2026-01-05", each) for each in passed]


@pytest.mark.parametrize(
    ("header", "cell", "answer", "expected"),
    [
        ("Before", "Fail", "fail", [("QLAH-1", "2026-01-05", False)]),
        ("Defect", "Yes", "ignore", [("QLAH-1", "2026-01-05", True)]),
        ("State", "Cancelled", "not-done", []),
        ("Completed", "2026-01-09", "yes", [("QLAH-1", "2026-01-09", True)]),
    ],
)
def test_an_unknown_column_that_speaks_against_a_pass_is_asked_about(
    load, register, site, header, cell, answer, expected
):
    text = f"Tag,Kind,Date,Result,{header}\nQLAH-1,test,2026-01-05,Pass,{cell}"
    key = f"meaning.{header.lower()}"
    assert open_questions(load(text)) == [key]
    assert (load(text, answers={key: answer}).error, records(site)) == ("", expected)


def test_a_due_date_is_never_taken_for_the_day_of_a_test(load, register):
    job = load("Tag,Date (next),Result\nQLAH-1,2026-01-05,Pass", kind="proof_test")
    assert open_questions(job) == ["column.doneon"]


def test_a_near_matchs_failure_counts_at_once_and_its_pass_once_confirmed(load, claim, facilitator, site):
    today = site.today()
    job = load(f"Tag,Date,Result\nLAH01,{today - timedelta(days=2)},Fail\nLAH01,{today},Pass", kind="proof_test")
    assert (judged(claim).outcome, job.result["waiting"]) == ("not_credited", 1)
    assert ("evidence", "open") in [
        (each.source, each.match.status) for each in sources_of_tags(site, ["LAH-1"])["LAH-1"]
    ]
    site.match_decisions.create(tag="LAH01", registered_tag="LAH-1", is_same=True, decided_by=facilitator.user)
    assert jobs.run(read_again(facilitator, job).pk).result["new"] == 1
    assert judged(claim).outcome == "credited"


def test_a_near_match_of_another_condition_is_no_match(load, register):
    assert "is not in the register" in load("Tag,Date,Result\nQLAH01.LO,2026-01-05,Fail", kind="proof_test").error


def test_reading_again_withdraws_a_misread_pass_and_names_a_misread_failure(load, register, facilitator, site):
    text = "Tag,Date,Result\nQLAH-1,01/02/2026,Pass\nQLAH-2,01/02/2026,Fail"
    first = load(text, kind="proof_test", answers={"dates.date": "dmy"})
    again = jobs.run(read_again(facilitator, first, answers={"dates.date": "mdy"}).pk)
    assert records(site) == [
        ("QLAH-1", "2026-01-02", True),
        ("QLAH-2", "2026-01-02", False),
        ("QLAH-2", "2026-02-01", False),
    ]
    assert "until an approver withdraws it" in warnings_of(again)


def test_the_page_previews_and_then_imports(register, facilitator, pages, site):
    browser = pages(facilitator)
    browser.post("/sites/works/imports/evidence/", {"file": files(sample(5))[0], "kind": "proof_test"})
    preview = jobs.run(site.jobs.get(kind="evidence").pk)
    assert "2 passed and 0 failed" in browser.get(preview.get_absolute_url()).text
    assert records(site) == []
    browser.post(f"/sites/works/imports/{preview.pk}/confirm/")
    assert jobs.run(site.jobs.filter(kind="evidence").first().pk).result["new"] == 2
