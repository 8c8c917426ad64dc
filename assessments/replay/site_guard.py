"""The planner's guard for a console of a site, read from the record. This module needs Django."""

from datetime import date

from alarmreg.core.models import Console, Site
from alarmreg.names import AlarmKey
from alarmreg.register.policy import Policy
from assessments.kpis.windows import ConsoleJournal, MeasurementRules
from assessments.replay.claim_guard import ClaimGuard
from assessments.verdicts.snapshot_builder import SnapshotBuilder


def guard_for(console: Console, as_of: date | None = None) -> ClaimGuard:
    """A guard that protects every claimed or highly managed alarm of the site, and judges this console's claims."""
    site = console.site
    rules = MeasurementRules.of(site, as_of)
    live_claims = site.claims.filter(retired=False)

    builder = SnapshotBuilder(site, as_of=rules.as_of)
    own_claims = live_claims.filter(alarm__in=site.alarms.on(console))
    own_ids = set(own_claims.values_list("pk", flat=True))
    snapshots = {}
    for pk, claim in sorted(builder.load(own_claims.values_list("scenario", flat=True)).items()):
        if pk in own_ids:
            snapshots[pk] = builder.snapshot(claim)

    claimed_elsewhere = set()
    for pk, tag, condition in live_claims.values_list("pk", "alarm__tag", "alarm__condition"):
        if pk not in snapshots:
            claimed_elsewhere.add(rules.policy.key(tag, condition))
    window = ConsoleJournal.of(console, rules).chosen
    return ClaimGuard(snapshots, window, _highly_managed_alarms(site, rules.policy), rules.policy, claimed_elsewhere)


def _highly_managed_alarms(site: Site, policy: Policy) -> set[AlarmKey]:
    """The alarms that are highly managed as approved, or in a waiting draft."""
    rows = site.alarms.filter(retired=False).values_list("tag", "condition", "approved__classes", "latest__classes")
    found = set()
    for tag, condition, approved_classes, latest_classes in rows.order_by():
        if policy.is_highly_managed([*(approved_classes or ()), *(latest_classes or ())]):
            found.add(policy.key(tag, condition))
    return found
