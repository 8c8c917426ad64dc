"""Drawing a drill plan, recording its results, and choosing who runs it."""

import secrets
from collections.abc import Sequence
from datetime import date
from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied, ValidationError

from alarmreg.common.errors import InputError
from alarmreg.core.access import Ability, Actor, role_on
from alarmreg.core.audit import assign_fields, log, write_transaction
from alarmreg.core.models import Role
from alarmreg.core.signals import records_changed
from alarmreg.drills.models import Drill, DrillPlan
from alarmreg.drills.sampling import SampleSize, draw_sample, sample_size
from alarmreg.names import fold
from alarmreg.register.models import Alarm

MAX_PAIRS = 50_000
MAX_DRILLS = 10_000


def is_runner(actor: Actor, plan: DrillPlan) -> bool:
    """Whether the actor runs this plan. Only those who do see who was drilled and how each did."""
    return plan.runners.filter(pk=actor.user.pk).exists()


def require_runner(actor: Actor, plan: DrillPlan) -> None:
    if not is_runner(actor, plan):
        raise PermissionDenied("Only those who run this plan may see or record its drills.")


def plan_size(*, alarms: Sequence[Alarm], operators: Sequence[str], margin: float, is_full: bool) -> SampleSize:
    if not alarms or not operators:
        raise InputError("A plan needs at least one alarm and one operator.")
    if len(set(map(fold, operators))) < len(operators):
        raise ValidationError({"operators": "Each operator needs a name of their own."})
    max_pairs = MAX_DRILLS if is_full else MAX_PAIRS
    if len(alarms) * len(operators) > max_pairs:
        raise InputError(f"This plan can have at most {max_pairs:,} pairs of operator and alarm. Split the group.")
    DrillPlan(margin=margin).clean_fields(exclude={field.name for field in DrillPlan._meta.fields} - {"margin"})
    return sample_size(len(operators), len(alarms), margin, is_full=is_full)


def draw_plan(
    actor: Actor,
    *,
    name: str,
    alarms: Sequence[Alarm],
    operators: Sequence[str],
    starts_on: date | None = None,
    margin: float = 0.05,
    is_full: bool = False,
) -> DrillPlan:
    """Draw a plan at random. The seed is never the user's to choose, or a draw could be picked for its operators."""
    alarms = list(dict.fromkeys(alarms))
    starts_on = starts_on or actor.site.today()
    if starts_on > actor.site.today():
        raise ValidationError({"starts_on": "A plan cannot be dated ahead."})
    size = plan_size(alarms=alarms, operators=operators, margin=margin, is_full=is_full)
    with write_transaction(actor, Ability.EDIT):
        marts = {alarm: _mart_min(actor, alarm) for alarm in alarms}
        plan = DrillPlan(site=actor.site, operators=list(operators))
        values = {
            "name": name,
            "starts_on": starts_on,
            "margin": margin,
            "is_full": is_full,
            "seed": secrets.randbelow(2**31),
        }
        changes = assign_fields(plan, {**values, **size._asdict()})
        plan.save()
        plan.alarms.set(alarms)
        plan.runners.add(actor.user)
        pairs = draw_sample(operators, alarms, plan.seed, size.sample_size)
        drills = []
        for number, (operator, alarm) in enumerate(pairs, 1):
            drills.append(Drill(plan=plan, number=number, operator=operator, alarm=alarm, mart_min=marts[alarm]))
        Drill.objects.bulk_create(drills)
        log(actor, "drew", plan, changes)
        _send_alarms_changed(plan, f"{actor.user} drew the drill plan {plan}")
        return plan


def _mart_min(actor: Actor, alarm: Alarm) -> float:
    """The maximum allowable response time (MART): the shortest among the alarm's claims."""
    claims = actor.site.claims.filter(alarm=alarm, retired=False)
    revisions = [claim.of_record for claim in claims]
    if not revisions or any(each.process_safety_time_min is None for each in revisions):
        raise ValidationError(
            {"alarms": f"{alarm} needs a claim with a process safety time, to time its drills against."}
        )
    marts = []
    for revision in revisions:
        marts.append(revision.process_safety_time_min - (revision.process_reaction_min or 0))
    return float(min(marts))


def record_drill(
    actor: Actor, drill: Drill, *, was_right: bool, took_min: float, done_on: date | None = None, reason: str = ""
) -> Drill:
    """Record one drill's result.

    A response that is wrong, or slower than MART, fails. Only an approver may correct a result, with a reason.
    """
    plan = drill.plan
    done_on = done_on or actor.site.today()
    require_runner(actor, plan)
    if not plan.starts_on <= done_on <= min(plan.ends_on, actor.site.today()):
        raise ValidationError(
            {"done_on": f"The plan runs from {plan.starts_on} to {plan.ends_on}, and no drill is dated ahead."}
        )
    with write_transaction(actor, Ability.EDIT):
        drill = plan.drills.get(pk=drill.pk)
        values: dict[str, Any] = {"done_on": done_on, "was_right": was_right, "took_min": took_min}
        is_correction = drill.done_on is not None
        changes = assign_fields(drill, {**values, "passed": was_right and took_min <= drill.mart_min})
        may_correct = actor.can(Ability.APPROVE) and bool(reason.strip())
        if changes and is_correction and not may_correct:
            raise PermissionDenied("This drill has its result. Correcting one takes an approver and a reason.")
        if changes:
            drill.save()
            # Not the result or the day: with the shift rota, they would tell any reader who failed.
            log(actor, "corrected a result in" if is_correction else "recorded a result in", plan, reason=reason)
            _send_alarms_changed(plan, f"A drill of {plan} was recorded")
        return drill


def set_runners(actor: Actor, plan: DrillPlan, usernames: Sequence[str]) -> None:
    with write_transaction(actor, Ability.EDIT if is_runner(actor, plan) else Ability.ADMINISTER):
        found = User.objects.filter(username__in=usernames)
        users = {user.username: user for user in found}
        for name in usernames:
            if name not in users or role_on(plan.site, users[name]) in (None, Role.AUDITOR):
                raise ValidationError({"runners": f"{name} has no role on this site that may record drills."})
        if not users:
            raise ValidationError({"runners": "Somebody must run the plan."})
        log(actor, "chose who runs", plan, {"runners": (list(map(str, plan.runners.all())), list(users))})
        plan.runners.set(users.values())


def _send_alarms_changed(plan: DrillPlan, cause: str) -> None:
    records_changed.send(Alarm, site=plan.site, records=list(plan.alarms.all()), cause=cause)
