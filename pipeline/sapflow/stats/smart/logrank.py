"""Weighted log-rank tests of embedded pathways, which may share subjects (Kidwell and Wahed 2013).

The weights use the planned probabilities of the second treatments, and the observed shares of the arms.
"""

import math
from typing import Literal, NamedTuple

import numpy as np

from sapflow.stats.normal import two_sided_p
from sapflow.stats.smart.trial import Floats, Mask, RiskSets, Trial, ratio

Variance = Literal["robust", "pooled"]
"""Robust: the sum of the subjects' squared score residuals. Pooled: Kidwell and Wahed's, which gives everyone
at risk the same hazard, and so does not hold if the intermediate outcome predicts survival."""

_NO_VARIANCE = 1e-10


class Pairwise(NamedTuple):
    z: float
    """Positive if the first pathway has more events than expected."""
    p: float


class Overall(NamedTuple):
    chi_square: float
    df: int
    p: float
    score: Floats
    """Of the first pathway against each other."""
    covariance: Floats


class WeightedLogRank:
    def __init__(self, trial: Trial, variance: Variance = "robust") -> None:
        layout = trial.layout
        self._trial, self._variance, self._sets = trial, variance, RiskSets(trial)
        in_arm = np.bincount(trial.arm, minlength=layout.arms).astype(float)
        self._weights = layout.weights(layout.probabilities) * ratio(len(trial.arm), in_arm)[layout.pathway_arms]
        self._at_risk, self._events = self._sets.at_risk @ self._weights, self._sets.events @ self._weights

    def pairwise(self, first: int, second: int) -> Pairwise:
        layout, hazard = self._trial.layout, None
        if (arm := layout.pathway_arms[first]) == layout.pathway_arms[second]:
            hazard = self._unweighted_hazard(np.append(np.arange(layout.arms), layout.arm_of) == arm)
        (score,), ((variance,),) = self._scores(first, [second], hazard)
        if variance < _NO_VARIANCE or not self._trial.represented[[first, second]].all():
            return Pairwise(math.nan, math.nan)
        z = float(score / math.sqrt(variance))
        return Pairwise(z, two_sided_p(z))

    def overall(self) -> Overall:
        """That all pathways have the same survival. The degrees of freedom are the rank of that hypothesis."""
        from scipy.special import chdtrc

        layout = self._trial.layout
        everyone = self._unweighted_hazard(np.ones(len(layout.follows), dtype=bool))
        score, covariance = self._scores(0, list(range(1, len(layout.pathways))), everyone)
        contrasts = layout.contrasts[:, 1:]  # the first pathway's score against itself is 0
        differences, spread = contrasts @ score, contrasts @ covariance @ contrasts.T
        chi_square = math.nan
        if self._trial.represented.all() and np.linalg.eigvalsh(spread)[0] > _NO_VARIANCE and self._can_differ():
            chi_square = float(differences @ np.linalg.solve(spread, differences))
        return Overall(chi_square, len(contrasts), float(chdtrc(len(contrasts), chi_square)), score, covariance)

    def _can_differ(self) -> bool:
        """Whether every second randomization has a subject who is at risk at some event."""
        layout = self._trial.layout
        at_risk = np.bincount(layout.decision_of, self._sets.at_risk.sum(axis=0)[layout.arms :])
        return all(n > 0 or len(d.probabilities) == 1 for n, d in zip(at_risk, layout.decisions, strict=True))

    def _unweighted_hazard(self, states: Mask) -> Floats:
        return ratio(self._sets.events @ states, self._sets.at_risk @ states)

    def _scores(self, first: int, others: list[int], pooled_hazard: Floats | None) -> tuple[Floats, Floats]:
        """The scores of one pathway against others, and their covariance.

        The pooled variance takes `pooled_hazard`, or without it the weighted hazard of the two pathways.
        """
        together = self._at_risk[:, [first]] + self._at_risk[:, others]
        hazard = ratio(self._events[:, [first]] + self._events[:, others], together)
        share, other_share = ratio(self._at_risk[:, [first]], together), ratio(self._at_risk[:, others], together)
        # What an event adds to each score, by time and state.
        weight = other_share[:, None, :] * self._weights[:, [first]] - share[:, None, :] * self._weights[:, others]
        flat = weight.reshape(-1, len(others))
        score = self._sets.events.ravel() @ flat
        if self._variance == "robust":
            residuals = self._sets.residuals(weight, hazard)
            return score, residuals.T @ residuals
        expected = self._sets.at_risk * (hazard if pooled_hazard is None else pooled_hazard[:, None])
        return score, flat.T @ (flat * expected.reshape(-1, 1))
