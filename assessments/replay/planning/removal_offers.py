"""Offers that would end an alarm's annunciations altogether: a repair, or taking it to the workshop."""

import re
from datetime import timedelta

import polars as pl

from alarmreg.names import fold, is_bad_value_condition
from assessments.kpis.analysis.correlated_pairs import correlated_pairs
from assessments.replay.planning.evidence import DAY, Evidence, Offer

# Conditions by which control systems report on their own equipment, without spaces, punctuation or a final ALM.
DIAGNOSTIC = re.compile(
    r"DIAG\w*|BAD(CTL|CONTROL|OC|OP|IO)?|COMMS?(FAIL\w*|ERR\w*|LOSS|FAULT)?|OFFNET|MAINT\w*|ADVISE|FAILED|ABNORM"
    r"|(MOD|MODULE)BAD|(IO|CH|CHANNEL|SENSOR|DEVICE)(FAULT|FAIL\w*)|OOP"
)
MIN_FOR_A_REPAIR = 3
MIN_FREQUENT = 10
MIN_FREQUENT_A_DAY = 0.5
ACTED_ON_WITHIN = timedelta(minutes=10)
MAX_SHARE_ACTED_ON = 0.2
ONLY_IF_REMOVED = "The saving holds only if the team removes it."

REPAIR_RULE = (
    f"A bad-value or diagnostic alarm is offered a repair if it annunciated at least {MIN_FOR_A_REPAIR} times. It is "
    "then offered nothing else."
)
WORKSHOP_RULE = (
    "One of a pair of duplicates is offered for the workshop. So is an alarm that annunciated at least "
    f"{MIN_FREQUENT} times and {MIN_FREQUENT_A_DAY} times a day, unless operators act on it. They do if a change to its "
    f"tag followed over {MAX_SHARE_ACTED_ON:.0%} of its onsets within {ACTED_ON_WITHIN.seconds // 60} minutes. "
    f"{ONLY_IF_REMOVED}"
)


def repair_offers(evidence: Evidence) -> list[Offer]:
    offers = []
    for alarm in evidence.removable:
        if evidence.counts[alarm] >= MIN_FOR_A_REPAIR and _reports_a_fault(evidence, alarm):
            words = f"It reports a bad value or a fault of the equipment, and annunciated {evidence.times(alarm)}."
            offers.append(Offer("repair", alarm, evidence.change(alarm, remove=True), words))
    return offers


def _reports_a_fault(evidence: Evidence, alarm: int) -> bool:
    condition = evidence.key(alarm).condition
    bare = re.sub(r"[\W_]|(ALM|ALARM)$", "", condition)
    is_diagnostic = bool(DIAGNOSTIC.fullmatch(bare)) or fold(evidence.priorities[alarm]).startswith("DIAG")
    return is_diagnostic or is_bad_value_condition(condition)


def is_frequent(evidence: Evidence, annunciations: float) -> bool:
    days = evidence.measures.covered.length / DAY
    return annunciations >= max(MIN_FREQUENT, MIN_FREQUENT_A_DAY * days)


def duplicate_offers(evidence: Evidence) -> list[Offer]:
    """Of two alarms that nearly always come together, the one to take to the workshop."""
    removable = set(evidence.removable)
    protected = filter(evidence.is_protected, evidence.counts)
    pairs = correlated_pairs(evidence.episodes_of(removable.union(protected)))
    offers: dict[int, Offer] = {}
    for one, other, times, share_pct in pairs.iter_rows():
        alarm, kept = (other, one) if _is_better_kept(evidence, one, other) else (one, other)
        if alarm in removable and kept not in offers:
            words = (
                f"It duplicates {evidence.key(kept)}: they came within a minute of each other {times:,} times, "
                f"which is at least {share_pct:.0f}% of the onsets of each. {ONLY_IF_REMOVED}"
            )
            offers.setdefault(alarm, Offer("workshop", alarm, evidence.change(alarm, remove=True), words, kept))
    return list(offers.values())


def _is_better_kept(evidence: Evidence, alarm: int, other: int) -> bool:
    """The protected one of two duplicates is kept, or else the higher priority, or else the quieter."""
    if evidence.is_protected(alarm) != evidence.is_protected(other):
        return evidence.is_protected(alarm)
    if evidence.outranks(alarm, other) or evidence.outranks(other, alarm):
        return evidence.outranks(alarm, other)
    return evidence.counts[alarm] <= evidence.counts[other]


def unheeded_offers(evidence: Evidence) -> list[Offer]:
    """The frequent alarms after which an operator seldom changes anything on the tag."""
    frequent = []
    for alarm in evidence.removable:
        if is_frequent(evidence, evidence.counts[alarm]):
            frequent.append(alarm)
    shares = _shares_acted_on(evidence, frequent)
    offers = []
    for alarm in frequent:
        if shares is None:
            finding = "The journal logs no operator changes, so only the team can say whether anyone acts on it."
        elif shares[alarm] <= MAX_SHARE_ACTED_ON:
            minutes = ACTED_ON_WITHIN.seconds // 60
            finding = f"A change to its tag followed {shares[alarm]:.0%} of its onsets within {minutes} minutes."
        else:
            continue
        words = f"It annunciated {evidence.times(alarm)}. {finding} {ONLY_IF_REMOVED}"
        offers.append(Offer("workshop", alarm, evidence.change(alarm, remove=True), words))
    return offers


def _shares_acted_on(evidence: Evidence, alarms: list[int]) -> dict[int, float] | None:
    """For each alarm, the share of its onsets that a change to its tag followed. None if the journal logs no change."""
    events = evidence.index.history.events
    changes = evidence.measures.starting(events.select("time", "tag").filter(events["kind"] == "change"))
    if changes.is_empty():
        return None
    # Chatter counts as one onset, or one action could never answer enough of it.
    is_onset = (pl.col("time").diff().over("alarm") > ACTED_ON_WITHIN).fill_null(True)
    onsets = evidence.episodes_of(alarms).filter(is_onset)
    onsets = onsets.select("alarm", "time", events["tag"].gather(onsets["row"])).sort("time")
    followed = onsets.join_asof(
        changes.with_columns(is_acted_on=True),
        on="time",
        by="tag",
        strategy="forward",
        tolerance=ACTED_ON_WITHIN,
        check_sortedness=False,
    )
    return dict(followed.group_by("alarm").agg(pl.col("is_acted_on").fill_null(False).mean()).iter_rows())
