"""Non-compartmental analysis of one concentration profile after an extravascular dose."""

import math
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

Trapezoids = Literal["linear_up_log_down", "linear", "log_down_to_zero"]
"""A fall to 0 is usually linear. With the last, as in R's NonCompart, it is logarithmic too, and so has no area."""
FEWEST_TERMINAL_POINTS = 3
EQUALLY_GOOD = 1e-4
"""Fits whose adjusted R-squared is this close to the best."""


class Terminal(NamedTuple):
    """The log-linear fit to the end of a profile; NaN if there is none."""

    rate: float = math.nan
    points: float = math.nan
    adjusted_r2: float = math.nan

    @property
    def half_life(self) -> float:
        return math.log(2) / self.rate


class Profile:
    """Concentrations of 0 or more, at distinct times that rise. Without one at the dose, the curve starts from 0."""

    def __init__(self, time: ArrayLike, concentration: ArrayLike, method: Trapezoids) -> None:
        self.time, self.concentration = np.asarray(time, dtype=float), np.asarray(concentration, dtype=float)
        if self.time[0] > 0:
            self.time, self.concentration = np.append(0, self.time), np.append(0, self.concentration)
        self.method = method
        peak, positive = int(np.argmax(self.concentration)), np.flatnonzero(self.concentration > 0)
        self.cmax = float(self.concentration[peak])
        self.tmax = self.tlast = self.clast = math.nan
        self.auc_last = 0.0
        if len(positive):
            self.tmax, self.tlast = float(self.time[peak]), float(self.time[positive[-1]])
            self.clast, self.auc_last = float(self.concentration[positive[-1]]), self._observed_area(self.tlast)
        self.terminal = self._best_fit(positive[positive > peak].tolist())
        self.auc_infinity = self.auc_last + self.clast / self.terminal.rate

    def auc_to(self, end: float) -> tuple[float, float]:
        """The area up to a time, and how much of it is extrapolated beyond the samples at the terminal rate."""
        beyond, last, rate = end - float(self.time[-1]), float(self.concentration[-1]), self.terminal.rate
        extrapolated = -last / rate * math.expm1(-rate * beyond) if beyond > 0 and last > 0 else 0.0
        return self._observed_area(end) + extrapolated, extrapolated

    def _observed_area(self, end: float) -> float:
        areas, times, values = [], self.time.tolist(), self.concentration.tolist()
        for start, stop, first, second in zip(times, times[1:], values, values[1:], strict=False):
            share = min((end - start) / (stop - start), 1)
            if share <= 0:
                break
            if self.method == "log_down_to_zero" and second == 0:
                continue
            if self.method != "linear" and 0 < second < first:
                fall = math.log(second / first)
                areas.append((stop - start) * first * math.expm1(share * fall) / fall)
            else:
                areas.append((stop - start) * share * (first + share * (second - first) / 2))
        return math.fsum(areas)

    def _best_fit(self, after_peak: list[int]) -> Terminal:
        """Of the falling lines through the last 3, 4, ... points, the longest that fits as well as any."""
        fits = []
        for start in range(len(after_peak) - FEWEST_TERMINAL_POINTS + 1):
            time, logs = self.time[after_peak[start:]], np.log(self.concentration[after_peak[start:]])
            x, y, n = time - time.mean(), logs - logs.mean(), len(time)
            if np.ptp(logs) > 0 and x @ y < 0:
                r2 = float((x @ y) ** 2 / (x @ x * (y @ y)))
                fits.append(Terminal(float(-(x @ y) / (x @ x)), n, 1 - (1 - r2) * (n - 1) / (n - 2)))
        best = max((fit.adjusted_r2 for fit in fits), default=math.nan)
        return next((fit for fit in fits if best - fit.adjusted_r2 < EQUALLY_GOOD), Terminal())
