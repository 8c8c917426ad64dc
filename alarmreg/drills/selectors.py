from collections import defaultdict
from datetime import date

from django.db.models import Count, Q

from alarmreg.core.models import Site
from alarmreg.drills.models import DrillPlan
from alarmreg.drills.progress import DrillFacts
from alarmreg.evidence.dates import months_after


def standings_of_plans(site: Site, as_of: date) -> dict[DrillPlan, DrillFacts]:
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
    standings = {plan.pk: facts for plan, facts in standings_of_plans(site, as_of).items()}
    plans: dict[int, list[DrillFacts]] = defaultdict(list)
    # In the order of the draws, which nobody can backdate.
    for alarm_id, plan_id in site.drill_plans.filter(pk__in=standings).order_by("-pk").values_list("alarms", "pk"):
        plans[alarm_id].append(standings[plan_id])
    return {alarm_id: facts for alarm_id, own in plans.items() if (facts := in_force(own, as_of))}


def in_force(plans: list[DrillFacts], as_of: date) -> DrillFacts | None:
    """A rejection stands until a later plan, for as many operators, is passed in full. Waiting does not clear it."""
    for at, plan in enumerate(plans):
        if plan.is_rejected and not any(later.is_passed and later.operators >= plan.operators for later in plans[:at]):
            return plan
    running = next((plan for plan in plans if as_of <= plan.ends_on), None)
    return running and running.model_copy(update={"practices_per_year": sum(plan.practices_per_year for plan in plans)})
