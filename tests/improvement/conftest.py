"""A console whose load can be counted by hand. Its journal is the 30 days up to the last midnight."""

from datetime import UTC, datetime, time, timedelta

import pytest
from django.utils import timezone

from alarmreg.core import jobs
from alarmreg.modes.services import create_unit
from alarmreg.safety.services import make_ruling
from assessments.improvement.inputs import ChosenLine, PlanRequest
from assessments.improvement.plan_lines import lines_of
from assessments.improvement.services.assignment import assign_lines
from assessments.improvement.services.calculations import request_plan
from assessments.performance.console_range import ConsoleRange
from tests.factories import approved, import_events, make_alarm, make_claim, work
from tests.fixture_cache import built_once

HOUR = 3600


def midnight(days_from_today=0):
    return datetime.combine(timezone.now().date(), time(), UTC) + timedelta(days=days_from_today)


def chatter(tag="FI-2"):
    """A day's episodes: each hour, 6 that last 2 s and start 20 s apart. That is 144."""
    return [(hour * HOUR + 60 + 20 * repeat, tag, "HI", 2) for hour in range(24) for repeat in range(6)]


def bad_value():
    """A day's episodes: 8 an hour, which is 192."""
    return [(200 + at * 450, "AI-3", "BADPV", 100) for at in range(192)]


def journal(days, episodes_on, more=()):
    """These days, counted from today, with a row at each end of each so that all of it is covered."""
    rows = [(midnight(day) + timedelta(seconds=second), *rest) for day, second, *rest in more]
    for day in days:
        start = midnight(day)
        rows += [
            (start + timedelta(seconds=second), "LAH-1", "HI", "other") for second in (0, 12 * HOUR, 24 * HOUR - 1)
        ]
        for second, tag, condition, length in episodes_on(day):
            rows.append((start + timedelta(seconds=second), tag, condition, "alarm"))
            rows.append((start + timedelta(seconds=second + length), tag, condition, "return"))
    lines = [f"{at.isoformat()},{tag},{condition},{event}" for at, tag, condition, event in sorted(rows)]
    return "\n".join(["time,tag,condition,event", *lines])


@pytest.fixture
@built_once
def noisy(facilitator, approver, console):
    """14 alarms an hour: 6 from FI-2, which has an off-delay of 5 s, and 8 from AI-3, which is not registered."""
    make_claim(facilitator, make_alarm(facilitator, console, approver=approver), approver=approver)
    make_alarm(facilitator, console, "FI-2", approver=approver, off_delay_s=5, setpoint=50)
    make_ruling(approver, console=console, kind="attestation", start=midnight(), reason="Rationalized elsewhere")
    import_events(facilitator, console, journal(range(-30, 0), lambda day: [*chatter(), *bad_value()]))
    work()
    return console


def make_plan(actor, console, request=None, **options):
    plan = request_plan(actor, ConsoleRange(console), request or PlanRequest(**options))
    jobs.run_now(plan.job)
    plan.refresh_from_db()
    return plan


@pytest.fixture
@built_once
def plan(facilitator, noisy):
    """Line 1 repairs AI-3. Line 2 gives FI-2 an off-delay of 30 s more, which leaves one annunciation an hour."""
    fixed = [
        {"work": "repair", "change": {"tag": "AI-3", "condition": "BADPV", "remove": True}},
        {"work": "delay", "change": {"tag": "FI-2", "condition": "HI", "off_delay_s": 30}},
    ]
    return make_plan(facilitator, noisy, fixed=fixed, only=())


def assign(actor, plan, route, *numbers, **values):
    """Take up these lines, with their alarms as they are now."""
    lines = [line for line in lines_of(plan, ConsoleRange(plan.console)) if line.line.number in numbers]
    chosen = [ChosenLine(number=line.line.number, revision=line.revision) for line in lines]
    if route == "action":
        values = {"owner": "Instrument technician", "due_on": actor.site.today(), **values}
    return assign_lines(actor, plan, route=route, lines=chosen, **values)


def finished(client, response):
    """The job of an accepted request once it has run, and what its result leads to."""
    assert response.status_code == 202, response.json()
    jobs.run(response.json()["id"])
    job = client.get(response["Location"]).json()
    return job, client.get(job["result"]["url"]).json() if job["result"] else None


def approved_unit(facilitator, approver, console):
    """The unit R-1 is idle from 02:00 to 04:00 each day, and PI-4 annunciates 4 times then and never otherwise."""
    approved(approver, create_unit(facilitator, name="R-1", values={"modes": ["Running", "Idle"]}))
    modes = []
    for day in range(-30, 0):
        modes += [(day, 2 * HOUR, "R-1", "Idle", "operating_mode"), (day, 4 * HOUR, "R-1", "Running", "operating_mode")]

    def in_idle(day):
        return [(2 * HOUR + 700 + 1500 * at + day * 37 % 500, "PI-4", "LO", 400) for at in range(4)]

    import_events(facilitator, console, journal(range(-30, 0), in_idle, modes))
