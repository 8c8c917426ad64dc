"""The audit of a site or of one console."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain

from assessments.performance import tables as listings
from assessments.reports import blocks
from assessments.reports.blocks import Block, Table, join_for_workbook
from assessments.reports.render import Document
from assessments.reports.scope import ReportedClaim, ReportScope
from assessments.reports.sections import (
    attachments,
    changes,
    claim,
    consoles,
    dcs,
    inputs,
    permits,
    scenarios,
    summary,
    terms_and_methods,
    verdicts,
)
from assessments.reports.sections.consoles import ReportedRange

CLAIMS_A_PART = 25


def audit(scope: ReportScope) -> Document:
    """The audit of the site or of one console.

    It begins with one page for a manager, which says what is taken on trust, and a sign-off. Every verdict and scenario
    follows. Each claim has its inputs, approvals, operating limits, charts, working, evidence, observations, checks and
    remedies. Then come the console KPIs, DCS differences, rulings, the period's changes, definitions, limits and methods.
    """
    cases = scope.cases
    dcs_audits = dcs.audits(scope)
    surveys = []
    for console in scope.consoles:
        surveys.append(ReportedRange(scope, console, dcs=dcs_audits[console]))
    changed = []
    if not scope.from_files:
        start = scope.site.start_of(scope.first_day)
        changed = [changes.verdict_changes(scope), changes.record_changes(scope, start)]
    front = [
        blocks.contents(),
        *terms_and_methods.terms(scope),
        *terms_and_methods.sign_off(),
        *verdicts.verdicts(scope),
        *scenarios.scenarios(scope),
        *permits.chapter(scope),
    ]
    back = chain(
        dcs.dcs_differences(scope, dcs_audits),
        consoles.rulings(scope),
        attachments.chapter(scope),
        changes.changes(scope, *changed) if changed else (),
        terms_and_methods.definitions(scope, surveys),
        terms_and_methods.rules_and_methods(scope),
        terms_and_methods.how_to_verify(scope, cases),
    )
    claims = []
    for at in range(0, len(cases), CLAIMS_A_PART):
        claims.append(_claim_pages(scope, cases[at : at + CLAIMS_A_PART], is_first=at == 0))
    return Document(
        scope,
        title="Alarm audit",
        subject=f"{scope.site}, console {scope.console}" if scope.console else scope.site.name,
        period=f"as of {scope.day}",
        headline=summary.site_headline(scope),
        summary=[*summary.summary(scope), *summary.consoles(scope, surveys)],
        front=front,
        parts=[*claims, chain(_console_pages(surveys), back)],
        tables=partial(_workbook_tables, scope, surveys, changed),
        cases=cases,
        surveys=surveys,
        notices=terms_and_methods.notices(scope),
    )


def _claim_pages(scope: ReportScope, cases: Sequence[ReportedClaim], *, is_first: bool) -> Iterator[Block]:
    if is_first:
        yield blocks.chapter("IPL claims")
    for at, case in enumerate(cases):
        # Claims without a verdict have three lines each, and share a page.
        new_page = bool(at and (cases[at - 1].record.result or case.record.result))
        yield blocks.section(str(case.claim), case.anchor, listed=False, new_page=new_page)
        yield from claim.claim_pages(scope, case)


def _console_pages(surveys: Sequence[ReportedRange]) -> Iterator[Block]:
    yield blocks.chapter("Console KPIs")
    if not surveys:
        yield blocks.note("The site has no console.")
    for survey in surveys:
        yield from consoles.console_pages(survey, new_page=survey is not surveys[0] and survey.span is not None)


def claim_tables(scope: ReportScope) -> Iterator[Table]:
    """The workbook's sheets about claims and their scenarios."""
    yield verdicts.verdict_table(scope.cases)
    yield scenarios.scenario_table(scope.exposures)
    yield scenarios.factor_table(scope.exposures)
    yield verdicts.remedy_table(scope.cases)
    yield from permits.tables(scope)
    yield from attachments.tables(scope)
    input_tables = {}
    observation_tables = {}
    check_tables = []
    for case in scope.cases:
        if case.valid:
            name = str(case.claim)
            input_tables[name] = inputs.input_table(scope, case.record.inputs)
            observation_tables[name] = inputs.observation_table(scope, case.record.inputs)
            check_tables.append((name, verdicts.check_table(case.valid.checks)))
    yield join_for_workbook("Inputs", "Claim", input_tables.items())
    yield join_for_workbook("Observations", "Claim", observation_tables.items())
    yield join_for_workbook("Checks", "Claim", check_tables)


def _workbook_tables(scope: ReportScope, surveys: Sequence[ReportedRange], changed: Sequence[Table]) -> Iterator[Table]:
    yield from claim_tables(scope)
    yield from consoles.console_tables(surveys, [listings.DAYS, listings.PRIORITIES, listings.BAD_ACTORS])
    differences = []
    for survey in surveys:
        differences.append((survey.console.name, dcs.difference_table(scope, survey.dcs)))
    yield join_for_workbook("DCS differences", "Console", differences)
    yield consoles.ruling_table(scope)
    yield from changed
    yield terms_and_methods.definition_table(scope, surveys)
    yield terms_and_methods.method_table(scope)
