"""A cell with all that bears on its meaning: its header, its unit, its file's habits and the user's answers."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Self

from alarmreg.tabular.dates import DateOrder
from alarmreg.tabular.questions import OpenQuestionError, Question, question_key, text_key


def assumed_answer(question: Question) -> str | None:
    return question.assumed or None


@dataclass(frozen=True)
class Cell:
    """A cell's text, with what is needed to read it."""

    text: str  # as the cell shows it, but never rounded
    header: str = ""
    unit: str = ""  # from the header's brackets, or from a row of units
    decimal_comma: bool = False
    date_order: DateOrder | None = None
    is_workbook: bool = False
    counts_from_1904: bool = False
    answer_to: Callable[[Question], str | None] = assumed_answer

    def but(self, **changes: Any) -> Self:
        """A copy with these changes."""
        return type(self)(**vars(self) | changes)  # dataclasses.replace takes twice as long

    def ask(
        self,
        topic: str,
        text: str,
        choices: Mapping[str, str],
        *,
        assumed: str = "",
        of_text: bool = False,
        is_saved: bool = True,
    ) -> str:
        """The answer, if there is one. It holds for the whole column, or with `of_text` for cells with this text."""
        key = question_key(topic, self.header, text_key(self.text) if of_text else "")
        question = Question(key, text, choices, assumed, is_saved)
        answer = self.answer_to(question)
        if answer is None:
            raise OpenQuestionError(question)
        return answer


CellParser = Callable[[Cell], Any]
