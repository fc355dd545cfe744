"""A rate or a time to event in subgroups: as a table, and as a forest plot."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
from pydantic import Field

from sapflow.analyses import cells
from sapflow.analyses.groups import Group, split
from sapflow.analyses.scope import EXACT_LIMITS_NOTE, GroupedOptions, Scope, TimeUnit, table, traced
from sapflow.analyses.survival import method_note, times_of
from sapflow.datasets.table import Mask
from sapflow.derive.adam import Endpoint
from sapflow.derive.assessments import RESPONSES
from sapflow.derive.records import Records
from sapflow.derive.time_to_event import TimesToEvent
from sapflow.display import Axis, Cell, Figure, Keys, Members, Placed, Row, Section, Series, Table, TextColumn
from sapflow.findings import collect, spec_error, unknown
from sapflow.spec.models import Grouping
from sapflow.spec.options import Count, Kind, Many, Name, Positive
from sapflow.stats.binomial import Interval, clopper_pearson

ROWS_PER_FOREST = 32
OVERALL = "All subjects"


class SubgroupOptions(GroupedOptions):
    endpoint: Name
    """A best_overall_response or Y/N endpoint, for a rate; or a time to event, for its median."""
    subgroups: Many[Grouping] = Field(min_length=1)
    """The variables that define the subgroups."""
    more_than: Count = 0
    """An estimate is shown only for a subgroup with more subjects than this."""
    responses: Many[Name] = ["CR", "PR", "Y"]
    """The values of AVALC that count for a rate."""
    unit: TimeUnit = "months"
    """The unit of a median."""
    rates_at_months: Many[Positive] = []
    """Times of event-free rates. A forest plot shows the first in place of the median."""


class Estimates(NamedTuple):
    n: int
    events: int
    intervals: list[Interval]


@dataclass
class Measure:
    """What is estimated in each subgroup."""

    counted: str
    labels: list[str]
    estimate: Callable[[Mask], Estimates]
    size: Callable[[Mask], int]
    basis: tuple[Members | None, Members]
    """The subjects who enter an estimate, and those who are counted."""


def _measure(scope: Scope, options: SubgroupOptions) -> Measure:
    if options.more_than:
        scope.notes.append(f"Estimates are shown only for subgroups of more than {options.more_than} subjects.")
    is_time = isinstance(scope.study.endpoint(options.endpoint, Endpoint), TimesToEvent)
    return _time_to_event(scope, options) if is_time else _rate(scope, options)


class Responding(Protocol):
    """The options of an output that counts responders."""

    @property
    def endpoint(self) -> str: ...
    @property
    def responses(self) -> list[str]: ...
    @property
    def model_fields_set(self) -> set[str]: ...


def responders(scope: Scope, records: Records, options: Responding) -> Mask:
    """The subjects whose AVALC is a response. A code that it cannot hold is refused, as it would count nobody."""
    outcome = records.column("AVALC").values
    seen = set(outcome) - {"", "MISSING"}
    scale = next((codes for codes in (("Y", "N"), RESPONSES) if seen <= set(codes)), None)
    given = "responses" in options.model_fields_set
    if scale is None and not given:
        message = f"{options.endpoint} has the values {', '.join(sorted(seen))}. Say in 'responses' which count."
        raise spec_error(message, options.endpoint)
    for code in options.responses if given and seen else []:
        if code not in (valid := scale or sorted({*seen, *records.column("AVALC").levels})):
            raise unknown(f"value of {options.endpoint}", code, valid)
    return scope.having(records, np.isin(outcome, options.responses))


def _rate(scope: Scope, options: SubgroupOptions) -> Measure:
    records = scope.one_each(options.endpoint)
    if "AVALC" not in records.own_names:
        raise spec_error(f"{options.endpoint} is neither a response nor a time to event", options.endpoint)
    responded = responders(scope, records, options)
    scope.notes.append(EXACT_LIMITS_NOTE)

    def estimate(members: Mask) -> Estimates:
        n, events = int(members.sum()), int((members & responded).sum())
        return Estimates(n, events, [_scaled(clopper_pearson(events, n, scope.conventions.confidence), 100)])

    return Measure("Responders", ["Rate, %"], estimate, lambda members: int(members.sum()), (None, responded))


def _time_to_event(scope: Scope, options: SubgroupOptions) -> Measure:
    times, rules = times_of(scope, options.endpoint), scope.conventions
    scope.notes.append(method_note(scope, options.unit))

    def estimate(members: Mask) -> Estimates:
        curve = times.curve(scope, Group((), members))
        rates = [Interval(*curve.landmark(months * rules.days_per_month)[:3]) for months in options.rates_at_months]
        median = _scaled(curve.quantile(0.5), 1 / rules.days_per(options.unit))
        return Estimates(
            len(curve.observed), int(curve.is_event.sum()), [median, *(_scaled(rate, 100) for rate in rates)]
        )

    labels = [
        f"Median ({options.unit})",
        *(f"Event-free at {months:g} months, %" for months in options.rates_at_months),
    ]
    return Measure("Events", labels, estimate, lambda members: int(members[times.basis[0]].sum()), times.basis)


def _scaled(interval: Interval, factor: float) -> Interval:
    return Interval(*(value * factor for value in interval))


def subgroups_of(scope: Scope, groupings: list[Grouping]) -> Iterator[tuple[str, Mask]]:
    """The label and the members of all subjects, and then of each subgroup."""
    subjects = scope.study.subjects
    yield OVERALL, scope.subjects
    splits = collect(lambda grouping: split(subjects, grouping, scope.population), groupings)
    for grouping, groups in zip(groupings, splits, strict=True):
        name = grouping.label or subjects.evaluate(grouping.variable).label or str(grouping.variable)
        yield from ((f"{name}: {group.label}", group.members & scope.subjects) for group in groups)


class SubgroupTable(SubgroupOptions):
    """A rate, or a median and event-free rates, for each subgroup that is large enough in some column."""


def subgroup_table(scope: Scope, options: SubgroupTable) -> Table:
    measure, groups, blocks = _measure(scope, options), scope.groups(options), []
    for label, members in subgroups_of(scope, options.subgroups):
        sizes = [measure.size(members & group.members) for group in groups]
        if max(sizes) > options.more_than:
            found = [
                measure.estimate(members & g.members) if n > options.more_than else None
                for g, n in zip(groups, sizes, strict=True)
            ]
            rows = [Row((label,)), Row((label, "n"), [cells.number("n", n) for n in sizes])]
            rows.append(
                Row(
                    (label, measure.counted),
                    [cells.number("events", f.events) if f else cells.DASH for f in found],
                )
            )
            for i, name in enumerate(measure.labels):
                shown = [f.intervals[i] if f else None for f in found]
                rows.append(
                    Row(
                        (label, name),
                        [cells.number("estimate", s.estimate, 1) if s else cells.DASH for s in shown],
                    )
                )
                limits = [cells.limits(s.lower, s.upper, 1) if s else cells.DASH for s in shown]
                rows.append(Row((label, name, scope.interval_label), limits))
            inside = [Group(group.path, group.members & members) for group in groups]
            for row in rows[1:]:
                row.cells = traced(inside, row.cells, measure.basis[0], None if row is rows[1] else measure.basis[1])
            blocks.append(rows)
    return table(groups, blocks, "Subgroup")


class ForestPlot(SubgroupOptions):
    """An estimate with its confidence interval for each subgroup that is large enough. Use `by` for strata."""

    x_label: str = ""
    """The label of the horizontal axis."""


class ForestRow(NamedTuple):
    label: str
    interval: Interval
    cells: list[Cell]


def forest_plot(scope: Scope, options: ForestPlot) -> list[Section]:
    measure, rows = _measure(scope, options), []
    position = 1 if len(measure.labels) > 1 else 0
    for label, members in subgroups_of(scope, options.subgroups):
        if measure.size(members) > options.more_than:
            n, events, intervals = measure.estimate(members)
            counts = Cell("{}/{}", (cells.result("events", events), cells.result("n", n)))
            shown = [cell.about(members, *measure.basis) for cell in (counts, cells.interval(intervals[position], 1))]
            rows.append(ForestRow(label, intervals[position], shown))
    name = measure.labels[position]
    longest = max((value for row in rows for value in row.interval if value == value), default=1)
    axis = Axis(options.x_label or name, (0, 100 if name.endswith("%") else 1.05 * longest))
    if rows:
        scope.notes.append("The dashed line is the estimate for all subjects.")
    titles = [f"{measure.counted}/n", f"{name} ({scope.interval_label})"]
    return forests(rows, titles, axis, [row.interval.estimate for row in rows[:1]])


def forests(
    rows: list[ForestRow],
    titles: list[str],
    axis: Axis,
    references: list[float],
    stub: str = "Subgroup",
    keys: list[Keys] | None = None,
) -> list[Section]:
    """The rows on as few pages as will hold them, evenly. A limit that is not estimable runs to the edge.

    `keys` gives the group under which the results table holds each column, where their statistics share names.
    """
    pages = max(1, -(-len(rows) // ROWS_PER_FOREST))
    per_page, sections = max(1, -(-len(rows) // pages)), []
    for page in range(pages):
        own = rows[page * per_page : (page + 1) * per_page]
        y = [-float(i) for i in range(len(own))]
        figure = Figure(
            axis,
            Axis(limits=(-max(per_page, 14) + 0.3, 0.7), ticks=y),
            x_references=[r for r in references if r == r],
        )
        if own:
            estimate, low, high = map(list, zip(*(row.interval for row in own), strict=True))
            figure.series.append(Series("intervals", estimate, y, low=low, high=high))
            figure.left = [TextColumn(stub, [row.label for row in own])]
            figure.right = [TextColumn(title, [row.cells[i].text for row in own]) for i, title in enumerate(titles)]
            figure.numbers = [
                Placed(keys[i] if keys else (), (row.label,), result, cell.basis)
                for row in own
                for i, cell in enumerate(row.cells)
                for result in cell.results
            ]
        sections.append(Section("", figure))
    return sections


OUTPUTS = {"subgroup_table": Kind(SubgroupTable, subgroup_table), "forest_plot": Kind(ForestPlot, forest_plot)}
