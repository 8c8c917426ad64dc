"""The site's own multiplier table, as its philosophy holds it."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import Field, StringConstraints, model_validator

import hrmodels
from alarmreg.register.thresholds import Settings
from hrmodels.custom.multiplier_table import levels_by_factor
from hrmodels.fields import MAX_ITEMS

Source = Annotated[str, StringConstraints(strip_whitespace=True, max_length=200, pattern=r"^[^\x00]*$")]


class SiteMultipliers(Settings):
    """Without levels the site has no table."""

    source: Source = Field("", title="Source", description="The document and its edition.")
    nominal_hep: float | None = Field(
        None, gt=0, le=1, title="Nominal HEP", description="For the whole response: diagnosis and action."
    )
    levels: tuple[hrmodels.MultiplierLevel, ...] = Field((), max_length=MAX_ITEMS, title="Factors and levels")

    @model_validator(mode="after")
    def _check_table(self) -> Self:
        if self.levels and not (self.source and self.nominal_hep):
            raise ValueError("a multiplier table needs its source and its nominal HEP")
        levels_by_factor(self.levels)
        return self

    def method_inputs(self) -> dict[str, Any]:
        """The inputs of `multipliers` that the table gives."""
        return {"source": self.source, "nominal_hep": self.nominal_hep, "levels": self.levels}

    def check_ratings(self, worksheet_inputs: Mapping[str, Any]) -> None:
        """Raise `InvalidInputError` unless a worksheet rates exactly this table's factors, at levels that it has."""
        if not self.levels:
            raise hrmodels.InvalidInputError({"ratings": "the philosophy has no multiplier table"})
        hrmodels.multipliers(**{**worksheet_inputs, **self.method_inputs()})
