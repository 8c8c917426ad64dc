"""A batch reactor's alarm gets its credit back once the mode is derived from rows that the journal already has."""

from playwright.sync_api import expect

from tests.factories import work
from tests.live import chromium, follow
from tests.system.sequences.batch_works import BatchWorks, batches
from tests.system.sequences.works import TAG


def page_for(browser, server, client):
    context = browser.new_context(base_url=server.url, viewport={"width": 1280, "height": 720})
    context.add_cookies([{"name": name, "value": one.value, "url": server.url} for name, one in client.cookies.items()])
    context.set_default_timeout(60_000)
    return context.new_page()


def test_a_mode_is_derived_from_existing_rows_and_the_credit_returns(
    live_server, facilitator, approver, admin, pages, monkeypatch
):
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")  # Playwright runs an event loop in this thread
    works = BatchWorks(facilitator, approver, admin)
    works.month(*batches(TAG))
    assert works.outcome() == "reduced"  # it was disabled for 90 hours of the month

    with chromium() as browser:
        page = page_for(browser, live_server, pages(facilitator))
        page.goto(f"/sites/works/units/{works.unit}/")
        follow(page.get_by_role("link", name="Mode signal and rules"))
        preview = page.locator("#preview")
        expect(preview).to_contain_text("The mode is never known")
        page.get_by_label("Find a tag in the journal").fill("step")
        page.get_by_role("button", name="R1_STEP").click()
        page.get_by_role("row", name="With the value 10").get_by_role("button", name="Running").click()
        expect(preview).to_contain_text("The mode becomes unknown")
        page.get_by_role("row", name="With the value 0").get_by_role("button", name="Idle").click()
        expect(page.get_by_label("Mode of rule 2")).to_have_value("Idle")
        page.get_by_label("Range of the timeline").select_option("7")
        expect(preview).to_contain_text("The mode is known throughout")
        expect(preview.locator("figure")).to_have_attribute("data-state", "drawn")
        follow(page.get_by_role("button", name="Save as a draft"))
        follow(page.get_by_role("button", name="Submit for approval"))
        assert works.outcome() == "reduced"

        page = page_for(browser, live_server, pages(approver))
        page.goto(f"/sites/works/units/{works.unit}/")
        expect(page.get_by_role("row", name="Idle 10 90")).to_be_visible()
        expect(page.locator("#draft .effects")).to_contain_text("Credited")
        follow(page.get_by_role("button", name="Approve", exact=True))
        work()
        page.goto(f"/sites/works/claims/{works.claim}/")
        expect(page.get_by_role("heading", level=1)).to_contain_text("Credited")
