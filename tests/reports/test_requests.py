import subprocess
import sys

import pytest

from alarmreg.core import jobs
from alarmreg.core.models import Job
from alarmreg.core.services.sites import save_console
from alarmreg.safety.questions import GATES
from tests.factories import ALARM, CLAIM, make_alarm, make_claim, work
from tests.reports.reading import Made, Pdf

ROUTE, PAGE = "/api/v1/sites/works/reports/", "/sites/works/reports/"


def test_a_bare_post_with_a_read_token_makes_todays_audit(claim, auditor, api):
    client = api(auditor, "read")
    accepted = client.post(ROUTE)
    work()
    url = client.get(accepted["Location"]).json()["result"]["url"]
    assert accepted.status_code == 202
    assert f"Alarm audit The works As of {auditor.site.today()}" in Pdf(client.get(url).getvalue()).pages[0]
    assert client.get(url.replace("/file/", "/workbook/")).getvalue().startswith(b"PK")


@pytest.mark.parametrize(
    ("kind", "title"), [(None, "Alarm audit"), ("dossier", "IPL claim report"), ("performance", "Alarm performance")]
)
def test_an_auditor_makes_each_report_from_the_page_and_finds_it_later(claim, auditor, pages, kind, title):
    browser = pages(auditor)
    job_page = browser.post(PAGE, {"kind": kind, "claim": claim.pk} if kind else {}).url
    work()
    file = f"{PAGE}{auditor.site.reports.get().pk}/file/"
    assert f'{file}">Download the PDF' in browser.get(job_page).text
    assert file in browser.get(PAGE).text
    assert title in Pdf(browser.get(file).getvalue()).pages[0]


def test_an_empty_site_is_told_what_a_report_needs(auditor, pages):
    page = pages(auditor).get(PAGE).text
    assert "Make the audit PDF" in page
    assert "This needs a claim" in page
    assert "Make the claim report" not in page


def test_a_button_uses_the_paper_that_its_user_chose_last(auditor, pages):
    for form in ({"paper": "letter"}, {}):
        pages(auditor).post(PAGE, form)
    assert [job.options["paper"] for job in auditor.site.jobs.all()] == ["letter", "letter"]


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"kind": "dossier"}, "claim"),
        ({"kind": "dossier", "claim": 10**9}, "claim"),
        ({"as_of": "2999-01-01"}, "as_of"),
        ({"as_of": "0001-01-01"}, "as_of"),
        ({"as_of": "2020-01-01", "since": "2020-01-02"}, "since"),
        ({"month": "2020-01"}, "month"),
        ({"kind": "performance", "month": "2020-13"}, "month"),
        ({"console": "Nowhere"}, "console"),
        ({"paper": "a3"}, "paper"),
        ({"date": "2020-01-01"}, "date"),
    ],
)
def test_a_bad_request_names_its_field_and_queues_nothing(auditor, api, body, field):
    refusal = api(auditor, "read").post(ROUTE, body, format="json")
    assert refusal.status_code == 400
    assert f'"{field}"' in refusal.text
    assert not Job.objects.exists()


def test_the_page_keeps_a_bad_date_and_says_why(auditor, pages):
    page = pages(auditor).post(PAGE, {"as_of": "2999-01-01"}).text
    assert "Choose a date from" in page
    assert 'value="2999-01-01"' in page


def test_another_sites_claims_and_reports_are_out_of_reach(auditor, outsider, api, pages):
    theirs = make_claim(outsider, make_alarm(outsider, save_console(outsider, name="Theirs")))
    assert api(auditor, "read").post(ROUTE, {"kind": "dossier", "claim": theirs.pk}, format="json").status_code == 400
    assert pages(auditor).post(PAGE, {"kind": "dossier", "claim": theirs.pk}).status_code == 200
    made = Made(outsider)
    for part in ("file", "workbook"):
        assert api(auditor, "read").get(f"{ROUTE}{made.job.pk}/{part}/").status_code == 404
        assert pages(auditor).get(f"{PAGE}{made.job.pk}/{part}/").status_code == 404
    assert not auditor.site.jobs.exists()


def test_a_job_that_runs_again_keeps_its_report(auditor):
    made = Made(auditor)
    Job.objects.update(status="queued", result=None)
    assert jobs.run(made.job.pk).result == made.result
    assert auditor.site.reports.get().file == made.report.file


def test_assess_makes_the_same_audit_and_a_machine_without_data_verifies_it(tmp_path, monkeypatch):
    row = {"tag": "LAH-1", "scenario": "S-1", "status": "approved", "proof_tested_on": "2026-01-05", **ALARM, **CLAIM}
    row |= dict.fromkeys(GATES, "yes")
    (tmp_path / "register.csv").write_text(f"{','.join(row)}\n{','.join(map(str, row.values()))}")
    monkeypatch.setenv("ALARMREG_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("DATABASE_URL", "")
    monkeypatch.setenv("DJANGO_SETTINGS_MODULE", "alarmreg.settings")

    def alarmreg(*arguments):
        return subprocess.run(
            [sys.executable, "-m", "alarmreg", *arguments], cwd=tmp_path, capture_output=True, text=True, check=True
        )

    alarmreg("assess", "register.csv", "--as-of", "2026-03-01", "--report", "audit.pdf")
    pdf = Pdf((tmp_path / "audit.pdf").read_bytes())
    assert "As of 2026-03-01" in pdf.pages[0]
    assert "Made from files" in pdf.pages[0]
    assert "Reduced: supports a PFD of 0.5" in pdf.under("LAH-1 in S-1")
    assert "1 verdict worked again from the attached inputs: all as reported" in alarmreg("verify", "audit.pdf").stdout
