"""From the rows of LOPA sheets to drafts: one for each cause and consequence of each numbered scenario."""

from copy import deepcopy
from dataclasses import replace
from pathlib import Path
from typing import Any

from alarmreg.common.errors import InputError
from alarmreg.common.formatting import as_text, format_number
from alarmreg.core.models import Job, Status
from alarmreg.imports.findings import Findings, Location
from alarmreg.imports.reader import Row, Sheet, TableReader
from alarmreg.imports.statuses import status_named
from alarmreg.names import fold
from alarmreg.safety.models import ScenarioRevision
from alarmreg.studies.causes import CauseReader
from alarmreg.studies.columns import SCENARIOS
from alarmreg.studies.credit_exclusions import NOT_IN_PLACE
from alarmreg.studies.drafts import ScenarioDraft, cause_and_consequence, normalize_wording
from alarmreg.studies.layer_reader import LayerReader

# What a further cause takes from the row above while the consequence is the same, and the other way round.
CAUSE_FIELDS = (
    "initiating_event",
    "initiating_per_year",
    "initiator_is_bpcs",
    "initiator_equipment",
    "initiator_controller",
    "initiator_responder",
)
CONSEQUENCE_FIELDS = ("consequence", "tolerable_per_year")
MAX_CASES = 200
ROUNDING = 1.5  # a sheet may show its result to one digit


def read_workbook(job: Job, paths: list[Path], findings: Findings) -> list[ScenarioDraft]:
    reader = TableReader(SCENARIOS, findings, mapping=job.options.get("mapping", {}))
    names = [upload.name for upload in job.uploads.all()]
    collector = DraftCollector(findings)
    for sheet in reader.sheets(paths, names):
        collector.add_sheet(sheet)
    drafts = collector.finished()
    reader.require_rows(drafts, ", ".join(names))
    return drafts


class DraftCollector:
    """Gathers the rows of LOPA sheets into drafts."""

    def __init__(self, findings: Findings) -> None:
        self.findings = findings
        self.drafts: dict[str, list[ScenarioDraft]] = {}  # by folded name
        self.latest: dict[str, ScenarioDraft] = {}  # likewise, the one that its last row went to
        self.stated_results: dict[ScenarioDraft, Row] = {}  # the last row that gives a mitigated frequency
        self.further_causes: dict[ScenarioDraft, list[dict[str, Any]]] = {}  # from columns such as `Cause 2`
        self.bare: set[str] = set()  # names that have had nothing beside them

    def add_sheet(self, sheet: Sheet) -> None:
        entries = LayerReader(sheet)
        causes = CauseReader(sheet)
        orphans = lines_under_a_left_out_cause(sheet)
        title = ""
        for row in sheet.rows(entries.layout.parsers):
            is_same_scenario = fold(row.text("scenario")) in ("", fold(title))
            title = row.text("scenario") or title  # a blank name continues the scenario above
            if not title:
                self.findings.error(row.place, "scenario", "The row has no scenario of its own in this sheet.")
            elif (is_same_scenario and row.place.line in orphans) or row.struck & {"initiating_event", "consequence"}:
                message = "The row's cause or consequence is struck through or left out. Strike its whole row too."
                self.findings.error(row.place, "initiating_event", message)
            else:
                draft = self.draft_for(title, row)
                causes.multiply(row)
                self.add_values(draft, row)
                self.further_causes.setdefault(draft, []).extend(causes.further_causes(row))
                entries.add_to(draft, row)

    def draft_for(self, title: str, row: Row) -> ScenarioDraft:
        """The draft that a row belongs to. One that names another cause or consequence starts a draft of its own."""
        key = fold(title)
        above = self.latest.get(key)
        if above is None:
            self.bare.add(key)
            draft = ScenarioDraft(row.place, title, case_of=title)
            self.drafts[key] = [draft]
        elif self.continues(above, row):
            draft = above
        else:
            draft = self.further_draft(above, row)
        if any(row.text(column) for column in row.places if column != "scenario"):
            self.bare.discard(key)
        self.latest[key] = draft
        return draft

    @staticmethod
    def continues(draft: ScenarioDraft, row: Row) -> bool:
        return not differs(draft, row, "initiating_event") and not differs(draft, row, "consequence")

    def further_draft(self, above: ScenarioDraft, row: Row) -> ScenarioDraft:
        draft = ScenarioDraft(row.place, above.name, case_of=above.name)
        inherited = ["description"]
        if not differs(above, row, "initiating_event"):
            inherited += CAUSE_FIELDS
        if not differs(above, row, "consequence"):
            inherited += CONSEQUENCE_FIELDS
        for column in inherited:
            if column in above.values and not as_text(row.values.get(column)):
                draft.values[column] = above.values[column]
        if not row.text("status") and status_named(above.status) != Status.RETIRED:
            draft.status = above.status
        siblings = self.drafts[fold(above.name)]
        for sibling in siblings:
            if cause_and_consequence(sibling.values) == cause_and_consequence(row.values | draft.values):
                return sibling
        check_case_limit(siblings)
        siblings.append(draft)
        self.warn_of_several_cases(row.place, above.name)
        return draft

    def warn_of_several_cases(self, place: Location, name: str) -> None:
        message = (
            f"{name} has several causes or consequences. Each pair is a scenario with the layers of its own rows, "
            "and is held to the tolerable frequency alone."
        )
        self.findings.warn(place, "initiating_event", message, kind="several causes")

    def add_values(self, draft: ScenarioDraft, row: Row) -> None:
        if status := row.text("status"):
            add_status(draft, row, status, self.findings)
        if row.values.get("mitigated_per_year"):
            self.stated_results[draft] = row
        if "scenario_modes" in row.values:
            add_mode_cell(draft, row)
        for column, value in row.values.items():
            if column not in ScenarioRevision.content_fields() or column == "scenario_modes":
                continue
            earlier = as_text(draft.values.get(column))
            if not earlier:
                draft.values[column] = value
            elif as_text(value) and normalize_wording(as_text(value)) != normalize_wording(earlier):
                self.findings.error(row.place, column, f"Line {draft.place.line} gives this scenario {earlier!r}.")

    def finished(self) -> list[ScenarioDraft]:
        drafts = []
        for key, siblings in self.drafts.items():
            if key in self.bare:
                message = f"{siblings[0].name[:60]!r} stands alone, like a heading or a footer: not used."
                self.findings.warn(siblings[0].place, "", message, kind="aside")
            else:
                drafts += self.with_further_causes(siblings)
        for draft, row in self.stated_results.items():
            self.compare_result(draft, row)
        return drafts

    def with_further_causes(self, siblings: list[ScenarioDraft]) -> list[ScenarioDraft]:
        """The drafts, and a copy of each for every cause that it has in a column of its own."""
        cases = list(siblings)
        for draft in siblings:
            shared = dict(draft.values)
            for column in CAUSE_FIELDS:
                shared.pop(column, None)
            for cause in self.further_causes[draft]:
                case = replace(draft, values=deepcopy(shared) | cause, uncredited=deepcopy(draft.uncredited))
                if any(cause_and_consequence(other.values) == cause_and_consequence(case.values) for other in cases):
                    continue
                check_case_limit(cases)
                cases.append(case)
                self.stated_results.pop(draft, None)  # it may be the sum of the cases
                self.warn_of_several_cases(draft.place, draft.name)
        return cases

    def compare_result(self, draft: ScenarioDraft, row: Row) -> None:
        """Warn if the sheet's own result differs, which shows that its values were not read as the team meant them."""
        per_year = draft.mitigated_per_year
        if not per_year or self.findings.errors:
            return
        stated = row.values["mitigated_per_year"]
        if not stated / ROUNDING <= per_year <= stated * ROUNDING:
            message = f"The sheet gives {draft.name} {format_number(stated)} a year, but as read it is {format_number(per_year)}."
            advice = "Check how the columns were read."
            self.findings.warn(row.place, "mitigated_per_year", f"{message} {advice}", kind="other result")


def check_case_limit(cases: list[ScenarioDraft]) -> None:
    if len(cases) >= MAX_CASES:
        raise InputError(f"{cases[0].name} has over {MAX_CASES} causes and consequences. Give them names of their own.")


def differs(draft: ScenarioDraft, row: Row, column: str) -> bool:
    earlier = normalize_wording(draft.values.get(column, ""))
    now = normalize_wording(row.values.get(column, ""))
    return bool(earlier and now) and earlier != now


def lines_under_a_left_out_cause(sheet: Sheet) -> set[int]:
    """The lines that go on from a cause that is left out. Their layers must not pass to the cause above it."""
    lines = set()
    for column in sheet.headers.places.keys() & {"initiating_event", "consequence"}:
        for line, _, is_orphan in sheet.grid.rows_with_orphans(sheet.headers.places[column]):
            if is_orphan:
                lines.add(line)
    return lines


def add_status(draft: ScenarioDraft, row: Row, status: str, findings: Findings) -> None:
    """Give the draft the row's status, which is that of the whole scenario.

    It is the scenario's. On one row of several, `Deleted` may have been meant of that row's layer alone.
    """
    may_drop_a_layer = status_named(status) == Status.RETIRED or NOT_IN_PLACE.fullmatch(status)
    is_late = row.place != draft.place and may_drop_a_layer and not draft.status
    if is_late or (draft.status and status_named(status) != status_named(draft.status)):
        message = f"Line {draft.place.line} gives this scenario another status. To drop one layer, take its row out."
        findings.error(row.place, "status", message)
    draft.status = draft.status or status


def add_mode_cell(draft: ScenarioDraft, row: Row) -> None:
    """Note what the row says of the scenario's modes. A blank beside a cause means all, and on a layer's row nothing."""
    cell = row.text("scenario_modes")
    if cell or row.text("initiating_event"):
        draft.mode_cells.append(cell)
