from playwright.sync_api import expect
from pypdf import PdfReader

from tests.live import follow


def test_a_shortened_safety_time_loses_its_credit_from_the_preview_to_the_pdf(visit, tmp_path):
    page = visit("facilitator")
    follow(page.get_by_role("link", name="IPL claims", exact=True))
    follow(page.get_by_role("link", name="LAH-201 HI"))
    expect(page.locator("#answer")).to_contain_text("Credited: 34.8 min available")
    expect(page.locator("figure.chart[data-state=drawn]").nth(2)).to_be_visible()
    claim = page.url

    follow(page.get_by_role("link", name="Edit", exact=True))
    expect(page.locator("#preview")).to_contain_text("Credited")
    page.get_by_label("Process safety time (min)").fill("7")
    expect(page.locator("#preview")).to_contain_text("Not credited")
    page.get_by_label("Reason for the change").fill("A larger pump")
    follow(page.get_by_role("button", name="Save as draft"))
    expect(page.locator("#answer")).to_contain_text("Credited: 34.8 min available")
    expect(page.get_by_role("button", name="Approve")).to_have_count(0)

    second = visit("approver")
    second.goto(claim)
    expect(second.locator("#draft")).to_contain_text("Not credited")
    follow(second.get_by_role("button", name="Approve"))
    expect(second.locator("#answer h1")).to_contain_text("Not credited")  # with no reload: the worker sends it
    expect(second.locator("#answer")).not_to_contain_text("Stale")

    follow(second.get_by_role("link", name="Overview"))
    follow(second.get_by_role("button", name="Make the audit PDF"))
    with second.expect_download() as download:
        second.get_by_role("link", name="Download the PDF").click()
    download.value.save_as(tmp_path / "audit.pdf")
    text = " ".join(" ".join(sheet.extract_text() for sheet in PdfReader(tmp_path / "audit.pdf").pages).split())
    assert "The dead time of 2 min uses up the 1.8 min available" in text


def test_the_demo_shows_every_outcome_and_the_api_page_opens(visit):
    page = visit("auditor")
    assert min(map(int, page.locator(".tiles .tile b").all_inner_texts())) > 0
    page.goto("/api/v1/docs/")
    page.locator("#operations-tag-consoles").click()
    expect(page.get_by_text("/api/v1/sites/{site}/consoles/", exact=True).first).to_be_visible()


def test_a_drill_is_recorded_from_a_phone(visit):
    page = visit("facilitator")
    page.goto("/sites/demo/evidence/drills/")
    page.set_viewport_size({"width": 360, "height": 740})
    follow(page.get_by_role("link", name="Reactor quench"))
    follow(page.get_by_role("link", name="Record drill"))
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.get_by_label("Right").check()
    page.get_by_label("Time taken").fill("45 min")
    page.get_by_role("button", name="Save the result").click()
    expect(page.get_by_role("status")).to_contain_text("failed, being slower than MART")


def test_a_token_is_revoked_only_once_that_is_confirmed(visit):
    page = visit("facilitator")
    page.goto("/sites/demo/settings/tokens/")
    revoke = page.get_by_role("button", name="Revoke")
    page.once("dialog", lambda question: question.dismiss())
    revoke.click()
    expect(revoke).not_to_have_attribute("aria-busy", "true")
    page.once("dialog", lambda question: question.accept())
    revoke.click()
    expect(page.get_by_role("cell", name="Revoked")).to_be_visible()
