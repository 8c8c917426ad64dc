"""What the tests read from the demo. These run in a process that has its settings, and give days as days ago."""

from datetime import timedelta

from alarmreg.core.models import Site
from assessments.improvement.measurement import measure_work
from assessments.performance.console_range import ConsoleRange
from assessments.performance.trend import monthly_kpis
from assessments.verdicts.as_of import RecordAsOf
from assessments.verdicts.change_causes import changes_among
from assessments.verdicts.models import Standing


def demo():
    return Site.objects.get(slug="demo")


def loaded_on(site):
    """Which is not today, if midnight has passed since."""
    return site.philosophies.earliest().created_at.date() + timedelta(days=120)


def changes_of_outcome(tag):
    """Each outcome that the claim has had, with its causes, the oldest first."""
    changes = changes_among(list(demo().claims.get(alarm__tag=tag).verdicts.all()))
    found = []
    for change in reversed(changes):
        if change.before is None or change.before.outcome != change.after.outcome:
            found.append((change.after.outcome, " ".join(change.causes)))
    return found


def outcomes_now():
    return dict(Standing.objects.values_list("claim__alarm__tag", "outcome"))


def verdicts_then(days_ago):
    """Each claim's outcome and staleness."""
    site = demo()
    record = RecordAsOf(site, loaded_on(site) - timedelta(days=days_ago))
    return {one.claim.alarm.tag: (one.outcome, one.staleness) for one in record.on_record(record.standings())}


def revisions(tag):
    return list(demo().alarms.get(tag=tag).revisions.order_by("number").values_list("setpoint", "status"))


def times_in_the_audit_trail():
    return list(demo().audit_entries.order_by("sequence").values_list("at", flat=True))


def tallies():
    return list(demo().tallies.values("claims_without_credit", "stale_verdicts", "consoles_over_target"))


def monthly_rates(console_name):
    months = monthly_kpis(ConsoleRange(demo().consoles.get(name=console_name)))
    return [kpis.per_hour for kpis in months.values()]


def results_of_the_work():
    results = {}
    for console in demo().consoles.all():
        pieces = console.planned_work.in_bulk()
        for pk, measurement in measure_work(console, list(pieces.values())).items():
            results[pieces[pk].tag] = measurement.outcome
    return results
