from django.db import models

from alarmreg.core.models import Site


class MappedHeader(models.Model):
    """How a site reads one header of its tables of one kind."""

    site = models.ForeignKey(Site, models.CASCADE, related_name="mapped_headers")
    kind = models.CharField(max_length=30, default="register")  # of the import
    header = models.CharField(max_length=200)
    column = models.CharField(max_length=60, blank=True)  # blank for an extra field

    class Meta:
        ordering = ["header"]
        constraints = [models.UniqueConstraint(fields=["site", "kind", "header"], name="one_mapping_a_header_and_kind")]

    def __str__(self) -> str:
        return self.header


class SavedAnswer(models.Model):
    """How a site answers one question whenever its tables of one kind raise it."""

    site = models.ForeignKey(Site, models.CASCADE, related_name="saved_answers")
    kind = models.CharField(max_length=30)
    key = models.CharField(max_length=200)
    answer = models.CharField(max_length=200)
    wording = models.TextField(blank=True)  # the question and its answer as a page put them

    class Meta:
        ordering = ["key"]
        constraints = [models.UniqueConstraint(fields=["site", "kind", "key"], name="one_answer_a_question")]

    def __str__(self) -> str:
        return f"{self.key}={self.answer}"
