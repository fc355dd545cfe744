"""The Kaplan-Meier estimate, with Greenwood's variance and Brookmeyer-Crowley limits for quantiles."""

import math
from dataclasses import dataclass
from statistics import NormalDist
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sapflow.stats.binomial import Interval

Floats = NDArray[np.float64]
Transform = Literal["log-log", "log", "plain"]
Software = Literal["sas", "r"]

_SAME_LEVEL = 1.5e-8
"""A product of fractions that is this close to a level, such as 0.5, is on it."""
_SAME_TIME = 1e-12
"""Relative. A landmark in months must not miss an event on its day because of the conversion."""


def reaches(observed: Floats, time: float) -> NDArray[np.bool_]:
    """Which subjects are at risk at a time."""
    return observed >= time * (1 - _SAME_TIME)


def at_or_before(times: Floats, time: float) -> NDArray[np.bool_]:
    return times <= time * (1 + _SAME_TIME)


class Landmark(NamedTuple):
    survival: float
    lower: float
    upper: float
    se: float


@dataclass(frozen=True, eq=False)
class Curve:
    """The data, and the estimate just after each distinct event time."""

    observed: Floats
    is_event: NDArray[np.bool_]
    time: Floats
    survival: Floats
    se: Floats
    lower: Floats
    upper: Floats
    confidence: float
    transform: Transform
    software: Software

    def at_risk(self, time: float) -> int:
        """The subjects whose time is this or later."""
        return int(reaches(self.observed, time).sum())

    def steps_until(self, time: ArrayLike) -> NDArray[np.intp]:
        """How many event times lie at or before each time."""
        return np.asarray(np.searchsorted(self.time, np.asarray(time) * (1 + _SAME_TIME), side="right"))

    def landmark(self, time: float) -> Landmark:
        """The rate at a time. Past a last time that is censored, SAS gives none and R carries it forward."""
        steps = int(self.steps_until(time))
        estimate = Landmark(1.0, 1.0, 1.0, 0.0)
        if steps:
            estimate = Landmark(*(float(a[steps - 1]) for a in (self.survival, self.lower, self.upper, self.se)))
        unobserved = self.at_risk(time) == 0 and estimate.survival > 0
        if not len(self.observed) or (unobserved and self.software == "sas"):
            return Landmark(math.nan, math.nan, math.nan, math.nan)
        return estimate

    def quantile(self, p: float) -> Interval:
        """The time by which a share p has had the event, with its confidence limits."""
        level = 1 - p
        if self.software == "r":
            return Interval(*(self._crossing_in_r(band, level) for band in (self.survival, self.lower, self.upper)))
        return Interval(self._crossing_in_sas(level), *self._limits_in_sas(level))

    def _crossing_in_sas(self, level: float) -> float:
        """The first time below the level, or the middle of a stretch that lies on it and ends in an event."""
        below = np.flatnonzero(self.survival < level - _SAME_LEVEL)
        if not len(below):
            return math.nan
        reached = np.flatnonzero(self.survival <= level + _SAME_LEVEL)
        return float(self.time[reached[0]] + self.time[below[0]]) / 2

    def _limits_in_sas(self, level: float) -> tuple[float, float]:
        """The span of the event times whose interval covers the level, up to the next event time."""
        covering = np.flatnonzero((self.lower <= level) & (level <= self.upper))
        if not len(covering):
            return math.nan, math.nan
        following = covering[-1] + 1
        bounded = following < len(self.time) and self.survival[following] > 0
        return float(self.time[covering[0]]), float(self.time[following]) if bounded else math.nan

    def _crossing_in_r(self, band: Floats, level: float) -> float:
        """The time of the band's highest value at or below the level; midway along a stretch on the level."""

        def highest_up_to(limit: float) -> float:
            candidates = np.where(band <= limit, band, -1.0)
            return float(self.time[np.argmax(candidates)]) if (candidates >= 0).any() else math.nan

        start = highest_up_to(level + _SAME_LEVEL)
        ends_on_level = len(band) and abs(band[-1] - level) < _SAME_LEVEL
        return (start + (float(self.observed.max()) if ends_on_level else highest_up_to(level - _SAME_LEVEL))) / 2


def kaplan_meier(
    time: ArrayLike,
    event: ArrayLike,
    confidence: float = 0.95,
    transform: Transform = "log-log",
    software: Software = "sas",
) -> Curve:
    """Fit a curve. A subject censored at an event time is at risk for that event."""
    observed, is_event = np.asarray(time, dtype=float), np.asarray(event, dtype=bool)
    if not (observed >= 0).all():
        raise ValueError("a survival time is missing or negative")
    times, events = np.unique(observed[is_event], return_counts=True)
    at_risk = (len(observed) - np.searchsorted(np.sort(observed), times)).astype(float)
    survival = np.cumprod(1 - events / at_risk)
    survivors = np.where(at_risk > events, at_risk - events, np.nan)
    se_of_log = np.sqrt(np.cumsum(events / (at_risk * survivors)))
    spread = NormalDist().inv_cdf(0.5 + confidence / 2) * se_of_log
    lower, upper = pointwise_limits(survival, spread, transform)
    se = survival * se_of_log
    return Curve(observed, is_event, times, survival, se, lower, upper, confidence, transform, software)


def pointwise_limits(survival: Floats, spread: Floats, transform: Transform) -> tuple[Floats, Floats]:
    """`spread` is the normal quantile times the standard error of log survival."""
    if transform == "log-log":
        factor = np.exp(spread / -np.log(np.where(survival > 0, survival, np.nan)))
        return survival**factor, survival ** (1 / factor)
    if transform == "log":
        return survival * np.exp(-spread), np.minimum(survival * np.exp(spread), 1)
    return np.maximum(survival * (1 - spread), 0), np.minimum(survival * (1 + spread), 1)
