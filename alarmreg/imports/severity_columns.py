"""The register's column for each consequence category: its headers, and how a row's severities join the alarm's."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from alarmreg.imports.findings import Findings, Location
from alarmreg.imports.headers import EXPORT_HEADERS
from alarmreg.imports.schema import EXTRA, Column, TableSchema
from alarmreg.imports.sheets import Sheet
from alarmreg.register import severities
from alarmreg.register.policy import Policy
from alarmreg.register.severities import Rating, is_among
from alarmreg.tabular.text_parsers import header_key, is_empty

PREFIX = "severity:"
# Each group is what teams call one category.
USUAL_CATEGORIES = (
    (
        *("Safety", "People", "Personnel", "Personnel Safety", "Health", "Health and Safety", "Health Safety"),
        *("Safety and Health", "Safety Health", "H&S", "Injury"),
    ),
    ("Environment", "Environmental", "Env", "Enviro"),
    ("Production", "Cost", "Costs", "Financial", "Economic", "Business", "Commercial", "Asset", "Assets"),
    ("Reputation", "Reputational", "Public Image"),
    ("Quality", "Product Quality"),
    ("Regulatory", "Compliance", "Legal"),
)
SEVERITY_WORD = re.compile(r"(?<![a-z])(severity|sev)(?![a-z])", re.IGNORECASE)
FILLERS = re.compile(r"(?<![a-z])(severity|sev|consequences?|impact|rating|level|of|for|to)(?![a-z])", re.IGNORECASE)


def column_name(category: str) -> str:
    """The name of a category's column, which is also its header in an export."""
    return f"{PREFIX}{category}"


def severity_column(header: str) -> tuple[str, Column] | None:
    category = header.removeprefix(PREFIX)
    if not header.startswith(PREFIX) or not category.strip() or category != category.strip():
        return None
    return header, Column(f"Severity for {category}")


def with_categories(schema: TableSchema, policy: Policy) -> TableSchema:
    """The schema for a site, in which a header may name one of its categories."""

    def rename(headers: Sequence[str], names: Sequence[str]) -> list[str]:
        return _name_category_columns(headers, schema.rename(headers, names) if schema.rename else names, policy)

    return replace(schema, rename=rename)


def _name_category_columns(headers: Sequence[str], names: Sequence[str], policy: Policy) -> list[str]:
    """The columns' names, with one for each header such as `Safety Severity`, `Severity (People)` or `Cost`."""
    renamed = list(names)
    if set(headers) >= EXPORT_HEADERS:  # there such a header is an extra field's
        return renamed
    subjects = {}
    for index, header in enumerate(headers):
        if names[index] in (EXTRA, "severity"):
            subjects[index] = _subject_of(header)
    own_categories = {_subject_of(category): category for category in policy.categories}
    # A header with the site's own word goes first, so that `Cost` does not take the place of `Production` beside it.
    for index in sorted(subjects, key=lambda index: subjects[index] not in own_categories):
        if not subjects[index]:
            continue
        candidates = [own_categories[subjects[index]]] if subjects[index] in own_categories else []
        for category in candidates or _usual_categories(subjects[index], policy):
            if column_name(category) not in renamed:
                renamed[index] = column_name(category)
                break
    return renamed


def _subject_of(header: str) -> str:
    """The key of what a header rates: `people` for `Severity (People)`."""
    return header_key(FILLERS.sub("", header))


def _usual_categories(subject: str, policy: Policy) -> list[str]:
    """The categories that a usual word may stand for: the site's that mean the same, and then the word itself."""
    for group in USUAL_CATEGORIES:
        words = {header_key(word): word for word in group}
        if subject in words:
            alike = [own for own in policy.categories if header_key(own) in words]
            return [*alike, words[subject]]
    return []


def leave_out_other_scales(sheet: Sheet, policy: Policy) -> None:
    """Keep as an extra field a column that has none of the site's severities, such as `Cost` in dollars.

    One that says it is a severity still counts, unless the sheet has a single severity to go by.
    """
    headers = sheet.headers
    for name, index in headers.places.items():
        header = headers.texts[index]
        if not name.startswith(PREFIX) or header == name or headers.is_mapped(index):
            continue
        cells = set(sheet.texts(name))
        if any(is_among(cell, policy.severities) for cell in cells):
            continue
        says_severity = bool(SEVERITY_WORD.search(header))
        if says_severity and ("severity" not in headers.names or all(map(is_empty, cells))):
            continue
        if says_severity:
            message = "It has none of the philosophy's severities, so it is kept as an extra field."
            sheet.findings.warn(sheet.place(sheet.grid.first_line(index)), name, message)
        sheet.keep_as_extra(index)


def gather_severities(
    values: dict[str, Any], held: Mapping[str, str], place: Location, policy: Policy, findings: Findings
) -> None:
    """Replace the cells of the categories among an alarm's values by its severities. A category without a column stays."""
    cells = {}
    for name in list(values):
        if name.startswith(PREFIX):
            cells[name.removeprefix(PREFIX)] = values.pop(name)
    if not cells:
        return
    rated = dict(held)
    for category, cell in cells.items():
        key = severities.spelled_as(category, held)
        if is_empty(cell) and not is_among(cell, policy.severities):
            rated.pop(key, None)
        else:
            rated[key] = cell
            _warn_of_unknown_names(Rating(category, cell), place, policy, findings)
    values["severities"] = rated
    if not rated or set(place.headers.values()) >= EXPORT_HEADERS:
        return  # in an export either the set or the single severity may have been edited, as by REST
    single = Rating(values.get("category", ""), values.get("severity", ""))
    if is_empty(single.severity):
        single = Rating(single.category, "")
    values |= severities.as_values(severities.including(rated, single, policy), policy, preferred=single.category)
    if single.severity and not is_among(single.severity, [values["severity"]]):
        message = f"It is not the worst of the row's categories, so {values['severity']} is taken instead."
        findings.warn(place, "severity", message, kind="not the worst severity")


def _warn_of_unknown_names(rating: Rating, place: Location, policy: Policy, findings: Findings) -> None:
    column = column_name(rating.category)
    if not is_among(rating.severity, policy.severities):
        message = f"The philosophy has no severity {rating.severity!r}. It counts as the worst, and gives no priority."
        findings.warn(place, column, message)
    if not is_among(rating.category, [*policy.categories, severities.UNSPECIFIED]):
        findings.warn(place, column, f"The philosophy has no category {rating.category!r}. It counts all the same.")
