"""The way back to target on the invented plant's worst console: last month's work, its results, and today's plan."""

from datetime import date, timedelta

from django.utils import timezone

from alarmreg.core.access import Actor
from alarmreg.core.jobs import run_now
from alarmreg.core.services import approval
from alarmreg.safety.services import make_ruling
from assessments.demo.journal import CURED, RELAPSED, WORK_DONE_AGO
from assessments.improvement.inputs import ChosenLine, PlanRequest
from assessments.improvement.models import ConsolePlan, PlannedWork
from assessments.improvement.plan_lines import lines_of
from assessments.improvement.services.assignment import assign_lines
from assessments.improvement.services.calculations import request_plan
from assessments.improvement.services.work import mark_done, reopen_returned_work
from assessments.performance.console_range import ConsoleRange

CONSOLE = "Utilities"
TECHNICIAN = "Instrument technician"


def do_last_months_work(facilitator: Actor, approver: Actor) -> dict[str, float | None]:
    """A delay that worked, and a repair that did not last. The result is the delays that the DCS now has for `CURED`."""
    site = facilitator.site
    console = site.consoles.get(name=CONSOLE)
    now = timezone.now()
    reason = "Rationalized on paper two years ago. The cooling water alarms are now being entered here"
    make_ruling(approver, console=console, kind="attestation", start=now - timedelta(days=50), reason=reason)

    done_at = now - WORK_DONE_AGO
    planned_at = done_at - timedelta(days=4)
    console_range = ConsoleRange(console, planned_at - timedelta(days=21), planned_at)
    plan = _make_plan(facilitator, console_range, PlanRequest(changes=8, only=("repair", "delay")))
    delay = _take_up(facilitator, plan, CURED, "draft")
    assert delay.alarm
    alarm = approval.approve(approver, delay.alarm, seen=delay.alarm.latest.number, reference="MOC-0388")
    repair = _take_up(facilitator, plan, RELAPSED, "action", owner=TECHNICIAN, due_on=site.today())
    mark_done(facilitator, repair)

    # No service can do these, as none can go back in time.
    site.jobs.filter(pk=plan.job_id).update(created_at=planned_at, finished_at=planned_at)
    console.planned_work.update(created_at=planned_at, done_at=done_at, due_on=done_at.date())
    reopen_returned_work(console)
    return {"on_delay_s": alarm.latest.on_delay_s}


def plan_todays_work(facilitator: Actor) -> None:
    """A plan of the verdicts' window, from which a draft and an action item are open."""
    console = facilitator.site.consoles.get(name=CONSOLE)
    plan = _make_plan(facilitator, ConsoleRange(console), PlanRequest())
    in_a_week = facilitator.site.today() + timedelta(days=7)
    _take_up(facilitator, plan, "PDAH-312", "draft")
    _take_up(facilitator, plan, "AT-322", "action", owner=TECHNICIAN, due_on=in_a_week)


def _make_plan(facilitator: Actor, console_range: ConsoleRange, request: PlanRequest) -> ConsolePlan:
    plan = request_plan(facilitator, console_range, request)
    run_now(plan.job)
    return ConsolePlan.objects.get(pk=plan.pk)


def _take_up(
    facilitator: Actor, plan: ConsolePlan, tag: str, route: str, owner: str = "", due_on: date | None = None
) -> PlannedWork:
    lines = lines_of(plan, ConsoleRange(plan.console))
    first = next(line for line in lines if line.key.tag == tag)
    chosen = ChosenLine(number=first.line.number, revision=first.revision)
    return assign_lines(facilitator, plan, route=route, lines=[chosen], owner=owner, due_on=due_on).work[0]
