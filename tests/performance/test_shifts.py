import random
import statistics
from collections import Counter, defaultdict
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import fastexcel
import pytest

from alarmreg.core.access import actor_on
from alarmreg.core.services.sites import update_site
from tests.performance.journal import at, episode
from tests.reports.reading import Made

TEN_MINUTES = timedelta(minutes=10)
SETTINGS = "/sites/works/settings/site/"


def shift_times(**starts):
    return [{"name": name, "start": start} for name, start in starts.items()]


def on_duty(starts, zone, first, last):
    """The shift of each minute, found by watching the clock: the next one comes on when its time is reached."""
    handovers = []
    for days in range(-3, (last - first).days + 4):
        day = (first + timedelta(days=days)).date()
        handovers += [(datetime.fromisoformat(f"{day} {start}"), name) for name, start in starts.items()]
    handovers.sort()
    duty = {}
    minute = first
    while minute <= last:
        while handovers[0][0] <= minute.astimezone(zone).replace(tzinfo=None):
            _, shift = handovers.pop(0)
        duty[minute] = shift
        minute += timedelta(minutes=1)
    return duty


def plain_kpis(starts, zone, periods, alarms):
    duty = on_duty(starts, zone, periods[0], periods[-1])
    counts, waits, floods = defaultdict(list), defaultdict(list), Counter()
    flood_periods, is_in_flood = Counter(), False
    for period in periods:
        shift = duty[period]
        came = [wait for time, wait in alarms if period <= time < period + TEN_MINUTES]
        goes_on = is_in_flood and len(came) >= 5 and period - TEN_MINUTES in periods
        is_in_flood = goes_on or len(came) > 10
        floods[shift] += is_in_flood and not goes_on
        flood_periods[shift] += is_in_flood
        counts[shift].append(len(came))
        waits[shift] += came
    return {
        shift: {
            "covered_hours": len(each) / 6,
            "annunciations": sum(each),
            "share_pct": 100 * sum(each) / len(alarms),
            "per_hour": 6 * sum(each) / len(each),
            "peak_10min": max(each),
            "periods_over_10_pct": 100 * sum(count > 10 for count in each) / len(each),
            "floods": floods[shift],
            "flood_time_pct": 100 * flood_periods[shift] / len(each),
            "ack_median_s": statistics.median(waits[shift]),
        }
        for shift, each in counts.items()
    }


@pytest.mark.parametrize(
    ("zone", "first_day", "starts"),
    [
        ("Europe/Berlin", "2026-03-28", {"Night": "22:00", "Early": "02:30", "Late": "14:00"}),  # 02:30 is skipped
        ("Europe/Berlin", "2025-10-25", {"Night": "22:00", "Early": "02:30", "Late": "14:00"}),  # 02:30 comes twice
        ("Australia/Lord_Howe", "2026-04-03", {"A": "00:00", "B": "01:45"}),  # the clock goes back by half an hour
        ("Asia/Kathmandu", "2026-05-01", {"Day": "06:00", "Night": "18:00"}),  # no period starts on the hour
    ],
)
def test_each_shifts_kpis_agree_with_a_plain_loop(admin, load, rest, zone, first_day, starts):
    update_site(admin, time_zone=zone, shift_times=shift_times(**starts))
    chance = random.Random(first_day)
    first = datetime.fromisoformat(first_day).replace(tzinfo=UTC)
    periods = [first + number * TEN_MINUTES for number in (*range(270), *range(450, 480))]  # with a gap of 30 hours
    alarms, rows = [], []
    for period in periods:
        rows.append((period, "FI-1 HI", "other", ""))
        for number in range(chance.choice([0, 0, 1, 6, 12])):
            time, wait = period + timedelta(seconds=chance.randrange(500)), chance.randrange(1, 90)
            alarms.append((time, wait))
            rows += [
                (time, f"X-{number} HI", "alarm", ""),
                (time + timedelta(seconds=wait), f"X-{number} HI", "ack", ""),
            ]
    load(rows)

    found = {row["shift"]: row for row in rest("shifts", last_days=7)["results"]}

    expected = plain_kpis(starts, ZoneInfo(zone), periods, alarms)
    assert found.keys() == expected.keys()
    for shift, kpis in expected.items():
        assert {key: found[shift][key] for key in kpis} == pytest.approx(kpis), shift


def test_the_night_of_a_clock_change_is_an_hour_shorter(admin, load, rest):
    update_site(admin, time_zone="Europe/London", shift_times=shift_times(Day="06:00", Night="18:00"))
    start = datetime(2026, 3, 28, tzinfo=UTC)
    load([(start + timedelta(hours=hours), "FI-1 HI", "other", "") for hours in range(0, 48, 6)])
    rows = rest("shifts", **{"from": "2026-03-28T06:00", "to": "2026-03-29T06:00"})["results"]
    assert [(row["shift"], row["covered_hours"], row["per_hour"]) for row in rows] == [("Day", 12, 0), ("Night", 11, 0)]


def test_a_shift_without_covered_time_is_unknown_and_not_calm(admin, load, rest, page):
    update_site(admin, shift_times=shift_times(Day="06:00", Night="18:00"))
    load([row for second in (0, 10, 20) for row in episode(at(7, second), "FI-1 HI", 2)])
    day, night = rest("shifts")["results"]
    assert (day["annunciations"], day["chattering_alarms"]) == (3, 1)
    assert {key for key, value in night.items() if value is not None} == {"shift", "start", "end", "covered_hours"}
    assert "18 alarms an hour on Day</h1>" in page("console-shifts").text


def test_the_tab_and_the_sheet_come_with_the_shift_times_and_follow_them(admin, tanks, page, pages, rest):
    def sheets():
        return fastexcel.read_excel(page("console-workbook").getvalue())

    assert ">Shifts<" not in page("console").text
    assert "Shifts" not in sheets().sheet_names
    assert "no shift times" in rest("shifts")["unknown"]
    for day_starts, annunciations in [("6:00", [2, 18]), ("03:30", [14, 6])]:
        typed = f"Night shift, 18:00\r\n\r\nDay  {day_starts}"
        pages(admin).post(SETTINGS, {"name": "The works", "time_zone": "UTC", "shift_times": typed})
        sheet = sheets().load_sheet("Shifts").to_polars()
        assert (list(sheet["Shift"]), list(sheet["Annunciations"])) == (["Day", "Night shift"], annunciations)
    assert ">Shifts<" in page("console").text
    assert "Night shift 18:00\nDay 03:30" in pages(admin).get(SETTINGS).text


def test_the_monthly_report_has_the_shifts(admin, tanks):
    update_site(admin, shift_times=shift_times(Daylight="06:00", Night="18:00"))
    report = Made(actor_on("works", admin.user), kind="performance", month=date(2026, 6, 1))
    assert "Daylight 06:00 18:00 24 2 0.0833" in " ".join(report.text.split())
    assert len(report.sheet("Shifts")) == 2


@pytest.mark.parametrize(
    ("entries", "cause"),
    [
        (shift_times(Day="06:00"), "from 2 to 12 shifts"),
        (shift_times(Day="06:00", Night="24:00"), "The start of Night must be a time"),
        (shift_times(Day="06:00", Night="6:00"), "Day starts at 06:00 and Night at 06:00"),
        (shift_times(Day="00:10", Night="23:30"), "Night starts at 23:30 and Day at 00:10"),
        (shift_times(Day="06:00", DAY="18:00"), "Two shifts are called DAY"),
        ([{"name": "Day"}, {"name": "Night", "start": "18:00"}], "Shift 1 needs a name and a start"),
        ("Day 06:00", "Expected a list"),
    ],
)
def test_bad_shift_times_are_refused_with_the_cause(admin, api, site, entries, cause):
    response = api(admin).patch("/api/v1/sites/works/", {"shift_times": entries}, format="json")
    assert cause in response.json()["error"]["message"]
    site.refresh_from_db()
    assert site.shifts == []


def test_the_page_names_a_bad_line_and_keeps_the_typing(admin, pages):
    for typed, cause in [("Day 06:00\nNight", "Line 2 needs a name"), ("Day 06:00\nNight 6pm", "start of Night")]:
        text = pages(admin).post(SETTINGS, {"name": "The works", "time_zone": "UTC", "shift_times": typed}).text
        assert cause in text
        assert typed in text
