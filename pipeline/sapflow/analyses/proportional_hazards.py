"""Whether the hazard ratio is constant: tests of its trend, ratios by period, and the complementary log-log plot."""

from functools import partial
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from sapflow.analyses import cells
from sapflow.analyses.comparison import Comparison, EstimandOptions, comparison_of, hazard_ratio_cell
from sapflow.analyses.groups import Group
from sapflow.analyses.scope import Scope, TimeUnit, table
from sapflow.analyses.summary import sizes
from sapflow.analyses.survival import SurvivalOptions, times_for
from sapflow.datasets.table import Floats
from sapflow.display import Axis, Basis, Cell, Figure, Placed, Row, Series, Table
from sapflow.findings import spec_error
from sapflow.spec.options import Kind, Rising
from sapflow.stats import cox


def _fit(comparison: Comparison, arm: Group, basis: cox.Basis, unit: TimeUnit, what: str) -> cox.Term:
    """The last term of a model of one arm and the control."""
    scope, own = comparison.scope, comparison.analysed & (arm.members | comparison.arms.control.members)
    time = comparison.days[own] / scope.conventions.days_per(unit)
    fit = cox.cox_over_time(
        time, comparison.event[own], arm.members[own], basis, comparison.strata[own], comparison.ties
    )
    scope.curves.append(fit)
    if fit.problem:
        why = "too few events occur while both arms are at risk" if fit.problem == cox.NO_CONTRAST else fit.problem
        scope.not_estimable(f"{what} ({comparison.arms.versus(arm)})", why)
    return fit.term(len(fit.coefficients) - 1, scope.conventions.confidence)


def _model_note(comparison: Comparison) -> str:
    model = f"{comparison.design.title()} Cox models of an arm and the control"
    return f"{model}, without covariates, with {comparison.ties.title()}'s ties and Wald limits."


class ProportionalHazardsTable(EstimandOptions):
    """Tests of a treatment-by-time covariate, with time as it is and as its logarithm."""

    unit: TimeUnit = "months"
    """The unit of time in the covariate."""


def proportional_hazards_table(scope: Scope, options: ProportionalHazardsTable) -> Table:
    comparison, blocks, one = comparison_of(scope, options.estimand), [], options.unit[:-1]
    models = [
        ("Treatment by log(time)", cox.with_log_time, "for each e-fold of time"),
        ("Treatment by time", cox.with_time, f"each {one}"),
    ]
    for heading, basis, per in models:
        terms = [_fit(comparison, arm, basis, options.unit, heading) for arm in comparison.arms.experimental]
        estimates = [
            Cell("{} ({})", (cells.result("estimate", t.coefficient, 4), cells.result("se", t.se, 4))) for t in terms
        ]
        factor = f"Factor on the hazard ratio {per} ({scope.interval_label})"
        rows = {
            "Coefficient (SE)": estimates,
            factor: [hazard_ratio_cell(term, options.ratio_decimals) for term in terms],
            "Two-sided Wald p-value": [cells.p_value(term.p) for term in terms],
        }
        blocks.append([Row((heading,)), *(comparison.row((heading, label), own) for label, own in rows.items())])
    scope.notes.append(_model_note(comparison))
    scope.notes.append("Each has treatment and its product with time. A small p-value speaks against a constant ratio.")
    return table(comparison.arms.groups, blocks)


class PiecewiseTable(EstimandOptions):
    """The subjects at risk, the events and the hazard ratio in each of several periods."""

    cuts: Rising = Field(min_length=1)
    """The times at which a period ends, in `unit`. An event at a cut belongs to the period before."""
    unit: TimeUnit = "months"
    """The unit of the cuts."""


def piecewise_table(scope: Scope, options: PiecewiseTable) -> Table:
    if options.cuts[0] <= 0:
        raise spec_error("'cuts' must be above 0, where the first period starts by itself", options.id)
    comparison, cuts, unit = comparison_of(scope, options.estimand), options.cuts, options.unit
    arms, blocks = comparison.arms, []
    period = cox.piece_of(comparison.days / scope.conventions.days_per(unit), cuts)
    labels = [f"Up to {cuts[0]:g}", *(f"After {a:g}, up to {b:g}" for a, b in pairwise(cuts)), f"After {cuts[-1]:g}"]
    for number, heading in enumerate(f"{label} {unit}" for label in labels):
        entering, ending = comparison.analysed & (period >= number), comparison.event & (period == number)
        what = f"The hazard ratio {heading.lower()}"
        terms = [_fit(comparison, arm, partial(_in_period, cuts, number), unit, what) for arm in arms.experimental]
        ratios = [hazard_ratio_cell(term, options.ratio_decimals) for term in terms]
        blocks.append(
            [
                Row((heading,)),
                Row((heading, "At risk at the start"), sizes(arms.groups, entering)),
                Row((heading, "Events"), sizes(arms.groups, ending)),
                comparison.row((heading, f"Hazard ratio vs {arms.control.label} ({scope.interval_label})"), ratios),
            ]
        )
    scope.notes.append(_model_note(comparison))
    scope.notes.append("After the first period, those still at risk are no longer randomized groups.")
    return table(arms.groups, blocks)


def _in_period(cuts: list[float], number: int, time: Floats) -> list[ArrayLike]:
    """The periods share no risk set. Fitted alone, one that has no estimate does not take the others with it."""
    return [cox.piece_of(time, cuts) == number]


class LogLogPlot(SurvivalOptions):
    """log(-log) of each group's Kaplan-Meier curve against log time. Proportional hazards give parallel curves."""


def log_log_plot(scope: Scope, options: LogLogPlot) -> Figure:
    times, per_unit = times_for(scope, options), scope.conventions.days_per(options.unit)
    figure = Figure(Axis(f"Time ({options.unit}, logarithmic scale)", log=True), Axis("log(-log(event-free share))"))
    for style, group in enumerate(scope.groups(options)):
        curve, basis = times.curve(scope, group), Basis(group.members, *times.basis)
        shown = (curve.time > 0) & (curve.survival > 0)
        days, heights = curve.time[shown].tolist(), np.log(-np.log(curve.survival[shown])).tolist()
        if days:
            figure.series.append(Series("steps", [day / per_unit for day in days], heights, style, group.label))
        figure.numbers += [
            Placed(group.path, ("Curve", f"Day {day:g}"), cells.hidden("log_log_survival", height), basis)
            for day, height in zip(days, heights, strict=True)
        ]
    drawn = [x for series in figure.series for x in series.x] or [1]
    figure.x.limits = (min(drawn) / 1.2, max(drawn) * 1.2)
    ticks = (step * 10.0**power for power in range(-3, 5) for step in (1, 2, 5))
    figure.x.ticks = [tick for tick in ticks if figure.x.limits[0] <= tick <= figure.x.limits[1]]
    scope.notes.append("Where hazards are proportional, the curves keep a constant vertical distance.")
    return figure


OUTPUTS = {
    "proportional_hazards_table": Kind(ProportionalHazardsTable, proportional_hazards_table),
    "piecewise_table": Kind(PiecewiseTable, piecewise_table),
    "log_log_plot": Kind(LogLogPlot, log_log_plot),
}
