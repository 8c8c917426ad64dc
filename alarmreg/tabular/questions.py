"""What a file leaves open, and only a person can settle."""

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from alarmreg.common.errors import InputError
from alarmreg.tabular.text_parsers import header_key

MAX_SUBJECT_LENGTH = 40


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
