"""Exact binomial tails. SciPy has these, but importing it would cost more than the whole library."""

import math

NEGLIGIBLE = 1e-17
HALVINGS = 60


def at_most(failures: int, trials: int, rate: float) -> float:
    """The chance of no more than `failures` in `trials`, for a rate strictly between 0 and 1.

    >>> round(at_most(1, 3, 0.5), 12)
    0.5
    """
    if failures >= trials:
        return 1.0
    if failures > trials * rate:
        return 1 - _lower_tail(trials - failures - 1, trials, math.log1p(-rate), math.log(rate))
    return _lower_tail(failures, trials, math.log(rate), math.log1p(-rate))


def _lower_tail(k: int, n: int, log_p: float, log_q: float) -> float:
    """P(at most k of n), for k up to the mean. The terms only shrink on the way down, so the sum can stop early."""
    term = math.exp(math.lgamma(n + 1) - math.lgamma(k + 1) - math.lgamma(n - k + 1) + k * log_p + (n - k) * log_q)
    total = term
    odds = math.exp(log_q - log_p)
    while k > 0 and term > total * NEGLIGIBLE:
        term *= k / (n - k + 1) * odds
        total += term
        k -= 1
    return total


def upper_bound(failures: int, trials: int, risk: float) -> float:
    """The one-sided Clopper-Pearson bound: the rate at which so few failures would be seen with chance `risk`.

    >>> round(upper_bound(0, 59, 0.05), 4)
    0.0495
    """
    if failures == trials:
        return 1.0
    low = failures / trials
    high = 1.0
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        if middle == high:
            break
        if at_most(failures, trials, middle) > risk:
            low = middle
        else:
            high = middle
    return high
