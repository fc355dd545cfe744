"""The Cox model, stratified or not, with Breslow's or Efron's ties, and with a treatment effect that varies in time.

A model whose likelihood has no finite maximum gives NaN and says why. SAS and R print the numbers at
which their search stopped.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import NormalDist
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sapflow.stats.kaplan_meier import Floats
from sapflow.stats.normal import two_sided_p
from sapflow.stats.risk_sets import Codes, checked, risk_sets

Ties = Literal["breslow", "efron"]
Basis = Callable[[Floats], Sequence[ArrayLike]]

NO_EVENTS = "there are no events"
NO_CONTRAST = "a term does not vary among the subjects at risk, or follows from the other terms"
SEPARATION = "the likelihood has no maximum, as when an arm or a category has no events"
NO_CONVERGENCE = "the model does not converge"

MAX_ITERATIONS = 60
_CONVERGED = 1e-10
"""The last step, with each term scaled to unit spread."""
_VANISHED = 1e-9
"""Information, as a share of that at the start, that shows a coefficient to be heading for infinity."""


class Term(NamedTuple):
    """A coefficient with its hazard ratio, Wald limits and two-sided Wald p-value."""

    coefficient: float
    se: float
    hazard_ratio: float
    lower: float
    upper: float
    p: float


class CoxData(NamedTuple):
    time: Floats
    event: NDArray[np.bool_]
    x: Floats
    strata: Codes
    basis: Basis | None = None
    """If the effect varies in time. Then `x` is the arm."""


@dataclass(frozen=True, eq=False)
class CoxFit:
    coefficients: Floats
    covariance: Floats
    ties: Ties
    problem: str = ""
    """Why there are no estimates; empty if there are."""
    log_likelihood: float = math.nan
    null_log_likelihood: float = math.nan
    score_chisq: float = math.nan
    data: CoxData | None = None
    """What was fitted."""

    def term(self, index: int = 0, confidence: float = 0.95) -> Term:
        b, se = float(self.coefficients[index]), math.sqrt(self.covariance[index, index])
        margin = NormalDist().inv_cdf(0.5 + confidence / 2) * se
        with np.errstate(over="ignore"):
            ratio, lower, upper = np.exp([b, b - margin, b + margin]).tolist()
        return Term(b, se, ratio, lower, upper, two_sided_p(b / se))


def cox(
    time: ArrayLike, event: ArrayLike, x: ArrayLike, strata: ArrayLike | None = None, ties: Ties = "breslow"
) -> CoxFit:
    """Fit the terms in the columns of x, with a baseline hazard for each stratum."""
    observed, is_event, stratum = checked(time, event, strata)
    terms = np.asarray(x, dtype=float)
    terms = terms[:, None] if terms.ndim == 1 else terms
    if not np.isfinite(terms).all():
        raise ValueError("a covariate is missing")
    fit = _fit(stratum, observed, terms, np.ones(len(observed)), is_event.astype(float), ties)
    return replace(fit, data=CoxData(observed, is_event, terms, stratum))


def cox_over_time(
    time: ArrayLike,
    event: ArrayLike,
    arm: ArrayLike,
    basis: Basis,
    strata: ArrayLike | None = None,
    ties: Ties = "breslow",
) -> CoxFit:
    """Fit a log hazard ratio of arm 1 to arm 0 that is a sum of the functions of time that `basis` gives.

    Each risk set is a stratum of two rows, one for each arm, so no subject's time needs splitting.
    """
    sets = risk_sets(time, event, arm, strata, arms=2)
    with np.errstate(divide="ignore"):
        treated = np.column_stack(basis(sets.time)).astype(float)
    if not np.isfinite(treated).all():
        return _failed(treated.shape[1], ties, "an event at time 0 has no logarithm")
    x = np.stack([np.zeros_like(treated), treated], axis=1).reshape(-1, treated.shape[1])
    number = np.repeat(np.arange(len(sets.time)), 2)
    fit = _fit(number, np.zeros(len(number)), x, sets.at_risk.ravel(), sets.events.ravel(), ties)
    observed, is_event, stratum = checked(time, event, strata)
    return replace(fit, data=CoxData(observed, is_event, np.asarray(arm, dtype=float), stratum, basis))


def with_time(time: Floats) -> list[Floats]:
    return [np.ones_like(time), time]


def with_log_time(time: Floats) -> list[Floats]:
    return [np.ones_like(time), np.log(time)]


def piece_of(time: Floats, cuts: Sequence[float]) -> Codes:
    """Each time's period, from 0. An event at a cut belongs to the period before, whatever a unit's rounding."""
    return np.searchsorted(np.asarray(cuts, dtype=float) * (1 + 1e-12), time)


class _Likelihood:
    """The log partial likelihood of rows that each stand for `count` subjects, `events` of whom have the event."""

    def __init__(self, stratum: Codes, time: Floats, x: Floats, count: Floats, events: Floats, ties: Ties) -> None:
        order = np.lexsort((-time, stratum))
        stratum, time = stratum[order], time[order]
        self.x, self.count, self.events = x[order], count[order], events[order]
        new_stratum = np.append(True, stratum[1:] != stratum[:-1])
        self.stratum_starts, self.stratum = np.flatnonzero(new_stratum), np.cumsum(new_stratum) - 1
        self.starts = np.flatnonzero(new_stratum | np.append(True, time[1:] != time[:-1]))
        bounds = np.append(np.flatnonzero(new_stratum[self.starts]), len(self.starts)).tolist()
        self.spans = [slice(a, b) for a, b in pairwise(bounds) if b - a > 1]

        # One factor of the likelihood for each event. Efron takes a growing share of the tied ones out of the risk set.
        tied = np.add.reduceat(self.events, self.starts).astype(np.intp)
        self.set = np.repeat(np.arange(len(tied)), tied)
        place = np.arange(len(self.set)) - (np.cumsum(tied) - tied)[self.set]
        self.removed = (place / tied[self.set] * (ties == "efron"))[:, None]
        products = (self.x[:, :, None] * self.x[:, None, :]).reshape(len(order), -1)
        self.moments = np.column_stack([np.ones(len(order)), self.x, products])

    def at(self, beta: Floats) -> tuple[float, Floats, Floats]:
        """Its value, its gradient, and the information."""
        k, predictor = len(beta), self.x @ beta
        predictor -= np.maximum.reduceat(predictor, self.stratum_starts)[self.stratum]
        weighted = self.moments * np.exp(predictor)[:, None]
        at_risk = np.add.reduceat(weighted * self.count[:, None], self.starts)
        for span in self.spans:
            np.cumsum(at_risk[span], axis=0, out=at_risk[span])
        failing = np.add.reduceat(weighted * self.events[:, None], self.starts)
        sums = at_risk[self.set] - self.removed * failing[self.set]
        mean, second = sums[:, 1 : k + 1] / sums[:, :1], sums[:, k + 1 :] / sums[:, :1]
        value = float(self.events @ predictor - np.log(sums[:, 0]).sum())
        return value, self.events @ self.x - mean.sum(axis=0), second.sum(axis=0).reshape(k, k) - mean.T @ mean


def _fit(stratum: Codes, time: Floats, x: Floats, count: Floats, events: Floats, ties: Ties) -> CoxFit:
    """Newton's method from zero, halving any step that lowers the likelihood."""
    k = x.shape[1]
    if not events.any():
        return _failed(k, ties, NO_EVENTS)
    if (x == x[0]).all(axis=0).any():
        return _failed(k, ties, NO_CONTRAST)
    scale = x.std(axis=0)
    likelihood = _Likelihood(stratum, time, (x - x.mean(axis=0)) / scale, count, events, ties)
    beta = np.zeros(k)
    null, gradient, information = likelihood.at(beta)
    if np.linalg.eigvalsh(information)[0] < 1e-11 * events.sum():
        return _failed(k, ties, NO_CONTRAST)
    score, value = float(gradient @ np.linalg.solve(information, gradient)), null
    unit = np.linalg.inv(np.linalg.cholesky(information))

    with np.errstate(all="ignore"):
        for _ in range(MAX_ITERATIONS):
            step = np.linalg.solve(information, gradient)
            if np.abs(step).max() < _CONVERGED:
                covariance = np.linalg.inv(information) / np.outer(scale, scale)
                return CoxFit((beta + step) / scale, covariance, ties, "", value, null, score)
            step *= min(1, 5 / np.abs(step).max())  # a long step could land where the likelihood is flat
            while not _improves(trial := likelihood.at(beta + step), value):
                step /= 2
            beta, (value, gradient, information) = beta + step, trial
            if np.linalg.eigvalsh(unit @ information @ unit.T)[0] < _VANISHED:
                return _failed(k, ties, SEPARATION)
    return _failed(k, ties, NO_CONVERGENCE)


def _improves(trial: tuple[float, Floats, Floats], value: float) -> bool:
    return trial[0] >= value - 1e-12 * (1 + abs(value)) and bool(np.isfinite(trial[2]).all())


def _failed(terms: int, ties: Ties, problem: str) -> CoxFit:
    return CoxFit(np.full(terms, math.nan), np.full((terms, terms), math.nan), ties, problem)
