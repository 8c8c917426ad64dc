"""From the rows of a log to records of evidence."""

from alarmreg.common.errors import InputError
from alarmreg.core.access import Actor
from alarmreg.core.services.selections import abbreviated_list
from alarmreg.evidence.columns import NOT_DONE
from alarmreg.evidence.models import Evidence
from alarmreg.evidence.services import new_evidence
from alarmreg.evidence.unmapped_columns import apply_contradictions, choose_date_column, contradicting_columns
from alarmreg.imports.findings import Findings
from alarmreg.imports.reader import Row, Sheet
from alarmreg.register.lookup import AlarmLookup, NamedAlarm
from alarmreg.tabular.questions import Question, question_key, text_key

RESULT_COLUMNS = ("passed", "as_found", "as_left")
MAX_NOTES = 1000


class LogReader:
    """Makes records of evidence from a log's rows. `kind` is that of the rows that name none."""

    def __init__(self, actor: Actor, findings: Findings, kind: str = "") -> None:
        self.actor = actor
        self.findings = findings
        self.kind = kind
        self.lookup = AlarmLookup(actor.site)
        self.records: list[Evidence] = []
        self.near_tags: set[str] = set()
        self.rows = 0
        self.waiting = 0  # passes under a near match that nobody has confirmed

    def add_sheet(self, sheet: Sheet) -> None:
        kind = self.kind
        if not kind and "kind" not in sheet.headers.places:
            question = f"{sheet.name} has no column for the kind of record. What are its rows?"
            choices = {value: str(label) for value, label in Evidence.Kind.choices}
            key = question_key("kind", sheet.name.partition("[")[2])
            kind = self.findings.ask(sheet.place(), "", Question(key, question, choices, is_saved=False)) or ""
        choose_date_column(sheet)
        exclusions = contradicting_columns(sheet)
        for row in sheet.rows():
            self.rows += 1
            apply_contradictions(row, exclusions)
            self.add_row(row, row.values.get("kind") or kind)

    def add_row(self, row: Row, kind: str) -> None:
        if is_not_done(row):
            self.findings.warn(row.place, "passed", "The row has no work done, so it is left out.")
            return
        passed = self.outcome(row)
        if not kind and "kind" in row.values:
            self.findings.error(row.place, "kind", "It is blank. Fill it in, or choose the kind at import.")
        if "done_on" in row.values and not row.values["done_on"]:
            self.findings.error(row.place, "done_on", "The row has a result but no date.")
        with self.findings.at(row.place, "tag"):
            found = self.alarms_of(row)
            if kind and passed is not None and row.values.get("done_on"):
                self.add_records(row, found, kind, passed=passed)

    def outcome(self, row: Row) -> bool | None:
        """Whether the row passed, or None if it gives no result.

        Any failure in the row counts. A test that failed as found shows that the alarm would not have worked.
        """
        results = {column: row.values.get(column) for column in RESULT_COLUMNS}
        if results["as_found"] is False and True in results.values():
            message = (
                "It failed as found, so it counts as failed. Once the alarm is mended, record a test that it passes."
            )
            self.findings.warn(row.place, "as_found", message)
        if False in results.values() or row.values.get("failed"):
            return False
        if results["passed"] is True:
            return True
        if "passed" in row.values:
            self.findings.error(row.place, "passed", "The row has no result.")
        return None

    def alarms_of(self, row: Row) -> list[NamedAlarm]:
        name = f"{row.text('tag')} {row.text('condition')}".strip()
        found = self.lookup.find(name)
        if not found:
            raise InputError(f"{name!r} is not in the register.")
        if len({named.alarm.tag_key for named in found}) < len(found):
            raise InputError(f"Add the condition: {name} has several.")
        for named in found:
            if named.match.status != "exact":
                self.near_tags.add(named.match.tag)
        return found

    def add_records(self, row: Row, found: list[NamedAlarm], kind: str, *, passed: bool) -> None:
        """Add a record for each alarm that the row names.

        A near match's failure counts at once, against each alarm that it may be. Its pass waits for a person.
        """
        notes = row.values.get("notes", "")
        if len(found) > 1 or not found[0].match.is_certain:
            if passed and not self.is_confirmed_by_user(row, found):
                self.waiting += 1
                return
            if not passed:
                alarms = abbreviated_list([named.alarm for named in found])
                message = f"{row.text('tag')} is not in the register. Its failure counts against {alarms}."
                self.findings.warn(row.place, "tag", message, kind="near failure")
            notes = f"Logged as {row.text('tag')}. {notes}".strip()[:MAX_NOTES]
        for named in found:
            values = {"kind": kind, "done_on": row.values["done_on"], "passed": passed, "notes": notes}
            reference = row.values.get("reference", "")
            self.records.append(
                new_evidence(self.actor, alarm=named.alarm, imported=True, reference=reference, **values)
            )

    def is_confirmed_by_user(self, row: Row, found: list[NamedAlarm]) -> bool:
        """Whether the user says that a near match is the same alarm. If not, its pass is left out with a warning."""
        tag = row.text("tag")
        alarms = abbreviated_list([named.alarm for named in found])
        if len(found) == 1:
            choices = {"wait": "Leave its passes out until an approver confirms it", "same": "Yes: count its passes"}
            text = f"{tag} is not in the register. Is it {alarms}?"
            question = Question(question_key("near", text_key(tag)), text, choices, assumed="wait", is_saved=False)
            if self.findings.ask(row.place, "tag", question) == "same":
                return True
        message = (
            f"The pass of {tag} is left out, since that is only a near match of {alarms}. "
            "Once an approver has confirmed it under Near matches, read the file again."
        )
        self.findings.warn(row.place, "tag", message, kind="near pass")
        return False


def is_not_done(row: Row) -> bool:
    """Whether the row is of work that was not done, or is still to come and has neither a date nor a result."""
    columns = []
    for column in RESULT_COLUMNS:
        if column in row.places:
            columns.append(column)
    results = [row.values.get(column, "unread") for column in columns]
    if False in results or row.values.get("failed"):
        return False
    is_still_to_come = not row.text("done_on") and set(results) <= {None}
    return NOT_DONE in results or is_still_to_come
