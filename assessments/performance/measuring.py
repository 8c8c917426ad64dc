"""A console's window, measured from the event store and remembered until something that it rests on changes."""

import hashlib
from collections.abc import Sequence
from datetime import date, timedelta

from django.core.cache import cache

from alarmreg.core.models import Console, Site
from alarmreg.journal import store
from alarmreg.journal.events import Span
from alarmreg.register.models import policy_of
from alarmreg.register.policy import Policy
from alarmreg.safety.models import Ruling
from assessments.performance.analysis import console_evidence
from assessments.performance.evidence import FIGURES_VERSION, Closure, ConsoleEvidence, Exclusion, Window


def rulings_in_force(site: Site, as_of: date) -> list[Ruling]:
    rulings = site.rulings.filter(withdrawn_at=None, start__lt=site.end_of(as_of))
    return list(rulings.select_related("alarm", "approver"))


def windows_of(site: Site, as_of: date | None = None) -> list[tuple[Console, Window | None]]:
    """Each console, with the window that its verdicts rest on."""
    as_of = as_of or site.today()
    policy, rulings = policy_of(site), rulings_in_force(site, as_of)
    return [
        (console, evidence_of(console, policy, as_of, [r for r in rulings if r.console_id == console.pk]).window)
        for console in site.consoles.all()
    ]


def evidence_of(console: Console, policy: Policy, as_of: date, rulings: Sequence[Ruling]) -> ConsoleEvidence:
    """`rulings` are those in force for this console."""
    until = console.site.end_of(as_of)
    basis = (FIGURES_VERSION, store.fingerprint(console), policy, until, [ruling.pk for ruling in rulings])
    key = f"evidence:{hashlib.sha256(repr(basis).encode()).hexdigest()}"
    evidence: ConsoleEvidence | None = cache.get(key)
    if evidence is None:
        evidence = _measure(console, policy, as_of, rulings)
        if store.fingerprint(console) == basis[1]:  # or an import came meanwhile, and the key would lie
            cache.set(key, evidence)
    return evidence


def _measure(console: Console, policy: Policy, as_of: date, rulings: Sequence[Ruling]) -> ConsoleEvidence:
    until, limits = console.site.end_of(as_of), policy.limits
    ends = [min(span.end, until) for span in store.coverage(console) if span.start < until]
    if not ends:
        return ConsoleEvidence()
    exclusions, closures = [], []
    for ruling in rulings:
        key = policy.key(ruling.alarm.tag, ruling.alarm.condition) if ruling.alarm else None
        if ruling.kind == Ruling.Kind.EXCLUSION and ruling.end:
            exclusions.append(Exclusion(Span(ruling.start, ruling.end), key))
        elif ruling.kind == Ruling.Kind.CLOSURE and key:
            closures.append(Closure(ruling.start, key))
    return console_evidence(
        store.load(console, Span(ends[-1] - timedelta(days=limits.window_reach_days), until)),
        until=until,
        thresholds=policy.thresholds,
        aliases=policy.condition_aliases,
        window_days=limits.window_days,
        reach_days=limits.window_reach_days,
        exclusions=exclusions,
        closures=closures,
    )
