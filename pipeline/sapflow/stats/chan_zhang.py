"""The exact unconditional interval and test of Chan and Zhang (1999) for a difference of two rates.

A one-sided p-value is the probability of the tables whose score is at least the observed one, at the
common rate that makes it greatest. A limit is the outermost difference whose p-value exceeds alpha / 2.
The p-value jumps as tables enter and leave the tail, so it can cross that level several times.

The score rises with x1 and falls with x2. So a tail is held as the least x1 for each x2, and the
probability of a fixed tail rises with the difference, which bounds the p-value over a whole range.
"""

import math
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sapflow.stats.binomial import Interval
from sapflow.stats.two_rates import Counts, Floats, rates_at_difference

Tail = NDArray[np.intp]

_TIED = 1e-9
"""Scores this close are equal."""
_PRECISION = 1e-8
_NARROW = 1e-3
"""In a range of differences this narrow, a table is taken not to both enter and leave the tail."""
_FIRST_RANGES = 24


class PValues(NamedTuple):
    greater: float
    less: float
    two_sided: float
    """Twice the smaller, which agrees with the interval."""


@lru_cache(maxsize=2**12)
def chan_zhang(x1: int, n1: int, x2: int, n2: int, confidence: float = 0.95) -> Interval:
    """The interval for x1 / n1 - x2 / n2, as PROC FREQ's EXACT RISKDIFF(METHOD=SCORE)."""
    if not len(Counts.of(x1, n1, x2, n2).n1):
        return Interval(math.nan, math.nan, math.nan)
    level = (1 - confidence) / 2
    lower, upper = _Test(x1, n1, x2, n2).lower_limit(level), -_Test(x2, n2, x1, n1).lower_limit(level)
    return Interval(x1 / n1 - x2 / n2, lower, upper)


def chan_zhang_p(x1: int, n1: int, x2: int, n2: int) -> PValues:
    """The p-values against equal rates."""
    if not len(Counts.of(x1, n1, x2, n2).n1):
        return PValues(math.nan, math.nan, math.nan)
    tests = _Test(x1, n1, x2, n2), _Test(x2, n2, x1, n1)
    greater, less = (min(test.greatest_probability(test.tails(np.zeros(1))[0], 0), 1.0) for test in tests)
    return PValues(greater, less, min(2 * greater, 2 * less, 1.0))


class _Test:
    """The one-sided test that the difference is greater than a trial value."""

    def __init__(self, x1: int, n1: int, x2: int, n2: int) -> None:
        self.x1, self.n1, self.x2, self.n2 = x1, n1, x2, n2
        # On the arcsine scale no peak has an SD below 1 / (2 sqrt(N)), so this grid comes within 5% of each.
        self.grid = np.sin(np.linspace(0, np.pi / 2, 25 + 5 * math.isqrt(n1 + n2))) ** 2

    def scores(self, x1: Tail | int, x2: Tail | int, difference: Floats) -> Floats:
        counts = Counts(*(np.asarray(count, dtype=float) for count in (x1, self.n1, x2, self.n2)))
        p1, p2 = rates_at_difference(counts, difference)
        variance = np.maximum(p1 * (1 - p1) / self.n1 + p2 * (1 - p2) / self.n2, 1e-200)
        return (counts.x1 / self.n1 - counts.x2 / self.n2 - difference) / np.sqrt(variance)

    def tails(self, differences: Floats) -> Tail:
        """At each difference, for each x2, the least x1 that scores as high as the data; n1 + 1 if none does."""
        difference, x2 = differences[:, None], np.arange(self.n2 + 1)
        observed = self.scores(self.x1, self.x2, difference)
        if self.n1 == self.n2:  # the mirrored table always ties, whatever the rounding
            observed = np.minimum(observed, self.scores(self.n1 - self.x2, self.n1 - self.x1, difference))
        least = np.zeros((len(differences), len(x2)), dtype=np.intp)
        for bit in reversed(range((self.n1 + 1).bit_length())):
            trial = np.minimum(least + 2**bit, self.n1 + 1)
            least = np.where(self.scores(trial - 1, x2, difference) < observed - _TIED, trial, least)
        return least

    def probabilities(self, tail: Tail, difference: float, positions: Floats) -> Floats:
        """The tail's probability at these positions, from 0 to 1, in the range that the second rate can take."""
        p2 = max(0, -difference) + positions * (1 - abs(difference))
        at_least = np.zeros((len(positions), self.n1 + 2))
        np.cumsum(_binomial(self.n1, p2 + difference)[:, ::-1], axis=1, out=at_least[:, -2::-1])
        return np.asarray(np.einsum("ij,ij->i", _binomial(self.n2, p2), at_least[:, tail]))

    def greatest_probability(self, tail: Tail, difference: float, matters: tuple[float, float] = (0, 1)) -> float:
        """The highest peaks on a grid are then climbed, unless the grid puts the result outside what `matters`."""
        found = self.probabilities(tail, difference, self.grid)
        best = float(found.max())
        if not matters[0] < best <= matters[1]:
            return best
        padded = np.pad(found, 1)
        peaks = np.flatnonzero((found >= 0.9 * best) & (found >= padded[:-2]) & (found >= padded[2:]))
        low, high = self.grid[np.maximum(peaks - 1, 0)], self.grid[np.minimum(peaks + 1, len(found) - 1)]
        for _ in range(3):
            positions = low[:, None] + (high - low)[:, None] * (np.arange(13) / 12)
            found = self.probabilities(tail, difference, positions.ravel()).reshape(positions.shape)
            top, step = positions[np.arange(len(peaks)), found.argmax(axis=1)], (high - low) / 12
            low, high = np.maximum(top - step, 0), np.minimum(top + step, 1)
        return max(best, float(found.max()))

    def lower_limit(self, level: float) -> float:
        """Work inwards from -1, over ranges that narrow towards the estimate."""
        estimate = self.x1 / self.n1 - self.x2 / self.n2
        if estimate == -1:
            return -1.0
        edges = estimate - (estimate + 1) * np.linspace(1 - 1e-7, 1e-4, _FIRST_RANGES + 1) ** 2
        for start, end in pairwise(zip(edges.tolist(), self.tails(edges), strict=True)):
            if (limit := self._first_above(level, *start, *end)) is not None:
                return limit
        return estimate

    def _first_above(self, level: float, low: float, low_tail: Tail, high: float, high_tail: Tail) -> float | None:
        """The least difference in a range whose p-value exceeds the level, if there is one."""
        narrow = high - low < _NARROW
        safe = level if narrow else level / 2
        if self.greatest_probability(np.minimum(low_tail, high_tail), high, (0.9 * level, safe)) <= safe:
            return None
        middle = (low + high) / 2
        if high - low < _PRECISION:
            return low  # outwards, so that a limit at a jump holds the jump's own value, which may be 0
        tail = low_tail if narrow and (low_tail == high_tail).all() else self.tails(np.array([middle]))[0]
        limit = self._first_above(level, low, low_tail, middle, tail)
        return self._first_above(level, middle, tail, high, high_tail) if limit is None else limit


def _binomial(n: int, p: Floats) -> Floats:
    """The probabilities of 0 to n successes, in a row for each p."""
    logs = np.log(np.maximum([p, 1 - p], 1e-300))
    successes = np.arange(n + 1.0)
    exponent = (logs[0] - logs[1])[:, None] * successes
    exponent += _log_choose(n)
    exponent += n * logs[1, :, None]
    return np.asarray(np.exp(np.maximum(exponent, -300, out=exponent), out=exponent))  # underflow is slow


@lru_cache(maxsize=64)
def _log_choose(n: int) -> Floats:
    log_factorial = np.array([math.lgamma(k + 1) for k in range(n + 1)])
    return np.asarray(log_factorial[-1] - log_factorial - log_factorial[::-1])
