"""The site's library of hardware."""

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models

from alarmreg.core import fields
from alarmreg.core.models import Site


class Component(models.Model):
    """A kind of hardware in the site's library, from which claims build their PFD."""

    site = models.ForeignKey(Site, models.PROTECT, related_name="components")
    name = models.CharField(max_length=100, help_text="Claims refer to it by this, so it cannot change.")
    key = models.CharField(max_length=300, editable=False)  # the folded name
    pfd = fields.quantity("PFD", "Either this or a failure rate.", high=1)
    test_interval_months = fields.quantity(
        "test interval of that PFD (months)",
        "A claim that is tested less often takes a PFD that much higher.",
        low=0.1,
        high=600,
    )
    failures_per_year = fields.quantity(
        "failure rate (a year)", "Dangerous, undetected failures. Worked out at each claim's test interval.", high=1000
    )
    source = models.CharField(max_length=300, blank=True, help_text="Where the figure comes from.")
    # Who made the latest change, and who accepted it. The audit trail has the earlier ones.
    changed_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, editable=False, related_name="+"
    )
    second_approver = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, editable=False, related_name="+"
    )

    class Meta:
        ordering = ["key"]
        constraints = [models.UniqueConstraint(fields=["site", "key"], name="one_component_of_a_name")]

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        if (self.pfd is None) == (self.failures_per_year is None):
            raise ValidationError({"pfd": "Give either a PFD or a failure rate."})
        if set(self.name) & set(",;"):
            raise ValidationError(
                {"name": "A name cannot hold a comma or a semicolon, which part the names in a list."}
            )
