from playwright.sync_api import expect

from tests.live import follow


def test_a_spar_h_worksheet_changes_the_method_that_governs_and_a_remedy_restores_the_credit(visit):
    page = visit("facilitator")
    page.goto("/sites/demo/claims/?outcome=credited&q=LAH")
    follow(page.locator("tbody a").first)
    claim = page.url
    expect(page.locator("#margin")).to_contain_text("Margin")
    follow(page.get_by_role("list", name="Worksheets").get_by_role("link", name="SPAR-H"))
    expect(page.locator("#governing")).to_contain_text("Time curve")

    diagnosis = page.get_by_role("group", name="Diagnosis")
    diagnosis.get_by_label("Stress", exact=True).select_option("high")
    diagnosis.get_by_label("Procedures", exact=True).select_option("poor")
    page.get_by_label("Reason for Diagnosis, Procedures").fill("It runs to nine pages")
    expect(page.locator("#result .figure")).to_have_text("0.101")
    expect(page.locator("#governing")).to_contain_text("SPAR-H")
    expect(page.locator("#preview")).to_contain_text("Reduced")
    follow(page.get_by_role("button", name="Save as draft"))
    expect(page.locator("#draft")).to_contain_text("It runs to nine pages")

    approver = visit("approver")
    approver.goto(claim)
    follow(approver.get_by_role("button", name="Approve"))
    expect(approver.locator("#answer")).to_contain_text("SPAR-H gives the operator a PFD of 0.101")
    expect(approver.locator("#methods .chart")).to_contain_text("SPAR-H (governs)")

    page.goto(claim)
    page.get_by_role("button", name="Open as draft: Better conditions").click()
    expect(page.locator("#draft")).to_contain_text("Credited")


def test_a_calculator_answers_as_one_types(visit):
    page = visit("auditor")
    page.goto("/sites/demo/methods/hardware-pfd/")
    page.get_by_label("Test interval").fill("3")
    expect(page.locator("#result .figure")).to_have_text("0.15")
    page.reload()
    expect(page.get_by_label("Test interval")).to_have_value("3")
