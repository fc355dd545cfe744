"""Tables of one classification against another: concordance, and worst grades and their shift from baseline."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd
from pydantic import Field

from sapflow.analyses.groups import Group, is_one_of, levels_of
from sapflow.analyses.scope import Scope
from sapflow.analyses.summary import TableOptions, finish, sizes
from sapflow.datasets.table import Indices, Mask, map_distinct
from sapflow.derive.records import Records
from sapflow.display import Keys, Row, Table
from sapflow.findings import collect, spec_error
from sapflow.spec.options import Kind, Labels, Many, Name, Options
from sapflow.spec.where import Expression

MISSING = -1


class Classified(NamedTuple):
    """Each subject's level, as a position in `labels`, or MISSING."""

    level: Indices
    labels: list[str]
    prefix: str

    def each(self, among: Mask) -> Iterator[tuple[str, Mask]]:
        """The label and the subjects of each level that some of these subjects have."""
        positions: dict[str, list[int]] = {}
        for position, label in [*enumerate(self.labels), (MISSING, "Missing")]:
            positions.setdefault(label, []).append(position)
        for label, own in positions.items():
            if (members := among & np.isin(self.level, own)).any():
                yield f"{self.prefix}: {label}", members


def _cross(
    scope: Scope, groups: list[Group], keys: Keys, first: Classified, second: Classified, among: Mask
) -> list[Row]:
    rows = []
    for label, members in first.each(among & scope.subjects):
        rows.append(Row((*keys, label), scope.counts(groups, members, among), divides=among))
        rows += [
            Row((*keys, label, inner), scope.counts(groups, both, among), divides=members)
            for inner, both in second.each(members)
        ]
    return rows


class Comparison(Options):
    """Two subject variables that should agree."""

    label: str
    """What is compared."""
    of: dict[str, Expression] = Field(min_length=2, max_length=2)
    """The name of each of the two sources, and its variable."""
    levels: Labels | None = None
    """The values in order, or a mapping from value to label. Values with one label agree."""


class ConcordanceTable(TableOptions):
    """How often two sources agree, and each combination that occurs. Subjects who lack either are left out."""

    compare: Many[Comparison] = Field(min_length=1)
    """The comparisons."""


def concordance_table(scope: Scope, options: ConcordanceTable) -> Table:
    groups = scope.groups(options)
    scope.notes.append("Percentages are of the subjects who have both results.")
    return finish(scope, options, groups, collect(lambda pair: _concordance(scope, groups, pair), options.compare))


def _concordance(scope: Scope, groups: list[Group], pair: Comparison) -> list[Row]:
    read = [levels_of(scope.study.subjects, variable, scope.population, pair.levels) for variable in pair.of.values()]
    levels = read[0][1] | read[1][1]
    labels = list(dict.fromkeys(levels.values()))
    position = {value: labels.index(label) for value, label in levels.items()}
    first, second = (
        Classified(map_distinct(texts, lambda text: position.get(text, MISSING), int), labels, source)
        for (texts, _), source in zip(read, pair.of, strict=True)
    )
    both = (first.level != MISSING) & (second.level != MISSING)
    return [
        Row((pair.label,)),
        Row((pair.label, "Subjects with both results"), sizes(groups, both)),
        Row((pair.label, "Concordant, n (%)"), scope.counts(groups, first.level == second.level, both)),
        *_cross(scope, groups, (pair.label,), first, second, both),
    ]


class Graded(Options):
    """An ordered classification of measurements."""

    term: Expression
    """What makes a block of rows, such as ATOXDSCH or PARAM. A record without one does not count."""
    value: Expression
    """The grade or category, such as ATOXGRH."""
    baseline: Expression | None = None
    """The same at baseline, such as BTOXGRH. A shift table needs it."""
    levels: Labels = {str(grade): f"Grade {grade}" for grade in range(5)}
    """The values from best to worst, or a mapping from value to label."""
    suffix: str = ""
    """Added to the term, to tell two classifications of one parameter apart."""


class GradedOptions(TableOptions):
    dataset: Name = "adlb"
    """The measurements."""
    where: Expression | None = None
    """Which records count, such as `ONTRTFL = 'Y'`."""
    grades: Many[Graded] = [
        Graded(
            term=Expression(f"ATOXDSC{side}"),
            value=Expression(f"ATOXGR{side}"),
            baseline=Expression(f"BTOXGR{side}"),
        )
        for side in "LH"
    ]
    """The classifications. By default ADaM's low and high CTCAE grades."""
    take: Literal["worst", "last"] = "worst"
    """Which of a subject's values counts. `last` goes by ADT."""


def _by_term(scope: Scope, options: GradedOptions, with_baseline: bool) -> list[tuple[str, Graded, Indices, Indices]]:
    """For each term in alphabetical order: each subject's level, and the level at baseline."""
    records = scope.records(options.dataset)
    passing = records.where(options.where) & scope.population[records.subject]
    found = []
    for graded in options.grades:
        terms = records.texts(graded.term)
        counting = passing & (terms != "")
        if with_baseline and graded.baseline is None:
            raise spec_error("a shift table needs each grade's 'baseline'", graded.value)

        level = _positions(records, graded.value, counting, graded.levels)
        base = _positions(records, graded.baseline if with_baseline else None, counting, graded.levels)
        selected = np.flatnonzero(counting & (level != MISSING))
        by_date = [records.dates(Expression("ADT"), selected)] if options.take == "last" else []
        selected = selected[np.lexsort([level[selected], *by_date])]
        for term, inside in pd.Series(selected).groupby(terms[selected]).indices.items():
            taken, at_baseline = np.full((2, len(scope.subjects)), MISSING)
            own = selected[inside]
            taken[records.subject[own]] = level[own]  # the last stays
            at_baseline[records.subject[own]] = base[own]
            found.append((f"{term}{', ' * bool(graded.suffix)}{graded.suffix}", graded, taken, at_baseline))
    return sorted(found, key=lambda entry: entry[0].upper())


def _positions(records: Records, variable: Expression | None, among: Mask, levels: dict[str, str]) -> Indices:
    if variable is None:
        return np.full(len(records), MISSING)
    position = {value: i for i, value in enumerate(levels)}
    return map_distinct(levels_of(records, variable, among, levels)[0], lambda text: position.get(text, MISSING), int)


class WorstGradeTable(GradedOptions):
    """Subjects by their worst grade of each term."""

    pooled: dict[str, Many[str]] = {"Grade 1-4": ["1", "2", "3", "4"], "Grade 3-4": ["3", "4"]}
    """Further rows: each label, and the values that it pools."""


def worst_grade_table(scope: Scope, options: WorstGradeTable) -> Table:
    groups, blocks = scope.groups(options), []
    for term, graded, level, _ in _by_term(scope, options, with_baseline=False):
        values, tested = list(graded.levels), level != MISSING
        rows: dict[str, list[str]] = {}
        for value, label in graded.levels.items():
            rows.setdefault(label, []).append(value)
        partition = not set(rows) & set(options.pooled)
        rows |= {label: pool for label, pool in options.pooled.items() if set(pool) <= set(values)}
        counted = {label: np.isin(level, [values.index(value) for value in pool]) for label, pool in rows.items()}
        blocks.append([Row((term,)), Row((term, "n"), sizes(groups, tested))])
        for label, mask in counted.items():
            condition = f"{options.take} {is_one_of(graded.value, rows[label])}"
            whole = tested if partition and label in graded.levels.values() else None
            blocks[-1].append(Row((term, label), scope.counts(groups, mask, tested), condition, divides=whole))
    scope.notes.append(
        f"A subject counts at the {options.take} value. Percentages are of n, the subjects with a graded value."
    )
    return finish(scope, options, groups, blocks)


class ShiftTable(GradedOptions):
    """Subjects by their grade at baseline and their worst grade. Only shifts that occur are shown."""


def shift_table(scope: Scope, options: ShiftTable) -> Table:
    groups, blocks = scope.groups(options), []
    for term, graded, level, at_baseline in _by_term(scope, options, with_baseline=True):
        labels, tested = list(graded.levels.values()), level != MISSING
        before = Classified(at_baseline, labels, "Baseline")
        after = Classified(level, labels, options.take.title())
        shifts = _cross(scope, groups, (term,), before, after, tested)
        blocks.append([Row((term,)), Row((term, "n"), sizes(groups, tested)), *shifts])
    scope.notes.append(
        "Percentages are of n, the subjects with a value after baseline. Shifts that no subject had are left out."
    )
    return finish(scope, options, groups, blocks)


OUTPUTS = {
    "concordance_table": Kind(ConcordanceTable, concordance_table),
    "worst_grade_table": Kind(WorstGradeTable, worst_grade_table),
    "shift_table": Kind(ShiftTable, shift_table),
}
