"""The columns of a log of tests, training and audits, and the words that teams write in them."""

import re
from collections.abc import Sequence

from alarmreg.common.errors import InputError
from alarmreg.evidence.models import Evidence
from alarmreg.imports.schema import EXTRA, Column, TableSchema
from alarmreg.imports.value_parsers import from_text, is_missing, optional
from alarmreg.tabular import quantities, text_parsers
from alarmreg.tabular.cell import Cell

KINDS = {
    **dict.fromkeys(["prooftest", "prooftesting", "test", "functiontest", "functionaltest", "alarmtest"], "proof_test"),
    **dict.fromkeys(["training", "refreshertraining", "operatortraining"], "training"),
    "audit": "audit",
}
PASSES = "pass|passed|p|ok|okay|satisfactory|sat|successful|success|acceptable|good"
FAILURES = "fail|failed|failure|nok|not ok|unsatisfactory|unsat|unsuccessful|unacceptable|not passed|bad|✗|✘"
RESULTS = dict.fromkeys(PASSES.split("|"), True) | dict.fromkeys(FAILURES.split("|"), False)
NOT_DONE = "not-done"
NOT_DONE_WORDS = re.compile(r"not (done|tested|performed|completed)|deferred|postponed|planned|scheduled|cancell?ed")
RESULT_CHOICES = {"pass": "It passed", "fail": "It failed", NOT_DONE: "It was not done: leave the row out"}
CROSSES = {"x", "×", "☒"}
# A date under such a header is not the day on which the work was done.
OTHER_DATE = re.compile(
    r"\b(due|next|plan(ned)?|sched\w*|target|expir\w*|prev\w*|raised|issued?|printed)\b", re.IGNORECASE
)

Result = bool | str  # passed, failed or NOT_DONE


def kind(text: str) -> str:
    if text_parsers.header_key(text) not in KINDS:
        raise InputError(f"{text!r} is not one of: proof test, training, audit.")
    return KINDS[text_parsers.header_key(text)]


def result_in(cell: Cell) -> Result:
    """The result that a cell gives. A word that is not known is asked about.

    One team ticks a box with X, and another marks a failure with it, so that answer holds for one file only.
    """
    word = text_parsers.normalize(cell.text).removesuffix(".0").removesuffix(".")
    if word in RESULTS:
        return RESULTS[word]
    if NOT_DONE_WORDS.fullmatch(word):
        return NOT_DONE
    is_cross = word in CROSSES
    if not is_cross and word in text_parsers.YES | text_parsers.NO:
        return word in text_parsers.YES
    question = f"Is {cell.text!r} a pass or a failure?"
    answer = cell.ask("result", question, RESULT_CHOICES, of_text=True, is_saved=not is_cross)
    return NOT_DONE if answer == NOT_DONE else answer == "pass"


def result_or_reading(cell: Cell) -> Result | None:
    """The result under `As found` or `As left`, or None for a reading, such as the value at which the alarm came."""
    is_reading = re.match(r"[-+]?[\d.,]", cell.text) and cell.text not in ("0", "1")
    return None if is_missing(cell.text) or is_reading else result_in(cell)


def result_in_words(result: Result) -> str:
    if result == NOT_DONE:
        return "not done"
    return "passed" if result else "failed"


def rename_by_context(headers: Sequence[str], names: Sequence[str]) -> list[str]:
    """The columns' names, corrected by what else the sheet has.

    `Date (due)` is no date of a test. Without a plain result, the one as left or as found takes its place.
    """
    renamed = list(names)
    for at, header in enumerate(headers):
        if renamed[at] == "done_on" and OTHER_DATE.search(header):
            renamed[at] = EXTRA
    for stand_in in ("as_left", "as_found"):
        if "passed" not in renamed and stand_in in renamed:
            renamed[renamed.index(stand_in)] = "passed"
    return renamed


def _results_called(state: str) -> str:
    spellings = []
    for word in ("Result", "Test Result", "Status", "Condition", "Pass/Fail"):
        spellings += [f"{word} {state}", f"{state} {word}"]
    return "|".join(spellings)


EVIDENCE = TableSchema(
    kind="evidence",
    title="Evidence",
    key="tag",
    needed=("done_on", "passed"),
    fields={
        "tag": Column(
            "Tag", fallbacks="Tag Name|Alarm|Alarm Tag|Tag No|Tag Number|Tag ID|Instrument Tag|Instrument|Point"
        ),
        "condition": Column("Condition", "Alarm Type|Alarm Condition"),
        "kind": Column(
            "Kind",
            fallbacks="Type|Record|Activity|Record Type|Test Type|Activity Type",
            parse=optional(from_text(kind)),
            show=lambda value: str(Evidence.Kind(value).label),
        ),
        "done_on": Column(
            "Date done",
            "Date|Test Date|Date Tested|Tested On|Date of Test|Completed On|Date Completed|Completion Date|Done Date"
            "|Date Performed|Performed On|Actual Date|Date Actual|Proof Test Date|Training Date|Audit Date",
            fallbacks="Completed|Last Tested|Last Test|Last Test Date|Last Proof Test|Tested|Done|Actual",
            parse=optional(quantities.day),
        ),
        "due_on": Column(
            "Date due (not recorded)",
            "Date Due|Due|Due Date|Next Due|Next Due Date|Next Test|Next Test Date",
            is_minor=True,
        ),
        "passed": Column(
            "Result",
            "Results|Outcome|Test Result|Pass/Fail|P/F|Overall Result",
            fallbacks="Pass|OK|Status|Test Status",
            parse=optional(result_in),
            show=result_in_words,
        ),
        "as_found": Column("As found", _results_called("As Found"), parse=result_or_reading, show=result_in_words),
        "as_left": Column("As left", _results_called("As Left"), parse=result_or_reading, show=result_in_words),
        "failed": Column("Failed (yes or no)", "Fail|Failed", parse=optional(quantities.yes_no)),
        "reference": Column("Reference", fallbacks="Work Order|Ref|WO|Work Order No|WO No|Certificate", is_minor=True),
        "notes": Column("Notes", fallbacks="Comments|Comment|Remarks", is_minor=True),
    },
    telling=frozenset({"tag", "done_on", "passed"}),
    rename=rename_by_context,
)
