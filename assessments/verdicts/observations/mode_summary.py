"""What a verdict keeps of an alarm's modes: its exposed time, its late releases and the end of its strip chart."""

from datetime import datetime, timedelta

from alarmreg.common.spans import Span, union
from assessments.kpis.analysis.covered_time import CoveredTime
from assessments.kpis.modes.timeline import LOGGING_SLACK, UNKNOWN_BECAUSE, joined
from assessments.verdicts.judge.mode_facts import ExposureFacts, LateRelease, Strip, StripPeriod
from assessments.verdicts.judge.observations import DESIGNABLE
from assessments.verdicts.observations.exposure import Exposure
from assessments.verdicts.observations.timeline import ObservationTimeline

HOUR = timedelta(hours=1)
MAX_STRIP_PERIODS = 60
MAX_STRIP_OUTAGES = 120


def exposure_facts(exposure: Exposure, timeline: ObservationTimeline, now: datetime) -> ExposureFacts:
    present = exposure.timeline.at(now)
    extent = CoveredTime(exposure.window.spans).extent
    late = _late_releases(exposure, timeline, extent) if extent else []
    outages = CoveredTime(union(Span(outage.start, outage.end) for outage in timeline.outages))
    counted = outages.within(exposure.exposed.spans)
    return ExposureFacts(
        measured_over=exposure.measured_over,
        start=extent.start if extent else None,
        exposed_h=exposure.exposed.length / HOUR,
        unavailable_h=counted.length / HOUR,
        mode_now=present.mode,
        why_unknown=UNKNOWN_BECAUSE.get(present.why_unknown, ""),
        unknown_since=None if present.why_unknown in ("", "no_row") else present.start,
        unshown_modes=tuple(exposure.unshown_modes),
        late_releases=len(late),
        worst_release=max(late, key=lambda release: release.late_min, default=None),
        strip=_strip(exposure, outages, counted, late, extent, now) if extent else None,
    )


def _late_releases(exposure: Exposure, timeline: ObservationTimeline, extent: Span) -> list[LateRelease]:
    """Suppressions that began by design, and went on for over a minute into a mode that does not allow them."""
    found = []
    for fact in DESIGNABLE:
        for start, end in union(Span(outage.start, outage.end) for outage in timeline.outages_of(fact)):
            due = exposure.allowed_until(start)
            if due is None or not extent.start <= due < extent.end:
                continue
            late = min(end, extent.end) - due
            if late > LOGGING_SLACK and exposure.timeline.at(due).mode is not None:
                found.append(LateRelease(due=due, late_min=late / timedelta(minutes=1)))
    return found


def _strip(
    exposure: Exposure, outages: CoveredTime, counted: CoveredTime, late: list[LateRelease], extent: Span, now: datetime
) -> Strip:
    """The end of the window: as much of it as a chart can show."""
    shown = Span(extent.start, max(min(extent.end, now), extent.start))
    periods = joined(exposure.timeline.during(shown))[-MAX_STRIP_PERIODS:]
    unavailable = outages.within([shown]).spans
    if periods:
        shown = Span(max(shown.start, periods[0].start), shown.end)
    if len(unavailable) > MAX_STRIP_OUTAGES:
        shown = Span(max(shown.start, unavailable[-MAX_STRIP_OUTAGES].start), shown.end)

    strip_periods = []
    for period in periods:
        if period.end > shown.start:
            start = max(period.start, shown.start)
            end = min(period.end, shown.end)
            strip_periods.append(StripPeriod(start, end, period.mode, period.mode not in exposure.safe_modes))
    return Strip(
        start=shown.start,
        end=shown.end,
        periods=tuple(strip_periods),
        unavailable=outages.within([shown]).spans,
        counted=counted.within([shown]).spans,
        not_covered=CoveredTime([shown]).without(exposure.window.spans).spans,
        late=tuple(release for release in late if shown.start <= release.due <= shown.end),
    )
