"""A facilitator works through the plan of the demo's worst console."""

from playwright.sync_api import expect

from tests.live import follow


def test_a_line_is_struck_and_the_rest_become_drafts(visit):
    page = visit("facilitator")
    page.goto("/sites/demo/consoles/")
    follow(page.get_by_role("link", name="Utilities", exact=True))
    follow(page.get_by_role("link", name="Improvement", exact=True))
    expect(page.locator("h1")).to_contain_text("expect about")
    expect(page.locator("#credits")).to_contain_text("The credit returns at line")

    struck = page.locator("#lines tr", has_text="Give PAL-337")
    follow(struck.get_by_role("button", name="Strike"))
    expect(page.locator("#by-hand")).to_contain_text("PAL-337")
    expect(page.locator("figure.chart[data-state=drawn]")).to_have_count(2)
    expect(page.locator("#lines tr", has_text="Give PAL-337 LO an added on-delay")).to_have_count(0)

    page.get_by_label("Choose every line").check()
    follow(page.get_by_role("button", name="Make drafts"))
    expect(page.locator("h1")).to_contain_text("1 reopened, 1 worked")
    expect(page.locator("tr", has_text="Give LAH-302")).to_contain_text("Its draft waits to be submitted.")
