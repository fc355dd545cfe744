"""The restricted mean survival time of each arm, and its difference from and ratio to the control's."""

import math
from collections.abc import Sequence

from sapflow.analyses import cells
from sapflow.analyses.comparison import Comparison, EstimandOptions, comparison_of
from sapflow.analyses.designs.standing import note_nominal
from sapflow.analyses.scope import Scope, TimeUnit, table
from sapflow.display import Cell, Row, Table
from sapflow.spec.options import Decimals, Kind, Many, Positive
from sapflow.stats import rmst
from sapflow.stats.binomial import Interval
from sapflow.stats.rounding import fixed


class RmstTable(EstimandOptions):
    """Restricted mean survival times, and their differences and ratios. They are not stratified."""

    up_to: Many[Positive] = []
    """The times to which means are restricted, in `unit`. By default the estimand's."""
    unit: TimeUnit = "months"
    """The unit of times."""
    time_decimals: Decimals = 2
    """The decimal places of times."""


def rmst_table(scope: Scope, options: RmstTable) -> Table:
    comparison, places = comparison_of(scope, options.estimand), (options.time_decimals, options.ratio_decimals)
    times: Sequence[float | None] = [*options.up_to] or [None]
    blocks = [restricted_mean_rows(comparison, time, options.unit, *places) for time in times]
    return table(comparison.arms.groups, blocks)


def restricted_mean_rows(
    comparison: Comparison, time: float | None, unit: TimeUnit, places: int, ratio_places: int
) -> list[Row]:
    """The means up to a time in `unit`, or else up to the estimand's."""
    scope, arms, rules = comparison.scope, comparison.arms, comparison.scope.conventions
    curves, per_unit = [comparison.curve(arm) for arm in arms.groups], rules.days_per(unit)
    if time is not None:
        tau, until = time * per_unit, f"{time:g} {unit}"
    elif months := comparison.estimand.up_to_months:
        tau, until = months * rules.days_per_month, f"{months:g} months"
    else:
        tau = min((float(curve.observed.max()) for curve in curves if len(curve.observed)), default=math.nan)
        until = f"{fixed(tau / per_unit, places)} {unit}"
        scope.notes.append("Means are restricted to the earliest of the arms' last observed times.")
    scope.notes.append("A restricted mean is the area under the Kaplan-Meier curve. It is not stratified or adjusted.")
    note_nominal(scope)

    means = {arm.path: rmst.restricted_mean(curve, tau) for arm, curve in zip(arms.groups, curves, strict=True)}
    for arm in arms.groups:
        if math.isnan(means[arm.path].estimate):
            scope.not_estimable(f"The mean up to {until} of {arm.label}", "nobody is followed for that long")
    pairs = [(means[arm.path], means[arms.control.path]) for arm in arms.experimental]
    differences = [rmst.difference(*pair, rules.confidence) for pair in pairs]
    if any(math.isnan(d.p) and not math.isnan(d.estimate) for d in differences):
        scope.not_estimable(f"The interval of the difference up to {until}", "there are no events before that time")

    heading, interval = f"Restricted mean up to {until}", f"({scope.interval_label})"
    own = [comparison.about(_cell(means[arm.path], places, per_unit), arm) for arm in arms.groups]
    difference, ratio = (f"{what} {arms.control.label}" for what in (f"Difference ({unit}) from", "Ratio to"))
    return [
        Row((heading,)),
        Row((heading, f"Mean ({unit}) {interval}"), own),
        comparison.row((heading, f"{difference} {interval}"), [_cell(d, places, per_unit) for d in differences]),
        comparison.row((heading, "Two-sided p-value of the difference"), [cells.p_value(d.p) for d in differences]),
        comparison.row(
            (heading, f"{ratio} {interval}"),
            [cells.interval(_limits(rmst.ratio(*pair, rules.confidence)), ratio_places) for pair in pairs],
        ),
    ]


def _limits(found: rmst.Estimate, per_unit: float = 1) -> Interval:
    return Interval(found.estimate / per_unit, found.lower / per_unit, found.upper / per_unit)


def _cell(found: rmst.Estimate, places: int, per_unit: float) -> Cell:
    shown = cells.interval(_limits(found, per_unit), places)
    return Cell(shown.pattern, (*shown.results, cells.hidden("se", found.se / per_unit)))


OUTPUTS = {"rmst_table": Kind(RmstTable, rmst_table)}
