"""The filters of the register that a site keeps."""

from django.db import models

from alarmreg.core.models import Site


class SavedFilter(models.Model):
    """A filter of the register that a site keeps by name, with its order and columns."""

    site = models.ForeignKey(Site, models.CASCADE, related_name="saved_filters")
    name = models.CharField(max_length=60)
    query = models.CharField(max_length=4000, help_text="What follows the `?` in the list's address.")

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["site", "name"], name="one_saved_filter_a_name")]

    def __str__(self) -> str:
        return self.name
