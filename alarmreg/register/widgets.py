from typing import Any

from django import forms


class AlarmInput(forms.TextInput):
    """A text input that suggests registered alarms as one types; see alarm_suggestions.js."""

    def __init__(self, attrs: dict[str, Any] | None = None) -> None:
        super().__init__({"data-suggest-alarms": True, "autocomplete": "off", **(attrs or {})})
