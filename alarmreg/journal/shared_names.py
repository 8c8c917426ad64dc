"""An import's warning that one name stands for two alarms."""

from collections.abc import Mapping, Sequence

import polars as pl

from alarmreg.common.formatting import join_with_and, pluralize_count
from alarmreg.core.models import Site
from alarmreg.journal.alarm_descriptions import DescriptionGroup, descriptions_in, shared_names_in
from alarmreg.journal.events import SCHEMA, Journal
from alarmreg.journal.name_splits import apply_splits, split_names
from alarmreg.names import AlarmKey
from alarmreg.register.models import policy_of

MAX_WARNINGS = 3
MAX_QUOTED = 80


def shared_name_warning(key: AlarmKey, wordings: Sequence[DescriptionGroup]) -> str:
    quoted = []
    for group in wordings:
        times = pluralize_count(group.activations, "time")
        quoted.append(f"“{group.description[:MAX_QUOTED]}” ({times})")
    return f"{key} may stand for {len(wordings)} alarms: {join_with_and(quoted)}."


def shared_name_warnings(site: Site, journals: Mapping[str, Sequence[Journal]]) -> list[str]:
    """A warning for each name that seems to stand for several alarms.

    `journals` are by console. Names that have been split are not told of again.
    """
    described = _described_activations(journals)
    if not described:
        return []
    aliases = policy_of(site).condition_aliases
    names = split_names(site.pk, drafts=True)
    warnings = []
    for console, activations in described.items():
        shared = shared_names_in(descriptions_in(apply_splits(activations, names), aliases))
        for key, wordings in list(shared.items())[:MAX_WARNINGS]:
            warnings.append(f"{shared_name_warning(key, wordings)} They count as one until it is split on its page.")
        if len(shared) > MAX_WARNINGS:
            more = pluralize_count(len(shared) - MAX_WARNINGS, "more name")
            warnings.append(f"The Bad actors of {console} list {more} with plainly different descriptions.")
    return warnings


def _described_activations(journals: Mapping[str, Sequence[Journal]]) -> dict[str, pl.DataFrame]:
    """The activations of each console that has a description for any of them."""
    described = {}
    for console, own in journals.items():
        frames = []
        for journal in own:
            if "description" in journal.events.columns:
                frames.append(journal.events.select(*SCHEMA, "description").filter(kind="alarm"))
        if any(frame["description"].count() for frame in frames):
            described[console] = pl.concat(frames)
    return described
