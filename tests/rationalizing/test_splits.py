from datetime import UTC, datetime, timedelta

import pytest
from django.core.cache import cache
from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone

from alarmreg.common.errors import InputError
from alarmreg.core.services.revisions import revise
from alarmreg.journal.alarm_descriptions import DescriptionGroup, distinct_descriptions
from assessments.changes.selectors import change_list_of
from assessments.performance.console_range import ConsoleRange
from assessments.rationalizing.bad_actors import start_bad_actor_workshop
from assessments.rationalizing.splits import split_alarm, withdraw_split
from tests.conftest import member
from tests.dcs.test_snapshots import snap
from tests.factories import ALARM, approved, import_events, import_text, judged, make_alarm, make_claim

LEVEL = "TANK LEVEL HIGH"
PUMP = "SEAL PUMP TRIPPED"


@pytest.fixture(autouse=True)
def _forget():
    cache.clear()


def log(actor, console, *rows, condition="HI"):
    """Each row is (seconds after a time five hours ago, event, description)."""
    start = timezone.now() - timedelta(hours=5)
    lines = [
        f"{(start + timedelta(seconds=at)).isoformat()},LAH-1,{condition},{event},High,{text}"
        for at, event, text in rows
    ]
    return import_events(actor, console, "\n".join(["time,tag,condition,event,priority,description", *lines]))


def chatter(text, returns=None):
    """Four activations within a minute."""
    pairs = [[(at, "alarm", text), (at + 5, "return", text if returns is None else returns)] for at in (0, 15, 30, 45)]
    return [row for pair in pairs for row in pair]


ONCE = [(3000, "alarm", LEVEL), (3600, "return", LEVEL)]


def rationalized(author, approver, split):
    return approved(approver, revise(author, split.alarm, values=ALARM, seen=1))


def loads(console):
    return ConsoleRange(console).frame("alarms").select("condition", "annunciations").rows()


@pytest.mark.parametrize(
    ("counts", "expected"),
    [
        ({"Tank level": 9, "Seal pump": 1}, 2),
        ({"PUMP 1 FAIL": 9, "PUMP 2 FAIL": 5}, 2),
        ({"PUMP A FAIL": 9, "PUMP B FAIL": 1}, 2),
        ({"Tank level high": 9, "TANK  LEVEL, HIGH": 5, "TANK LEVEL HI": 5}, 1),
        ({"Level 81.5 over limit": 9, "Level 90.25 over limit": 5}, 1),
        ({"Level 81 over limit": 2, "Level 90 over limit": 1}, 1),
        ({f"Level {value} over limit": 5 for value in range(80, 99)}, 1),
        ({f"{word} says hello": 5 for word in "ABCDEFGHIJ"}, 1),
    ],
)
def test_which_descriptions_are_plainly_different(counts, expected):
    time = datetime(2026, 1, 1, tzinfo=UTC)
    assert (
        len(distinct_descriptions([DescriptionGroup(text, count, time, time, None) for text, count in counts.items()]))
        == expected
    )


def test_the_import_and_the_pages_name_both_until_it_is_split(facilitator, console, pages):
    alarm = make_alarm(facilitator, console, description="Tank level high")
    job = log(facilitator, console, *chatter(PUMP), *ONCE)
    assert f"LAH-1 HI may stand for 2 alarms: “{PUMP}” (4 times) and “{LEVEL}” (1 time)." in str(job["warnings"])
    browser = pages(facilitator)
    for address in (
        f"alarms/{alarm.pk}/performance",
        f"alarms/{alarm.pk}/behaviour",
        f"consoles/{console.pk}/shared-names",
    ):
        text = browser.get(f"/sites/works/{address}/").text
        assert PUMP in text
        assert LEVEL in text

    shown = browser.post(f"/sites/works/alarms/{alarm.pk}/split/", {"description": PUMP}, follow=True)
    assert f"LAH-1 HI 2: {PUMP}" in shown.text
    assert loads(console) == [("HI 2", 4), ("HI", 1)]
    assert "may stand for" not in str(log(facilitator, console, *chatter(PUMP), *ONCE)["warnings"])


def test_by_rest_a_split_is_made_read_and_withdrawn(facilitator, console, api):
    alarm = make_alarm(facilitator, console, description=LEVEL)
    log(facilitator, console, *chatter(PUMP))
    client = api(facilitator)
    address = "/api/v1/sites/works/alarms/{}/split/"
    made = client.post(address.format(alarm.pk), {"description": PUMP, "condition": "SEAL"}, format="json").json()
    assert client.get(address.format(alarm.pk)).json()["results"] == [made]
    assert loads(console) == [("SEAL", 4)]
    assert client.post(f"{address.format(made['alarm'])}withdraw/").status_code == 204
    assert loads(console) == [("HI", 4)]


@pytest.mark.parametrize("values", [{"description": "Never logged"}, {"description": PUMP, "condition": "H-I"}])
def test_a_split_needs_a_logged_description_and_a_new_condition(facilitator, console, values):
    alarm = make_alarm(facilitator, console)
    log(facilitator, console, *chatter(PUMP), *ONCE)
    with pytest.raises(ValidationError):
        split_alarm(facilitator, alarm, **values)


@pytest.mark.parametrize("returns", [PUMP, ""])
def test_a_verdict_follows_a_split_only_once_a_second_person_approves(claim, approver, console, returns):
    log(approver, console, *chatter(PUMP, returns), *ONCE)
    before = judged(claim).outcome
    assert before != "credited"
    split = split_alarm(approver, claim.alarm, description=PUMP)
    draft = revise(approver, split.alarm, values=ALARM, seen=1)
    assert judged(claim).outcome == before
    with pytest.raises(PermissionDenied):
        approved(approver, draft)
    approved(member(approver.site, "approver", "second"), draft)
    assert judged(claim).outcome == "credited"
    withdraw_split(approver, draft)
    assert judged(claim).outcome == before


@pytest.mark.parametrize(
    ("rows", "are_credited"),
    [
        ([], [True, True]),
        ([(9000, "out_of_service", LEVEL)], [False, True]),
        ([(9000, "out_of_service", PUMP)], [True, False]),
        ([(9000, "out_of_service", "")], [False, False]),
        ([(9000, "out_of_service", ""), (9100, "in_service", PUMP)], [False, False]),
        ([(9000, "out_of_service", LEVEL), (9100, "in_service", PUMP)], [False, False]),
        ([(9000 + at, event, text) for at, event, text in chatter("")], [False, False]),
    ],
)
def test_rows_that_cannot_be_told_apart_count_against_both(claim, facilitator, approver, console, rows, are_credited):
    log(facilitator, console, (0, "alarm", PUMP), (600, "return", PUMP), *ONCE, *rows)
    other = rationalized(facilitator, approver, split_alarm(facilitator, claim.alarm, description=PUMP))
    other_claim = make_claim(facilitator, other, "S-2", approver=approver)
    assert [judged(one).outcome == "credited" for one in (claim, other_claim)] == are_credited
    with pytest.raises(InputError, match="has a claim"):
        withdraw_split(approver, other)


def test_a_bad_value_that_is_split_off_still_faults_the_tag(claim, facilitator, approver, console):
    bad_value = make_alarm(facilitator, console, condition="BAD PV", approver=approver)
    log(facilitator, console, *ONCE, (9000, "alarm", PUMP), condition="BAD PV")
    rationalized(facilitator, approver, split_alarm(facilitator, bad_value, description=PUMP))
    assert judged(claim).check("in_service").status == "fail"


def test_the_change_list_does_not_ask_to_add_what_the_dcs_has_under_the_shared_name(facilitator, approver, console):
    alarm = make_alarm(facilitator, console, approver=approver)
    log(facilitator, console, *chatter(PUMP), *ONCE)
    rationalized(facilitator, approver, split_alarm(facilitator, alarm, description=PUMP))
    snap(facilitator, "tag,condition,priority\nLAH-1,HI,High")
    assert change_list_of(console).open == []


def test_a_workshop_warns_of_a_shared_name_and_takes_in_what_is_split_off(facilitator, console):
    alarm = make_alarm(facilitator, console, description=LEVEL)
    log(facilitator, console, *chatter(PUMP), *ONCE)
    workshop = start_bad_actor_workshop(facilitator, ConsoleRange(console))
    assert "LAH-1 HI may stand for 2 alarms" in workshop.remarks[0]
    split_alarm(facilitator, alarm, description=PUMP)
    assert [(str(item.alarm), item.annunciations) for item in workshop.items.all()] == [
        ("LAH-1 HI", 1),
        ("LAH-1 HI 2", 4),
    ]


def test_whoever_made_a_split_cannot_approve_it_by_a_baseline(claim, approver, console):
    log(approver, console, *chatter(PUMP), *ONCE)
    split = split_alarm(approver, claim.alarm, description=PUMP)
    cells = {"tag": "LAH-1", "condition": split.alarm.condition, **ALARM, "status": "approved"}
    import_text(approver, f"{','.join(cells)}\n{','.join(cells.values())}")
    split.alarm.refresh_from_db()
    assert (split.alarm.latest.cause, split.alarm.approved) == (ALARM["cause"], None)
    assert judged(claim).check("credible").status == "fail"
