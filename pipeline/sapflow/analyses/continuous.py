"""Rows of descriptive statistics for a number."""

import math
from typing import Literal

import numpy as np

from sapflow.analyses import cells
from sapflow.analyses.groups import Group
from sapflow.analyses.scope import traced
from sapflow.datasets.table import Floats, Indices
from sapflow.display import Cell, Keys, Row
from sapflow.spec.options import Decimals
from sapflow.stats.descriptive import describe

Statistic = Literal["n", "mean", "sd", "se", "cv", "median", "q1", "q3", "min", "max", "sum", "geomean", "geocv"]
Line = Literal[
    "n",
    "mean_sd",
    "mean",
    "sd",
    "se",
    "cv",
    "median",
    "q1_q3",
    "min_max",
    "min",
    "max",
    "sum",
    "geomean",
    "geocv",
]
Precision = Decimals | dict[Statistic, Decimals] | None

USUAL_LINES: list[Line] = ["n", "mean_sd", "median", "min_max"]
ONE_PLACE: Precision = {"mean": 1, "sd": 2, "se": 2, "median": 1, "q1": 1, "q3": 1, "min": 1, "max": 1}
"""For computed values, which have no recorded precision."""
_LINES: dict[Line, tuple[str, str, tuple[Statistic, ...]]] = {
    "n": ("n", "{}", ("n",)),
    "mean_sd": ("Mean (SD)", "{} ({})", ("mean", "sd")),
    "mean": ("Mean", "{}", ("mean",)),
    "sd": ("SD", "{}", ("sd",)),
    "se": ("SE", "{}", ("se",)),
    "cv": ("CV (%)", "{}", ("cv",)),
    "median": ("Median", "{}", ("median",)),
    "q1_q3": ("Q1, Q3", "{}, {}", ("q1", "q3")),
    "min_max": ("Min, Max", "{}, {}", ("min", "max")),
    "min": ("Min", "{}", ("min",)),
    "max": ("Max", "{}", ("max",)),
    "sum": ("Sum", "{}", ("sum",)),
    "geomean": ("Geometric mean", "{}", ("geomean",)),
    "geocv": ("Geometric CV (%)", "{}", ("geocv",)),
}
_EXTRA_DECIMALS: dict[Statistic, int] = {
    "mean": 1,
    "median": 1,
    "q1": 1,
    "q3": 1,
    "geomean": 1,
    "sd": 2,
    "se": 2,
}


def summary_rows(
    keys: Keys, groups: list[Group], subject: Indices, values: Floats, lines: list[Line], precision: Precision
) -> list[Row]:
    """A row under `keys` for each line of statistics. `subject` says whose each value is."""
    base = precision if isinstance(precision, int) else recorded_decimals(values)
    fixed: dict[Statistic, int] = {
        "n": 0,
        "cv": 1,
        "geocv": 1,
        **(precision if isinstance(precision, dict) else {}),
    }
    described = [describe(values[group.members[subject]]) for group in groups]

    def cell(statistics: dict[str, float], pattern: str, names: tuple[Statistic, ...]) -> Cell:
        if not statistics["n"] and names != ("n",):
            return Cell("-", tuple(cells.hidden(name, math.nan) for name in names))
        places = (fixed.get(name, base + _EXTRA_DECIMALS.get(name, 0)) for name in names)
        return Cell(pattern, tuple(map(cells.result, names, (statistics[name] for name in names), places)))

    valued = subject[~np.isnan(values)]
    return [
        Row((*keys, label), traced(groups, [cell(statistics, pattern, names) for statistics in described], valued))
        for label, pattern, names in (_LINES[line] for line in lines)
    ]


def precision_of(values: Floats, given: Precision) -> Precision:
    return recorded_decimals(values) if given is None else given


def recorded_decimals(values: Floats) -> int:
    """The decimal places of the data, up to 3. Computed values get those that show two digits of their median."""
    values = np.abs(values[~np.isnan(values)])
    for places in range(4):
        if np.allclose(values, np.round(values, places), rtol=0, atol=1e-9):
            return places
    return min(max(1, 1 - math.floor(math.log10(np.median(values[values > 0])))), 6)
