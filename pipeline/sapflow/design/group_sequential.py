"""Group-sequential boundaries by error spending (Lan and DeMets 1983), and the power that they give.

Z is positive in the direction of benefit. `alpha` is always one-sided: a two-sided test spends it on each side.
Probabilities come from the recursive integration of Armitage, McPherson and Rowe (1969), by Gauss-Legendre panels.
"""

import math
from collections.abc import Callable, Sequence
from functools import cache
from itertools import pairwise
from statistics import NormalDist
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sapflow.stats.normal import upper_tail

Family = Literal["obrien_fleming", "pocock", "hwang_shih_decani"]

LEAST_STEP = 1e-4
"""The least gain in information from look to look, as a share of the later one."""
_FAR = 40.0
"""A Z that no trial reaches."""
_REACH = 9.0
"""How many standard deviations from its mean a density is followed, where no bound ends it."""
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)
_PANEL = 3.0
"""A panel's width, in standard deviations of the narrowest step."""


class Spending(NamedTuple):
    family: Family = "obrien_fleming"
    gamma: float = 0.0

    def spent(self, total: float, fraction: float) -> float:
        """The error that is spent by an information fraction."""
        if fraction >= 1 or total == 0:
            return total
        if self.family == "obrien_fleming":
            return 2 * upper_tail(-NormalDist().inv_cdf(total / 2) / math.sqrt(fraction))
        if self.family == "pocock":
            return total * math.log1p((math.e - 1) * fraction)
        return total * (math.expm1(-self.gamma * fraction) / math.expm1(-self.gamma) if self.gamma else fraction)


class Bound(NamedTuple):
    z: float
    """Infinite if the look has no alpha to spend."""
    spent: float
    """The one-sided alpha of this look and those before it."""

    @property
    def level(self) -> float:
        """The nominal one-sided p-value."""
        return upper_tail(self.z)


class _Paths:
    """The trials that have crossed no bound, as masses on the score scale, Z times the root of the information."""

    def __init__(self, information: Sequence[float], drift: float) -> None:
        self.times = [0.0, *information]
        self.steps = [later - earlier for earlier, later in pairwise(self.times)]
        if any(step < LEAST_STEP * time * (1 - 1e-9) for step, time in zip(self.steps, information, strict=True)):
            raise ValueError("the information must rise from look to look")
        self.drift, self.look = drift, 0
        self.scores, self.masses = np.zeros(1), np.ones(1)

    def _standardized(self, scores: NDArray[np.float64] | float) -> NDArray[np.float64]:
        step = self.steps[self.look]
        return np.subtract.outer(scores, self.scores + self.drift * step) / math.sqrt(step)

    def beyond(self, z: float, side: int = 1) -> float:
        """The probability of reaching the coming look and there being above z, or with side -1 below it."""
        from scipy.special import ndtr

        return float(self.masses @ ndtr(-side * self._standardized(z * math.sqrt(self.times[self.look + 1]))))

    def bound(self, probability: float, side: int = 1) -> float:
        """The z that is passed with this probability at the coming look."""
        if probability <= 0:
            return side * math.inf
        if probability >= self.beyond(-side * _FAR, side):
            return -side * _FAR
        return _root(lambda z: self.beyond(z, side) - probability, -_FAR, _FAR)

    def go_on(self, lower: float, upper: float) -> None:
        """Pass the coming look with the trials whose Z lies between the bounds."""
        if self.look + 1 < len(self.steps):
            root = math.sqrt(self.times[self.look + 1])
            mean = self.drift * root
            lower = max(lower, mean - _REACH)
            upper = max(lower, min(upper, mean + (2 if math.isfinite(upper) else 1) * _REACH))
            narrowest = math.sqrt(min(self.steps[self.look : self.look + 2]))
            panels = max(1, math.ceil((upper - lower) * root / (_PANEL * narrowest)))
            half = (upper - lower) * root / panels / 2
            scores = np.add.outer(lower * root + half * np.arange(1, 2 * panels, 2), half * _NODES).ravel()
            kernel = np.exp(-(self._standardized(scores) ** 2) / 2) / math.sqrt(2 * math.pi * self.steps[self.look])
            self.scores, self.masses = scores, kernel @ self.masses * np.tile(half * _WEIGHTS, panels)
        self.look += 1


def _root(function: Callable[[float], float], low: float, high: float) -> float:
    from scipy.optimize import brentq

    return float(brentq(function, low, high, xtol=1e-12, maxiter=500))


@cache
def efficacy_bounds(
    information: tuple[float, ...], planned: float, ends: bool, alpha: float, spending: Spending, two_sided: bool
) -> tuple[Bound, ...]:
    """The bound of each look so far, from the information, such as the events, that each had.

    An interim look spends by its share of the `planned` information, so no later look changes it. If the last of
    these looks `ends` the trial, it spends all that is left, whether it ran over or under. Futility bounds do not
    enter: they are non-binding.
    """
    paths, bounds, before = _Paths(information, 0), [], 0.0
    for look, seen in enumerate(information, 1):
        spent = alpha if ends and look == len(information) else spending.spent(alpha, seen / planned)
        z, before = paths.bound(spent - before), spent
        paths.go_on(-z if two_sided else -math.inf, z)
        bounds.append(Bound(z, spent))
    return tuple(bounds)


class Stops(NamedTuple):
    """What happens under one drift. There is a futility bound and probability for each look but the last."""

    efficacy: list[float]
    futility: list[float]
    futility_z: list[float]

    @property
    def power(self) -> float:
        return sum(self.efficacy)


class BetaSpending(NamedTuple):
    spending: Spending
    beta: float


def stops(
    fractions: Sequence[float], efficacy_z: Sequence[float], drift: float, futility: Sequence[float] | BetaSpending
) -> Stops:
    """The probability of stopping at each look if futility is obeyed. `drift` is the mean of Z at a fraction of 1.

    `futility` is the Z bound of each interim look, minus infinity for none, or how to spend beta on them.
    """
    paths, found, spent = _Paths(fractions, drift), Stops([], [], []), 0.0
    for look, upper in enumerate(efficacy_z):
        found.efficacy.append(paths.beyond(upper))
        if look + 1 < len(fractions):
            if isinstance(futility, BetaSpending):
                before, spent = spent, futility.spending.spent(futility.beta, fractions[look])
                lower = min(paths.bound(spent - before, side=-1), upper)
            else:
                lower = min(futility[look], upper)
            found.futility.append(paths.beyond(lower, side=-1))
            found.futility_z.append(lower)
            paths.go_on(lower, upper)
    return found


def drift_for(power: float, power_at: Callable[[float], float]) -> float:
    """The drift that gives the power; NaN if futility bounds keep it out of reach."""
    highest = 12.0
    return _root(lambda drift: power_at(drift) - power, 0, highest) if power_at(highest) > power else math.nan


def inflation(drift: float, alpha: float, power: float) -> float:
    """The information that the design needs, as a multiple of that of a single look."""
    return (drift / (NormalDist().inv_cdf(1 - alpha) + NormalDist().inv_cdf(power))) ** 2
