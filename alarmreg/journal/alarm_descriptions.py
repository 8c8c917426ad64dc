"""The descriptions that a journal gives each alarm, and the names that have plainly different ones."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from datetime import datetime
from functools import reduce
from typing import NamedTuple

import polars as pl

from alarmreg.names import AlarmKey, canonical_condition, fold

READING = re.compile(r"(?<![\w.])\d+[.,]\d+(?:E[-+]?\d+)?|[=<>]\s*[-+]?\d[\d.,]*")
MAX_DISTINCT_DESCRIPTIONS = 6
MIN_REPEATS = 3
MAX_DESCRIPTIONS = 200  # of one name; the rarer ones are not looked at


def descriptions_in(events: pl.DataFrame, aliases: Mapping[str, str]) -> pl.DataFrame:
    """A frame of `tag`, canonical `condition` and `description`, the most frequent first. The events need their details.

    Each has its `activations`, the `first` and `last` of them, and the latest `priority`.
    """
    activations = events.filter(pl.col("kind") == "alarm", pl.col("description").is_not_null())
    conditions = activations["condition"].unique()
    canonical = {text: canonical_condition(text, aliases) for text in conditions}
    groups = activations.group_by(
        pl.col("tag").cast(pl.String), pl.col("condition").cast(pl.String).replace(canonical), "description"
    )
    found = groups.agg(
        activations=pl.len(),
        first=pl.col("time").min(),
        last=pl.col("time").max(),
        priority=pl.col("priority").last().cast(pl.String),
    )
    return found.sort("activations", "tag", "condition", "description", descending=[True, False, False, False])


class DescriptionGroup(NamedTuple):
    """A description, with the activations of all that are the same but for a reading, case or a cut-off end."""

    description: str
    activations: int
    first: datetime
    last: datetime
    priority: str | None

    def plus(self, other: "DescriptionGroup") -> "DescriptionGroup":
        return self._replace(
            activations=self.activations + other.activations,
            first=min(self.first, other.first),
            last=max(self.last, other.last),
        )


def words_of(description: str) -> str:
    """The words of a description, without case, punctuation and readings such as `81.5` or `PV=81`."""
    return " ".join(re.findall(r"[^\W_]+", READING.sub(" ", fold(description))))


def without_numbers(words: str) -> str:
    return " ".join(re.sub(r"\d+", "", words).split())


def is_cut_off(one: str, other: str) -> bool:
    """Whether one text from `words_of` is the start of the other. `PUMP 1` is not the start of `PUMP 12`."""
    shorter, longer = sorted((one, other), key=len)
    return bool(shorter) and longer.startswith(shorter) and not longer[len(shorter) :][:1].isdigit()


def is_unrelated(one: str, other: str) -> bool:
    """Whether no word of one begins like a word of the other. It suits texts that different people wrote."""
    one_starts = _word_starts(one)
    other_starts = _word_starts(other)
    if not one_starts or not other_starts:
        return False
    return one_starts.isdisjoint(other_starts)


def _word_starts(text: str) -> set[str]:
    return {word[:3] for word in words_of(text).split()}


def distinct_descriptions(descriptions: Sequence[DescriptionGroup]) -> list[DescriptionGroup]:
    """The plainly different ones among a name's descriptions, the most frequent first.

    Free text, in which nearly every row differs, tells no alarms apart and counts as one.
    """
    by_words: dict[str, DescriptionGroup] = {}
    for group in descriptions:
        if words := words_of(group.description):
            by_words[words] = by_words[words].plus(group) if words in by_words else group

    variants = Counter(map(without_numbers, by_words))
    found: dict[str, DescriptionGroup] = {}
    for words, group in by_words.items():
        # `PUMP 1` and `PUMP 2` are two alarms, but a number that seldom comes again is a reading.
        is_reading = variants[without_numbers(words)] > MAX_DISTINCT_DESCRIPTIONS or group.activations < MIN_REPEATS
        for known in found:
            if is_cut_off(known, words) or (is_reading and without_numbers(known) == without_numbers(words)):
                found[known] = found[known].plus(group)
                break
        else:
            found[words] = group
        if len(found) > MAX_DISTINCT_DESCRIPTIONS:
            return [reduce(DescriptionGroup.plus, by_words.values())]
    return sorted(found.values(), key=lambda group: -group.activations)


def shared_names_in(descriptions: pl.DataFrame) -> dict[AlarmKey, list[DescriptionGroup]]:
    """The names in a frame from `descriptions_in` that have several distinct descriptions, the most frequent first."""
    by_name = defaultdict(list)
    varied = descriptions.filter(pl.len().over("tag", "condition") > 1)
    for tag, condition, *values in varied.select("tag", "condition", *DescriptionGroup._fields).iter_rows():
        by_name[AlarmKey(tag, condition)].append(DescriptionGroup._make(values))
    shared = {}
    for key, own in by_name.items():
        distinct = distinct_descriptions(own[:MAX_DESCRIPTIONS])
        if len(distinct) > 1:
            shared[key] = distinct
    return shared
