"""Subjects counted at each visit: by category, by shift from baseline, or by conditions."""

from typing import Self

import numpy as np
from pydantic import model_validator

from sapflow.analyses.groups import Group, all_of, is_one_of, levels_of, mask_of
from sapflow.analyses.scope import Scope
from sapflow.analyses.summary import TableOptions, finish, sizes
from sapflow.analyses.visits import BASELINE, VisitOptions, by_visit, groups_with_records
from sapflow.datasets.table import Indices, Mask, Texts, map_distinct
from sapflow.derive.records import Records
from sapflow.display import Row, Section
from sapflow.spec.options import Kind, Labels
from sapflow.spec.where import Expression

_MISSING = "Missing"


class VisitCountTable(VisitOptions, TableOptions):
    """Subjects in each category at each visit, or their shift from baseline, with a section for each parameter."""

    value: Expression | None = None
    """The category, such as ANRIND. A record without one does not count."""
    levels: Labels | None = None
    """Its values in order, or a mapping from value to label. By default, those in the data."""
    shift_from: Expression | None = None
    """The category at baseline, such as BNRIND. The rows are then the shifts that occur."""
    counts: dict[str, Expression] = {}
    """Further rows: each label, and a condition on the visit's record."""

    @model_validator(mode="after")
    def _counts_something(self) -> Self:
        if self.value is None and (self.shift_from or self.levels or not self.counts):
            raise ValueError("give 'value', or else 'counts' alone")
        return self


def visit_count_table(scope: Scope, options: VisitCountTable) -> list[Section]:
    records, sections = scope.records(options.dataset), []
    conditions = {label: records.where(condition) for label, condition in options.counts.items()}
    scope.notes.append("Percentages are of n, the subjects with a record at the visit.")
    if options.shift_from:
        scope.notes.append("Rows read from the baseline to the visit. Shifts that no subject had are left out.")
    parameters = dict(by_visit(scope, records, options, options.value or np.ones(len(records), bool)))
    for parameter, visits in parameters.items():
        everything = np.concatenate(list(visits.values()))
        groups, blocks = groups_with_records(scope, options, records.subject[everything]), []
        categories = _Categories(records, everything, options) if options.value else None
        for visit, selected in visits.items():
            present = scope.having(records, selected)
            rows = [Row((visit,)), Row((visit, "n"), sizes(groups, present))]
            rows += categories.rows(scope, groups, visit, selected, present) if categories else []
            for label, holds in conditions.items():
                counts = scope.counts(groups, scope.having(records, selected[holds[selected]]), present)
                rows.append(Row((visit, label), counts, str(options.counts[label])))
            blocks.append(rows)
        sections.append(Section(parameter, finish(scope, options, groups, blocks)))
    return sections or [Section("", finish(scope, options, scope.groups(options), []))]


class _Categories:
    """One parameter's categories. Values that share a label are one category."""

    def __init__(self, records: Records, selected: Indices, options: VisitCountTable) -> None:
        assert options.value is not None
        self.records, self.value, self.shift_from = records, options.value, options.shift_from
        among = mask_of(selected, len(records))
        self.now, self.levels = levels_of(records, options.value, among, options.levels)
        if options.shift_from:
            self.before, earlier = levels_of(records, options.shift_from, among, options.levels)
            self.levels = self.levels | earlier

    def rows(self, scope: Scope, groups: list[Group], visit: str, selected: Indices, present: Mask) -> list[Row]:
        now, labels = self._labelled(self.now[selected]), list(dict.fromkeys(self.levels.values()))
        found = {label: (now == label, self._is(self.value, label)) for label in labels}
        if self.shift_from and visit != BASELINE:
            before = self._labelled(self.before[selected])
            found = {
                f"{start} → {end}": (shifted, all_of(self._is(self.shift_from, start), condition))
                for start in dict.fromkeys([*labels, _MISSING])
                for end, (ended, condition) in found.items()
                if (shifted := ended & (before == start)).any()
            }
        return [
            Row(
                (visit, label),
                scope.counts(groups, scope.having(self.records, selected[holds]), present),
                condition,
                divides=present,
            )
            for label, (holds, condition) in found.items()
        ]

    def _labelled(self, values: Texts) -> Texts:
        return map_distinct(values, lambda value: self.levels.get(value, _MISSING))

    def _is(self, variable: Expression, label: str) -> str:
        values = [value for value, its_label in self.levels.items() if its_label == label]
        return is_one_of(variable, values) if values else f"{variable} is missing"


OUTPUTS = {"visit_count_table": Kind(VisitCountTable, visit_count_table)}
