"""What is wrong with a file, by line and column."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError

from alarmreg.display import counted
from alarmreg.errors import InputError

MOST_LISTED = 5000
MOST_QUOTED = 20


class Place(NamedTuple):
    file: str
    line: int
    headers: dict[str, str]  # column: what this file calls it

    def seen_from(self, other: "Place") -> str:
        """How a remark on the other place refers to this one."""
        return f"Line {self.line}" if self.file == other.file else f"Line {self.line} of {self.file}"


class Remark(NamedTuple):
    file: str
    line: int
    column: str
    message: str

    def __str__(self) -> str:
        line = f", line {self.line}" if self.line else ""
        column = f", column {self.column}" if self.column else ""
        return f"{self.file}{line}{column}: {self.message}"


@dataclass
class Findings:
    errors: list[Remark] = field(default_factory=list)
    warnings: list[Remark] = field(default_factory=list)

    def error(self, place: Place, column: str, message: str) -> None:
        self.errors.append(Remark(place.file, place.line, place.headers.get(column, column), message))

    def warn(self, place: Place, column: str, message: str) -> None:
        self.warnings.append(Remark(place.file, place.line, place.headers.get(column, column), message))

    def refused(self, place: Place, column: str, error: ValidationError | InputError) -> None:
        if isinstance(error, InputError):
            self.error(place, column, str(error))
            return
        by_column = error.message_dict if hasattr(error, "error_dict") else {column: error.messages}
        for name, messages in by_column.items():
            self.error(place, name, " ".join(messages))

    @contextmanager
    def at(self, place: Place, column: str = "") -> Iterator[None]:
        """Note a refusal and carry on, so that the user sees every error at once."""
        try:
            yield
        except (ValidationError, InputError) as error:
            self.refused(place, column, error)

    def copy(self) -> "Findings":
        return Findings(list(self.errors), list(self.warnings))

    def refusal(self) -> str:
        errors = _in_order(self.errors)
        lines = [f"Nothing was saved, because of {counted(len(errors), 'error')}.", *map(str, errors[:MOST_QUOTED])]
        return "\n".join([*lines, f"… and {more:,} more."] if (more := len(errors) - MOST_QUOTED) > 0 else lines)

    def listed(self) -> dict[str, Any]:
        errors, warnings = _in_order(self.errors), _in_order(self.warnings)
        return {
            "error_count": len(errors),
            "errors": [remark._asdict() for remark in errors[:MOST_LISTED]],
            "warning_count": len(warnings),
            "warnings": [remark._asdict() for remark in warnings[:MOST_LISTED]],
        }


def _in_order(remarks: list[Remark]) -> list[Remark]:
    """Each once: one cell may trouble an alarm, its claim and its scenario alike."""
    files = {file: at for at, file in enumerate(dict.fromkeys(remark.file for remark in remarks))}
    return sorted(dict.fromkeys(remarks), key=lambda remark: (files[remark.file], remark.line))
