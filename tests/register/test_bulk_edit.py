import pytest

from alarmreg.core.services.revisions import retire, revise
from tests.factories import make_alarm

PAGE, REST = "/sites/works/alarms/bulk-edit/", "/api/v1/sites/works/alarms/bulk-edit/"


@pytest.fixture
def alarms(facilitator, approver, console):
    return [
        make_alarm(facilitator, console, tag, approver=approver, area=area, notes="Old", classes=["General"])
        for tag, area in (("A", "North"), ("B", "North"), ("C", "South"))
    ]


def latest(site, name):
    return [getattr(alarm.latest, name) for alarm in site.alarms.all()]


def edit_of(alarms, **edit):
    return {"alarms": [{"alarm": alarm.pk, "revision": 1} for alarm in alarms], "reason": "Chatter", **edit}


def test_all_that_match_get_a_draft_of_what_was_previewed(alarms, facilitator, pages):
    client, site = pages(facilitator), facilitator.site
    tickets = client.post(f"{PAGE}?area=north", {"matching": ""}).context["tickets"]
    sent = {
        "records": tickets,
        "on_delay_s": "1 min",
        "clear": "notes",
        "add_classes": "Safety IPL",
        "reason": "Chatter",
    }
    shown = client.post(PAGE, sent).context["shown"]
    client.post(PAGE, sent | {"save": shown, "on_delay_s": "2 min"})
    assert latest(site, "number") == [1, 1, 1]
    client.post(PAGE, sent | {"save": shown})
    assert (latest(site, "on_delay_s"), latest(site, "notes")) == ([60, 60, None], ["", "", "Old"])
    first = site.alarms.first()
    assert (first.latest.classes, first.latest.reason) == (["General", "Safety IPL"], "Chatter")
    assert first.approved.on_delay_s is None


def test_a_dry_run_lists_only_real_changes(alarms, facilitator, api):
    answer = api(facilitator).post(f"{REST}?dry_run=true", edit_of(alarms, values={"area": "North"})).json()
    assert answer == {
        "changed": 1,
        "changes": [{"alarm": alarms[2].pk, "differences": [{"field": "area", "old": "South", "new": "North"}]}],
    }
    assert latest(facilitator.site, "number") == [1, 1, 1]


def test_one_clash_stops_the_whole_edit(alarms, facilitator, api):
    revise(facilitator, alarms[2], values={"setpoint": 1}, seen=1)
    assert api(facilitator).post(REST, edit_of(alarms, values={"area": "East"})).status_code == 409
    assert "East" not in latest(facilitator.site, "area")


def test_a_retirement_is_not_undone(alarms, facilitator, api):
    retire(facilitator, alarms[0], seen=1, reason="Gone")
    sent = edit_of([], values={"area": "East"}) | {"alarms": [{"alarm": alarms[0].pk, "revision": 2}]}
    assert api(facilitator).post(REST, sent).json() == {"changed": 0}


@pytest.mark.parametrize(
    "edit", [{}, {"values": {"tag": "X"}}, {"values": {"deadband": -1}}, {"values": {"area": "X"}, "reason": ""}]
)
def test_a_bad_edit_is_refused(alarms, facilitator, api, edit):
    assert api(facilitator).post(REST, edit_of(alarms, **edit)).status_code == 400
