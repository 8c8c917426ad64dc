"""Columns of a log that no field is known for, but that may speak against a pass or give its real date."""

import re

from alarmreg.evidence.columns import EVIDENCE, NOT_DONE, NOT_DONE_WORDS, RESULTS
from alarmreg.imports.reader import Row, Sheet
from alarmreg.tabular import text_parsers

YES_IS_BAD = re.compile(r"defect|fault|fail|repair|deficien|re-?test", re.IGNORECASE)
NO_IS_BAD = re.compile(r"complete|done|tested|pass|\bok\b|sound|annunciat|work|toleran|satisf|accept", re.IGNORECASE)
DATE = re.compile(r"\d+[-/. ]\w+[-/. ]\d+.*")
CHOICES = {
    "fail": "Such a row failed",
    NOT_DONE: "Such a row was not done: leave it out",
    "ignore": "The column does not bear on the result",
}


def contradicts_a_pass(header: str, text: str) -> bool:
    word = text_parsers.normalize(text)
    if RESULTS.get(word) is False or NOT_DONE_WORDS.fullmatch(word):
        return True
    if YES_IS_BAD.search(header):
        return word in text_parsers.YES
    return bool(NO_IS_BAD.search(header)) and word in text_parsers.NO


def contradicting_columns(sheet: Sheet) -> dict[str, str]:
    """By header, the answer for each unused column that has a word such as `Fail` beside a result that does not."""
    answers = {}
    results = sheet.texts("passed")
    for index in sheet.unused_places():
        header = sheet.headers.texts[index]
        for text, result in sorted(set(zip(sheet.grid.column(index), results, strict=True))):
            if result and contradicts_a_pass(header, text) and not contradicts_a_pass("", result):
                question = f"{header!r} says {text!r} beside the result {result!r}. What does that mean?"
                answers[header] = sheet.ask_about_unused(index, question, CHOICES) or "ignore"
                break
    return answers


def apply_contradictions(row: Row, answers: dict[str, str]) -> None:
    for header, answer in answers.items():
        if answer != "ignore" and row.values.get("passed") is True and contradicts_a_pass(header, row.extra[header]):
            row.values["passed"] = NOT_DONE if answer == NOT_DONE else False


def choose_date_column(sheet: Sheet) -> None:
    """Ask which column has the day of the work, if two may.

    Beside other dates under `Completed`, a plain `Date` may be the day on which the work was ordered.
    """
    for index in sheet.unused_places():
        header = sheet.headers.texts[index]
        texts = sheet.grid.column(index)
        is_rival = EVIDENCE.fallbacks.column_of(header) == "done_on" and not header.lower().startswith("last")
        if is_rival and texts != sheet.texts("done_on") and any(map(DATE.fullmatch, texts)):
            choices = {"yes": header, "no": sheet.headers.by_column["done_on"]}
            if sheet.ask_about_unused(index, "Which column has the day on which the work was done?", choices) == "yes":
                sheet.headers.assign("done_on", index)
