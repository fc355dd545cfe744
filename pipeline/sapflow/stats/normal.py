"""Tail probabilities of the standard normal distribution, which keep their precision far from 0."""

import math


def upper_tail(z: float) -> float:
    """P(Z > z)."""
    return math.erfc(z / math.sqrt(2)) / 2


def two_sided_p(z: float) -> float:
    return math.erfc(abs(z) / math.sqrt(2))
