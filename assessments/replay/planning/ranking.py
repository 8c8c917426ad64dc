"""The order in which offers are taken: by the saving to expect of each on time that is still to come.

Each day's saving is raised to a power under 1, which favours a steady nuisance over one burst, and older days weigh less.
A very short or very long range is cut into equal slices in place of days (`Evidence.slice_length`). Once the rate meets
its target and the time in flood does not, an annunciation in a flood counts several times.
"""

import operator
from collections.abc import Sequence
from typing import Literal

import polars as pl

from alarmreg.journal.events import PERIOD
from assessments.kpis.analysis.definitions import meets_target
from assessments.kpis.analysis.rates import PERIODS_AN_HOUR
from assessments.replay.planning.evidence import Evidence, Offer
from assessments.replay.planning.removal_offers import is_frequent
from assessments.replay.planning.state import PlannedState

Aim = Literal["rate", "floods", "nuisance"]

SPREAD_POWER = 0.85  # under 1, a saving on many days is worth more than the same saving on one
OLDEST_WEIGHT = 0.5  # of the first day's saving, beside the last day's
FLOOD_WEIGHT = 10  # of an annunciation in a flood, once floods alone stand in the way
LINES_BETWEEN_FLOOD_COUNTS = 3
MIN_CURED_SHARE = 0.5  # a delay or a trigger that saves this much of an alarm is tried before the workshop


def expected_saving(counts: Sequence[float]) -> float:
    """A saving's worth, from its size in each slice of time, oldest first. It is for comparison, and not a forecast."""
    total = 0.0
    for age, count in enumerate(reversed(counts)):
        if count > 0:
            total += OLDEST_WEIGHT ** (age / len(counts)) * count**SPREAD_POWER
    return float(total ** (1 / SPREAD_POWER))


class Ranking:
    """The offers that are still open, given those that have been taken."""

    def __init__(self, evidence: Evidence, batches: Sequence[Sequence[Offer]]) -> None:
        self._evidence = evidence
        self._offers: list[Offer] = []
        saved = []
        for batch in batches:
            numbers = {}
            for offer in batch:
                numbers[offer.alarm] = len(self._offers)
                self._offers.append(offer)
            episodes = evidence.saved_by({offer.alarm: offer.change for offer in batch})
            offer_number = pl.col("alarm").replace_strict(numbers, return_dtype=pl.UInt32)
            saved.append(episodes.select("slice", "time", offer=offer_number.cast(pl.UInt32)))
        self._saved = pl.concat(saved)
        self._plain_counts = self._count_by_slice(pl.len())
        self._counts = self._plain_counts
        self._savings = {offer: sum(counts) for offer, counts in self._counts.items()}
        self._worth: dict[Offer, float] = {}
        self._floods_counted_at: int | None = None

        self._open = list(self._offers)
        self._taken: list[Offer] = []
        self._taken_on: dict[int, Offer] = {}
        self._relied_on = {offer.relies_on for offer in self._offers if offer.is_fixed}
        self._silenced = {offer.alarm for offer in self._offers if _is_fixed_silence(offer)}

    def pop_best(self, now: PlannedState) -> Offer | None:
        """The best offer for the console as the lines so far leave it, or None if the plan is complete."""
        lines_left = self._evidence.options.most_lines - len(self._taken)
        fixed = [offer for offer in self._open if offer.is_fixed]
        aim = self._aim(now)
        self._weigh(aim, now)
        self._open = list(filter(self._is_possible, self._open))
        candidates = self._candidates(aim, now) if lines_left > len(fixed) else fixed
        if not candidates:
            return None
        best = max(candidates, key=self._worth_of)
        self._open.remove(best)
        return best

    def take(self, offer: Offer) -> None:
        """Note that an offer has become a line."""
        self._taken.append(offer)
        self._taken_on[offer.alarm] = offer
        self._relied_on.add(offer.relies_on)
        if offer.work != "delay":
            self._silenced.add(offer.alarm)
        for other in self._open:
            if other.alarm == offer.alarm:
                self._worth.pop(other, None)

    def _aim(self, now: PlannedState) -> Aim:
        """The first of the two targets on which every credit rests that is still missed."""
        policy = self._evidence.policy
        logged = self._evidence.measures
        saved = sum(self._savings[offer] for offer in self._taken_on.values())
        per_hour = (logged.annunciations.height - saved) * PERIODS_AN_HOUR / logged.periods.height
        if not meets_target("per_hour", per_hour, policy.targets.per_hour):
            return "rate"
        periods = now.measures.periods
        flood_time_pct = 100 * periods["flood"].count() / periods.height
        return "nuisance" if meets_target("flood_time_pct", flood_time_pct, policy.targets.flood_time_pct) else "floods"

    def _weigh(self, aim: Aim, now: PlannedState) -> None:
        """Count each saving again if the aim asks for other weights."""
        counted_at = self._floods_counted_at
        if aim != "floods":
            if counted_at is not None:
                self._counts = self._plain_counts
                self._floods_counted_at = None
                self._worth.clear()
        elif counted_at is None or len(self._taken) >= counted_at + LINES_BETWEEN_FLOOD_COUNTS:
            floods = now.measures.periods.drop_nulls("flood")["time"]
            in_flood = pl.col("time").dt.truncate(PERIOD).is_in(floods.implode())
            self._counts = self._count_by_slice(pl.when(in_flood).then(FLOOD_WEIGHT).otherwise(1).sum())
            self._floods_counted_at = len(self._taken)
            self._worth.clear()

    def _count_by_slice(self, count: pl.Expr) -> dict[Offer, list[float]]:
        counts = [[0.0] * self._evidence.slices for _ in self._offers]
        for offer, time_slice, saved in self._saved.group_by("offer", "slice").agg(count.alias("saved")).iter_rows():
            counts[offer][time_slice] = saved
        return dict(zip(self._offers, counts, strict=True))

    def _is_possible(self, offer: Offer) -> bool:
        """Whether an offer fits with the lines above. Only the workshop can follow another line on the same alarm."""
        if offer.is_fixed:
            return True
        if offer.work != "delay" and offer.alarm in self._relied_on:
            return False
        if offer.relies_on in self._silenced:
            return False
        earlier = self._taken_on.get(offer.alarm)
        if earlier is None:
            return self._savings[offer] > 0
        is_still_frequent = is_frequent(self._evidence, self._savings[offer] - self._savings[earlier])
        return offer.work == "workshop" and is_still_frequent

    def _candidates(self, aim: Aim, now: PlannedState) -> list[Offer]:
        curable = {offer.alarm for offer in self._open if self._is_a_cure(offer)}
        candidates = [offer for offer in self._open if not _must_wait(offer, curable)]
        has_a_length = self._evidence.options.changes is not None
        if aim == "rate" or (aim == "floods" and has_a_length):
            return candidates
        if aim == "floods" and (against_floods := list(filter(self._saves_in_floods, candidates))):
            return against_floods

        nuisances = _nuisances(now)
        needed = [offer for offer in candidates if _ends_a_nuisance(offer, nuisances)]
        # Only now can curing a claimed alarm bring its credit back.
        on_protected = [offer for offer in needed if self._evidence.is_protected(offer.alarm)]
        if on_protected:
            return on_protected
        return candidates if has_a_length else needed

    def _saves_in_floods(self, offer: Offer) -> bool:
        """Whether an offer takes more out of the floods than the line above on the same alarm, if there is one."""
        earlier = self._taken_on.get(offer.alarm)
        return self._flood_bonus(offer) > (self._flood_bonus(earlier) if earlier else 0)

    def _flood_bonus(self, offer: Offer) -> float:
        return sum(self._counts[offer]) - self._savings[offer]

    def _is_a_cure(self, offer: Offer) -> bool:
        annunciations = self._evidence.counts.get(offer.alarm, 0)
        return offer.work != "workshop" and self._savings[offer] >= MIN_CURED_SHARE * annunciations

    def _worth_of(self, offer: Offer) -> float:
        """The saving to expect on top of the lines above."""
        if offer not in self._worth:
            counts = self._counts[offer]
            if earlier := self._taken_on.get(offer.alarm):
                counts = list(map(operator.sub, counts, self._counts[earlier]))
            self._worth[offer] = expected_saving(counts)
        return self._worth[offer]


def _nuisances(now: PlannedState) -> set[int]:
    """The alarms that still chatter or are fleeting."""
    measures = now.measures
    chattering = measures.starting(measures.history.chatter)["alarm"].unique()
    fleeting = measures.starting(measures.history.fleeting)["alarm"].unique()
    return {*chattering, *fleeting}


def _is_fixed_silence(offer: Offer) -> bool:
    return offer.is_fixed and (offer.change.remove or offer.change.suppresses)


def _must_wait(offer: Offer, curable: set[int]) -> bool:
    return offer.work == "workshop" and offer.alarm in curable and not offer.is_fixed


def _ends_a_nuisance(offer: Offer, nuisances: set[int]) -> bool:
    """Whether an offer is worth a line on a console that meets its targets for load."""
    if offer.work == "delay" and offer.alarm in nuisances:
        return True
    return offer.is_fixed or offer.work == "repair"
