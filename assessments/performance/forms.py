"""The parameters in an address, read alike for pages and for the API."""

import re
from datetime import UTC, datetime, timedelta
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils import timezone

from alarmreg.core.models import Console
from alarmreg.journal.events import KIND
from alarmreg.names import AlarmKey
from assessments.kpis.cache import NO_LAG
from assessments.performance.console_range import MAX_COVERED, ConsoleRange
from assessments.performance.tables import TABLES

EARLIEST = datetime(1970, 1, 1, tzinfo=UTC)
LATEST = datetime(2200, 1, 1, tzinfo=UTC)


class MomentField(forms.DateTimeField):
    input_formats = ["%Y-%m-%d"]  # besides ISO 8601; any other would have to guess at day and month
    default_error_messages = {"invalid": "Give a time such as 2026-06-01 or 2026-06-01T06:00."}

    def to_python(self, value: Any) -> datetime | None:
        # The plus of an offset arrives as a space, unless the sender escaped it.
        moment: datetime | None = super().to_python(value and re.sub(r"(T\S+) (\d\d:?\d\d)$", r"\1+\2", value))
        if moment and not EARLIEST <= moment <= LATEST:
            raise ValidationError(f"Give a time between the years {EARLIEST.year} and {LATEST.year}.")
        return moment


class RangeForm(forms.Form):
    """The range that an address asks for. Times without an offset are in the current time zone."""

    last_days = forms.IntegerField(required=False, min_value=1, max_value=36_500)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields |= {"from": MomentField(required=False), "to": MomentField(required=False)}

    def clean(self) -> None:
        start, end, last = map(self.cleaned_data.get, ("from", "to", "last_days"))
        if last and (start or end):
            self.add_error("last_days", "Give either the last days, or from and to.")
        if start and end and end.astimezone(UTC) <= start.astimezone(UTC):
            self.add_error("to", "The range must end after it starts.")

    def study(self, console: Console, lag: timedelta = NO_LAG) -> ConsoleRange:
        """The console over this range. Raises ValidationError, under the name of each parameter at fault."""
        with timezone.override(console.site.zone):
            if not self.is_valid():
                raise ValidationError(self.errors.as_data())
        asked = self.cleaned_data
        console_range = ConsoleRange(console, asked["from"], asked["to"], asked["last_days"], lag=lag)
        if console_range.covered.length > MAX_COVERED:
            self.add_error(
                "to", f"The range covers more than the limit of {MAX_COVERED.days:,} days. Choose a shorter one."
            )
            raise ValidationError(self.errors.as_data())
        return console_range


class EventsForm(RangeForm):
    CHOICES = ("tag", "condition", "kind", "oldest_first")

    tag = forms.CharField(required=False, max_length=300)
    condition = forms.CharField(required=False, max_length=180)
    kind = forms.ChoiceField(required=False, choices=[(kind, kind.replace("_", " ")) for kind in KIND.categories])
    oldest_first = forms.BooleanField(required=False)

    def choice(self) -> dict[str, Any]:
        """The arguments of `events.events_of`. A blank condition is a name too, so only its absence means any."""
        chosen = {name: self.cleaned_data[name] for name in self.CHOICES}
        return chosen if "condition" in self.data else {**chosen, "condition": None}


class AlarmForm(EventsForm):
    tag = forms.CharField(max_length=300)

    def key(self, study: ConsoleRange) -> AlarmKey:
        return study.policy.key(self.cleaned_data["tag"], self.cleaned_data["condition"])


class WorkbookForm(EventsForm):
    table = forms.TypedChoiceField(
        required=False, choices=[(name, name) for name in TABLES], coerce=TABLES.get, empty_value=None
    )
