"""The survival of the embedded pathways: a table of rates by each estimator, and their curves."""

from typing import Literal

import numpy as np
from pydantic import Field

from sapflow.analyses import cells
from sapflow.analyses.groups import Group
from sapflow.analyses.km_plot import time_ticks
from sapflow.analyses.scope import Scope, table
from sapflow.analyses.smart.design import pathway_name
from sapflow.analyses.smart.subjects import Followed, SmartTimes, follow
from sapflow.display import Axis, Basis, Cell, Figure, Placed, Row, Series, Table, TextRow
from sapflow.spec.options import Kind, Many, Positive
from sapflow.stats.kaplan_meier import Curve
from sapflow.stats.smart.survival import Estimates, WeightedRiskSet, followed_to, inverse_probability

Estimator = Literal["weighted_risk_set", "inverse_probability", "inverse_probability_unrestricted"]

_ESTIMATORS: dict[Estimator, tuple[str, str]] = {
    "weighted_risk_set": ("Weighted risk set", "Guo and Tsiatis"),
    "inverse_probability": ("Inverse probability", "Lunceford, Davidian and Tsiatis, restricted to each time"),
    "inverse_probability_unrestricted": ("Unrestricted inverse probability", "Lunceford, Davidian and Tsiatis"),
}
_SHARED = (
    "Pathways with the same first treatment share subjects. "
    "A subject's weight is the inverse of the observed share of the second treatment."
)


class SmartSurvivalTable(SmartTimes):
    """Each embedded pathway's subjects, events, median, and event-free rates with standard errors."""

    rates_at_months: Many[Positive] = Field(min_length=1)
    """Times of event-free rates."""
    estimators: Many[Estimator] = Field(["weighted_risk_set", "inverse_probability"], min_length=1)
    """Rows for each. `inverse_probability_unrestricted` is that of the R package DTR, and is too low if any subject
    outlives follow-up."""


def smart_survival_table(scope: Scope, options: SmartSurvivalTable) -> Table:
    followed = follow(scope, options)
    design, groups, estimators = followed.design, _groups(followed), list(dict.fromkeys(options.estimators))
    fit, rules = WeightedRiskSet(followed.trial), scope.conventions
    scope.notes.append(design.key)
    _add_notes(scope, followed, list(dict.fromkeys(["weighted_risk_set", *estimators])))
    scope.notes.append("N, events and numbers at risk are unweighted counts of the subjects who follow the pathway.")
    scope.notes.append(
        f"Confidence intervals are on the {rules.km_limits} scale. One month is {rules.days_per_month:g} days."
    )

    label, scale = f"Median by weighted risk set ({options.unit})", 1 / rules.days_per(options.unit)
    medians = [curve.quantile(0.5) for curve in fit.curves(rules.confidence, rules.km_limits, rules.software)]
    places = options.time_decimals
    summary = [
        Row(("Events",), [_events(group, followed) for group in groups]),
        _row(followed, (label,), [cells.number("estimate", m.estimate * scale, places) for m in medians]),
        _row(followed, (label, scope.interval_label), [cells.limits(m.lower, m.upper, places, scale) for m in medians]),
    ]
    rates = [_rates(scope, followed, fit, months, estimators) for months in dict.fromkeys(options.rates_at_months)]
    return table(groups, [summary, *rates])


def _groups(followed: Followed) -> list[Group]:
    design = followed.design
    return [
        Group((str(design.subgroups[pathway[0]].arm), pathway_name(p)), followed.of_pathway(p))
        for p, pathway in enumerate(design.layout.pathways)
    ]


def _events(group: Group, followed: Followed) -> Cell:
    """Without a percentage, which unweighted would misstate the pathway's risk."""
    return cells.number("n", (group.members & followed.events).sum()).about(group.members, None, followed.events)


def _row(followed: Followed, keys: tuple[str, ...], estimates: list[Cell]) -> Row:
    """An estimate rests on the whole arm, for those who leave the pathway count until they do."""
    return Row(keys, [cell.about(followed.of_arms(p), None, followed.events) for p, cell in enumerate(estimates)])


def _add_notes(scope: Scope, followed: Followed, estimators: list[Estimator]) -> None:
    trial = followed.trial
    methods = " ".join(f"{_ESTIMATORS[name][0]}: {_ESTIMATORS[name][1]}." for name in estimators)
    scope.notes.append(f"{_SHARED} {methods}")
    for p in np.flatnonzero(~trial.represented).tolist():
        scope.not_estimable(pathway_name(p), "one of its treatments was assigned to nobody")
    if "inverse_probability_unrestricted" in estimators:
        in_arms = (trial.arm == arm for arm in np.unique(trial.arm))
        if any((own & ~trial.event & (trial.time == trial.time[own].max())).any() for own in in_arms):
            message = "The unrestricted estimate is too low, because an arm's longest time is censored."
            scope.notes.append(message)
            scope.warn("biased_estimate", f"{message} Use the estimator inverse_probability.")


def _rates(
    scope: Scope, followed: Followed, fit: WeightedRiskSet, months: float, estimators: list[Estimator]
) -> list[Row]:
    rules, trial = scope.conventions, followed.trial
    days, places, when = months * rules.days_per_month, rules.percent_decimals, f"{months:g} month{'s' * (months != 1)}"
    heading, at_risk = f"Event-free at {when}, %", followed_to(trial, days)
    for p in np.flatnonzero(trial.represented & ~at_risk.any(axis=0)).tolist():
        scope.not_estimable(f"{pathway_name(p)} at {when}", "nobody is followed that long")
    rows = [Row((heading,))]
    for estimator in estimators:
        if estimator == "weighted_risk_set":
            found = fit.at(days)
        else:
            found = inverse_probability(trial, days, restricted=estimator == "inverse_probability")
        found, keys = found.only(at_risk.sum(axis=0) > 0), (heading, f"{_ESTIMATORS[estimator][0]} (SE)")
        limits = zip(*found.limits(rules.confidence, rules.km_limits), strict=True)
        rows.append(_row(followed, keys, _with_errors(found, places)))
        rows.append(_row(followed, (*keys, scope.interval_label), [cells.limits(a, b, places, 100) for a, b in limits]))
    counts = [
        cells.number("at_risk", own.sum()).about(followed.of_arms(p), None, followed.mask(own))
        for p, own in enumerate(at_risk.T)
    ]
    return [*rows, Row((heading, "At risk"), counts)]


def _with_errors(found: Estimates, places: int) -> list[Cell]:
    return [
        Cell("{} ({})", (cells.result("estimate", 100 * survival, places), cells.result("se", 100 * se, places + 1)))
        for survival, se in zip(found.survival.tolist(), found.se.tolist(), strict=True)
    ]


class SmartSurvivalPlot(SmartTimes):
    """The weighted risk-set curve of each embedded pathway, with numbers at risk."""

    tick_every: Positive | None = None
    """The step of the time axis, in `unit`."""
    y_label: str = "Event-free (%)"
    """The vertical axis's label."""


def smart_survival_plot(scope: Scope, options: SmartSurvivalPlot) -> Figure:
    followed, rules = follow(scope, options), scope.conventions
    trial, per_unit = followed.trial, rules.days_per(options.unit)
    ticks = time_ticks(trial.time.max(initial=1) / per_unit, options.tick_every, options.unit)
    axes = Axis(f"Time ({options.unit})", (0, ticks[-1]), ticks), Axis(options.y_label, (0, 102), [*range(0, 101, 20)])
    figure = Figure(*axes, under_title="Number at risk (unweighted)")
    curves = WeightedRiskSet(trial).curves(rules.confidence, rules.km_limits, rules.software)
    at_risk = [followed_to(trial, tick * per_unit) for tick in ticks]
    for p, (group, curve) in enumerate(zip(_groups(followed), curves, strict=True)):
        if trial.represented[p]:
            name, arm = pathway_name(p), followed.of_arms(p)
            figure.series.append(_steps(curve, per_unit, p, f"{p + 1}: {followed.design.describe(p)}"))
            counts = [cells.result("at_risk", own[:, p].sum()) for own in at_risk]
            figure.under.append(TextRow(name, [count.text for count in counts]))
            for tick, count, own in zip(ticks, counts, at_risk, strict=True):
                basis = Basis(arm, None, followed.mask(own[:, p]))
                figure.numbers.append(Placed(group.path, (figure.under_title, f"{tick:g}"), count, basis))
            basis = Basis(arm, None, followed.events)
            for day, survival in zip(curve.time.tolist(), curve.survival.tolist(), strict=True):
                keys = "Curve", f"Day {day:g}"
                figure.numbers.append(Placed(group.path, keys, cells.hidden("survival", survival), basis))
    _add_notes(scope, followed, ["weighted_risk_set"])
    return figure


def _steps(curve: Curve, per_unit: float, style: int, label: str) -> Series:
    heights = (100 * np.append(1, curve.survival)).tolist()
    times = np.concatenate([[0], curve.time, [curve.observed.max(initial=0)]]) / per_unit
    return Series("steps", times.tolist(), [*heights, heights[-1]], style, label)


OUTPUTS = {
    "smart_survival_table": Kind(SmartSurvivalTable, smart_survival_table),
    "smart_survival_plot": Kind(SmartSurvivalPlot, smart_survival_plot),
}
