"""The table of pharmacokinetic parameters, and plots of concentration against time."""

import math
from typing import Literal

import numpy as np

from sapflow.analyses import cells
from sapflow.analyses.continuous import Line, Precision, summary_rows
from sapflow.analyses.groups import Group, levels_of, mask_of
from sapflow.analyses.scope import GroupedOptions, Scope, table
from sapflow.analyses.visits import VisitOptions, by_visit, point_and_bar
from sapflow.datasets.table import Floats, Indices
from sapflow.derive.pk_parameters import Code, ProfileParameters, concentrations
from sapflow.display import Axis, Basis, Figure, Placed, Row, Section, Series
from sapflow.spec.options import Kind, Many, Name
from sapflow.spec.where import Expression
from sapflow.stats.descriptive import describe

_TIMES = ("TMAX", "TLST")
_TRAPEZOIDS = {
    "linear": "linear",
    "linear_up_log_down": "linear-up, log-down",
    "log_down_to_zero": "linear-up, log-down (also to 0)",
}


class PkParameterTable(GroupedOptions):
    """Pharmacokinetic parameters to three significant digits or more, with a page for each analyte and visit."""

    endpoint: Name
    """An endpoint of kind pk_parameters."""
    parameters: Many[Code] = ["CMAX", "TMAX", "AUCLST", "AUCTAU", "AUCIFO", "LAMZHL", "CLF", "VZF", "ARAUC"]
    """The parameters, in order. One that a profile does not have is passed over."""
    statistics: Many[Line] = ["n", "geomean", "geocv", "mean_sd", "median", "min_max"]
    """The lines of each parameter. Tmax and Tlast have only n, median and range."""


def pk_parameter_table(scope: Scope, options: PkParameterTable) -> list[Section]:
    rules = scope.study.endpoint(options.endpoint, ProfileParameters).options
    records, groups = scope.records(endpoint=options.endpoint), scope.groups(options)
    own, counts = scope.subjects[records.subject], records.column("ANL01FL").values == "Y"
    (analyte, analytes), (visit, visits) = (levels_of(records, Expression(n), own, None) for n in ("PARCAT1", "AVISIT"))
    code, label, value = (records.column(name).values for name in ("PARAMCD", "PARAM", "AVAL"))
    sections = []
    for page in ((a, v) for a in analytes for v in visits):
        blocks = []
        for parameter in dict.fromkeys(options.parameters):
            found = own & (analyte == page[0]) & (visit == page[1]) & (code == parameter)
            if found.any():
                keys, used = (label[found][0],), found & counts
                lines: list[Line] = ["n", "median", "min_max"] if parameter in _TIMES else options.statistics
                precision = _precision(value[used], most=2 if parameter in _TIMES else 8)
                rows = summary_rows(keys, groups, records.subject[used], value[used], lines, precision)
                blocks.append([Row(keys), *rows])
        sections += [Section(", ".join(page), table(groups, blocks))] * bool(blocks)

    limits = [f"adjusted R² below {rules.min_adjusted_r2}"] * bool(rules.min_adjusted_r2)
    limits += [f"more than {rules.max_extrapolated_percent or 0:g}% of the area extrapolated"] * bool(
        rules.max_extrapolated_percent
    )
    scope.notes.append(
        f"Non-compartmental analysis of actual times, by {_TRAPEZOIDS[rules.trapezoids]} trapezoids. CL/F: apparent "
        "clearance; Vz/F: apparent volume; CV: coefficient of variation."
    )
    scope.notes += [f"Values that rest on a terminal fit with {' or '.join(limits)} are left out."] * bool(limits)
    return sections or [Section("", table(groups, []))]


def _precision(values: Floats, most: int) -> Precision:
    """The decimal places that show three digits of the smallest value."""
    smallest = values[values > 0].min(initial=math.inf)
    places = min(max(2 - math.floor(math.log10(smallest)), 0), most) if smallest < math.inf else 0
    return dict.fromkeys(("mean", "sd", "se", "median", "q1", "q3", "min", "max", "geomean"), places)


class ConcentrationPlot(GroupedOptions):
    """Concentration against time since the dose, with a page for each analyte and visit."""

    dataset: Name = "adpc"
    """The concentrations."""
    where: Expression | None = None
    """Which records count."""
    parameter: Expression = Expression("PARAM")
    """The analyte."""
    visit: Expression = Expression("AVISIT")
    """What the samples of one profile share."""
    time: Expression = Expression("NRRLT")
    """The hours since the dose: nominal for summaries, and usually actual for single subjects."""
    value: Expression = Expression("AVAL")
    """The concentration."""
    below_limit: Expression
    """The records below the limit of quantification. They count as 0."""
    show: Literal["mean_sd", "geometric_mean", "subjects"] = "mean_sd"
    """Each group's mean with its SD, its geometric mean with its geometric SD, or a line for each subject."""
    log: bool = False
    """A logarithmic vertical axis."""
    y_label: str = "Concentration"
    """The label of the vertical axis."""


_SHOWN = {
    "mean_sd": "Points are means, and bars one SD either way, unless they would pass 0.",
    "geometric_mean": "Points are geometric means of the values above 0, and bars one geometric SD either way.",
    "subjects": "Each line is one subject.",
}


def concentration_plot(scope: Scope, options: ConcentrationPlot) -> list[Section]:
    records, sections = scope.records(options.dataset), []
    selected = scope.selected(records, options.where)
    value, time = np.full((2, len(records)), np.nan)
    value[selected] = concentrations(records, selected, options.value, options.below_limit)
    time[selected] = records.numbers(options.time, selected)
    visit, visits = levels_of(records, options.visit, ~np.isnan(value), None)
    by_time = VisitOptions.model_construct(
        kind=options.kind, id=options.id, dataset=options.dataset, parameter=options.parameter, visit=options.time
    )
    for name in visits:
        for analyte, times in by_visit(scope, records, by_time, ~np.isnan(value) & (visit == name)):
            own = np.concatenate(list(times.values()))
            own = own[np.argsort(time[own], kind="stable")]
            before = own[time[own] <= 0][::-1]  # all are drawn at 0, so only each subject's last one counts
            last = before[np.unique(records.subject[before], return_index=True)[1]]
            own = own[(time[own] > 0) | np.isin(own, last)]
            figure = _plot(scope, options, records.subject[own], np.maximum(time[own], 0), value[own])
            sections.append(Section(f"{analyte}, {name}", figure))
    scope.notes.append(_SHOWN[options.show])
    scope.notes.append(f"Values below the limit of quantification count as 0{', which is not drawn' * options.log}.")
    return sections or [Section("", Figure(Axis(), Axis()))]


def _plot(scope: Scope, options: ConcentrationPlot, subject: Indices, time: Floats, value: Floats) -> Figure:
    figure = Figure(Axis("Time since dose (h)"), Axis(options.y_label, log=options.log and bool((value > 0).any())))
    drawn = mask_of(subject, len(scope.subjects))
    groups = scope.disjoint_groups(options) if options.show == "subjects" else scope.groups(options)
    for style, group in enumerate(groups):
        if (own := group.members[subject]).any():
            draw = _lines if options.show == "subjects" else _means
            series = draw(scope, options, figure, group, (subject[own], time[own], value[own]))
            series.style, series.label = style, scope.legend(figure, group, drawn)
            series.y = [y if y > 0 or not options.log else math.nan for y in series.y]
            figure.series.append(series)
    return figure


Samples = tuple[Indices, Floats, Floats]
"""Subjects, times and concentrations."""


def _lines(scope: Scope, options: ConcentrationPlot, figure: Figure, group: Group, samples: Samples) -> Series:
    (subject, time, value), series = samples, Series("lines", [], [])
    for one in np.unique(subject):
        x, y = time[subject == one].tolist(), value[subject == one].tolist()
        basis = Basis(mask_of([one], len(scope.subjects)))
        series.x += [*x, math.nan]
        series.y += [*y, math.nan]
        for number, point in enumerate(zip(x, y, strict=True), 1):
            row = ("Line", scope.identifiers[one], f"Sample {number}")
            figure.numbers += [Placed(group.path, row, r, basis) for r in map(cells.hidden, ("time", "value"), point)]
    return series


def _means(scope: Scope, options: ConcentrationPlot, figure: Figure, group: Group, samples: Samples) -> Series:
    (subject, time, value), series = samples, Series("means", [], [])
    geometric = options.show == "geometric_mean"
    for hours in np.unique(time).tolist():
        used = (time == hours) & ((value > 0) | (not geometric))
        found = describe(value[used])
        center, low, high = point_and_bar(found, options.show)
        series.x.append(hours)
        series.y.append(center)
        series.low.append(low if low > 0 else center)
        series.high.append(high)
        results = map(cells.hidden, ("n", "estimate", "lower", "upper"), (found["n"], center, low, high))
        basis = Basis(group.members, mask_of(subject[used], len(scope.subjects)))
        figure.numbers += [Placed(group.path, (f"{hours:g} h",), result, basis) for result in results]
    return series


OUTPUTS = {
    "pk_parameter_table": Kind(PkParameterTable, pk_parameter_table),
    "concentration_plot": Kind(ConcentrationPlot, concentration_plot),
}
