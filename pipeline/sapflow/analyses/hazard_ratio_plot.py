"""The forest plot of an estimand's hazard ratio in subgroups."""

from dataclasses import replace

from pydantic import Field

from sapflow.analyses import cells
from sapflow.analyses.comparison import Comparison, EstimandOptions, comparison_of, hazard_ratio_cell
from sapflow.analyses.groups import how_many
from sapflow.analyses.scope import Scope
from sapflow.analyses.subgroups import ForestRow, forests, subgroups_of
from sapflow.datasets.table import NAN
from sapflow.display import Axis, Section
from sapflow.spec.models import Grouping
from sapflow.spec.options import Count, Kind, Many
from sapflow.stats.binomial import Interval

_TICKS = [0.1, 0.2, 0.5, 1, 2, 5, 10]


class HazardRatioPlot(EstimandOptions):
    """The hazard ratio of a two-arm estimand: for all subjects by its own model, and unstratified in each subgroup."""

    subgroups: Many[Grouping] = Field(min_length=1)
    """The variables that define the subgroups."""
    more_than: Count = 0
    """A ratio is shown only for a subgroup with more subjects than this."""
    stratified: bool = False
    """Keep the estimand's strata within subgroups."""


def hazard_ratio_plot(scope: Scope, options: HazardRatioPlot) -> list[Section]:
    whole = comparison_of(scope, options.estimand)
    arms = [whole.only_experimental, whole.arms.control]
    (everyone, _), *subgroups = subgroups_of(scope, options.subgroups)
    aside = replace(whole, scope=replace(scope, notes=[]))  # a footnote for each subgroup could fill the page
    parts = [aside.within(members, label, options.stratified) for label, members in subgroups]
    rows = [_row(everyone, whole, options), *(_row(p.label, p, options) for p in parts if p.analysed.any())]

    design = "has the same strata" if options.stratified else "is unstratified"
    scope.notes.append(f"{whole.cox_note} In a subgroup the model {design}, and has treatment as its only term.")
    scope.notes.append(
        f"A ratio below 1 is a lower hazard with {arms[0].label}. Limits are not adjusted for multiplicity."
    )
    if any(row.cells[-1].text.startswith("NE") for row in rows[1:]):
        scope.notes.append("A subgroup has no ratio unless each arm has an event while the other is at risk.")
    if options.more_than:
        scope.notes.append(f"Ratios are shown only for subgroups of more than {options.more_than} subjects.")
    values = [value for row in rows for value in row.interval if value == value]
    low = max((tick for tick in _TICKS if tick <= min([*values, 0.5])), default=_TICKS[0])
    high = min((tick for tick in _TICKS if tick >= max([*values, 2])), default=_TICKS[-1])
    ticks = [tick for tick in _TICKS if low <= tick <= high]
    axis = Axis(f"Hazard ratio, {whole.arms.versus(arms[0])}", (low, high), ticks, log=True)
    titles = [*(f"{arm.label} e/n" for arm in arms), f"Hazard ratio ({scope.interval_label})"]
    scope.notes.append("e/n: events/subjects.")
    return forests(rows, titles, axis, [1], keys=[*(arm.path for arm in arms), (whole.arms.versus(arms[0]),)])


def _row(label: str, comparison: Comparison, options: HazardRatioPlot) -> ForestRow:
    counts = [comparison.events_of(arm) for arm in (comparison.only_experimental, comparison.arms.control)]
    if how_many(comparison.analysed) <= options.more_than:
        return ForestRow(label, Interval(NAN, NAN, NAN), [*counts, cells.DASH])
    term = comparison.cox().terms[0]
    ratio = comparison.about(hazard_ratio_cell(term, options.ratio_decimals))
    return ForestRow(label, Interval(term.hazard_ratio, term.lower, term.upper), [*counts, ratio])


OUTPUTS = {"hazard_ratio_plot": Kind(HazardRatioPlot, hazard_ratio_plot)}
