"""The survival of each embedded pathway, by two estimators, with the covariances that shared subjects cause.

Both weight a subject by the inverse of the observed share of the second treatment, and take that share as known.
"""

from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from sapflow.stats.kaplan_meier import Curve, Software, Transform, at_or_before, pointwise_limits, reaches
from sapflow.stats.smart.trial import Floats, Mask, RiskSets, Trial, ratio


class Estimates(NamedTuple):
    """At one time. A pathway that cannot be estimated has NaN."""

    survival: Floats
    covariance: Floats

    @property
    def se(self) -> Floats:
        return np.sqrt(np.maximum(np.diag(self.covariance), 0))

    def limits(self, confidence: float, transform: Transform) -> tuple[Floats, Floats]:
        """Pointwise limits. There are none at 0 or 1, where the standard error vanishes."""
        survival = np.where((self.survival > 0) & (self.survival < 1), self.survival, np.nan)
        spread = NormalDist().inv_cdf(0.5 + confidence / 2) * self.se / survival
        return pointwise_limits(survival, spread, transform)

    def only(self, estimable: Mask) -> "Estimates":
        known = np.where(estimable, 1, np.nan)
        return Estimates(self.survival * known, self.covariance * np.outer(known, known))


def followed_to(trial: Trial, time: float) -> Mask:
    """Subject by pathway: who is at risk at this time, and has followed the pathway until then."""
    state = np.where(at_or_before(trial.switch, time), trial.state, trial.arm)
    return np.asarray(trial.layout.follows[state] & reaches(trial.time, time)[:, None])


class WeightedRiskSet:
    """Guo and Tsiatis (2005): exp(-Nelson-Aalen), with weights that change when the second stage starts."""

    def __init__(self, trial: Trial) -> None:
        self._sets = sets = RiskSets(trial)
        self._weights = trial.layout.weights(trial.observed_probabilities)
        self._at_risk = sets.at_risk @ self._weights
        self._hazard = ratio(sets.events @ self._weights, self._at_risk)
        self.times = sets.times

    def at(self, time: float) -> Estimates:
        so_far = at_or_before(self.times, time)[:, None]
        survival = np.exp(-(self._hazard * so_far).sum(axis=0))
        weight = self._weights * ratio(so_far.astype(float), self._at_risk)[:, None, :]
        influence = self._sets.residuals(weight, self._hazard) * survival
        return Estimates(survival, influence.T @ influence).only(self._sets.trial.represented)

    def curves(self, confidence: float, transform: Transform, software: Software) -> list[Curve]:
        """Each pathway's whole curve, whose data are the subjects who follow it to the end."""
        trial, curves = self._sets.trial, []
        steps = np.empty((len(self.times), 4, len(trial.layout.pathways)))
        for step, found in zip(steps, map(self.at, self.times.tolist()), strict=True):
            step[:] = found.survival, found.se, *found.limits(confidence, transform)
        for pathway, own in enumerate(trial.layout.follows[trial.final_state].T):
            falls = (self._hazard[:, pathway] > 0) & trial.represented[pathway]
            survival, se, lower, upper = steps[falls, :, pathway].T
            data = trial.time[own], trial.event[own], self.times[falls]
            curves.append(Curve(*data, survival, se, lower, upper, confidence, transform, software))
        return curves


def inverse_probability(trial: Trial, time: float, restricted: bool = True) -> Estimates:
    """Lunceford, Davidian and Tsiatis (2002): the weighted share of survivors among the uncensored subjects.

    If `restricted`, lifetimes are cut off just after `time`, so whoever is followed that long is uncensored.
    Otherwise only deaths are, as in the R package DTR, and the estimate is too low if anyone outlives follow-up.
    """
    layout = trial.layout
    dead = trial.event & at_or_before(trial.time, time)
    ends, complete = trial.time, trial.event
    if restricted:
        alive = ~dead & reaches(trial.time, time)
        # A subject who is censored at the time of a death was at risk for it.
        ends, complete = np.where(alive, np.inf, np.where(dead, ends, np.nextafter(ends, np.inf))), dead | alive
    weights = layout.weights(trial.observed_probabilities)[trial.state]
    count = len(layout.pathways)
    survival, covariance = np.full(count, np.nan), np.zeros((count, count))
    for arm in np.unique(trial.arm).tolist():
        own, order = layout.pathway_arms == arm, np.flatnonzero(trial.arm == arm)
        order = order[np.argsort(ends[order], kind="stable")]
        uncensored = _censoring_curve(ends[order], complete[order], rounded=not restricted)
        found = _in_one_arm(ends[order], complete[order], dead[order], weights[order][:, own], uncensored)
        survival[own], covariance[np.ix_(own, own)] = found
    return Estimates(survival, covariance).only(trial.represented & ~np.isnan(survival))


def _censoring_curve(ends: Floats, complete: Mask, rounded: bool) -> Floats:
    """The Kaplan-Meier probability of being uncensored just after each of the rising times.

    If `rounded`, times are matched to the curve at 4 decimals, as in DTR.
    """
    times, censored = np.unique(ends[~complete], return_counts=True)
    curve = np.append(1, np.cumprod(1 - censored / (len(ends) - np.searchsorted(ends, times))))
    steps, first = np.unique(times.round(4) if rounded else times, return_index=True)
    passed = np.searchsorted(steps, ends.round(4) if rounded else ends, side="right")
    return np.asarray(curve[np.append(0, first + 1)[passed]])


def _in_one_arm(ends: Floats, complete: Mask, dead: Mask, weights: Floats, uncensored: Floats) -> Estimates:
    """The subjects are in the order of their times."""
    n, observed = len(ends), ratio(complete.astype(float), uncensored)
    totals = observed @ weights
    failed = ratio((observed * dead) @ weights, totals)
    influence = weights * (dead[:, None] - failed)
    products = influence[:, :, None] * influence[:, None, :]

    def tails(values: Floats) -> Floats:
        """The weighted sums over each subject and all later ones, then 0."""
        weighted = (values.T * observed).T
        return np.concatenate([np.cumsum(weighted[::-1], axis=0)[::-1], np.zeros_like(weighted[:1])])

    # Each censored subject adds the spread of the influence among those who were still at risk.
    lost = ~complete & (uncensored > 0)
    first, after = np.searchsorted(ends, ends[lost]), np.searchsorted(ends, ends[lost], side="right")
    mass, sums, squares = tails(np.ones(n)), tails(influence)[first], tails(products)
    mean = ratio(sums * mass[0], n * mass[after][:, None])
    cross = mean[:, :, None] * sums[:, None, :]
    spread = squares[first] - cross - cross.swapaxes(1, 2) + np.einsum("k,ka,kb->kab", mass[first], mean, mean)
    from_censoring = np.tensordot(1 / (uncensored[lost] * (n - first)), spread, 1)
    return Estimates(np.where(totals > 0, 1 - failed, np.nan), (squares[0] + from_censoring) / n**2)
