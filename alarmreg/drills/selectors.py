from collections import defaultdict
from datetime import date

from django.db.models import Count, Q

from alarmreg.core.models import Site
from alarmreg.drills.models import DrillPlan
from alarmreg.drills.progress import DrillFacts
from alarmreg.evidence.intervals import months_after
from alarmreg.names import fold


def progress_of_plans(site: Site, as_of: date) -> dict[DrillPlan, DrillFacts]:
    """The plans that had started by this day, newest first."""
    held = Q(drills__done_on__lte=as_of)
    plans = site.drill_plans.filter(starts_on__lte=as_of).annotate(
        done=Count("drills", filter=held),
        failed=Count("drills", filter=held & Q(drills__passed=False)),
        recent=Count("drills", filter=held & Q(drills__done_on__gt=months_after(as_of, -12))),
    )
    return {
        plan: DrillFacts(
            plan=plan.name,
            ends_on=plan.ends_on,
            planned=plan.sample_size,
            reject_at_with_stress=plan.reject_at_with_stress,
            operators=len(plan.operators),
            done=plan.done,
            failed=plan.failed,
            practices_per_year=plan.recent / len(plan.operators),
        )
        for plan in plans.order_by("-starts_on", "-pk")
    }


def drills_by_alarm(site: Site, as_of: date) -> dict[int, DrillFacts]:
    by_id = {plan.pk: (plan, facts) for plan, facts in progress_of_plans(site, as_of).items()}
    plans: dict[int, dict[DrillPlan, DrillFacts]] = defaultdict(dict)
    # In the order of the draws, which nobody can backdate.
    for alarm_id, plan_id in site.drill_plans.filter(pk__in=by_id).order_by("-pk").values_list("alarms", "pk"):
        plans[alarm_id].update([by_id[plan_id]])
    return {alarm_id: facts for alarm_id, own in plans.items() if (facts := in_force(own, as_of))}


def in_force(plans: dict[DrillPlan, DrillFacts], as_of: date) -> DrillFacts | None:
    """A rejection stands until the group passes a later plan in full. Waiting does not clear it."""
    drawn = list(plans)
    newest_first = list(plans.values())
    for at, plan in enumerate(drawn):
        is_cleared = any(plans[later].is_passed and is_of_the_group(later, plan) for later in drawn[:at])
        if plans[plan].is_rejected and not is_cleared:
            return plans[plan]
    # A plan takes over with its first drill, so that merely drawing one hides no result.
    running = min(
        (facts for facts in newest_first if as_of <= facts.ends_on), key=lambda facts: not facts.done, default=None
    )
    return running and running.model_copy(update={"practices_per_year": practices_per_year(plans, as_of)})


def is_of_the_group(later: DrillPlan, earlier: DrillPlan) -> bool:
    """Another shift's success says nothing of this one. After a year, though, its people may all have moved on."""
    was, now = ({fold(name) for name in plan.operators} for plan in (earlier, later))
    is_long_after = later.starts_on > months_after(earlier.ends_on, 12)
    return len(now) >= len(was) and (2 * len(was & now) > len(was) or is_long_after)


def practices_per_year(plans: dict[DrillPlan, DrillFacts], as_of: date) -> float:
    """The last year's drills, shared among all who are named: one shift's drills are no practice for another."""
    current = [plan for plan, facts in plans.items() if facts.practices_per_year or as_of <= facts.ends_on]
    held = sum(round(facts.practices_per_year * facts.operators) for facts in plans.values())
    return held / len({fold(name) for plan in current for name in plan.operators})
