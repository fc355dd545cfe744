"""The comparison of the treatments of one randomization: the first, or the second after an intermediate outcome."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from sapflow.analyses.comparison import Arms, Comparison
from sapflow.analyses.groups import Group
from sapflow.analyses.scope import Scope, table
from sapflow.analyses.smart.design import Smart
from sapflow.analyses.smart.subjects import SmartTimes, follow, place
from sapflow.analyses.survival import SurvivalTable, method_note, survival_blocks, times_of
from sapflow.analyses.survival_comparison import comparison_blocks
from sapflow.datasets.table import NAN, Indices
from sapflow.display import Table
from sapflow.findings import spec_error, unknown
from sapflow.spec.estimands import Estimand
from sapflow.spec.options import Kind, Many, Name, Positive

_SHOWN = {"kind", "id", "title", "population", "endpoint", "unit", "time_decimals", "rates_at_months"}
"""The keys that it shares with a survival_table."""


class SmartComparison(SmartTimes):
    """A survival_comparison of the first treatments or, with `response`, of second ones. Those count time from the
    second randomization, and are stratified by first treatment."""

    response: Name | None = None
    """The intermediate outcome whose subjects are compared."""
    arm: Name | None = None
    """Only those of this first treatment. By default of each in which they are randomized again."""
    control: Name
    """The treatment with which each other is compared."""
    rates_at_months: Many[Positive] = []
    """Times of event-free rates."""


@dataclass(eq=False)
class _ByFirstTreatment(Comparison):
    first_treatment: Indices

    @cached_property
    def strata(self) -> Indices:
        return self.first_treatment * self.stratified


def smart_comparison(scope: Scope, options: SmartComparison) -> Table:
    placed, times = place(scope, options), times_of(scope, options.endpoint)
    design, subjects = placed.design, times.records.subject[times.selected]
    days, label, stratified = times.days, "first treatments", False
    if options.response is None:
        if options.arm is not None or len(design.arms) < 2:
            raise spec_error("give 'response', the intermediate outcome whose subjects are compared", options.id)
        groups = [Group((str(arm),), placed.arm == position) for position, arm in enumerate(design.arms)]
        scope.notes.append("Each first treatment is compared together with the second treatments that follow it.")
    else:
        arms, treatments = _second_randomization(design, options.response, options)
        own = [
            (s, given.treatment)
            for s, given in enumerate(design.subgroups)
            if given.arm in arms and given.response == options.response
        ]
        groups = [Group((str(t),), np.isin(placed.subgroup, [s for s, given in own if given == t])) for t in treatments]
        trial, stratified = follow(scope, options).trial, len(arms) > 1
        days = np.where(
            trial.switch <= trial.time, trial.time - trial.switch + scope.conventions.duration_adds_one_day, NAN
        )
        label = f"{options.response} to {' or '.join(arms)}"
        strata = " The test and the model are stratified by first treatment." * stratified
        scope.notes.append(f"{label}; time counts from the second randomization.{strata}")
    by_name = {group.label: group for group in groups}
    if options.control not in by_name:
        raise unknown("treatment", options.control, by_name)

    scope = replace(scope, subjects=np.logical_or.reduce([group.members for group in groups]))
    scope.notes.append(method_note(scope, options.unit))
    kept = scope.subjects[subjects] & ~np.isnan(days)
    times = replace(times, selected=times.selected[kept], days=days[kept], event=times.event[kept])
    of_subjects = np.full(len(scope.subjects), NAN)
    of_subjects[subjects[kept]] = times.days
    names = {"population": options.population, "columns": options.design, "control": options.control}
    estimand = Estimand.model_validate({**names, "endpoint": options.endpoint, "summary": "hazard_ratio"})
    comparison = _ByFirstTreatment(
        scope,
        label,
        estimand,
        Arms(groups, by_name[options.control]),
        ~np.isnan(of_subjects),
        of_subjects,
        scope.having(times.records, times.selected[times.event]),
        stratified,
        placed.arm,
    )
    shown = SurvivalTable.model_validate(options.model_dump(include=_SHOWN))
    blocks = survival_blocks(scope, shown, groups, times)
    return table(groups, blocks + comparison_blocks(comparison, options.unit, options.time_decimals, 2))


def _second_randomization(design: Smart, response: str, options: SmartComparison) -> tuple[list[str], list[str]]:
    """The arms that are pooled, and their treatments. Pooling unlike randomizations would confound the curves."""
    arms = design.arms_randomizing(response, options.arm, [])
    offers = [design.arms[arm][response] for arm in arms]
    shares = [{name: round(part / sum(offer.values()), 9) for name, part in offer.items()} for offer in offers]
    if any(other != shares[0] for other in shares):
        problem = f"'{response}' is not randomized alike after {' and '.join(arms)}. Choose one with 'arm'."
        raise spec_error(problem, response)
    return arms, list(offers[0])


OUTPUTS = {"smart_comparison": Kind(SmartComparison, smart_comparison)}
