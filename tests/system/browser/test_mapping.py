from datetime import UTC, datetime, timedelta

from playwright.sync_api import expect

from tests.live import follow


def stoppages():
    """An invented log of two presses, one row an occurrence."""
    yield "press_no,fault_code,stopped_at,stop_ended,remark"
    for number in range(40):
        start = datetime(2025, 3, 1, tzinfo=UTC) + timedelta(seconds=3217 * number)
        end = start + timedelta(seconds=95)
        yield f"P{number % 2 + 1},{100 + number % 7},{start:%Y-%m-%d %H:%M:%S},{end:%Y-%m-%d %H:%M:%S},guard open"


def send(page, text):
    page.goto("/sites/demo/imports/journal/")
    page.get_by_label("Journal files").set_input_files(
        {"name": "presses.csv", "mimeType": "text/csv", "buffer": text.encode()}
    )
    follow(page.get_by_role("button", name="Import", exact=True))


def test_an_unknown_layout_is_mapped_once_with_each_machine_as_a_console(visit):
    page, text = visit("approver"), "\n".join(stoppages())
    send(page, text)
    follow(page.get_by_role("link", name="Map its columns and words"))

    expect(page.get_by_label("Tag", exact=True)).to_have_value("fault_code")
    page.get_by_label("Console", exact=True).select_option("press_no")
    expect(page.locator("#preview tbody tr").nth(1)).to_contain_text("P1100—return")
    follow(page.get_by_role("button", name="Save and import"))
    expect(page.get_by_role("heading", level=1)).to_have_text("80 events imported for consoles P1 and P2")

    send(page, text)
    expect(page.get_by_role("heading", level=1)).to_contain_text("for consoles P1 and P2, none of them new")
    page.get_by_label("Reason").fill("Sent twice")
    page.get_by_role("button", name="Withdraw").click()
    expect(page.get_by_role("status")).to_contain_text("Withdrawn by approver")
