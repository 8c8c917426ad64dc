"""A healthy alarm is never stuck, and a remedy that needs a ruling has it filled in."""

import html
import re
from datetime import timedelta

import pytest

from tests.system.sequences.works import SNAPSHOT, ago, routine, row


def follow(works, kind):
    """Record the first ruling that is offered, which must be of this kind."""
    assert works.outcome() != "credited"
    ruling = works.offered_rulings()[0]
    assert ruling["kind"] == kind
    works.record(ruling)


def test_a_closure_ends_an_episode_whose_return_fell_in_a_gap(make_works):
    works = make_works(journal=False)
    works.journal(*routine(ago(days=70), ago(days=62)), row(ago(days=62, hours=1), "alarm"))
    works.journal(*routine(ago(days=60), ago()), row(ago(days=9), "return", "XA-1"))
    assert "went stale" in works.check("credible")["message"]
    follow(works, "closure")
    assert works.outcome() == "credited"


def test_a_closure_bounds_an_end_that_has_no_start(works):
    works.journal(row(ago(days=2), "unsuppress"))
    assert works.verdict()["budget"]["hidden_share"] == pytest.approx(28 / 30, rel=0.001)
    follow(works, "closure")
    assert works.outcome() == "credited"


def test_an_exclusion_is_offered_for_the_trips_of_a_recorded_proof_test(works):
    morning = ago(days=3).replace(hour=9)
    trips = [(morning + timedelta(seconds=10 * step), ("alarm", "return")[step % 2]) for step in range(8)]
    works.journal(*(row(time, event) for time, event in trips))
    assert works.offered_rulings() == []

    test = {"kind": "proof_test", "done_on": str(morning.date()), "passed": True}
    works.facilitator.post("evidence/", tag="LAH-101", condition="HI", **test)
    follow(works, "exclusion")
    assert works.outcome() == "credited"


@pytest.mark.parametrize(
    "line",
    [
        {"event": "change", "condition": "HI_LIM"},
        {"event": "alarm", "priority": "Low"},
        {"event": "alarm", "priority": "log"},
    ],
)
def test_an_approver_can_record_settings_that_no_snapshot_will_show(works, line):
    works.journal(row(ago(hours=2), **line), row(ago(hours=1), "return"))
    follow(works, "settings")
    assert works.outcome() == "credited"

    works.change("alarms", works.alarm, setpoint=75)
    assert "has the setpoint at 80, not 75" in works.check("dcs_match")["message"]


def test_a_snapshot_that_was_sent_in_error_can_be_withdrawn(works):
    works.snapshot(SNAPSHOT.replace("yes", "no"), taken_at=ago(days=9).isoformat())
    assert works.outcome() == "not_credited"
    (snapshot,) = works.facilitator.get("dcs-snapshots/")["results"]
    withdrawn = works.approver.post(f"dcs-snapshots/{snapshot['id']}/withdraw/", reason="Of the training system")
    assert (withdrawn["withdrawn_by"], works.outcome()) == ("approver", "credited")


def test_the_page_opens_the_ruling_filled_in(works, approver, pages):
    works.journal(row(ago(hours=2), "shelve"))
    works.verdict()
    browser = pages(approver)
    page = browser.get(f"/sites/works/claims/{works.claim}/").text
    address = html.unescape(re.search(r'href="([^"]*)#new-ruling">Open the closure', page)[1])
    form = browser.get(address).context["form"]
    browser.post(address, {name: form[name].value() or "" for name in form.fields})
    assert works.outcome() == "credited"
