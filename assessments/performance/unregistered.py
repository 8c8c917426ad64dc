"""The alarms that annunciated on a console, and what the register has under each name or a near one."""

from collections import defaultdict
from typing import Any, Literal, NamedTuple

import polars as pl

from alarmreg.journal.events import EVERY_CONDITION
from alarmreg.names import AlarmKey
from alarmreg.register.tag_matching import TagMatcher
from assessments.kpis.analysis.alarm_history import NO_PRIORITY
from assessments.performance.console_range import ConsoleRange
from assessments.verdicts.observations.entries import Identity

NAME = ["tag", "condition"]
MAX_DESCRIPTION = 500


class Placement(NamedTuple):
    """Where a journal's name belongs in the register."""

    status: Literal["registered", "retired", "near", "new"]
    key: AlarmKey  # the register's name for it, or the name to give it
    alarm_id: int | None = None  # None if it is new, or if only its tag is near to one that is registered


class RegisterIndex:
    """The names of all of a site's alarms, read once."""

    def __init__(self, console_range: ConsoleRange) -> None:
        self.matcher = TagMatcher(console_range.site)
        self._by_tag: dict[str, dict[str, Placement]] = defaultdict(dict)
        rows = console_range.site.alarms.order_by("-retired").values_list("pk", "tag", "condition", "retired")
        for pk, tag, condition, retired in rows:
            key = console_range.policy.key(tag, condition)
            self._by_tag[key.tag][key.condition] = Placement("retired" if retired else "registered", key, pk)

    def place(self, key: AlarmKey) -> Placement:
        """Where this name belongs: under itself, under a tag that certainly or nearly matches, or nowhere yet."""
        if exact := self._by_tag[key.tag].get(key.condition):
            return exact
        matches = self.matcher.matches(key.tag)
        for match in matches:
            alarms = self._by_tag[match.registered_tag]
            if match.is_certain and key.condition in alarms:
                return alarms[key.condition]
            for alarm in sorted(alarms.values(), key=lambda alarm: alarm.key.condition != key.condition):
                if alarm.status == "registered" and Identity(alarm.key).may_be(key.condition):
                    return alarm._replace(status="near")
        if not matches:
            return Placement("new", key)
        if matches[0].is_certain:
            return Placement("new", AlarmKey(matches[0].registered_tag, key.condition))
        return Placement("near", AlarmKey(matches[0].registered_tag, ""))


def annunciated_alarms(console_range: ConsoleRange) -> pl.DataFrame:
    """The rows of `Analysis.alarms` for the alarms that were annunciated, the most frequent first."""
    return console_range.frame("alarms").filter(pl.col("annunciations") > 0, pl.col("condition") != EVERY_CONDITION)


def with_descriptions(console_range: ConsoleRange, alarms: pl.DataFrame) -> pl.DataFrame:
    """The alarms, with the `description` that the journal gives each most often."""
    usual = console_range.descriptions.unique(NAME, keep="first").select(*NAME, "description")
    return alarms.join(usual, on=NAME, how="left", maintain_order="left")


def unregistered_alarms(console_range: ConsoleRange) -> pl.DataFrame:
    """The alarms that the register does not put on this console. One that it has retired is not offered again."""
    register = pl.DataFrame(list(console_range.register), schema=dict.fromkeys(NAME, pl.String), orient="row")
    alarms = annunciated_alarms(console_range).join(register, on=NAME, how="anti", maintain_order="left")
    if alarms.is_empty():
        return alarms.with_columns(description=pl.lit(""), near_match=pl.lit(""))

    index = RegisterIndex(console_range)
    near_matches = []
    is_listed = []
    for name in alarms.select(NAME).iter_rows():
        placement = index.place(AlarmKey(*name))
        near_matches.append(str(placement.key) if placement.status == "near" else "")
        is_accounted_for = placement.status == "registered" and placement.key in console_range.register
        is_listed.append(not is_accounted_for and placement.status != "retired")
    return with_descriptions(console_range, alarms.with_columns(near_match=pl.Series(near_matches)).filter(is_listed))


def draft_values(console_range: ConsoleRange, description: str | None, priority: str | None) -> dict[str, Any]:
    """A new alarm's fields, from what the journal says of it."""
    return {
        "console": console_range.console,
        "description": " ".join((description or "").replace("\0", "").split())[:MAX_DESCRIPTION],
        "priority": console_range.policy.priority_name(priority) if priority and priority != NO_PRIORITY else "",
    }
