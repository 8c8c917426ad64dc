"""One claim in full: its pages of the audit, and then its scenario, its other methods, its history and its console."""

from collections.abc import Iterator
from datetime import datetime

from alarmreg.common.errors import InputError
from assessments.reports import blocks
from assessments.reports.blocks import Badge, Block, Column, Table
from assessments.reports.documents.audit import claim_tables
from assessments.reports.render import Document
from assessments.reports.scope import ReportedClaim, ReportScope
from assessments.reports.sections import (
    attachments,
    changes,
    claim,
    claim_plots,
    consoles,
    dcs,
    inputs,
    modes,
    permits,
    scenarios,
    terms_and_methods,
)
from assessments.reports.sections.consoles import ReportedRange
from assessments.verdicts.as_of import not_withdrawn_at
from assessments.verdicts.change_causes import changes_among
from assessments.verdicts.judge import Judgement, Snapshot

MAX_ROWS = 100
MAX_VERDICTS = 1000


def claim_report(scope: ReportScope) -> Document:
    """The report on one claim.

    It has the claim as the audit has it, with every method's working, its scenario and its history.
    """
    if not scope.cases:
        raise InputError(f"{scope.claim} was not in use on {scope.day}. Choose a day on which it was.")
    [case] = scope.cases
    survey = ReportedRange(scope, case.console, dcs=dcs.audits(scope)[case.console])
    history = _history_tables(scope, case)
    front = [*claim.verdict(scope, case), blocks.contents(), *terms_and_methods.sign_off()]
    body: list[Block] = []
    if case.record.judgement:
        body += _verdict_chapters(scope, case.record.inputs, case.record.judgement)
    body += _scenario_chapter(scope)
    body += permits.chapter(scope)
    body += attachments.chapter(scope)
    body.append(blocks.chapter("History"))
    for table in history:
        body += [blocks.caption(table.title), table.block(MAX_ROWS)]
    body += [
        blocks.chapter("Console KPIs", new_page=True),
        *consoles.console_pages(survey, new_page=False),
        *consoles.rulings(scope),
        *terms_and_methods.definitions(scope, [survey]),
        *terms_and_methods.terms(scope),
        *terms_and_methods.rules_and_methods(scope),
        *terms_and_methods.how_to_verify(scope, [case]),
    ]
    return Document(
        scope,
        title="IPL claim report",
        subject=f"{case.claim}, at {scope.site}",
        period=f"as of {scope.day}",
        headline=case.valid.headline if case.valid else case.state.text,
        front=front,
        parts=[body],
        tables=lambda: [
            *claim_tables(scope),
            *history,
            *consoles.console_tables([survey], []),
            consoles.ruling_table(scope),
        ],
        cases=[case],
        is_tagged=True,
        surveys=[survey],
        notices=terms_and_methods.notices(scope),
    )


def _verdict_chapters(scope: ReportScope, snapshot: Snapshot, judgement: Judgement) -> Iterator[Block]:
    yield blocks.chapter("Inputs and evidence")
    yield from inputs.approved_inputs(scope, snapshot)
    yield from claim.operating_limits(snapshot)
    yield from modes.operating_modes(scope, snapshot)
    yield from modes.outages(scope, snapshot)
    yield from inputs.evidence(scope, snapshot)
    yield blocks.chapter("Calculation")
    yield from claim.working(judgement)
    plots = [claim_plots.comparison(judgement), claim_plots.supported(snapshot, judgement)]
    if columns := [[plot.block()] for plot in plots if plot]:
        yield blocks.beside(*columns)
    if room := claim_plots.room(snapshot, judgement):
        yield room.block()
    for method in judgement.methods:
        if not method.governs:
            yield blocks.caption(method.title, "for comparison; it does not govern")
            yield blocks.formulas(method.working)
    yield blocks.chapter("Checks")
    yield from claim.checks(judgement)


def _scenario_chapter(scope: ReportScope) -> Iterator[Block]:
    for revision, risk in scope.exposures:
        yield blocks.chapter("The scenario")
        yield blocks.answer(risk.status, risk.headline, risk.needs, f"{revision.record}. {revision.description}")
        facts = [("Initiating event", revision.initiating_event), ("Consequence", revision.consequence)]
        for modifier in risk.modifiers:
            facts.append(("Modifier", f"{modifier.name}: {modifier.probability}"))
        yield blocks.facts((label, text) for label, text in facts if text)
        yield scenarios.layer_table(risk).block()
        if risk.supported:
            yield blocks.formulas(risk.supported.working)


def _history_tables(scope: ReportScope, case: ReportedClaim) -> list[Table]:
    stored = case.claim.verdicts.filter(judged_at__lt=scope.until).prefetch_related("philosophy")
    return [
        changes.change_table(scope, changes_among(list(stored[:MAX_VERDICTS])), "The claim had no verdict yet."),
        changes.record_changes(scope, start=None),
        _evidence_table(case, scope.entered_until),
    ]


def _evidence_table(case: ReportedClaim, until: datetime) -> Table:
    columns = [
        Column("Done on", 25),
        Column("What", 22),
        Column("Result", 16),
        Column("Reference"),
        Column("Recorded by", 30),
    ]
    rows = []
    for record in case.claim.alarm.evidence.filter(not_withdrawn_at(until)).select_related("recorded_by"):
        result = Badge("pass", "Pass") if record.passed else Badge("fail", "Fail")
        rows.append((record.done_on, record.get_kind_display(), result, record.reference, str(record.recorded_by)))
    return Table("Tests, training and audits", columns, rows, "No dated record.")
