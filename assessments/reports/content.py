"""What the audit report says, as plain data for the Typst template. Numbers are worded here, as on the pages."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django.utils import timezone

from alarmreg.core import audit
from alarmreg.core.models import Console, Site
from alarmreg.display import figure, figure_or_text, figure_up
from alarmreg.register.policy import Policy
from assessments.performance.analysis import Reading, readings
from assessments.performance.evidence import Window
from assessments.performance.measuring import windows_of
from assessments.verdicts import series
from assessments.verdicts.judge import versions
from assessments.verdicts.judge.snapshot import Approval
from assessments.verdicts.models import Standing
from assessments.verdicts.selectors import outcome_counts, worst_first


def audit_content(site: Site, standings: Sequence[Standing], as_of: date, author: str) -> dict[str, Any]:
    philosophy = site.philosophies.latest()
    sequence, digest = audit.head(site)
    return {
        "site": site.name,
        "as_of": str(as_of),
        "made": f"{timezone.localtime(timezone=site.zone):%Y-%m-%d %H:%M %Z} for {author}",
        "self_approval": site.self_approval,
        "counts": outcome_counts(standings),
        "claims": [claim_content(standing) for standing in worst_first(standings)],
        "consoles": [
            console_content(console, window, philosophy.policy) for console, window in windows_of(site, as_of)
        ],
        "philosophy": philosophy.version,
        "versions": versions(),
        "audit_head": f"entry {sequence}, {digest}",
    }


def claim_content(standing: Standing) -> dict[str, Any]:
    judgement, name = standing.judgement, str(standing.claim)
    if judgement is None:
        return {"name": name, "outcome": "incomplete", "label": "Incomplete", "error": standing.error}
    inputs, curve = standing.inputs, series.curve(judgement)
    return {
        "name": name,
        "description": inputs.alarm.description,
        "console": inputs.console.name,
        "outcome": judgement.outcome,
        "label": standing.get_outcome_display(),
        "headline": judgement.headline,
        "reasons": judgement.reasons,
        "integrity": judgement.integrity,
        "claimed": figure(judgement.claimed_pfd),
        "supported": figure_up(judgement.supported_pfd),
        "record": [
            ("Cause", inputs.alarm.cause),
            ("Consequence", inputs.alarm.consequence),
            ("Response", inputs.alarm.response),
            ("Alarm", approval_words(inputs.alarm.approval)),
            ("Claim", approval_words(inputs.claim.approval)),
        ],
        "timeline": series.timeline_rows(judgement),
        "hazard_min": judgement.timeline.process_safety_time_min,
        "curve": curve and curve._asdict(),
        "budget": series.budget_parts(judgement),
        "claimed_pfd": judgement.claimed_pfd,
        "working": judgement.working,
        "assumptions": [*judgement.assumptions, *inputs.rulings],
        "checks": [
            {**check.model_dump(), "value": figure_or_text(check.value), "limit": figure_or_text(check.limit)}
            for check in judgement.checks
        ],
    }


def approval_words(approval: Approval) -> str:
    if not approval.approved:
        return f"Revision {approval.revision}, not approved"
    how = "loaded as an approved baseline" if approval.baseline else "approved"
    return f"Revision {approval.revision}, {how} by {approval.by} on {approval.at:%Y-%m-%d}"


def console_content(console: Console, window: Window | None, policy: Policy) -> dict[str, Any]:
    if window is None:
        return {"name": console.name, "window": "No journal.", "figures": []}
    return {
        "name": console.name,
        "window": f"{figure(window.covered_days)} days covered, from {window.start:%Y-%m-%d %H:%M} to {window.end:%Y-%m-%d %H:%M} UTC.",
        "figures": [figure_row(reading) for reading in readings(window.figures, policy.targets, policy.thresholds)],
    }


def figure_row(reading: Reading) -> dict[str, Any]:
    return {**reading._asdict(), "value": figure(reading.value) + reading.unit, "status": reading.status or ""}
