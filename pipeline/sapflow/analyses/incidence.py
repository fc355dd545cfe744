"""Subjects and events by nested terms: adverse events by class and term, medications by class and name."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd
from pydantic import Field

from sapflow.analyses import cells
from sapflow.analyses.scope import GroupedOptions, Scope, table
from sapflow.datasets.table import Indices, Mask, Texts
from sapflow.display import Keys, Row, Table
from sapflow.findings import collect
from sapflow.spec.options import Many, Name
from sapflow.spec.where import Expression

UNCODED = "Not coded"
_USUAL_LABELS = {"AEBODSYS": "System organ class", "AESOC": "System organ class", "AEDECOD": "Preferred term"}


class IncidenceTable(GroupedOptions):
    """Subjects with an event, by nested terms. A subject counts once in each row."""

    dataset: Name = "adae"
    """The events."""
    where: Expression | None = None
    """Which events count, such as `TRTEMFL = 'Y'`."""
    terms: Many[Expression] = Field(
        [Expression("AEBODSYS"), Expression("AEDECOD")], min_length=1, max_length=3
    )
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


@dataclass(eq=False)
class _Events:
    subject: Indices
    terms: list[Texts]
    membership: Mask
    """Subjects by columns."""
    options: IncidenceTable
    decimals: int

    def row(self, keys: Keys, events: Indices) -> Row:
        subjects, counts = np.unique(self.subject[events], return_counts=True)
        inside = self.membership[subjects]
        columns = zip(inside.sum(0).tolist(), self.sizes, (counts @ inside).tolist(), strict=True)
        return Row(
            keys,
            [
                cells.count(n, size, self.decimals, total if self.options.events else None)
                for n, size, total in columns
            ],
        )

    @cached_property
    def sizes(self) -> list[int]:
        return list(self.membership.sum(0).tolist())

    def is_common(self, events: Indices) -> bool:
        n = self.membership[np.unique(self.subject[events])].sum(0)
        return bool(((100 * n >= self.options.min_percent * np.array(self.sizes) - 1e-9) & (n > 0)).any())

    def by_term(self, parents: Keys, events: Indices) -> Iterator[list[Row]]:
        """For each term of the next level, its row and the rows under it."""
        level = len(parents)
        found = {
            term: events[i]
            for term, i in pd.Series(events).groupby(self.terms[level][events]).indices.items()
        }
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
            below = [] if is_last else [row for rows in self.by_term(keys, found[term]) for row in rows]
            if below or (is_last and self.is_common(found[term])):
                yield [self.row(keys, found[term]), *below]


def incidence_table(scope: Scope, options: IncidenceTable) -> Table:
    records, groups = scope.records(options.dataset), scope.groups(options)
    selected = scope.selected(records, options.where)
    columns = collect(records.evaluate, options.terms)
    terms = [column.take(selected).texts() for column in columns]
    for position in selected[np.logical_or.reduce([texts == "" for texts in terms])].tolist():
        records.report(
            position, "uncoded_term", f"the record is not fully coded, and is shown as '{UNCODED}'"
        )
    terms = [np.where(texts == "", UNCODED, texts) for texts in terms]

    membership = np.column_stack([group.members for group in groups])
    events = _Events(
        records.subject[selected], terms, membership, options, scope.conventions.percent_decimals
    )
    everything = np.arange(len(selected))
    blocks = list(events.by_term((), everything))
    if len(terms) == 1 and blocks:
        blocks = [[row for rows in blocks for row in rows]]

    shown = "subjects (percentage of N)" + " [events]" * options.events
    scope.notes.append(f"Cells show {shown}. A subject counts once in each row.")
    if options.min_percent:
        scope.notes.append(f"Terms are shown if at least {options.min_percent:g}% of any column has them.")
    labels = [
        _USUAL_LABELS.get(str(term), column.label or str(term))
        for term, column in zip(options.terms, columns, strict=True)
    ]
    stub = options.stub or "\n".join("  " * level + label for level, label in enumerate(labels))
    return table(groups, [[events.row((options.any_label,), everything)], *blocks], stub)
