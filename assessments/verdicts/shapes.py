"""A verdict as JSON, alike for the API, `alarmreg assess` and a report's data."""

from datetime import date, datetime
from typing import Any

from pydantic import BaseModel, Field, create_model

from assessments.verdicts.judge import Judgement
from assessments.verdicts.models import Standing


class Heading(BaseModel):
    claim: int
    tag: str
    condition: str
    scenario: str
    console: str | None
    stale: bool = Field(description="An input has changed, and the worker has yet to judge it again.")
    stale_because: str
    error: str = Field(description="Set if the claim could not be judged. It then has no credit.")
    as_of: date | None
    judged_at: datetime | None


def verdict_of_record(standing: Standing) -> dict[str, Any]:
    claim, staleness = standing.claim, standing.staleness
    heading = Heading(
        claim=claim.pk,
        tag=claim.alarm.tag,
        condition=claim.alarm.condition,
        scenario=claim.scenario.name,
        console=standing.snapshot["console"]["name"] if standing.snapshot else None,
        stale=bool(staleness),
        stale_because=staleness,
        error=standing.error,
        as_of=standing.as_of,
        judged_at=standing.judged_at,
    )
    unjudged: dict[str, Any] = {
        **dict.fromkeys(Judgement.model_fields),
        "outcome": "incomplete",
        "supported_pfd": 1.0,
        "checks": [],
    }
    return {**(standing.result or unjudged), **heading.model_dump(mode="json")}


_judged: dict[str, Any] = {
    name: (info.annotation | None, ...)  # type: ignore[operator]
    for name, info in Judgement.model_fields.items()
    if name not in Heading.model_fields
}
VerdictOfRecord = create_model(
    "VerdictOfRecord",
    __base__=Heading,
    __doc__="Until its first judgement a claim is incomplete, and its figures are null.",
    **_judged,
)
