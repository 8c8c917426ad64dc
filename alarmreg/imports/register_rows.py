"""From a register's sheets to a row for each alarm and claim."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from alarmreg.core.models import Job
from alarmreg.core.services.uploads import job_title
from alarmreg.imports.alarm_rows import is_blank, split_units
from alarmreg.imports.findings import Findings, Location
from alarmreg.imports.limit_columns import EXPERION, SETTINGS, Limit
from alarmreg.imports.operating_limit_columns import leave_out_other_meanings
from alarmreg.imports.reader import Row, Sheet, TableReader
from alarmreg.imports.register_columns import CLAIM_COLUMNS, limit_name, limit_named
from alarmreg.imports.row_exclusions import NO_CREDIT, says_no
from alarmreg.imports.schema import EXTRA
from alarmreg.imports.severity_columns import leave_out_other_scales, with_categories
from alarmreg.names import fold
from alarmreg.register.models import policy_of
from alarmreg.tabular.questions import Question, question_key
from alarmreg.tabular.text_parsers import header_key

NO_CLAIM_CHOICES = {"no-claim": "Those rows make no claim", "claim": "They make their claims all the same"}


def register_rows(reader: TableReader, job: Job) -> list[Row]:
    rows: list[Row] = []
    policy = policy_of(job.site)
    reader = replace(reader, columns=with_categories(reader.columns, policy))
    for sheet in reader.sheets_of(job):
        leave_out_other_scales(sheet, policy)
        leave_out_other_meanings(sheet)
        own = list(sheet.rows())
        drop_uncredited_claims(sheet, own)
        if any(map(limit_named, sheet.headers.places)):
            own = list(rows_of_limits(sheet, own))
        rows += own
    reader.require_rows(rows, job_title(list(job.uploads.all())))
    for row in rows:
        split_units(row, reader.findings)
    return rows


def makes_a_claim(row: Row) -> bool:
    return row.values.get("claimed_pfd") is not None or row.values.get("rrf") is not None


def drop_uncredited_claims(sheet: Sheet, rows: Sequence[Row]) -> None:
    """Take the claim out of the rows that the user confirms to make none.

    A row may have a PFD and yet say No under `IPL?`.
    """
    for index, (header, name) in enumerate(sheet.headers.targets):
        if name != EXTRA or sheet.headers.is_mapped(index) or sheet.headers.is_export:
            continue
        if not NO_CREDIT.fullmatch(header_key(header)):
            continue
        in_doubt = [row for row in filter(makes_a_claim, rows) if says_no(row.cells[index])]
        if not in_doubt:
            continue
        text = f"Some rows have a PFD or an RRF, and say no under {header!r}."
        question = Question(question_key("claims", header), text, NO_CLAIM_CHOICES)
        if sheet.findings.ask(in_doubt[0].place, header, question) == "no-claim":
            for row in in_doubt:
                for name in CLAIM_COLUMNS:
                    row.values.pop(name, None)
                row.unknowns = ()
                sheet.findings.warn(row.place, header, "The row makes no claim, because of this cell.")


def rows_of_limits(sheet: Sheet, points: Sequence[Row]) -> Iterator[Row]:
    """A row for each limit that is set, from a wide sheet that has a row for each point."""
    limits = filter(None, map(limit_named, sheet.headers.places))
    conditions = []
    for limit in limits:
        if limit.part == "setpoint":
            conditions.append(limit.condition)
    headers = {}
    for condition in conditions:
        headers[condition] = _headers_of(condition, sheet.headers.by_column)
    alarms: list[Row] = []
    for point in points:
        own = []
        for condition in conditions:
            row = _alarm_at(point, condition, headers[condition])
            if not is_blank(row.values.get("setpoint")):
                own.append(row)
        if not own:
            sheet.findings.warn(point.place, "", "The row has no limit, so it gives no alarm.")
        elif len(own) > 1 and makes_a_claim(point):
            message = "The row has a claim and several limits. Give the claim a row with its one limit."
            sheet.findings.error(point.place, "", message)
        alarms += own
    if any(map(EXPERION.fullmatch, sheet.headers.texts)):
        _drop_blocks(alarms, sheet.findings)
    yield from alarms


def _headers_of(condition: str, by_column: dict[str, str]) -> dict[str, str]:
    """The header of each column for one limit, so that a remark on a setting names that limit's column."""
    headers = dict(by_column)
    for part in SETTINGS:
        if header := by_column.get(limit_name(Limit(condition, part))):
            headers[part] = header
    return headers


def _alarm_at(point: Row, condition: str, headers: dict[str, str]) -> Row:
    values = dict(point.values)
    values["condition"] = condition
    for part in SETTINGS:
        column = limit_name(Limit(condition, part))
        if column in point.values and not (is_blank(point.values[column]) and part in values):
            values[part] = point.values[column]
    return replace(
        point, place=Location(point.place.file, point.place.line, headers), values=values, extra=dict(point.extra)
    )


def _drop_blocks(alarms: Sequence[Row], findings: Findings) -> None:
    """Take the block off each Experion name: `LI_210.DACA` is `LI_210` in the journal.

    Two blocks of one module with the same limit keep their names.
    """
    by_key = defaultdict(list)
    for row in alarms:
        module = row.values["tag"].rpartition(".")[0] or row.values["tag"]
        by_key[fold(module), row.values["condition"]].append((module, row))
    for sharing in by_key.values():
        is_clash = len({fold(row.values["tag"]) for _, row in sharing}) > 1
        for module, row in sharing:
            if is_clash:
                message = f"{module} has this limit in several blocks, so {row.values['tag']} keeps its block's name."
                findings.warn(row.place, "tag", message, kind="several blocks")
            else:
                row.values["tag"] = module
