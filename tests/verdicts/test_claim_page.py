"""What a claim's page says first, and how it lays out the remedies."""

import html
import re

from alarmreg.common.formatting import format_value
from alarmreg.core.services.revisions import revise
from alarmreg.names import AlarmKey
from assessments.charts import category_ticks
from assessments.verdicts.judge.explanation import value_and_limit
from tests.factories import approved, calm_journal, import_events, judged, make_alarm, make_claim


def remedy_card(page):
    return html.unescape(re.search(r'id="remedies".*?</section>', page.text, re.DOTALL)[0])


def test_the_time_shelved_comes_before_the_consoles_paperwork(claim, facilitator, console):
    make_alarm(facilitator, console, "DRAFT-1")
    import_events(facilitator, console, calm_journal((400, "LAH-1", "shelve"), (220, "LAH-1", "unshelve")))
    verdict = judged(claim)  # 180 hours of the window's 720
    assert verdict.headline.startswith("Reduced: shelved for 25% of the time")
    assert verdict.reasons[0].startswith("The alarm was shelved for 25% of the time")
    assert verdict.reasons[-1].startswith("Only 1 of the 2 alarms on Tanks are approved")


def test_work_that_every_remedy_needs_is_listed_once_with_its_button(claim, facilitator, approver, console, pages):
    make_alarm(facilitator, console, "DRAFT-1")
    approved(approver, revise(facilitator, claim, values={"process_safety_time_min": 19}, seen=1))
    judged(claim)
    needed, options = remedy_card(pages(approver).get(claim.get_absolute_url())).split("And any one of these")
    assert "This is needed in any case" in needed
    assert "Open the attestation" in needed
    assert "Rationalize and approve" not in options
    assert "Or, in place of all that, take less credit" in options
    assert "The attestation, for an approver" in remedy_card(pages(facilitator).get(claim.get_absolute_url()))


def test_a_remedy_opens_the_philosophy_with_the_alias_filled_in(facilitator, approver, console, pages):
    alarm = make_alarm(facilitator, console, condition="PAH", approver=approver)
    claim = make_claim(facilitator, alarm, approver=approver)
    import_events(facilitator, console, calm_journal((5, "LAH-1", "shelve")))
    judged(claim)
    client = pages(approver)
    link = re.search(r'href="([^"]*)">Add the alias HI = PAH', remedy_card(client.get(claim.get_absolute_url())))
    assert "HI = PAH</textarea>" in client.get(link[1]).text


def test_a_checks_figure_is_rounded_as_its_sentence_rounds_it(claim, facilitator, approver):
    approved(approver, revise(facilitator, claim, values={"process_safety_time_min": 29.99}, seen=1))
    check = judged(claim).check("time_available")
    assert "24.9 min available" in check.message
    assert format_value(value_and_limit(check)[0]) == "24.9"


def test_a_priority_has_the_philosophys_name_whatever_the_journal_calls_it(facilitator, console, pages):
    rows = [f"{line},U 15" for line in calm_journal((5, "LAH-1", "alarm")).splitlines()[1:]]
    import_events(facilitator, console, "\n".join(["time,tag,condition,event,priority", *rows]))
    for table in ("bad-actors", "unregistered", "events"):
        page = pages(facilitator).get(f"/sites/works/consoles/{console.pk}/{table}/").text
        assert ">Critical</td>" in page
        assert "U 15" not in page


def test_a_long_label_keeps_what_tells_it_from_the_others():
    names = [AlarmKey("AREA1/UNIT2/" * 10 + "LT-1", "HI"), AlarmKey("LT-2", "VERY HIGH LEVEL"), "x" * 99, "<b>"]
    labels = category_ticks(names, 14)["ticktext"]
    assert labels == ["…UNIT2/LT-1 HI", "LT-2 VERY HIG…", "x" * 13 + "…", "&lt;b&gt;"]
