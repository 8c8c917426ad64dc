"""A permit's status, which adds to its record whether the alarm really came back into service."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from functools import cached_property
from typing import NamedTuple

from django.db.models import Q
from django.utils import timezone

from alarmreg.core.models import Site
from alarmreg.permits.models import Permit, State
from alarmreg.permits.selectors import BYPASSING, permits_of, waiting_permits
from alarmreg.permits.words import bypass_sentence, local_time
from assessments.verdicts.snapshot_builder import SnapshotBuilder

# After this, an alarm that never came back is left to its verdict and to the list of unauthorised suppression.
WATCHED_AFTER_CLOSING = timedelta(days=30)
CURRENT = (State.OVERRUN, State.IN_FORCE, State.SCHEDULED)  # the most urgent first
TONES = {
    State.OVERRUN: "fail",
    State.IN_FORCE: "advice",
    State.SCHEDULED: "advice",
    State.WAITING: "unknown",
}


class PermitStatus(NamedTuple):
    """A permit as it stood at some moment."""

    permit: Permit
    state: State
    is_closed: bool  # an overrun permit that is closed has an alarm that is still unavailable

    @property
    def tone(self) -> str:
        return TONES.get(self.state, "not_applicable")

    @property
    def is_bypassing(self) -> bool:
        return self.state in BYPASSING

    @property
    def sentence(self) -> str:
        """What a current permit means for its alarm."""
        permit = self.permit
        if self.is_closed and permit.closed_at:
            closed = f"bypass permit {permit.number} was closed on {local_time(permit, permit.closed_at)}"
            return f"{permit.alarm} is still unavailable by the last word from the DCS, although {closed}."
        return bypass_sentence(permit, self.state)


class PermitStatuses:
    """The statuses of a site's permits, now or at a past moment."""

    def __init__(self, site: Site, moment: datetime | None = None) -> None:
        self.site = site
        self.moment = moment or timezone.now()

    def of(self, permit: Permit) -> PermitStatus:
        state = permit.state_at(self.moment)
        is_closed = state in (State.CLOSED, State.WITHDRAWN)
        if state == State.CLOSED and self._left_its_alarm_unavailable(permit):
            state = State.OVERRUN
        return PermitStatus(permit, state, is_closed)

    def of_all(self, permits: Iterable[Permit]) -> list[PermitStatus]:
        return [self.of(permit) for permit in permits]

    def current(self, **which: object) -> list[PermitStatus]:
        """The permits that are overrun, in force or about to be. `which` filters them."""
        is_watched = Q(closed_at=None) | Q(closed_at__gt=self.moment - WATCHED_AFTER_CLOSING)
        approved = permits_of(self.site).filter(is_watched, decision=Permit.Decision.APPROVED, **which)
        statuses = self.of_all(approved.filter(decided_at__lte=self.moment).order_by("end"))
        current = [status for status in statuses if status.state in CURRENT]
        return sorted(current, key=lambda status: CURRENT.index(status.state))

    def waiting(self) -> list[PermitStatus]:
        return self.of_all(waiting_permits(self.site))

    def _left_its_alarm_unavailable(self, permit: Permit) -> bool:
        """Whether an outage that began before the permit was closed still goes on, with no later permit for it."""
        if permit.span is None or permit.closed_at is None or permit.alarm.retired:
            return False
        if self.moment - permit.closed_at >= WATCHED_AFTER_CLOSING or self._is_superseded(permit, permit.span.start):
            return False
        since = self._builder.observed_alarm(permit.alarm).unavailable_since
        return since is not None and since <= permit.closed_at

    def _is_superseded(self, permit: Permit, start: datetime) -> bool:
        spans = [other.span for other in permit.alarm.permits.all()]
        return any(span and start < span.start <= self.moment for span in spans)

    @cached_property
    def _builder(self) -> SnapshotBuilder:
        return SnapshotBuilder(self.site, as_of=self.moment.astimezone(self.site.zone).date())
