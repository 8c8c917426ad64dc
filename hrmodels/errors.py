"""The one error that the library raises."""

from collections.abc import Mapping
from itertools import islice
from typing import Self

from pydantic import ValidationError

MAX_FAULTS = 10
MAX_NAME_LENGTH = 80


class InvalidInputError(ValueError):
    """Inputs that a method cannot work with.

    `faults` maps the dotted name of each field at fault, such as `diagnosis.stress` or `cues.1.name`, to the cause.
    """

    def __init__(self, faults: Mapping[str, str]) -> None:
        first_faults = islice(faults.items(), MAX_FAULTS)
        self.faults = {_printable(name): cause for name, cause in first_faults}
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "; ".join(f"{name}: {cause}" for name, cause in self.faults.items())

    @classmethod
    def from_pydantic(cls, error: ValidationError) -> Self:
        faults = {}
        for fault in error.errors(include_url=False, include_input=False, include_context=False):
            place = ".".join(map(str, fault["loc"])) or "inputs"
            cause = fault["msg"].removeprefix("Value error, ").removeprefix("Input ").replace("Tuple should", "should")
            faults[place] = _CAUSES.get(fault["type"], cause)
        return cls(faults)


_CAUSES = {
    "missing": "is required",
    "extra_forbidden": "is not an input of this method",
    "model_type": "should be a mapping of names to values",
    "tuple_type": "should be a list",
    "string_pattern_mismatch": "should be one line without a semicolon",
}


def _printable(name: str) -> str:
    """A name that is safe to print. An unknown one is the caller's own text, of any length and encoding."""
    return name[:MAX_NAME_LENGTH].encode(errors="replace").decode()
