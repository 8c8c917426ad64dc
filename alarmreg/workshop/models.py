"""Workshops, with their queues, attendance and action items, and the site's alarm templates."""

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from alarmreg.core.models import Site
from alarmreg.register.models import Alarm, AlarmRevision


class Workshop(models.Model):
    """A rationalization workshop: a team works through a queue of alarms, over any number of days."""

    site = models.ForeignKey(Site, models.PROTECT, related_name="workshops")
    name = models.CharField(max_length=100)
    filters = models.CharField(
        max_length=2000, blank=True, help_text="The register's filters as in its address: area=Storage&status=draft."
    )
    bad_actors_first = models.BooleanField(default=False)
    top = models.PositiveIntegerField(null=True, blank=True, help_text="If its queue is a console's loudest: how many.")
    remarks = models.JSONField(default=list, blank=True, help_text="What was registered for it, and what was left out.")
    started_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    started_at = models.DateTimeField(default=timezone.now)
    # What it wrote or agreed to. Copies reach alarms outside the queue, so the items alone would not tell.
    revisions = models.ManyToManyField(AlarmRevision, related_name="workshops")

    class Meta:
        ordering = ["-started_at", "-pk"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("workshop", args=[self.site.slug, self.pk])


class Item(models.Model):
    """An alarm's place in a workshop's queue."""

    class State(models.TextChoices):
        WAITING = "waiting"
        PARKED = "parked"
        DONE = "done"

    workshop = models.ForeignKey(Workshop, models.PROTECT, related_name="items", db_index=False)
    position = models.PositiveIntegerField()
    alarm = models.ForeignKey(Alarm, models.PROTECT, related_name="workshop_items")
    annunciations = models.PositiveIntegerField(null=True, help_text="At the start, if bad actors come first.")
    state = models.CharField(max_length=7, choices=State, default=State.WAITING)
    done_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["position"]
        constraints = [models.UniqueConstraint(fields=["workshop", "position"], name="one_item_a_position")]

    def __str__(self) -> str:
        return f"{self.alarm} in {self.workshop}"

    def get_absolute_url(self) -> str:
        return reverse("workshop-item", args=[self.workshop.site.slug, self.workshop_id, self.position])


class Attendee(models.Model):
    """One person at a workshop on one day."""

    workshop = models.ForeignKey(Workshop, models.PROTECT, related_name="attendees")
    day = models.DateField()
    post = models.CharField(max_length=100, help_text="Such as Board operator.")
    name = models.CharField(max_length=100, blank=True)

    class Meta:
        ordering = ["-day", "pk"]

    def __str__(self) -> str:
        return f"{self.name} ({self.post})" if self.name else self.post


class ActionItem(models.Model):
    """Something that the room could not settle."""

    workshop = models.ForeignKey(Workshop, models.PROTECT, related_name="action_items")
    alarm = models.ForeignKey(Alarm, models.PROTECT, null=True, blank=True, related_name="action_items")
    text = models.CharField("action", max_length=500)
    owner = models.CharField(max_length=100, blank=True)
    due_on = models.DateField(null=True, blank=True)
    done = models.BooleanField(default=False)

    class Meta:
        ordering = ["done", "pk"]

    def __str__(self) -> str:
        return self.text


class AlarmTemplate(models.Model):
    """A rationalization to use again. It is replaced and never edited, so its id stands for what a preview showed."""

    site = models.ForeignKey(Site, models.PROTECT, related_name="alarm_templates")
    name = models.CharField(max_length=100)
    values = models.JSONField(help_text="Fields of an alarm. In text, {number} stands for the loop number of its tag.")

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["site", "name"], name="one_template_of_a_name")]

    def __str__(self) -> str:
        return self.name
