"""A figure printed in a source, and whether the library reproduces it."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Literal

from hrmodels.registry import evaluate

Result = Literal["agrees", "fitted", "misprint", "differs"]


@dataclass(frozen=True)
class PublishedCase:
    """`printed` is text, as its last digit sets the tolerance. A misprint has the `corrected` figure and a `note`.

    >>> case = PublishedCase("A paper", "therp", {"time_min": 15}, "diagnosis_failure", "0.026")
    >>> round(case.ours(), 5), case.agrees()
    (0.026, True)
    """

    source: str
    method: str
    inputs: Mapping[str, Any]
    output: str
    printed: str
    corrected: str | None = None
    note: str = ""
    is_fitted: bool = False  # a constant of the method was chosen to give this figure, so it is no test of it

    def ours(self) -> Any:
        """The library's figure. `output` is a result's field, or `field.N` for an item of a list."""
        field, _, index = self.output.partition(".")
        value = evaluate(self.method, self.inputs)[field]
        return value[int(index)] if index else value

    def agrees(self) -> bool:
        """Whether ours is within half a unit of the last digit of the printed figure, or of its correction."""
        ours = self.ours()
        expected = self.corrected or self.printed
        if isinstance(ours, str):
            return ours == expected
        last_digit = 10.0 ** int(Decimal(expected).as_tuple().exponent)
        return math.isclose(ours, float(expected), abs_tol=last_digit / 2 * (1 + 1e-9))

    def result(self) -> Result:
        if not self.agrees():
            return "differs"
        if self.corrected:
            return "misprint"
        return "fitted" if self.is_fitted else "agrees"


def summary(results: Sequence[Result]) -> str:
    """How far the published figures are reproduced, with the independent count first."""
    counts = Counter(results)
    return (
        f"Of {len(results)} published figures, {counts['agrees']} are reproduced independently. Constants were fitted "
        f"to {counts['fitted']} more, {counts['misprint']} are misprints, and {counts['differs']} differ unexplained."
    )
