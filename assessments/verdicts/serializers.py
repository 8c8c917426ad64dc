"""A verdict as JSON, alike for the API, `alarmreg assess` and a report's data."""

from datetime import date, datetime
from typing import Any

from pydantic import BaseModel, Field, create_model

from assessments.verdicts.as_of import PastVerdict
from assessments.verdicts.judge import Judgement
from assessments.verdicts.judge.observations import Observation
from assessments.verdicts.mode_inputs import ModeInputs, mode_inputs
from assessments.verdicts.models import Standing
from assessments.verdicts.remedies import Margin, Remedy, margin
from assessments.verdicts.services import BadActorFixes, remedies_of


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
    observations: tuple[Observation, ...] = Field((), description="The latest of each fact that has been observed.")
    modes: ModeInputs | None = Field(None, description="Null for a claim that has nothing to do with operating modes.")


class RemediesAndMargin(BaseModel):
    """Worked out from the verdict's snapshot when it is shown."""

    remedies: tuple[Remedy, ...] = Field(description="Alternatives. Empty while the claim is credited.")
    margin: Margin | None = Field(description="Null unless the claim is credited.")


def remedies_and_margin(standing: Standing | PastVerdict, reliefs: BadActorFixes | None = None) -> RemediesAndMargin:
    judgement = standing.judgement
    if judgement is None:
        return RemediesAndMargin(remedies=(), margin=None)
    return RemediesAndMargin(
        remedies=remedies_of(standing.claim.site, standing.inputs, judgement, reliefs),
        margin=margin(standing.inputs, judgement),
    )


def verdict_of_record(standing: Standing | PastVerdict, reliefs: BadActorFixes | None = None) -> dict[str, Any]:
    claim = standing.claim
    staleness = standing.staleness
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
        observations=tuple(standing.inputs.observed.values()) if standing.snapshot else (),
        modes=mode_inputs(standing.inputs) if standing.snapshot else None,
    )
    unjudged: dict[str, Any] = {
        **dict.fromkeys(Judgement.model_fields),
        "outcome": "incomplete",
        "supported_pfd": 1.0,
        "checks": [],
    }
    remedies = remedies_and_margin(standing, reliefs)
    return {**(standing.result or unjudged), **heading.model_dump(mode="json"), **remedies.model_dump(mode="json")}


def _nullable_judgement_fields() -> dict[str, Any]:
    """The judgement's fields that the heading lacks, as `create_model` takes them."""
    fields = {}
    for name, info in Judgement.model_fields.items():
        if name not in Heading.model_fields:
            fields[name] = (info.annotation | None, ...)  # type: ignore[operator]
    return fields


VerdictOfRecord = create_model(
    "VerdictOfRecord",
    __base__=(RemediesAndMargin, Heading),
    __doc__="Until its first judgement a claim is incomplete, and its figures are null.",
    **_nullable_judgement_fields(),
)
