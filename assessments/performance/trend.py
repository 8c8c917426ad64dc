"""A console's figures month by month. Each month is measured and remembered alone, so years never fill the memory."""

from collections.abc import Iterator
from datetime import date, timedelta

from alarmreg.core.models import Site
from alarmreg.journal import store
from alarmreg.journal.events import Span
from alarmreg.journal.manifest import Manifest, month_of
from assessments.performance.analysis import Analysis
from assessments.performance.analysis.covered import EARLIEST
from assessments.performance.evidence import Figures
from assessments.performance.measuring import remembered
from assessments.performance.study import Study


def months_of(study: Study) -> dict[date, Figures | None]:
    """Each of the site's calendar months that a chosen range touches, or else the journal. None is a month unrecorded."""
    extent = (study.covered if study.basis == "chosen" else study.journal).extent
    if extent is None:
        return {}
    manifest = study.console.ledger.manifest
    return {day: _figures(study, month_span(study.site, day), manifest) for day in _first_days(study.site, extent)}


def month_span(site: Site, first_day: date) -> Span:
    return Span(site.start_of(first_day), site.start_of(_following(first_day)))


def _following(first_day: date) -> date:
    return (first_day + timedelta(days=31)).replace(day=1)


def _first_days(site: Site, extent: Span) -> Iterator[date]:
    first_day = extent.start.astimezone(site.zone).date().replace(day=1)
    while site.start_of(first_day) < extent.end:
        yield first_day
        first_day = _following(first_day)


def _figures(study: Study, month: Span, manifest: Manifest) -> Figures | None:
    if not study.journal.inside(month).spans:
        return None
    thresholds, aliases = study.policy.thresholds, study.policy.condition_aliases

    def measure() -> Figures:
        return Analysis(store.load(study.console, month), within=month, thresholds=thresholds, aliases=aliases).figures

    # A batch of events every minute must not have years measured again. Events beyond the horizon seldom matter to
    # a month, as when they end a long suppression, and those are taken in the next day.
    horizon = month.end + timedelta(hours=max(thresholds.stale_after_h, thresholds.shelve_limit_h, 1))
    known = (manifest.sources_until(month_of(horizon)), study.journal.inside(Span(EARLIEST, horizon)).spans)
    basis = ("month", study.console.pk, month, known, study.policy, study.site.today())
    return remembered(study.console, study.fingerprint, basis, measure)
