"""Sharing out the rows of a name that two alarms have. It is done on reading, so the store keeps what the DCS wrote."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import polars as pl

from alarmreg.journal.alarm_descriptions import is_cut_off, without_numbers, words_of
from alarmreg.journal.events import KIND, SETTING_OF
from alarmreg.names import AlarmKey, canonical_condition, fold, is_bad_value_condition
from alarmreg.register.models import Philosophy, Split

RETURN_AND_ACK = ["return", "ack"]  # the kinds of row that answer an activation
OWNER = pl.col("owner")
# From the strictest way in which a row's description can be an alarm's to the loosest.
DESCRIPTION_MATCHERS: list[Callable[[str, str], bool]] = [
    lambda one, other: one == other,
    is_cut_off,
    lambda one, other: without_numbers(one) == without_numbers(other),
]


@dataclass
class SplitName:
    """A tag and condition that has been split into several alarms, which their descriptions tell apart."""

    key: AlarmKey
    aliases: Mapping[str, str]
    owners: dict[str, str] = field(default_factory=dict)  # by the words of a description, its alarm's condition

    @property
    def conditions(self) -> list[str]:
        return sorted({self.key.condition, *self.owners.values()})

    @property
    def either(self) -> str:
        """The condition of a row that cannot be told apart. Verdicts count such a row against each of the alarms."""
        return "" if self.key.condition else f"{self.conditions[-1]}?"

    def owner_of(self, description: str) -> str | None:
        """The condition of the one alarm that has this description, or None if that is not clear."""
        words = words_of(description)
        if not words:
            return None
        for is_like in DESCRIPTION_MATCHERS:
            conditions = set()
            for known, condition in self.owners.items():
                if is_like(known, words):
                    conditions.add(condition)
            if conditions:
                return conditions.pop() if len(conditions) == 1 else None
        return None

    def is_spelled(self, column: pl.Series) -> pl.Expr:
        """Whether a row has this tag, and any spelling of this condition in the column."""
        own = []
        for spelling in column.unique().drop_nulls():
            if canonical_condition(spelling, self.aliases) == self.key.condition:
                own.append(spelling)
        return (pl.col("tag") == self.key.tag) & pl.col(column.name).is_in(own).fill_null(False)


def split_versions(site_id: int) -> list[str]:
    """The versions of the site's splits, which differ whenever `split_names` would."""
    splits = Split.objects.filter(site=site_id).values_list("alarm", "alarm__approved")
    versions = []
    for alarm_id, approved_id in splits:
        is_approved = approved_id is not None
        versions.append(f"split-{alarm_id}-{is_approved}")
    return versions


def split_names(site_id: int, *, drafts: bool) -> list[SplitName]:
    splits = Split.objects.filter(site=site_id).select_related("alarm", "original")
    chosen = list(splits)
    if not drafts:
        chosen = [split for split in chosen if split.counts_for_verdicts]
    if not chosen:
        return []
    policy = Philosophy.objects.filter(site=site_id).latest().policy
    names: dict[AlarmKey, SplitName] = {}
    for split in chosen:
        key = policy.key(split.original.tag, split.original.condition)
        name = names.setdefault(key, SplitName(key, policy.condition_aliases))
        for description in split.kept_descriptions:
            name.owners.setdefault(words_of(description), key.condition)
        name.owners[words_of(split.description)] = fold(split.alarm.condition)
    return list(names.values())


def apply_splits(events: pl.DataFrame, names: Sequence[SplitName], *, keep_faults: bool = False) -> pl.DataFrame:
    """The events, which need their descriptions, with each row of these names under its own alarm's condition.

    A bad-value alarm also tells that its tag's input has failed. With `keep_faults`, rows are added to go on saying so.
    """
    if not names:
        return events
    rows = events.with_row_index("row")
    shared_out: list[pl.DataFrame] = []
    for name in names:
        if SETTING_OF in rows.columns:  # a change of a setting names its parameter, and not which alarm has it
            either = pl.lit(name.either, pl.Categorical)
            is_of_the_name = name.is_spelled(rows[SETTING_OF])
            rows = rows.with_columns(pl.when(is_of_the_name).then(either).otherwise(SETTING_OF).alias(SETTING_OF))
        is_own = name.is_spelled(events["condition"])
        own = rows.filter(is_own)
        rows = rows.filter(~is_own)
        shared_out.extend(_assign_to_alarms(own, name))
        if keep_faults and is_bad_value_condition(name.key.condition):
            shared_out.append(_as_faults(own))
    return pl.concat([rows, *shared_out]).sort("row", maintain_order=True).drop("row")


def _assign_to_alarms(rows: pl.DataFrame, name: SplitName) -> Iterator[pl.DataFrame]:
    descriptions = rows["description"].unique().drop_nulls()
    owners = {text: name.owner_of(text) for text in descriptions}
    rows = rows.with_columns(owner=pl.col("description").replace_strict(owners, default=None, return_dtype=pl.String))
    is_open_answer = pl.col("kind").is_in(RETURN_AND_ACK) & OWNER.is_null()
    yield _with_condition(rows.filter(~is_open_answer), OWNER.fill_null(name.either))

    # A return or an acknowledgement that names no alarm goes to each that waits for one, as it did before the split.
    unassigned = rows.filter(is_open_answer)
    for kind in RETURN_AND_ACK:
        for condition in name.conditions:
            answers = _answers(rows.filter(OWNER.fill_null(condition).eq(condition)), kind, OWNER.is_not_null())
            yield _with_condition(answers.filter(OWNER.is_null()), pl.lit(condition))
            unassigned = unassigned.join(answers, on="row", how="anti")
        answers = _answers(rows, kind, OWNER.is_null())
        yield _with_condition(answers, pl.lit(name.either))
        unassigned = unassigned.join(answers, on="row", how="anti")
    yield _with_condition(unassigned, pl.lit(name.key.condition))


def _answers(rows: pl.DataFrame, kind: str, is_waiting: pl.Expr) -> pl.DataFrame:
    """The rows of this kind that are the first after one of the activations that wait."""
    is_activation = pl.col("kind") == "alarm"
    turns = rows.filter((is_activation & is_waiting) | (pl.col("kind") == kind))
    return turns.filter(~is_activation, is_activation.shift())


def _with_condition(rows: pl.DataFrame, condition: pl.Expr) -> pl.DataFrame:
    return rows.with_columns(condition=condition.cast(pl.Categorical)).drop("owner")


def _as_faults(rows: pl.DataFrame) -> pl.DataFrame:
    kinds = {"alarm": "fault", "return": "fault_cleared"}
    return rows.filter(pl.col("kind").is_in(list(kinds))).with_columns(
        kind=pl.col("kind").cast(pl.String).replace_strict(kinds, return_dtype=KIND),
        condition=pl.lit("", pl.Categorical),
        hidden=False,
    )
