"""Descriptive statistics, as PROC UNIVARIATE gives them. Missing values are left out."""

import math
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike


def quantile(values: ArrayLike, p: float) -> float:
    """SAS's definition 5 (R's type 2): the next observation up, or the mean of two if np is whole."""
    data = np.asarray(values, dtype=float)
    data = np.sort(data[~np.isnan(data)])
    if not len(data):
        return math.nan
    rank = len(data) * Fraction(p).limit_denominator(10**9)
    low, high = max(math.ceil(rank) - 1, 0), min(math.floor(rank), len(data) - 1)
    return float(data[low] + data[high]) / 2


def describe(values: ArrayLike) -> dict[str, float]:
    """n, mean, sd, se, cv, median, q1, q3, min, max and sum. Sums are exact, so order cannot matter."""
    data = np.asarray(values, dtype=float)
    data = np.sort(data[~np.isnan(data)])
    n = len(data)
    total = math.fsum(data)
    mean = total / n if n else math.nan
    sd = math.sqrt(math.fsum((data - mean) ** 2) / (n - 1)) if n > 1 else math.nan
    return {
        "n": n,
        "mean": mean,
        "sd": sd,
        "se": sd / math.sqrt(n) if n else math.nan,
        "cv": 100 * sd / mean if mean else math.nan,
        "median": quantile(data, 0.5),
        "q1": quantile(data, 0.25),
        "q3": quantile(data, 0.75),
        "min": float(data[0]) if n else math.nan,
        "max": float(data[-1]) if n else math.nan,
        "sum": total,
    }
