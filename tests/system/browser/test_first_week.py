"""A team's first week on an empty site, by the buttons that each page offers."""

import csv
from datetime import timedelta

from django.utils import timezone
from playwright.sync_api import expect

from alarmreg.safety.questions import GATES
from tests.live import follow, logged_in, serving
from tests.system.browser import first_week_plant as plant

PASSWORD = "a long first week"
DECISIONS = {
    "FC-110": {"on_delay_s": "15"},
    "XA-120": {"off_delay_s": "30"},
    "TI-130": {"deadband": "2%"},
    **{tag: {"priority": "Low"} for tag in ("AI-140", "PI-150", "XA-160", "CN-170")},
}
RETIRED = "ZS-200"


class Tally:
    """Counts each page that loads in its tabs, and each field that is typed in, chosen or ticked there."""

    def __init__(self):
        self.pages = 0
        self.fields = set()
        self.problems = []

    def log_in(self, browser, server, user):
        page = browser.new_context(base_url=server.url, viewport={"width": 1280, "height": 720}).new_page()
        page.set_default_timeout(60_000)
        page.context.on("weberror", lambda thrown: self.problems.append(str(thrown.error)))
        page.on("domcontentloaded", self.count_page)
        page.expose_function("countField", lambda name: self.fields.add((user, name)))
        page.add_init_script("addEventListener('input', ({ target }) => countField(location.pathname + target.id))")
        page.goto("/")
        page.get_by_label("Username").fill(user)
        page.get_by_label("Password").fill(PASSWORD)
        press(page, "Log in")
        return page

    def count_page(self, page):
        self.pages += 1


def press(page, name):
    """A button or a link that leads to another page, which has loaded when this returns."""
    control = page.locator("main :is(button, .button)", has_text=name).first
    control.wait_for()
    with page.expect_event("load"):
        control.click()


def upload(page, name, text):
    page.locator("[type=file]").set_input_files({"name": name, "mimeType": "text/csv", "buffer": text.encode()})


def set_up_the_site(browser, server):
    page = logged_in(browser, server, "admin")
    page.get_by_label("Name", exact=True).fill("Works")
    page.get_by_label("Time zone").select_option("UTC")
    press(page, "Add the site")
    page.goto("/sites/works/settings/members/")
    for role in ("facilitator", "approver"):
        page.get_by_label("Username").fill(role)
        page.get_by_label("Role").select_option(role)
        page.get_by_label("Password").fill(PASSWORD)
        press(page, "Save")
        server.passwords[role] = PASSWORD
    page.context.close()


def upload_the_two_files(page):
    press(page, "Import a journal")
    upload(page, "events.csv", plant.journal())
    page.get_by_label("Console").fill("Splitter")
    press(page, "Import")
    expect(page.locator("main")).to_contain_text("FC-110 HI may stand for 2 alarms")
    press(page, "Import the register")
    upload(page, "limits.csv", plant.LIMITS)
    press(page, "Preview")
    press(page, "Import these")
    expect(page.get_by_role("link", name="Add a scenario")).to_be_visible()


def split_the_shared_name(page):
    page.goto("/sites/works/alarms/?tag=FC-110")
    follow(page.get_by_role("link", name="FC-110"))
    follow(page.get_by_role("link", name="Split it"))
    page.get_by_label(plant.OTHER_BLOCK).check()
    press(page, "Split it off")


def hold_the_workshop(page):
    page.goto("/sites/works/")
    press(page, "See the bad actors")
    press(page, "Start a workshop")
    expect(page.locator("h1")).to_contain_text("0 of 10 done")
    press(page, "Begin with")
    for tag, _, _ in plant.TOP_TEN:
        expect(page.locator("#screen h1")).to_contain_text(tag)
        expect(page.locator("[name=is_abnormal]:checked")).to_be_focused()
        if tag == RETIRED:
            page.keyboard.type("n")
        else:
            page.keyboard.type("yyyyy")
            for name, text in {"cause": "A fault", "consequence": "Lost product", "response": "Cut the feed"}.items():
                page.locator(f"textarea[name={name}]").first.fill(text)
        for name, value in DECISIONS.get(tag, {}).items():
            if name == "priority":
                page.locator("[name=priority]").select_option(value)
            else:
                page.locator(f"[name={name}]").fill(value)
        page.keyboard.press("Control+Enter")
    expect(page.locator("h1")).to_contain_text("10 of 10 done")
    page.wait_for_load_state()
    page.get_by_role("button", name="Submit 10 drafts for approval").click()
    expect(page.get_by_role("status")).to_contain_text("Submitted 10 drafts for approval")


def approve_the_workshop(page):
    page.goto("/sites/works/review/")
    expect(page.locator("h1")).to_contain_text("10 changes wait for a decision")
    expect(page.get_by_role("link", name="Drafts, not submitted (3)")).to_be_visible()
    press(page, "Review all")
    press(page, "Approve all")


def close_the_change_list(page):
    change_list = page.url
    with page.expect_download() as download:
        page.get_by_role("link", name="CSV for bulk edit").click()
    lines = csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines())
    work = {(line["tag"], line["action"], line["value"]) for line in lines if line["action"] != "check"}
    changes = {(tag, "change", value.rstrip("%")) for tag, values in DECISIONS.items() for value in values.values()}
    assert work == {*changes, (RETIRED, "remove", "no")}

    press(page, "Import a DCS snapshot")
    upload(page, "dcs.csv", plant.snapshot())
    press(page, "Preview")
    press(page, "Import these")
    expect(page.get_by_role("link", name="See the DCS audit")).to_be_visible()
    page.goto(change_list)
    expect(page.locator("h1")).to_contain_text("no line is open")


def write_the_scenario(page):
    press(page, "Add a scenario")
    page.get_by_label("Name", exact=True).fill("Drum overfill")
    page.get_by_label("Initiating event").fill("The reflux pump stops")
    page.get_by_label("Initiating frequency").fill("0.1")
    page.get_by_label("Consequence").fill("Liquid reaches the flare")
    page.get_by_label("Tolerable frequency").fill("0.01")
    page.get_by_label("Kind, layers row 1").select_option("alarm")
    page.get_by_label("Tag, layers row 1").fill("reflux")
    expect(page.get_by_role("option", name="Reflux drum level")).to_have_count(2)
    page.get_by_label("Tag, layers row 1").fill("LI-300")
    page.get_by_label("PFD, layers row 1").fill("0.1")
    press(page, "Save and add its IPL claim")


def write_the_claim(page):
    expect(page.get_by_label("Claimed PFD")).to_have_value("0.1")
    page.get_by_label("LI-300 HI at 85 %").check()
    expect(page.get_by_label("Cause", exact=True)).to_have_value("The reflux pump stops")
    page.get_by_label("Response", exact=True).fill("Start the spare pump")
    for label, minutes in {"Process safety time": "30", "Action time": "5", "Dead time": "2"}.items():
        page.get_by_label(label).fill(minutes)
    for name in ("pressure sensor:", "logic solver:", "operator station:", "solenoid valve:"):
        page.get_by_label(f"Generic {name}").check()
    page.get_by_label("Proof tested on").fill(str(timezone.now().date() - timedelta(days=100)))
    page.get_by_label("Proof test interval").fill("12")
    expect(page.locator("#preview")).to_contain_text("11 checks cannot be made yet")
    for name in GATES:
        page.locator(f"label:has([name={name}][value=True])").click()
    press(page, "Save and submit")
    expect(page.locator("#draft")).to_contain_text("It goes for approval with the scenario Drum overfill")


def test_from_two_uploads_to_a_closed_change_list_and_an_approved_verdict(browser, tmp_path):
    """The tally leaves out the workshop and its change list, which are in other tabs: no verdict waits for them."""
    tally = Tally()
    with serving(tmp_path) as server:
        set_up_the_site(browser, server)
        facilitator = tally.log_in(browser, server, "facilitator")
        upload_the_two_files(facilitator)

        room = facilitator.context.new_page()
        room.set_default_timeout(60_000)
        split_the_shared_name(room)
        hold_the_workshop(room)
        desk = logged_in(browser, server, "approver")
        approve_the_workshop(desk)
        close_the_change_list(desk)

        write_the_scenario(facilitator)
        write_the_claim(facilitator)
        approver = tally.log_in(browser, server, "approver")
        press(approver, "Review 3 changes")
        press(approver, "Review all")
        press(approver, "Approve all")
        expect(approver.locator("#answer h1")).to_contain_text("Reduced: shelved for 26% of the time")
        expect(approver.locator("#draft")).to_have_count(0)
        expect(approver.get_by_role("link", name="Open the attestation").first).to_be_visible()
        for page in (facilitator, desk, approver):
            page.context.close()

    assert [*tally.problems, *desk.problems] == []
    assert (tally.pages, len(tally.fields)) == (15, 37)  # as the manual says
