"""Every kind of page is accessible and has a clean console under the content security policy, which stops foreign script."""

import re
from urllib.parse import urljoin, urlsplit

import pytest
from playwright.sync_api import expect

from tests.live import chromium, logged_in, serving
from tests.system.access.accessibility import accessibility_faults

pytestmark = pytest.mark.live

DOWNLOADS = re.compile(r"/(exports|workbook|design|cards|change-list|file)/")
TABLET = {"width": 768, "height": 1024}
LAPTOP = {"width": 1280, "height": 720}


@pytest.fixture(scope="module")
def page(demo_home):
    with serving(demo_home(), "--demo", "--web-only") as server, chromium() as browser:
        yield logged_in(browser, server, "admin")


@pytest.fixture(autouse=True)
def clean_console(page):
    page.problems.clear()


def test_every_kind_of_page_that_is_linked_draws_its_charts_and_is_accessible_on_a_tablet(page):
    page.set_viewport_size(TABLET)
    waiting, kinds, charts, problems = ["/sites/demo/"], set(), 0, []
    while waiting:
        page.goto(waiting.pop())
        expect(page.locator("figure.chart:not([data-state=drawn]), .htmx-request")).to_have_count(0)
        for chart in page.locator("figure.chart:visible").all():
            chart.hover(force=True)
            charts += 1
        for link in page.eval_on_selector_all("a[href^='/sites/']", "links => links.map(link => link.href)"):
            kind = re.sub(r"/[\d-][\da-f-]*(?=/)|/[\da-f-]{36}|(?<=methods/)[\w-]+", "/*", urlsplit(link).path)
            if kind not in kinds and not DOWNLOADS.search(kind):
                kinds.add(kind)
                waiting.append(link)
        if page.locator(".side a[href='/help/']").count():
            page.problems.append("Its help is the manual's front page.")
        page.problems.extend(accessibility_faults(page))
        problems += [f"{page.url}: {problem}" for problem in page.problems]
        page.problems.clear()
    assert not problems, "\n".join(problems)
    assert len(kinds) > 40
    assert charts > 10


def test_the_login_page_and_the_manual_are_accessible(page):
    visitor = page.context.browser.new_page(viewport=TABLET)
    visitor.goto(urljoin(page.url, "/login/"))
    assert accessibility_faults(visitor) == []
    visitor.close()
    for size, path in [(LAPTOP, "/help/"), (LAPTOP, "/help/?q=flood"), (TABLET, "/help/reference/verdicts/")]:
        page.set_viewport_size(size)
        assert page.goto(path).ok
        assert accessibility_faults(page) == [], path


def test_the_menu_fits_a_laptop_and_is_accessible_there(page):
    page.set_viewport_size(LAPTOP)
    page.goto("/sites/demo/imports/")
    assert page.locator(".side").evaluate("menu => menu.scrollHeight <= menu.clientHeight")
    assert accessibility_faults(page) == []


def test_a_term_shows_its_meaning_but_a_plants_own_word_is_left_alone(page):
    page.goto("/sites/demo/dcs-audit/")
    term = page.locator(".term", has_text="distributed control system")
    term.focus()
    expect(page.get_by_role("tooltip")).to_contain_text("Distributed control system (DCS)")
    page.keyboard.press("Escape")
    expect(page.get_by_role("tooltip")).to_be_hidden()
    page.evaluate(
        """() => htmx.swap("main .card", "<p>Shut the gate valve after its proof test.</p>", {swapStyle: "innerHTML"})"""
    )
    expect(page.locator("main .card .term")).to_have_text(["proof test"])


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
