"""What a file leaves open is asked on the preview, and is a refusal by REST or command until it is answered."""

import pytest
from django.core.files.storage import default_storage

from alarmreg.common.errors import InputError
from alarmreg.core.models import Job
from alarmreg.imports.mappings import answers_of, save_mapping
from tests.factories import import_text, work
from tests.offline.running import printed_by

ROOT = "/api/v1/sites/works/imports"
CLOCK = "Tag,PFD,PST\nA,0.1,1:30\nB,0.1,2:00"


def finished(client, response):
    assert response.status_code == 202, response.json()
    work()
    return client.get(f"/api/v1/jobs/{response.json()['id']}/").json()


def posted(client, text, query=""):
    return finished(client, client.generic("POST", f"{ROOT}/register/{query}", text, "text/csv"))


def safety_times(actor):
    return [claim.latest.process_safety_time_min for claim in actor.site.claims.all()]


def test_by_rest_a_question_is_a_refusal_that_names_the_cell_and_the_option(facilitator, api):
    client = api(facilitator)
    job = posted(client, CLOCK)
    (question,) = job["result"]["questions"]
    assert (job["status"], question["lines"], safety_times(facilitator)) == ("failed", [2, 3], [])
    assert "line 2, column PST: '1:30' could be" in job["error"]
    assert job["error"].count("clock.pst=hours") == 1
    assert posted(client, CLOCK, "?answer=clock.pst=days")["status"] == "failed"
    job = posted(client, CLOCK, "?answer=clock.pst=minutes&answer=clock.other=hours")
    assert (safety_times(facilitator), answers_of(facilitator.site, "register")) == ([1.5, 2], {})
    assert "clock.other=hours is not used" in job["result"]["warnings"][0]["message"]
    assert client.generic("POST", f"{ROOT}/register/?answer=hours", CLOCK, "text/csv").status_code == 400


def test_an_answer_is_saved_and_forgotten_by_rest(facilitator, api):
    client = api(facilitator)
    saved = client.patch(f"{ROOT}/register/mapping/", {"answers": {"clock.pst": "hours"}}).json()
    assert saved == {"mapping": {}, "answers": {"clock.pst": "hours"}}
    assert (posted(client, CLOCK)["status"], safety_times(facilitator)) == ("done", [90, 120])
    client.patch(f"{ROOT}/register/mapping/", {"answers": {"clock.pst": None}})
    assert posted(client, CLOCK)["status"] == "failed"


def test_an_answer_on_the_preview_is_saved_unless_it_is_of_one_file(facilitator, pages):
    client = pages(facilitator)
    preview = import_text(facilitator, "Tag,PFD,PST,Last tested,Trained\nA,0.1,1:30,03/04/2026,partly", dry_run=True)
    assert "Hours and minutes" in client.get(preview.get_absolute_url()).text
    answers = {"clock.pst": "hours", "dates.lasttested": "dmy", "cell.trained.partly": "no"}
    again = client.post(f"/sites/works/imports/{preview.pk}/answers/", answers).url
    work()
    assert "1:30</span> → 90 min" in client.get(again).text
    client.post(f"/sites/works/imports/{again.split('/')[-2]}/confirm/")
    work()
    claim = facilitator.site.claims.get().latest
    assert (claim.process_safety_time_min, claim.proof_tested_on.month, claim.trained) == (90, 4, False)
    assert answers_of(facilitator.site, "register") == {"clock.pst": "hours", "cell.trained.partly": "no"}
    client.post("/sites/works/imports/register/mapping/", {"forget": ["clock.pst"]})
    assert list(answers_of(facilitator.site, "register")) == ["cell.trained.partly"]


def test_what_is_assumed_holds_up_nothing_and_can_be_corrected(facilitator):
    (question,) = import_text(facilitator, "Tag,PFD,PST\nA,0.1,900").result["questions"]
    assert (question["assumed"], question["is_open"], safety_times(facilitator)) == ("min", False, [900])
    import_text(facilitator, "Tag,PFD,PST\nA,0.1,900", answers={question["key"]: "s"})
    assert safety_times(facilitator) == [15]


def test_an_absurd_figure_without_a_unit_is_not_assumed(facilitator):
    text = "Tag,PFD,Test interval\nA,0.1,12\nB,0.1,365"
    (question,) = import_text(facilitator, text).result["questions"]
    assert (question["is_open"], question["assumed"], question["lines"]) == (True, "", [3])


def test_an_answer_that_is_changed_beside_the_import_button_is_not_lost(facilitator, pages):
    preview = import_text(facilitator, "Tag,PFD,PST\nA,0.1,900", dry_run=True)
    client = pages(facilitator)
    again = client.post(f"/sites/works/imports/{preview.pk}/confirm/", {"unit.pst": "s"}).url
    work()
    assert ("900</span> → 15 min" in client.get(again).text, safety_times(facilitator)) == (True, [])


@pytest.mark.parametrize(
    ("text", "answer", "expected"),
    [
        ("Loop,Setpoint\nA,1", "column.tag=loop", {"A": 1}),
        ("Tag,Limit,Trip Point\nA,1,2", "column.setpoint=trippoint", {"A": 2}),
        ("Tag,Setpoint,Proposed Setpoint\nA,1,2", "column.setpoint=proposedsetpoint", {"A": 2}),
        ("Tag,Old Limit,New Limit\nA,1,2\nB,3,", "column.setpoint=new-else-existing", {"A": 2, "B": 3}),
        ("Tag,Setpoint,Delete?\nA,1,\nB,2,x", "rows.delete=skip-yes", {"A": 1}),
        ("Tag,Setpoint,Keep\nA,1,Y\nB,2,N", "rows.keep=all", {"A": 1, "B": 2}),
    ],
)
def test_a_doubt_about_a_column_waits_for_its_answer(facilitator, text, answer, expected):
    assert answer in import_text(facilitator, text).error
    import_text(facilitator, text, answers=dict([answer.split("=")]))
    assert {str(alarm): alarm.latest.setpoint for alarm in facilitator.site.alarms.all()} == expected


@pytest.mark.parametrize(
    "text",
    [
        "Tag,Limit,Trip Point\nA,1,1",
        "Tag,Limit,Trip Point\nA,,1",
        "Tag,Limit,Enabled,IPL\nA,1,N,N",
        "Tag,Limit,Comments,Remarks\nA,1,a,b",
    ],
)
def test_a_doubt_that_changes_no_verdict_holds_up_nothing(facilitator, text):
    assert import_text(facilitator, text).error == ""
    assert facilitator.site.alarms.get().latest.setpoint == 1


def test_a_pfd_on_a_row_that_is_no_ipl_makes_no_claim_unasked(facilitator):
    text = "Tag,IPL?,PFD\nA,Yes,0.1\nB,No,0.1"
    assert "line 3, column IPL?" in import_text(facilitator, text).error
    import_text(facilitator, text, answers={"claims.ipl": "no-claim"})
    assert (facilitator.site.alarms.count(), facilitator.site.claims.get().alarm.tag) == (2, "A")


def test_an_error_that_may_differ_by_row_has_no_one_answer(facilitator):
    result = import_text(facilitator, "tag,on_delay_s\nA,#REF!\nB,TBD").result
    assert (result["error_count"], result["questions"]) == (2, [])


def test_warnings_of_one_kind_are_said_once_with_a_count(facilitator):
    rows = "".join(f"T{at},P{at},bar,2 psi\n" for at in range(30))
    warnings = import_text(facilitator, f"tag,priority,units,deadband\n{rows}").result["warnings"]
    by_column = {warning["column"]: warning for warning in warnings}
    assert [warning["count"] for warning in warnings] == [30, 30]
    assert by_column["deadband"]["lines"] == list(range(2, 32))
    assert "'P29'" in by_column["priority"]["others"][-1]


def test_a_kept_import_is_read_again_in_one_step_by_the_present_mapping(facilitator, api):
    client = api(facilitator)
    first = posted(client, "Tag,Grenzwert\nA,85")
    save_mapping(facilitator, {"Grenzwert": "setpoint"})
    second = finished(client, client.post(f"{ROOT}/{first['id']}/read-again/"))
    assert (second["result"]["alarms"]["changed"], facilitator.site.alarms.get().latest.setpoint) == (1, 85)
    default_storage.delete(Job.objects.get(pk=first["id"]).uploads.get().file.name)
    assert "no longer kept" in client.post(f"{ROOT}/{first['id']}/read-again/").json()["error"]["message"]


@pytest.mark.same_on_any_database
def test_the_command_refuses_a_question_and_takes_its_answer(db, tmp_path):
    (path := tmp_path / "register.csv").write_text(CLOCK)
    with pytest.raises(InputError, match=r"--answer clock\.pst=hours"):
        printed_by("assess", path)
    assert "2 incomplete" in printed_by("assess", path, "--answer", "clock.pst=hours")
