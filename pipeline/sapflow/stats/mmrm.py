"""The mixed model for repeated measures: unstructured covariance by REML, as PROC MIXED with TYPE=UN fits it.

The parameters are the elements of the covariance matrix. Degrees of freedom (Satterthwaite) and the adjusted
standard error (Kenward and Roger, Biometrics 1997;53:983-997) use the observed information.

In subscripts, n is a subject, a to d are visits, p to r fixed effects, and j and k covariance parameters.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sapflow.stats.linear_model import Floats, independent_columns

DfMethod = Literal["kenward-roger", "satterthwaite"]
MOST_ITERATIONS = 100
_CONVERGED = 1e-10
"""Twice what a Newton step would still take off -2 log-likelihood."""
_SINGULAR = 1e-10


class NotEstimable(Exception):
    """The model cannot be fitted. The message says why."""


class Estimate(NamedTuple):
    estimate: float = math.nan
    se: float = math.nan
    df: float = math.nan
    lower: float = math.nan
    upper: float = math.nan
    p: float = math.nan


@dataclass(frozen=True)
class _Data:
    """Each subject's visits side by side, with zeros where there is no value."""

    x: Floats
    y: Floats
    patterns: NDArray[np.bool_]
    """The distinct sets of visits that subjects have."""
    pattern: NDArray[np.intp]
    units: Floats
    """The derivative of the covariance matrix by each parameter."""


class _Point:
    """The restricted likelihood and its derivatives at one covariance matrix."""

    def __init__(self, data: _Data, covariance: Floats) -> None:
        self.data, self.covariance = data, covariance
        both = data.patterns[:, :, None] & data.patterns[:, None, :]
        padded = np.where(both, covariance, np.eye(len(covariance)))
        self.weights = (np.linalg.inv(padded) * both)[data.pattern]
        self.weighted_x = self.weights @ data.x
        information = np.tensordot(data.x, self.weighted_x, ((0, 1), (0, 1)))
        self.phi = np.linalg.inv(information)
        self.beta = self.phi @ np.tensordot(data.y, self.weighted_x, 2)
        residuals = data.y - data.x @ self.beta
        self.scores = np.einsum("nab,nb->na", self.weights, residuals)
        determinants = np.linalg.slogdet(padded)[1][data.pattern].sum() + np.linalg.slogdet(information)[1]
        self.deviance = float(determinants + (residuals * self.scores).sum())

    @cached_property
    def slopes(self) -> Floats:
        """Kenward and Roger's P for each parameter, without its sign."""
        products = np.tensordot(self.weighted_x, self.weighted_x, (0, 0))
        return np.tensordot(self.data.units, products, ((1, 2), (0, 2)))

    @cached_property
    def derivatives(self) -> tuple[Floats, Floats, Floats]:
        """The gradient of the deviance, and its observed and expected Hessian."""
        units, weights = self.data.units, self.weights

        def traces(left: Floats) -> Floats:
            by_visits = np.tensordot(left, weights, (0, 0))
            return np.asarray(np.einsum("jab,dabc,kcd->jk", units, by_visits, units, optimize=True))

        leverage = self.weighted_x @ self.phi @ self.weighted_x.swapaxes(1, 2)
        squares = self.scores[:, :, None] * self.scores[:, None, :]
        gradient = np.tensordot(units, (weights - leverage - squares).sum(axis=0), 2)
        scaled = self.phi @ self.slopes
        expected = traces(weights - 2 * leverage) + np.tensordot(scaled, scaled, ((1, 2), (2, 1)))
        shifts = np.tensordot(units, np.tensordot(self.scores, self.weighted_x, (0, 0)), 2)
        return gradient, 2 * (traces(squares) - shifts @ self.phi @ shifts.T) - expected, expected


class Mmrm:
    """A fit to complete records, of which a subject has at most one at a visit. Visits are numbered from 0."""

    def __init__(self, y: Floats, x: Floats, subject: NDArray[np.intp], visit: NDArray[np.intp]) -> None:
        self._kept = independent_columns(x)
        basis, triangle = np.linalg.qr(x[:, self._kept])
        self._to_basis = np.linalg.inv(triangle)
        self._aliases = self._to_basis @ basis.T @ x
        self._lengths = np.where(x.any(axis=0), np.linalg.norm(x, axis=0), 1)
        residuals = y - basis @ (basis.T @ y)
        variances = np.bincount(visit, residuals**2) / np.bincount(visit)
        if variances.min() <= 1e-20 * (y**2).mean():
            raise NotEstimable("the model leaves no variation at a visit")
        self._scale = math.sqrt(variances.mean())

        data = _arrange(y / self._scale, basis, np.unique(subject, return_inverse=True)[1], visit)
        self._point = _maximise(_Point(data, np.diag(variances / variances.mean())))
        self._parameter_covariance = 2 * np.linalg.inv(self._point.derivatives[1])
        self.covariance = self._point.covariance * self._scale**2
        constant = (len(y) - len(self._kept)) * math.log(2 * math.pi * self._scale**2)
        self.minus2_loglik = self._point.deviance + constant + 2 * float(np.linalg.slogdet(triangle)[1])

    def estimate(self, weights: Floats, method: DfMethod, confidence: float = 0.95) -> Estimate:
        """A linear combination of the fixed effects, with its t interval and test; NaN if the design cannot give it."""
        from scipy.special import stdtr, stdtrit

        outside = weights - weights[self._kept] @ self._aliases
        if abs(outside / self._lengths).max() > 1e-7 * abs(weights / self._lengths).max():
            return Estimate()
        point, contrast = self._point, weights[self._kept] @ self._to_basis
        direction = point.phi @ contrast
        variance, gradient = contrast @ direction, point.slopes @ direction @ direction
        df = float(2 * variance**2 / (gradient @ self._parameter_covariance @ gradient))
        if method == "kenward-roger":  # for one contrast, its degrees of freedom are Satterthwaite's
            variance += 2 * direction @ self._inflation @ direction
        value, se = self._scale * float(contrast @ point.beta), self._scale * math.sqrt(variance)
        margin = se * float(stdtrit(df, (1 + confidence) / 2))
        return Estimate(value, se, df, value - margin, value + margin, 2 * float(stdtr(df, -abs(value) / se)))

    @cached_property
    def _inflation(self) -> Floats:
        """The sum of W (Q - P Phi P) over pairs of parameters. R is 0, since the covariance is linear in them."""
        point, w, units = self._point, self._parameter_covariance, self._point.data.units
        inner = np.einsum("jab,jk,kcd->bcad", units, w, units, optimize=True)
        q = np.tensordot(point.weighted_x, np.tensordot(point.weights, inner, 2) @ point.weighted_x, ((0, 1), (0, 1)))
        return np.asarray(q - (point.slopes @ point.phi @ np.tensordot(w, point.slopes, 1)).sum(axis=0))


def _arrange(y: Floats, x: Floats, subject: NDArray[np.intp], visit: NDArray[np.intp]) -> _Data:
    shape = subject.max() + 1, visit.max() + 1
    wide_x, wide_y, seen = np.zeros((*shape, x.shape[1])), np.zeros(shape), np.zeros(shape, dtype=bool)
    wide_x[subject, visit], wide_y[subject, visit], seen[subject, visit] = x, y, True
    patterns, pattern = np.unique(seen, axis=0, return_inverse=True)
    if not (patterns.T @ patterns).all():
        raise NotEstimable("two visits have no subject in common, so their covariance is unknown")
    rows, columns = np.tril_indices(shape[1])
    units, each = np.zeros((len(rows), shape[1], shape[1])), np.arange(len(rows))
    units[each, rows, columns] = units[each, columns, rows] = 1
    return _Data(wide_x, wide_y, patterns, pattern.ravel(), units)


def _positive_definite(matrix: Floats) -> bool:
    diagonal = np.diag(matrix)
    if not (np.isfinite(matrix).all() and diagonal.min() > 0):
        return False
    return bool(np.linalg.eigvalsh(matrix / np.sqrt(np.outer(diagonal, diagonal)))[0] > _SINGULAR)


def _maximise(point: _Point) -> _Point:
    """Newton's method, with Fisher scoring until the optimum is near. Only a proper maximum is accepted."""
    for _ in range(MOST_ITERATIONS):
        gradient, observed, expected = point.derivatives
        if not _positive_definite(expected):
            break
        step = np.linalg.solve(expected, gradient)
        if gradient @ step < 1 and _positive_definite(observed):
            step = np.linalg.solve(observed, gradient)
            if gradient @ step < _CONVERGED:
                return point
        better = _descend(point, np.tensordot(step, point.data.units, 1))
        if better is None:
            break
        point = better
    raise NotEstimable("REML does not converge to a positive-definite covariance matrix; too few values may be left")


def _descend(point: _Point, step: Floats) -> _Point | None:
    for halvings in range(30):
        covariance = point.covariance - step / 2**halvings
        if (
            _positive_definite(covariance)
            and (trial := _Point(point.data, covariance)).deviance < point.deviance + 1e-8
        ):
            return trial
    return None
