import io
import json
from contextlib import closing, contextmanager
from importlib import import_module
from types import SimpleNamespace

import pytest
from django.core.management import CommandError, call_command
from django.db import IntegrityError, connection, transaction
from pypdf import PdfWriter

from alarmreg.common.errors import InputError
from alarmreg.common.format_version import release
from alarmreg.core.models import AuditEntry
from alarmreg.core.services.sites import create_site
from assessments.reports import blocks, verification
from assessments.reports.merge_pdf import PdfBuilder
from assessments.verdicts import judge as judging
from tests.reports.reading import Made

ALTER = "UPDATE core_auditentry SET actor = 'somebody' WHERE sequence IN (3, 5)"


def execute(statement, params=None):
    with connection.cursor() as cursor:
        cursor.execute(statement, params)


@contextmanager
def without_triggers():
    """As the database's owner could."""
    migration = import_module("alarmreg.core.migrations.0002_append_only")
    editor = SimpleNamespace(connection=connection, execute=execute)
    connection.check_constraints()  # PostgreSQL alters no table whose checks are pending
    migration.unguard(None, editor)
    yield
    connection.check_constraints()
    migration.guard(None, editor)


def verify(*arguments):
    """Whether it passed, and all that it said."""
    said = io.StringIO()
    try:
        call_command("verify", *arguments, stdout=said, stderr=said)
    except CommandError:
        return False, said.getvalue()
    return True, said.getvalue()


@pytest.fixture
def saved(tmp_path):
    """`saved(report)` is its path. With `data`, that takes the place of its attachment."""

    def save(pdf, data=None):
        path = tmp_path / "report.pdf"
        path.write_bytes(pdf.content)
        if data:
            writer = PdfWriter()
            writer.add_page(pdf.reader.pages[0])
            writer.add_attachment("report-data.json", json.dumps(data).encode())
            writer.write(path)
        return str(path)

    return save


@pytest.mark.parametrize("statement", [ALTER, "DELETE FROM core_auditentry"])
def test_the_database_refuses_to_change_the_trail(claim, statement):
    with pytest.raises(IntegrityError, match="append-only"), transaction.atomic():
        execute(statement)


@pytest.mark.django_db(transaction=True)
def test_a_flush_empties_the_trail_and_leaves_it_guarded(site, owner):
    call_command("flush", interactive=False, verbosity=0)
    assert not AuditEntry.objects.exists()
    owner.save()
    create_site(owner, slug="works", name="Again")
    with pytest.raises(IntegrityError):
        execute("DELETE FROM core_auditentry")


@pytest.mark.parametrize(
    ("statement", "fault"),
    [
        (ALTER, "works: entry 3 of the audit trail has been altered"),
        ("DELETE FROM core_auditentry WHERE sequence = 4", "works: entry 4 of the audit trail is missing"),
    ],
)
def test_the_first_bad_entry_is_named(claim, outsider, statement, fault):
    assert verify()[0]
    with without_triggers():
        execute(statement)
    passed, said = verify()
    assert not passed
    assert fault in said
    assert "elsewhere: the audit trail is whole" in said


def test_a_kept_report_shows_that_the_trail_was_cut_short(claim, auditor):
    last = Made(auditor).data["trail"]["sequence"]
    with without_triggers():
        execute("DELETE FROM core_auditentry WHERE sequence = %s", [last])
    assert verify() == (False, f"works: the audit trail was cut short. Entry {last} is missing, and all after it.\n")


def test_a_report_shows_that_the_trail_was_hashed_anew(claim, auditor, saved):
    path, digest = saved(Made(auditor)), ""
    execute("DELETE FROM reports_report")
    with without_triggers():
        execute(ALTER)
        for entry in AuditEntry.objects.order_by("sequence"):
            digest = entry.digest_after(digest)
            execute("UPDATE core_auditentry SET digest = %s WHERE id = %s", [digest, entry.pk])
    assert verify()[0]
    passed, said = verify(path)
    assert not passed
    assert "The report's head is not entry" in said


def test_a_true_report_is_verified_and_prints_the_head(claims, auditor, saved):
    pdf = Made(auditor)
    passed, said = verify(saved(pdf))
    assert passed
    assert "4 verdicts worked again from the attached inputs: all as reported" in said
    assert "byte for byte" in said
    assert auditor.site.audit_entries.first().digest in pdf.under("Checking this report").replace(" ", "")


def test_a_verdict_that_its_inputs_do_not_give_is_named(claims, auditor, saved):
    pdf = Made(auditor)
    data = {**pdf.data, "site": "not-here"}
    assert verify(saved(pdf, data))[0]
    for place in (data["verdicts"][1], data["verdicts"][1]["result"]):
        place.update(outcome="credited", supported_pfd=0.1)
    data["verdicts"][2]["outcome"] = "credited"
    data["verdicts"][3]["inputs"] = {}
    passed, said = verify(saved(pdf, data))
    assert not passed
    assert "'LAH-2 HI in S-2' differs: outcome is credited in the report, but reduced here" in said
    assert "'LAH-3 HI in S-3' differs: it is listed as credited" in said
    assert "'LAH-4 HI in S-4' differs: its inputs or its result cannot be read" in said
    assert "LAH-1" not in said


@pytest.fixture
def later_release(monkeypatch):
    """`later_release(status)` raises the version of the rules, and adds a gate that gives every claim this status."""

    def upgrade(status):
        gate = next(rule for rule in judging.IN_ORDER if rule.kind == "gate")
        added = SimpleNamespace(
            apply=lambda *facts: gate.apply(*facts).model_copy(update={"id": "new", "status": status})
        )
        monkeypatch.setattr(judging, "IN_ORDER", [*judging.IN_ORDER, added])
        monkeypatch.setattr(judging, "RULES_VERSION", "later")

    return upgrade


def test_a_check_that_a_later_release_adds_does_not_fault_an_older_report(claim, auditor, saved, later_release):
    pdf = Made(auditor, kind="dossier", claim=claim)
    later_release("pass")
    passed, said = verify(saved(pdf, {**pdf.data, "site": "not-here"}))
    assert passed
    assert "(here later)" in said
    assert "all as reported" in said


def test_only_the_site_can_vouch_for_a_verdict_that_later_rules_do_not_give(claim, auditor, saved, later_release):
    pdf = Made(auditor, kind="dossier", claim=claim)
    later_release("fail")
    difference = "comes out otherwise by today's rules: outcome is credited in the report, but not_credited here"
    passed, said = verify(saved(pdf))
    assert passed
    assert difference in said
    for site in ("works", "not-here"):  # neither is the site's own copy
        passed, said = verify(saved(pdf, {**pdf.data, "site": site}))
        assert not passed
        assert difference in said
        assert f"or with alarmreg {release()}" in said


def test_a_report_of_a_later_format_says_which_release_reads_it(claim, auditor, saved):
    pdf = Made(auditor, kind="dossier", claim=claim)
    assert verify(saved(pdf, {**pdf.data, "site": "not-here", "release": "7.0", "a_new_field": 1}))[0]
    with pytest.raises(InputError, match=r"report\.pdf has format 2, .* Use alarmreg 7\.0 or later"):
        verify(saved(pdf, {"format": 2, "release": "7.0"}))


def test_inputs_that_were_changed_to_suit_are_caught_by_the_sites_copy(claim, auditor, saved):
    pdf = Made(auditor)
    data = pdf.data
    data["verdicts"][0]["inputs"]["alarm"]["response"] = "Open the inlet"
    passed, said = verify(saved(pdf, data))
    assert not passed
    assert "The attached data is not what the site put in this report" in said


def test_a_file_that_is_no_report_is_refused_by_name(db, tmp_path):
    path = tmp_path / "other.pdf"
    with pytest.raises(InputError, match=r"other\.pdf: No such file"):
        verify(str(path))
    path.write_text("tag,condition")
    with pytest.raises(InputError, match="cannot be read as a PDF"):
        verify(str(path))
    writer = PdfWriter()
    writer.add_blank_page(100, 100)
    writer.write(path)
    with pytest.raises(InputError, match="does not have one attachment"):
        verify(str(path))


def test_no_data_is_not_a_sound_trail(db):
    with pytest.raises(CommandError, match="There is no site"):
        call_command("verify")


def test_an_attachment_past_pypdfs_own_limit_is_read_and_one_past_ours_is_refused(claim, auditor, monkeypatch):
    padded = json.dumps(Made(auditor).data).encode() + b" " * 76_000_000
    with closing(PdfBuilder("a4", is_tagged=False)) as binder:
        pdf = binder.finish([blocks.warning("Large")], title="", footer="", attachments={"report-data.json": padded})
    assert [each.outcome for each in verification.attached_data(pdf, "large.pdf").verdicts] == ["credited"]
    monkeypatch.setattr(verification, "MAX_ATTACHMENT_BYTES", 2**20)
    with pytest.raises(InputError, match=r"large\.pdf is too large to verify: its data may unpack to 1 MB"):
        verification.attached_data(pdf, "large.pdf")
