"""What an import finds in its files: errors and warnings by line and column, questions, and how the columns were read."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

from django.core.exceptions import ValidationError

from alarmreg.common.errors import InputError
from alarmreg.common.formatting import join_with_and, pluralize_count
from alarmreg.core.models import Job
from alarmreg.tabular.questions import OpenQuestionError, Question

MAX_LISTED = 5000
MAX_QUOTED = 20
MAX_QUESTIONS = 100
MAX_WARNINGS_IN_A_GROUP = 200  # of the lines and the other sentences that one warning stands for
LINES_QUOTED = 5
UNUSED_COLUMN = "unused column"  # the kind of warning that is said once for all columns


class Location(NamedTuple):
    """A line of a file."""

    file: str
    line: int
    headers: dict[str, str]  # column: what this file calls it

    def seen_from(self, other: "Location") -> str:
        """How a remark on the other place refers to this one."""
        return f"Line {self.line}" if self.file == other.file else f"Line {self.line} of {self.file}"


class Message(NamedTuple):
    """An error or a warning, with the place that it is about."""

    file: str
    line: int
    column: str
    message: str
    question: str = ""  # the key of the question whose answer would clear this error
    kind: str = ""  # shared by warnings that say the same of different things
    count: int = 1  # type: ignore[assignment]  # how many warnings this one stands for
    lines: tuple[int, ...] = ()  # theirs
    others: tuple[str, ...] = ()  # those of them that say something else, or are of another file

    def __str__(self) -> str:
        line = f", line {self.line}" if self.line else ""
        column = f", column {self.column}" if self.column else ""
        more = f" ({self.count - 1:,} more like it)" if self.count > 1 else ""
        return f"{self.file}{line}{column}: {self.message}{more}".removeprefix(": ")

    def as_json(self) -> dict[str, Any]:
        """Without the fields that have their default."""
        fields = self._asdict()
        for name, default in self._field_defaults.items():
            if fields[name] == default:
                del fields[name]
        return fields


class ColumnReading(NamedTuple):
    """What was understood of one column."""

    header: str
    column: str
    label: str
    samples: list[dict[str, str]]  # each a `cell` and its `meaning`


@dataclass
class Findings:
    """The errors, warnings and questions of one import."""

    errors: list[Message] = field(default_factory=list)  # an open question is one too
    warnings: list[Message] = field(default_factory=list)
    answers: Mapping[str, str] = field(default_factory=dict)  # given for this import, by the question's key
    saved_answers: Mapping[str, str] = field(default_factory=dict)  # the site's
    questions: dict[str, tuple[Question, str]] = field(default_factory=dict)  # each that came up, with its header
    columns: dict[str, ColumnReading] = field(default_factory=dict)  # by header

    @classmethod
    def for_job(cls, job: Job) -> Self:
        return cls(answers=job.options.get("answers", {}), saved_answers=job.options.get("saved_answers", {}))

    def error(self, place: Location, column: str, message: str, *, question: str = "") -> None:
        self.errors.append(Message(place.file, place.line, place.headers.get(column, column), message, question))

    def warn(self, place: Location, column: str, message: str, *, kind: str = "") -> None:
        """Add a warning.

        Warnings on one column with the same message, or the same `kind`, are said once with a count.
        """
        self.warnings.append(Message(place.file, place.line, place.headers.get(column, column), message, kind=kind))

    def answer_to(self, question: Question, header: str = "") -> str | None:
        """The answer, else what is assumed. The question is noted, so that the preview shows it either way."""
        if question.key in self.questions:
            earlier, header = self.questions[question.key]
            choices = {**earlier.choices, **question.choices}
            assumed = earlier.assumed if question.assumed else ""
            self.questions[question.key] = (replace(earlier, choices=choices, assumed=assumed), header)
        else:
            self.questions[question.key] = (question, header)
        return self.given(question) or question.assumed or None

    def given(self, question: Question) -> str:
        """The answer that was given for this import or saved by the site. It is blank if there is none that fits."""
        saved = self.saved_answers.get(question.key, "")
        answer = self.answers.get(question.key, saved)
        return answer if question.accepts(answer) else ""

    def ask(self, place: Location, column: str, question: Question) -> str | None:
        """The answer. While there is none, this gives None and the import is refused."""
        answer = self.answer_to(question, place.headers.get(column, column))
        if answer is None:
            self.error(place, column, question.text, question=question.key)
        return answer

    def refused(self, place: Location, column: str, error: ValidationError | InputError) -> None:
        """Add the errors, or the question, that an exception holds."""
        if isinstance(error, OpenQuestionError):
            self.answer_to(error.question, place.headers.get(column, column))
            self.error(place, column, str(error), question=error.question.key)
        elif isinstance(error, InputError):
            self.error(place, column, str(error))
        else:
            by_column = error.message_dict if hasattr(error, "error_dict") else {column: error.messages}
            for name, messages in by_column.items():
                self.error(place, name, " ".join(messages))

    @contextmanager
    def at(self, place: Location, column: str = "") -> Iterator[None]:
        """Note a refusal and carry on, so that the user sees every error at once."""
        try:
            yield
        except (ValidationError, InputError) as error:
            self.refused(place, column, error)

    def copy(self) -> Self:
        return replace(self, errors=list(self.errors), warnings=list(self.warnings), questions=dict(self.questions))

    def refusal(self) -> str:
        """The message that says why nothing was saved."""
        errors = _in_order(self.errors)
        open_keys = set()
        for error in errors:
            if self._has_choices(error):
                open_keys.add(error.question)
        mistakes = sum(not self._has_choices(error) for error in errors)
        causes = [pluralize_count(mistakes, "error")] if mistakes else []
        causes += [pluralize_count(len(open_keys), "open question")] if open_keys else []
        quoted = self._quoted(errors)
        lines = [f"Nothing was saved, because of {join_with_and(causes)}.", *quoted[:MAX_QUOTED]]
        if len(quoted) > MAX_QUOTED:
            lines.append(f"… and {len(quoted) - MAX_QUOTED:,} more.")
        if any(error.question for error in errors):
            lines.append("By REST, give each answer in the address, as ?answer=KEY=CHOICE.")
        return "\n".join(lines)

    def _has_choices(self, error: Message) -> bool:
        return bool(error.question and self.questions[error.question][0].choices)

    def _quoted(self, errors: list[Message]) -> list[str]:
        """Each error, and each question once with the option that answers it."""
        lines = []
        asked = set()
        for error in errors:
            if error.question and error.question not in asked:
                asked.add(error.question)
                lines.append(f"{error} {_how_to_answer(self.questions[error.question][0])}")
            elif not self._has_choices(error):
                lines.append(str(error))
        return lines

    def listed(self) -> dict[str, Any]:
        """The errors, warnings, questions and columns, as a job's result holds them."""
        errors = _in_order(self.errors)
        warnings = _grouped(_in_order([*self.warnings, *self._unused_answers()]))
        result = {
            "error_count": len(errors),
            "errors": [remark.as_json() for remark in errors[:MAX_LISTED]],
            "warning_count": len(warnings),
            "warnings": [remark.as_json() for remark in warnings[:MAX_LISTED]],
            "questions": self._listed_questions(errors),
        }
        if errors and all(error.question for error in errors):
            result["open_questions"] = len({error.question for error in errors})
        return result | self.columns_as_read() if self.columns else result

    def columns_as_read(self) -> dict[str, Any]:
        columns = []
        samples = {}
        readings = []
        for reading in self.columns.values():
            columns.append((reading.header, reading.column))
            samples[reading.header] = [sample["cell"] for sample in reading.samples]
            readings.append(reading._asdict())
        return {"columns": columns, "samples": samples, "reading": readings}

    def _unused_answers(self) -> Iterator[Message]:
        for key, answer in self.answers.items():
            if key not in self.questions:
                if not self.errors:  # otherwise reading may have stopped short of its question
                    yield Message(
                        "", 0, "", f"The answer {key}={answer} is not used: the files raise no such question."
                    )
            elif not self.questions[key][0].accepts(answer):
                yield Message("", 0, "", f"The answer {key}={answer} is not used: it is none of the choices.")

    def _listed_questions(self, errors: list[Message]) -> list[dict[str, Any]]:
        """The questions as a job's result holds them, the open ones first."""
        waiting = defaultdict(list)
        for error in errors:
            waiting[error.question].append(error)
        found = []
        for key, (question, header) in self.questions.items():
            choices = []
            for value, label in question.choices.items():
                choices.append({"value": value, "label": label})
            found.append(
                {
                    "key": key,
                    "text": question.text,
                    "column": header,
                    "choices": choices,
                    "answer": self.given(question),
                    "assumed": question.assumed,
                    "is_open": bool(waiting[key]),
                    "is_saved": question.is_saved,
                    "file": waiting[key][0].file if waiting[key] else "",
                    "lines": [error.line for error in waiting[key][:LINES_QUOTED] if error.line],
                    "count": len(waiting[key]),
                }
            )
        return sorted(found, key=lambda listed: not listed["is_open"])[:MAX_QUESTIONS]


def _how_to_answer(question: Question) -> str:
    if not question.choices:
        return f"Correct it, or say what it means with --answer {question.key}=TEXT."
    options = []
    for value, label in question.choices.items():
        options.append(f"{question.key}={value} ({label})")
    return f"Answer with --answer {join_with_and(options, 'or')}."


def _in_order(remarks: list[Message]) -> list[Message]:
    """By file and line, and each once: one cell may trouble an alarm, its claim and its scenario alike."""
    file_order: dict[str, int] = {}
    for remark in remarks:
        file_order.setdefault(remark.file, len(file_order))
    return sorted(dict.fromkeys(remarks), key=lambda remark: (file_order[remark.file], remark.line))


def _grouped(warnings: list[Message]) -> list[Message]:
    """One warning for all those that say the same."""
    groups = defaultdict(list)
    for warning in warnings:
        column = "" if warning.kind == UNUSED_COLUMN else warning.column
        groups[column, warning.kind or warning.message].append(warning)
    return [_as_one(group) for group in groups.values()]


def _as_one(group: list[Message]) -> Message:
    first = group[0]._replace(kind="")
    if len(group) == 1:
        return first
    lines = []
    others = []
    for warning in group[:MAX_WARNINGS_IN_A_GROUP]:
        if (warning.file, warning.column, warning.message) != (first.file, first.column, first.message):
            others.append(str(warning))
        elif warning.line:
            lines.append(warning.line)
    return first._replace(count=len(group), lines=tuple(lines), others=tuple(others))
