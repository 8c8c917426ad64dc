"""The file that is attached to each report, from which `alarmreg verify` works its verdicts again."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime
from typing import Any
from uuid import UUID

from pydantic import BaseModel, Field

from alarmreg.common.format_version import FormatHeader, release
from assessments.kpis.results import Kpis
from assessments.reports.scope import ReportedClaim, ReportScope
from assessments.verdicts.judge import versions

ATTACHMENT = "report-data.json"
FORMAT = 1  # raise it if an earlier release would misread the file; a new field alone needs no new format


class TrailHead(BaseModel):
    sequence: int = Field(ge=0, lt=2**63)
    digest: str


class ClaimData(BaseModel):
    """One claim in the attachment.

    `outcome` and `supported_pfd` are as printed: where there is a `doubt`, no credit, whatever `result` says.
    """

    claim: str
    outcome: str
    supported_pfd: float
    doubt: str
    philosophy: int | None
    versions: dict[str, str]
    # Not parsed here, so that the rest of a file from another release can still be read.
    inputs: dict[str, Any] | None
    result: dict[str, Any] | None


class ReportData(FormatHeader):
    id: UUID | None
    title: str
    site: str
    as_of: date
    made_at: datetime
    versions: dict[str, str]
    trail: TrailHead | None
    philosophies: dict[int, dict[str, Any]]
    verdicts: list[ClaimData]
    consoles: dict[str, dict[str, Any] | None]


def report_data(
    scope: ReportScope,
    title: str,
    cases: Sequence[ReportedClaim],
    consoles: Mapping[str, Kpis | None],
    report_id: UUID | None,
) -> ReportData:
    philosophies = {scope.philosophy.version: scope.philosophy}
    for case in cases:
        if verdict := case.record.verdict:
            philosophies[verdict.philosophy.version] = verdict.philosophy
    policies = {}
    for version, philosophy in sorted(philosophies.items()):
        policies[version] = philosophy.policy.model_dump(mode="json")
    console_kpis = {}
    for name, kpis in consoles.items():
        console_kpis[name] = kpis.model_dump(mode="json") if kpis else None
    head = scope.trail_head
    return ReportData(
        format=FORMAT,
        release=release(),
        id=report_id,
        title=title,
        site=scope.site.slug,
        as_of=scope.day,
        made_at=scope.made_at,
        versions=versions(),
        trail=TrailHead(sequence=head[0], digest=head[1]) if head else None,
        philosophies=policies,
        verdicts=[_claim_data(case) for case in cases],
        consoles=console_kpis,
    )


def _claim_data(case: ReportedClaim) -> ClaimData:
    verdict = case.record.verdict
    return ClaimData(
        claim=str(case.claim),
        outcome=case.state.state,
        supported_pfd=case.supported_pfd,
        doubt=case.doubt,
        philosophy=verdict.philosophy.version if verdict else None,
        versions=verdict.versions if verdict else {},
        inputs=case.record.snapshot,
        result=case.record.result,
    )
