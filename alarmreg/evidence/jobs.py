"""Importing a table of tests, training and audits: all of it or nothing."""

from collections.abc import Callable, Iterator
from datetime import date

from alarmreg.core.access import Ability, Actor
from alarmreg.core.jobs import JobError, Result, handles
from alarmreg.core.models import Job
from alarmreg.core.uploads import local_paths
from alarmreg.display import counted
from alarmreg.errors import InputError
from alarmreg.evidence.models import Evidence
from alarmreg.evidence.services import new_evidence, record
from alarmreg.imports.findings import Findings
from alarmreg.imports.plain_tables import PlainRow, plain_rows
from alarmreg.register.finder import AlarmFinder
from alarmreg.tabular import cells

HEADERS = {
    "tag": "tag|tag name|alarm|alarm tag",
    "condition": "condition|alarm type",
    "kind": "kind|type|record|activity",
    "done_on": "done on|date|test date|completed|completed on",
    "passed": "passed|result|outcome",
    "reference": "reference|work order|ref",
    "notes": "notes|comments|comment|remarks",
}
KINDS = {
    "prooftest": "proof_test",
    "test": "proof_test",
    "functiontest": "proof_test",
    "training": "training",
    "audit": "audit",
}
RESULTS = {"pass": True, "passed": True, "ok": True, "fail": False, "failed": False}


@handles("evidence", Ability.EDIT)
def import_evidence(actor: Actor, job: Job) -> Result:
    findings, dry_run = Findings(), job.options["dry_run"]
    with local_paths(job) as paths:
        rows = plain_rows(job, paths, HEADERS, findings, needed=("tag", "kind", "done_on", "passed"))
    order = job.options["date_order"] or cells.date_order([row.cells["done_on"] for row in rows])
    records = list(records_of(actor, rows, order, findings))
    if findings.errors:
        raise JobError(findings.refusal(), findings.listed())
    if dry_run:
        return {"headline": f"Preview: {counted(len(records), 'record')}", "dry_run": True, **findings.listed()}
    new = sum(saved is sent for saved, sent in zip(record(actor, records), records, strict=True))
    return {
        "headline": f"Imported {counted(new, 'record')}; {len(records) - new:,} already on record",
        "dry_run": False,
        "new": new,
        **findings.listed(),
    }


def records_of(
    actor: Actor, rows: list[PlainRow], order: cells.DateOrder | None, findings: Findings
) -> Iterator[Evidence]:
    finder = AlarmFinder(actor.site)

    def day(text: str) -> date:
        return cells.day(text, order=order)

    parsers: dict[str, Callable[[str], object]] = {
        "kind": kind,
        "done_on": day,
        "passed": result,
        "reference": str,
        "notes": str,
    }
    for row in rows:
        values = row.parsed(parsers, findings)
        with findings.at(row.place, "tag"):
            alarm = finder.named(f"{row.cells['tag']} {row.cells.get('condition', '')}")
            if values.keys() >= {"kind", "done_on", "passed"}:
                yield new_evidence(actor, alarm=alarm, imported=True, **values)


def kind(text: str) -> str:
    if cells.header_key(text) not in KINDS:
        raise InputError(f"{text!r} is not one of: proof test, training, audit.")
    return KINDS[cells.header_key(text)]


def result(text: str) -> bool:
    return RESULTS[text.lower()] if text.lower() in RESULTS else cells.yes_no(text)
