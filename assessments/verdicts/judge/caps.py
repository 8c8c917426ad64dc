"""Caps: while one fails, the claim gets little credit however good its sum."""

import math
from datetime import date, datetime, timedelta

from alarmreg.common.formatting import format_number, format_rounded_down, join_with_and, pluralize_count
from alarmreg.evidence.intervals import months_after
from alarmreg.register.policy import Policy
from alarmreg.safety.questions import DEARDEN, STAUFFER
from assessments.kpis.analysis.definitions import COMPARISON_OF, meets_target
from assessments.kpis.results import Kpis, Window
from assessments.verdicts.judge.calculation import Calculation
from assessments.verdicts.judge.rules import Finding, rule
from assessments.verdicts.judge.snapshot import Snapshot

# How each KPI that has a target reads in a sentence.
KPI_PHRASES = {
    "per_hour": "{} alarms an hour",
    "flood_time_pct": "{}% of the time in flood",
    "peak_10min": "a peak of {} in 10 minutes",
    "periods_over_10_pct": "{}% of periods over 10",
    "hours_over_30_pct": "{}% of hours over 30",
    "top10_pct": "{}% from the top ten",
    "chattering_alarms": "{} chattering",
    "fleeting_alarms": "{} fleeting",
    "stale_on_a_day": "{} stale on one day",
}


def attestation_lapses(snapshot: Snapshot) -> date | None:
    attested_on = snapshot.console.attested_on
    return attested_on and months_after(attested_on, snapshot.policy.limits.attestation_months)


@rule("cap", "Console is rationalized", STAUFFER)
def rationalized(snapshot: Snapshot, sums: Calculation) -> Finding:
    """Passes when enough of the console's alarms are approved (95% by default).

    Alarms that annunciated in the window count in the total, even if they are unregistered or retired. The check also
    passes with an attestation that the console is rationalized elsewhere. By default an attestation lasts a year.
    """
    console = snapshot.console
    limit = snapshot.policy.limits.rationalized_pct
    total = console.registered_alarms + console.unregistered_alarms
    share = 100 * console.approved_alarms / total if total else 0
    alarms = pluralize_count(total, "alarm")
    count = (
        f"{console.approved_alarms:,} of the {alarms} on {console.name} are approved ({format_rounded_down(share)}%)"
    )
    if share >= limit:
        return Finding("pass", f"{count}.", share, limit)
    if (lapses := attestation_lapses(snapshot)) and snapshot.as_of <= lapses:
        message = f"Attested on {console.attested_on} as rationalized elsewhere. Here, {count}."
        return Finding("pass", message, share, limit)
    more = math.ceil(round(limit * total / 100, 9)) - console.approved_alarms
    message = f"Only {count}. Approve {more:,} more to reach {format_number(limit)}%."
    if console.unregistered_alarms:
        unknown = pluralize_count(console.unregistered_alarms, "unregistered or retired alarm")
        message += f" The total includes {unknown} that annunciated in the window."
    return Finding("fail", message, share, limit)


def whole_days(window: Window | Kpis) -> int:
    return math.floor(window.covered_days + 0.5)


def recent_days(snapshot: Snapshot) -> float:
    """Half of the window must lie within this, as it does in an unbroken one that ended just recently enough."""
    return _recent_days(snapshot.policy)


def _recent_days(policy: Policy) -> float:
    return policy.limits.window_age_days + policy.limits.window_days / 2


def window_expiry(window: Window, policy: Policy) -> datetime:
    """The moment after which the window is too old."""
    expiry = window.end + timedelta(days=policy.limits.window_age_days)
    if window.midpoint:
        expiry = min(expiry, window.midpoint + timedelta(days=_recent_days(policy)))
    return expiry


def judged_kpis(policy: Policy) -> list[str]:
    """The KPIs whose targets a console must meet for its alarms to earn their credit."""
    return ["per_hour", "flood_time_pct", *policy.limits.extra_figures]


def measurement_lapses(snapshot: Snapshot, window: Window) -> date:
    """The last day at whose end the window is still recent enough."""
    return snapshot.day_of(window_expiry(window, snapshot.policy)) - timedelta(days=1)


def silence_note(snapshot: Snapshot) -> str:
    """A sentence to add to a message about the window, if it leaves out a silence."""
    window = snapshot.console.window
    if window is None or not window.silences:
        return ""
    silence = max(window.silences, key=lambda one: one.end - one.start)
    days = f"{snapshot.day_of(silence.start)} to {snapshot.day_of(silence.end)}"
    return f" The time from {days} has no row, which is out of character, so it is left out."


@rule("cap", "Performance is measured", STAUFFER)
def performance_measured(snapshot: Snapshot, sums: Calculation) -> Finding:
    """Passes when the console has enough recent journal to fill the window (30 days by default).

    The length is rounded to the nearest day. By default the window is recent if it ended within 45 days, and half of it
    lies within 60 days. The 60 days are the 45 plus half of the window's length.
    """
    window = snapshot.console.window
    name = snapshot.console.name
    limits = snapshot.policy.limits
    if window is None:
        message = f"{name} has no journal with a row in it. Import at least {limits.window_days} days."
        return Finding("fail", message, 0, limits.window_days)

    days = whole_days(window)
    last_day = snapshot.day_of(window.end - timedelta(seconds=1))
    if snapshot.as_of > measurement_lapses(snapshot, window.model_copy(update={"midpoint": None})):
        fault = (
            f"The journal of {name} ends on {last_day}, over {limits.window_age_days} days ago. Import a recent one."
        )
    elif snapshot.as_of > measurement_lapses(snapshot, window):
        fault = f"Over half of the window of {name} is more than {format_number(recent_days(snapshot))} days old. Import a recent journal."
    elif days < limits.window_days:
        fault = f"The journal of {name} covers only {pluralize_count(days, 'day')} of the {limits.window_days} needed. Import more."
    else:
        return Finding("pass", f"{days} days of journal, ending on {last_day}.", days, limits.window_days)
    return Finding("fail", fault + silence_note(snapshot), days, limits.window_days)


@rule("cap", "Performance is adequate", "Stauffer and Clarke; ISA-18.2")
def performance_adequate(snapshot: Snapshot, sums: Calculation) -> Finding:
    """Passes when the console meets its targets for the alarm rate and for time in flood.

    By default these are at most 12 alarms an hour, and under 1% of the time in flood. A site may add other KPIs. An old
    window can still fail this check, so holding journals back gains nothing. The check does not apply until the
    journal fills the window.
    """
    window = snapshot.console.window
    name = snapshot.console.name
    policy = snapshot.policy
    if window is None or whole_days(window.all_figures[-1]) < policy.limits.window_days:
        return Finding("not_applicable", "The console's performance is not measured.")

    kpis = window.all_figures[-1]
    judged = judged_kpis(policy)
    value_and_target = {}
    missed = []
    for key in judged:
        value = getattr(kpis, key)
        target = getattr(policy.targets, key)
        value_and_target[key] = (value, target)
        if not meets_target(key, value, target):
            missed.append(key)
    if missed:
        faults = join_with_and(against_target(key, *value_and_target[key]) for key in missed)
        message = f"{name} has {faults}. Fix its bad actors and floods.{silence_note(snapshot)}"
        return Finding("fail", message, *value_and_target[missed[0]])
    is_too_old = whole_days(window) < policy.limits.window_days or snapshot.as_of > measurement_lapses(snapshot, window)
    if is_too_old:
        return Finding("not_applicable", "The console's KPIs met their targets, but are too old to count.")
    met = join_with_and(against_target(key, *value_and_target[key]) for key in judged)
    return Finding("pass", f"{name} has {met}.", *value_and_target["per_hour"])


def against_target(key: str, value: float | None, target: float) -> str:
    amount = KPI_PHRASES[key].format("an unknown number" if value is None else format_number(value))
    return f"{amount} (target: {COMPARISON_OF[key]} {format_number(target)})"


@rule("cap", "Alarm is credible", DEARDEN)
def credible(snapshot: Snapshot, sums: Calculation) -> Finding:
    """Passes when the alarm was not a nuisance in the window, so that operators have no reason to doubt it.

    It fails if the alarm chattered or went stale. By default it also fails if the alarm was fleeting three times, or
    annunciated more than ten times.
    """
    stats = snapshot.conduct
    limits = snapshot.policy.limits
    if snapshot.console.window is None and not (stats.annunciations or stats.times_stale):
        return Finding("not_applicable", "The console has no journal.")

    annunciated = f"annunciated {pluralize_count(stats.annunciations, 'time')}"
    faults = []
    if stats.chattered:
        faults.append("chattered")
    if stats.times_stale:
        faults.append("went stale")
    if stats.times_fleeting >= limits.too_often_fleeting:
        faults.append(f"was fleeting {pluralize_count(stats.times_fleeting, 'time')}")
    if stats.annunciations > limits.most_annunciations:
        faults.append(annunciated)
    if faults:
        message = f"In the window it {join_with_and(faults)}, so operators learn to doubt it. Cure the cause."
        return Finding("fail", message, stats.annunciations, limits.most_annunciations)
    message = f"In the window it {annunciated} and was not seen to be a nuisance."
    return Finding("pass", message, stats.annunciations, limits.most_annunciations)
