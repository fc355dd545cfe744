"""The strata of stratified analyses, after any rule that collapses the small ones, and the table that reports it."""

from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import NamedTuple

import numpy as np

from sapflow.analyses import cells
from sapflow.analyses.groups import how_many, levels_of
from sapflow.analyses.scope import Scope
from sapflow.analyses.survival import times_of
from sapflow.datasets.table import Indices, Mask, Texts
from sapflow.derive.estimands import check_estimand
from sapflow.derive.study import Study, entry
from sapflow.display import Cell, Heading, Row, Section, Table
from sapflow.findings import Finding, InputError, collect, spec_error, suggestion, where_of
from sapflow.spec.estimands import variable_of
from sapflow.spec.models import OutputOptions
from sapflow.spec.options import Kind, Name
from sapflow.spec.strata import Collapse, CollapseStep, Stratification
from sapflow.spec.where import Expression


class Factor(NamedTuple):
    variable: str
    label: str
    values: Texts
    levels: dict[str, str]
    """Each level in the data, and the one that it has become."""

    @property
    def described(self) -> str:
        merged = dict.fromkeys(now for level, now in self.levels.items() if now != level)
        return self.label + (f" (merged: {'; '.join(merged)})" if merged else "")


class Stage(NamedTuple):
    """The factors after a step. One that is dropped is None, so that each keeps its position."""

    step: str
    slots: list[Factor | None]

    @property
    def factors(self) -> list[Factor]:
        return [factor for factor in self.slots if factor]

    def codes(self, subjects: int) -> Indices:
        """Each subject's stratum, numbered in the order of the factors' levels."""
        codes = np.zeros(subjects, np.intp)
        for factor in self.factors:
            position = {level: i for i, level in enumerate(dict.fromkeys(["", *factor.levels.values()]))}
            own = np.array([position[value] for value in factor.values], np.intp)
            codes = np.unique(codes * len(position) + own, return_inverse=True)[1]
        return codes


@dataclass
class Strata:
    options: Stratification
    stages: list[Stage]
    """As randomized, and then after each step that was needed."""
    rule: Collapse | None
    counted_in: Mask
    """The subjects among whom the rule counts events."""
    events: Mask

    def fewest_events(self, stage: Stage) -> int:
        codes = stage.codes(len(self.events))
        counts = np.bincount(codes[self.events], minlength=len(codes))[np.unique(codes[self.counted_in])]
        return int(counts.min()) if len(counts) else 0

    @property
    def note(self) -> str:
        factors = "; ".join(factor.described for factor in self.stages[-1].factors) or "none remain"
        source = f" ({self.options.label})" if self.options.label else ""
        return f"Stratification factors{source}{', after collapsing' * (len(self.stages) > 1)}: {factors}."


def strata_of(scope: Scope, name: str | None) -> Indices:
    """Each subject's stratum, the same in every output. The factors are named in a footnote."""
    if name is None:
        return np.zeros(len(scope.subjects), np.intp)
    strata = _resolve(scope.study, name)
    _refuse_missing(scope.study, strata.stages[-1].factors, scope.subjects)
    scope.notes.append(strata.note)
    return strata.stages[-1].codes(len(scope.subjects))


def _resolve(study: Study, name: str) -> Strata:
    name, options = entry(study.spec.strata, name, "set of strata")
    first = Stage("All factors", collect(lambda item: _factor(study, *item), options.factors.items()))
    nobody = np.zeros(len(study.subjects), dtype=bool)
    if options.follows:
        _, leading = entry(study.spec.strata, options.follows, "set of strata")
        if leading.follows or len(leading.factors) != len(options.factors):
            raise spec_error(f"{options.follows} must have as many factors, and follow no others", options.follows)
        led = _resolve(study, options.follows)
        stages = [first]
        _check_levels(study, led.rule.steps if led.rule else [], first, list(leading.factors))
        for step in led.rule.steps[: len(led.stages) - 1] if led.rule else []:
            stages.append(_take(step, stages[-1], list(leading.factors)))
        return replace(led, options=options, stages=stages)
    if options.collapse is None:
        return Strata(options, [first], None, nobody, nobody)

    rule, stages = options.collapse, [first]
    _check_levels(study, rule.steps, first, list(options.factors))
    for step in rule.steps:
        stages.append(_take(step, stages[-1], list(options.factors)))
    strata = Strata(options, stages, rule, *_events(study, rule.estimand))
    _refuse_missing(study, first.factors, strata.counted_in)
    enough = [i for i, stage in enumerate(stages) if strata.fewest_events(stage) >= rule.min_events]
    if not enough and stages[-1].factors:
        message = f"after the last step, a stratum of '{name}' still has fewer than {rule.min_events} events"
        study.findings.append(Finding("small_stratum", message, where_of(name), severity="warning"))
    return replace(strata, stages=stages[: enough[0] + 1] if enough else stages)


def _factor(study: Study, variable: str, label: str) -> Factor | None:
    expression, subjects = Expression(variable), study.subjects
    values, levels = levels_of(subjects, expression, study.population(None), None)
    named = label if label != variable else subjects.evaluate(expression).label or variable
    return Factor(variable, str(named), values, levels)


def _take(step: CollapseStep, stage: Stage, names: list[str]) -> Stage:
    position = _position(step, names)
    factor, slots = stage.slots[position], list(stage.slots)
    assert factor is not None
    if step.drop:
        slots[position] = None
        return Stage(f"{factor.label}: dropped", slots)
    joined = list(dict.fromkeys(factor.levels.get(level, level) for level in step.levels))
    name = " or ".join(joined)
    slots[position] = factor._replace(
        values=np.where(np.isin(factor.values, joined), name, factor.values),
        levels={level: name if now in joined else now for level, now in factor.levels.items()},
    )
    return Stage(f"{factor.label}: {' and '.join(joined)} merged", slots)


def _check_levels(study: Study, steps: list[CollapseStep], first: Stage, names: list[str]) -> None:
    """Also those of steps that are not needed. Early data may lack a level, but one that looks misspelt is an error."""
    for step in steps:
        factor = first.factors[_position(step, names)]
        named = {level for other in steps if other.factor.upper() == step.factor.upper() for level in other.levels}
        others = [level.lower() for level in factor.levels if level not in named]
        for level in (level for level in step.levels if level not in factor.levels):
            message = f"nobody has the level '{level}' of {factor.variable}, which a step merges"
            if get_close_matches(level.lower(), others):
                remedy = "If it is right, derive the factor with a recode that lists every level."
                raise spec_error(f"{message}. {suggestion(level, factor.levels.keys() - named)} {remedy}", level)
            message += f". The levels in the data are: {', '.join(factor.levels)}."
            study.findings.append(Finding("absent_level", message, where_of(level), severity="warning"))


def _position(step: CollapseStep, names: list[str]) -> int:
    return [name.upper() for name in names].index(step.factor.upper())


def _events(study: Study, name: str) -> tuple[Mask, Mask]:
    """An estimand's subjects, and those of them who have the event or respond."""
    name, estimand = check_estimand(study, name)
    members, endpoint = study.population(estimand.population), variable_of(name, study.spec.estimands)
    scope = Scope(study, members, members)
    if estimand.is_time_to_event:
        times = times_of(scope, endpoint, estimand.dataset, estimand.where)
        return members, scope.having(times.records, times.selected[times.event])
    records = scope.records(endpoint=endpoint)
    return members, members & scope.having(records, records.column("AVALC").values == "Y")


def _refuse_missing(study: Study, factors: list[Factor], members: Mask) -> None:
    remedy = "Correct the data, or derive a factor that gives such subjects a level."
    problems = [
        study.subjects.finding(s, "missing_stratum", f"{factor.variable} is missing: no stratum. {remedy}", "error")
        for factor in factors
        for s in np.flatnonzero(members & (factor.values == "")).tolist()
    ]
    if problems:
        raise InputError(*problems)


class StrataTable(OutputOptions):
    """Each step that the collapsing rule took, and the subjects and events of each stratum before and after."""

    strata: Name
    """The set of strata."""


def strata_table(scope: Scope, options: StrataTable) -> list[Section]:
    strata = _resolve(scope.study, options.strata)
    _refuse_missing(scope.study, strata.stages[0].factors, scope.subjects)
    scope.notes.append(strata.note)
    sections = [Section("Strata of the analyses", _sizes(scope, strata, strata.stages[-1]))]
    if len(strata.stages) > 1:
        sections.append(Section("Strata before collapsing", _sizes(scope, strata, strata.stages[0])))
    if strata.rule:
        name, estimand = check_estimand(scope.study, strata.rule.estimand)
        scope.notes.append(f"Events: {estimand.label or name}, with the arms pooled.")
        if strata.options.follows:
            scope.notes.append(f"These strata take the steps that the strata '{strata.options.follows}' need.")
        else:
            scope.notes.append(
                f"The next step is taken while a stratum has fewer than {strata.rule.min_events} events."
            )
            sections.insert(0, Section("Collapsing rule", _steps(strata, strata.rule)))
    return sections


def _steps(strata: Strata, rule: Collapse) -> Table:
    rows = []
    for number, stage in enumerate(strata.stages):
        fewest, last = strata.fewest_events(stage), stage is strata.stages[-1]
        decision = "Collapse" if not last else "Use" if fewest >= rule.min_events else "Use: no step remains"
        count = len(np.unique(stage.codes(len(strata.events))[strata.counted_in]))
        own = [cells.number("strata", count), cells.number("fewest_events", fewest), Cell(decision)]
        rows.append(Row((f"Step {number}. {stage.step}" if number else stage.step,), own))
    labels = ("Strata", "Fewest events in a stratum", "Decision")
    return Table([Heading((label,), subjects=strata.counted_in) for label in labels], [rows], "Factors")


def _sizes(scope: Scope, strata: Strata, stage: Stage) -> Table:
    codes, rows = stage.codes(len(scope.subjects)), []
    for code in np.unique(codes[scope.subjects]).tolist():
        inside = scope.subjects & (codes == code)
        label = " / ".join(factor.values[np.argmax(inside)] for factor in stage.factors) or "All subjects"
        own = [cells.number("n", how_many(inside)).about(scope.subjects, inside)]
        events = cells.number("n", how_many(inside & strata.events)).about(scope.subjects, inside, strata.events)
        rows.append(Row((label,), [*own, events] if strata.rule else own))
    headings = [Heading((label,)) for label in ("Subjects", "Events")[: 1 + bool(strata.rule)]]
    stub = " / ".join(factor.label for factor in stage.factors)
    return Table(headings, [rows] if rows else [], stub)


OUTPUTS = {"strata_table": Kind(StrataTable, strata_table)}
