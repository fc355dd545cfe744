"""Measurements by visit: the table of values and changes, and the plot of their means."""

from collections.abc import Iterator
from itertools import product
from typing import Literal

import numpy as np
import pandas as pd
from pydantic import Field

from sapflow.analyses import cells
from sapflow.analyses.continuous import precision_of, summary_rows
from sapflow.analyses.groups import Group, levels_of
from sapflow.analyses.scope import GroupedOptions, Scope
from sapflow.analyses.summary import TableOptions, finish, sizes
from sapflow.datasets.checks import repeats
from sapflow.datasets.table import Column, Indices, Mask, Texts
from sapflow.derive.records import Records
from sapflow.display import Axis, Basis, Figure, Placed, Row, Section, Series, TextRow
from sapflow.findings import InputError
from sapflow.spec.options import Kind, Name
from sapflow.spec.where import Expression
from sapflow.stats.descriptive import describe

BASELINE = "Baseline"


class VisitOptions(GroupedOptions):
    dataset: Name
    """The measurements."""
    where: Expression | None = None
    """Which records count. A subject may have one value of a parameter at a visit."""
    parameter: Expression = Expression("PARAM")
    """Each value of it starts a new page."""
    visit: Expression = Expression("AVISIT")
    """The visit. Its numeric companion, such as AVISITN, gives the order."""
    timepoint: Expression | None = None
    """A time within the visit, such as ATPT. Its numeric companion gives the order."""
    baseline: Expression | None = None
    """Records to show first, as the visit Baseline, such as `ABLFL = 'Y'`. `where` does not apply to them."""


def by_visit(
    scope: Scope, records: Records, options: VisitOptions, value: Expression | Mask
) -> Iterator[tuple[str, dict[str, Indices]]]:
    """Each parameter, with the records that have a value at each of its visits. A mask may say which have one."""
    valued = ~records.evaluate(value).missing if isinstance(value, Expression) else value
    usable = scope.subjects[records.subject] & valued
    at_baseline = usable & records.where(options.baseline) & (options.baseline is not None)
    later = usable & records.where(options.where) & ~at_baseline
    parameter, parameters = levels_of(records, options.parameter, later | at_baseline, None)
    visit, visits = _visits(records, options, later)
    visit = np.where(at_baseline, BASELINE, visit)
    selected = np.flatnonzero((later | at_baseline) & (visit != ""))
    keys = [Column(key[selected], "text") for key in (records.subject, parameter, visit)]
    remedy = "Select one with 'where', such as by an analysis flag."
    twice = [
        records.finding(
            selected[one],
            "duplicate_key",
            f"has a second value at {visit[selected[one]]}, beside {records.describe(selected[other])}. {remedy}",
            "error",
        )
        for one, other in repeats(keys)
    ]
    if twice:
        raise InputError(*twice)
    found = pd.Series(selected).groupby([parameter[selected], visit[selected]]).indices
    for name in parameters:
        at_visits = {
            label: selected[found[name, label]]
            for label in dict.fromkeys([BASELINE, *visits])
            if (name, label) in found
        }
        if at_visits:
            yield name, at_visits


def _visits(records: Records, options: VisitOptions, among: Mask) -> tuple[Texts, list[str]]:
    """Each record's visit and time point as one label, and the labels in order."""
    visit, visits = levels_of(records, options.visit, among, None)
    for position in np.flatnonzero(among & (visit == "")).tolist():
        records.report(position, "no_visit", f"the record has no {options.visit}, so tables by visit leave it out")
    if options.timepoint is None:
        return visit, list(visits)
    time, times = levels_of(records, options.timepoint, among, None)
    labels = [", ".join(filter(None, pair)) for pair in product(visits, ["", *times])]
    return np.where((visit == "") | (time == ""), visit, visit + ", " + time), labels


def groups_with_records(scope: Scope, options: VisitOptions, subject: Indices) -> list[Group]:
    """The columns of one parameter's table. Those without its records count as empty."""
    groups = scope.groups(options)
    return [group for group in groups if group.members[subject].any()] if options.empty_columns == "hide" else groups


class VisitTable(VisitOptions, TableOptions):
    """Descriptive statistics at each visit, with a section for each parameter."""

    values: dict[str, Expression] = Field({"Value": Expression("AVAL")}, min_length=1)
    """What to summarise, each with its label. The first says which records have a value, and sets the decimals."""
    counts: dict[str, Expression] = {}
    """Further rows that count records, such as those above the limit of quantification."""


def visit_table(scope: Scope, options: VisitTable) -> list[Section]:
    records, sections = scope.records(options.dataset), []
    first = next(iter(options.values.values()))
    counted = {label: records.where(condition) for label, condition in options.counts.items()}
    for parameter, visits in by_visit(scope, records, options, first):
        everything = np.concatenate(list(visits.values()))
        groups = groups_with_records(scope, options, records.subject[everything])
        decimals, blocks = precision_of(records.numbers(first, everything), options.decimals), []
        for visit, selected in visits.items():
            subject, rows = records.subject[selected], [Row((visit,))]
            for label, variable in list(options.values.items())[: 1 if visit == BASELINE else None]:
                keys = (visit, label) if len(options.values) > 1 else (visit,)
                rows += [Row(keys)] * (len(keys) > 1)
                rows += summary_rows(
                    keys, groups, subject, records.numbers(variable, selected), options.statistics, decimals
                )
            for label, mask in counted.items():
                having = scope.having(records, selected[mask[selected]])
                rows.append(Row((visit, label), sizes(groups, having), str(options.counts[label])))
            blocks.append(rows)
        sections.append(Section(parameter, finish(scope, options, groups, blocks)))
    return sections or [Section("", finish(scope, options, scope.groups(options), []))]


class VisitPlot(VisitOptions):
    """The mean or median of each group at each visit, with a page for each parameter."""

    value: Expression = Expression("AVAL")
    """What to plot."""
    show: Literal["mean_sd", "mean_se", "median_quartiles", "geometric_mean"] = "mean_sd"
    """The point and its bar. That of a geometric mean spans one geometric SD either way."""
    y_label: str = "Value"
    """The label of the vertical axis."""
    log: bool = False
    """A logarithmic vertical axis."""


_SHOWN = {
    "mean_sd": "means, and bars one SD either way",
    "mean_se": "means, and bars one SE either way",
    "median_quartiles": "medians, and bars the quartiles",
    "geometric_mean": "geometric means, and bars one geometric SD either way",
}


def visit_plot(scope: Scope, options: VisitPlot) -> list[Section]:
    records = scope.records(options.dataset)
    scope.notes.append(f"Points are {_SHOWN[options.show]}.")
    sections = [
        Section(name, _plot(scope, records, visits, options))
        for name, visits in by_visit(scope, records, options, options.value)
    ]
    return sections or [Section("", Figure(Axis(), Axis()))]


def _plot(scope: Scope, records: Records, visits: dict[str, Indices], options: VisitPlot) -> Figure:
    ticks = list(map(float, range(len(visits))))
    x_axis = Axis("Visit", (-0.5, len(visits) - 0.5), ticks, list(visits))
    figure = Figure(x_axis, Axis(options.y_label, log=options.log), under_title="Subjects")
    values = [(records.subject[selected], records.numbers(options.value, selected)) for selected in visits.values()]
    groups = [g for g in scope.groups(options) if any(g.members[subject].any() for subject, _ in values)]
    for style, group in enumerate(groups):
        described = [describe(numbers[group.members[subject]]) for subject, numbers in values]
        center, low, high = map(list, zip(*(point_and_bar(found, options.show) for found in described), strict=True))
        x = [tick + 0.06 * (style - (len(groups) - 1) / 2) for tick in ticks]
        figure.series.append(Series("means", x, center, style, group.label, low=low, high=high))
        counts = [cells.result("n", statistics["n"]) for statistics in described]
        figure.under.append(TextRow(group.label, [n.text for n in counts]))
        for visit, n, *bar in zip(visits, counts, center, low, high, strict=True):
            basis = Basis(group.members, scope.having(records, visits[visit]))
            results = [n, *map(cells.hidden, ("estimate", "lower", "upper"), bar)]
            figure.numbers += [Placed(group.path, (visit,), result, basis) for result in results]
    return figure


def point_and_bar(statistics: dict[str, float], show: str) -> tuple[float, float, float]:
    """The point, and the lower and upper end of its bar."""
    if show == "median_quartiles":
        return statistics["median"], statistics["q1"], statistics["q3"]
    if show == "geometric_mean":
        return (
            statistics["geomean"],
            statistics["geomean"] / statistics["geosd"],
            statistics["geomean"] * statistics["geosd"],
        )
    spread = statistics[show.removeprefix("mean_")]
    return statistics["mean"], statistics["mean"] - spread, statistics["mean"] + spread


OUTPUTS = {"visit_table": Kind(VisitTable, visit_table), "visit_plot": Kind(VisitPlot, visit_plot)}
