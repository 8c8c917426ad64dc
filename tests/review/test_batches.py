import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from alarmreg.core.services.revisions import revise
from assessments.review.pending import PendingRecords
from tests.factories import import_text, judged, make_alarm, make_claim

PAGE, REST = "/sites/works/review/", "/api/v1/sites/works/review/"


def seen(*records):
    return [{"kind": record.kind(), "id": record.pk, "revision": record.latest.number} for record in records]


def approved_tags(site):
    return [alarm.tag for alarm in site.alarms.filter(approved__isnull=False)]


@pytest.fixture
def drafts(facilitator, console):
    return [make_alarm(facilitator, console, tag) for tag in "AB"]


def test_a_batch_is_approved_under_one_reference(drafts, approver, pages):
    client = pages(approver)
    shown = client.post(f"{PAGE}batch/", {"matching": ""})
    client.post(f"{PAGE}batch/", {"records": shown.context["tickets"], "action": "approve", "reference": "MOC-7"})
    assert [(a.approved.reference, a.approved.decided_by) for a in approver.site.alarms.all()] == [
        ("MOC-7", approver.user)
    ] * 2
    assert approver.site.audit_entries.filter(action="approved", reason="MOC-7").count() == 2


def test_submitting_is_offered_until_the_whole_batch_is_submitted(drafts, facilitator, pages):
    client = pages(facilitator)
    shown = client.post(f"{PAGE}batch/", {"matching": ""})
    assert "Submit for approval" in shown.text
    client.post(f"{PAGE}batch/", {"records": shown.context["tickets"], "action": "submit"})
    shown = client.post(f"{PAGE}batch/", {"matching": ""})
    assert len(shown.context["batch"].drafts) == 2
    assert "Submit for approval" not in shown.text


def test_one_record_revised_since_the_reviewer_looked_stops_the_batch(drafts, facilitator, approver, api):
    revise(facilitator, drafts[1], values={"setpoint": 1}, seen=1)
    assert api(approver).post(f"{REST}approve/", {"records": seen(*drafts)}).status_code == 409
    assert approved_tags(approver.site) == []


def test_the_reviewers_own_guarded_change_stops_the_batch_and_is_named(drafts, approver, console, pages, api):
    own = make_alarm(approver, console, "C", classes=["Safety IPL"])
    assert api(approver).post(f"{REST}approve/", {"records": seen(*drafts, own)}).status_code == 403
    assert approved_tags(approver.site) == []
    shown = pages(approver).post(f"{PAGE}batch/", {"matching": ""})
    assert "C HI: You wrote part of it" in shown.text
    assert shown.context["ready_tickets"].split() == [alarm.ticket for alarm in drafts]


def test_a_refused_claim_takes_back_the_alarms_approved_before_it(claim, drafts, approver, api):
    own = revise(approver, claim, values={"t99_min": 21}, seen=1)
    assert api(approver).post(f"{REST}approve/", {"records": seen(*drafts, own)}).status_code == 403
    assert approved_tags(approver.site) == ["LAH-1"]


def test_the_reviewer_sees_the_difference_and_the_lost_credit(claim, facilitator, approver, pages, api):
    alarm = revise(facilitator, claim.alarm, values={"on_delay_s": 1500}, seen=1)
    assert (
        "1 claim would no longer be credited" in pages(approver).post(f"{PAGE}batch/", {"records": alarm.ticket}).text
    )
    assert "If it is approved" in pages(approver).get(alarm.get_absolute_url()).text
    preview = api(approver).post(f"{REST}preview/", {"records": seen(alarm)}).json()
    assert preview["records"][0]["differences"] == [{"field": "on_delay_s", "old": "", "new": "1500"}]
    assert judged(claim).outcome == "credited"
    api(approver).post(f"{REST}approve/", {"records": seen(alarm)})
    assert judged(claim).outcome == preview["verdicts"][0]["after"]["outcome"] == "not_credited"


def test_retiring_is_proposed_then_approved_and_deletes_nothing(drafts, facilitator, approver, api):
    client = api(approver)
    client.post(f"{REST}approve/", {"records": seen(*drafts)})
    assert client.post(f"{REST}retire/", {"records": seen(*drafts)}).status_code == 400
    api(facilitator).post(f"{REST}retire/", {"records": seen(*drafts), "comment": "Tank removed", "reference": "M-1"})
    client.post(f"{REST}approve/", {"records": seen(*approver.site.alarms.all())})
    alarm = approver.site.alarms.first()
    assert (alarm.retired, alarm.approved.reference) == (True, "M-1")
    assert [revision.status for revision in alarm.revisions.all()] == ["retired", "approved"]


def test_roles_and_sites_bound_a_batch(drafts, facilitator, outsider, api):
    assert api(facilitator).post(f"{REST}reject/", {"records": seen(*drafts), "comment": "No"}).status_code == 403
    elsewhere = REST.replace("works", "elsewhere")
    assert api(outsider).post(f"{elsewhere}preview/", {"records": seen(*drafts)}).status_code == 400


@pytest.mark.parametrize(
    ("query", "names"),
    [
        ("", ["S-1", "A", "B", "A in S-1"]),
        ("kind=claim", ["A in S-1"]),
        ("console=y", ["B"]),
        ("q=s-1", ["S-1", "A in S-1"]),
    ],
)
def test_what_waits_is_filtered_across_kinds(facilitator, pages, api, query, names):
    import_text(facilitator, "tag,console,scenario,claimed_pfd\nA,X,S-1,0.1\nB,Y,,")
    assert [row["name"] for row in api(facilitator).get(f"{REST}?{query}").json()["results"]] == names
    assert [
        str(entry.record) for entry in pages(facilitator).get(f"{PAGE}?status=&{query}").context["entries"]
    ] == names


def test_a_mistyped_filter_selects_nothing(drafts, approver, pages, api):
    assert "Nothing is selected" in pages(approver).post(f"{PAGE}batch/?knd=claim", {"matching": ""}, follow=True).text
    assert api(approver).get(f"{REST}?kind=clam").status_code == 400


def test_a_larger_batch_takes_no_more_queries(facilitator, approver, pages):
    client, counts = pages(approver), []
    for size in (3, 30):
        rows = [f"T{size}-{at},High,a,b,c,S{size}-{at}" for at in range(size)]
        import_text(facilitator, "\n".join(["tag,priority,cause,consequence,response,notes", *rows]))
        with CaptureQueriesContext(connection) as queries:
            tickets = client.post(f"{PAGE}batch/", {"matching": ""}).context["tickets"]
            client.post(f"{PAGE}batch/", {"records": tickets, "action": "approve"})
        counts.append(len(queries))
    assert counts[0] == counts[1]
    assert len(approved_tags(approver.site)) == 33


def test_approved_alarms_are_retired_from_the_page(claim, facilitator, pages):
    client, sent = pages(facilitator), {"records": claim.alarm.ticket}
    assert "No draft waits among 1 alarm" in client.post(f"{PAGE}batch/", sent).text
    assert "Say why it is to be retired" in client.post(f"{PAGE}batch/", sent | {"action": "retire"}).text
    assert (
        "To be retired"
        in client.post(f"{PAGE}batch/", sent | {"action": "retire", "comment": "Gone"}, follow=True).text
    )


def test_a_page_of_what_waits_runs_on_from_one_kind_to_the_next(facilitator, console):
    for tag in "AB":
        make_claim(facilitator, make_alarm(facilitator, console, tag), f"S-{tag}")
    waiting = PendingRecords(facilitator.site, {})
    pages = [list(map(str, waiting[start : start + 3])) for start in (0, 3, 6)]
    assert (len(waiting), pages) == (6, [["S-A", "S-B", "A HI"], ["B HI", "A HI in S-A", "B HI in S-B"], []])
