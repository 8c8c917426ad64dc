from django.db import models

from alarmreg.core.models import Site


class MappedHeader(models.Model):
    """How a site reads one header of its register workbooks."""

    site = models.ForeignKey(Site, models.CASCADE, related_name="mapped_headers")
    header = models.CharField(max_length=200)
    column = models.CharField(max_length=60, blank=True)  # blank for an extra field

    class Meta:
        ordering = ["header"]
        constraints = [models.UniqueConstraint(fields=["site", "header"], name="one_mapping_a_header")]

    def __str__(self) -> str:
        return self.header
