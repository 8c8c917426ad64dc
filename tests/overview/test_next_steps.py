import re

from tests.factories import calm_journal, import_events, import_text, make_claim


def next_step_on(page):
    return re.findall(r'<a class="button primary"[^>]*>([^<]*)</a>', page.text)


def test_each_import_leads_on_by_one_button(facilitator, console, pages):
    client = pages(facilitator)
    assert next_step_on(client.get("/sites/works/")) == ["Import a journal"]
    import_events(facilitator, console, calm_journal())
    job = facilitator.site.jobs.get(kind="journal")
    assert next_step_on(client.get(job.get_absolute_url())) == ["Import the register"]
    job = import_text(facilitator, "tag,condition,console\nLAH-1,HI,Tanks")
    assert next_step_on(client.get(job.get_absolute_url())) == ["See the bad actors"]
    make_claim(facilitator, facilitator.site.alarms.get())
    assert next_step_on(client.get(job.get_absolute_url())) == ["Submit 1 claim for approval"]


def test_each_empty_page_has_one_next_step(facilitator, pages):
    client = pages(facilitator)
    paths = ["claims", "scenarios", "consoles", "evidence", "alarms", "workshops", "review", "dcs-audit", "imports"]
    steps = {path: next_step_on(client.get(f"/sites/works/{path}/", follow=True)) for path in paths}
    assert {path: found for path, found in steps.items() if len(found) != 1} == {}


def test_an_auditor_is_offered_nothing_that_would_be_refused(auditor, pages):
    assert next_step_on(pages(auditor).get("/sites/works/")) == []
