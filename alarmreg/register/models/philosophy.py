"""The versions of a site's alarm philosophy."""

from functools import cached_property

from django.conf import settings
from django.db import models
from django.utils import timezone

from alarmreg.core.models import AppendOnly, Site
from alarmreg.names import fold
from alarmreg.register.policy import Policy


class Philosophy(AppendOnly):
    """One version of a site's alarm philosophy."""

    site = models.ForeignKey(Site, models.PROTECT, related_name="philosophies")
    version = models.PositiveIntegerField()
    content = models.JSONField()
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    second_approver = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, editable=False, related_name="+"
    )
    created_at = models.DateTimeField(default=timezone.now)
    reason = models.TextField(blank=True)

    class Meta:
        ordering = ["-version"]
        get_latest_by = "version"
        verbose_name_plural = "philosophies"
        constraints = [models.UniqueConstraint(fields=["site", "version"], name="one_philosophy_a_version")]

    def __str__(self) -> str:
        return f"philosophy version {self.version}"

    @cached_property
    def policy(self) -> Policy:
        return Policy.model_validate(self.content)


def policy_of(site: Site) -> Policy:
    return site.philosophies.latest().policy


def ever_highly_managed_classes(site: Site) -> dict[str, int | None]:
    """The folded name of each class that has ever been highly managed, with who ended that, if anyone has.

    One that the philosophy has dropped stays as it last was, since alarms still carry it.
    """
    ended_by: dict[str, int | None] = {}
    for author_id, classes in site.philosophies.order_by("version").values_list("author", "content__classes"):
        for known in classes:
            name = fold(known["name"])
            if known["highly_managed"]:
                ended_by[name] = None
            elif name in ended_by and ended_by[name] is None:
                ended_by[name] = author_id
    return ended_by
