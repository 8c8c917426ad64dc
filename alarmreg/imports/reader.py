"""From files to rows of values. Registers, studies, evidence and snapshots are all read through here."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

from alarmreg.common.errors import InputError
from alarmreg.core.jobs import JobError
from alarmreg.core.models import Job
from alarmreg.core.services.uploads import local_paths
from alarmreg.imports.ambiguous_headers import TOPIC, apply_column_answers, missing_column_question
from alarmreg.imports.findings import Findings, Location, Message
from alarmreg.imports.headers import Headers
from alarmreg.imports.schema import TableSchema
from alarmreg.imports.sheets import Row, Sheet
from alarmreg.tabular import Table, read_all

__all__ = ["Row", "Sheet", "TableReader", "UnmappedError"]


class UnmappedError(JobError):
    """The headers leave open which column is which."""


@dataclass
class TableReader:
    """Reads the sheets of an import by one schema. What it finds wrong goes to `findings`."""

    columns: TableSchema
    findings: Findings
    date_order: str | None = None
    mapping: Mapping[str, str] = field(default_factory=dict)  # header: column, EXTRA or LEFT_OUT

    @classmethod
    def for_job(cls, job: Job, schema: TableSchema) -> Self:
        return cls(schema, Findings.for_job(job), job.options.get("date_order"), job.options.get("mapping", {}))

    @property
    def understood(self) -> dict[str, str]:
        return dict(self.findings.columns_as_read()["columns"])

    @property
    def samples(self) -> dict[str, list[str]]:
        return dict(self.findings.columns_as_read()["samples"])

    def read(self, paths: Sequence[Path], names: Sequence[str]) -> list[Row]:
        rows: list[Row] = []
        for sheet in self.sheets(paths, names):
            rows.extend(sheet.rows())
        self.require_rows(rows, ", ".join(names))
        return rows

    def require_rows(self, rows: Sequence[object], name: str) -> None:
        if not rows and not self.findings.errors:
            raise JobError(f"{name} has no rows below its header.", self.findings.listed())

    def sheets_of(self, job: Job) -> list[Sheet]:
        with local_paths(job) as paths:
            return self.sheets(paths, [upload.name for upload in job.uploads.all()])

    def sheets(self, paths: Sequence[Path], names: Sequence[str]) -> list[Sheet]:
        """The sheets that hold data, with their cells loaded. It raises UnmappedError if their columns are in doubt."""
        tables = read_all(paths, names, self.is_header, self.columns.most_rows, as_shown=True)
        sheets = []
        for table in self._visible(tables):
            sheets.append(Sheet(table, self.columns, self.findings, self.mapping, self.date_order))
            apply_column_answers(sheets[-1].headers, self.findings)
        sheets = self._holding_data(sheets)
        for sheet in sheets:
            self._load(sheet)
        is_in_doubt = any(map(_asks_for_a_column, self.findings.errors))
        if is_in_doubt or not all(sheet.headers.is_complete for sheet in sheets):
            raise UnmappedError(self.findings.refusal(), {"needs_mapping": True, **self.findings.listed()})
        return sheets

    def is_header(self, texts: Sequence[str]) -> bool:
        return sum(map(bool, texts)) > 1 and Headers(texts, self.columns, self.mapping).is_complete

    def _visible(self, tables: list[Table]) -> list[Table]:
        visible = []
        for table in tables:
            if table.formats and table.formats.is_hidden:
                self.findings.warn(Location(table.name, 0, {}), "", "The sheet is hidden, so it is left out.")
            else:
                visible.append(table)
        if not visible:
            raise InputError(f"{tables[0].name} is hidden, and no other sheet holds anything. Unhide it.")
        return visible

    def _holding_data(self, sheets: list[Sheet]) -> list[Sheet]:
        """The sheets without the covers, histories and pick lists that a workbook has beside its data."""
        complete = [sheet for sheet in sheets if sheet.headers.is_complete]
        has_data = bool(complete)
        has_wide_data = any(len(sheet.headers.texts) > 1 for sheet in complete)
        kept = []
        for sheet in sheets:
            headers = sheet.headers
            is_pick_list = has_wide_data and len(headers.texts) == 1 and not self.columns.keeps_extras
            is_cover = has_data and not headers.is_complete and not self.columns.resembles(headers.places)
            if is_pick_list or is_cover or self._ask_for_columns(sheet, may_skip=has_data):
                lacking = self.columns.label(headers.lacking[0]).lower() if headers.lacking else ""
                cause = f"It has no {lacking} column" if lacking else "It lacks the columns"
                self.findings.warn(Location(sheet.name, 1, {}), "", f"{cause}, so it is not used.")
            else:
                kept.append(sheet)
        return kept

    def _ask_for_columns(self, sheet: Sheet, *, may_skip: bool) -> bool:
        """Ask which header is each needed column that the sheet lacks. True if the answer is to leave the sheet out."""
        nowhere = Location("", 0, {})
        for name in sheet.headers.lacking:
            question = missing_column_question(sheet.name, name, sheet.headers, may_skip=may_skip)
            if not question.choices:
                self.findings.error(nowhere, "", question.text)
            elif self.findings.ask(nowhere, "", question) == "leave-out":
                return True
        if not sheet.headers.lacking and not sheet.headers.is_complete:
            found = ", ".join(sheet.headers.texts)
            self.findings.error(nowhere, "", f"{sheet.name} needs {self.columns.needs}. Its headers are: {found}.")
        return False

    def _load(self, sheet: Sheet) -> None:
        if encoding := sheet.table.guessed_encoding:
            guess = f"The text was taken to be {encoding}. If it reads wrongly, save it as UTF-8."
            self.findings.warn(Location(sheet.name, 0, {}), "", guess)
        try:
            sheet.load()
        except InputError:
            if sheet.headers.is_complete:
                raise
            sheet.record_readings({})  # its header may be no header at all, and that is what the user needs to hear


def _asks_for_a_column(error: Message) -> bool:
    return error.question.startswith(f"{TOPIC}.")
