"""What a file leaves open, and only a person can settle."""

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from alarmreg.common.errors import InputError
from alarmreg.tabular.text_parsers import header_key

MAX_SUBJECT_LENGTH = 40


class Topic(NamedTuple):
    """A kind of question. Scripts answer by its key and its choices, so neither may change."""

    subject: str  # what follows the topic in a key
    asked_when: str
    choices: str = ""  # with spaces between; blank if they depend on the file


# The first word of each key. The manual lists these.
TOPICS = {
    "column": Topic("NAME", "No header names a needed column, or several could. The answer is a header."),
    "rows": Topic(
        "HEADER", "A column of yes and no, such as `Delete?`, may say which rows count.", "all skip-no skip-yes"
    ),
    "struck": Topic("HEADER", "Only some cells of a row are struck through.", "blank leave-out read"),
    "comma": Topic("HEADER", "`1,250` stands in a file with decimal points.", "thousands decimal"),
    "point": Topic("HEADER", "`1.250` stands in a file with decimal commas.", "thousands decimal"),
    "clock": Topic("HEADER", "`1:30` could begin with hours or with minutes.", "hours minutes"),
    "unit": Topic("HEADER", "A time or an interval has no unit.", "s min h days weeks months years"),
    "period": Topic("HEADER", "The header of a frequency has an unknown unit.", "year month day hour"),
    "frequency": Topic("HEADER", "`10 years` could be an interval or a rate.", "interval rate"),
    "percent": Topic("HEADER", "A workbook has a bare number below 1 under `(%)`.", "share percent"),
    "dates": Topic("HEADER", "No date shows whether the day or the month comes first.", "dmy mdy ymd"),
    "absurd": Topic("HEADER.CELL", "A number is implausible, such as an initiating frequency of 0.", "as-written"),
    "cell": Topic("HEADER.CELL", "A cell cannot be read. The answer is the text to read in its place."),
    "claims": Topic(
        "HEADER", "A register's row has a PFD, but says no under a header such as `IPL?`.", "no-claim claim"
    ),
    "meaning": Topic(
        "HEADER",
        "An unknown column may cancel a layer's credit, multiply a frequency (`Number of pumps`), or give a test's "
        "result or date.",
    ),
    "credits": Topic("HEADER", "A study has a number of credits such as 0.1 or 100.", "credits pfd rrf"),
    "scale": Topic("HEADER", "A study's numbers may be orders of magnitude.", "orders as-written"),
    "owner": Topic("HEADER", "A study has a `Tag` or `Equipment` column before the cause.", "vessel layer"),
    "kind": Topic("SHEET", "An evidence log does not say what kind of record it holds.", "proof_test training audit"),
    "result": Topic("HEADER.CELL", "An evidence log has an unknown word for a result.", "pass fail not-done"),
    "near": Topic("TAG", "An evidence log has a near match of a registered tag.", "wait same"),
}


@dataclass(frozen=True)
class Question:
    """A doubt about a file, with the answers that would settle it."""

    key: str  # names it in `--answer KEY=CHOICE`, and is the same whenever this doubt comes up
    text: str
    choices: Mapping[str, str] = field(default_factory=dict)  # each with its label; without any, the answer is typed
    assumed: str = ""  # the choice that holds until someone answers; without one, the import waits
    is_saved: bool = True  # false if the answer holds for one file only

    def accepts(self, answer: str) -> bool:
        return answer in self.choices if self.choices else bool(answer)


class OpenQuestionError(InputError):
    """A cell cannot be read until this question is answered."""

    def __init__(self, question: Question) -> None:
        super().__init__(question.text)
        self.question = question


def question_key(topic: str, *subjects: str) -> str:
    """A key that can be typed in a shell or an address, such as `unit.testinterval`."""
    words = [header_key(subject)[:MAX_SUBJECT_LENGTH] for subject in subjects]
    return ".".join([topic, *filter(None, words)])


def text_key(text: str) -> str:
    """A cell's text as the subject of a key. `<10` and `>10` must not share one, so a digest stands for the signs."""
    if text.isalnum() and len(text) <= MAX_SUBJECT_LENGTH:
        return text
    return header_key(text)[:12] + hashlib.sha256(text.encode()).hexdigest()[:8]


def parse_answers(texts: Iterable[str]) -> dict[str, str]:
    """Answers as a command or an address gives them, each `KEY=CHOICE`."""
    answers = {}
    for text in texts:
        key, _, answer = text.partition("=")
        if not key.strip() or not answer.strip():
            raise InputError(f"An answer is written KEY=CHOICE, unlike {text[:60]!r}.")
        answers[key.strip()] = answer.strip()
    return answers
