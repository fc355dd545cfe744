"""Plots with a line for each subject: the spider plot of change over time, and the swimmer plot."""

import math

import numpy as np
from pydantic import Field

from sapflow.analyses import cells
from sapflow.analyses.groups import mask_of
from sapflow.analyses.km_plot import time_ticks
from sapflow.analyses.scope import GroupedOptions, Scope, TimeUnit, of_subject
from sapflow.derive.measurements import MeasuredSeries, no_change_possible
from sapflow.display import Axis, Figure, Placed, Section, Series, TextColumn
from sapflow.findings import collect
from sapflow.spec.options import Kind, Many, Name, Positive
from sapflow.spec.where import Expression

LANES_PER_PAGE = 34
_MARKERS = "o^sDXv*P"


class SpiderPlot(GroupedOptions):
    """Each subject's percent change from baseline over time."""

    endpoint: Name
    """An endpoint of kind measurements."""
    unit: TimeUnit = "weeks"
    """The unit of the time axis."""
    until: Expression | None = None
    """A subject's date after which values are not drawn."""
    references: Many[float] = []
    """Heights of reference lines, such as [-30, 20]."""
    truncate_at: Positive | None = 100
    """The top of the axis, if any value is higher. `null` shows all."""
    y_label: str = "Change from baseline (%)"
    """The label of the vertical axis."""


def spider_plot(scope: Scope, options: SpiderPlot) -> Figure:
    measured = scope.study.endpoint(options.endpoint, MeasuredSeries)
    scope.records(endpoint=options.endpoint)
    until, per_unit = scope.study.subjects.dates(options.until), scope.conventions.days_per(options.unit)
    lines = {}
    for subject, series in measured.series.items():
        values = [value for value in series.values if not value.date > until[subject]]
        if scope.subjects[subject] and not no_change_possible(series._replace(values=values)):
            lines[subject] = [
                (v.date - series.origin, 100 * (v.value - series.baseline) / series.baseline) for v in values
            ]

    points = [point for line in lines.values() for point in line]
    ticks = time_ticks(max((days for days, _ in points), default=1) / per_unit, None, options.unit)
    highest = max([20, *(change for _, change in points)])
    top = min(highest, options.truncate_at or math.inf)
    x_axis = Axis(f"Time ({options.unit})", (0, ticks[-1]), ticks)
    y_axis = Axis(options.y_label, (-105, top + 5))
    figure = Figure(x_axis, y_axis, y_references=options.references)
    for style, group in enumerate(scope.disjoint_groups(options)):
        own = [subject for subject in lines if group.members[subject]]
        if own:
            path = [point for subject in own for point in [(0, 0), *lines[subject], (math.nan, math.nan)]]
            label = scope.legend(figure, group, mask_of(own, len(scope.subjects)))
            figure.series.append(
                Series("lines", [days / per_unit for days, _ in path], [y for _, y in path], style, label)
            )
            figure.numbers += [
                Placed(
                    group.path,
                    ("Line", scope.identifiers[subject], f"Day {days + 1:g}"),
                    cells.hidden("value", change),
                    of_subject(group.members, subject),
                )
                for subject in own
                for days, change in lines[subject]
            ]
    scope.notes.append("Each line is one subject who has a baseline and a later value.")
    scope.notes += [f"Lines leave the plot above {top:g}%."] * (top < highest)
    return figure


class SwimmerPlot(GroupedOptions):
    """A bar for each subject's time on treatment, the longest first, with marks for events."""

    origin: Expression = Expression("TRTSDT")
    """The subject's day 1."""
    end: Expression = Expression("TRTEDT")
    """The end of the bar."""
    marks: dict[str, Expression] = Field({}, max_length=len(_MARKERS))
    """Each event's label, and the subject's date of it."""
    ongoing: Expression | None = None
    """Subjects whose bar ends in an arrow."""
    unit: TimeUnit = "weeks"
    """The unit of the time axis."""


def swimmer_plot(scope: Scope, options: SwimmerPlot) -> list[Section]:
    subjects, per_unit = scope.study.subjects, scope.conventions.days_per(options.unit)
    origin = subjects.dates(options.origin)
    length, *events = (
        (dates - origin + 1) / per_unit for dates in collect(subjects.dates, [options.end, *options.marks.values()])
    )
    drawn = np.flatnonzero(scope.subjects & ~np.isnan(length))
    drawn = drawn[np.argsort(-length[drawn], kind="stable")]
    longest = np.fmax.reduce(np.concatenate([times[drawn] for times in (length, *events)]), initial=1 / per_unit)
    ticks = time_ticks(1.02 * longest, None, options.unit)
    marks = list(zip(options.marks, events, _MARKERS, strict=False))
    if options.ongoing is not None:
        marks.append(("Ongoing", np.where(subjects.where(options.ongoing), length + ticks[-1] / 120, np.nan), ">"))
    groups = scope.disjoint_groups(options)

    sections = []
    for lanes in np.array_split(drawn, max(1, math.ceil(len(drawn) / LANES_PER_PAGE))):
        y, names = -np.arange(float(len(lanes))), scope.identifiers[lanes]
        y_axis = Axis(limits=(-max(len(lanes), 12) + 0.3, 0.7), ticks=y.tolist())
        figure = Figure(
            Axis(f"Time ({options.unit})", (0, ticks[-1]), ticks),
            y_axis,
            left=[TextColumn("Subject", names.tolist())],
        )
        for style, group in enumerate(groups):
            if (own := group.members[lanes]).any():
                figure.series.append(Series("spans", length[lanes[own]].tolist(), y[own].tolist(), style, group.label))
        for label, times, marker in marks:
            if (known := ~np.isnan(times[lanes])).any():
                figure.series.append(
                    Series("marks", times[lanes[known]].tolist(), y[known].tolist(), -1, label, marker)
                )
        for label, times in [("Bar", length), *zip(options.marks, events, strict=True)]:
            known = ~np.isnan(times[lanes])
            figure.numbers += [
                Placed((), (label, name), cells.hidden("time", times[subject]), of_subject(scope.subjects, subject))
                for name, subject in zip(names[known], lanes[known].tolist(), strict=True)
            ]
        sections.append(Section("", figure))
    return sections


OUTPUTS = {"spider_plot": Kind(SpiderPlot, spider_plot), "swimmer_plot": Kind(SwimmerPlot, swimmer_plot)}
