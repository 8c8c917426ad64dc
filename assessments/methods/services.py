"""Writing a claim's worksheets. Each write is a draft revision of the claim."""

from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError

import hrmodels
from alarmreg.common.errors import InputError
from alarmreg.common.formatting import as_text
from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import write_transaction
from alarmreg.core.services import revisions
from alarmreg.core.validation.schemas import flattened, validated
from alarmreg.register.models import policy_of
from alarmreg.safety.models import Claim
from alarmreg.safety.worksheets import Worksheet, as_validation_error, check_inputs
from assessments.verdicts.judge.scenario_fit import RISING
from assessments.verdicts.remedies.steps import rounded


def save_worksheet(
    actor: Actor, claim: Claim, name: str, sheet: Mapping[str, Any], *, seen: int, reason: str = ""
) -> Claim:
    with write_transaction(actor, Ability.EDIT):
        claim = revisions.reload_if_unchanged(actor, claim, seen)
        return revisions.revise(actor, claim, values=worksheet_values(claim, name, sheet), seen=seen, reason=reason)


def remove_worksheet(actor: Actor, claim: Claim, name: str, *, seen: int, reason: str = "") -> Claim:
    """Save a draft of the claim without the worksheet. Times that the worksheet has set stay in the claim."""
    with write_transaction(actor, Ability.EDIT):
        claim = revisions.reload_if_unchanged(actor, claim, seen)
        others = dict(claim.latest.worksheets)
        if others.pop(name, None) is None:
            raise InputError(f"{claim} has no such worksheet.")
        return revisions.revise(actor, claim, values={"worksheets": others}, seen=seen, reason=reason)


def worksheet_values(claim: Claim, name: str, content: Mapping[str, Any]) -> dict[str, Any]:
    """What the claim's next revision is given: the worksheet, and any times that it works out."""
    sheet = validated(Worksheet, content)
    check_inputs(name, sheet.inputs)
    inputs = dict(sheet.inputs)
    times = dict[str, Any]()
    if name == "human-factors-time":
        times = _response_times(claim, inputs)
    elif name == "process-safety-time":
        times = _process_times(claim, inputs)
        inputs.pop("rate_per_min", None)  # the claim holds it from now on
    elif name == "multipliers":
        _check_against_site_table(claim, inputs)
    worksheets = dict(claim.latest.worksheets)
    stored: dict[str, Any] = {"inputs": inputs}
    if sheet.reasons:
        stored["reasons"] = sheet.reasons
    # An import writes a blank part as an empty one, and a form leaves it out. That is no change.
    if name not in worksheets or flattened(worksheets[name]) != flattened(stored):
        worksheets[name] = stored
    return {"worksheets": worksheets, **times}


def _check_against_site_table(claim: Claim, inputs: Mapping[str, Any]) -> None:
    try:
        policy_of(claim.site).multipliers.check_ratings(inputs)
    except hrmodels.InvalidInputError as error:
        raise as_validation_error(error) from error


def _response_times(claim: Claim, inputs: Mapping[str, Any]) -> dict[str, Any]:
    result = hrmodels.human_factors_time(**inputs)
    times: dict[str, Any] = {
        "dead_time_min": rounded(result.dead_time_min, up=True),
        "t99_min": rounded(result.t99_min, up=True),
    }
    if result.t99_min < policy_of(claim.site).limits.default_t99_min and not claim.latest.t99_reason:
        times["t99_reason"] = "Built up in the human factors time worksheet."
    return times


def _process_times(claim: Claim, inputs: Mapping[str, Any]) -> dict[str, Any]:
    known = {"setpoint": claim.alarm.of_record.setpoint, "rate_per_min": claim.latest.rate_of_change_per_minute or None}
    given = dict(inputs)
    for name, value in known.items():
        if value is not None:
            given[name] = value
    try:
        minutes = hrmodels.process_safety_time(**given).process_safety_time_min
    except hrmodels.InvalidInputError as error:
        raise as_validation_error(error) from error
    rises = given["limit"] > given["setpoint"]
    condition = policy_of(claim.site).key(claim.alarm.tag, claim.alarm.condition).condition
    if RISING.get(condition, rises) != rises:
        side = "above" if RISING[condition] else "below"
        raise ValidationError({"limit": f"It must lie {side} the setpoint of {as_text(given['setpoint'])}."})
    times = {"process_safety_time_min": rounded(minutes, up=False)}
    if known["setpoint"] is not None:  # so that the time stops counting if the setpoint moves
        times["for_setpoint"] = known["setpoint"]
    if known["rate_per_min"] is None:
        times["rate_of_change_per_minute"] = abs(given["rate_per_min"]) * (1 if rises else -1)
    return times
