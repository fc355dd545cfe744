"""The Kaplan-Meier summary of a time to event, with the reasons for events and censoring."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from pydantic import model_validator

from sapflow.analyses import cells
from sapflow.analyses.groups import Group
from sapflow.analyses.scope import GroupedOptions, Scope, TimeUnit, traced
from sapflow.analyses.summary import TableOptions, finish, sizes
from sapflow.datasets.table import Floats, Indices, Mask, Texts
from sapflow.derive.estimands import check_estimand
from sapflow.derive.records import Records
from sapflow.derive.time_to_event import TimesToEvent
from sapflow.display import Cell, Row, Table
from sapflow.findings import InputError, spec_error
from sapflow.spec.options import Decimals, Kind, Many, Name, Positive
from sapflow.spec.where import Expression
from sapflow.stats.kaplan_meier import Curve, reaches

_QUARTILES = {0.25: "25th percentile", 0.5: "Median", 0.75: "75th percentile"}


class SurvivalOptions(GroupedOptions):
    """Keys of outputs on a time to event."""

    endpoint: Name | None = None
    """A time-to-event endpoint."""
    dataset: Name | None = None
    """In its place, an ADTTE-like dataset: AVAL in days, CNSR, and optionally EVNTDESC."""
    where: Expression | None = None
    """Selects that dataset's parameter."""
    estimand: Name | None = None
    """In their place, an estimand, which also gives the population and the columns."""
    reverse: bool = False
    """Reverse Kaplan-Meier, for follow-up and attrition: a censored time is the event, and an event is censored."""
    unit: TimeUnit = "months"
    """The unit in which times are shown."""
    time_decimals: Decimals = 1
    """The decimal places of times."""

    @model_validator(mode="after")
    def _has_a_source(self) -> Self:
        if bool(self.endpoint) == bool(self.dataset):
            raise ValueError("give one of 'endpoint', 'dataset' and 'estimand'")
        return self


@dataclass(eq=False)
class Times:
    """The subjects who have a duration, in days."""

    records: Records
    selected: Indices
    days: Floats
    event: Mask
    reverse: bool = False
    """Its curves are of the time to censoring."""

    def curve(self, scope: Scope, group: Group) -> Curve:
        inside = group.members[self.records.subject[self.selected]]
        return scope.kaplan_meier(self.days[inside], self.event[inside] != self.reverse)

    @cached_property
    def basis(self) -> tuple[Indices, Indices]:
        """The subjects who are analyzed, and those of them at whose time the curve falls."""
        subject = self.records.subject[self.selected]
        return subject, subject[self.event != self.reverse]

    def at_risk(self, days: float) -> Indices:
        return self.basis[0][reaches(self.days, days)]


def times_of(scope: Scope, endpoint: str | None, dataset: str | None = None, where: Expression | None = None) -> Times:
    if endpoint:
        scope.study.endpoint(endpoint, TimesToEvent)
    records = scope.records(dataset, endpoint)
    selected = scope.selected(records, where)
    if len(np.unique(records.subject[selected])) < len(selected):
        raise spec_error(f"a subject has several records in {records.name}. Select one parameter with 'where'.")
    days, censored = (records.numbers(Expression(name), selected) for name in ("AVAL", "CNSR"))
    unit = records.column("AVALU").texts()[selected] if "AVALU" in records.own_names else ["DAYS"]
    if other := {text.upper() for text in unit} - {"DAYS", "DAY", ""}:
        raise spec_error(f"AVAL in {records.name} must be in days, but AVALU is {min(other)}. Derive both anew.")
    invalid = selected[(days < 0) | (~np.isnan(days) & ~(censored >= 0))].tolist()
    if invalid:
        problem = "a time to event needs AVAL of 0 or more, and CNSR of 0 for an event or above 0 if censored"
        raise InputError(*(records.finding(i, "wrong_value", problem, "error") for i in invalid))
    known = ~np.isnan(days)
    return Times(records, selected[known], days[known], censored[known] == 0)


def times_for(scope: Scope, options: SurvivalOptions) -> Times:
    """The times that an output's keys name, with the notes on method."""
    if options.estimand:
        check_estimand(scope.study, options.estimand)
    times = times_of(scope, options.endpoint, options.dataset, options.where)
    scope.notes.append(method_note(scope, options.unit))
    if options.reverse:
        scope.notes.append("Reverse Kaplan-Meier: the time to censoring, in which a subject with an event is censored.")
    return replace(times, reverse=options.reverse)


def method_note(scope: Scope, unit: TimeUnit) -> str:
    rules = scope.conventions
    transform = "no" if rules.km_limits == "plain" else f"the {rules.km_limits}"
    note = f"Kaplan-Meier estimates. Confidence intervals use Greenwood's variance and {transform} transform"
    note += " (Brookmeyer-Crowley for percentiles)."
    return note + (f"\nOne {unit[:-1]} is {rules.days_per(unit):g} days." if unit in ("months", "years") else "")


class SurvivalTable(SurvivalOptions, TableOptions):
    """Events and censoring with their reasons, quartiles, and event-free rates."""

    quartiles: bool = True
    """Show the 25th and 75th percentiles beside the median."""
    reasons: bool = True
    """List the kinds of event and the reasons for censoring."""
    rates_at_months: Many[Positive] = []
    """Times of event-free rates."""
    rates_at_weeks: Many[Positive] = []
    """The same, in weeks."""
    rates_at_days: Many[Positive] = []
    """The same, in days."""


def survival_table(scope: Scope, options: SurvivalTable) -> Table:
    groups = scope.groups(options)
    return finish(scope, options, groups, survival_blocks(scope, options, groups, times_for(scope, options)))


def survival_blocks(scope: Scope, options: SurvivalTable, groups: list[Group], times: Times) -> list[list[Row]]:
    curves = [times.curve(scope, group) for group in groups]
    landmarks = {"days": options.rates_at_days, "weeks": options.rates_at_weeks, "months": options.rates_at_months}
    estimates = [_quantiles(scope, curves, options)]
    estimates += [_rate(scope, times, curves, time, unit) for unit, at in landmarks.items() for time in at]
    for row in (row for block in estimates for row in block if row.cells):
        own = row.cells[0].basis
        row.cells = traced(groups, row.cells, times.basis[0], own.counted if own else times.basis[1])
    return [*_outcomes(scope, groups, times, options.reasons), *estimates]


def _outcomes(scope: Scope, groups: list[Group], times: Times, with_reasons: bool) -> list[list[Row]]:
    records, blocks = times.records, []
    analysed = scope.having(records, times.selected)
    if (scope.subjects & ~analysed).any():
        blocks.append([Row(("Subjects analyzed",), sizes(groups, analysed))])
        scope.notes.append("Subjects without a time to event are not analyzed; percentages are of those who are.")
    reason: Texts = np.full(len(times.selected), "", dtype=object)
    if with_reasons and "EVNTDESC" in records.own_names:
        reason = records.column("EVNTDESC").texts()[times.selected]
    for label, outcome in (("Events, n (%)", times.event), ("Censored, n (%)", ~times.event)):
        ended = scope.having(records, times.selected[outcome])
        rows = [Row((label,), scope.counts(groups, ended, analysed), divides=analysed)]
        reasons = sorted(set(reason[outcome]), key=lambda text: (not text, text))
        for why in reasons if any(reasons) else []:
            counted = scope.having(records, times.selected[outcome & (reason == why)])
            rows.append(Row((label, why or "Not given"), scope.counts(groups, counted, analysed), divides=ended))
        blocks.append(rows)
    return blocks


def _quantiles(scope: Scope, curves: list[Curve], options: SurvivalTable) -> list[Row]:
    heading, places = f"Time to {'censoring' if options.reverse else 'event'} ({options.unit})", options.time_decimals
    scale = 1 / scope.conventions.days_per(options.unit)
    rows = [Row((heading,))]
    for p, label in _QUARTILES.items():
        if options.quartiles or p == 0.5:
            found = [curve.quantile(p) for curve in curves]
            rows.append(Row((heading, label), [cells.number("estimate", q.estimate * scale, places) for q in found]))
            limits = [cells.limits(q.lower, q.upper, places, scale) for q in found]
            rows.append(Row((heading, label, scope.interval_label), limits))
    if any(len(curve.observed) for curve in curves):
        rows.append(Row((heading, "Min, Max"), [_range(curve, scale, places) for curve in curves]))
        if any("+" in cell.pattern for cell in rows[-1].cells):
            scope.notes.append(f"+ marks {'the time of an event' if options.reverse else 'a censored time'}.")
    return rows


def _range(curve: Curve, scale: float, places: int) -> Cell:
    if not len(curve.observed):
        return cells.DASH
    low, high = curve.observed.min(), curve.observed.max()
    # At a tie, the event is the earlier time and the censored one the later.
    marks = ("+" * (low not in curve.time), "+" * bool((~curve.is_event[curve.observed == high]).any()))
    results = (cells.result("min", low * scale, places), cells.result("max", high * scale, places))
    return Cell(f"{{}}{marks[0]}, {{}}{marks[1]}", results)


def _rate(scope: Scope, times: Times, curves: list[Curve], time: float, unit: str) -> list[Row]:
    days, places = time * scope.conventions.days_per(unit), scope.conventions.percent_decimals
    state, at_risk = "Still followed" if times.reverse else "Event-free", times.at_risk(days)
    label = f"{state} at {time:g} {unit if time != 1 else unit[:-1]}, %"
    found = [curve.landmark(days) for curve in curves]
    rates = [
        Cell("{}", (cells.result("estimate", 100 * f.survival, places), cells.hidden("se", 100 * f.se))) for f in found
    ]
    return [
        Row((label,), rates),
        Row((label, scope.interval_label), [cells.limits(f.lower, f.upper, places, 100) for f in found]),
        Row(
            (label, "At risk"),
            [cells.number("at_risk", c.at_risk(days)).about(scope.subjects, None, at_risk) for c in curves],
        ),
    ]


OUTPUTS = {"survival_table": Kind(SurvivalTable, survival_table)}
