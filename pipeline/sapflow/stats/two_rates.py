"""Two rates compared by the score method of Miettinen and Nurminen (1985), plain or over strata.

The variance is that at the most likely rates under each trial value, times N / (N - 1).
"""

import math
from collections.abc import Callable
from statistics import NormalDist
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sapflow.stats.binomial import Interval

Floats = NDArray[np.float64]
Contrast = Literal["difference", "ratio"]
Weights = Literal["miettinen_nurminen", "mantel_haenszel", "sample_size"]

_LOG_RATIO_RANGE = 30.0
_PRECISION = 1e-12


class Counts(NamedTuple):
    """x1 of n1 subjects against x2 of n2, with an element for each stratum."""

    x1: Floats
    n1: Floats
    x2: Floats
    n2: Floats

    @classmethod
    def of(cls, x1: ArrayLike, n1: ArrayLike, x2: ArrayLike, n2: ArrayLike) -> "Counts":
        """A stratum in which either arm has no subjects compares nothing, and is left out."""
        table = np.array([x1, n1, x2, n2], dtype=float).reshape(4, -1)
        if not ((table[::2] >= 0) & (table[::2] <= table[1::2])).all():
            raise ValueError(f"successes and trials do not fit: {table.tolist()}")
        return cls(*table[:, (table[1::2] > 0).all(axis=0)])


def rates_at_difference(counts: Counts, difference: float | Floats) -> tuple[Floats, Floats]:
    """The most likely rates with p1 - p2 = difference: the root of a cubic, in closed form."""
    x1, n1, x2, n2 = counts
    n, x = n1 + n2, x1 + x2
    b = ((n + n2) * difference - n - x) / (3 * n)
    c = ((n2 * difference - n - 2 * x2) * difference + x) / (3 * n)
    q = b * b * b - 1.5 * b * c + x2 * difference * (1 - difference) / (2 * n)
    radius = np.sqrt(np.maximum(b * b - c, 1e-100))
    angle = np.arccos(np.minimum(np.maximum(q / (radius * radius * radius), -1), 1))
    root = np.where(difference == 0, x / n, 2 * radius * np.cos((np.pi + angle) / 3) - b)
    second = np.minimum(np.maximum(root, np.maximum(0, -difference)), np.minimum(1, 1 - difference))
    return second + difference, second


def rates_at_ratio(counts: Counts, ratio: float) -> tuple[Floats, Floats]:
    """The most likely rates with p1 / p2 = ratio: the lower root of a quadratic."""
    x1, n1, x2, n2 = counts
    first, other = (n1 + x2) * ratio, n2 + x1
    discriminant = (first - other) ** 2 + 4 * ratio * (n1 - x1) * (n2 - x2)
    second = np.minimum(2 * (x1 + x2) / (first + other + np.sqrt(discriminant)), 1)
    return np.minimum(second * ratio, 1), second


def score(counts: Counts, contrast: Contrast, value: float, weights: Weights = "miettinen_nurminen") -> float:
    """The z statistic against a value of the contrast; positive if the data say more. NaN if it is 0 / 0."""
    x1, n1, x2, n2 = counts
    slope, shift = (1.0, value) if contrast == "difference" else (value, 0.0)
    p1, p2 = rates_at_difference(counts, value) if contrast == "difference" else rates_at_ratio(counts, value)
    variance = (p1 * (1 - p1) / n1 + slope**2 * p2 * (1 - p2) / n2) * (n1 + n2) / (n1 + n2 - 1)
    weight = n1 + n2 if weights == "sample_size" else n1 * n2 / (n1 + n2)
    if weights == "miettinen_nurminen" and len(weight) > 1:
        weight = _iterated(weight / weight.sum(), counts, p1, p2, None if contrast == "difference" else value)
    excess = float(weight @ (x1 / n1 - slope * x2 / n2 - shift))
    spread = math.sqrt(max(float(weight**2 @ variance), 0))
    if spread:
        return excess / spread
    return math.copysign(math.inf, excess) if excess else math.nan


def _iterated(weight: Floats, counts: Counts, p1: Floats, p2: Floats, ratio: float | None) -> Floats:
    """The paper's weights, its equations 16 and 18. They depend on the mean rates that they themselves give."""
    for _ in range(200):
        r1, r2 = float(weight @ p1), float(weight @ p2)
        first, second = (r1 * (1 - r1), r2 * (1 - r2)) if ratio is None else (1 - r1, ratio * (1 - r2))
        if max(first, second) < _PRECISION:
            break
        inverse = 1 / (max(first, 0) / counts.n1 + max(second, 0) / counts.n2)
        weight, previous = inverse / inverse.sum(), weight
        if np.abs(weight - previous).max() < _PRECISION:
            break
    return weight


def miettinen_nurminen(
    counts: Counts, contrast: Contrast, confidence: float = 0.95, weights: Weights = "miettinen_nurminen"
) -> Interval:
    """The values at which the score is 0 and ±z. A ratio is infinite if only the second arm has no successes."""
    x1, n1, x2, n2 = counts
    if not len(n1):
        return Interval(math.nan, math.nan, math.nan)
    if contrast == "ratio" and not (x1 + x2).any():
        return Interval(math.nan, 0.0, math.inf)

    def where_score_is(z: float) -> float:
        def is_below(value: float) -> bool:
            found = score(counts, contrast, value, weights)
            return (0 if math.isnan(found) else found) > z

        if contrast == "difference":
            return _crossing(is_below, 1.0)
        if (z <= 0 and not x2.any()) or (z >= 0 and not x1.any()):
            return math.inf if x1.any() else 0.0
        return math.exp(_crossing(lambda log: is_below(math.exp(log)), _LOG_RATIO_RANGE))

    z = NormalDist().inv_cdf((1 + confidence) / 2)
    p1, p2 = x1 / n1, x2 / n2
    if (p1 == p2).all():
        estimate = float(contrast == "ratio")
    elif len(n1) == 1 and (contrast == "difference" or x2.any()):
        estimate = float((p1 - p2 if contrast == "difference" else p1 / p2)[0])
    else:
        estimate = where_score_is(0)
    return Interval(estimate, where_score_is(z), where_score_is(-z))


def _crossing(is_below: Callable[[float], bool], reach: float) -> float:
    """By bisection between ±reach. If it never crosses, the end itself."""
    low, high = -reach, reach
    while high - low > _PRECISION * 1e-2:
        middle = (low + high) / 2
        low, high = (middle, high) if is_below(middle) else (low, middle)
    return low if low == -reach else high
