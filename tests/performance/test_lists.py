import pytest

from alarmreg.core.services.sites import save_console
from tests.factories import make_alarm
from tests.performance.journal import at, episode


def columns(listed, *names):
    return [tuple(row[name] for name in names) for row in listed["results"]]


@pytest.mark.parametrize(
    ("table", "names", "expected"),
    [
        ("chattering", ("tag", "times"), [("FI-1", 2)]),
        ("fleeting", ("tag", "times"), [("PI-2", 1)]),
        ("stale", ("tag", "duration_h", "returned"), [("TI-3", 45, False)]),
        ("possibly-stale", ("tag",), []),
        ("standing", ("tag", "start"), [("TI-3", "2026-06-01T03:00:00Z")]),
        ("shelved", ("tag", "duration_h"), [("PI-2", 4)]),
        ("floods", ("tag", "start", "annunciations"), [("X-01", "2026-06-01T04:00:00Z", 12)]),
        ("priorities", ("priority", "share_pct"), [("Low", 80), ("Medium", 10), ("High", 10), ("Critical", 0)]),
        ("days", ("day", "annunciations", "stale_alarms"), [("2026-06-01", 19, 1), ("2026-06-02", 1, 1)]),
    ],
)
def test_each_list_has_what_belongs_on_it(tanks, rest, table, names, expected):
    assert columns(rest(table), *names) == expected


def test_bad_actors_come_worst_first_and_name_their_record(tanks, facilitator, rest):
    alarm = make_alarm(facilitator, tanks, "lah-1", condition="PVHI")
    listed = rest("bad-actors", page_size=2)
    assert columns(listed, "tag", "cumulative_pct", "alarm") == [("FI-1", 20, None), ("LAH-1", 30, alarm.pk)]
    assert (listed["count"], listed["unknown"]) == (16, None)


def test_a_floods_range_gives_its_sequence(tanks, rest):
    (flood,) = rest("floods")["results"]
    sequence = rest("sequence", **{"from": flood["start"], "to": flood["end"]})
    assert columns(sequence, "tag", "after_s") == [(f"X-{number + 1:02}", 10 * number) for number in range(12)]


def test_alarms_that_come_together_are_paired(load, rest, page):
    load([row for hour in range(5) for name in ("A-1 HI", "B-1 LO") for row in episode(at(hour), name, 30)])
    assert columns(rest("pairs"), "tag", "other_tag", "times", "share_pct") == [("A-1", "B-1", 5, 100)]
    assert "alarm/?tag=B-1&amp;condition=LO" in page("console-pairs").text


def test_an_alarm_is_unregistered_until_the_register_puts_it_on_this_console(tanks, facilitator, rest):
    make_alarm(facilitator, tanks, "FI-1")
    elsewhere = make_alarm(facilitator, save_console(facilitator, name="Jetty"), "LAH-1")
    listed = rest("unregistered")
    assert (listed["count"], columns(listed, "tag", "alarm")[0]) == (15, ("LAH-1", elsewhere.pk))


@pytest.mark.parametrize(
    ("classes", "hours", "reasons"),
    [([], 48, []), ([], 49, ["over its limit"]), (["General", "safety ipl"], 1, ["not allowed"])],
)
def test_the_classes_say_whether_an_alarm_may_be_shelved(console, facilitator, load, rest, classes, hours, reasons):
    make_alarm(facilitator, console, classes=classes)
    load([(at(0), "LAH-1 HI", "shelve", ""), (at(hours), "LAH-1 HI", "unshelve", "")])
    assert [row["reason"] for row in rest("unauthorised")["results"]] == reasons


@pytest.mark.parametrize("table", ["fleeting", "stale", "possibly-stale", "standing"])
def test_without_returns_the_lists_that_need_lengths_are_unknown(load, rest, page, table):
    load([episode(at(1), "FI-1 HI", 2)[0]])
    assert rest(table)["count"] is None
    assert "logs no returns" in page(f"console-{table}").text


def test_events_are_found_by_alarm_kind_and_range(tanks, rest):
    assert columns(rest("events", tag="pi-2", condition="Low"), "kind") == [("shelve",), ("return",), ("alarm",)]
    assert columns(rest("events", tag="PI-2", oldest_first="true", page_size=1), "kind") == [("alarm",)]
    assert rest("events", tag="PI-2", condition="HI")["count"] == 0
    assert columns(rest("events", kind="ack", last_days=1), "time") == [("2026-06-02T06:00:40Z",)]
