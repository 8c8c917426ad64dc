"""Advice: what a careful team would look at again. It changes no outcome."""

import math
import re
from datetime import timedelta

from alarmreg.common.formatting import format_number, format_rounded_up, join_with_and, pluralize_count
from alarmreg.safety.questions import DEARDEN, STAUFFER
from assessments.verdicts.judge.calculation import Calculation
from assessments.verdicts.judge.caps import attestation_lapses, measurement_lapses, silence_note
from assessments.verdicts.judge.checklist_gates import record_due
from assessments.verdicts.judge.gates import proof_test_due
from assessments.verdicts.judge.methods.site_table import governing_misfit, table_misfit
from assessments.verdicts.judge.mode_words import late_releases, measured_time
from assessments.verdicts.judge.observations import Fact
from assessments.verdicts.judge.placeholders import is_stated
from assessments.verdicts.judge.rules import Finding, rule
from assessments.verdicts.judge.snapshot import Snapshot
from assessments.verdicts.judge.standards_advice import unapproved_frequency

COMPARED: dict[Fact, str] = {
    "enabled": "enabled state",
    "setpoint": "setpoint",
    "priority": "priority",
    "on_delay_s": "on-delay",
}
JOURNAL_NOTICE = timedelta(days=10)  # shorter than for tests, or a monthly export would always be warned of
PASSIVE_WORDS = {"acknowledge", "ack", "accept", "silence", "monitor", "observe", "watch", "note", "none", "no", "n"}
FILLER_WORDS = {"a", "the", "and", "it", "alarm", "action", "only", "required", "horn", "operator", "to", "trend"}


@rule("advice", "One cause, one response", STAUFFER)
def single_response(snapshot: Snapshot, sums: Calculation) -> Finding:
    """Passes when the alarm has one cause and one response. Each line of those fields counts as one."""
    several = []
    for noun, text in (("cause", snapshot.alarm.cause), ("response", snapshot.alarm.response)):
        lines = [line for line in text.splitlines() if line.strip()]
        if len(lines) > 1:
            several.append(pluralize_count(len(lines), noun))
    if several:
        message = f"The alarm has {join_with_and(several)}. Choosing between them costs time and invites error."
        return Finding("advice", message)
    return Finding("pass", "The operator has nothing to choose between.")


@rule("advice", "Response acts on the process", STAUFFER)
def real_response(snapshot: Snapshot, sums: Calculation) -> Finding:
    """Passes when the response does more than acknowledge or watch the alarm."""
    words = set(re.findall(r"\w+", snapshot.alarm.response.lower()))
    if not words:
        return Finding("not_applicable", "No response is written.")
    if words <= PASSIVE_WORDS | FILLER_WORDS:
        return Finding("advice", "The response only acknowledges or watches. Write the action that stops the hazard.")
    return Finding("pass", "The response is more than an acknowledgement.")


@rule("advice", "Priority follows the matrix", STAUFFER)
def matrix_priority(snapshot: Snapshot, sums: Calculation) -> Finding:
    """Passes when the alarm's priority is at least the one that the site's matrix gives.

    As a cap or a gate, it needs the alarm's severity and time to respond.
    """
    alarm = snapshot.alarm
    policy = snapshot.policy
    wanted = policy.matrix_priority(alarm.severity, alarm.time_to_respond_min)
    if wanted is None:
        message = "The alarm has no severity and time to respond that the matrix knows."
        return Finding("not_applicable", message, lacks="Enter both.")
    rank = policy.rank(alarm.priority)
    if rank is None or rank < (policy.rank(wanted) or 0):
        return Finding("advice", f"The matrix gives {wanted}. Raise the priority.", alarm.priority, wanted)
    return Finding("pass", "The priority is at least the matrix's.", alarm.priority, wanted)


@rule("advice", "Short T99 is explained", DEARDEN)
def t99_justified(snapshot: Snapshot, sums: Calculation) -> Finding:
    """Passes when a T99 that is shorter than the site's usual one (20 minutes by default) has a written reason."""
    t99 = snapshot.claim.t99_min
    default = snapshot.policy.limits.default_t99_min
    if t99 is None or t99 >= default:
        return Finding("not_applicable", f"T99 is not under {format_number(default)} min.")
    if not is_stated(snapshot.claim.t99_reason):
        message = f"Say why {format_number(t99)} min is enough for 99% to diagnose this."
        return Finding("advice", message, t99, default)
    return Finding("pass", snapshot.claim.t99_reason, t99, default)


@rule("advice", "Other methods agree")
def other_methods(snapshot: Snapshot, sums: Calculation) -> Finding:
    """Passes when the methods that do not govern would support the claim too.

    It also warns of a worksheet that no longer fits the site's table of multipliers.
    """
    misfit = table_misfit(snapshot)
    if misfit and not governing_misfit(snapshot):  # a method that cannot be worked out does not agree
        return Finding("advice", misfit)
    others = [method for method in sums.methods if not method.governs]
    rest = sums.budget.without_operator
    if not others or rest is None:
        return Finding("not_applicable", "There is no other method to compare.")
    left = max(snapshot.claim.claimed_pfd - rest, 0)
    worst = max(method.operator_pfd for method in others)
    against = []
    for method in others:
        if method.operator_pfd > left:
            against.append(f"{method.title} ({format_rounded_up(method.operator_pfd)})")
    if against:
        return Finding("advice", f"{join_with_and(against)} would not support the claim.", worst, left)
    return Finding("pass", "The methods that do not govern would support the claim too.", worst, left)


@rule("advice", "In a highly managed class", STAUFFER)
def highly_managed(snapshot: Snapshot, sums: Calculation) -> Finding:
    """Passes when the alarm is in a highly managed class."""
    if snapshot.policy.is_highly_managed(snapshot.alarm.classes):
        return Finding("pass", "Its class puts it under the stricter rules for testing, training and change.")
    return Finding("advice", "Put the alarm in a highly managed class, so that it is tested and guarded as one.")


@rule("advice", "Recent DCS snapshot")
def recent_snapshot(snapshot: Snapshot, sums: Calculation) -> Finding:
    """Passes when a recent DCS snapshot shows the alarm (within 45 days by default).

    Its enabled state, setpoint, priority and on-delay must each have been observed in that time.
    """
    days = snapshot.policy.limits.snapshot_age_days
    observed = snapshot.observed
    taken = []
    for observation in observed.values():
        if observation.source == "snapshot" and observation.at:
            taken.append(snapshot.day_of(observation.at))
    if not taken or (snapshot.as_of - max(taken)).days > days:
        message = f"No DCS snapshot of the last {days} days shows that the approved settings are in use."
        return Finding("advice", message)

    unseen = []
    for fact, label in COMPARED.items():
        seen_at = observed[fact].at if fact in observed else None
        if seen_at is None or (snapshot.as_of - snapshot.day_of(seen_at)).days > days:
            unseen.append(label)
    if unseen:
        message = f"The snapshot does not show the alarm's {join_with_and(unseen, 'or')}. Export that too."
        return Finding("advice", message)
    return Finding("pass", f"The latest is of {max(taken)}.")


@rule("advice", "Hardware PFD suits the interval", STAUFFER)
def hardware_interval(snapshot: Snapshot, sums: Calculation) -> Finding:
    """Passes when hardware with a typed PFD is tested as often as such figures assume (every 12 months by default)."""
    months = snapshot.claim.proof_test_interval_months
    if months is None or (snapshot.claim.alarm_pfd is None and snapshot.claim.response_pfd is None):
        return Finding("not_applicable", "There is no typed hardware PFD, or no test interval.")
    usual = snapshot.policy.limits.typed_pfd_interval_months
    if months > usual:
        message = f"Check that the typed PFDs were worked out for a test every {format_number(months)} months."
        return Finding("advice", message, months, usual)
    return Finding("pass", f"The hardware is tested at least every {pluralize_count(usual, 'month')}.", months, usual)


@rule("advice", "Journal shows all it should")
def journal_complete(snapshot: Snapshot, sums: Calculation) -> Finding:
    """Passes when the journal shows all that the checks need.

    It warns of a journal without returns to normal, a silence that is out of character, an unregistered condition that
    may be this alarm, and a long episode that lacks its start or end.
    """
    window = snapshot.console.window
    if window is None:
        return Finding("not_applicable", "The console has no journal.")
    if window.figures.stale_alarms is None:
        message = "The journal has no returns, so stale and fleeting alarms cannot be seen. Export them too."
        return Finding("advice", message)
    if window.silences:
        return Finding("advice", f"Check that the export ran.{silence_note(snapshot)}")
    if others := join_with_and(snapshot.other_conditions):
        message = f"The journal has this tag as {others}, which is not registered. If that is this alarm, add an alias."
        return Finding("advice", message)
    if snapshot.conduct.possibly_stale:
        return Finding("advice", "The alarm may have been stale: the journal lacks the start or end of a long episode.")
    return Finding("pass", "The journal gives every KPI that the checks need.")


@rule("advice", "Enough time by Bridges's rule", "Bridges")
def short_mart(snapshot: Snapshot, sums: Calculation) -> Finding:
    """Passes when the maximum allowable response time (MART) is long enough for a person, and plausible for the
    scenario.

    By default it must be at least 5 minutes, or 10 in the field, and at most half of the time to hazard. As a cap or a
    gate, the check needs the scenario's time to hazard. It also needs the place of the action, if the MART is too short
    for the field.
    """
    mart = sums.timeline.mart_min
    limits = snapshot.policy.limits
    least = limits.min_mart_field_min if snapshot.claim.place == "field" else limits.min_mart_min
    if mart is None:
        return Finding("not_applicable", "The times are not given.")
    allowed = f"The maximum allowable response time (MART) is {format_number(mart)} min"
    if mart < least:
        return Finding("advice", f"{allowed}. Under {format_number(least)} min, consider a trip instead.", mart, least)
    whole = snapshot.scenario.time_to_hazard_min
    if whole is not None and mart > whole * limits.max_mart_share:
        share = f"{format_number(100 * limits.max_mart_share)}% of the {format_number(whole)} min from cause to hazard"
        return Finding("advice", f"{allowed}, over {share}. Check it.", mart, whole * limits.max_mart_share)
    lacks = ""
    if not snapshot.claim.place and mart < limits.min_mart_field_min:
        lacks = "That is too short for the field, so say where the action is taken."
    elif whole is None and limits.max_mart_share < 1:
        lacks = "Enter the scenario's time to hazard, to compare it with."
    return Finding("pass", f"{allowed}.", mart, least, lacks)


@rule("advice", "Dead time against measurement")
def measured_dead_time(snapshot: Snapshot, sums: Calculation) -> Finding:
    """Passes when the dead time is at least the time in which 95% of the console's alarms of this priority are
    acknowledged.
    """
    window = snapshot.console.window
    dead = sums.timeline.dead_time_min
    name_of = snapshot.policy.priority_name
    priority = name_of(snapshot.alarm.priority)
    ack_p95_s = window.ack_p95_s if window else {}
    waits_s = [wait for name, wait in ack_p95_s.items() if name_of(name) == priority]
    if dead is None:
        return Finding("not_applicable", "The claim has no dead time to compare.")
    if not waits_s:
        return Finding("not_applicable", "The window has no acknowledgement at this priority to compare.")
    measured = max(waits_s) / 60
    seen = f"95% of {priority} alarms on this console are acknowledged within {format_number(measured)} min"
    if dead < measured:
        return Finding("advice", f"{seen}, but the claim assumes a dead time of {format_number(dead)}.", dead, measured)
    return Finding("pass", f"{seen}.", dead, measured)


@rule("advice", "Demands match the scenario", STAUFFER)
def demand_rate(snapshot: Snapshot, sums: Calculation) -> Finding:
    """Passes when the alarm annunciated no more often than the initiating frequencies of its scenarios explain.

    The limit is the 95% point of a Poisson distribution. As a cap or a gate, the check needs an approved scenario with
    its initiating frequency.
    """
    window = snapshot.console.window
    per_year = snapshot.scenario.initiating_per_year
    demands = snapshot.conduct.annunciations
    if window is None:
        return Finding("not_applicable", "The console has no journal.")
    if per_year is None:
        return Finding("not_applicable", "The scenario has no initiating frequency to compare.", lacks="Enter it.")
    per_year += snapshot.scenario.others_per_year  # each of the alarm's scenarios makes its own demands
    most = poisson_95(per_year * window.covered_days / 365.25)
    seen = f"It annunciated {pluralize_count(demands, 'time')} in the window"
    if demands > most:
        message = f"{seen}, more than {format_number(per_year)} a year explains. Review that frequency."
        return Finding("advice", message, demands, most)
    message = f"{seen}, which {format_number(per_year)} a year explains."
    return Finding("pass", message, demands, most, unapproved_frequency(snapshot))


@rule("advice", "Available when needed", STAUFFER)
def availability(snapshot: Snapshot, sums: Calculation) -> Finding:
    """Passes when the alarm was never shelved, suppressed, faulted or out of service in the window.

    It also warns of an outage since the window ended, and of one in time that a ruling leaves out. With operating modes
    it reads exposed time, and warns of each late release.
    """
    share = snapshot.conduct.hidden_share
    sentences = []
    if share:
        sentences.append(
            f"It was unavailable for {format_rounded_up(100 * share)}% of {measured_time(snapshot)}, which adds to its PFD."
        )
    if late := late_releases(snapshot):
        sentences.append(late)
    if hours := snapshot.excluded_outage_h:
        length = f"{format_rounded_up(hours / 24)} days" if hours >= 48 else f"{format_rounded_up(hours)} hours"
        sentences.append(f"It was unavailable for {length} in time that a ruling leaves out.")
    if sentences:
        return Finding("advice", " ".join(sentences), share, 0)
    if snapshot.console.window is None:
        return Finding("not_applicable", "The console has no journal.")
    if any(observation.is_unavailable for observation in snapshot.observed.values()):
        return Finding("advice", "It has become unavailable since the window ended.", 0, 0)
    return Finding(
        "pass", f"It was not shelved, suppressed, faulted or out of service in {measured_time(snapshot)}.", 0, 0
    )


def poisson_95(mean: float) -> int:
    """The count that chance exceeds at most one time in twenty."""
    if mean > 500:  # the terms would underflow, and the normal curve is close by then
        return math.ceil(mean + 1.645 * math.sqrt(mean))
    count = 0
    term = math.exp(-mean)
    total = term
    while total < 0.95:
        count += 1
        term *= mean / count
        total += term
    return count


@rule("advice", "Nothing falls due soon")
def falling_due(snapshot: Snapshot, sums: Calculation) -> Finding:
    """Passes when no proof test, training, audit, drill plan or attestation runs out soon (within 30 days by default).

    It also warns 10 days before the journal becomes too old.
    """
    window = snapshot.console.window
    notice = timedelta(days=snapshot.policy.limits.due_soon_days)
    deadlines = [
        ("the proof test is due on", proof_test_due(snapshot), notice),
        ("training is due on", record_due("training", snapshot), notice),
        ("an audit is due on", record_due("audit", snapshot), notice),
        ("the drill plan ends on", snapshot.drills and snapshot.drills.ends_on, notice),
        ("the attestation runs until", attestation_lapses(snapshot), notice),
        ("a newer journal is needed by", window and measurement_lapses(snapshot, window), min(notice, JOURNAL_NOTICE)),
    ]
    soon = []
    for what, day, ahead in deadlines:
        if day and snapshot.as_of <= day <= snapshot.as_of + ahead:
            soon.append(f"{what} {day}")
    if soon:
        return Finding("advice", f"To keep the credit, act in time: {join_with_and(soon)}.")
    return Finding("pass", f"Nothing falls due within {notice.days} days.")
