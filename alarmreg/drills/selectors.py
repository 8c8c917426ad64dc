"""The progress of drill plans, and which plan counts for each alarm."""

from collections import defaultdict
from datetime import date

from django.db.models import Count, Q

from alarmreg.core.models import Site
from alarmreg.drills.models import DrillPlan
from alarmreg.drills.progress import DrillFacts
from alarmreg.evidence.intervals import months_after
from alarmreg.names import fold


def progress_of_plans(site: Site, as_of: date) -> dict[DrillPlan, DrillFacts]:
    """The progress of each plan that had started by this day, newest first."""
    held = Q(drills__done_on__lte=as_of)
    plans = site.drill_plans.filter(starts_on__lte=as_of).annotate(
        done=Count("drills", filter=held),
        failed=Count("drills", filter=held & Q(drills__passed=False)),
        recent=Count("drills", filter=held & Q(drills__done_on__gt=months_after(as_of, -12))),
    )
    progress: dict[DrillPlan, DrillFacts] = {}
    for plan in plans.order_by("-starts_on", "-pk"):
        progress[plan] = DrillFacts(
            plan=plan.name,
            ends_on=plan.ends_on,
            planned=plan.sample_size,
            reject_at_with_stress=plan.reject_at_with_stress,
            operators=len(plan.operators),
            done=plan.done,
            failed=plan.failed,
            practices_per_year=plan.recent / len(plan.operators),
        )
    return progress


def drills_by_alarm(site: Site, as_of: date) -> dict[int, DrillFacts]:
    """By alarm id, the progress of the plan that counts for it."""
    progress = progress_of_plans(site, as_of)
    by_id = {plan.pk: plan for plan in progress}
    plans: dict[int, dict[DrillPlan, DrillFacts]] = defaultdict(dict)
    # In the order of the draws, which nobody can backdate.
    for alarm_id, plan_id in site.drill_plans.filter(pk__in=by_id).order_by("-pk").values_list("alarms", "pk"):
        plan = by_id[plan_id]
        plans[alarm_id][plan] = progress[plan]
    by_alarm = {}
    for alarm_id, alarm_plans in plans.items():
        if facts := governing_plan(alarm_plans, as_of):
            by_alarm[alarm_id] = facts
    return by_alarm


def governing_plan(plans: dict[DrillPlan, DrillFacts], as_of: date) -> DrillFacts | None:
    """The progress of the plan that counts, among one alarm's plans with the latest draw first.

    A rejection stands until the group passes a later plan in full. Waiting does not clear it.
    """
    later_passes: list[DrillPlan] = []
    for plan, facts in plans.items():
        is_cleared = any(drills_same_group(later, plan) for later in later_passes)
        if facts.is_rejected and not is_cleared:
            return facts
        if facts.is_passed:
            later_passes.append(plan)
    # A plan takes over with its first drill, so that merely drawing one hides no result.
    running = [facts for facts in plans.values() if as_of <= facts.ends_on]
    if not running:
        return None
    begun = [facts for facts in running if facts.done]
    counting = begun[0] if begun else running[0]
    return counting.model_copy(update={"practices_per_year": practices_per_year(plans, as_of)})


def drills_same_group(later: DrillPlan, earlier: DrillPlan) -> bool:
    """Whether a later plan drills the same operators as an earlier one, so that passing it clears a rejection.

    Another shift's success says nothing of this one. After a year, though, its people may all have moved on.
    """
    earlier_operators = set(map(fold, earlier.operators))
    later_operators = set(map(fold, later.operators))
    is_as_large = len(later_operators) >= len(earlier_operators)
    has_most_of_them = 2 * len(earlier_operators & later_operators) > len(earlier_operators)
    is_long_after = later.starts_on > months_after(earlier.ends_on, 12)
    return is_as_large and (has_most_of_them or is_long_after)


def practices_per_year(plans: dict[DrillPlan, DrillFacts], as_of: date) -> float:
    """The last year's drills, shared among all who are named: one shift's drills are no practice for another."""
    drills_held = 0
    operators: set[str] = set()
    for plan, facts in plans.items():
        drills_held += round(facts.practices_per_year * facts.operators)
        if facts.practices_per_year or as_of <= facts.ends_on:
            operators.update(map(fold, plan.operators))
    return drills_held / len(operators)
