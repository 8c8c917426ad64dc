"""A console's stored replays and plans, and the work that people take from a plan."""

from functools import cached_property

from django.conf import settings
from django.db import models
from django.http import QueryDict
from django.urls import reverse
from django.utils import timezone

from alarmreg.core.models import Console, Job, Site
from alarmreg.names import AlarmKey
from alarmreg.register.models import Alarm, AlarmRevision
from alarmreg.workshop.models import Workshop
from assessments.improvement.inputs import DesignRow, PlanRequest
from assessments.replay import WORK_LABELS, Plan, PlanLine, Replay


class Calculation(models.Model):
    """Something that a job works out from a range of a console's journal. It has no `content` until the job is done."""

    site = models.ForeignKey(Site, models.PROTECT, related_name="+")
    console = models.ForeignKey(Console, models.PROTECT, related_name="+")
    job = models.OneToOneField(Job, models.PROTECT, related_name="+")
    range_parameters = models.JSONField(default=dict, help_text="As in an address. Empty means the verdicts' window.")
    request = models.JSONField(null=True)
    start = models.DateTimeField(null=True)
    end = models.DateTimeField(null=True)
    content = models.JSONField(null=True)

    class Meta:
        abstract = True
        ordering = ["-pk"]

    @property
    def range_query(self) -> QueryDict:
        """The range, for a link that keeps it."""
        query = QueryDict(mutable=True)
        query.update(self.range_parameters)
        return query


class ConsoleReplay(Calculation):
    """A console's journal replayed under one design. Its `request` is null if the design is the job's file."""

    source = models.CharField(max_length=300, help_text="Where the design came from, in words.")
    cannot_tell = models.JSONField(default=list, help_text="The changes that are left out, and why.")

    def __str__(self) -> str:
        return f"replay of {self.console} under {self.source}"

    def get_absolute_url(self) -> str:
        return reverse("replay", args=[self.site.slug, self.pk])

    @cached_property
    def result(self) -> Replay:
        return Replay.model_validate(self.content)


class ConsolePlan(Calculation):
    """One version of a console's plan. Striking or changing a line makes another."""

    journal_version = models.TextField(blank=True)
    modes = models.JSONField(default=dict, help_text="The unit and modes behind each name that the lines use.")

    def __str__(self) -> str:
        return f"plan {self.pk} of {self.console}"

    def get_absolute_url(self) -> str:
        return reverse("plan", args=[self.site.slug, self.pk])

    @cached_property
    def result(self) -> Plan:
        return Plan.model_validate(self.content)

    @property
    def options(self) -> PlanRequest:
        return PlanRequest.model_validate(self.request)

    def row_of(self, line: PlanLine) -> DesignRow:
        """The line's change in the register's terms."""
        unit, modes = self.modes.get(line.change.mode, ("", ()))
        return DesignRow.of(line.change, unit, modes)


class PlannedWork(models.Model):
    """A line of a plan that someone has taken up, with what the plan predicted for its alarm."""

    class Route(models.TextChoices):
        DRAFT = "draft"
        WORKSHOP = "workshop"
        ACTION = "action", "Action item"

    class State(models.TextChoices):
        OPEN = "open"
        DONE = "done"
        REOPENED = "reopened"
        DROPPED = "dropped"

    OUTSTANDING = (State.OPEN, State.REOPENED)

    site = models.ForeignKey(Site, models.PROTECT, related_name="planned_work")
    console = models.ForeignKey(Console, models.PROTECT, related_name="planned_work")
    plan = models.ForeignKey(ConsolePlan, models.PROTECT, related_name="planned_work")
    line = models.PositiveIntegerField()
    tag = models.TextField(help_text="As the journal has it.")
    condition = models.TextField(blank=True)
    kind = models.CharField(max_length=10, choices=list(WORK_LABELS.items()))
    action = models.TextField()
    before_per_hour = models.FloatField(help_text="The alarm's own rate in the plan's range.")
    predicted_per_hour = models.FloatField(help_text="The same after the work.")

    route = models.CharField(max_length=10, choices=Route)
    alarm = models.ForeignKey(Alarm, models.PROTECT, null=True, blank=True, related_name="planned_work")
    # For a draft, the revision that holds the change. For a workshop, the one that it was to improve on.
    revision = models.ForeignKey(AlarmRevision, models.PROTECT, null=True, blank=True, related_name="+")
    drafted_fields = models.JSONField(default=list, blank=True)
    workshop = models.ForeignKey(Workshop, models.PROTECT, null=True, blank=True, related_name="planned_work")
    owner = models.CharField(max_length=100, blank=True)
    due_on = models.DateField(null=True, blank=True)

    state = models.CharField(max_length=10, choices=State, default=State.OPEN)
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    done_at = models.DateTimeField(null=True, blank=True, help_text="When it was last done. Reopening keeps it.")
    reopened_at = models.DateTimeField(null=True, blank=True)
    note = models.TextField(blank=True, help_text="Why it was reopened or dropped.")

    class Meta:
        ordering = ["pk"]
        verbose_name_plural = "planned work"

    def __str__(self) -> str:
        return self.action

    def get_absolute_url(self) -> str:
        return reverse("console-work", args=[self.site.slug, self.console_id], fragment=f"work-{self.pk}")

    @property
    def key(self) -> AlarmKey:
        return AlarmKey(self.tag, self.condition)

    @property
    def is_outstanding(self) -> bool:
        return self.state in self.OUTSTANDING

    @property
    def awaits_approval(self) -> bool:
        """Whether only the approval of its draft can make it done."""
        return self.state == self.State.OPEN and self.route == self.Route.DRAFT

    @property
    def is_overdue(self) -> bool:
        return self.is_outstanding and self.due_on is not None and self.due_on < self.site.today()

    def is_held_by(self, revision: AlarmRevision) -> bool:
        """Whether a revision of the alarm has what this work drafted. A longer delay will do."""
        fields = self.drafted_fields
        return all(_has_as_drafted(revision, self.revision, field) for field in fields)


def _has_as_drafted(revision: AlarmRevision, draft: AlarmRevision | None, field: str) -> bool:
    value = getattr(revision, field)
    drafted = getattr(draft, field)
    if field.endswith("_delay_s"):
        return bool((value or 0) >= drafted)
    if field == "suppressed_in_modes":
        return set(value) >= set(drafted)
    return bool(value == drafted)
