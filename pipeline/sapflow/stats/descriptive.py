"""Descriptive statistics, as PROC UNIVARIATE gives them. Missing values are left out."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray


def quantile(values: ArrayLike, p: float) -> float:
    """SAS's definition 5 (R's type 2): the next observation up, or the mean of two if np is whole."""
    data = np.asarray(values, dtype=float)
    return _of_sorted(np.sort(data[~np.isnan(data)]), p)


def _of_sorted(data: NDArray[np.float64], p: float) -> float:
    if not len(data):
        return math.nan
    rank = round(len(data) * p, 9)
    low, high = max(math.ceil(rank) - 1, 0), min(math.floor(rank), len(data) - 1)
    return float(data[low] + data[high]) / 2


def describe(values: ArrayLike) -> dict[str, float]:
    """The usual statistics by name. Sums are exact, so order cannot matter.

    The geometric ones (geomean, geosd, geocv) are not estimable if any value is 0 or less.
    """
    data = np.asarray(values, dtype=float)
    data = np.sort(data[~np.isnan(data)])
    n = len(data)
    mean, sd = _mean_and_sd(data)
    log_mean, log_sd = _mean_and_sd(np.log(data) if n and data[0] > 0 else data[:0])
    return {
        "n": n,
        "mean": mean,
        "sd": sd,
        "se": sd / math.sqrt(n) if n else math.nan,
        "cv": 100 * sd / mean if mean else math.nan,
        "median": _of_sorted(data, 0.5),
        "q1": _of_sorted(data, 0.25),
        "q3": _of_sorted(data, 0.75),
        "min": float(data[0]) if n else math.nan,
        "max": float(data[-1]) if n else math.nan,
        "sum": math.fsum(data.tolist()),
        "geomean": math.exp(log_mean),
        "geosd": math.exp(log_sd),
        "geocv": 100 * math.sqrt(math.expm1(min(log_sd**2, 700))),
    }


def _mean_and_sd(data: NDArray[np.float64]) -> tuple[float, float]:
    n = len(data)
    mean = math.fsum(data.tolist()) / n if n else math.nan
    return mean, math.sqrt(math.fsum(((data - mean) ** 2).tolist()) / (n - 1)) if n > 1 else math.nan
