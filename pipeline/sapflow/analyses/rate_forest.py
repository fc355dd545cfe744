"""The forest plot of rate comparisons, which subgroups and adverse events share."""

import math

from sapflow.analyses.arms import Pair
from sapflow.analyses.rate_contrasts import LABELS, Measure, RateContrast, fraction
from sapflow.analyses.scope import Scope
from sapflow.analyses.subgroups import ForestRow, forests
from sapflow.display import Axis, Body
from sapflow.stats.binomial import Interval

_LONGEST_TITLE = 16
"""Longer names of arms would leave no room for the plot. A footnote names them in any case."""


def rate_forests(
    scope: Scope,
    pair: Pair,
    contrasts: dict[str, RateContrast],
    measure: Measure,
    confidence: float,
    stub: str,
    with_p: bool = False,
) -> list[Body]:
    """A row for each contrast, with each arm's count, the interval and maybe the p-value beside it."""
    rows = []
    for label, contrast in contrasts.items():
        found = contrast.interval(measure)
        counts = [fraction(scope, group, contrast.pair.members, contrast.counted) for group in pair]
        tests = [contrast.p_cell()] if with_p else []
        rows.append(ForestRow(label, found, [*counts, contrast.interval_cell(measure, found), *tests]))
    arms = [group.label for group in pair]
    if max(map(len, arms)) > _LONGEST_TITLE:
        arms = ["Compared arm", "Control"]
    titles = [*arms, f"Estimate ({100 * confidence:g}% CI)", *["p-value"] * with_p]
    columns = [*(group.path for group in pair), (pair.label,), (pair.label,)]
    axis, no_effect = _axis(measure, [row.interval for row in rows], LABELS[measure])
    scope.notes.append(f"{pair.label}. Each arm shows n/N (%). The dashed line marks equal rates.")
    return [page.body for page in forests(rows, titles, axis, [no_effect], stub, columns)]


def _axis(measure: Measure, intervals: list[Interval], label: str) -> tuple[Axis, float]:
    """An axis that holds the intervals, and the value at which the arms do not differ."""
    values = [value for interval in intervals for value in interval if not math.isnan(value)]
    if measure == "risk_difference":
        low, high = min([*values, -1]), max([*values, 1])
        return Axis(label, (low - 0.04 * (high - low), high + 0.04 * (high - low))), 0
    reach = min(max([1, *(math.ceil(abs(math.log2(value))) for value in values if value > 0)]), 4)
    ticks = [2.0**power for power in range(-reach, reach + 1, 1 if reach < 4 else 2)]
    return Axis(label, (ticks[0], ticks[-1]), ticks, log=True), 1
