"""What a console's DCS snapshots have said of each alarm over time."""

import json
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from django.core.cache import cache

from alarmreg.dcs.comparison import Setting
from alarmreg.dcs.models import Configuration, DcsSnapshot
from alarmreg.names import fold


class ActiveSnapshot(NamedTuple):
    """A snapshot that is in force."""

    taken_at: datetime
    imported_at: datetime
    digest: str


class SettingsRun(NamedTuple):
    """Consecutive snapshots that gave an alarm the same settings, by their places among the console's."""

    setting: Setting
    first: int
    last: int


# As it is cached: the stored settings, the first snapshot that had them, and the last one unless they still stand.
StoredSettingsRun = tuple[dict[str, Any], int, int | None]


def active_snapshots(console_id: int) -> list[ActiveSnapshot]:
    """The console's snapshots that are not withdrawn, the oldest first."""
    in_force = DcsSnapshot.objects.filter(console=console_id, withdrawn_at=None).order_by("taken_at", "pk")
    rows = in_force.values_list("taken_at", "job__created_at", "configuration")
    return [ActiveSnapshot(*row) for row in rows]


class SettingsHistory:
    """The settings of one console's alarms over time.

    A nightly export seldom differs from the last, so each alarm's history is a few runs. They are kept in the cache.
    """

    def __init__(self, console_id: int, until: datetime) -> None:
        every = active_snapshots(console_id)
        self.exports = []
        for export in every:
            if export.taken_at < until:
                self.exports.append(export)
        digests = [export.digest for export in every]
        self._runs = _cached_runs(console_id, digests) if self.exports else {}
        self._read: dict[str, list[SettingsRun]] = {}

    def runs_of(self, tag: str) -> list[SettingsRun]:
        """The runs of every condition of a folded tag."""
        if tag not in self._read:
            latest = len(self.exports) - 1
            self._read[tag] = []
            for stored, first, last in json.loads(self._runs.get(tag, "[]")):
                if first <= latest:
                    run = SettingsRun(Setting(**stored), first, latest if last is None else min(last, latest))
                    self._read[tag].append(run)
        return self._read[tag]

    def places_around(self, times: Iterable[datetime]) -> set[int]:
        """The snapshots just before and just after each of these times."""
        taken = [export.taken_at for export in self.exports]
        places: set[int] = set()
        for time in times:
            after = bisect_right(taken, time)
            places.update((after - 1, after))
        return places


def _cached_runs(console_id: int, digests: Sequence[str]) -> dict[str, str]:
    """Each tag's runs as JSON, which is decoded only for the few that are asked for.

    New snapshots extend what is cached. One that comes late, or is withdrawn, has it worked out afresh.
    """
    key = f"dcs-runs:{console_id}"
    known: list[str]
    encoded: dict[str, str]
    known, encoded = cache.get(key, ([], {}))
    if known == digests:
        return encoded
    if known != digests[: len(known)]:
        known = []
        encoded = {}

    runs: dict[str, list[StoredSettingsRun]] = {tag: json.loads(text) for tag, text in encoded.items()}
    for place in range(len(known), len(digests)):
        if place == 0 or digests[place] != digests[place - 1]:
            _add_snapshot(runs, Configuration.objects.get(pk=digests[place]).settings, place)
    encoded = {tag: json.dumps(own) for tag, own in runs.items()}
    cache.set(key, (digests, encoded))
    return encoded


def _add_snapshot(runs: dict[str, list[StoredSettingsRun]], settings: Iterable[dict[str, Any]], place: int) -> None:
    by_tag: dict[str, list[dict[str, Any]]] = {}
    for setting in settings:
        by_tag.setdefault(fold(setting["tag"]), []).append(setting)

    for tag in runs.keys() | by_tag.keys():
        new_settings = by_tag.get(tag, [])
        own = runs.setdefault(tag, [])
        for index, (setting, first, last) in enumerate(own):
            if last is not None:
                continue
            if setting in new_settings:
                new_settings.remove(setting)
            else:
                own[index] = (setting, first, place - 1)
        own.extend((setting, place, None) for setting in new_settings)
