"""Where every scenario of a site stands, working out only those that have changed since this process last looked."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime
from functools import lru_cache
from threading import Lock
from typing import NamedTuple

from django.db.models.fields.json import KT

from alarmreg.core.models import Site
from alarmreg.safety.models import Scenario
from assessments.lopa.risk import STATUS_LABELS, Risk, Status
from assessments.lopa.selectors import risks_of
from assessments.verdicts.models import Standing

BATCH = 1000

Basis = tuple[object, ...]

_one_at_a_time = Lock()


class Gist(NamedTuple):
    status: Status
    has_unlinked: bool  # an alarm layer without a claim

    @property
    def is_intolerable(self) -> bool:
        return self.status in ("lost", "gap")


class Statuses:
    """It only counts and orders. What a page shows of a scenario is always worked out afresh, by `risks`."""

    def __init__(self, site: Site) -> None:
        self.site = site
        with _one_at_a_time:  # or each of several visitors would work out the same scenarios
            self.gists = self._gists()

    def _gists(self) -> dict[int, Gist]:
        site, bases = self.site, _bases(self.site)
        known = _known(site.pk, site.philosophies.values_list("created_at", flat=True).latest())
        gists = {pk: was[1] for pk, basis in bases.items() if (was := known.get(pk)) and was[0] == basis}
        if changed := [pk for pk in bases if pk not in gists]:
            for start in range(0, len(changed), BATCH):
                gists |= {one.pk: _gist(risk) for one, risk in self.risks(changed[start : start + BATCH])}
            after = _bases(site)  # one that changed meanwhile may have been worked out from either basis
            known |= {pk: (bases[pk], gists[pk]) for pk in changed if after[pk] == bases[pk]}
        return gists

    def worst_first(self, ids: Iterable[int]) -> list[int]:
        order = list(STATUS_LABELS)
        return sorted((pk for pk in ids if pk in self.gists), key=lambda pk: order.index(self.gists[pk].status))

    def risks(self, ids: Iterable[int]) -> list[tuple[Scenario, Risk]]:
        ids = list(ids)
        scenarios = self.site.scenarios.select_related("approved", "latest").in_bulk(ids)
        return risks_of(self.site, [scenarios[pk] for pk in ids])


@lru_cache(maxsize=32)
def _known(site_id: int, philosophy_adopted_at: datetime) -> dict[int, tuple[Basis, Gist]]:
    return {}


def _bases(site: Site) -> dict[int, Basis]:
    """For each scenario, all that its gist rests on apart from the philosophy."""
    claims, standings = defaultdict(list), Standing.objects.of(site).order_by("pk")
    columns = ("claim__latest", "claim__approved", "verdict", "engine", KT("stored_summary__supported_pfd"))
    for scenario_id, *claim in standings.values_list("claim__scenario", *columns):
        claims[scenario_id].append(claim)
    revisions = site.scenarios.order_by().values_list("pk", "latest", "approved")
    return {pk: (latest, approved, claims[pk]) for pk, latest, approved in revisions}


def _gist(risk: Risk) -> Gist:
    return Gist(risk.status, any(layer.is_unlinked for layer in risk.layers))
