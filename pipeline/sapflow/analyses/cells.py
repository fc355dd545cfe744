"""Results with their displayed text, and the cells that tables share."""

import math
from functools import lru_cache

from sapflow.display import Cell, Result
from sapflow.stats.binomial import Interval
from sapflow.stats.rounding import fixed

DASH = Cell("-")
"""Where there is nothing to estimate from."""


def result(statistic: str, value: float, decimals: int = 0) -> Result:
    return Result(statistic, float(value), fixed(value, decimals))


def hidden(statistic: str, value: float) -> Result:
    """A result that is in the results table, but not on the page."""
    return Result(statistic, float(value), "")


def number(statistic: str, value: float, decimals: int = 0) -> Cell:
    return Cell("{}", (result(statistic, value, decimals),))


@lru_cache(maxsize=2**14)
def count(n: int, denominator: int, decimals: int, events: int | None = None) -> Cell:
    """n (%), and [events] if they are given. A count of zero stands alone."""
    percent = 100 * n / denominator if denominator else math.nan
    shown = result if n else lambda statistic, value, *_: hidden(statistic, value)
    results = [result("n", n), shown("percent", percent, decimals)]
    if events is not None:
        results.append(shown("events", events))
    pattern = "{}" if not n else "{} ({})" if events is None else "{} ({}) [{}]"
    return Cell(pattern, (*results, hidden("denominator", denominator)))


def limits(lower: float, upper: float, decimals: int, scale: float = 1) -> Cell:
    return Cell("({}, {})", (result("lower", lower * scale, decimals), result("upper", upper * scale, decimals)))


def interval(found: Interval, decimals: int) -> Cell:
    return Cell("{} ({}, {})", tuple(result(name, value, decimals) for name, value in found._asdict().items()))


def p_result(value: float, statistic: str = "p_value") -> Result:
    """Four decimals. What lies beyond them is shown as <0.0001 or >0.9999, never as 0 or 1."""
    beyond = "<0.0001" if value < 0.0001 else ">0.9999" if value > 0.9999 else ""
    return Result(statistic, float(value), beyond or fixed(value, 4))


def p_value(value: float, statistic: str = "p_value") -> Cell:
    return Cell("{}", (p_result(value, statistic),))


def or_dashes(cells: list[Cell], shown: list[bool]) -> list[Cell]:
    return [cell if show else DASH for cell, show in zip(cells, shown, strict=True)]
