"""Alarms, their revisions, and the splits of a name."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import nullcontext
from functools import cached_property
from typing import Any, Self, TypeVar

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import F, Q
from django.utils import timezone

from alarmreg.common.formatting import as_text
from alarmreg.core import fields
from alarmreg.core.models import Console, Record, Revision, Site, Status
from alarmreg.core.models.records import OPEN, revision_pointer
from alarmreg.core.services.revisions import BATCH_SIZE, PendingRevision, errors_naming
from alarmreg.modes.models import Unit
from alarmreg.modes.selectors import mode_lists
from alarmreg.names import fold
from alarmreg.register.models.philosophy import ever_highly_managed_classes, policy_of
from alarmreg.register.operating_limits import LIMIT_FIELDS, LIMIT_LABELS
from alarmreg.register.policy import Policy
from alarmreg.register.severities import SEVERITY_FIELDS, in_agreement, validate_severities
from alarmreg.register.suppression_design import DesignChecker, changes_the_design, check_own_design

Row = TypeVar("Row")
HAS_DRAFT = Q(approved=None) | Q(latest__gt=F("approved"))
HAS_APPROVED_LIMITS = Q(*((f"approved__{name}__isnull", False) for name in LIMIT_FIELDS), _connector=Q.OR)


class AlarmQuerySet(models.QuerySet["Alarm"]):
    def on(self, console: Console) -> Self:
        """The alarms in use whose revision of record puts them on this console."""
        ever_on_it = AlarmRevision.objects.filter(console=console).values("record")  # spares reading the whole site
        is_on_it = Q(approved__console=console) | Q(approved=None, latest__console=console)
        return self.filter(is_on_it, pk__in=ever_on_it, retired=False)


def alarms_with_tags(alarms: "models.QuerySet[Alarm, Row]", keys: Iterable[str]) -> Iterator[Row]:
    """The alarms with any of these folded tags, read in batches."""
    for batch in in_batches(keys):
        yield from alarms.filter(tag_key__in=batch).order_by()


def in_batches(keys: Iterable[Any]) -> Iterator[list[Any]]:
    """The keys, sorted, in lists short enough for one query."""
    ordered = sorted(keys)
    starts = range(0, len(ordered), BATCH_SIZE)
    return (ordered[start : start + BATCH_SIZE] for start in starts)


class Alarm(Record):
    """One tag and condition of a site. Its settings and rationalization are in its revisions."""

    tag = models.CharField(max_length=100)
    condition = models.CharField(max_length=60, blank=True, help_text="Such as HI or LOLO, in any usual spelling.")
    tag_key = models.CharField(max_length=300, editable=False)
    condition_key = models.CharField(max_length=180, editable=False)
    latest: "models.ForeignKey[Any, AlarmRevision]" = revision_pointer("AlarmRevision")
    approved: "models.ForeignKey[Any, AlarmRevision | None]" = revision_pointer("AlarmRevision")

    objects = AlarmQuerySet.as_manager()

    class Meta:
        ordering = ["tag_key", "condition_key"]
        constraints = [models.UniqueConstraint(fields=["site", "tag_key", "condition_key"], name="one_alarm_a_key")]
        indexes = [
            models.Index(
                fields=["site", "tag_key", "condition_key", "latest", "approved"],
                condition=HAS_DRAFT,
                name="alarms_with_a_draft",
            )
        ]

    def __str__(self) -> str:
        return f"{self.tag} {self.condition}".strip()

    def related_splits(self) -> "models.QuerySet[Split]":
        """The split that made this alarm, and those that took others from its name."""
        splits = Split.objects.filter(Q(alarm=self) | Q(original=self))
        return splits.select_related("alarm__site", "original__site", "created_by")

    @cached_property
    def policy(self) -> Policy:
        """The site's philosophy, for preparing one revision. An import of many alarms sets it, to read it only once."""
        return policy_of(self.site)

    def derived_values(self, sent: Mapping[str, Any]) -> Mapping[str, Any]:
        """The category and the severity, which are always the worst of the severities by category."""
        has_severities = sent.get("severities") or (self.latest and self.latest.severities)
        if not has_severities or sent.keys().isdisjoint(SEVERITY_FIELDS):
            return {}
        held = self.latest or AlarmRevision()
        return in_agreement(sent, {name: getattr(held, name) for name in SEVERITY_FIELDS}, self.policy)

    @classmethod
    def check_changes(cls, site: Site, changes: Sequence[PendingRevision]) -> None:
        designs = [change for change in changes if changes_the_design(change)]
        if not designs:
            return
        checker = DesignChecker(site, policy_of(site), mode_lists(site), designs)
        for change in designs:
            with errors_naming(change.record) if len(changes) > 1 else nullcontext():
                checker.check(change)

    @classmethod
    def reviewed_with(cls, records: Sequence[Self]) -> list[Record]:
        """The drafts of the alarms' units."""
        keys = {fold(alarm.latest.mode_unit) for alarm in records} - {""}
        if not keys:
            return []
        drafts = Unit.in_full().filter(site=records[0].site_id, latest__status__in=OPEN, latest__retires=False)
        return [unit for unit in drafts if unit.key in keys]

    @classmethod
    def lacking_for_approval(cls, site: Site, records: Sequence[Self]) -> dict[int, list[str]]:
        """By id, what the draft of each alarm still needs.

        A draft that sets a priority against the matrix must say why. One that leaves the ranking alone need not.
        """
        lacking = super().lacking_for_approval(site, records)
        policy = policy_of(site)
        for alarm in records:
            draft = alarm.latest
            if not draft.priority or draft.priority_reason or not draft.overrides(policy):
                continue
            if draft.differences(alarm.approved).keys() & draft.RANKING:
                matrix = policy.matrix_priority(draft.severity, draft.time_to_respond_min)
                lacking[alarm.pk].append(f"{draft.label('priority_reason')} (the matrix gives {matrix})")
        return lacking

    @classmethod
    def needing_second_person(cls, site: Site, revisions: Mapping[int, Sequence[Any]]) -> set[int]:
        """The alarms that are claimed, bear on a claimed tag's rows or limits, or are highly managed in any revision.

        Taking the class off is no way round, and nor is changing the class oneself in the philosophy.
        """
        highly_managed = ever_highly_managed_classes(site)
        needing: set[int] = set()
        for batch in in_batches(revisions):
            claims = site.claims.filter(retired=False, alarm__in=batch).order_by()
            needing.update(claims.values_list("alarm", flat=True))
        needing |= revisions.keys() & splitting_a_claimed_tag(site)
        needing |= _limiting_a_claimed_tag(site, revisions)
        for pk, alarm_revisions in revisions.items():
            if _counts_as_highly_managed(alarm_revisions, highly_managed):
                needing.add(pk)
        return needing


def _counts_as_highly_managed(revisions: Sequence["AlarmRevision"], highly_managed: Mapping[str, int | None]) -> bool:
    """Whether a revision has a class that is highly managed, or was until an author of the drafts ended that."""
    draft_authors = set()
    class_names: set[str] = set()
    for revision in revisions:
        class_names.update(map(fold, revision.classes))
        if revision.status != Status.APPROVED:
            draft_authors.add(revision.author_id)
    for name in class_names & highly_managed.keys():
        ended_by = highly_managed[name]
        if ended_by is None or ended_by in draft_authors:
            return True
    return False


def _limiting_a_claimed_tag(site: Site, revisions: Mapping[int, Sequence["AlarmRevision"]]) -> set[int]:
    """The alarms that have operating limits in any of these revisions, and whose tag has a claim."""
    with_limits = [pk for pk, own in revisions.items() if any(revision.has_limits for revision in own)]
    claimed_tags = site.claims.filter(retired=False).values("alarm__tag_key")
    limiting: set[int] = set()
    for batch in in_batches(with_limits):
        limiting.update(site.alarms.filter(pk__in=batch, tag_key__in=claimed_tags).values_list("pk", flat=True))
    return limiting


def splitting_a_claimed_tag(site: Site) -> set[int]:
    """The alarms whose first approval would take journal rows away from a tag that has a claim."""
    claimed_tags = site.claims.filter(retired=False).values("alarm__tag_key")
    splits = site.splits.filter(alarm__approved=None, original__tag_key__in=claimed_tags)
    return set(splits.values_list("alarm", flat=True))


def text_values(value: object) -> None:
    """Validate a mapping whose values are all text."""
    if not isinstance(value, dict) or not all(isinstance(item, str) for item in value.values()):
        raise ValidationError("Give names with a text for each.")


def _operating_limit(name: str, help_text: str = "") -> "models.FloatField[float | None, float | None]":
    return fields.quantity(LIMIT_LABELS[name], help_text, low=-1e15, high=1e15)


class AlarmRevision(Revision):
    """One version of an alarm's settings and rationalization."""

    NEEDED_FOR_APPROVAL = ("priority", "cause", "consequence", "response")
    RANKING = ("severity", "time_to_respond_min", "priority", "priority_reason")
    MODE_FIELDS = ("mode_unit", "suppressed_in_modes", "mode_setpoints", "mode_priorities")
    TRIGGER_FIELDS = ("trigger_tag", "trigger_condition", "suppress_for_min")
    SUPPRESSION_DESIGN = (*MODE_FIELDS, *TRIGGER_FIELDS, "suppressed_by_logic_h")

    record = models.ForeignKey(Alarm, models.PROTECT, related_name="revisions", db_index=False)
    console = models.ForeignKey(Console, models.PROTECT, related_name="+")
    area = models.CharField(max_length=100, blank=True)
    description = models.CharField(max_length=500, blank=True)
    priority = models.CharField(max_length=40, blank=True)
    classes = fields.names("classes")
    setpoint = fields.quantity("setpoint", low=-1e15, high=1e15)
    units = models.CharField(max_length=30, blank=True)
    deadband = fields.quantity("deadband", high=1e15)
    deadband_unit = models.CharField(
        max_length=30, blank=True, help_text="% for a share of the range. Blank means the setpoint's units."
    )
    on_delay_s = fields.quantity("on-delay (s)", "It counts against the time of a claim.")
    off_delay_s = fields.quantity("off-delay (s)")
    cause = fields.prose("cause", "One to a line.")
    consequence = fields.prose("consequence", "What happens if nobody acts.")
    response = fields.prose("response", "What the operator does. Acknowledging is not a response.")
    confirmation = fields.prose("confirmation", "How the operator can tell that it is real.")
    fix = fields.prose("fix or bypass", "How to put the fault right, or run safely without the equipment.")
    is_abnormal = fields.answer(
        "abnormal", "Does it tell of a malfunction or a deviation, and not of normal operation?"
    )
    has_consequence = fields.answer("has a consequence", "Would something undesirable follow if nobody acted?")
    needs_response = fields.answer("needs a response", "Is there an action for the operator, beyond acknowledging?")
    has_time = fields.answer("leaves time", "Does it come early enough for that action to work?")
    is_unique = fields.answer("unique", "Is it the best indication, and no echo of another alarm?")
    category = models.CharField("consequence category", max_length=40, blank=True)
    severity = models.CharField(max_length=40, blank=True)
    severities = models.JSONField(
        "severities by category",
        default=dict,
        blank=True,
        validators=[validate_severities],
        help_text="The worst of them is the alarm's category and severity.",
    )
    time_to_respond_min = fields.quantity("time to respond (min)", "With the severity, it gives the matrix's priority.")
    priority_reason = fields.prose("reason for the priority", "Where it is not the matrix's.")
    notes = fields.prose("notes")
    mode_unit = models.CharField(
        "process unit", max_length=100, blank=True, help_text="The unit whose operating mode the alarm follows."
    )
    suppressed_in_modes = fields.names("suppressed in modes", "The unit's modes in which it is suppressed by design.")
    mode_setpoints = models.JSONField(
        "setpoints by mode",
        default=dict,
        blank=True,
        validators=[fields.numbers_by_name],
        help_text="Where a mode has a setpoint of its own, as in Startup=90.",
    )
    mode_priorities = models.JSONField(
        "priorities by mode",
        default=dict,
        blank=True,
        validators=[text_values],
        help_text="Where a mode has a priority of its own, as in Idle=Low.",
    )
    trigger_tag = models.CharField(
        max_length=100, blank=True, help_text="Another alarm, which suppresses this one while it is active."
    )
    trigger_condition = models.CharField(max_length=60, blank=True)
    suppress_for_min = fields.quantity(
        "suppress for at most (min)", "Blank means for as long as the trigger is active.", low=0.01
    )
    suppressed_by_logic_h = fields.quantity(
        "suppressed by logic for at most (h)",
        "For suppression by logic whose cause the journal does not show. Not for an alarm with an IPL claim.",
        low=0.01,
    )
    consequence_low = _operating_limit("consequence_low", "The falling value at which the consequence occurs.")
    trip_low = _operating_limit("trip_low", "Where a trip acts on a falling value.")
    normal_low = _operating_limit("normal_low")
    normal_high = _operating_limit("normal_high")
    trip_high = _operating_limit("trip_high", "Where a trip acts on a rising value.")
    consequence_high = _operating_limit("consequence_high", "The rising value at which the consequence occurs.")
    extra = models.JSONField("extra fields", default=dict, blank=True, validators=[text_values])

    @property
    def deadband_in_words(self) -> str:
        if self.deadband is None:
            return ""
        unit = "% of range" if self.deadband_unit == "%" else f" {self.deadband_unit or self.units}"
        return f"{as_text(self.deadband)}{unit}".strip()

    @property
    def has_limits(self) -> bool:
        return any(getattr(self, name) is not None for name in LIMIT_FIELDS)

    @property
    def has_design(self) -> bool:
        return any(getattr(self, name) for name in self.SUPPRESSION_DESIGN)

    @property
    def modes_named(self) -> list[str]:
        """The modes in which it is suppressed, or has a setting of its own."""
        return list(dict.fromkeys([*self.suppressed_in_modes, *self.mode_setpoints, *self.mode_priorities]))

    def overrides(self, policy: Policy) -> bool:
        """Whether the matrix gives it a priority, and its own is another."""
        matrix = policy.matrix_priority(self.severity, self.time_to_respond_min)
        return matrix is not None and fold(policy.priority_name(self.priority)) != fold(matrix)

    def check_against(self, site: Site) -> None:
        if not hasattr(self, "console"):
            raise ValidationError({"console": "An alarm needs a console."})
        if self.console.site_id != site.pk:
            raise ValidationError({"console": "This console belongs to another site."})
        check_own_design(self)
        for kind in ("normal", "trip", "consequence"):
            low = getattr(self, f"{kind}_low")
            high = getattr(self, f"{kind}_high")
            if low is not None and high is not None and low > high:
                message = f"It cannot be below the {self.label(f'{kind}_low')}, {as_text(low)}."
                raise ValidationError({f"{kind}_high": message})


class Split(models.Model):
    """A record that a journal logs two alarms under one name, which their descriptions tell apart.

    The performance pages follow it at once. Verdicts follow it only once the new alarm has been approved.
    """

    site = models.ForeignKey(Site, models.PROTECT, related_name="splits")
    original = models.ForeignKey(Alarm, models.PROTECT, related_name="splits")  # keeps the name
    alarm = models.OneToOneField(Alarm, models.PROTECT, related_name="split")
    description = models.TextField()  # of the new alarm's rows
    kept_descriptions = models.JSONField(default=list)  # of the original's rows
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"split of {self.alarm} from {self.original}"

    @property
    def counts_for_verdicts(self) -> bool:
        return self.alarm.approved_id is not None
