"""A response rate compared between arms: as a table, and in subgroups as a forest plot."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from pydantic import Field

from sapflow.analyses import cells
from sapflow.analyses.arms import Pair, pairs
from sapflow.analyses.groups import Group, how_many
from sapflow.analyses.rate_contrasts import LABELS, Measure, RateContrast, fraction
from sapflow.analyses.rate_forest import rate_forests
from sapflow.analyses.scope import EXACT_LIMITS_NOTE, GroupedOptions, Scope, table, traced
from sapflow.analyses.strata import strata_of
from sapflow.analyses.subgroups import responders, subgroups_of
from sapflow.datasets.table import Indices, Mask
from sapflow.derive.study import entry
from sapflow.display import Cell, Keys, Row, Section, Table
from sapflow.findings import spec_error
from sapflow.spec.models import Grouping
from sapflow.spec.options import Count, Kind, Level, Many, Name
from sapflow.stats.binomial import clopper_pearson
from sapflow.stats.two_rates import Weights

_WEIGHTS = {
    "miettinen_nurminen": "Miettinen-Nurminen",
    "mantel_haenszel": "Mantel-Haenszel",
    "sample_size": "sample-size",
}


class RateOptions(GroupedOptions):
    estimand: Name | None = None
    """An estimand, which gives the population, columns, endpoint, control and strata."""
    endpoint: Name
    """A best_overall_response, or an endpoint whose AVALC is Y or N."""
    responses: Many[Name] = Field(["CR", "PR", "Y"], min_length=1)
    """The values of AVALC that count. Every other subject is a non-responder."""
    control: Name
    """The value or label of the arm with which each other arm is compared."""
    strata: Name | None = None
    """A set of strata."""
    weights: Weights = "miettinen_nurminen"
    """The weights of the strata in a difference or ratio: the paper's, n1 n2 / (n1 + n2), or n1 + n2."""
    confidence: Level | None = None
    """The two-sided level, if not the study's."""
    subgroups: Many[Grouping] = []
    """Variables in whose levels the comparison is repeated."""
    more_than: Count = 0
    """A subgroup is shown only if it has more subjects than this."""


class Rates(NamedTuple):
    """What each comparison of one output starts from."""

    scope: Scope
    options: RateOptions
    pairs: list[Pair]
    responded: Mask
    stratum: Indices
    confidence: float

    @classmethod
    def of(cls, scope: Scope, options: RateOptions) -> "Rates":
        compared = pairs(scope, options.columns, options.control)
        level = options.confidence or scope.conventions.confidence
        return cls(scope, options, compared, _responders(scope, options), strata_of(scope, options.strata), level)

    def parts(self) -> Iterator[tuple[str, Mask]]:
        """All subjects, and then each subgroup that is large enough."""
        if self.options.more_than and self.options.subgroups:
            self.scope.notes.append(f"Subgroups are shown if they have more than {self.options.more_than} subjects.")
        for position, (label, members) in enumerate(subgroups_of(self.scope, self.options.subgroups)):
            if not position or how_many(members) > self.options.more_than:
                yield label, members

    def contrast(self, pair: Pair, about: str, members: Mask) -> RateContrast:
        about *= bool(self.options.subgroups)
        return RateContrast(
            self.scope, pair.within(members), self.responded, self.confidence, about, self.stratum, self.options.weights
        )

    def note(self, measures: list[Measure]) -> None:
        stratified = self.options.strata is not None
        if scored := [name.removeprefix("risk_") for name in measures if name != "odds_ratio"]:
            how = f"stratified, with {_WEIGHTS[self.options.weights]} weights" if stratified else "without strata"
            self.scope.notes.append(f"Risk {' and '.join(scored)}: Miettinen-Nurminen score method, {how}.")
        if "odds_ratio" in measures:
            how = "Mantel-Haenszel, with Robins-Breslow-Greenland" if stratified else "without strata, with Wald"
            self.scope.notes.append(f"Odds ratio: {how} limits.")


def _responders(scope: Scope, options: RateOptions) -> Mask:
    records = scope.one_each(options.endpoint)
    if "AVALC" not in records.own_names:
        raise spec_error(f"a rate needs a response or a Y/N endpoint, unlike {options.endpoint}", options.endpoint)
    return responders(scope, records, options)


class RateComparison(RateOptions):
    """Each arm's rate with its exact interval, and its difference, ratio or odds ratio against the control."""

    label: str = "Responders"
    """What the counted subjects are called."""
    measures: Many[Measure] = ["risk_difference", "risk_ratio"]
    """The comparisons; by default also an estimand's summary. A difference is in percentage points."""
    cmh: bool = False
    """Add the Cochran-Mantel-Haenszel test."""


def rate_comparison(scope: Scope, options: RateComparison) -> Table:
    options = options.model_copy(update={"measures": _measures(scope, options)})
    rates = Rates.of(scope, options)
    scope.notes.append(EXACT_LIMITS_NOTE)
    rates.note(options.measures)
    if options.cmh:
        corrected = "with" if scope.conventions.software == "r" else "without"
        scope.notes.append(f"CMH: Cochran-Mantel-Haenszel test, two-sided, {corrected} continuity correction.")
    groups = [*(pair.arm for pair in rates.pairs), rates.pairs[0].control]
    blocks = []
    for label, members in rates.parts():
        keys = (label,) * bool(options.subgroups)
        contrasts = [rates.contrast(pair, label, members) for pair in rates.pairs]
        own = _own_rates(rates, groups, keys, members, options.label)
        compared = _comparisons(rates, contrasts, keys, options)
        blocks += [[Row(keys), *own, *compared]] if keys else [own, compared]
    return table(groups, list(filter(None, blocks)))


def _measures(scope: Scope, options: RateComparison) -> list[Measure]:
    """Those that are asked for. By default, the estimand's summary is among them."""
    if not options.estimand or "measures" in options.model_fields_set:
        return options.measures
    summary = entry(scope.study.spec.estimands, options.estimand, "estimand")[1].summary
    return [measure for measure in LABELS if measure == summary or measure in options.measures]


def _own_rates(rates: Rates, groups: list[Group], keys: Keys, members: Mask, label: str) -> list[Row]:
    scope, keys = rates.scope, (*keys, f"{label}, n/N (%)")
    limits = []
    for group in groups:
        inside = group.members & members
        found = clopper_pearson(how_many(inside & rates.responded), how_many(inside), rates.confidence)
        limits.append(cells.limits(found.lower, found.upper, scope.conventions.percent_decimals, scale=100))
    return [
        Row(keys, [fraction(scope, group, members, rates.responded) for group in groups]),
        Row((*keys, f"{100 * rates.confidence:g}% CI"), traced(groups, limits, members, rates.responded)),
    ]


def _comparisons(rates: Rates, contrasts: list[RateContrast], keys: Keys, options: RateComparison) -> list[Row]:
    """Each arm's column holds its comparison with the control, whose own column is blank."""
    keys = (*keys, f"Against {rates.pairs[0].control.label}")
    rows = []
    for measure in dict.fromkeys(options.measures):
        found = [contrast.interval_cell(measure, contrast.interval(measure)) for contrast in contrasts]
        rows.append(Row((*keys, f"{LABELS[measure]} ({100 * rates.confidence:g}% CI)"), [*found, Cell()]))
    if options.cmh:
        tests = zip(*(contrast.cmh_cells() for contrast in contrasts), strict=True)
        for label, test in zip(("CMH chi-square", "CMH p-value"), tests, strict=True):
            rows.append(Row((*keys, label), [*test, Cell()]))
    return [Row(keys), *rows] if rows else []


class RateForestPlot(RateOptions):
    """The comparison of rates with its confidence interval, for all subjects and in each subgroup."""

    measure: Measure = "risk_difference"
    """What to plot. Ratios have a logarithmic axis."""


def rate_forest_plot(scope: Scope, options: RateForestPlot) -> list[Section]:
    rates, sections = Rates.of(scope, options), []
    rates.note([options.measure])
    aside = rates._replace(scope=replace(scope, notes=[]))  # a footnote for each subgroup could fill the page
    for pair in rates.pairs:
        (everyone, whole), *parts = rates.parts()
        rows = {everyone: rates.contrast(pair, everyone, whole)}
        rows |= {label: aside.contrast(pair, label, members) for label, members in parts}
        pages = rate_forests(scope, pair, rows, options.measure, rates.confidence, "Subgroup")
        sections += [Section(pair.label * (len(rates.pairs) > 1), page) for page in pages]
    if len(reasons := list(dict.fromkeys(aside.scope.notes))) > 3:
        reasons = ["Subgroups that are too sparse have no estimate, or leave out strata; the findings name each."]
    scope.notes += reasons
    return sections


OUTPUTS = {
    "rate_comparison": Kind(RateComparison, rate_comparison),
    "rate_forest_plot": Kind(RateForestPlot, rate_forest_plot),
}
