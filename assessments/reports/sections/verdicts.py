"""The tables that have a row for each claim, each check or each remedy."""

from collections.abc import Iterable, Iterator

from alarmreg.common.formatting import format_number, format_rounded_up, format_value
from assessments.reports import blocks
from assessments.reports.blocks import PAGE, Badge, Block, Column, Link, PageOf, Table, number
from assessments.reports.scope import STATES, ReportedClaim, ReportScope
from assessments.verdicts.judge.explanation import value_and_limit
from assessments.verdicts.judge.result import Check

RESULTS = {"pass": "Pass", "fail": "Fail", "missing": "Missing", "advice": "Advice", "not_applicable": "n/a"}
# A column of full names would add a page to every claim.
SOURCES = {
    "Stauffer and Clarke": "SC",
    "Dearden and Brazier": "DB",
    "Bridges": "B",
    "Kosmowski": "K",
    "ISA-18.2": "ISA",
    "IEC 61511, second-hand": "IEC",
    "IEC 61508, second-hand": "61508",
    "ISA-18.2 and EEMUA 191, second-hand": "IE",
    "UK HSE, second-hand": "HSE",
    "This product": "P",
}
SOURCE_KEY = "Sources: " + "; ".join(f"{short} = {name}" for name, short in SOURCES.items()) + "."


def verdicts(scope: ReportScope) -> Iterator[Block]:
    yield blocks.chapter("Verdicts", new_page=True)
    yield blocks.note("The worst first. Both values are a PFD, so lower is better, and 1 is no credit at all.")
    yield verdict_table(scope.cases).block(dense=True)


def verdict_table(cases: Iterable[ReportedClaim]) -> Table:
    columns = [
        Column("Alarm", 23),
        Column("Scenario", 20),
        Column("Console", 0),
        Column("Verdict", 24),
        number("Claimed", 16, format_number),
        number("Supported", 19, format_rounded_up),
        Column("Operator PFD", 0),
        Column("Available (min)", 0),
        Column("Needed (min)", 0),
        Column("Why"),
        PAGE,
    ]
    rows = []
    for case in sorted(cases, key=lambda case: STATES.index(case.state)):
        valid = case.valid
        working = (valid.operator_pfd, valid.available_min, valid.required_min) if valid else (None, None, None)
        row = (
            Link(str(case.claim.alarm), case.anchor),
            case.claim.scenario.name,
            case.console.name,
            case.state,
            case.claimed_pfd,
            case.supported_pfd,
            *working,
            _first_reason(case),
            PageOf(case.anchor),
        )
        rows.append(row)
    return Table("Verdicts", columns, rows, "No claim is on record.")


def _first_reason(case: ReportedClaim) -> str:
    if case.valid is None:
        return case.doubt
    first, *more = case.valid.reasons or [case.valid.headline.partition(": ")[2] + "."]
    return first[:1].upper() + first[1:] + (f" And {len(more)} more." if more else "")


def check_table(checks: Iterable[Check]) -> Table:
    columns = [
        Column("Result", 13),
        Column("Kind", 0),
        Column("Check", 38),
        Column("Finding"),
        number("Value", 17, format_value),
        number("Limit", 17, format_value),
        Column("Source", 12, shown=_abbreviated_sources),
    ]
    rows = []
    for check in checks:
        result = Badge(check.status, RESULTS[check.status])
        rows.append((result, check.kind, check.title, check.message, *value_and_limit(check), check.source))
    return Table("Checks", columns, rows)


def _abbreviated_sources(sources: str) -> str:
    return ", ".join(SOURCES.get(source, source) for source in sources.split("; "))


def remedy_table(cases: Iterable[ReportedClaim]) -> Table:
    rows = []
    for case in cases:
        for remedy in case.remedies:
            steps = " ".join(step.text for step in remedy.steps)
            rows.append((str(case.claim), remedy.title, steps, remedy.promise))
    return Table("Remedies", [Column("Claim"), Column("Remedy"), Column("Steps"), Column("Result")], rows)
