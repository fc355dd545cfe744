"""Tables of subject characteristics and counts: demographics, populations, disposition."""

from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from sapflow.analyses import cells
from sapflow.analyses.continuous import USUAL_LINES, Line, Precision, summary_rows
from sapflow.analyses.groups import Group, all_of, is_one_of, levels_of
from sapflow.analyses.scope import GroupedOptions, Scope, table, traced
from sapflow.datasets.table import Indices, Mask
from sapflow.derive.records import Records
from sapflow.derive.study import entry
from sapflow.display import Cell, Keys, Row, Table
from sapflow.findings import collect, spec_error
from sapflow.spec.options import Kind, Labels, Many, Name, Options
from sapflow.spec.where import Expression


class Item(Options):
    """A part of a table: a variable's summary, or without a variable a count of subjects. A name alone will do."""

    shorthand = "variable"

    variable: Expression | None = None
    """A number gets descriptive statistics; text, or a number with `levels`, gets counts."""
    label: str = ""
    """By default the variable's or the population's label."""
    dataset: Name | None = None
    """Where the variable or the counted records are, if not in ADSL."""
    endpoint: Name | None = None
    """An endpoint, in place of a dataset."""
    where: Expression | None = None
    """Which records count."""
    population: Name | None = None
    """Only the subjects of this population count."""
    levels: Labels | None = None
    """The categories in order, or a mapping from value to label. By default, those in the data."""
    missing: str | None = "Missing"
    """The label of the row for subjects without a value, shown if there are any. `null` leaves it out."""
    denominator: Literal["column", "non_missing"] | None = None
    """By default the column's N if missing values are shown, and otherwise the subjects with a value."""
    statistics: Many[Line] | None = None
    """The lines for a number. By default those of the table."""
    decimals: Precision = None
    """The data's decimal places, to which mean and median add one and SD two; or places by statistic."""
    per: Literal["subject", "record"] = "subject"
    """Whether a subject may add several values of a number."""
    interval: bool = False
    """Add an exact confidence interval to a count."""
    rows: list["Item"] = []
    """Items to indent under a count, or under a label that stands alone."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.variable is None and not (self.label or self.population):
            raise ValueError("a row needs 'variable', 'population' or 'label'")
        if self.variable is not None and (self.rows or self.interval):
            raise ValueError("'rows' and 'interval' belong to a count, which has no 'variable'")
        return self


class TableOptions(GroupedOptions):
    """Keys of tables."""

    rows: list[Item] = []
    """Further rows, after the table's own."""
    statistics: Many[Line] = USUAL_LINES
    """The lines that summarise a number."""
    decimals: Precision = None
    """The decimal places of numbers whose row does not say."""


class SummaryTable(TableOptions):
    """Descriptive statistics and counts: demographics, baseline characteristics, populations, disposition."""

    rows: list[Item] = Field(min_length=1)
    """The variables and counts, in order."""


def summary_table(scope: Scope, options: SummaryTable) -> Table:
    return finish(scope, options, scope.groups(options), [])


def finish(scope: Scope, options: TableOptions, groups: list[Group], blocks: list[list[Row]], stub: str = "") -> Table:
    """A table of these blocks, followed by those of its `rows`. Single counts share a block."""
    follows_single = False
    for rows in collect(lambda item: _rows(scope, options, groups, item, ()), options.rows):
        if follows_single and len(rows) == 1:
            blocks[-1] += rows
        else:
            blocks.append(rows)
        follows_single = len(rows) == 1
    return table(groups, blocks, stub)


def _rows(scope: Scope, options: TableOptions, groups: list[Group], item: Item, parents: Keys) -> list[Row]:
    records = scope.records(item.dataset, item.endpoint)
    eligible = scope.study.population(item.population)
    passing = records.where(item.where) & eligible[records.subject]
    selected = np.flatnonzero(passing & scope.subjects[records.subject])
    condition = _condition(records, item)
    if item.variable is None:
        label = item.label or entry(scope.study.spec.populations, item.population or "", "population")[1].label
        keys = (*parents, label or str(item.population))
        is_count = bool(item.where or item.population or item.dataset or item.endpoint or not item.rows)
        rows = (
            count_rows(scope, groups, keys, scope.having(records, selected), item.interval) if is_count else [Row(keys)]
        )
        for row in rows:
            row.filter = condition
        nested = collect(lambda inner: _rows(scope, options, groups, inner, keys), item.rows)
        return rows + [row for inner in nested for row in inner]

    column = records.evaluate(item.variable)
    keys = (*parents, item.label or column.label or str(item.variable))
    valued = selected[~column.missing[selected]]
    # In ADSL a filter says whom the row is about; elsewhere it picks records, which a subject may lack.
    expected = scope.having(records, selected) if records.subjects is None else eligible
    lacking = expected & scope.subjects & ~scope.having(records, valued)
    among = whole = None
    numeric = item.statistics or item.decimals is not None or (column.type == "number" and item.levels is None)
    if numeric:
        rows = _numbers(options, groups, item, keys, records, valued)
        for row in rows:
            row.filter = _condition(records, item, f"{item.variable} is not missing")
    else:
        if (item.denominator or ("column" if item.missing else "non_missing")) == "non_missing":
            among = scope.having(records, valued)
        texts, levels = levels_of(records, item.variable, passing & scope.population[records.subject], item.levels)
        rows = [] if among is None else [Row((*keys, "n"), sizes(groups, among), condition)]
        if len(np.unique(records.subject[valued])) == len(valued):  # otherwise a subject may be in several categories
            whole = expected if item.missing else scope.having(records, valued)
        for label in dict.fromkeys(levels.values()):
            values = [value for value, its_label in levels.items() if its_label == label]  # one label, one category
            counted = scope.having(records, valued[np.isin(texts[valued], values)])
            category = _condition(records, item, is_one_of(item.variable, values))
            rows.append(Row((*keys, label), scope.counts(groups, counted, among), category, divides=whole))
    if item.missing and lacking.any():
        with_percent = not numeric and among is None
        rows.append(
            Row(
                (*keys, item.missing),
                scope.counts(groups, lacking) if with_percent else sizes(groups, lacking),
                f"{condition}{'; ' * bool(condition)}no value of {item.variable}",
                divides=whole,
            )
        )
    return [Row(keys), *(rows or [Row((*keys, "n"), sizes(groups, scope.having(records, valued)))])]


def sizes(groups: list[Group], counted: Mask) -> list[Cell]:
    """n in each group, without a percentage."""
    return traced(groups, [cells.number("n", int((group.members & counted).sum())) for group in groups], None, counted)


def count_rows(scope: Scope, groups: list[Group], keys: Keys, counted: Mask, interval: bool) -> list[Row]:
    rows = [Row(keys, scope.counts(groups, counted))]
    if interval:
        rows.append(Row((*keys, scope.interval_label), scope.exact_limits(groups, counted)))
    return rows


def _condition(records: Records, item: Item, further: str = "") -> str:
    """What a row asks of a subject, for those who trace its numbers."""
    where = all_of(item.where, further)
    if records.subjects is not None:
        where = f"{records.name.upper()} records{' where ' * bool(where)}{where}"
    return "; ".join(filter(None, [item.population and f"population {item.population}", where]))


def _numbers(
    options: TableOptions, groups: list[Group], item: Item, keys: Keys, records: Records, valued: Indices
) -> list[Row]:
    assert item.variable is not None
    subject = records.subject[valued]
    if item.per == "subject" and len(np.unique(subject)) < len(subject):
        remedy = "Narrow it with 'where', or set 'per: record' to summarise them all."
        raise spec_error(f"a subject has several values of {item.variable} in {records.name}. {remedy}", item.variable)
    values = records.numbers(item.variable, valued)
    precision = options.decimals if item.decimals is None else item.decimals
    return summary_rows(keys, groups, subject, values, item.statistics or options.statistics, precision)


OUTPUTS = {"summary_table": Kind(SummaryTable, summary_table)}
