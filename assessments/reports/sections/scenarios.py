"""The tables that have a row for each scenario, or for each of its layers."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from alarmreg.common.formatting import BLANK, as_text, format_number, format_rounded_up
from assessments.lopa.risk import Frequency, LayerRisk, Risk
from assessments.reports import blocks
from assessments.reports.blocks import Badge, Block, Column, Table, number
from assessments.reports.scope import ReportedScenario, ReportScope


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


def scenario_table(exposures: Sequence[ReportedScenario]) -> Table:
    columns = [
        Column("Scenario", 20),
        Column("Description"),
        Column("Status", 29),
        number("Tolerable", 17, _format_frequency),
        number("Claimed", 16, _format_frequency),
        number("Supported", 19, _format_frequency),
        Column("What else would close the gap"),
    ]
    rows = []
    for revision, risk in exposures:
        row = (
            revision.record.name,
            revision.description,
            Badge(risk.status, risk.label),
            risk.tolerable_per_year,
            _per_year(risk.claimed),
            _per_year(risk.supported),
            " ".join(risk.needs) or risk.lacks,
        )
        rows.append(row)
    return Table("Scenarios", columns, rows, "No scenario is on record.")


def factor_table(exposures: Sequence[ReportedScenario]) -> Table:
    columns = [
        Column("Scenario", 20),
        number("Starts (a year)", 22, as_text),
        Column("Modifiers", 48),
        Column("Layers"),
    ]
    rows = []
    for revision, risk in exposures:
        modifiers = "; ".join(f"{each.name}: {each.probability:g}" for each in risk.modifiers)
        layers = "; ".join(map(_factor, risk.layers))
        rows.append((revision.record.name, risk.initiating_per_year, modifiers, layers))
    return Table("Scenario working", columns, rows)


def _factor(layer: LayerRisk) -> str:
    claimed = "" if layer.claimed_pfd == layer.supported_pfd else f" (claimed {layer.claimed_pfd:g})"
    bypassed = ", bypassed" if layer.is_bypassed else ""
    return f"{layer.label}{bypassed}: {layer.supported_pfd:.5g}{claimed}"


def brief_scenario_table(exposures: Sequence[ReportedScenario]) -> Table:
    columns = [
        Column("Scenario", 27),
        Column("Description"),
        Column("Alarms that fall short", 36),
        number("Tolerable", 18, _format_frequency),
        number("Supported", 20, _format_frequency),
        number("Times over", 21, format_rounded_up),
    ]
    rows = []
    for revision, risk in exposures:
        row = (
            revision.record.name,
            revision.description,
            _layers_falling_short(risk),
            risk.tolerable_per_year,
            _per_year(risk.supported),
            times_over(risk),
        )
        rows.append(row)
    return Table("Scenarios", columns, rows)


def layer_table(risk: Risk) -> Table:
    columns = [
        Column("Layer", 50),
        Column("Kind", 34),
        number("Claimed", 16, format_number),
        number("Supported", 19, format_rounded_up),
        Column("Note"),
    ]
    rows = []
    for layer in risk.layers:
        rows.append((layer.label, layer.kind_label, layer.claimed_pfd, layer.supported_pfd, layer.note))
    return Table("Layers", columns, rows)


def times_over(risk: Risk) -> float | None:
    """The supported frequency as a multiple of the tolerable one, where it is above it."""
    return risk.supported.risk_reduction_needed if risk.supported and risk.supported.tolerable is False else None


def _layers_falling_short(risk: Risk) -> str:
    short = [layer for layer in risk.layers if layer.supported_pfd > layer.claimed_pfd]
    return ", ".join(layer.label for layer in short) or BLANK


def _format_frequency(per_year: float | None) -> str:
    """A frequency as text, always with an exponent, so that a column can be compared at a glance."""
    if per_year is None:
        return BLANK
    rounded = Decimal(format_rounded_up(per_year).replace(",", ""))
    return f"{rounded.normalize():e}".replace("+", "")


def _per_year(frequency: Frequency | None) -> float | None:
    return frequency.per_year if frequency else None
