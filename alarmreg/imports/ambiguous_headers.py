"""Two headers that could be one column, and a column that no header names."""

from alarmreg.common.formatting import join_with_and
from alarmreg.imports.findings import Findings, Location
from alarmreg.imports.grid import Grid
from alarmreg.imports.headers import NEW, OLD, Headers
from alarmreg.imports.schema import EXTRA, spelling
from alarmreg.tabular.questions import Question, question_key

TOPIC = "column"
NEW_ELSE_OLD = "new-else-existing"


def column_key(name: str) -> str:
    return question_key(TOPIC, name)


def resolve_ambiguous_headers(file: str, headers: Headers, grid: Grid, findings: Findings) -> None:
    for name, places in headers.rivals.items():
        if len(places) > 1:
            _settle(file, name, places, headers, grid, findings)


def _settle(file: str, name: str, places: list[int], headers: Headers, grid: Grid, findings: Findings) -> None:
    own = [at for at in places if spelling(headers.texts[at]) == spelling(name)]
    own = [at for at in own if headers.texts[at] == name] or own
    is_repeated = bool(own) and f"{headers.texts[own[0]]} #2" in headers.texts
    distinct = {tuple(grid.column(at)): at for at in reversed([*own, *places])}
    filled = sorted(at for cells, at in distinct.items() if any(cells))
    if len(filled) < 2 and not (own and filled and filled != own[:1]):  # the choice makes no difference
        headers.give(name, (filled or own or places)[0])
        return
    choices = {spelling(headers.texts[at]): headers.texts[at] for at in places}
    current = [at for at in places if not OLD.search(headers.texts[at])]
    has_new = any(NEW.search(headers.texts[at]) for at in current)
    assumed: list[int] = []
    if len(current) == 1 and has_new and _lacks_values(grid, current[0], filled):
        choices[NEW_ELSE_OLD] = f"{headers.texts[current[0]]}, and the existing value where that is blank"
    elif len(current) == 1:
        assumed = current
    elif len(own) == 1 and not is_repeated and (headers.is_export or not has_new):
        assumed = own
    elif headers.schema.column(name).is_minor:
        assumed = current or places
    _ask(file, name, places, choices, assumed[:1], headers, grid, findings)


def _lacks_values(grid: Grid, at: int, others: list[int]) -> bool:
    return any(not texts[at] and any(texts[other] for other in others) for _, texts in grid.counting())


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
        headers.give(name, (assumed or places)[0])
        return
    label = headers.schema.label(name)
    named = join_with_and(repr(headers.texts[at]) for at in places)
    text = f"{'Both' if len(places) == 2 else 'All of'} {named} could be the column {label}. Which is it?"
    question = Question(column_key(name), text, choices, spelling(headers.texts[assumed[0]]) if assumed else "")
    answer = findings.ask(Location(file, 0, {}), "", question)
    if answer == NEW_ELSE_OLD:
        _fill_from_old(name, places, headers, grid)
    for at in places:
        if spelling(headers.texts[at]) == answer:
            headers.give(name, at)
            break
    if assumed and not findings.given(question):
        for at in places:
            if at != assumed[0] and grid.first_line(at):
                message = f"It could be the column {label}, but {headers.texts[assumed[0]]!r} is read as that."
                findings.warn(Location(file, grid.first_line(at), {}), headers.texts[at], message)


def _fill_from_old(name: str, places: list[int], headers: Headers, grid: Grid) -> None:
    new = next(at for at in places if not OLD.search(headers.texts[at]))
    headers.give(name, new)
    for _, texts in grid.lines:
        texts[new] = next((texts[at] for at in [new, *places] if texts[at]), "")


def take_answers(headers: Headers, findings: Findings) -> None:
    """Give each column that is needed and lacking to the header that the user has named for it."""
    for name in headers.lacking:
        question = missing_column("", name, headers, may_skip=False)
        answer = findings.given(question)
        for at, header in enumerate(headers.texts):
            if spelling(header) == answer and headers.names[at] == EXTRA:
                findings.answer_to(question)
                headers.give(name, at)
                break


def missing_column(file: str, name: str, headers: Headers, *, may_skip: bool) -> Question:
    choices = {spelling(header): header for header, column in headers.targets if column == EXTRA}
    if may_skip:
        choices["leave-out"] = "None: leave out the sheet"
    label = headers.schema.label(name).lower()
    text = f"{file} has no {label} column. Its headers are: {', '.join(headers.texts)}."
    return Question(column_key(name), text if file else f"Which header is the {label}?", choices)
