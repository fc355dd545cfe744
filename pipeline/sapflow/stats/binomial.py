"""Confidence intervals for one proportion."""

import math
from typing import NamedTuple


class Interval(NamedTuple):
    estimate: float
    lower: float
    upper: float


def clopper_pearson(successes: int, n: int, confidence: float = 0.95) -> Interval:
    """The exact interval of PROC FREQ and R's binom.test."""
    from scipy.special import betaincinv  # slow to import, and `sapflow derive` does not need it

    if not 0 <= successes <= n:
        raise ValueError(f"{successes} successes in {n} trials")
    if n == 0:
        return Interval(math.nan, math.nan, math.nan)
    tail = (1 - confidence) / 2
    lower = betaincinv(successes, n - successes + 1, tail) if successes else 0.0
    upper = betaincinv(successes + 1, n - successes, 1 - tail) if successes < n else 1.0
    return Interval(successes / n, float(lower), float(upper))
