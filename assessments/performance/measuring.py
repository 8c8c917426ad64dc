"""A console's window, measured from the event store and remembered until something that it rests on changes."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple, Self

from alarmreg.core.models import Console, Site
from alarmreg.journal import store
from alarmreg.journal.events import PERIOD, Span
from alarmreg.names import AlarmKey
from alarmreg.register.models import Alarm, policy_of
from alarmreg.register.policy import Policy
from alarmreg.safety.models import Ruling
from assessments.performance.analysis import console_evidence, verdict_window
from assessments.performance.evidence import Closure, ConsoleEvidence, Exclusion, Window
from assessments.performance.memory import OVERVIEW_LAG, Memory


class Terms(NamedTuple):
    """What a site's consoles are measured under."""

    policy: Policy
    as_of: date
    rulings: Sequence[Ruling]  # in force on that day
    is_present: bool = False  # and not a day that someone named, so a journal that is dated ahead may be shown

    @classmethod
    def of(cls, site: Site, as_of: date | None = None) -> Self:
        day = as_of or site.today()
        return cls(policy_of(site), day, rulings_in_force(site, day), is_present=as_of is None)

    def on(self, console: Console) -> Self:
        """With this console's rulings alone."""
        return self._replace(rulings=[ruling for ruling in self.rulings if ruling.console_id == console.pk])


def rulings_in_force(site: Site, as_of: date) -> list[Ruling]:
    rulings = site.rulings.filter(withdrawn_at=None, start__lt=site.end_of(as_of))
    return list(rulings.select_related("alarm", "approver"))


def windows_of(site: Site, as_of: date | None = None) -> list[tuple[Console, Window | None]]:
    """Each console, with the window that its verdicts rest on. It may trail batches of events by `OVERVIEW_LAG`."""
    terms, consoles = Terms.of(site, as_of), list(site.consoles.all())
    fingerprints = store.fingerprints(consoles)
    memories = [Memory(console, fingerprints[console.pk], OVERVIEW_LAG) for console in consoles]
    return [(memory.console, window_of(memory, terms.on(memory.console))) for memory in memories]


def window_of(memory: Memory, terms: Terms) -> Window | None:
    """Remembered apart from the rest of the evidence, which is far more to read."""
    return memory.recall(
        _window_name(memory.console, terms), lambda: _evidence(Memory(memory.console, memory.fingerprint), terms).window
    )


def evidence_of(
    console: Console,
    policy: Policy,
    as_of: date,
    rulings: Sequence[Ruling],
    fingerprint: store.Fingerprint | None = None,
) -> ConsoleEvidence:
    """`rulings` are those in force for this console."""
    return _evidence(Memory(console, fingerprint or store.fingerprint(console)), Terms(policy, as_of, rulings))


def _evidence(memory: Memory, terms: Terms) -> ConsoleEvidence:
    policy, as_of, rulings, _ = terms
    window_name = _window_name(memory.console, terms)

    def measure() -> ConsoleEvidence:
        evidence = _measure(memory.console, policy, as_of, rulings)
        memory.recall(window_name, lambda: evidence.window)  # so the worker spares the pages their wait
        return evidence

    return memory.recall((window_name, exclusions_among(rulings, policy), closures_among(rulings, policy)), measure)


def _window_name(console: Console, terms: Terms) -> object:
    policy, limits = terms.policy, terms.policy.limits
    left_out = [span for span, alarm in exclusions_among(terms.rulings, policy) if alarm is None]
    settings = (policy.thresholds, policy.condition_aliases, limits.window_days, limits.window_reach_days)
    return "window", settings, console.site.end_of(terms.as_of), left_out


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
