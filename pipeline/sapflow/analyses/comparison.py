"""An estimand's comparison of a time to event between arms: its subjects, tests and models."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sapflow.analyses import cells
from sapflow.analyses.arms import pairs
from sapflow.analyses.groups import Group, how_many, levels_of, split
from sapflow.analyses.scope import Scope
from sapflow.analyses.strata import strata_of
from sapflow.analyses.survival import times_of
from sapflow.datasets.table import NAN, Floats, Indices, Mask
from sapflow.derive.estimands import check_estimand
from sapflow.derive.study import entry
from sapflow.display import Cell, Keys, Row
from sapflow.findings import collect, spec_error
from sapflow.spec.estimands import Estimand, variable_of
from sapflow.spec.models import OutputOptions
from sapflow.spec.options import Decimals, Name
from sapflow.spec.where import Expression
from sapflow.stats.binomial import Interval
from sapflow.stats.cox import CoxFit, Term, Ties, cox
from sapflow.stats.kaplan_meier import Curve
from sapflow.stats.log_rank import LogRank, log_rank


class EstimandOptions(OutputOptions):
    """Keys of outputs on one estimand of a time to event."""

    estimand: Name
    """The estimand, which also gives the population."""
    ratio_decimals: Decimals = 2
    """The decimal places of ratios."""


class Arms(NamedTuple):
    groups: list[Group]
    """In the order of their columns."""
    control: Group

    @property
    def experimental(self) -> list[Group]:
        return [group for group in self.groups if group is not self.control]

    def versus(self, arm: Group) -> str:
        return f"{arm.label} vs {self.control.label}"


def arms_of(scope: Scope, estimand: Estimand) -> Arms:
    """The arms among the scope's subjects. Pooled groups, and levels that the population lacks, are not arms."""
    compared = pairs(scope, estimand.columns, estimand.control)
    (grouping,) = entry(scope.study.spec.columns, estimand.columns, "column set")[1].groupings
    sizes = {group.label: group.size for group in split(scope.study.subjects, grouping, scope.population)}
    arms = [pair.arm for pair in compared if pair.arm.label not in grouping.pooled]
    groups = [compared[0].control, *([arm for arm in arms if sizes.get(arm.label)] or arms[:1])]
    order = [*sizes, *(group.label for group in groups)]
    return Arms(sorted(groups, key=lambda group: order.index(group.label)), groups[0])


@dataclass(eq=False)
class Comparison:
    """Its arrays hold a value for each subject of the study."""

    scope: Scope
    label: str
    estimand: Estimand
    arms: Arms
    analysed: Mask
    """The subjects who have a time."""
    days: Floats
    event: Mask
    stratified: bool
    strata_notes: list[str] = field(default_factory=list, init=False)

    @property
    def ties(self) -> Ties:
        return self.estimand.ties or ("efron" if self.scope.conventions.software == "r" else "breslow")

    @cached_property
    def strata(self) -> Indices:
        """Asking for them names the factors in a footnote."""
        own = replace(self.scope, subjects=self.analysed, notes=self.strata_notes)
        codes = strata_of(own, self.estimand.strata if self.stratified else None)
        self.scope.notes += self.strata_notes
        return codes

    @property
    def design(self) -> str:
        return "stratified" if self.stratified and len(set(self.strata[self.analysed])) > 1 else "unstratified"

    @property
    def only_experimental(self) -> Group:
        if len(self.arms.groups) != 2:
            remedy = "Give the estimand a population of the control and one other."
            raise spec_error(f"this compares two arms, but '{self.label}' has {len(self.arms.groups)}. {remedy}")
        return self.arms.experimental[0]

    def within(self, members: Mask, label: str, stratified: bool) -> "Comparison":
        """The unadjusted comparison in a subgroup."""
        plain = self.estimand.model_copy(update={"covariates": {}})
        return replace(self, label=label, estimand=plain, analysed=self.analysed & members, stratified=stratified)

    def about(self, cell: Cell, arm: Group | None = None) -> Cell:
        """The cell with the subjects behind it: those of one arm, or of all."""
        return cell.about(arm.members if arm else self.scope.subjects, self.analysed, self.event)

    def row(self, keys: Keys, compared: Sequence[Cell]) -> Row:
        """A row with a cell for each arm that is compared with the control, under which it is empty."""
        own = dict(zip((arm.path for arm in self.arms.experimental), map(self.about, compared), strict=True))
        return Row(keys, [own.get(arm.path, Cell()) for arm in self.arms.groups])

    def events_of(self, arm: Group) -> Cell:
        own = arm.members & self.analysed
        counts = cells.result("events", how_many(own & self.event)), cells.result("denominator", how_many(own))
        return self.about(Cell("{}/{}", counts), arm)

    def curve(self, arm: Group) -> Curve:
        own = arm.members & self.analysed
        return self.scope.kaplan_meier(self.days[own], self.event[own])

    def log_rank(self, arm: Group | None = None) -> LogRank:
        """Of one arm against the control, or else of all arms."""
        groups = [self.arms.control, *([arm] if arm else self.arms.experimental)]
        members = np.array([group.members for group in groups])
        own = self.analysed & members.any(axis=0)
        test = log_rank(self.days[own], self.event[own], members.argmax(axis=0)[own], self.strata[own], len(groups))
        if test.problem:
            self.scope.not_estimable(f"The log-rank test ({self.label})", test.problem)
        return test

    def cox(self) -> "Model":
        """One model for all arms, with a term for each but the control, and then the covariates."""
        terms = {self.arms.versus(arm): arm.members.astype(float) for arm in self.arms.experimental}
        own = self._with_covariates()
        for more in collect(lambda item: self._terms(*item, own), self.estimand.covariates.items()):
            terms |= more
        x = np.column_stack(list(terms.values()))
        fit = cox(self.days[own], self.event[own], x[own], self.strata[own], self.ties)
        self.scope.curves.append(fit)
        if fit.problem:
            self.scope.not_estimable(f"The hazard ratio ({self.label})", self._why(fit, own))
        return Model(fit, list(terms), own, self.scope.conventions.confidence)

    @property
    def cox_note(self) -> str:
        covariates = ", ".join(self._label(*item) for item in self.estimand.covariates.items())
        model = f"{self.design} Cox model" + (f" adjusted for {covariates}" if covariates else "")
        joint = " of all arms" * (len(self.arms.groups) > 2)
        return f"Hazard ratio: {model}{joint}, with {self.ties.title()}'s ties and Wald limits."

    def _why(self, fit: CoxFit, own: Mask) -> str:
        for arm in self.arms.groups if (own & self.event).any() else []:
            if not (arm.members & own & self.event).any():
                return f"{arm.label} has no {'events' if (arm.members & own).any() else 'subjects'}"
        return fit.problem

    def _with_covariates(self) -> Mask:
        own, subjects = self.analysed.copy(), self.scope.study.subjects
        for variable in self.estimand.covariates:
            lacking = self.analysed & subjects.evaluate(Expression(variable)).missing
            for s in np.flatnonzero(lacking).tolist():
                subjects.report(s, "missing_covariate", f"{variable} is missing, so '{self.label}' leaves them out")
            own &= ~lacking
        if left_out := how_many(self.analysed & ~own):
            self.scope.notes.append(f"{self.label}: the Cox model leaves out {left_out} with a missing covariate.")
        return own

    def _label(self, variable: str, label: str) -> str:
        return label if label != variable else self.scope.study.subjects.evaluate(Expression(variable)).label or label

    def _terms(self, variable: str, label: str, own: Mask) -> dict[str, Floats]:
        """A number is one term. Text has one for each level but its first."""
        subjects, label = self.scope.study.subjects, self._label(variable, label)
        column = subjects.evaluate(Expression(variable))
        if column.type != "text":
            return {f"{label}, per unit": column.values}
        texts, levels = levels_of(subjects, Expression(variable), own, None)
        found = [level for level in levels if (texts[own] == level).any()]
        return {f"{label}: {level} vs {found[0]}": (texts == level).astype(float) for level in found[1:]}


class Model(NamedTuple):
    fit: CoxFit
    labels: list[str]
    subjects: Mask
    confidence: float

    @property
    def terms(self) -> list[Term]:
        return [self.fit.term(i, self.confidence) for i in range(len(self.labels))]


def comparison_of(scope: Scope, name: str, in_own_population: bool = False) -> Comparison:
    """An estimand's comparison among the scope's subjects; on request, only those of the estimand's population."""
    study = scope.study
    key, estimand = check_estimand(study, name)
    if not estimand.is_time_to_event:
        raise spec_error(f"a time to event is needed, but the summary of {key} is a {estimand.summary}", name)
    if in_own_population:
        members = study.population(estimand.population)
        scope = replace(scope, population=scope.population & members, subjects=scope.subjects & members)
    arms, label = arms_of(scope, estimand), estimand.label or str(key)
    times = times_of(scope, variable_of(key, study.spec.estimands), estimand.dataset, estimand.where)
    analysed, days = scope.having(times.records, times.selected), np.full(len(scope.subjects), NAN)
    days[times.records.subject[times.selected]] = times.days
    if left_out := how_many(scope.subjects & ~analysed):
        message = f"{label}: the comparison leaves out {left_out} without a time to event."
        scope.notes.append(message)
        scope.warn("not_analyzed", message)
    event = scope.having(times.records, times.selected[times.event])
    return Comparison(scope, label, estimand, arms, analysed, days, event, estimand.strata is not None)


def hazard_ratio_cell(term: Term, decimals: int) -> Cell:
    """The ratio with its limits. The results table also gets its logarithm and that one's standard error."""
    shown = cells.interval(Interval(term.hazard_ratio, term.lower, term.upper), decimals)
    hidden = cells.hidden("log_estimate", term.coefficient), cells.hidden("log_se", term.se)
    return Cell(shown.pattern, (*shown.results, *hidden))


def log_rank_cell(test: LogRank) -> Cell:
    hidden = {"chisq": test.chisq, "df": test.df, "z": test.z, "p_one_sided": test.p_one_sided}
    return Cell("{}", (cells.p_result(test.p), *(cells.hidden(name, value) for name, value in hidden.items())))
