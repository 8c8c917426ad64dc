"""A console's window, measured from the event store and remembered until something that it rests on changes."""

import hashlib
from collections.abc import Callable, Sequence
from datetime import date
from typing import TypeVar

from django.core.cache import cache

from alarmreg.core.models import Console, Site
from alarmreg.journal import store
from alarmreg.journal.events import PERIOD, Span
from alarmreg.names import AlarmKey
from alarmreg.register.models import Alarm, policy_of
from alarmreg.register.policy import Policy
from alarmreg.safety.models import Ruling
from assessments.performance.analysis import console_evidence, verdict_window
from assessments.performance.evidence import FIGURES_VERSION, Closure, ConsoleEvidence, Exclusion, Window

T = TypeVar("T")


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
    fingerprint, until = store.fingerprint(console), console.site.end_of(as_of)
    used = (policy.thresholds, policy.condition_aliases, policy.limits.window_days, policy.limits.window_reach_days)
    basis = ("evidence", fingerprint, used, until, exclusions_among(rulings, policy), closures_among(rulings, policy))
    return remembered(console, fingerprint, basis, lambda: _measure(console, policy, as_of, rulings))


def remembered(console: Console, fingerprint: str, basis: object, work: Callable[[], T]) -> T:
    """What `work` gives. `basis` names all that it rests on, and `fingerprint` was taken before either read the store."""
    key = f"performance:{hashlib.sha256(repr((FIGURES_VERSION, basis)).encode()).hexdigest()}"
    result: T | None = cache.get(key)
    if result is None:
        result = work()
        if store.fingerprint(console) == fingerprint:  # or an import came meanwhile, and the key would lie
            cache.set(key, result)
    return result


def window_spans(
    console: Console, coverage: Sequence[Span], policy: Policy, as_of: date, rulings: Sequence[Ruling]
) -> tuple[Span, ...]:
    """The covered time that verdicts rest on, found without reading an event."""
    return verdict_window(
        coverage,
        until=console.site.end_of(as_of),
        window_days=policy.limits.window_days,
        reach_days=policy.limits.window_reach_days,
        exclusions=exclusions_among(rulings, policy),
    )


def exclusions_among(rulings: Sequence[Ruling], policy: Policy) -> list[Exclusion]:
    return [
        Exclusion(Span(ruling.start, ruling.end), _key(ruling.alarm, policy) if ruling.alarm else None)
        for ruling in rulings
        if ruling.kind == Ruling.Kind.EXCLUSION and ruling.end
    ]


def closures_among(rulings: Sequence[Ruling], policy: Policy) -> list[Closure]:
    return [
        Closure(ruling.start, _key(ruling.alarm, policy))
        for ruling in rulings
        if ruling.kind == Ruling.Kind.CLOSURE and ruling.alarm
    ]


def _key(alarm: Alarm, policy: Policy) -> AlarmKey:
    return policy.key(alarm.tag, alarm.condition)


def _measure(console: Console, policy: Policy, as_of: date, rulings: Sequence[Ruling]) -> ConsoleEvidence:
    until, coverage = console.site.end_of(as_of), store.coverage(console)
    ends = [min(span.end, until) for span in coverage if span.start < until]
    if not ends:
        return ConsoleEvidence()
    window = window_spans(console, coverage, policy, as_of, rulings)
    # Even if rulings leave no window, the journal still says in which state it leaves each alarm.
    start = window[0].start if window else ends[-1] - PERIOD
    return console_evidence(
        store.load(console, Span(start, until)),
        until=until,
        thresholds=policy.thresholds,
        aliases=policy.condition_aliases,
        window_days=policy.limits.window_days,
        reach_days=policy.limits.window_reach_days,
        exclusions=exclusions_among(rulings, policy),
        closures=closures_among(rulings, policy),
    )
