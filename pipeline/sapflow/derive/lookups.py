"""Variables that come from other records: flags, values looked up, and the previous value."""

from dataclasses import replace
from typing import Any, Literal, Self

import numpy as np
import pandas as pd
from pydantic import model_validator

from sapflow.datasets.checks import repeats
from sapflow.datasets.table import Column, Indices, group_codes, map_distinct, sort_order
from sapflow.derive.records import Records
from sapflow.derive.study import Study
from sapflow.findings import InputError, spec_error
from sapflow.spec.models import VariableOptions
from sapflow.spec.options import Kind, Many, Name
from sapflow.spec.where import Expression


class FromRecords(VariableOptions):
    dataset: Name | None = None
    """The input dataset that holds the subject's records, or a reference list."""
    endpoint: Name | None = None
    """The endpoint that holds them, in place of a dataset."""
    where: Expression | None = None
    """Which of them count. It may use subject variables too."""
    match: dict[Name, Expression] = {}
    """Their variables, each with the value here that it must equal, in any letter case."""


def _linked(study: Study, records: Records, options: FromRecords) -> tuple[Records, Indices, Indices, Indices]:
    """The source, its records that count, and for those and for `records` a code that is equal where they match."""
    source = study.source(options.dataset, options.endpoint, or_reference=True)
    if source.is_reference and not options.match:
        raise spec_error(f"{source.name} is a reference list, so 'match' must say which rows apply")
    pairs = [(source.column(name), records.evaluate(value)) for name, value in options.match.items()]
    selected = np.flatnonzero(np.logical_and.reduce([source.where(options.where), *(~a.missing for a, _ in pairs)]))
    keys = [np.append(source.subject[selected], records.subject)] * (not source.is_reference)
    keys += [map_distinct(np.append(a.texts()[selected], b.texts()), str.upper) for a, b in pairs]
    codes = group_codes([Column(key, "text") for key in keys])
    return source, selected, codes[: len(selected)], codes[len(selected) :]


class Flag(FromRecords):
    """Y or N: whether `where` holds or, with a dataset or endpoint, holds for any record of the subject."""


def flag(study: Study, records: Records, options: Flag) -> Column:
    if options.dataset or options.endpoint:
        _, _, theirs, ours = _linked(study, records, options)
        holds = np.isin(ours, theirs)
    elif options.where is None:
        raise spec_error("a flag needs 'where', 'dataset' or 'endpoint'")
    else:
        holds = records.where(options.where)
    return replace(Column.flag(holds), levels=("Y", "N"))


class Lookup(FromRecords):
    """One value from the subject's records in another dataset or an endpoint, or from a reference list."""

    value: Expression = Expression("AVAL")
    """What to fetch. Records in which it is missing do not count."""
    take: Literal["only", "first", "last", "min", "max", "sum", "mean", "count", "count_distinct"] = "only"
    """Which of several records. With `only`, different values are an error."""
    order: Many[Expression] = []
    """What `first` and `last` go by."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if not (self.dataset or self.endpoint):
            raise ValueError("a lookup needs 'dataset' or 'endpoint'")
        if self.take in ("first", "last") and not self.order:
            raise ValueError(f"'take: {self.take}' needs 'order'")
        return self


def lookup(study: Study, records: Records, options: Lookup) -> Column:
    source, selected, theirs, ours = _linked(study, records, options)
    values = _values(source, selected, options)
    selected, theirs, values = (
        selected[~values.missing],
        theirs[~values.missing],
        values.take(~values.missing),
    )
    if options.take in ("sum", "mean", "count", "count_distinct"):
        totals = pd.Series(values.values).groupby(theirs).agg(options.take.replace("count_distinct", "nunique"))
        fill = 0 if options.take.startswith("count") else np.nan
        return Column(totals.reindex(ours, fill_value=fill).to_numpy(float), "number")
    order = [values] if options.take in ("min", "max") else [source.evaluate(e).take(selected) for e in options.order]
    chosen = one_per_group(source, selected, values, order, options.take in ("last", "max"), theirs)
    return values.take(chosen).take_or_missing(pd.Index(theirs[chosen]).get_indexer(ours))


def _values(source: Records, selected: Indices, options: Lookup) -> Column:
    if options.take == "count" and "value" not in options.model_fields_set:
        return Column(np.ones(len(selected)), "number")
    values = source.evaluate(options.value).take(selected)
    if options.take in ("sum", "mean"):
        return source.typed(options.value, "number", selected)
    if options.take in ("min", "max") and values.type == "text":  # as text, 9 would be above 10
        is_date = str(options.value).upper().endswith(("DT", "DTC"))
        return source.typed(options.value, "date" if is_date else "number", selected)
    return values


class Previous(VariableOptions):
    """The value in the subject's previous record, such as the date of the previous dose."""

    of: Expression
    """What to fetch."""
    order: Many[Expression]
    """The order of the records, which must leave no ties."""
    by: Many[Expression] = []
    """What the two records must share, such as the drug."""
    where: Expression | None = None
    """Which records take part."""


def previous(study: Study, records: Records, options: Previous) -> Column:
    selected = np.flatnonzero(records.where(options.where))
    group = [
        Column(records.subject[selected], "number"),
        *(records.evaluate(e).take(selected) for e in options.by),
    ]
    keys = [*group, *(records.evaluate(e).take(selected) for e in options.order)]
    _refuse_ties(records, [(selected[one], selected[other]) for one, other in repeats(keys)], "")
    order = sort_order(keys)
    follows = np.diff(group_codes(group)[order]) == 0
    position = np.full(len(records), -1)
    position[selected[order[1:]][follows]] = selected[order[:-1]][follows]
    return records.evaluate(options.of).take_or_missing(position)


def one_per_group(
    source: Records, selected: Indices, values: Column, order: list[Column], last: bool, group: Indices
) -> Indices:
    """Which of the selected records comes first (or last) in each group.

    A record with a missing value to order by is taken only if no other is there. A tie between
    different values is an error: the order of a file's rows must never decide.
    """
    keys = [group, *(np.where(c.missing, len(selected), -c.ranks() if last else c.ranks()) for c in order)]
    ordered = np.lexsort([source.sequence[selected], *reversed(keys)])
    starts = np.diff(group[ordered], prepend=-1) != 0
    winner = ordered[starts][np.cumsum(starts) - 1]
    tied = np.logical_and.reduce([key[ordered] == key[winner] for key in keys])
    clash = tied & (values.values[ordered] != values.values[winner])
    _refuse_ties(
        source,
        list(zip(selected[ordered[clash]], selected[winner[clash]], strict=True)),
        ", whose value differs",
    )
    return np.asarray(ordered[starts])


def _refuse_ties(source: Records, ties: list[tuple[Any, Any]], detail: str) -> None:
    remedy = "Narrow the filter, or add a variable that tells them apart to 'order'."
    if ties:
        messages = {one: f"ties with {source.describe(other)}{detail}. {remedy}" for one, other in ties}
        raise InputError(*(source.finding(one, "ambiguous_record", text, "error") for one, text in messages.items()))


VARIABLES = {"flag": Kind(Flag, flag), "lookup": Kind(Lookup, lookup), "previous": Kind(Previous, previous)}
