"""The form that creates or revises a unit."""

from alarmreg.core.forms import RevisionForm, form_field
from alarmreg.modes.models import Unit, UnitRevision


class UnitForm(RevisionForm):
    """A unit's description and modes. Its rules have a page of their own, and stay as they are."""

    IDENTITY = ("name",)
    SECTIONS = {"The process unit": ["name", "description", "modes", "longest_stay_days"]}

    name = Unit._meta.get_field("name").formfield(
        help_text="Such as R-501. A journal may tell its mode under this tag."
    )

    class Meta:
        model = UnitRevision
        fields = ["description", "modes", "longest_stay_days"]
        formfield_callback = form_field
