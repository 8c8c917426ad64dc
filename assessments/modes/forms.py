"""The form of a unit's mode signal: its modes, its longest stay and a row for each rule."""

from itertools import zip_longest
from typing import Any

from django import forms
from django.http import QueryDict

from alarmreg.common.formatting import as_text
from alarmreg.modes.models import Unit
from alarmreg.modes.rules import ModeRule
from alarmreg.names import split_names
from assessments.modes.unit_timeline import DEFAULT_DAYS, MAX_DAYS

RULE_PARTS = list(ModeRule.model_fields)
EVENTS = {"any": "Any row", "alarm": "Alarm", "return": "Return"}
Rule = dict[str, str]


class DaysForm(forms.Form):
    days = forms.IntegerField(required=False, min_value=1, max_value=MAX_DAYS)

    @property
    def chosen_days(self) -> int:
        return (self.is_valid() and self.cleaned_data["days"]) or DEFAULT_DAYS


class SignalForm(forms.Form):
    """The service checks the rules, so the rows are only gathered here."""

    seen = forms.IntegerField(widget=forms.HiddenInput)
    modes = forms.CharField(max_length=4000, help_text="Such as Running; Idle; Cleaning.")
    longest_stay_days = forms.FloatField(
        label="Longest stay (days)", help_text="After this long without a row, the signal may have stuck."
    )
    reason = forms.CharField(label="Reason for the change", required=False, max_length=1000)

    def __init__(self, unit: Unit, posted: QueryDict | None = None, *, is_bound: bool = True) -> None:
        """Without `is_bound`, what was posted is shown again and not checked."""
        latest = unit.latest
        initial = {
            "seen": latest.number,
            "modes": "; ".join(latest.modes),
            "longest_stay_days": as_text(latest.longest_stay_days),
        }
        if posted:
            initial |= posted.dict()
        super().__init__(posted if is_bound else None, initial=initial)
        self.rules: list[Rule] = _posted_rules(posted) if posted else list(latest.rules)

    @property
    def mode_names(self) -> list[str]:
        return split_names(self["modes"].value() or "")

    def values(self) -> dict[str, Any]:
        stay = self.cleaned_data["longest_stay_days"]
        return {"modes": self.mode_names, "longest_stay_days": stay, "rules": self.rules}

    def edit_rules(self, posted: QueryDict) -> None:
        """Do what the pressed button asks: add a rule, remove one, or move one up."""
        if "add" in posted:
            chosen = QueryDict(str(posted["add"]))
            self.rules.append({part: str(chosen[part]) for part in RULE_PARTS if part in chosen})
        for index, rule in enumerate(self.rules):
            if posted.get("remove") == str(index):
                del self.rules[index]
                return
            if posted.get("up") == str(index) and index:
                self.rules[index] = self.rules[index - 1]
                self.rules[index - 1] = rule
                return


def _posted_rules(posted: QueryDict) -> list[Rule]:
    """The rows, less the blank ones at the end. One in between keeps its place, so that errors name the right number."""
    columns = [posted.getlist(f"rule_{part}") for part in RULE_PARTS]
    rules = []
    for cells in zip_longest(*columns, fillvalue=""):
        rules.append(dict(zip(RULE_PARTS, cells, strict=True)))
    while rules and _is_blank(rules[-1]):
        rules.pop()
    return rules


def _is_blank(rule: Rule) -> bool:
    return not any(cell.strip() for part, cell in rule.items() if part != "event")
