"""The Kaplan-Meier plot, with censor marks and numbers at risk."""

import math

import numpy as np

from sapflow.analyses import cells
from sapflow.analyses.comparison import comparison_of, hazard_ratio_cell, log_rank_cell
from sapflow.analyses.designs.standing import standing_of
from sapflow.analyses.groups import Group
from sapflow.analyses.scope import Scope
from sapflow.analyses.survival import SurvivalOptions, times_for
from sapflow.display import Axis, Basis, Figure, Placed, Series, TextRow
from sapflow.findings import spec_error
from sapflow.spec.options import Decimals, Kind, Positive
from sapflow.stats.kaplan_meier import Curve

MAX_TICKS = 40
_STEPS = {
    "days": (1, 2, 5, 10, 20, 50, 100),
    "weeks": (1, 2, 4, 6, 8, 12, 26, 52),
    "months": (1, 2, 3, 6, 12),
}


class KaplanMeierPlot(SurvivalOptions):
    """A curve for each group, with censor marks, medians and a table of numbers at risk."""

    tick_every: Positive | None = None
    """The step of the time axis and of the numbers at risk, in `unit`."""
    until: Positive | None = None
    """The end of the time axis. By default the first tick that is not before the last time."""
    y_label: str = "Event-free (%)"
    """The label of the vertical axis."""
    ratio_decimals: Decimals = 2
    """The decimal places of the hazard ratio, which is printed with the log-rank test if `estimand` is given."""


def kaplan_meier_plot(scope: Scope, options: KaplanMeierPlot) -> Figure:
    times, per_unit = times_for(scope, options), scope.conventions.days_per(options.unit)
    ticks = time_ticks(options.until or times.days.max(initial=1) / per_unit, options.tick_every, options.unit)
    figure = Figure(
        Axis(f"Time ({options.unit})", (0, ticks[-1]), ticks),
        Axis(options.y_label, (0, 102), list(range(0, 101, 20))),
        under_title="Number at risk",
    )
    for style, group in enumerate(scope.groups(options)):
        curve = times.curve(scope, group)
        if len(curve.observed):
            basis = Basis(group.members, *times.basis)
            figure.series += _drawn(curve, per_unit, style, _legend(scope, figure, group, basis, curve, options))
            at_risk = [cells.result("at_risk", curve.at_risk(tick * per_unit)) for tick in ticks]
            figure.under.append(TextRow(group.label, [result.text for result in at_risk]))
            figure.numbers += [
                Placed(
                    group.path,
                    (figure.under_title, f"{tick:g}"),
                    result,
                    basis._replace(counted=times.at_risk(tick * per_unit)),
                )
                for tick, result in zip(ticks, at_risk, strict=True)
            ]
            figure.numbers += [
                Placed(group.path, ("Curve", f"Day {day:g}"), cells.hidden("survival", survival), basis)
                for day, survival in zip(curve.time.tolist(), curve.survival.tolist(), strict=True)
            ]
    scope.notes.append("Marks on the curves are censored times.")
    if options.estimand and not options.reverse and scope.study.look.blinded != "pooled":
        _compare(figure, scope, options.estimand, options.ratio_decimals)
    return figure


def _compare(figure: Figure, scope: Scope, estimand: str, decimals: int) -> None:
    comparison, standing = comparison_of(scope, estimand), standing_of(scope, estimand)
    for arm, term in zip(comparison.arms.experimental, comparison.cox().terms, strict=False):
        name = comparison.arms.versus(arm)
        ratio, test = hazard_ratio_cell(term, decimals), log_rank_cell(comparison.log_rank(arm))
        for label, cell in (("Hazard ratio", comparison.about(ratio)), ("Log-rank test", comparison.about(test))):
            figure.numbers += [Placed((name,), (label,), result, cell.basis) for result in cell.results]
        estimate, lower, upper = (result.text for result in ratio.results[:3])
        p = f"{test.text[0]} {test.text[1:]}" if test.text[0] in "<>" else f"= {test.text}"
        ratio_text = f"hazard ratio {estimate} ({scope.interval_label} {lower}, {upper})"
        figure.remarks.append(
            f"{name}: {ratio_text}; {comparison.design} log-rank p {p}" + f" ({standing})" * bool(standing)
        )
    scope.notes.append(f"{comparison.cox_note} The p-value is two-sided.")


def time_ticks(longest: float, step: float | None, unit: str) -> list[float]:
    """Ticks from 0 to the first that is not before `longest`."""
    if step is None:
        usual = _STEPS.get(unit, (0.25, 0.5, 1))
        step = next((s for s in usual if longest / s <= 12), usual[-1] * math.ceil(longest / usual[-1] / 12))
    count = math.ceil(round(longest / step, 9))
    if count > MAX_TICKS:
        raise spec_error(f"'tick_every: {step:g}' gives {count} ticks; at most {MAX_TICKS} can be read")
    return [round(i * step, 9) for i in range(count + 1)]


def _drawn(curve: Curve, per_unit: float, style: int, label: str) -> list[Series]:
    heights = 100 * np.append(1, curve.survival)
    steps = np.concatenate([[0], curve.time, [curve.observed.max()]]) / per_unit
    censored = np.unique(curve.observed[~curve.is_event])
    return [
        Series("steps", steps.tolist(), [*heights.tolist(), float(heights[-1])], style, label),
        Series(
            "marks",
            (censored / per_unit).tolist(),
            heights[curve.steps_until(censored)].tolist(),
            style,
            marker="+",
        ),
    ]


def _legend(scope: Scope, figure: Figure, group: Group, basis: Basis, curve: Curve, options: KaplanMeierPlot) -> str:
    scale = 1 / scope.conventions.days_per(options.unit)
    median = zip(("estimate", "lower", "upper"), curve.quantile(0.5), strict=True)
    counts = [cells.result("events", curve.is_event.sum()), cells.result("n", len(curve.observed))]
    times = [cells.result(name, days * scale, options.time_decimals) for name, days in median]
    figure.numbers += [Placed(group.path, ("Subjects",), result, basis) for result in counts]
    figure.numbers += [Placed(group.path, ("Median",), result, basis) for result in times]
    events, n, estimate, lower, upper = (result.text for result in counts + times)
    return f"{group.label}: events {events}/{n}, median {estimate} ({scope.interval_label} {lower}, {upper})"


OUTPUTS = {"kaplan_meier_plot": Kind(KaplanMeierPlot, kaplan_meier_plot)}
