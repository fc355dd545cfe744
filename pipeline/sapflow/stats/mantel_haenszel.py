"""The Cochran-Mantel-Haenszel test and the Mantel-Haenszel odds ratio, for 2 × 2 tables in strata."""

import math
from statistics import NormalDist
from typing import NamedTuple

from sapflow.stats.binomial import Interval
from sapflow.stats.normal import upper_tail
from sapflow.stats.two_rates import Counts


class ChiSquare(NamedTuple):
    chisq: float
    p: float
    """Two-sided."""
    z: float
    """Its root; positive if the first arm has more successes than expected."""


def cmh_test(counts: Counts, continuity_correction: bool = False) -> ChiSquare:
    """PROC FREQ has no correction. R's mantelhaen.test has, unless the excess is below one half."""
    x1, n1, x2, n2 = counts
    n, x = n1 + n2, x1 + x2
    excess = math.fsum((x1 * n2 - x2 * n1) / n)
    variance = math.fsum(n1 * n2 * x * (n - x) / (n * n * (n - 1)))
    if continuity_correction and abs(excess) >= 0.5:
        excess -= math.copysign(0.5, excess)
    z = excess / math.sqrt(variance) if variance else math.nan
    return ChiSquare(z * z, 2 * upper_tail(abs(z)), z)


def odds_ratio(counts: Counts, confidence: float = 0.95) -> Interval:
    """With the limits of Robins, Breslow and Greenland, which for one stratum are Woolf's. 0 and ∞ have none."""
    x1, n1, x2, n2 = counts
    n = n1 + n2
    favouring, opposing = x1 * (n2 - x2) / n, x2 * (n1 - x1) / n
    r, s = math.fsum(favouring), math.fsum(opposing)
    if not (r and s):
        return Interval(math.inf if r else 0.0 if s else math.nan, math.nan, math.nan)
    concordant = (x1 + n2 - x2) / n
    variance = math.fsum((concordant / r + (1 - concordant) / s) * (favouring / r + opposing / s)) / 2
    factor = math.exp(NormalDist().inv_cdf((1 + confidence) / 2) * math.sqrt(variance))
    return Interval(r / s, r / s / factor, r / s * factor)
