import re

from playwright.sync_api import expect

from tests.live import follow


def open_tab(page, name, row=".subtabs"):
    follow(page.locator(row).get_by_role("link", name=name, exact=True))
    expect(page.locator(f"{row} [aria-current]")).to_have_text(name)
    expect(page.locator("figure.chart:not([data-state=drawn])")).to_have_count(0)


def open_console(visit):
    page = visit("auditor")
    follow(page.get_by_role("navigation", name="Main").get_by_role("link", name="Consoles"))
    follow(page.get_by_role("link", name="Utilities", exact=True))
    expect(page.locator("h1")).to_contain_text(re.compile(r"Utilities misses \d+ of \d+ targets"))
    return page


def assert_fits_and_keeps_the_range(page):
    assert page.url.endswith("?last_days=7")
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), page.url


def test_every_tab_draws_fits_the_screen_and_keeps_the_range(visit):
    page = open_console(visit)
    follow(page.get_by_role("link", name="7 days"))
    page.wait_for_url("**?last_days=7")
    for main_tab in page.locator(".tabs a").all_inner_texts():
        open_tab(page, main_tab, row=".tabs")
        assert_fits_and_keeps_the_range(page)
        for name in page.locator(".subtabs a:not([aria-current])").all_inner_texts():
            open_tab(page, name)
            assert_fits_and_keeps_the_range(page)


def test_a_flood_on_the_chart_leads_to_its_sequence(visit):
    page = open_console(visit)
    open_tab(page, "Rate")
    box = page.locator("figure.chart .scatterlayer .point").first.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    expect(page.locator(".hovertext")).to_contain_text("Flood from")
    page.mouse.down()
    page.mouse.up()
    expect(page.locator("h1")).to_contain_text("came first of")


def test_the_worst_actor_leads_to_its_events_its_record_and_a_workbook(visit):
    page = open_console(visit)
    open_tab(page, "Problem alarms", row=".tabs")
    follow(page.locator(".listing td.alarm:has([title^='In the register']) > a").first)
    page.get_by_label("Kind of event").select_option("return")
    expect(page.locator(".listing td.term").first).to_have_text("return")
    with page.expect_download() as download:
        page.get_by_role("link", name="Export").click()
    assert download.value.suggested_filename == "demo-Utilities-events.xlsx"
    follow(page.get_by_role("link", name="Open in the register"))
    expect(page.get_by_role("heading", name="What it means")).to_be_visible()
    expect(page.get_by_role("heading", name="What a delay would buy")).to_be_visible()
