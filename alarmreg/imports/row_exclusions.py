"""A column of yes and no that names no field, but may say whether its row counts."""

import re

from alarmreg.imports.findings import Findings, Location
from alarmreg.imports.grid import Grid
from alarmreg.imports.headers import Headers
from alarmreg.imports.schema import EXTRA
from alarmreg.tabular import text_parsers
from alarmreg.tabular.questions import Question, question_key

# Under these headers a yes, or a no, most likely takes the row out.
YES_EXCLUDES = re.compile(
    r"(is|tobe|row)?(deleted?|removed?|obsolete|cancell?ed|void(ed)?|superseded|withdrawn|excluded?|invalid|retired?)"
    r"(alarm|row|record)?(yn|yesno)?"
)
NO_EXCLUDES = re.compile(r"(is|still)?(keep|retain(ed)?|included?|valid|applicable)(alarm|row|record)?(yn|yesno)?")
# Under these a no most likely says that the row's safeguard earns nothing.
NO_CREDIT = re.compile(r"(is|isan|valid|qualifiesas)?(ipl|credit(ed|taken)?|claimed)(asipl|inlopa)?(yn|yesno)?")
MAY_EXCLUDE = re.compile(r"active|enabled?|inuse|inservice|required|needed")
CHOICES = {
    "all": "No: read every row",
    "skip-no": "Yes: leave out the rows that say no",
    "skip-yes": "Yes: leave out the rows that say yes",
}


def says_no(text: str) -> bool:
    """Whether the text is `N`, or a no with its reason, as in `No - shares the tapping`."""
    word = text_parsers.normalize(text)
    return word in text_parsers.NO or bool(re.match(r"no\s*[-,;:(—]", word))


def yes_no_lines(grid: Grid, index: int) -> dict[bool, list[int]] | None:
    """The lines that say yes and those that say no, if the column holds nothing else."""
    found: dict[bool, list[int]] = {True: [], False: []}
    for number, texts in grid.included():
        word = text_parsers.normalize(texts[index])
        if word in text_parsers.YES or word in text_parsers.NO:
            found[word in text_parsers.YES].append(number)
        elif not (text_parsers.is_empty(word) or text_parsers.is_unknown(word)):
            return None
    return found if found[True] or found[False] else None


def exclude_flagged_rows(file: str, headers: Headers, grid: Grid, findings: Findings) -> None:
    """Ask about each unused column of yes and no that may say which rows count, and leave out those that do not."""
    for index, (header, name) in enumerate(headers.targets):
        if name != EXTRA or headers.is_mapped(index) or headers.is_export:
            continue
        lines = yes_no_lines(grid, index)
        if lines is None:
            continue
        word = text_parsers.header_key(header)
        is_credit = NO_CREDIT.fullmatch(word) and not headers.schema.keeps_extras  # an alarm stands without its claim
        in_doubt = []
        if YES_EXCLUDES.fullmatch(word):
            in_doubt = lines[True]
        elif NO_EXCLUDES.fullmatch(word) or is_credit:
            in_doubt = lines[False]
        may_matter = lines[False] and (MAY_EXCLUDE.search(word) or not headers.schema.keeps_extras)
        if not in_doubt and not may_matter:
            continue
        text = f"{header!r} holds yes and no. Does it say which rows count?"
        question = Question(question_key("rows", header), text, CHOICES, assumed="" if in_doubt else "all")
        answer = findings.ask(Location(file, (in_doubt or lines[False])[0], {}), header, question)
        if answer in ("skip-no", "skip-yes"):
            for line in lines[answer == "skip-yes"]:
                grid.left_out.add(line)
                findings.warn(Location(file, line, {}), header, "The row is left out, because of this cell.")
