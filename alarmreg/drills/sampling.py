"""The size of a plan, and its random draw."""

import hashlib
import math
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple, TypeVar

import hrmodels

A = TypeVar("A")
ALLOWED_RATE = 0.1


class SampleSize(NamedTuple):
    """How many drills a plan has, and how many failures reject its group."""

    population: int
    sample_size: int
    reject_at: int
    reject_at_with_stress: int


def sample_size(operators: int, alarms: int, margin: float, *, is_full: bool) -> SampleSize:
    plan = hrmodels.drill_plan(operators=operators, alarms=alarms, margin=margin)
    if not is_full:
        return SampleSize(plan.population, plan.sample_size, plan.reject_at, plan.reject_at_with_stress)
    # With every pair drilled there is no margin: the group fails once its rate, doubled for stress, is over 0.1.
    reject_at = _failures_above(ALLOWED_RATE, plan.population)
    reject_at_with_stress = _failures_above(ALLOWED_RATE / 2, plan.population)
    return SampleSize(plan.population, plan.population, reject_at, reject_at_with_stress)


def _failures_above(rate: float, drills: int) -> int:
    """The fewest failures that are more than this share of the drills."""
    return math.floor(round(drills * rate, 9)) + 1


def draw_sample(operators: Sequence[str], alarms: Sequence[A], seed: int, count: int) -> list[tuple[str, A]]:
    """Pairs in the order of SHA-256 of `seed|operator|alarm`, which anyone can repeat, in any language or year."""
    pairs = product(operators, alarms)
    return sorted(pairs, key=lambda pair: hashlib.sha256(f"{seed}|{pair[0]}|{pair[1]}".encode()).digest())[:count]
