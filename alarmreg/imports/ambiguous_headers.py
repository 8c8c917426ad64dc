"""Two headers that could be one column, and a column that no header names."""

from alarmreg.common.formatting import join_with_and
from alarmreg.imports.findings import Findings, Location
from alarmreg.imports.grid import Grid
from alarmreg.imports.headers import NEW, OLD, Headers
from alarmreg.imports.schema import EXTRA, normalize_header
from alarmreg.tabular.questions import Question, question_key

TOPIC = "column"
NEW_ELSE_OLD = "new-else-existing"


def column_key(name: str) -> str:
    return question_key(TOPIC, name)


def resolve_ambiguous_headers(file: str, headers: Headers, grid: Grid, findings: Findings) -> None:
    for name, places in headers.rivals.items():
        if len(places) > 1:
            _choose_header(file, name, places, headers, grid, findings)


def _choose_header(file: str, name: str, places: list[int], headers: Headers, grid: Grid, findings: Findings) -> None:
    """Give the column to one of the headers at these places. Ask if the choice makes a difference."""
    own = _headers_with_own_name(name, places, headers)
    is_repeated = bool(own) and f"{headers.texts[own[0]]} #2" in headers.texts
    distinct = {}
    for index in reversed([*own, *places]):
        distinct[tuple(grid.column(index))] = index
    filled = sorted(index for cells, index in distinct.items() if any(cells))
    if not _choice_matters(own, filled):
        headers.assign(name, (filled or own or places)[0])
        return
    choices = {}
    for index in places:
        choices[normalize_header(headers.texts[index])] = headers.texts[index]
    current = []
    for index in places:
        if not OLD.search(headers.texts[index]):
            current.append(index)
    has_new = any(NEW.search(headers.texts[index]) for index in current)
    own_name_wins = headers.is_export or not has_new
    assumed: list[int] = []
    if len(current) == 1 and has_new and _lacks_values(grid, current[0], filled):
        choices[NEW_ELSE_OLD] = f"{headers.texts[current[0]]}, and the existing value where that is blank"
    elif len(current) == 1:
        assumed = current
    elif len(own) == 1 and not is_repeated and own_name_wins:
        assumed = own
    elif headers.schema.column(name).is_minor:
        assumed = current or places
    _ask(file, name, places, choices, assumed[:1], headers, grid, findings)


def _headers_with_own_name(name: str, places: list[int], headers: Headers) -> list[int]:
    """The places of the headers that are the column's own name: exactly, or else but for case and punctuation."""
    exact = []
    alike = []
    for index in places:
        if headers.texts[index] == name:
            exact.append(index)
        elif normalize_header(headers.texts[index]) == normalize_header(name):
            alike.append(index)
    return exact or alike


def _choice_matters(own: list[int], filled: list[int]) -> bool:
    """Whether the rivals hold different values, or only a header other than the column's own name holds any."""
    if len(filled) > 1:
        return True
    return bool(own and filled) and filled != own[:1]


def _lacks_values(grid: Grid, index: int, others: list[int]) -> bool:
    """Whether some row is blank in this column, and filled in one of the others."""
    for _, texts in grid.included():
        has_another_value = any(texts[other] for other in others)
        if has_another_value and not texts[index]:
            return True
    return False


def _ask(
    file: str,
    name: str,
    places: list[int],
    choices: dict[str, str],
    assumed: list[int],
    headers: Headers,
    grid: Grid,
    findings: Findings,
) -> None:
    if headers.is_export and name in headers.schema.plain_extras:
        headers.assign(name, (assumed or places)[0])
        return
    label = headers.schema.label(name)
    named = join_with_and(repr(headers.texts[index]) for index in places)
    quantifier = "Both" if len(places) == 2 else "All of"
    text = f"{quantifier} {named} could be the column {label}. Which is it?"
    question = Question(column_key(name), text, choices, normalize_header(headers.texts[assumed[0]]) if assumed else "")
    answer = findings.ask(Location(file, 0, {}), "", question)
    if answer == NEW_ELSE_OLD:
        _fill_from_old(name, places, headers, grid)
    for index in places:
        if normalize_header(headers.texts[index]) == answer:
            headers.assign(name, index)
            break
    if assumed and not findings.given(question):
        for index in places:
            if index != assumed[0] and grid.first_line(index):
                message = f"It could be the column {label}, but {headers.texts[assumed[0]]!r} is read as that."
                findings.warn(Location(file, grid.first_line(index), {}), headers.texts[index], message)


def _fill_from_old(name: str, places: list[int], headers: Headers, grid: Grid) -> None:
    """Give the column to the header of the new values, and fill its blank cells with the existing ones."""
    new = next(index for index in places if not OLD.search(headers.texts[index]))
    headers.assign(name, new)
    for _, texts in grid.lines:
        texts[new] = next((texts[index] for index in [new, *places] if texts[index]), "")


def apply_column_answers(headers: Headers, findings: Findings) -> None:
    """Give each column that is needed and lacking to the header that the user has named for it."""
    for name in headers.lacking:
        question = missing_column_question("", name, headers, may_skip=False)
        answer = findings.given(question)
        for index, header in enumerate(headers.texts):
            if normalize_header(header) == answer and headers.names[index] == EXTRA:
                findings.answer_to(question)
                headers.assign(name, index)
                break


def missing_column_question(file: str, name: str, headers: Headers, *, may_skip: bool) -> Question:
    """The question of which header is a needed column that the sheet seems to lack."""
    choices = {}
    for header, column in headers.targets:
        if column == EXTRA:
            choices[normalize_header(header)] = header
    if may_skip:
        choices["leave-out"] = "None: leave out the sheet"
    label = headers.schema.label(name).lower()
    text = f"{file} has no {label} column. Its headers are: {', '.join(headers.texts)}."
    return Question(column_key(name), text if file else f"Which header is the {label}?", choices)
