"""The status of every scenario of a site, cached. Only those whose inputs have changed are worked out again."""

import heapq
import json
from collections.abc import Iterable
from dataclasses import dataclass, field
from threading import Lock
from typing import NamedTuple

from django.core.cache import cache
from django.db.models.fields.json import KeyTextTransform

from alarmreg.common.format_version import release
from alarmreg.core.db.bulk import rows_as_json
from alarmreg.core.models import Site
from alarmreg.permits.selectors import bypass_notes
from alarmreg.safety.models import Scenario
from assessments.lopa.risk import STATUS_LABELS, Risk, Status
from assessments.lopa.selectors import risks_of

RELEASE = release()
INTOLERABLE: tuple[Status, ...] = ("lost", "gap")
BATCH_SIZE = 1000
# Past this many changes, it is quicker to start from what the worker has shared, and to read all the inputs again.
MANY_CHANGES = 100

# A scenario's id and revisions, with one of its claims and that claim's verdict, as a JSON array.
# A claim whose alarm is bypassed has a second, shorter array.
# A summary rests on its scenario's inputs and on the philosophy, and on nothing else.
RiskInputs = str
INPUT_COLUMNS = (
    "pk",
    "key",
    "retired",
    "latest",
    "approved",
    "claims__retired",
    "claims__latest",
    "claims__approved",
    "claims__standing__verdict",
    "claims__standing__engine",
    KeyTextTransform("supported_pfd", "claims__standing__stored_summary"),  # it may move under the same verdict
)


class RiskSummary(NamedTuple):
    status: Status
    has_unlinked: bool  # an alarm layer without a claim

    @property
    def is_intolerable(self) -> bool:
        return self.status in INTOLERABLE


@dataclass(frozen=True)
class CachedSummaries:
    """A site's risk summaries, with the inputs that they came from. One holds for as long as its inputs are the same."""

    cache_key: str  # it names the site, the philosophy and the program's version
    bases: set[RiskInputs] = field(default_factory=set)
    gists: dict[int, RiskSummary] = field(default_factory=dict)
    live: dict[int, str] = field(default_factory=dict)  # the folded name of each scenario that is not retired
    unsettled: set[int] = field(default_factory=set)  # they changed while they were being worked out

    def outdated_by(self, bases: set[RiskInputs]) -> set[int]:
        return _scenarios_in(bases ^ self.bases) | self.unsettled


_cached_by_site: dict[int, CachedSummaries] = {}
_refresh_lock = Lock()


class ScenarioStatuses:
    """A site's scenarios, counted and ordered by status. What a page shows of one is worked out afresh, by `risks`."""

    def __init__(self, site: Site) -> None:
        self.site = site
        with _refresh_lock:  # or each of several visitors would work out the same scenarios
            self._cached = self._refreshed(_cached_in_process(site))
            _cached_by_site[site.pk] = self._cached
        self.gists = self._cached.gists

    def share(self) -> None:
        """Leave the summaries in the cache, for other processes to start from."""
        cache.set(self._cached.cache_key, self._cached)

    def _refreshed(self, cached: CachedSummaries) -> CachedSummaries:
        scenarios = self.site.scenarios.all()
        bases = rows_as_json(scenarios, *INPUT_COLUMNS) | _bypassed_claims(self.site)
        outdated = cached.outdated_by(bases)
        if len(outdated) > MANY_CHANGES:
            cached = cache.get(cached.cache_key, cached)
            outdated = cached.outdated_by(bases)
        if not outdated:
            return cached

        gists = dict(cached.gists)
        live = dict(cached.live)
        for pk in outdated:
            gists.pop(pk, None)
            live.pop(pk, None)
        ids = sorted(outdated)
        for start in range(0, len(ids), BATCH_SIZE):
            for scenario, risk in self.risks(ids[start : start + BATCH_SIZE]):
                gists[scenario.pk] = _summary_of(risk)
                if not scenario.retired:
                    live[scenario.pk] = scenario.key

        bases_after = rows_as_json(
            scenarios if len(ids) > MANY_CHANGES else scenarios.filter(pk__in=ids), *INPUT_COLUMNS
        )
        return CachedSummaries(cached.cache_key, bases, gists, live, unsettled=_scenarios_in(bases_after - bases))

    def live_with(self, *statuses: Status) -> list[int]:
        """The scenarios that are not retired and have one of these statuses."""
        return [pk for pk in self._cached.live if self.gists[pk].status in statuses]

    def first_intolerable(self, most: int) -> list[int]:
        """The first intolerable scenarios that are not retired: the worst first, and then by name."""
        first: list[int] = []
        for status in INTOLERABLE:
            first += heapq.nsmallest(most - len(first), self.live_with(status), key=self._cached.live.__getitem__)
        return first

    def worst_first(self, ids: Iterable[int]) -> list[int]:
        order = list(STATUS_LABELS)
        known_ids = [pk for pk in ids if pk in self.gists]
        return sorted(known_ids, key=lambda pk: order.index(self.gists[pk].status))

    def risks(self, ids: Iterable[int]) -> list[tuple[Scenario, Risk]]:
        ids = list(ids)
        scenarios = self.site.scenarios.select_related("approved", "latest").in_bulk(ids)
        return risks_of(self.site, [scenarios[pk] for pk in ids if pk in scenarios])


def _cached_in_process(site: Site) -> CachedSummaries:
    """What this process has worked out under the site's present philosophy."""
    adopted_at = site.philosophies.values_list("created_at", flat=True).latest()
    cache_key = f"scenario-statuses:{site.pk}:{adopted_at.isoformat()}:{RELEASE}"
    cached = _cached_by_site.get(site.pk)
    return cached if cached and cached.cache_key == cache_key else CachedSummaries(cache_key)


def _bypassed_claims(site: Site) -> set[RiskInputs]:
    """A permit begins by the clock, with no write, so the bypassed claims are read each time."""
    claims = site.claims.filter(alarm__in=list(bypass_notes(site))).order_by()
    return {json.dumps(ids) for ids in claims.values_list("scenario", "pk")}


def _scenarios_in(bases: Iterable[RiskInputs]) -> set[int]:
    return {json.loads(basis)[0] for basis in bases}


def _summary_of(risk: Risk) -> RiskSummary:
    return RiskSummary(risk.status, any(layer.is_unlinked for layer in risk.layers))
