"""The worksheet of the site's multipliers: one choice for each factor of the philosophy's table."""

import hashlib
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from django import forms

from alarmreg.register.site_multipliers import SiteMultipliers
from assessments.methods.forms import Section, WorksheetForm
from hrmodels.custom.multiplier_table import levels_by_factor
from hrmodels.custom.names import name_key


class RatingsForm(WorksheetForm):
    custom_inputs = ("ratings",)

    def __init__(
        self,
        name: str,
        data: Any = None,
        *,
        table: SiteMultipliers,
        sheet: Mapping[str, Any],
        known: Collection[str],
        seen: int,
    ) -> None:
        factors = levels_by_factor(table.levels)
        self.factors = {field_name(factor): levels for factor, levels in factors.items()}
        reasons = {}
        for index, rating in enumerate(sheet.get("inputs", {}).get("ratings", ())):
            reasons[field_name(rating["factor"])] = sheet.get("reasons", {}).get(f"ratings.{index}")
        super().__init__(name, data, sheet={**sheet, "reasons": reasons}, known=known, seen=seen)

    def add_custom_fields(self, content: Mapping[str, Any]) -> None:
        rated = {}
        for rating in content.get("ratings", ()):
            rated[field_name(rating["factor"])] = name_key(rating["level"])
        for name, levels in self.factors.items():
            choices = [("", "Choose…")]
            for row in levels:
                choices.append((row.level, f"{row.level} ({row.effect})"))
                if rated.get(name) == name_key(row.level):
                    self.initial[name] = row.level
            self.fields[name] = forms.ChoiceField(
                label=levels[0].factor, choices=choices, error_messages={"required": "Choose a level."}
            )

    def clean(self) -> None:
        if not self.factors:
            raise forms.ValidationError("The philosophy has no multiplier table.")

    def sections(self) -> Iterator[Section]:
        if self.factors:
            rows = self._leaf_rows(self[name] for name in self.factors)
            yield Section("Ratings", "Every factor needs a level.", rows=rows)

    def content(self) -> dict[str, Any]:
        ratings = []
        for name, levels in self.factors.items():
            ratings.append({"factor": levels[0].factor, "level": self.cleaned_data[name]})
        return {"ratings": ratings}

    def reason_names(self) -> dict[str, str]:
        return {f"ratings.{index}": name for index, name in enumerate(self.factors)}


def field_name(factor: str) -> str:
    """A field goes by its factor and not by its place, so a page left open over a change of the table rates no other."""
    digest = hashlib.sha256(name_key(factor).encode()).hexdigest()
    return f"rating-{digest[:12]}"
