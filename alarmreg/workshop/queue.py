"""Choosing a workshop's alarms, finding the way through them, and how far it has come."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import pairwise

from django.db.models import Count, Q, QuerySet
from django.http import QueryDict

from alarmreg.core.filters import SearchFilterSet
from alarmreg.core.models import Site, Status
from alarmreg.register.filters import AlarmFilter
from alarmreg.register.models import Alarm
from alarmreg.workshop.models import Item, Workshop

BREAK = timedelta(minutes=15)  # a longer wait between two alarms is not working time
MIN_WORK = timedelta(minutes=1)  # to speak of a pace


def alarms_matching(site: Site, filters: str) -> QuerySet[Alarm]:
    """The alarms in use that the register lists under these filters, in its order."""
    return AlarmFilter(QueryDict(filters), site.alarms.filter(retired=False)).checked()


class ItemFilter(SearchFilterSet):
    SEARCHED = ["alarm__tag", "alarm__condition", "alarm__latest__description"]

    class Meta:
        model = Item
        fields = ["state"]


def next_item(workshop: Workshop, after: int = 0) -> Item | None:
    """The next alarm that waits. At the end of the queue, those that were skipped come round again."""
    waiting = workshop.items.filter(state=Item.State.WAITING).exclude(position=after)
    return waiting.filter(position__gt=after).first() or waiting.first()


def drafts_of(workshop: Workshop) -> QuerySet[Alarm]:
    """The alarms whose latest revision is the workshop's, and has not been submitted for approval."""
    return workshop.site.alarms.filter(latest__workshops=workshop, latest__status=Status.DRAFT)


@dataclass(frozen=True)
class Progress:
    """How many of a workshop's alarms are done or parked, and its pace."""

    total: int
    done: int
    parked: int
    per_hour: float | None

    @property
    def waiting(self) -> int:
        return self.total - self.done - self.parked

    @property
    def hours_left(self) -> float | None:
        return (self.total - self.done) / self.per_hour if self.per_hour else None


def progress_of(workshop: Workshop) -> Progress:
    counts = workshop.items.aggregate(total=Count("pk"), parked=Count("pk", filter=Q(state=Item.State.PARKED)))
    done_at = workshop.items.values_list("done_at", flat=True).exclude(done_at=None)
    times = [time for time in done_at if time]
    return Progress(**counts, done=len(times), per_hour=pace_per_hour(times))


def pace_per_hour(times: Sequence[datetime]) -> float | None:
    """Alarms done an hour of work. The first after a break is left out, since nobody knows how long it took."""
    done_at = Counter(times)
    worked = timedelta()
    alarms_done = 0
    for start, end in pairwise(sorted(done_at)):
        if end - start <= BREAK:
            worked += end - start
            alarms_done += done_at[end]
    if worked < MIN_WORK:
        return None
    return alarms_done / (worked / timedelta(hours=1))
