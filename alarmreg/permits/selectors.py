"""Reading a site's bypass permits."""

from collections import defaultdict
from datetime import datetime

from django.db.models import Q, QuerySet
from django.utils import timezone

from alarmreg.common.spans import Span, union
from alarmreg.core.access import Actor
from alarmreg.core.models import Console, Site
from alarmreg.permits.models import Permit, State
from alarmreg.permits.words import bypass_sentence
from alarmreg.register.models import Alarm

BYPASSING = (State.IN_FORCE, State.OVERRUN)  # in these states the alarm must be taken to be out of service
WITH_PEOPLE_AND_ALARM = ("site", "alarm__site", "extends", "requested_by", "decided_by", "closed_by")


def permits_of(site: Site) -> QuerySet[Permit]:
    """The site's permits, with all that it takes to show them."""
    return site.permits.select_related(*WITH_PEOPLE_AND_ALARM).prefetch_related("extensions")


def waiting_permits(site: Site) -> QuerySet[Permit]:
    """The permits that an approver can still approve, the soonest first."""
    return permits_of(site).filter(decision="", closed_at=None, end__gt=timezone.now()).order_by("start", "number")


def open_permits(site: Site, moment: datetime) -> QuerySet[Permit]:
    """The permits that had been approved by that moment, and not yet closed."""
    is_open = Q(closed_at=None) | Q(closed_at__gt=moment)
    return permits_of(site).filter(is_open, decision=Permit.Decision.APPROVED, decided_at__lte=moment)


def bypass_notes(site: Site, moment: datetime | None = None) -> dict[int, str]:
    """By the alarm's id, a sentence on each alarm that a permit has taken out of service and not given back."""
    moment = moment or timezone.now()
    notes = {}
    for permit in open_permits(site, moment).order_by("end"):
        state = permit.state_at(moment)
        if state in BYPASSING:
            notes[permit.alarm_id] = bypass_sentence(permit, state)
    return notes


def permitted_spans(site: Site, console: Console) -> dict[Alarm, list[Span]]:
    """For each alarm of the console that has had a permit, the periods that were authorised, in order of time.

    A period starts no earlier than its approval and is cut short by closing. Periods that touch, as a permit and
    its extension do, are joined. The last may end in the future.
    """
    is_on_console = Q(alarm__approved__console=console) | Q(alarm__approved=None, alarm__latest__console=console)
    approved = site.permits.filter(is_on_console, decision=Permit.Decision.APPROVED).select_related("alarm")
    spans = defaultdict(list)
    for permit in approved:
        if permit.span:
            spans[permit.alarm].append(permit.span)
    return {alarm: list(union(own_spans)) for alarm, own_spans in spans.items()}


def needs_another_approver(actor: Actor, permit: Permit) -> bool:
    """Whether the actor asked for this permit, on an alarm whose changes need a second person."""
    if permit.requested_by_id != actor.user.pk:
        return False
    # The setting is read afresh, since the actor's copy of the site may be older than the lock.
    if Site.objects.filter(pk=actor.site.pk, self_approval=True).exists():
        return False
    alarm = permit.alarm
    return bool(Alarm.needing_second_person(actor.site, {alarm.pk: [alarm.of_record, alarm.latest]}))
