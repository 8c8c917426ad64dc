from datetime import timedelta

import pytest
import xlsxwriter
from django.utils import timezone
from playwright.sync_api import expect

from alarmreg.safety.questions import GATES
from tests.factories import calm_journal
from tests.live import follow

API = "/api/v1/sites/demo"
LEVELS = [f"LAH-{number}" for number in range(701, 707)]
OTHERS = [f"{kind}-701" for kind in ("AAH", "FAH", "IAH", "JAH", "PAH", "SAH", "TAH", "VAH", "WAH")]


def untidy_workbook(path):
    """Fifteen bare alarms under a title, with a blank row, a repeated header and cells as people type them."""
    claim = {
        "Scenario": "Jetty overfill",
        "RRF": 10,
        "Process Safety Time": "0:30:00",
        "Action Time": "5 min",
        "Dead Time": "120 s",
        "Alarm PFD": "1.83%",
        "Response PFD": "2.71E-2",
        "Proof tested on": str(timezone.now().date() - timedelta(days=100)),
        "proof_test_interval_months": 12,
        **dict.fromkeys(GATES, "Y"),
    }
    header = [
        "TAG NAME ",
        "Alarm Type",
        "Description",
        "Limit",
        "Console",
        "Priority",
        "Cause(s)",
        "Checked by",
        *claim,
    ]
    levels = [[f" {tag}", "PVHI", f"T-{tag[-3:]} level high", "85", "Jetty", "L"] for tag in LEVELS]
    levels[0] += ["", "Shift B", *claim.values()]
    others = [[tag, "High", f"Berth measurement {tag[0]}", 85, "jetty", "Advisory"] for tag in OTHERS]
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet("Alarms")
        for number, row in enumerate([["Jetty alarm list, revision C"], [], header, *levels, [], header, *others]):
            sheet.write_row(number, 0, row)
    return path


def snapshot(**setpoints):
    rows = (f"{tag},HI,{setpoints.get(tag, 85)},Medium,yes" for tag in [*LEVELS, *OTHERS])
    return "\n".join(["tag,condition,setpoint,priority,enabled", *rows])


def at(page, tag):
    """Wait until this alarm's screen takes keys."""
    expect(page.locator("#screen h1")).to_contain_text(tag)
    expect(page.locator("[name=is_abnormal]:checked")).to_be_focused()


def rationalize(page, tag):
    at(page, tag)
    page.keyboard.type("yyyyy")
    page.keyboard.press("Alt+w")
    page.keyboard.type(f"XV-{tag[-3:]} passes\nProduct spills\nStop loading\nThe gauge agrees")
    page.keyboard.press("Alt+m")
    page.keyboard.type("S\nMa\n20 min")
    expect(page.locator("#matrix")).to_contain_text("The matrix gives Medium")


def test_a_workbook_is_rationalized_by_keyboard_approved_and_loses_a_credit_to_a_moved_setpoint(visit, demo, tmp_path):
    page = visit("facilitator")
    page.goto("/sites/demo/imports/register/")
    page.locator("[type=file]").set_input_files(untidy_workbook(tmp_path / "jetty.xlsx"))
    follow(page.get_by_role("button", name="Preview"))
    follow(page.get_by_role("button", name="Import these"))
    expect(page.get_by_role("link", name="Open the register")).to_be_visible()

    follow(page.get_by_role("link", name="Workshops"))
    page.get_by_label("Console").select_option("Jetty")
    page.get_by_label("Name", exact=True).press("Enter")
    expect(page.locator("h1")).to_contain_text("0 of 15 done")
    page.wait_for_load_state()

    page.keyboard.press("Control+Enter")  # no mouse from here until the drafts are sent
    for tag in sorted([*OTHERS, LEVELS[0]]):
        rationalize(page, tag)
        assert page.evaluate("document.documentElement.scrollHeight") <= 720
        if tag in LEVELS:
            page.keyboard.press("Alt+c")
            expect(page.get_by_role("button", name="Copy to 5 alarms")).to_be_visible()
            expect(page.get_by_role("row", name="LAH-706")).to_contain_text("XV-706 passes")
        page.keyboard.press("Control+Enter")
    expect(page.locator("h1")).to_contain_text("15 of 15 done")
    page.wait_for_load_state()
    page.keyboard.press("Alt+s")
    expect(page.get_by_role("status")).to_contain_text("Submitted 15 drafts for approval")

    second = visit("approver")
    second.goto("/sites/demo/review/?console=Jetty")
    follow(second.get_by_role("button", name="Review all"))  # the claim and its scenario too
    second.get_by_label("Change reference").fill("MOC-0700")
    follow(second.get_by_role("button", name="Approve all"))
    expect(second.get_by_role("status")).to_contain_text("Approved")
    page.goto("/sites/demo/guide/?tag=lah-704&condition=HIGH")
    expect(page.locator("main")).to_contain_text("XV-704 passes")
    expect(page.locator("footer")).to_contain_text("MOC-0700")

    headers = {"Authorization": f"Bearer {demo.token('facilitator', 'ingest')}", "Content-Type": "text/csv"}

    def post(kind, text):
        assert page.request.post(f"{API}/imports/{kind}/?console=Jetty", data=text, headers=headers).status == 202

    def verdict_comes_to_say(words):
        for _ in range(120):  # the worker has the import to do, and then the verdict
            page.reload()
            if words in (answer := page.locator("#answer").inner_text()) and "Stale" not in answer:
                break
            page.wait_for_timeout(500)
        assert words in answer

    post("journal", calm_journal(tag="LAH-701"))
    post("dcs-config", snapshot())
    page.goto("/sites/demo/claims/?q=LAH-701")
    follow(page.get_by_role("link", name="LAH-701"))
    verdict_comes_to_say("Credited: 25 min available")
    post("dcs-config", snapshot(**{"LAH-701": 95}))
    verdict_comes_to_say("Not credited")
    expect(page.locator("#answer")).to_contain_text("95")


@pytest.fixture
def room(visit, demo):
    """`room(tag)` is the facilitator's page, on the screen of a demo alarm that has no text yet."""

    def open_screen(tag):
        page = visit("facilitator")
        page.goto(f"/sites/demo/workshops/?q={tag[:-1]}&status=draft")
        follow(page.get_by_role("button", name="Start", exact=True))
        follow(page.get_by_role("link", name=tag).last)
        at(page, tag)
        return page

    return open_screen


def saved(page, tag):
    return page.request.get(f"{API}/alarms/?tag={tag}").json()["results"][0]


def test_a_lapsed_login_loses_no_typing(room, demo):
    page = room("TAH-340")
    rationalize(page, "TAH-340")
    page.context.clear_cookies()
    page.keyboard.press("Alt+c")
    expect(page.get_by_label("Password")).to_be_focused()
    page.keyboard.type("wrong\n")
    expect(page.locator("#login")).to_contain_text("do not match")
    page.keyboard.type(demo.passwords["facilitator"] + "\n")
    expect(page.locator("h1")).to_contain_text("is saved. Copy it")
    assert saved(page, "TAH-340")["cause"] == "XV-340 passes"
    page.problems[:] = [problem for problem in page.problems if "401" not in problem]


def test_a_clash_shows_both_versions_and_the_second_save_holds_both_peoples_work(room):
    page, other = room("VAH-340"), room("VAH-340")
    rationalize(page, "VAH-340")
    other.keyboard.press("Alt+v")
    other.keyboard.type("6.5")
    other.keyboard.press("Alt+w")
    other.keyboard.type("A worn bearing")
    other.keyboard.press("Alt+p")
    at(other, "VAH-341")
    page.keyboard.press("Control+Enter")
    expect(page.locator("#clash").get_by_role("row", name="Cause")).to_have_text(
        "Cause A worn bearing XV-340 passes", use_inner_text=True
    )
    at(page, "VAH-340")
    page.keyboard.press("Control+Enter")
    at(page, "VAH-341")
    assert [saved(page, "VAH-340")[name] for name in ("cause", "setpoint")] == ["XV-340 passes", 6.5]


def test_typing_survives_a_skip_and_an_action_item_and_a_no_proposes_retiring(room):
    page = room("XA-340")
    page.keyboard.type("yyyyn")
    page.keyboard.press("Alt+r")
    page.keyboard.type("overlo")
    expect(page.locator("#suggestions li").first).to_contain_text("overlo")
    offered = page.locator("#suggestions li").first.inner_text()
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    page.keyboard.press("Alt+a")
    page.keyboard.type("Ask the night shift\n")
    expect(page.locator("#open-actions")).to_contain_text("Ask the night shift")
    expect(page.locator("#action")).to_be_hidden()
    page.keyboard.press("Alt+n")
    at(page, "XA-341")
    page.keyboard.press("Alt+b")
    at(page, "XA-340")
    expect(page.get_by_role("button", name="Propose retiring and next")).to_be_visible()
    page.keyboard.press("Control+Enter")
    at(page, "XA-341")
    assert [saved(page, "XA-340")[name] for name in ("cause", "retires")] == [offered, True]
