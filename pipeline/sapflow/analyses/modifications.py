"""Dose modifications: delays, interruptions, and reductions of rate or dose."""

import numpy as np
from pydantic import Field

from sapflow.analyses import cells
from sapflow.analyses.continuous import summary_rows
from sapflow.analyses.groups import Group
from sapflow.analyses.scope import Scope, traced
from sapflow.analyses.summary import TableOptions, finish
from sapflow.datasets.table import Column, Floats, Indices
from sapflow.derive.lookups import one_per_group
from sapflow.derive.records import Records
from sapflow.derive.variables import cut
from sapflow.display import Row, Table
from sapflow.spec.options import Kind, Name, Rising
from sapflow.spec.where import Expression


class ModificationTable(TableOptions):
    """Subjects with one kind of modification: how many each had, the reason for the first, and their length."""

    dataset: Name = "adex"
    """The dosing records."""
    doses: Expression | None = None
    """The records of the drug. N counts the subjects who have one."""
    where: Expression
    """Those of them that were modified."""
    what: str
    """The modification, in the singular, such as `dose delay`."""
    reason: Expression
    """Its reason."""
    date: Expression = Expression("ASTDT")
    """Decides which is the first."""
    most: int = Field(4, ge=2)
    """This many or more are counted together."""
    length: Expression | None = None
    """Its length in days."""
    length_cuts: Rising = []
    """The first days of the categories of length, after the lowest."""


def modification_table(scope: Scope, options: ModificationTable) -> Table:
    records, what = scope.records(options.dataset), options.what
    doses = scope.selected(records, options.doses)
    modified = doses[records.where(options.where)[doses]]
    groups = scope.given(options, scope.having(records, doses))
    times = np.bincount(records.subject[modified], minlength=len(scope.subjects))

    heading = f"Number of {what}s per subject, n (%)"
    how_many = {str(n): times == n for n in range(options.most)} | {f"≥{options.most}": times >= options.most}
    blocks = [
        [Row((f"Subjects with at least one {what}, n (%)",), scope.counts(groups, times > 0))],
        [
            Row((heading,)),
            *(
                Row((heading, label), scope.counts(groups, mask), divides=scope.subjects)
                for label, mask in how_many.items()
            ),
        ],
        _first_reasons(scope, groups, records, modified, options),
        [
            Row(
                (f"Total number of {what}s",),
                traced(
                    groups,
                    [cells.number("events", times[g.members].sum()) for g in groups],
                    None,
                    records.subject[modified],
                ),
            )
        ],
    ]
    if options.length is not None:
        blocks.append(
            _lengths(scope, groups, records.subject[modified], records.numbers(options.length, modified), options)
        )
    scope.notes.append(f"N counts the subjects who received the drug. Reasons are percentages of those with a {what}.")
    return finish(scope, options, groups, [block for block in blocks if block])


def _first_reasons(
    scope: Scope, groups: list[Group], records: Records, modified: Indices, options: ModificationTable
) -> list[Row]:
    reasons = records.texts(options.reason, modified)
    dates = Column(records.dates(options.date, modified), "date")
    first = one_per_group(records, modified, Column(reasons, "text"), [dates], False, records.subject[modified])
    heading, anyone = f"Reason for the first {options.what}, n (%)", scope.having(records, modified)
    rows = [
        Row(
            (heading, why or "Not reported"),
            scope.counts(groups, scope.having(records, modified[first][reasons[first] == why]), anyone),
            divides=anyone,
        )
        for why in sorted(set(reasons[first]), key=lambda text: (not text, text.upper() == "OTHER", text))
    ]
    return [Row((heading,)), *rows] if rows else []


def _lengths(
    scope: Scope, groups: list[Group], subject: Indices, days: Floats, options: ModificationTable
) -> list[Row]:
    heading = f"Length of each {options.what} (days)"
    rows = [
        Row((heading,)),
        *summary_rows((heading,), groups, subject, days, options.statistics, options.decimals),
    ]
    categories = cut(days, options.length_cuts)
    known = [group.members[subject] & ~np.isnan(days) for group in groups]
    for level in categories.levels:
        counts = [(int((own & (categories.values == level)).sum()), int(own.sum())) for own in known]
        shown = [cells.count(*pair, scope.conventions.percent_decimals) for pair in counts]
        basis = subject[~np.isnan(days)], subject[categories.values == level]
        rows.append(Row((heading, f"{level}, n (%)"), traced(groups, shown, *basis)))
    return rows


OUTPUTS = {"modification_table": Kind(ModificationTable, modification_table)}
