"""The power of the one-sided test that one response rate exceeds p0."""

import math
from statistics import NormalDist
from typing import Literal, NamedTuple

from sapflow.design.multistage import binomial_mass, binomial_tail

Approximation = Literal["arcsine", "normal", "normal_corrected"]


class ExactTest(NamedTuple):
    reject_at_least: int
    """One more than the subjects, if no count is rare enough."""
    alpha: float
    power: float


def exact_test(n: int, p0: float, p1: float, alpha: float) -> ExactTest:
    null, alternative = (binomial_tail(binomial_mass(n, rate)) for rate in (p0, p1))
    highest_accepted = int((null > alpha * (1 + 1e-12)).sum())
    return ExactTest(highest_accepted + 1, float(null[highest_accepted]), float(alternative[highest_accepted]))


def approximate_power(n: int, p0: float, p1: float, alpha: float, method: Approximation) -> float:
    normal = NormalDist()
    critical = normal.inv_cdf(1 - alpha)
    if method == "arcsine":
        return normal.cdf(2 * math.sqrt(n) * (math.asin(math.sqrt(p1)) - math.asin(math.sqrt(p0))) - critical)
    gain = p1 - p0 - (1 / (2 * n) if method == "normal_corrected" else 0)
    return normal.cdf((math.sqrt(n) * gain - critical * math.sqrt(p0 * (1 - p0))) / math.sqrt(p1 * (1 - p1)))
