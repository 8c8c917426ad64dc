"""The tables that have a row for each claim, each check, each remedy or each scenario."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

from alarmreg.common.formatting import BLANK, as_text, format_number, format_rounded_up, format_value
from assessments.lopa.risk import Frequency, LayerRisk, Risk
from assessments.reports import blocks
from assessments.reports.blocks import PAGE, Badge, Block, Column, Link, PageOf, Table, number
from assessments.reports.scope import STATES, Exposure, ReportedClaim, ReportScope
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
    "This product": "P",
}
SOURCE_KEY = "; ".join(f"{short}: {name}" for name, short in SOURCES.items()) + "."


def verdicts(scope: ReportScope) -> Iterator[Block]:
    yield blocks.chapter("Verdicts", new_page=True)
    yield blocks.note("The worst first. Both figures are a PFD, so lower is better, and 1 is no credit at all.")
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
    rows = [
        (
            Link(str(case.claim.alarm), case.anchor),
            case.claim.scenario.name,
            case.console.name,
            case.state,
            case.claimed_pfd,
            case.supported_pfd,
            *(getattr(case.valid, name, None) for name in ("operator_pfd", "available_min", "required_min")),
            _why(case),
            PageOf(case.anchor),
        )
        for case in sorted(cases, key=lambda case: STATES.index(case.state))
    ]
    return Table("Verdicts", columns, rows, "No claim is on record.")


def _why(case: ReportedClaim) -> str:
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
        Column("Source", 12, shown=_cited),
    ]
    rows = [
        (
            Badge(each.status, RESULTS[each.status]),
            each.kind,
            each.title,
            each.message,
            *value_and_limit(each),
            each.source,
        )
        for each in checks
    ]
    return Table("Checks", columns, rows)


def _cited(sources: str) -> str:
    return ", ".join(SOURCES.get(source, source) for source in sources.split("; "))


def remedy_table(cases: Iterable[ReportedClaim]) -> Table:
    rows = [
        (str(case.claim), remedy.title, " ".join(step.text for step in remedy.steps), remedy.promise)
        for case in cases
        for remedy in case.remedies
    ]
    return Table("Remedies", [Column("Claim"), Column("Remedy"), Column("Steps"), Column("Result")], rows)


def scenarios(scope: ReportScope) -> Iterator[Block]:
    yield blocks.chapter("Scenarios")
    yield blocks.note(
        "Events a year: with every layer as the risk study claims it, and with each alarm as its verdict supports it."
    )
    yield scenario_table(scope.exposures).block(dense=True)
    if scope.exposures:
        yield blocks.caption(
            "Working", "each frequency is the product of its row; a layer's claimed PFD follows if it differs"
        )
        yield factor_table(scope.exposures).block(dense=True)


def scenario_table(exposures: Sequence[Exposure]) -> Table:
    columns = [
        Column("Scenario", 20),
        Column("Description"),
        Column("Status", 29),
        number("Tolerable", 17, _frequency),
        number("Claimed", 16, _frequency),
        number("Supported", 19, _frequency),
        Column("What else would close the gap"),
    ]
    rows = [
        (
            revision.record.name,
            revision.description,
            Badge(risk.status, risk.label),
            risk.tolerable_per_year,
            _per_year(risk.claimed),
            _per_year(risk.supported),
            " ".join(risk.needs) or risk.lacks,
        )
        for revision, risk in exposures
    ]
    return Table("Scenarios", columns, rows, "No scenario is on record.")


def factor_table(exposures: Sequence[Exposure]) -> Table:
    columns = [
        Column("Scenario", 20),
        number("Starts (a year)", 22, as_text),
        Column("Modifiers", 48),
        Column("Layers"),
    ]
    rows = [
        (
            revision.record.name,
            risk.initiating_per_year,
            "; ".join(f"{each.name}: {each.probability:g}" for each in risk.modifiers),
            "; ".join(map(_factor, risk.layers)),
        )
        for revision, risk in exposures
    ]
    return Table("Scenario working", columns, rows)


def _factor(layer: LayerRisk) -> str:
    claimed = "" if layer.claimed_pfd == layer.supported_pfd else f" (claimed {layer.claimed_pfd:g})"
    return f"{layer.label}: {layer.supported_pfd:.5g}{claimed}"


def brief_scenario_table(exposures: Sequence[Exposure]) -> Table:
    columns = [
        Column("Scenario", 27),
        Column("Description"),
        Column("Alarms that fall short", 36),
        number("Tolerable", 18, _frequency),
        number("Supported", 20, _frequency),
        number("Times over", 21, format_rounded_up),
    ]
    rows = [
        (
            revision.record.name,
            revision.description,
            _short(risk),
            risk.tolerable_per_year,
            _per_year(risk.supported),
            times_over(risk),
        )
        for revision, risk in exposures
    ]
    return Table("Scenarios", columns, rows)


def layer_table(risk: Risk) -> Table:
    columns = [
        Column("Layer", 50),
        Column("Kind", 34),
        number("Claimed", 16, format_number),
        number("Supported", 19, format_rounded_up),
        Column("Note"),
    ]
    rows = [(each.label, each.kind_label, each.claimed_pfd, each.supported_pfd, each.note) for each in risk.layers]
    return Table("Layers", columns, rows)


def times_over(risk: Risk) -> float | None:
    """The supported frequency as a multiple of the tolerable one, where it is above it."""
    return risk.supported.risk_reduction_needed if risk.supported and risk.supported.tolerable is False else None


def _short(risk: Risk) -> str:
    return ", ".join(layer.label for layer in risk.layers if layer.supported_pfd > layer.claimed_pfd) or BLANK


def _frequency(per_year: float | None) -> str:
    """Always with an exponent, so that a column can be compared at a glance."""
    return (
        BLANK
        if per_year is None
        else f"{Decimal(format_rounded_up(per_year).replace(',', '')).normalize():e}".replace("+", "")
    )


def _per_year(frequency: Frequency | None) -> float | None:
    return frequency.per_year if frequency else None
