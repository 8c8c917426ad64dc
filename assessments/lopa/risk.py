"""A scenario's frequency, from its revision and its claims' verdicts. No Django."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple, Protocol

from pydantic import Field

import hrmodels
from alarmreg.common.formatting import format_number, format_rounded_down, format_rounded_up, join_with_and
from alarmreg.names import AlarmKey
from alarmreg.register.policy import Limits, Policy
from alarmreg.safety.layer_credit import why_each_earns_nothing
from alarmreg.safety.layers import LAYER_KINDS, Layer, LayerKind, Modifier, position_among
from assessments.verdicts.judge.result import Summary
from assessments.verdicts.judge.snapshot import Facts

# `lost` was tolerable as claimed and is not today; `gap` is not tolerable even as claimed.
Status = Literal["lost", "gap", "unknown", "tolerable"]
STATUS_LABELS: dict[Status, str] = {
    "lost": "No longer tolerable",
    "gap": "Not tolerable as claimed",
    "unknown": "Unknown",
    "tolerable": "Tolerable",
}
DEFAULT_LIMITS = Limits()
NEVER_SHOWN = "Not shown to be tolerable"  # `lost`, where there has been no credit to lose


class ScenarioInputs(Protocol):
    """What this module reads of a scenario's revision."""

    initiating_per_year: float | None
    tolerable_per_year: float | None
    initiator_is_bpcs: bool | None
    initiator_equipment: list[str]
    modifiers: list[dict[str, object]]
    layers: list[dict[str, object]]


class ClaimedIpl(NamedTuple):
    """A claim on an alarm as a protection layer, with its verdict."""

    id: int
    key: AlarmKey
    label: str
    claimed_pfd: float
    judgement: Summary | None
    is_stale: bool = False
    was_credited: bool = False  # on any day
    alarm_id: int = 0
    bypass: str = ""  # a sentence on the permit under which the alarm is out of service, if it is


class LayerRisk(Facts):
    """One layer of a scenario, with its PFD as claimed and as supported."""

    kind: LayerKind
    name: str
    tag: str = ""
    claimed_pfd: float
    supported_pfd: float
    note: str = ""
    claim: int | None = None
    outcome: str = ""
    is_bypassed: bool = False  # under a permit, so it earns nothing whatever its verdict
    # An alarm's supported PFD in two steps, for the event tree.
    annunciation_pfd: float | None = None
    operator_pfd: float | None = None

    @property
    def kind_label(self) -> str:
        return LAYER_KINDS[self.kind]

    @property
    def label(self) -> str:
        return self.tag or self.name

    @property
    def is_unlinked(self) -> bool:
        return self.kind == "alarm" and self.claim is None

    def earning_nothing(self) -> "LayerRisk":
        """This layer with no credit, claimed or supported. It is for a claim that the study does not take."""
        return self.but(claimed_pfd=1.0, supported_pfd=1.0, annunciation_pfd=None, operator_pfd=None)


class Frequency(Facts):
    per_year: float
    tolerable: bool | None
    risk_reduction_needed: float | None
    sil_needed: str | None
    working: tuple[str, ...]


class Risk(Facts):
    """A scenario's frequency as claimed and as supported, and whether that is tolerable."""

    status: Status = Field(
        description="`lost` is tolerable only as claimed, and `gap` is not tolerable even as claimed. `unknown` lacks a "
        "frequency, or only its approval."
    )
    headline: str
    stale: bool
    initiating_per_year: float | None
    tolerable_per_year: float | None
    modifiers: tuple[Modifier, ...]
    layers: tuple[LayerRisk, ...]
    claimed: Frequency | None
    supported: Frequency | None
    needs: tuple[str, ...]  # the ways to close the gap

    @property
    def label(self) -> str:
        return self.headline.partition(":")[0]

    @property
    def lacks(self) -> str:
        """What to do about an unknown status."""
        if self.status != "unknown":
            return ""
        frequencies = {"initiating": self.initiating_per_year, "tolerable": self.tolerable_per_year}
        blank = [name for name, per_year in frequencies.items() if per_year is None]
        return f"Enter the {' and the '.join(blank)} frequency." if blank else "Have the scenario approved."


def risk_of(study: ScenarioInputs, claims: Sequence[ClaimedIpl], policy: Policy, *, is_approved: bool) -> Risk:
    layers = layers_of(study, claims, policy)
    modifiers = tuple(Modifier.model_validate(modifier) for modifier in study.modifiers)
    claimed = frequency(study, modifiers, [layer.claimed_pfd for layer in layers])
    supported = frequency(study, modifiers, [layer.supported_pfd for layer in layers])
    status = status_of(claimed, supported)
    doubt = ""
    if status == "tolerable" and not is_approved:
        status = "unknown"
        doubt = ", but the scenario is not approved"
    if bypassed := [layer.label for layer in layers if layer.is_bypassed]:
        doubt = f", with {join_with_and(bypassed)} bypassed{doubt}"
    had_credit = is_approved and any(claim.was_credited for claim in claims)
    label = NEVER_SHOWN if status == "lost" and not had_credit else STATUS_LABELS[status]
    return Risk(
        status=status,
        headline=f"{label}: {risk_summary(study, supported)}{doubt}",
        stale=any(claim.is_stale for claim in claims),
        initiating_per_year=study.initiating_per_year,
        tolerable_per_year=study.tolerable_per_year,
        modifiers=modifiers,
        layers=tuple(layers),
        claimed=claimed,
        supported=supported,
        needs=tuple(ways_to_close_gap(layers, supported)) if supported and supported.tolerable is False else (),
    )


def layers_of(study: ScenarioInputs, claims: Sequence[ClaimedIpl], policy: Policy) -> list[LayerRisk]:
    """The study's layers, with each claim in the place of the alarm layer that names it."""
    stated = [Layer.model_validate(layer) for layer in study.layers]
    places = dict(enumerate(layers_without_claims(stated, study, policy.limits)))
    names_alarms = any(layer.kind == "alarm" for layer in stated)
    unlisted = []
    # Where two claims answer to one layer, the better has it.
    for claim in sorted(claims, key=lambda claim: alarm_layer(claim, "").supported_pfd):
        at, layer = position_among(stated, claim.key, policy)
        if layer and places[at].claim is None:
            places[at] = alarm_layer(claim, layer.name)
            continue
        own = alarm_layer(claim, "")
        is_noted_already = claim.judgement and claim.judgement.takes_nothing
        if stated and not is_noted_already:
            own = own.but(note=f"{own.note} The study's layers do not name it.".strip())
        if names_alarms:
            own = own.earning_nothing()
        unlisted.append((at - 0.5, own))  # just before the layer at that position
    in_order = sorted([*places.items(), *unlisted], key=lambda pair: pair[0])
    return [layer for _, layer in in_order]


def layers_without_claims(
    layers: Sequence[Layer], study: ScenarioInputs, limits: Limits = DEFAULT_LIMITS
) -> Iterator[LayerRisk]:
    """Each layer by what the study says of it. Of those that share equipment, only the best earns."""
    notes = why_each_earns_nothing(layers, study, limits)
    for layer, note in zip(layers, notes, strict=True):
        pfd = layer.pfd or 1
        yield LayerRisk(
            kind=layer.kind,
            name=layer.name,
            tag=layer.tag,
            claimed_pfd=pfd,
            supported_pfd=1 if note else pfd,
            note=note,
        )


def alarm_layer(claim: ClaimedIpl, name: str) -> LayerRisk:
    """The layer that a claim makes. It never takes more credit than was claimed, however good the verdict."""
    verdict = claim.judgement
    pfd = max(claim.claimed_pfd, verdict.supported_pfd) if verdict else 1
    layer = LayerRisk(
        kind="alarm",
        name=name,
        tag=claim.label,
        claimed_pfd=claim.claimed_pfd,
        supported_pfd=pfd,
        note=next(iter(verdict.reasons), "") if verdict else "It has no verdict, so it earns nothing.",
        claim=claim.id,
        outcome=verdict.outcome if verdict else "incomplete",
    )
    if verdict and verdict.takes_nothing:
        return layer.earning_nothing().but(note=f"{verdict.takes_nothing} So its claim earns nothing here.")
    if claim.bypass:
        return layer.but(supported_pfd=1.0, note=f"{claim.bypass} It earns nothing meanwhile.", is_bypassed=True)
    if verdict is None or verdict.budget.calculated is None or pfd >= 1:
        return layer
    annunciation_pfd = (verdict.budget.alarm_pfd or 0) + verdict.budget.hidden_share
    operator_pfd = pfd - annunciation_pfd
    # Where a floor, a cap or the claim sets the layer's PFD, the operator's branch takes up the difference.
    is_sum = pfd <= verdict.budget.calculated * (1 + 1e-9)
    if not is_sum:
        operator_pfd /= 1 - annunciation_pfd
    return layer.but(annunciation_pfd=annunciation_pfd, operator_pfd=operator_pfd)


def frequency(study: ScenarioInputs, modifiers: Sequence[Modifier], pfds: Sequence[float]) -> Frequency | None:
    if study.initiating_per_year is None:
        return None
    result = hrmodels.lopa(
        initiating_per_year=study.initiating_per_year,
        layers=tuple(pfds),
        modifiers=tuple(modifier.probability for modifier in modifiers),
        tolerable_per_year=study.tolerable_per_year,
    )
    return Frequency(
        per_year=result.mitigated_per_year,
        tolerable=result.tolerable,
        risk_reduction_needed=result.risk_reduction_needed,
        sil_needed=result.sil_needed and hrmodels.SILS[result.sil_needed].label,
        working=result.working,
    )


def status_of(claimed: Frequency | None, supported: Frequency | None) -> Status:
    if claimed is None or supported is None or supported.tolerable is None:
        return "unknown"
    if supported.tolerable:
        return "tolerable"
    return "lost" if claimed.tolerable else "gap"


def risk_summary(study: ScenarioInputs, supported: Frequency | None) -> str:
    if supported is None:
        return "the initiating frequency is not given"
    today = f"{format_rounded_up(supported.per_year)} a year"
    if study.tolerable_per_year is None:
        return f"{today}, but no tolerable frequency is given"
    return f"{today}, against {format_number(study.tolerable_per_year)} tolerable"


def sil_of(pfd: float) -> str:
    band = hrmodels.lopa(initiating_per_year=1, tolerable_per_year=max(pfd, 1e-30)).sil_needed
    return hrmodels.SILS["below_sil_1" if band in (None, "none") else band].label.replace("Be", "be")


def ways_to_close_gap(layers: Sequence[LayerRisk], supported: Frequency) -> Iterator[str]:
    """The ways to close the gap to the tolerable frequency: a better SIF, or else a further layer."""
    gap = supported.risk_reduction_needed or 1
    functions = [layer for layer in layers if layer.kind == "sif"]
    for function in functions:
        pfd = function.supported_pfd
        needed_pfd = pfd / gap
        sil = sil_of(pfd)
        needed_sil = sil_of(needed_pfd)
        band = f"still {sil}" if needed_sil == sil else f"{needed_sil} in place of {sil}"
        yield f"{function.label} would need a PFD of {format_rounded_down(needed_pfd)}, not {format_number(pfd)}: {band}."
    if not functions:
        yield f"A further risk reduction of {format_rounded_up(gap)} is needed ({sil_of(1 / gap)})."
