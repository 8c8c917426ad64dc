"""Under the content security policy, every kind of page works with a clean console, and foreign script does not run."""

import re
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from tests.live import chromium, logged_in, serving

pytestmark = pytest.mark.live

DOWNLOADS = re.compile(r"/(exports|workbook|design|cards|change-list|file)/")


@pytest.fixture(scope="module")
def page(demo_home):
    with serving(demo_home(), "--demo", "--web-only") as server, chromium() as browser:
        yield logged_in(browser, server, "admin")


@pytest.fixture(autouse=True)
def clean_console(page):
    page.problems.clear()


def test_every_kind_of_page_that_is_linked_has_a_clean_console_and_draws_its_charts(page):
    waiting, kinds, charts, problems = ["/sites/demo/"], set(), 0, []
    while waiting:
        page.goto(waiting.pop())
        expect(page.locator("figure.chart:not([data-state=drawn]), .htmx-request")).to_have_count(0)
        for chart in page.locator("figure.chart:visible").all():
            chart.hover(force=True)
            charts += 1
        problems += [f"{page.url}: {problem}" for problem in page.problems]
        page.problems.clear()
        for link in page.eval_on_selector_all("a[href^='/sites/']", "links => links.map(link => link.href)"):
            kind = re.sub(r"/[\d-][\da-f-]*(?=/)|/[\da-f-]{36}|(?<=methods/)[\w-]+", "/*", urlsplit(link).path)
            if kind not in kinds and not DOWNLOADS.search(kind):
                kinds.add(kind)
                waiting.append(link)
    assert not problems, "\n".join(problems)
    assert len(kinds) > 40
    assert charts > 10


def test_the_openapi_page_tries_a_route(page):
    page.goto("/api/v1/docs/")
    page.locator("#operations-tag-methods").click()
    page.locator("#operations-methods-methods_list .opblock-summary-control").click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table .response-col_status").last).to_have_text("200")
    assert page.problems == []


def test_markup_that_got_into_a_page_runs_no_script(page):
    page.goto("/sites/demo/audit-trail/")
    with page.expect_console_message(lambda message: "Content Security Policy" in message.text):
        page.evaluate(
            """document.body.insertAdjacentHTML("beforeend", "<img src='data:,' onerror='window.ran = true'>")"""
        )
    assert page.evaluate("window.ran") is None
