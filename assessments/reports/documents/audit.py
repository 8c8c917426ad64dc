"""The audit of a site or of one console."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain

from assessments.performance import tables as listings
from assessments.reports import blocks
from assessments.reports.blocks import Block, Table, joined
from assessments.reports.render import Document
from assessments.reports.scope import ReportedClaim, ReportScope
from assessments.reports.sections import changes, claim, consoles, dcs, inputs, summary, terms_and_methods, verdicts
from assessments.reports.sections.consoles import ReportedRange

CLAIMS_A_PART = 25


def audit(scope: ReportScope) -> Document:
    cases = scope.cases
    compared = dcs.audits(scope)
    surveys = [ReportedRange(scope, console, dcs=compared[console]) for console in scope.consoles]
    changed = (
        ()
        if scope.from_files
        else (changes.verdict_changes(scope), changes.record_changes(scope, scope.site.start_of(scope.first_day)))
    )
    front = [
        blocks.contents(),
        *terms_and_methods.terms(),
        *terms_and_methods.sign_off(),
        *verdicts.verdicts(scope),
        *verdicts.scenarios(scope),
    ]
    back = chain(
        dcs.dcs_differences(scope, compared),
        consoles.rulings(scope),
        changes.changes(scope, *changed) if changed else (),
        terms_and_methods.definitions(scope, surveys),
        terms_and_methods.rules_and_methods(scope),
        terms_and_methods.checking(scope, cases),
    )
    claims = [
        _claims(scope, cases[at : at + CLAIMS_A_PART], is_first=not at) for at in range(0, len(cases), CLAIMS_A_PART)
    ]
    return Document(
        scope,
        title="Alarm audit",
        subject=f"{scope.site}, console {scope.console}" if scope.console else scope.site.name,
        period=f"as of {scope.day}",
        headline=summary.headline(cases),
        summary=[*summary.summary(scope), *summary.consoles(scope, surveys)],
        front=front,
        parts=[*claims, chain(_consoles(surveys), back)],
        tables=partial(_tables, scope, surveys, changed),
        cases=cases,
        surveys=surveys,
        notices=terms_and_methods.notices(scope),
    )


def _claims(scope: ReportScope, cases: Sequence[ReportedClaim], *, is_first: bool) -> Iterator[Block]:
    if is_first:
        yield blocks.chapter("Claims")
    for at, case in enumerate(cases):
        # Claims without a verdict have three lines each, and share a page.
        new_page = bool(at and (cases[at - 1].record.result or case.record.result))
        yield blocks.section(str(case.claim), case.anchor, listed=False, new_page=new_page)
        yield from claim.claim_pages(scope, case)


def _consoles(surveys: Sequence[ReportedRange]) -> Iterator[Block]:
    yield blocks.chapter("Console figures")
    if not surveys:
        yield blocks.note("The site has no console.")
    for survey in surveys:
        yield from consoles.console_pages(survey, new_page=survey is not surveys[0] and survey.span is not None)


def claim_tables(scope: ReportScope) -> Iterator[Table]:
    judged = {str(case.claim): case.record for case in scope.cases if case.valid}
    yield verdicts.verdict_table(scope.cases)
    yield verdicts.scenario_table(scope.exposures)
    yield verdicts.factor_table(scope.exposures)
    yield verdicts.remedy_table(scope.cases)
    yield joined("Inputs", "Claim", ((name, inputs.input_table(scope, each.inputs)) for name, each in judged.items()))
    observed = ((name, inputs.observation_table(scope, each.inputs)) for name, each in judged.items())
    yield joined("Observations", "Claim", observed)
    yield joined(
        "Checks",
        "Claim",
        ((str(case.claim), verdicts.check_table(case.valid.checks)) for case in scope.cases if case.valid),
    )


def _tables(scope: ReportScope, surveys: Sequence[ReportedRange], changed: Sequence[Table]) -> Iterator[Table]:
    yield from claim_tables(scope)
    yield from consoles.console_tables(surveys, [listings.DAYS, listings.PRIORITIES, listings.BAD_ACTORS])
    yield joined(
        "DCS differences", "Console", ((each.console.name, dcs.difference_table(scope, each.dcs)) for each in surveys)
    )
    yield consoles.ruling_table(scope)
    yield from changed
    yield terms_and_methods.definition_table(scope, surveys)
    yield terms_and_methods.method_table(scope)
