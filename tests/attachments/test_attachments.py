import io
import socket
from datetime import timedelta
from pathlib import Path

import pytest
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.db import connection

from alarmreg.attachments.models import Attachment
from alarmreg.attachments.services import attach, withdraw
from alarmreg.core.models.base import ImmutableError
from alarmreg.core.services.sites import save_console
from alarmreg.evidence import services as evidence
from alarmreg.journal.store.orphans import delete_orphans
from tests.factories import make_alarm
from tests.reports.reading import Made, days_later

API = "/api/v1/sites/works"
ABC_SHA256 = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"  # the example in FIPS 180


def upload(content=b"abc", name="sheet.pdf", content_type="application/pdf"):
    return SimpleUploadedFile(name, content, content_type)


def record_a_test(actor, alarm):
    test = evidence.new_evidence(actor, alarm=alarm, kind="proof_test", done_on=actor.site.today(), passed=True)
    return evidence.record(actor, [test])[0]


def stored_files():
    return set(default_storage.listdir("attachments")[1]) if default_storage.exists("attachments") else set()


@pytest.fixture
def alarm(facilitator, console):
    return make_alarm(facilitator, console)


@pytest.fixture
def post(api, facilitator, alarm):
    client = api(facilitator)
    return lambda **fields: client.post(f"{API}/alarms/{alarm.pk}/attachments/", fields, format="multipart")


def test_each_kind_of_record_takes_a_file_that_the_same_token_downloads(api, facilitator, claim):
    client = api(facilitator)
    test = record_a_test(facilitator, claim.alarm)
    ids = {"evidence": test.pk, "alarms": claim.alarm_id, "claims": claim.pk, "scenarios": claim.scenario_id}
    for word, pk in ids.items():
        address = f"{API}/{word}/{pk}/attachments/"
        response = client.post(address, {"file": upload()}, format="multipart")
        assert (response.status_code, response.json()["sha256"]) == (201, ABC_SHA256)
        assert client.get(response.json()["url"]).content == b"abc"
        assert client.get(address).json()["results"] == [response.json()]
        entry = facilitator.site.audit_entries.first()
        assert (entry.action, entry.changes["sha256"]) == ("added", ["", ABC_SHA256])


@pytest.mark.parametrize(
    ("name", "content_type", "saved_as"),
    [
        ("page.html", "text/html", "page.html"),
        ("drawing.svg", "image/svg+xml", "drawing.svg"),
        ("C:\\scans\\test; sheet.pdf", "application/pdf", "test-sheet.pdf"),
        ("sheet\u202efdp.exe", "application/pdf", "sheetfdp.exe"),
        ("...", "text/plain", "attachment"),
    ],
)
def test_a_file_is_served_only_as_a_download(post, api, pages, auditor, name, content_type, saved_as):
    made = post(file=upload(b"<script>alert(1)</script>", name, content_type)).json()
    by_page = pages(auditor).get(f"/sites/works/attachments/{made['id']}/file/")
    for response in (by_page, api(auditor, "read").get(made["url"], headers={"Accept": content_type})):
        assert response["Content-Disposition"] == f'attachment; filename="{saved_as}"'
        assert response["Content-Type"] == "application/octet-stream"
        assert response["X-Content-Type-Options"] == "nosniff"
        assert "no-store" in response["Cache-Control"]


def test_a_retry_doubles_neither_the_record_nor_the_file(post):
    first = post(file=upload()).json()
    files = stored_files()
    assert post(file=upload()).json() == first
    assert stored_files() == files
    assert post(file=upload(b"abd")).json()["id"] != first["id"]


def test_what_cannot_be_attached_is_refused_with_the_cause_and_leaves_nothing(post, settings):
    settings.MAX_ATTACHMENT_BYTES = 2**20
    files = stored_files()
    for fields, status, cause in [
        ({"file": upload(b"x" * 2**21)}, 413, "over the limit of 1 MB. Attach a smaller file"),
        ({"file": upload(b"x" * (2**20 + 1))}, 400, "sheet.pdf is over the limit of 1 MB"),
        ({"file": upload(b"")}, 400, "empty"),
        ({"file": [upload(), upload()]}, 400, "one file at a time"),
        ({"file": upload(), "link": "https://documents.example/"}, 400, "either a file or a link"),
        ({"description": "Nothing"}, 400, "either a file or a link"),
        ({"file": upload(), "description": "A\0"}, 400, "Null characters"),
        ({"upload": upload()}, 400, "no such field"),
    ]:
        response = post(**fields)
        assert response.status_code == status
        assert cause in response.json()["error"]["message"]
    assert (Attachment.objects.count(), stored_files()) == (0, files)
    assert post(file=upload(b"x" * 2**20)).status_code == 201


def test_only_a_web_address_is_a_link(post):
    for link in [
        "javascript:alert(1)",
        "javascript://documents.example/%0Aalert(1)",
        "data:text/html,x",
        "file:///plant/sheet.pdf",
        "ftp://documents.example/",
        "//documents.example/",
        "http:///sheet",
        "http://[",
        "https://documents.example/a\nb",
        "https://name:word@documents.example/",
    ]:
        assert list(post(link=link).json()["error"]["fields"]) == ["link"], link


def test_a_link_is_never_fetched_and_is_not_where_a_token_is_sent(post, api, auditor):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        link = f"http://127.0.0.1:{listener.getsockname()[1]}/P&ID 204"
        made = post(link=link).json()
        assert (made["link"], made["url"], made["sha256"]) == (link, None, "")
        assert api(auditor, "read").get(f"{API}/attachments/{made['id']}/file/").status_code == 404
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()
    assert post(link="http://documents/204").status_code == 201


def test_an_attachment_never_changes_and_a_withdrawn_one_stays_on_record(post, api, approver, pages, alarm):
    made = post(file=upload(), description="<b>Wrong</b>").json()
    with pytest.raises(ImmutableError):
        Attachment.objects.update(sha256="")
    client, address = api(approver), f"{API}/attachments/{made['id']}/"
    assert [client.patch(address).status_code, client.delete(address).status_code] == [405, 405]
    assert "&lt;b&gt;Wrong" in pages(approver).get(alarm.get_absolute_url()).text
    assert client.post(f"{address}withdraw/", {"reason": " "}).status_code == 400
    withdrawn = client.post(f"{address}withdraw/", {"reason": "Another alarm's"}).json()
    assert (withdrawn["withdrawn_by"], withdrawn["withdrawal_reason"]) == ("approver", "Another alarm's")
    assert approver.site.audit_entries.get(action="withdrew").reason == "Another alarm's"
    assert "already withdrawn" in client.post(f"{address}withdraw/", {"reason": "Again"}).text
    assert client.get(made["url"]).content == b"abc"
    assert "Wrong" not in pages(approver).get(alarm.get_absolute_url()).text
    assert "Withdrawn by approver" in pages(approver).get(f"{alarm.get_absolute_url()}attachments/").text


def test_a_sheet_attached_by_page_shows_with_its_test_its_alarm_and_its_claim(pages, facilitator, auditor, claim):
    assert "ttach" not in pages(auditor).get(claim.get_absolute_url()).text
    test = record_a_test(facilitator, claim.alarm)
    address = f"/sites/works/evidence/{test.pk}/attachments/"
    assert ABC_SHA256 in pages(facilitator).post(address, {"file": upload()}, follow=True).text
    for page in ("/sites/works/evidence/records/", claim.alarm.get_absolute_url(), claim.get_absolute_url()):
        assert ">sheet.pdf</a>" in pages(auditor).get(page).text


def test_reports_list_what_was_attached_to_their_records_on_their_day(claim, facilitator, approver, console):
    first_day = claim.site.today()
    elsewhere = make_alarm(facilitator, save_console(facilitator, name="Boilers"), "PAH-9")
    test = record_a_test(facilitator, claim.alarm)
    attach(facilitator, test, file=upload(), description="Sheet")
    attach(facilitator, elsewhere, link="https://documents.example/9", description="Elsewhere")
    attach(facilitator, claim.scenario, link="https://documents.example/lopa", description="Study")
    mistake = attach(facilitator, claim, link="https://documents.example/1", description="Mistake")

    def listed(report):
        return {row["What"] for row in report.sheet("Attachments and links")}

    with days_later(2):
        withdraw(approver, mistake, reason="Wrong")
        evidence.withdraw(approver, test, reason="Wrong")
        attach(facilitator, claim.alarm, link="https://documents.example/2", description="Later")
        then = Made(approver, kind="dossier", claim=claim, as_of=first_day + timedelta(days=1))
        assert listed(then) == {"Sheet, sheet.pdf", "Study", "Mistake"}
        assert ABC_SHA256 in then.text
        assert listed(Made(approver, console=console)) == {"Study", "Later"}
        audit = Made(approver)
        assert listed(audit) == {"Study", "Later", "Elsewhere"}
        assert "Attachments and links" in audit.bookmarks


def verify():
    said = io.StringIO()
    try:
        call_command("verify", stdout=said, stderr=said)
    except CommandError as error:
        said.write(str(error))
    return said.getvalue()


def test_a_changed_or_lost_file_is_named_by_verify_and_is_not_served(post, api, pages, auditor):
    made = post(file=upload()).json()
    path = Path(Attachment.objects.get().file.path)
    assert "1 attachment checked, and none has changed" in verify()
    path.write_bytes(b"abd")
    assert "sheet.pdf on the alarm LAH-1 HI has changed" in verify()
    assert "Not verified: 1 fault" in verify()
    assert api(auditor, "read").get(made["url"]).status_code == 409
    assert "has changed" in pages(auditor).get(f"/sites/works/attachments/{made['id']}/file/", follow=True).text
    path.unlink()
    assert "is missing from the storage" in verify()


def test_verify_notices_a_row_that_was_changed_or_deleted_behind_its_back(post):
    post(file=upload())
    with connection.cursor() as cursor:
        cursor.execute("UPDATE attachments_attachment SET sha256 = 'other'")
        assert "is not as the audit trail recorded it" in verify()
        cursor.execute("DELETE FROM attachments_attachment")
        assert "is gone from the record" in verify()


def test_the_sweep_of_the_event_store_leaves_attachments_alone(claim, facilitator):
    attachment = attach(facilitator, claim, file=upload())
    delete_orphans()
    with days_later(1):
        delete_orphans()
    assert Path(attachment.file.path).read_bytes() == b"abc"
