"""What is wrong with a file, by line and column."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError

from alarmreg.errors import InputError

MOST_LISTED = 5000


class Place(NamedTuple):
    file: str
    line: int
    headers: dict[str, str]  # column: what this file calls it


class Remark(NamedTuple):
    file: str
    line: int
    column: str
    message: str

    def __str__(self) -> str:
        column = f", column {self.column}" if self.column else ""
        return f"{self.file}, line {self.line}{column}: {self.message}"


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

    def listed(self) -> dict[str, Any]:
        self.errors.sort(key=lambda remark: remark[:2])
        return {
            "error_count": len(self.errors),
            "errors": [remark._asdict() for remark in self.errors[:MOST_LISTED]],
            "warning_count": len(self.warnings),
            "warnings": [remark._asdict() for remark in self.warnings[:MOST_LISTED]],
        }
