"""The way back to target on the invented plant: the work that was done on two consoles, and today's plan."""

from datetime import date, timedelta

from django.utils import timezone

from alarmreg.core.access import Actor
from alarmreg.core.jobs import run_now
from alarmreg.core.services import approval
from alarmreg.safety.services import make_ruling
from assessments.demo.journal import CURED, RELAPSED, TANK_CHATTERERS
from assessments.improvement.inputs import ChosenLine, PlanRequest
from assessments.improvement.models import ConsolePlan, PlannedWork
from assessments.improvement.plan_lines import lines_of
from assessments.improvement.services.assignment import assign_lines
from assessments.improvement.services.calculations import request_plan
from assessments.improvement.services.work import mark_done, reopen_returned_work
from assessments.performance.console_range import ConsoleRange

CONSOLE = "Utilities"
TECHNICIAN = "Instrument technician"


def attest_utilities(approver: Actor) -> None:
    console = approver.site.consoles.get(name=CONSOLE)
    reason = "Rationalized on paper two years ago. The cooling water alarms are now being entered here"
    make_ruling(approver, console=console, kind="attestation", start=timezone.now(), reason=reason)


def plan_the_tank_farms_work(facilitator: Actor) -> None:
    """Two delays, which will bring the console within its targets."""
    plan = _plan_quick_wins(facilitator, "Tank farm", changes=3)
    for tag in TANK_CHATTERERS:
        _take_up(facilitator, plan, tag, "draft")


def plan_the_utilities_work(facilitator: Actor) -> None:
    """A delay that will work, and a repair that will not last."""
    plan = _plan_quick_wins(facilitator, CONSOLE, changes=8)
    in_four_weeks = facilitator.site.today() + timedelta(days=28)
    _take_up(facilitator, plan, CURED, "draft")
    _take_up(facilitator, plan, RELAPSED, "action", owner=TECHNICIAN, due_on=in_four_weeks)


def do_the_work(facilitator: Actor, approver: Actor, reference: str) -> None:
    """Approve the drafts of the work that is open, and mark the rest as done."""
    for work in facilitator.site.planned_work.filter(state=PlannedWork.State.OPEN):
        if work.alarm and work.awaits_approval:
            approval.approve(approver, work.alarm, seen=work.alarm.latest.number, reference=reference)
        else:
            mark_done(facilitator, work)


def check_the_work(facilitator: Actor) -> None:
    reopen_returned_work(facilitator.site.consoles.get(name=CONSOLE))


def plan_todays_work(facilitator: Actor) -> None:
    """A plan of the verdicts' window, from which a draft and an action item are open."""
    console = facilitator.site.consoles.get(name=CONSOLE)
    plan = _make_plan(facilitator, ConsoleRange(console), PlanRequest())
    in_a_week = facilitator.site.today() + timedelta(days=7)
    _take_up(facilitator, plan, "PDAH-312", "draft")
    _take_up(facilitator, plan, "AT-322", "action", owner=TECHNICIAN, due_on=in_a_week)


def _plan_quick_wins(facilitator: Actor, console_name: str, changes: int) -> ConsolePlan:
    """A plan of repairs and delays, from the last three weeks."""
    console = facilitator.site.consoles.get(name=console_name)
    now = timezone.now()
    console_range = ConsoleRange(console, now - timedelta(days=21), now)
    return _make_plan(facilitator, console_range, PlanRequest(changes=changes, only=("repair", "delay")))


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
