"""Parsing the cells of one column, and reading a few of them back."""

import re
from collections.abc import Sequence
from copy import copy
from typing import Any

from alarmreg.common.errors import InputError
from alarmreg.imports.findings import MAX_QUESTIONS, Findings
from alarmreg.imports.schema import Column
from alarmreg.tabular.cell import Cell, CellParser
from alarmreg.tabular.questions import OpenQuestionError, Question, question_key, text_key

SAMPLES = 3
SAMPLED_FROM = 500
MAX_SAMPLE_LENGTH = 40


class ColumnReader:
    """Parses the cells of one column.

    Cells repeat, so each text is parsed once.
    """

    def __init__(self, blank: Cell, parse: CellParser, findings: Findings) -> None:
        self.blank = blank
        self.parse = parse
        self.findings = findings
        self.known: dict[str, Any] = {}

    def read(self, text: str) -> Any:
        """The value, or else the InputError that says why there is none."""
        if text not in self.known:
            self.known[text] = self._value_or_question(text)
        value = self.known[text]
        return copy(value) if isinstance(value, list | dict) else value  # two rows must not share one

    def _value_or_question(self, text: str) -> Any:
        """The cell's value. For one that cannot be read, the user is asked what it means."""
        outcome = self._parsed(text)
        # A blank, an unknown or an error such as #REF! may mean something else in each row, so no one answer will do.
        if type(outcome) is not InputError or not text or text.startswith("#"):
            return outcome
        question = Question(question_key("cell", self.blank.header, text_key(text)), str(outcome))
        if answer := self.findings.given(question):
            self.findings.answer_to(question, self.blank.header)
            outcome = self._parsed(answer)
            if type(outcome) is not InputError:
                return outcome
            return OpenQuestionError(Question(question.key, f"{question.text} Nor will the answer do: {outcome}"))
        if len(self.findings.questions) < MAX_QUESTIONS // 2:
            self.findings.answer_to(question, self.blank.header)
            return OpenQuestionError(question)
        return outcome

    def _parsed(self, text: str) -> Any:
        try:
            return self.parse(self.blank.but(text=text))
        except InputError as error:
            return error.with_traceback(None)


def samples_of(texts: Sequence[str], column: Column, reader: ColumnReader | None) -> list[dict[str, str]]:
    """A few cells with their meaning. Those that are written in different ways come first."""
    distinct = list(dict.fromkeys(filter(None, texts)))[:SAMPLED_FROM]
    by_shape: dict[str, str] = {}
    for text in distinct if reader else ():
        by_shape.setdefault(re.sub(r"[\d.,]+", "0", text), text)
    samples = []
    for text in list(dict.fromkeys([*by_shape.values(), *distinct]))[:SAMPLES]:
        meaning = ""
        if reader:
            value = reader.read(text)
            meaning = "not read" if isinstance(value, InputError) else column.in_words(value)
        samples.append({"cell": _shortened(text), "meaning": _shortened(meaning)})
    return samples


def _shortened(text: str) -> str:
    return text if len(text) <= MAX_SAMPLE_LENGTH else f"{text[: MAX_SAMPLE_LENGTH - 1]}…"
