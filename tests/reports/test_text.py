import re

import pytest

from alarmreg.common.pdf import glyph_warnings
from alarmreg.core.services.revisions import revise
from alarmreg.core.services.sites import save_console, update_site
from tests.factories import approved, make_alarm, make_claim
from tests.reports.reading import Made
from tests.selection import sampled

MARKUP = '#panic("x") *not bold* $x^2$ <label> @ref ] \\ // https://example.org'
UNASSIGNED = "\u0378"


@pytest.mark.parametrize("cause", [MARKUP, "Переполнение резервуара, υπερχείλιση, Überfüllung"])
def test_text_prints_as_typed(claim, facilitator, approver, cause):
    approved(approver, revise(facilitator, claim.alarm, values={"cause": cause}, seen=1))
    pdf = Made(approver)
    assert cause.replace(" ", "") in pdf.under(str(claim)).replace(" ", "")
    assert pdf.result["warnings"] == []


def test_a_character_that_no_font_has_gives_a_warning_and_a_report(claim, facilitator, approver, pages):
    approved(approver, revise(facilitator, claim.alarm, values={"cause": f"Pump {UNASSIGNED} stops"}, seen=1))
    pdf = Made(approver)
    assert "U+0378" in pdf.result["warnings"][0]
    assert "U+0378" in pages(approver).get(pdf.job.get_absolute_url()).text


def test_marks_that_have_no_shape_are_not_missed():
    assert glyph_warnings("e\u0301 \u200d \u00a0 \n") == []


@pytest.mark.parametrize("paper", sampled(["a4", "letter"]))
@pytest.mark.same_on_any_database
def test_the_longest_names_wrap_and_leave_the_summary_on_one_page(admin, facilitator, approver, paper):
    update_site(admin, name="Works " * 16, self_approval=True)
    admin.site.refresh_from_db()
    faults = [
        {"trained": False},
        {"alarm_pfd": None},
        {"process_safety_time_min": 16},
        {"clear": False},
        {"specific": False},
    ]
    for n in range(10):
        console = save_console(facilitator, name=f"{n}{'C' * 99}")
        alarm = make_alarm(facilitator, console, f"{n}{'W' * 99}", approver=approver, cause="Q" * 1500)
        scenario = make_claim(facilitator, alarm, f"{n}{'M' * 199}", approver=approver, **faults[n % 5]).scenario
        values = {"initiating_per_year": 1, "tolerable_per_year": 0.1, "description": "D" * 500}
        approved(approver, revise(facilitator, scenario, values=values, seen=scenario.latest.number))
    pdf = Made(admin, paper=paper)
    assert "Contents" in pdf.pages[1]
    assert pdf.text.count("Q") == 10 * 1500
    lines = pdf.pages.lines()
    assert max(len(run) for line in lines for run in re.findall("Q+", line) or [""]) < 75  # a Q is over 2 mm wide
