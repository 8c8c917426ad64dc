"""The Success Likelihood Index Method."""

import math
from typing import Annotated

from pydantic import Field

from hrmodels.errors import InvalidInputError
from hrmodels.fields import MAX_ITEMS, ConstantsStanding, Name, Number, Probability, Record, Result, Version, label
from hrmodels.registry import method

Score = Annotated[Number, Field(ge=0, le=100)]
# Anchors closer than this cannot fix a slope.
CLOSEST_ANCHORS = 1


class SlimFactor(Record):
    """Something that the team thinks shapes success in this task."""

    name: Annotated[Name | None, label("Factor", "Such as training, procedures or time.")] = None
    rating: Annotated[Score, label("Rating", "From 0, the worst for success, to 100, the best.")]
    weight: Annotated[
        Number, Field(ge=0.001, le=1000), label("Weight", "Its importance beside the others, on any scale.")
    ] = 1


class SlimAnchor(Record):
    """A similar task whose error probability is known."""

    index: Annotated[Score, label("Success likelihood index", "Its weighted mean rating on the same factors.")]
    hep: Annotated[Probability, Field(gt=0), label("Known error probability", "From drills, records or a handbook.")]


class Slim(Result):
    index: Annotated[float, label("Success likelihood index")]
    hep: Annotated[float, label("Human error probability")]
    extrapolated: Annotated[bool, label("Outside the anchors", "If so, the figure is a guess beyond the evidence.")]
    version: Version = "1"
    standing: ConstantsStanding = "second-hand"


@method(
    "slim",
    title="SLIM",
    family="comparison",
    source="Embrey's SLIM, through secondary sources",
    headline="hep",
    example={
        "factors": [{"name": "Training", "rating": 50}, {"name": "Procedures", "rating": 70}],
        "worse_anchor": {"index": 20, "hep": 0.1},
        "better_anchor": {"index": 80, "hep": 0.0001},
    },
)
def slim(
    *,
    factors: Annotated[
        tuple[SlimFactor, ...],
        Field(min_length=1, max_length=MAX_ITEMS),
        label("Factors", "The few things that matter most to success, each rated and weighted."),
    ],
    worse_anchor: Annotated[SlimAnchor, label("Less reliable anchor task", "The one with the lower index.")],
    better_anchor: Annotated[SlimAnchor, label("More reliable anchor task", "The one with the higher index.")],
) -> Slim:
    """The probability of error from the team's own ratings, calibrated against two tasks for which it is known.

        index = Σ weight × rating / Σ weight
        log10(HEP) is linear in the index through the two anchors; HEP is at most 1

    Ratings are 0 to 100. The better anchor has the higher index and the lower HEP. Source: Embrey's SLIM, second-hand.

    A rating of 0 is the worst. The result is only as good as the anchors, and `extrapolated` says when the index lies
    outside them.

    >>> round(slim(factors=(SlimFactor(rating=50), SlimFactor(rating=70)),
    ...            worse_anchor=SlimAnchor(index=20, hep=0.1), better_anchor=SlimAnchor(index=80, hep=1e-4)).hep, 6)
    0.001
    """
    worse = worse_anchor
    better = better_anchor
    if better.index - worse.index < CLOSEST_ANCHORS:
        raise InvalidInputError(
            {"better_anchor.index": f"should be at least {CLOSEST_ANCHORS} above the other anchor's"}
        )
    if better.hep >= worse.hep:
        raise InvalidInputError({"better_anchor.hep": "should be below the other anchor's"})
    total_weight = sum(factor.weight for factor in factors)
    index = sum(factor.weight * factor.rating for factor in factors) / total_weight
    slope = (math.log10(better.hep) - math.log10(worse.hep)) / (better.index - worse.index)
    exponent = math.log10(worse.hep) + slope * (index - worse.index)
    hep = 10 ** min(0, exponent)
    weighted = " + ".join(f"{factor.weight:g} × {factor.rating:g}" for factor in factors)
    return Slim(
        index=index,
        hep=hep,
        extrapolated=not worse.index <= index <= better.index,
        working=(
            f"index = ({weighted}) / {total_weight:g} = {index:g}",
            f"slope = (log {better.hep:g} − log {worse.hep:g}) / ({better.index:g} − {worse.index:g}) = {slope:g}",
            f"log HEP = log {worse.hep:g} − {-slope:g} × ({index:g} − {worse.index:g}) = {exponent:g}",
            f"HEP = min(1, 10^{exponent:g}) = {hep:.4g}",
        ),
    )
