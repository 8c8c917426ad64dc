"""The form field for an alarm's severities: a drop-down list for each consequence category."""

from collections.abc import Mapping
from typing import Any

from django import forms

from alarmreg.register.policy import Policy
from alarmreg.register.severities import in_site_spelling, validate_severities


class SeveritiesWidget(forms.Widget):
    """Each list is sent as `NAME:CATEGORY`, so a page stays right while the philosophy's categories change."""

    template_name = "register/severities_widget.html"

    def __init__(self, policy: Policy) -> None:
        super().__init__()
        self.policy = policy

    def get_context(self, name: str, value: Any, attrs: dict[str, Any] | None) -> dict[str, Any]:
        chosen = in_site_spelling(value or {}, self.policy)
        lists = []
        for category in dict.fromkeys([*self.policy.categories, *chosen]):
            severity = chosen.get(category, "")
            offered = dict.fromkeys(["", *self.policy.severities, severity])  # with any that an import left
            lists.append((category, severity, list(offered)))
        return {**super().get_context(name, value, attrs), "lists": lists}

    def value_from_datadict(self, data: Mapping[str, Any], files: Any, name: str) -> dict[str, str] | None:
        if isinstance(data.get(name), dict):  # a form that is shown again after a conflict
            return dict(data[name])
        prefix = f"{name}:"
        sent = {}
        for key in data:
            if key.startswith(prefix):
                sent[key.removeprefix(prefix)] = data[key]
        return sent or None


class SeveritiesField(forms.Field):
    def __init__(self, policy: Policy, held: Mapping[str, str]) -> None:
        super().__init__(label="Severity by category", required=False, widget=SeveritiesWidget(policy))
        self.policy = policy
        self.held = held

    def clean(self, value: Mapping[str, str] | None) -> dict[str, str]:
        chosen = {}
        for category, severity in (value or {}).items():
            if severity:
                chosen[category] = severity
        validate_severities(chosen)
        is_untouched = chosen == in_site_spelling(self.held, self.policy)
        return dict(self.held) if is_untouched else chosen
