"""Take the manual's pictures from a fresh demo. Run it with the project's Python; it needs Chromium."""

import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import Page, expect

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT))

from tests.live import chromium, follow, logged_in, serving  # noqa: E402

IMAGES = ROOT / "docs" / "images"
UNTIDY_REGISTER = """\
Alarm list;Loading gantry
Tag No;Alarm Type;Console;Limit;Alarm Priority;On Delay;Time to Respond;Operator Action
LAH-501;High;Tank farm;85 %;High;2 s;10-30 min;Stop the loading pump
PAH-502;PVHI;Tank farm;6,5 barg;Medium;1 min;1:30;Open the return valve
"""


def open_page(page: Page, address: str, *links: str) -> None:
    """Open an address of the demo site, and follow the first link of each name in turn."""
    page.goto(f"/sites/demo/{address}")
    for name in links:
        follow(page.locator("main").get_by_role("link", name=name).first)


def scenes(facilitator: Page, approver: Page) -> Iterator[tuple[str, Page]]:
    """Each picture's name, while a page shows it."""
    by_address = {
        "overview": [""],
        "register": ["alarms/"],
        "claim": ["claims/", "LAH-203 HI"],
        "scenario": ["scenarios/", "LOPA-204L"],
        "console": ["consoles/", "Utilities"],
        "plan": ["consoles/", "Utilities", "Improvement"],
        "evidence": ["evidence/"],
        "dcs-audit": ["dcs-audit/", "Reactors"],
        "unit": ["units/", "R-171"],
        "permit": ["permits/", "Permit 2"],
        "reports": ["reports/"],
    }
    for name, (address, *links) in by_address.items():
        open_page(facilitator, address, *links)
        yield name, facilitator

    open_page(facilitator, "workshops/")
    follow(facilitator.locator("main td a").first)
    follow(facilitator.locator("main a.primary").first)
    yield "workshop", facilitator

    open_page(approver, "review/")
    yield "review", approver

    open_page(facilitator, "imports/register/")
    file = {"name": "gantry.csv", "mimeType": "text/csv", "buffer": UNTIDY_REGISTER.encode()}
    facilitator.locator("input[type=file]").set_input_files(file)
    follow(facilitator.get_by_role("button", name="Preview"))
    expect(facilitator.locator("h1")).to_contain_text("question")
    yield "register-preview", facilitator


def take_picture(page: Page, file: Path) -> None:
    page.wait_for_load_state("networkidle")
    expect(page.locator("figure.chart:not([data-state=drawn]), .htmx-request")).to_have_count(0)
    page.mouse.move(0, 0)
    page.screenshot(path=file)


def main() -> None:
    with TemporaryDirectory() as home, serving(home, "--demo") as server, chromium() as browser:
        facilitator = logged_in(browser, server, "facilitator")
        approver = logged_in(browser, server, "approver")
        for name, page in scenes(facilitator, approver):
            take_picture(page, IMAGES / f"{name}.png")
            print(f"Took {name}.png")


if __name__ == "__main__":
    main()
