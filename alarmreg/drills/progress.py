"""The progress of a drill plan. Plain data, which the judge uses too."""

from datetime import date

from pydantic import BaseModel, ConfigDict

import hrmodels


class DrillFacts(BaseModel):
    model_config = ConfigDict(frozen=True)

    plan: str
    ends_on: date
    planned: int
    reject_at_with_stress: int
    operators: int = 1
    done: int = 0
    failed: int = 0
    practices_per_year: float = 0  # the group's drills for each operator in the last twelve months

    @property
    def is_rejected(self) -> bool:
        return self.failed >= self.reject_at_with_stress

    @property
    def is_passed(self) -> bool:
        return self.done >= self.planned and not self.is_rejected

    @property
    def result(self) -> hrmodels.Result | None:
        return hrmodels.drill_result(drills=self.done, failures=self.failed) if self.done else None
