"""Subjects and events by nested terms: adverse events by class and term, medications by class and name."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from sapflow.analyses import cells
from sapflow.analyses.groups import Group, all_of, is_one_of, levels_of, mask_of
from sapflow.analyses.scope import GroupedOptions, Scope, table, traced
from sapflow.datasets.table import Indices, Texts, distinct, map_distinct
from sapflow.derive.records import Records
from sapflow.display import Cell, Keys, Row, Table
from sapflow.findings import InputError, collect
from sapflow.spec.options import Kind, Labels, Many, Name, Options
from sapflow.spec.where import Expression

UNCODED, UNGRADED = "Not coded", "Grade not reported"
_USUAL_LABELS = {"AEBODSYS": "System organ class", "AESOC": "System organ class", "AEDECOD": "Preferred term"}


class Grades(Options):
    """The severity of events. The variable's name alone will do."""

    shorthand = "variable"

    variable: Expression
    """The grade, such as AETOXGR."""
    levels: Labels = {str(grade): f"Grade {grade}" for grade in range(1, 6)}
    """Its values from the mildest to the worst, or a mapping from value to label."""
    show: dict[str, Many[str]] = {}
    """What to show: each label, and the worst grades that it pools. By default each grade."""
    layout: Literal["columns", "rows"] = "columns"
    """Side by side under each group, or under each term."""

    @model_validator(mode="after")
    def _shows_its_levels(self) -> Self:
        if other := {value for values in self.show.values() for value in values} - set(self.levels):
            raise ValueError(f"'show' has the grade '{min(other)}', which 'levels' does not list")
        return self

    def positions(self) -> dict[str, list[int]]:
        shown = self.show or {label: [value] for value, label in self.levels.items()}
        return {label: [list(self.levels).index(value) for value in values] for label, values in shown.items()}


class IncidenceTable(GroupedOptions):
    """Subjects with an event, by nested terms. A subject counts once in each row."""

    dataset: Name = "adae"
    """The events."""
    where: Expression | None = None
    """Which events count, such as `TRTEMFL = 'Y'`."""
    terms: Many[Expression] = Field([Expression("AEBODSYS"), Expression("AEDECOD")], min_length=1, max_length=3)
    """The levels of coding, the broadest first."""
    stub: str = ""
    """The heading of the first column. By default the terms' labels."""
    any_label: str = "Subjects with any event"
    """The label of the first row."""
    events: bool = False
    """Add the number of events."""
    order: Many[Literal["frequency", "alphabetical"]] = Field(["frequency"], min_length=1)
    """For each level, or for all. Frequency counts all the table's subjects, and ties are alphabetical."""
    min_percent: float = Field(0, ge=0, le=100)
    """Show only the terms that at least this percentage of some column has, and the classes above them."""
    grades: Grades | None = None
    """Split the subjects by their worst grade."""
    exposure_days: Expression | None = None
    """Each subject's days of exposure. The table then shows events per 100 person-years."""

    @model_validator(mode="after")
    def _one_kind_of_cell(self) -> Self:
        if self.grades and self.exposure_days:
            raise ValueError("give 'grades' or 'exposure_days', not both")
        return self


@dataclass(eq=False)
class Events:
    """The events that count, and the cells that any set of them gives."""

    subject: Indices
    terms: list[Texts]
    groups: list[Group]
    options: IncidenceTable
    decimals: int
    grade: Indices | None = None
    """Each event's position among the grades, or -1."""
    years: list[float] | None = None
    """Each group's exposure."""

    def __post_init__(self) -> None:
        self.membership = np.column_stack([group.members for group in self.groups])
        self.sizes = [group.size for group in self.groups]

    def rows(self, terms: Keys, events: Indices) -> list[Row]:
        """The rows of a term under its broader ones; without terms, those of any event."""
        keys = terms or (self.options.any_label,)
        condition = all_of(*map(_has_term, self.options.terms, terms))
        within = (terms[:-1] or (self.options.any_label,)) if terms else ()
        subjects, position, counts = np.unique(self.subject[events], return_inverse=True, return_counts=True)
        totals = (counts @ self.membership[subjects]).tolist()
        if self.years is not None:
            rates = [self._rate(total, years) for total, years in zip(totals, self.years, strict=True)]
            return [Row(keys, traced(self.groups, rates, None, self.subject[events]), condition, within=within)]
        anyone = self._counts(subjects, totals if self.options.events else None)
        first, rule = Row(keys, anyone, condition, within=within), self.options.grades
        if rule is None or self.grade is None:
            return [first]
        worst = np.full(len(subjects), -1)
        np.maximum.at(worst, position, self.grade[events])
        chosen = {label: subjects[np.isin(worst, members)] for label, members in rule.positions().items()}
        if rule.layout == "columns":
            parts = [anyone, *map(self._counts, chosen.values())]
            first.cells = [cell for of_group in zip(*parts, strict=True) for cell in of_group]
            return [first]
        chosen[UNGRADED] = subjects[worst < 0]
        graded = {label: own for label, own in chosen.items() if len(own)}
        return [first, *(Row((*keys, g), self._counts(own), condition, within=keys) for g, own in graded.items())]

    def _counts(self, subjects: Indices, totals: list[int] | None = None) -> list[Cell]:
        columns = enumerate(zip(self.membership[subjects].sum(0).tolist(), self.sizes, strict=True))
        found = [cells.count(n, size, self.decimals, totals[i] if totals else None) for i, (n, size) in columns]
        return traced(self.groups, found, None, subjects)

    def _rate(self, total: int, years: float) -> Cell:
        rate = 100 * total / years if years else math.nan
        shown = cells.result("rate", rate, 1) if total else cells.hidden("rate", rate)
        return Cell("{} ({})" if total else "{}", (cells.result("events", total), shown))

    def is_common(self, events: Indices) -> bool:
        n = self.membership[np.unique(self.subject[events])].sum(0)
        return bool(((100 * n >= self.options.min_percent * np.array(self.sizes) - 1e-9) & (n > 0)).any())

    def by_term(self, parents: Keys, events: Indices) -> Iterator[tuple[Keys, Indices]]:
        """Each term under `parents` with its events, in order, followed by the terms under it."""
        level = len(parents)
        codes, names = pd.factorize(self.terms[level][events])
        found = {term: events[codes == code] for code, term in enumerate(names)}
        by_frequency = self.options.order[min(level, len(self.options.order) - 1)] == "frequency"

        def rank(term: str) -> tuple[bool, int, str, str]:
            return (
                term == UNCODED,
                -len(np.unique(self.subject[found[term]])) * by_frequency,
                term.upper(),
                term,
            )

        for term in sorted(found, key=rank):
            keys, is_last = (*parents, term), level + 1 == len(self.terms)
            below = [] if is_last else list(self.by_term(keys, found[term]))
            if below or (is_last and self.is_common(found[term])):
                yield keys, found[term]
                yield from below


def _has_term(variable: Expression, term: str) -> str:
    return f"{variable} is missing" if term == UNCODED else is_one_of(variable, [term])


def incidence_table(scope: Scope, options: IncidenceTable) -> Table:
    records, groups = scope.records(options.dataset), scope.groups(options)
    selected = scope.selected(records, options.where)
    terms, stub = coded_terms(records, selected, options.terms)
    events = Events(records.subject[selected], terms, groups, options, scope.conventions.percent_decimals)
    everything, first = np.arange(len(selected)), []
    if options.grades:
        events.grade = _grades(records, selected, options.grades)
    if options.exposure_days:
        events.years = _person_years(scope, groups, options.exposure_days)
        person_years = [cells.number("person_years", years, 1) for years in events.years]
        first = [Row(("Person-years",), traced(groups, person_years))]

    blocks = [[*first, *events.rows((), everything)]]
    flat = len(terms) == 1 and not (options.grades and options.grades.layout == "rows")
    for keys, own in events.by_term((), everything):
        if len(keys) == 1 and not (flat and len(blocks) > 1):
            blocks.append([])
        blocks[-1] += events.rows(keys, own)
    scope.notes += _notes(options)
    result = table(groups, blocks, options.stub or stub)
    if options.grades and options.grades.layout == "columns":
        parts = ["Any grade", *options.grades.positions()]
        result.headings = [heading._replace(part=part) for heading in result.headings for part in parts]
    return result


def coded_terms(records: Records, selected: Indices, levels: list[Expression]) -> tuple[list[Texts], str]:
    """Each level's terms, and the heading that names the levels."""
    columns = collect(records.evaluate, levels)
    terms = [column.take(selected).texts() for column in columns]
    for position in selected[np.logical_or.reduce([texts == "" for texts in terms])].tolist():
        records.report(position, "uncoded_term", f"the record is not fully coded, and is shown as '{UNCODED}'")
    for level, texts in zip(levels, terms, strict=True):
        records.report_respellings(level, distinct(texts))
    labels = [_USUAL_LABELS.get(str(term), c.label or str(term)) for term, c in zip(levels, columns, strict=True)]
    stub = "\n".join("  " * level + label for level, label in enumerate(labels))
    return [np.where(texts == "", UNCODED, texts) for texts in terms], stub


def _grades(records: Records, selected: Indices, rule: Grades) -> Indices:
    among = mask_of(selected, len(records))
    texts = levels_of(records, rule.variable, among, rule.levels)[0][selected]
    for position in selected[texts == ""].tolist():
        records.report(position, "ungraded_event", f"the event has no {rule.variable}, so it adds to no grade")
    return map_distinct(texts, lambda text: list(rule.levels).index(text) if text else -1, int)


def _person_years(scope: Scope, groups: list[Group], exposure: Expression) -> list[float]:
    subjects = scope.study.subjects
    days = subjects.numbers(exposure)
    if lacking := np.flatnonzero(scope.subjects & ~(days >= 0)).tolist():
        raise InputError(
            *(subjects.finding(s, "wrong_value", f"{exposure} is missing or negative", "error") for s in lacking)
        )
    return [math.fsum(days[group.members]) / scope.conventions.days_per_year for group in groups]


def _notes(options: IncidenceTable) -> Iterator[str]:
    if options.exposure_days:
        yield "Cells show events (events per 100 person-years). Every event counts."
    else:
        worst = ", at the worst grade" * bool(options.grades)
        shown = "subjects (percentage of N)" + " [events]" * options.events
        yield f"Cells show {shown}. A subject counts once in each row{worst}."
    if options.grades and options.grades.layout == "columns":
        yield "Any grade includes events without a grade."
    if options.min_percent:
        yield f"Terms are shown if at least {options.min_percent:g}% of any column has them."


OUTPUTS = {"incidence_table": Kind(IncidenceTable, incidence_table)}
