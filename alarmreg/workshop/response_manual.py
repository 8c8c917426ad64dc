"""The response manual: a trouble-shooting guide for each approved alarm, in the four steps that Bridges gives."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from urllib.parse import urlencode

from django.db.models import Prefetch, QuerySet
from django.urls import reverse
from django.utils import timezone

from alarmreg.core.models import Console, Site
from alarmreg.names import fold
from alarmreg.permits.models import Permit, State
from alarmreg.permits.words import bypass_sentence
from alarmreg.register.design_wording import design_in_words
from alarmreg.register.models import Alarm, policy_of
from alarmreg.register.policy import AlarmClass, Policy
from alarmreg.safety.models import Claim
from alarmreg.workshop.response_rows import Row, rows_of


@dataclass(frozen=True)
class GuideStep:
    """One action of a guide, and the cause that calls for it."""

    action: str
    cause: str  # blank if it holds whatever the cause


@dataclass(frozen=True)
class GuideBypass:
    """An approved bypass permit that nobody has closed, as the operator needs to know it."""

    sentence: str
    compensating_measures: str


@dataclass(frozen=True)
class ResponseGuide:
    """An alarm's trouble-shooting guide. All of it comes from approved revisions and approved permits."""

    tag: str
    condition: str
    description: str
    console: str
    area: str
    priority: str
    setpoint: float | None
    units: str
    time_to_respond_min: float | None  # left out if the hazard would come first
    process_safety_time_min: float | None  # the shortest of its approved claims
    consequences: list[str]
    act_now: list[GuideStep]
    is_it_real: list[str]
    causes: list[str]
    fix_or_bypass: list[str]
    may_be_shelved: bool | None  # None if the guide says nothing of it
    safeguard_in: list[str]
    revision: int
    approved_on: date
    reference: str
    bypasses: Sequence[GuideBypass] = ()
    by_design: Sequence[str] = ()  # when it is suppressed, and the modes that have settings of their own


def guide_url(alarm: Alarm) -> str:
    """The URL of an alarm's guide. The names go in the query, where a slash or a dot in them does no harm."""
    names = urlencode({"tag": alarm.tag, "condition": alarm.condition})
    return f"{reverse('guide', args=[alarm.site.slug])}?{names}"


def _with_guide_data(alarms: QuerySet[Alarm]) -> QuerySet[Alarm]:
    claims = Claim.objects.filter(retired=False).exclude(approved=None).select_related("scenario", "approved")
    permits = Permit.objects.filter(decision=Permit.Decision.APPROVED, closed_at=None).order_by("start")
    related = [Prefetch("claims", claims), Prefetch("permits", permits)]
    return alarms.select_related("approved__console").prefetch_related(*related)


@dataclass(frozen=True)
class GuideLookup:
    """A guide, or the reason why there is none."""

    guide: ResponseGuide | None = None
    why_not: str = ""
    same_tag: Sequence[Alarm] = ()  # to choose from, if the name fits none or several


def find_guide(site: Site, tag: str, condition: str) -> GuideLookup:
    """Find an alarm's guide by any usual spelling of its name. The tag alone will do if it has one alarm."""
    policy = policy_of(site)
    alarms = list(_with_guide_data(site.alarms.filter(tag_key=fold(tag))))
    wanted = policy.key(tag, condition)
    named = []
    for alarm in alarms:
        if policy.key(alarm.tag, alarm.condition) == wanted:
            named.append(alarm)
    match named if named or wanted.condition else alarms:
        case []:
            return GuideLookup(why_not=f"{wanted} is not in the register, so it has no guide.", same_tag=alarms)
        case [alarm] if alarm.retired:
            return GuideLookup(why_not=f"{alarm} was retired on {_decided_on(alarm)}, and has no guide.")
        case [alarm] if alarm.approved is None:
            return GuideLookup(why_not=f"{alarm} has no approved revision, so it has no guide yet.")
        case [alarm]:
            return GuideLookup(_build_guide(alarm, policy))
    return GuideLookup(why_not=f"{wanted} has several alarms. Choose the condition.", same_tag=alarms)


def _decided_on(alarm: Alarm) -> date:
    return timezone.localdate(alarm.of_record.decided_at, alarm.site.zone)


def guides_on(console: Console) -> list[ResponseGuide]:
    policy = policy_of(console.site)
    approved = console.site.alarms.on(console).exclude(approved=None)
    return [_build_guide(alarm, policy) for alarm in _with_guide_data(approved)]


def _build_guide(alarm: Alarm, policy: Policy) -> ResponseGuide:
    revision = alarm.approved
    assert revision
    rows = rows_of(revision)
    times = [claim.of_record.process_safety_time_min for claim in alarm.claims.all()]
    hazard_min = min((time for time in times if time is not None), default=None)
    respond_min = revision.time_to_respond_min
    if hazard_min is not None and respond_min is not None and respond_min > hazard_min:
        respond_min = None
    return ResponseGuide(
        tag=alarm.tag,
        condition=alarm.condition,
        description=revision.description,
        console=revision.console.name,
        area=revision.area,
        priority=policy.priority_name(revision.priority),
        setpoint=revision.setpoint,
        units=revision.units,
        time_to_respond_min=respond_min,
        process_safety_time_min=hazard_min,
        consequences=_distinct_cells(rows, "consequence"),
        act_now=_response_steps(rows),
        is_it_real=_distinct_cells(rows, "confirmation"),
        causes=_distinct_cells(rows, "cause"),
        fix_or_bypass=[line for line in revision.fix.splitlines() if line.strip()],
        may_be_shelved=_may_be_shelved(policy.classes_named(revision.classes), is_claimed=bool(times)),
        safeguard_in=[str(claim.scenario) for claim in alarm.claims.all()],
        revision=revision.number,
        approved_on=_decided_on(alarm),
        reference=revision.reference,
        bypasses=_bypasses(alarm),
        by_design=design_in_words(revision),
    )


def _bypasses(alarm: Alarm) -> list[GuideBypass]:
    """Those that have not begun are included, since a printed manual is read later."""
    bypasses = []
    for permit in alarm.permits.all():
        state = permit.state
        if state != State.EXTENDED:
            bypasses.append(GuideBypass(bypass_sentence(permit, state), permit.compensating_measures))
    return bypasses


def _may_be_shelved(classes: list[AlarmClass], *, is_claimed: bool) -> bool | None:
    """What the guide says about shelving: yes, no, or nothing.

    A guide never invites shelving a safeguard, even one that was left in an ordinary class.
    """
    if not all(known.may_be_shelved for known in classes):
        return False
    return True if classes and not is_claimed else None


def _distinct_cells(rows: list[Row], column: str) -> list[str]:
    return list(dict.fromkeys(filter(None, (getattr(row, column) for row in rows))))


def _response_steps(rows: list[Row]) -> list[GuideStep]:
    """Every response, so that none is out of sight. Its cause stands beside it only where the cause decides."""
    if len(_distinct_cells(rows, "response")) == 1:
        return [GuideStep(action, "") for action in _distinct_cells(rows, "response")]
    responses = [row for row in rows if row.response]
    causes = {row.cause for row in responses if row.cause}
    if len(causes) > 1:
        return [GuideStep(row.response, row.cause) for row in responses]
    return [GuideStep(row.response, "") for row in responses]
