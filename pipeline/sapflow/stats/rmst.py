"""The restricted mean survival time: the area under a Kaplan-Meier curve up to a time, as in PROC LIFETEST."""

import math
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from sapflow.stats.kaplan_meier import Curve
from sapflow.stats.normal import two_sided_p


class Estimate(NamedTuple):
    """An estimate with normal limits. The p-value is two-sided; for a ratio, `se` is that of its logarithm."""

    estimate: float
    se: float
    lower: float
    upper: float
    p: float


def restricted_mean(curve: Curve, tau: float) -> Estimate:
    """There is none if the curve stops, above zero, before tau."""
    if not len(curve.observed) or (curve.at_risk(tau) == 0 and (curve.survival > 0).all()):
        return _normal(math.nan, math.nan, curve.confidence)
    steps = int(curve.steps_until(tau))
    times, heights = curve.time[:steps], np.append(1, curve.survival[:steps])
    areas = np.diff(np.concatenate([[0], times, [tau]])) * heights
    remaining = np.cumsum(areas[::-1])[::-1][1:]
    at_risk = len(curve.observed) - np.searchsorted(np.sort(curve.observed), times)
    events = np.unique(curve.observed[curve.is_event], return_counts=True)[1][:steps]
    # Where the last subjects at risk have the event, no area remains, and the term is zero.
    variance = (remaining**2 * events / (at_risk * np.maximum(at_risk - events, 1))).sum()
    return _normal(float(areas.sum()), math.sqrt(variance), curve.confidence)


def difference(first: Estimate, second: Estimate, confidence: float = 0.95) -> Estimate:
    return _normal(first.estimate - second.estimate, math.hypot(first.se, second.se) or math.nan, confidence)


def ratio(first: Estimate, second: Estimate, confidence: float = 0.95) -> Estimate:
    if not (first.estimate > 0 and second.estimate > 0):
        return _normal(math.nan, math.nan, confidence)
    se = math.hypot(first.se / first.estimate, second.se / second.estimate) or math.nan
    log = _normal(math.log(first.estimate / second.estimate), se, confidence)
    return Estimate(math.exp(log.estimate), se, math.exp(log.lower), math.exp(log.upper), log.p)


def _normal(estimate: float, se: float, confidence: float) -> Estimate:
    margin = NormalDist().inv_cdf(0.5 + confidence / 2) * se
    p = two_sided_p(estimate / se) if se else math.nan
    return Estimate(estimate, se, estimate - margin, estimate + margin, p)
