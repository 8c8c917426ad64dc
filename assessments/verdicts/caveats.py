"""Across a site: which credits rest on one person's word, on alarms that the DCS has never shown, or on modes."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import filterfalse
from typing import NamedTuple

from alarmreg.common.formatting import join_with_and, pluralize_count
from alarmreg.core.models import Site
from assessments.verdicts.judge.mode_words import OPERATING_MODES_OF
from assessments.verdicts.models import Standing

MAX_NAMED = 5
MAX_BASES = 5


class Caveats(NamedTuple):
    rests_on: dict[
        str, list[str]
    ]  # for each ruling, departure from the defaults or unit, the alarms whose credit needs it
    baselines: int
    never_seen: list[str]

    def sentences(self, max_bases: int = MAX_BASES) -> Iterator[str]:
        """What is taken on trust, in words. The basis that the most claims rest on comes first."""
        bases = list(filterfalse(_is_on_modes, self.rests_on))
        bases.sort(key=lambda basis: -len(self.rests_on[basis]))
        for basis in bases[:max_bases]:
            yield f"The credit of {_abridged_list(self.rests_on[basis])} rests on {basis}."
        others = []
        for basis in bases[max_bases:]:
            others += self.rests_on[basis]
        if others:
            yield f"That of {_abridged_list(others)} rests on other rulings or departures from the default philosophy."
        if self.baselines:
            verb = "was" if self.baselines == 1 else "were"
            yield f"{pluralize_count(self.baselines, 'claim')} {verb} loaded as a baseline, on one approver's word and with no review here."
        if self.never_seen:
            verb = "has" if len(set(self.never_seen)) == 1 else "have"
            yield f"{_abridged_list(self.never_seen)} {verb} never been seen in the DCS, in a snapshot or a journal."

    def mode_sentence(self) -> str:
        """Which credits rest on operating modes, or nothing. Those are approved and checked, not taken on trust."""
        units = []
        alarms = []
        for basis in sorted(self.rests_on):
            if _is_on_modes(basis):
                units.append(basis.removeprefix(OPERATING_MODES_OF))
                alarms += self.rests_on[basis]
        if not units:
            return ""
        return (
            f"The credit of {_abridged_list(alarms)} rests on {OPERATING_MODES_OF}{_abridged_list(units)}. "
            "The approved modes in which a scenario cannot happen are left out, as the journal shows them."
        )


def _is_on_modes(basis: str) -> bool:
    return basis.startswith(OPERATING_MODES_OF)


def group_by_basis(claims: Iterable[tuple[str, Iterable[str]]]) -> dict[str, list[str]]:
    """The alarms whose credit rests on each basis, from pairs of a claim's alarm and its bases."""
    found = defaultdict(list)
    for alarm, bases in claims:
        for basis in bases:
            found[basis].append(alarm)
    return found


def caveats_of(site: Site) -> Caveats:
    standings = Standing.objects.of(site)
    name = ("claim__alarm__tag", "claim__alarm__condition")
    resting = standings.among_the_few(rests_on__isnull=False).values_list(*name, "rests_on")
    never_seen = standings.among_the_few(is_never_seen=True).values_list(*name)
    claims = []
    for tag, condition, bases in resting:
        claims.append((f"{tag} {condition}".strip(), bases))
    return Caveats(
        rests_on=group_by_basis(claims),
        baselines=site.claims.filter(retired=False, approved__baseline=True).count(),
        never_seen=[f"{tag} {condition}".strip() for tag, condition in never_seen],
    )


def _abridged_list(alarms: Iterable[str]) -> str:
    names = list(dict.fromkeys(alarms))
    if len(names) > MAX_NAMED + 1:
        names[MAX_NAMED:] = [f"{len(names) - MAX_NAMED:,} more"]
    return join_with_and(names)
