"""What waits for a decision, across units, alarms, claims and scenarios."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import django_filters
from django.db.models import Q, QuerySet, prefetch_related_objects

from alarmreg.core.filters import SearchFilterSet
from alarmreg.core.models import Record, Site, Status
from alarmreg.core.models.records import OPEN
from alarmreg.core.services.selections import SeenRevision, by_kind
from alarmreg.modes.models import Unit
from alarmreg.names import fold
from alarmreg.register.models import HAS_DRAFT, Alarm
from alarmreg.safety.models import Claim, Scenario

MODELS: tuple[type[Record], ...] = (Unit, Scenario, Alarm, Claim)
SEARCH_FIELDS = {
    Unit: ["name", "latest__description"],
    Scenario: ["name", "latest__description"],
    Alarm: ["tag", "condition", "latest__description", "latest__area"],
    Claim: ["alarm__tag", "alarm__condition", "scenario__name"],
}
CONSOLE_OF = {Scenario: "claims__alarm__latest", Alarm: "latest", Claim: "alarm__latest"}
CHANGES = {
    "new": Q(approved=None, latest__retires=False),
    "changed": Q(approved__isnull=False, latest__retires=False),
    "retiring": Q(latest__retires=True),
}
KINDS = {model.kind(): f"{model.kind().title()}s" for model in MODELS}


class WaitingFilter(SearchFilterSet):
    OTHER_PARAMETERS = frozenset({"page", "page_size"})

    kind = django_filters.ChoiceFilter(method="of_kind", label="Kind", choices=list(KINDS.items()))
    status = django_filters.ChoiceFilter("latest__status", label="Status", choices=[(s.value, s.label) for s in OPEN])
    change = django_filters.ChoiceFilter(method="changing", label="Change", choices=[(c, c.title()) for c in CHANGES])
    console = django_filters.CharFilter(method="on_console", label="Console")
    author = django_filters.CharFilter("latest__author__username", "iexact", label="Author")

    def leave_out_units(self) -> None:
        """For the page of a site that has none."""
        kinds = dict(KINDS)
        del kinds[Unit.kind()]
        self.form.fields["kind"].choices = list(kinds.items())

    def searched(self, records: QuerySet[Any]) -> list[str]:
        return [*SEARCH_FIELDS[records.model], "latest__reason", "latest__reference"]

    def of_kind(self, records: QuerySet[Any], name: str, kind: str) -> QuerySet[Any]:
        return records if records.model.kind() == kind else records.none()

    def changing(self, records: QuerySet[Any], name: str, change: str) -> QuerySet[Any]:
        return records.filter(CHANGES[change])

    def on_console(self, records: QuerySet[Any], name: str, console: str) -> QuerySet[Any]:
        if records.model is Unit:
            alarms = Alarm.objects.filter(site__in=records.values("site"), latest__console__key=fold(console))
            names = alarms.order_by().values_list("latest__mode_unit", flat=True).distinct()
            return records.filter(key__in=[fold(name) for name in names])
        on_it = records.model.objects.filter(**{f"{CONSOLE_OF[records.model]}__console__key": fold(console)})
        return records.filter(pk__in=on_it)


class WaitingRecords:
    """One list of several kinds of record, which a paginator can slice. Only a slice is read in full."""

    def __init__(self, kinds: Sequence[QuerySet[Any]]) -> None:
        self._querysets = kinds

    @property
    def selection(self) -> list[SeenRevision]:
        seen = []
        for records in self._querysets:
            kind = records.model.kind()
            for pk, number in records.values_list("pk", "latest__number"):
                seen.append(SeenRevision(kind, pk, number))
        return seen

    @cached_property
    def _counts(self) -> list[int]:
        return [records.count() for records in self._querysets]

    def __len__(self) -> int:
        return sum(self._counts)

    def __getitem__(self, part: slice) -> list[Record]:
        start, stop, _ = part.indices(len(self))
        records: list[Record] = []
        for kind, count in zip(self._querysets, self._counts, strict=True):
            if start < count and stop > 0:
                ids = list(kind.values_list("pk", flat=True)[max(start, 0) : stop])
                records += kind.model.in_full().filter(pk__in=ids)
            start = start - count
            stop = stop - count
        return records


class PendingRecords(WaitingRecords):
    """The records of every kind that pass a `WaitingFilter`."""

    def __init__(self, site: Site, parameters: Any) -> None:
        self.filters = [WaitingFilter(parameters, drafts_of(site, model)) for model in MODELS]
        super().__init__([filters.qs for filters in self.filters])


def drafts_of(site: Site, model: type[Record], statuses: Iterable[str] = OPEN) -> QuerySet[Any]:
    records: QuerySet[Any] = model._default_manager.filter(site=site)
    return records.filter(HAS_DRAFT, Q(latest__status__in=statuses))


def in_review(site: Site) -> WaitingRecords:
    return WaitingRecords([drafts_of(site, model, [Status.IN_REVIEW]) for model in MODELS])


def with_authors(records: Sequence[Record]) -> Sequence[Record]:
    for group in by_kind(records).values():
        prefetch_related_objects([record.latest for record in group], "author")
    return records
