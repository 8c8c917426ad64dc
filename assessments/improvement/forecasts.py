"""What some drafts would buy, in brief: for a workshop as it goes, and for an approver before the decision."""

from pydantic import Field

from alarmreg.core.models import Site
from assessments.improvement.draft_designs import SiteDesign, design_from_drafts, draft_changes
from assessments.improvement.inputs import DraftChoice
from assessments.kpis.analysis import Analysis
from assessments.kpis.cache import OVERVIEW_LAG
from assessments.kpis.results import FrozenModel
from assessments.kpis.windows import MeasurementRules
from assessments.performance.console_range import ConsoleRange
from assessments.replay import KpiComparison, replay

SHOWN_KPIS = ("per_hour", "flood_time_pct", "chattering_alarms")


class Forecast(FrozenModel):
    """One console's window, replayed under the drafts."""

    console_id: int
    console: str
    changes: int = Field(description="How many alarms are replayed.")
    kpis: list[KpiComparison] = Field(description="The rate comes first. Empty if nothing could be replayed.")
    cannot_tell: list[str] = Field(description="The changes that are left out, and why.")
    warnings: list[str]


class Forecasts(FrozenModel):
    consoles: list[Forecast] = Field(description="Those whose load the drafts bear on.")


def forecasts_of(site: Site, choice: DraftChoice) -> list[Forecast]:
    """A forecast for each console that the drafts bear on. A journal is replayed again only if the design is new."""
    rules = MeasurementRules.of(site)
    drafts = draft_changes(site, choice, rules.policy)
    forecasts = []
    for console in site.consoles.filter(pk__in=drafts):
        console_range = ConsoleRange(console, terms=rules, lag=OVERVIEW_LAG)
        forecasts.append(_forecast(console_range, design_from_drafts(console_range, drafts[console.pk])))
    return forecasts


def _forecast(console_range: ConsoleRange, drafted: SiteDesign) -> Forecast:
    design = drafted.design

    def in_brief(analysis: Analysis) -> tuple[list[KpiComparison], list[str]]:
        result = replay(analysis, design, policy=console_range.policy)
        by_key = {kpi.key: kpi for kpi in result.kpis}
        return [by_key[key] for key in SHOWN_KPIS], result.warnings

    kpis: list[KpiComparison] = []
    warnings = []
    if why_unknown := console_range.why_unknown():
        warnings = [why_unknown]
    elif design.changes:
        kpis, warnings = console_range.remembered(("forecast", design), in_brief)
    return Forecast(
        console_id=console_range.console.pk,
        console=console_range.console.name,
        changes=len(design.changes),
        kpis=kpis,
        cannot_tell=list(drafted.cannot_tell),
        warnings=warnings,
    )
