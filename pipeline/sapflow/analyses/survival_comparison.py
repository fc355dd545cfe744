"""Tables that compare a time to event between arms: one estimand in full, or several side by side."""

from pydantic import Field

from sapflow.analyses import cells
from sapflow.analyses.comparison import Comparison, comparison_of, hazard_ratio_cell, log_rank_cell
from sapflow.analyses.designs.standing import standing_of
from sapflow.analyses.restricted_mean import restricted_mean_rows
from sapflow.analyses.scope import Scope, TimeUnit
from sapflow.analyses.summary import finish
from sapflow.analyses.survival import SurvivalTable, survival_blocks, times_for
from sapflow.display import Cell, Heading, Row, Table
from sapflow.findings import collect, spec_error
from sapflow.spec.models import OutputOptions
from sapflow.spec.options import Decimals, Kind, Many, Name

ONE_SIDED = "The one-sided p-value is for a lower hazard than the control's."


class SurvivalComparison(SurvivalTable):
    """The survival_table of an estimand's arms, then their log-rank test and its summary measure."""

    estimand: Name
    """The estimand, which gives the population, the arms, the endpoint and the model."""
    ratio_decimals: Decimals = 2
    """The decimal places of ratios."""
    one_sided: bool = False
    """Add the one-sided p-value."""


def survival_comparison(scope: Scope, options: SurvivalComparison) -> Table:
    comparison = comparison_of(scope, options.estimand)
    if options.reverse:
        raise spec_error("arms are not compared on a reversed curve. Use a survival_table.", options.id)
    if str(options.columns).upper() != comparison.estimand.columns.upper():
        raise spec_error("the columns of a comparison are its estimand's arms, so leave out 'columns'", options.id)
    groups = comparison.arms.groups
    blocks = survival_blocks(scope, options, groups, times_for(scope, options))
    blocks += comparison_blocks(
        comparison, options.unit, options.time_decimals, options.ratio_decimals, options.one_sided
    )
    if remark := standing_of(scope, options.estimand):
        heading = blocks[-1][0].keys[0]
        words = [Cell(remark.capitalize())] * len(comparison.arms.experimental)
        blocks[-1].append(comparison.row((heading, "Status of the p-value"), words))
    return finish(scope, options, groups, blocks)


def comparison_blocks(
    comparison: Comparison, unit: TimeUnit, places: int, ratio_places: int, one_sided: bool = False
) -> list[list[Row]]:
    """The summary measure and the log-rank test, under the columns of the comparison's arms."""
    if comparison.estimand.summary == "hazard_ratio":
        blocks = _hazard_ratios(comparison, ratio_places)
    else:
        blocks = [restricted_mean_rows(comparison, None, unit, places, ratio_places)]
    return [*blocks, _log_rank_tests(comparison, one_sided)]


def _hazard_ratios(comparison: Comparison, decimals: int) -> list[list[Row]]:
    model, arms, scope = comparison.cox(), comparison.arms, comparison.scope
    scope.notes.append(f"{comparison.cox_note} A ratio below 1 is a lower hazard than with {arms.control.label}.")
    label, count = f"Hazard ratio vs {arms.control.label} ({scope.interval_label})", len(arms.experimental)
    terms = model.terms
    blocks = [[comparison.row((label,), [hazard_ratio_cell(term, decimals) for term in terms[:count]])]]
    if len(terms) > count:
        blocks[0].append(comparison.row((label, "Wald p-value"), [cells.p_value(term.p) for term in terms[:count]]))
        heading, blank = f"Hazard ratios of the covariates ({scope.interval_label})", [Cell()] * (count - 1)
        covariates = zip(model.labels[count:], terms[count:], strict=True)
        rows = [comparison.row((heading, name), [hazard_ratio_cell(t, decimals), *blank]) for name, t in covariates]
        blocks.append([Row((heading,)), *rows])
    return blocks


def _log_rank_tests(comparison: Comparison, one_sided: bool) -> list[Row]:
    arms, heading = comparison.arms, f"{comparison.design.title()} log-rank test"
    tests = [comparison.log_rank(arm) for arm in arms.experimental]
    versus = f" vs {arms.control.label}" * (len(tests) > 1)
    rows = [Row((heading,)), comparison.row((heading, f"Two-sided p-value{versus}"), list(map(log_rank_cell, tests)))]
    if comparison.estimand.covariates:
        comparison.scope.notes.append("The log-rank test is not adjusted for the covariates.")
    if one_sided:
        rows.append(
            comparison.row((heading, f"One-sided p-value{versus}"), [cells.p_value(t.p_one_sided) for t in tests])
        )
        comparison.scope.notes.append(ONE_SIDED)
    if len(tests) > 1:
        test, blank = comparison.log_rank(), [Cell()] * (len(tests) - 1)
        results = cells.result("chisq", test.chisq, 3), cells.result("df", test.df)
        rows.append(comparison.row((heading, "All arms: chi-square (df)"), [Cell("{} ({})", results), *blank]))
        rows.append(comparison.row((heading, "All arms: p-value"), [cells.p_value(test.p), *blank]))
        comparison.scope.notes.append("Each test against the control uses those two arms only, and is not adjusted.")
    return rows


class SensitivityTable(OutputOptions):
    """A row for each of several two-arm estimands of a hazard ratio, each in its own population."""

    estimands: Many[Name] = Field(min_length=1)
    """The primary estimand, and those that vary it."""
    ratio_decimals: Decimals = 2
    """The decimal places of ratios."""

    needs_population = False


def sensitivity_table(scope: Scope, options: SensitivityTable) -> Table:
    comparisons = collect(lambda name: comparison_of(scope, name, in_own_population=True), options.estimands)
    labels = [comparisons[0].only_experimental.label, comparisons[0].arms.control.label]
    rows, models = [], dict[str, int]()
    for name, comparison in zip(options.estimands, comparisons, strict=True):
        arms = [comparison.only_experimental, comparison.arms.control]
        if [arm.label for arm in arms] != labels or comparison.estimand.summary != "hazard_ratio":
            raise spec_error(f"{name} must be a hazard_ratio of {' vs '.join(labels)}, to stand in this table", name)
        term = comparison.cox().terms[0]
        test = cells.DASH if comparison.estimand.covariates else log_rank_cell(comparison.log_rank(arms[0]))
        compared = [hazard_ratio_cell(term, options.ratio_decimals), cells.p_value(term.p), test]
        mark = models.setdefault(" ".join([comparison.cox_note, *comparison.strata_notes]), len(models) + 1)
        own = [*map(comparison.events_of, arms), *map(comparison.about, compared)]
        rows.append(Row((f"{comparison.label} [{mark}]",), own))
    said = {note for comparison in comparisons for note in comparison.strata_notes}
    scope.notes[:] = [note for note in scope.notes if note not in said]
    scope.notes += [f"[{mark}] {note}" for note, mark in models.items()]
    scope.notes.append("P-values are two-sided. A log-rank test has its model's strata, and takes no covariates.")
    for name, comparison in zip(options.estimands, comparisons, strict=True):
        standing_of(comparison.scope, name)
    headings = [Heading(("Events/subjects",), part=label) for label in labels]
    titles = (f"Hazard ratio ({scope.interval_label})", "Wald p-value", "Log-rank p-value")
    headings += [Heading((" vs ".join(labels),), part=title) for title in titles]
    return Table(headings, [rows], "Analysis")


OUTPUTS = {
    "survival_comparison": Kind(SurvivalComparison, survival_comparison),
    "sensitivity_table": Kind(SensitivityTable, sensitivity_table),
}
