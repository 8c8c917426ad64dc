"""Turning a plan's lines into drafts, a workshop's queue or action items."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction

from alarmreg.common.errors import ConflictError, InputError
from alarmreg.common.formatting import pluralize_count
from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import assign_fields, log, write_transaction
from alarmreg.core.services import revisions
from alarmreg.names import AlarmKey, fold
from alarmreg.register.models import Alarm
from alarmreg.register.services import create_alarm
from alarmreg.workshop.models import Workshop
from alarmreg.workshop.services.workshops import create_workshop
from assessments.improvement.draft_designs import DELAYS
from assessments.improvement.inputs import ChosenLine
from assessments.improvement.models import ConsolePlan, PlannedWork
from assessments.improvement.plan_lines import SiteLine, lines_of
from assessments.improvement.services.calculations import line_of
from assessments.kpis.analysis.rates import PERIODS_AN_HOUR
from assessments.performance.console_range import ConsoleRange
from assessments.performance.unregistered import annunciated_alarms, draft_values, with_descriptions
from assessments.replay import Change, Guard
from assessments.replay.site_guard import guard_for

Route = PlannedWork.Route


@dataclass
class Assignment:
    """The work that was made, and a sentence on each chosen line that was left out."""

    work: list[PlannedWork] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    workshop: Workshop | None = None

    def __str__(self) -> str:
        if self.workshop:
            return f"Queued {pluralize_count(len(self.work), 'alarm')} in the workshop {self.workshop}."
        noun = "draft" if self.work[0].route == Route.DRAFT else "action item"
        return f"Made {pluralize_count(len(self.work), noun)}."


def assign_lines(
    actor: Actor,
    plan: ConsolePlan,
    *,
    route: str,
    lines: Sequence[ChosenLine],
    owner: str = "",
    due_on: date | None = None,
    name: str = "",
) -> Assignment:
    """Make work of the chosen lines. `name` is the workshop's.

    If one of their alarms was revised after it was seen, nothing is saved. A line that does not suit the route is left
    out, and so is one that today's claims make unsafe.
    """
    actor.require(Ability.EDIT)
    if plan.site_id != actor.site.pk:
        raise PermissionDenied("This plan belongs to another site.")
    if not lines:
        raise InputError("Choose at least one line.")
    seen = {line_of(plan, chosen.number).number: chosen.revision for chosen in lines}
    _check_owner_and_date(actor, route, owner, due_on)
    console_range = ConsoleRange(plan.console, plan.start, plan.end)
    guard = guard_for(plan.console)

    with write_transaction(actor, Ability.EDIT):
        site_lines = lines_of(plan, console_range)
        chosen_lines = [site_lines[number - 1] for number in sorted(seen)]
        if route != Route.ACTION:
            _check_revisions(chosen_lines, seen)
        assignment = Assignment()
        taken: dict[AlarmKey, SiteLine] = {}
        for line in chosen_lines:
            work = _new_work(actor, plan, line, route)
            try:
                _check_line(line, route, guard, taken.get(line.key))
                with transaction.atomic():
                    _write_to_the_register(actor, console_range, line, work)
            except (InputError, ValidationError) as error:
                reason = " ".join(error.messages) if isinstance(error, ValidationError) else error
                assignment.left_out.append(f"Line {work.line} is left out. {reason}")
            else:
                taken[line.key] = line
                assignment.work.append(work)
        if not assignment.work:
            raise InputError(" ".join(["Nothing was saved.", *assignment.left_out[:5]]))
        if route == Route.WORKSHOP:
            assignment.workshop = _start_workshop(actor, plan, assignment, name)
        for work in assignment.work:
            values = {"route": route, "workshop": assignment.workshop, "owner": owner.strip(), "due_on": due_on}
            changes = assign_fields(work, values)
            work.save()
            log(actor, "took up", work, changes, reason=f"Line {work.line} of {plan}")
        return assignment


def _check_owner_and_date(actor: Actor, route: str, owner: str, due_on: date | None) -> None:
    errors = {}
    if route == Route.ACTION and not owner.strip():
        errors["owner"] = "An action item needs an owner."
    if route == Route.ACTION and due_on is None:
        errors["due_on"] = "An action item needs a date."
    if due_on and due_on < actor.site.today():
        errors["due_on"] = "The date has passed."
    if errors:
        raise ValidationError(errors)


def _check_revisions(lines: Sequence[SiteLine], seen: dict[int, int | None]) -> None:
    for line in lines:
        if line.revision != seen[line.line.number] and line.work is None:
            now = f"at revision {line.revision}" if line.alarm else "not in the register"
            raise ConflictError(f"{line.key} is {now}, which is not what you saw. Nothing was saved; look again.")


def _check_line(line: SiteLine, route: str, guard: Guard, earlier: SiteLine | None) -> None:
    """Raise an InputError that says why the line cannot take this route."""
    if line.work:
        raise InputError(f"The work on {line.key} is {line.work.state} already.")
    if earlier:
        raise InputError(f"Line {earlier.line.number} is on {line.key} too. See what that achieves first.")
    if line.line.saved <= 0:
        raise InputError("It saves nothing.")
    _check_safety(line, route, guard)
    if route == Route.ACTION:
        return
    if line.placement.status == "near":
        raise InputError(f"{line.key} may be {line.placement.key}. An approver can settle that under Near matches.")
    if line.alarm and line.alarm.latest.retires:
        raise InputError(f"{line.key} is retired, or waiting to be.")
    if route == Route.DRAFT:
        _check_draftable(line)


def _check_safety(line: SiteLine, route: str, guard: Guard) -> None:
    if line.line.work != "repair" and guard.is_relied_on(line.key):
        raise InputError(f"A claimed or highly managed alarm now relies on {line.key}, so a plan can only repair it.")
    if not guard.protects(line.key):
        return
    if _would_weaken(line.line.change, guard):
        raise InputError(f"{line.key} is now claimed or highly managed, and this change is not shown to be safe.")
    if route == Route.ACTION:
        raise InputError(f"{line.key} is claimed or highly managed, so its delay needs approval. Make it a draft.")


def _would_weaken(change: Change, guard: Guard) -> bool:
    return change.remove or change.suppresses or not guard.allows_delay(change)


def _check_draftable(line: SiteLine) -> None:
    if line.line.work == "repair":
        raise InputError(f"A repair of {line.key} is no change to the register. Make it an action item.")
    if line.line.work == "workshop":
        raise InputError(f"Whether {line.key} is needed is for a workshop to decide.")
    if line.delay_conflict:
        raise InputError(line.delay_conflict)
    if line.alarm is None:
        return
    latest = line.alarm.latest
    if line.row.trigger_tag and latest.trigger_tag:
        raise InputError(f"{line.key} has a trigger already, and an alarm can have only one.")
    if line.row.mode_unit and fold(latest.mode_unit) not in ("", fold(line.row.mode_unit)):
        raise InputError(f"{line.key} follows the modes of {latest.mode_unit}, and can follow only one unit.")


def _new_work(actor: Actor, plan: ConsolePlan, site_line: SiteLine, route: str) -> PlannedWork:
    line = site_line.line
    hours = plan.result.before.covered_periods / PERIODS_AN_HOUR
    left = 0 if line.change.remove else line.annunciations - line.saved
    return PlannedWork(
        site=actor.site,
        console=plan.console,
        plan=plan,
        line=line.number,
        tag=line.change.tag,
        condition=line.change.condition,
        kind=line.work,
        action=f"{line.action} {site_line.delay_note}".strip(),
        before_per_hour=line.annunciations / hours,
        predicted_per_hour=left / hours,
        route=route,
        alarm=site_line.alarm,
        created_by=actor.user,
    )


def _write_to_the_register(actor: Actor, console_range: ConsoleRange, line: SiteLine, work: PlannedWork) -> None:
    """Register the alarm if the route needs it, and write its draft. `work` is told of both."""
    if work.route == Route.ACTION:
        return
    alarm = line.alarm or _register(actor, console_range, line)
    if work.route == Route.DRAFT:
        values = line.draft_values
        reason = f"Line {work.line} of {work.plan}. {line.line.evidence}"
        alarm = revisions.revise(actor, alarm, values=values, seen=alarm.latest.number, reason=reason)
        if not alarm.latest.is_open:
            raise InputError(f"{alarm} has this change already, in a revision that is {alarm.latest.status}.")
        work.drafted_fields = list(values)
    work.alarm = alarm
    work.revision = alarm.latest if work.route == Route.DRAFT else alarm.of_record


def _register(actor: Actor, console_range: ConsoleRange, line: SiteLine) -> Alarm:
    """Add the alarm to the register as a draft, with what the journal says of it and the delays that the DCS has."""
    logged = {"description": None, "priority": None}
    if console_range.span:
        alarms = annunciated_alarms(console_range).filter(tag=line.key.tag, condition=line.key.condition)
        logged = next(iter(with_descriptions(console_range, alarms).to_dicts()), logged)
    values = draft_values(console_range, logged["description"], logged["priority"])
    if line.in_dcs:
        values |= {name: getattr(line.in_dcs, name) for name in DELAYS}
    return create_alarm(
        actor,
        **line.placement.key._asdict(),
        values=values,
        reason=f"From the journal of {console_range.console}",
    )


def _start_workshop(actor: Actor, plan: ConsolePlan, assignment: Assignment, name: str) -> Workshop:
    counts = {}
    remarks = []
    for work in assignment.work:
        line = line_of(plan, work.line)
        assert work.alarm
        counts[work.alarm.pk] = line.annunciations
        remarks.append(f"{line.action} {line.evidence}")
    name = name.strip() or f"Plan of {plan.console}"[:100]
    return create_workshop(actor, counts, name=name, bad_actors_first=True, top=len(counts), remarks=remarks)
