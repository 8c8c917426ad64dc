"""The planner's guard for a console of a site, read from the record. This module needs Django."""

from collections.abc import Collection
from datetime import date

from django.db.models import QuerySet

from alarmreg.core.models import Console, Site
from alarmreg.core.models.records import OPEN
from alarmreg.names import AlarmKey, fold
from alarmreg.register.policy import Policy
from alarmreg.safety.models import Claim
from assessments.kpis.windows import ConsoleJournal, MeasurementRules
from assessments.replay.claim_guard import ClaimGuard
from assessments.verdicts.judge import Snapshot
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

    claimed = set()
    claimed_elsewhere = set()
    for pk, tag, condition in live_claims.values_list("pk", "alarm__tag", "alarm__condition"):
        claimed.add(rules.policy.key(tag, condition))
        if pk not in snapshots:
            claimed_elsewhere.add(rules.policy.key(tag, condition))
    window = ConsoleJournal.of(console, rules).chosen
    highly_managed = _highly_managed_alarms(site, rules.policy)
    return ClaimGuard(
        snapshots,
        window,
        highly_managed,
        rules.policy,
        claimed_elsewhere,
        drafts=_drafted_snapshots(site, own_claims, rules.as_of),
        signals=_signals_of(site, claimed | highly_managed, rules.policy),
    )


def _drafted_snapshots(site: Site, claims: QuerySet[Claim], as_of: date) -> list[Snapshot]:
    """The approved claims that have a waiting draft, as that draft has them."""
    revised = claims.filter(approved__isnull=False, latest__status__in=OPEN, latest__retires=False)
    drafted = list(revised.select_related("latest", "alarm", "scenario"))
    if not drafted:
        return []
    builder = SnapshotBuilder(site, as_of=as_of, proposed=[(claim, claim.latest) for claim in drafted])
    builder.load(claim.scenario_id for claim in drafted)
    return [builder.snapshot(claim) for claim in drafted]


def _signals_of(site: Site, protected: Collection[AlarmKey], policy: Policy) -> set[AlarmKey]:
    """The triggers of these alarms and the mode signals of their units, as approved or in a waiting draft."""
    signals = set()
    unit_keys = set()
    for which in ("approved", "latest"):
        columns = [f"{which}__mode_unit", f"{which}__trigger_tag", f"{which}__trigger_condition"]
        rows = site.alarms.filter(retired=False).order_by().values_list("tag", "condition", *columns)
        for tag, condition, unit_name, trigger_tag, trigger_condition in rows:
            if (unit_name or trigger_tag) and policy.key(tag, condition) in protected:
                unit_keys.add(fold(unit_name))
                if trigger_tag:
                    signals.add(policy.key(trigger_tag, trigger_condition))
    units = site.units.filter(retired=False, key__in=unit_keys)
    for approved_rules, latest_rules in units.values_list("approved__rules", "latest__rules"):
        for rule in [*(approved_rules or ()), *latest_rules]:
            signals.add(policy.key(rule["tag"], rule.get("condition", "")))
    return signals


def _highly_managed_alarms(site: Site, policy: Policy) -> set[AlarmKey]:
    """The alarms that are highly managed as approved, or in a waiting draft."""
    rows = site.alarms.filter(retired=False).values_list("tag", "condition", "approved__classes", "latest__classes")
    found = set()
    for tag, condition, approved_classes, latest_classes in rows.order_by():
        if policy.is_highly_managed([*(approved_classes or ()), *(latest_classes or ())]):
            found.add(policy.key(tag, condition))
    return found
