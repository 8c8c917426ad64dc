"""Every offer of work that the options allow, with the lines that people have fixed."""

from collections.abc import Callable

from alarmreg.common.errors import InputError
from alarmreg.names import alarm_key
from assessments.replay.design import Change, changes_by_alarm
from assessments.replay.planning.delay_offers import delay_offers
from assessments.replay.planning.evidence import Evidence, Offer
from assessments.replay.planning.options import Work
from assessments.replay.planning.removal_offers import duplicate_offers, repair_offers, unheeded_offers
from assessments.replay.planning.suppression_offers import mode_offers, trigger_offers

Finder = Callable[[Evidence], list[Offer]]

# Of two offers that are worth the same, the earlier is taken.
FINDERS: list[tuple[Work, Finder]] = [
    ("repair", repair_offers),
    ("delay", delay_offers),
    ("suppress", mode_offers),
    ("suppress", trigger_offers),
    ("workshop", duplicate_offers),
    ("workshop", unheeded_offers),
]


def find_offers(evidence: Evidence) -> list[list[Offer]]:
    """The offers in batches, each of which has at most one for an alarm."""
    options = evidence.options
    struck = set()
    for line in options.struck:
        struck.add((alarm_key(line.tag, line.condition, evidence.index.aliases), line.work))

    def is_struck(offer: Offer) -> bool:
        key = evidence.key(offer.alarm)
        return (key, offer.work) in struck or (key, None) in struck

    batches = [fixed_offers(evidence)]
    settled = {offer.alarm for offer in batches[0]}
    for work, finder in FINDERS:
        if work not in options.only:
            continue
        batch = []
        for offer in finder(evidence):
            is_allowed = work == "repair" or not evidence.guard.is_relied_on(evidence.key(offer.alarm))
            if is_allowed and offer.alarm not in settled and not is_struck(offer):
                batch.append(offer)
        batches.append(batch)
        if work == "repair":  # a fault is to be mended, and not masked
            settled.update(offer.alarm for offer in batch)
    return batches


def fixed_offers(evidence: Evidence) -> list[Offer]:
    """The caller's own lines. One that would weaken a protected alarm is refused."""
    index = evidence.index
    changes_by_alarm([line.change for line in evidence.options.fixed], index.aliases)
    offers = []
    for line in evidence.options.fixed:
        _refuse_if_unsafe(evidence, line.work, line.change)
        alarm = index.numbers.get(line.change.key(index.aliases))
        if alarm is not None:
            trigger = index.trigger_of(line.change)
            offers.append(Offer(line.work, alarm, line.change, "This line was set by hand.", trigger, is_fixed=True))
    return offers


def _refuse_if_unsafe(evidence: Evidence, work: Work, change: Change) -> None:
    key = change.key(evidence.index.aliases)
    if work != "repair" and evidence.guard.is_relied_on(key):
        raise InputError(f"A claimed or highly managed alarm relies on {key}, so a plan can only repair it.")
    if not evidence.guard.protects(key):
        return
    if change.remove or change.suppresses:
        raise InputError(f"{key} is claimed or highly managed, so a plan can neither remove nor suppress it.")
    if not evidence.guard.allows_delay(change):
        raise InputError(f"{key} is claimed or highly managed, and is not shown to be safe with {change.in_words}.")
