"""Derived variables: formulas, categories, flags, and values fetched from other records."""

from dataclasses import replace
from itertools import pairwise
from typing import Literal, Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from sapflow.datasets.checks import repeats
from sapflow.datasets.table import Column, Floats, Indices, number_text, sort_order
from sapflow.derive.records import Records
from sapflow.derive.study import Study
from sapflow.findings import Finding, InputError, collect, spec_error, where_of
from sapflow.spec.models import VariableOptions
from sapflow.spec.options import Many, Name, Rising
from sapflow.spec.where import Expression
from sapflow.stats.descriptive import quantile

DECIMAL_PLACES = 9
"""A difference is rounded to this before it meets a threshold, so that 10.1 - 8.1 is 2."""


class Formula(VariableOptions):
    """The value of an expression."""

    value: Expression
    """For example `WEIGHTBL / (HEIGHTBL / 100) ** 2`."""


def formula(study: Study, records: Records, options: Formula) -> Column:
    return records.evaluate(options.value)


class Categories(VariableOptions):
    """A number cut into intervals."""

    of: Expression
    """The number."""
    cuts: Rising = Field(min_length=1)
    """The limits between the intervals, rising."""
    cut_belongs: Literal["above", "below"] = "above"
    """The side on which a value equal to a limit falls: <65 and ≥65, or ≤65 and >65."""
    labels: list[str] | None = None
    """One more than there are cuts. By default they are made from the limits."""
    missing: str = ""
    """The category of a missing number, such as Not reported."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.labels is not None and len(self.labels) != len(self.cuts) + 1:
            raise ValueError(f"{len(self.cuts)} cuts need {len(self.cuts) + 1} labels")
        return self


def categories(study: Study, records: Records, options: Categories) -> Column:
    return cut(
        records.numbers(options.of), options.cuts, options.cut_belongs, options.labels, options.missing
    )


class MedianSplit(VariableOptions):
    """A number cut at its median in a population."""

    of: Expression
    """The number."""
    population: Name | None = None
    """The subjects whose median is taken."""
    cut_belongs: Literal["above", "below"] = "above"
    """The side on which the median itself falls."""
    missing: str = ""
    """The category of a missing number."""


def median_split(study: Study, records: Records, options: MedianSplit) -> Column:
    values = records.numbers(options.of)
    median = quantile(values[study.population(options.population)[records.subject]], 0.5)
    message = f"the median of {options.of} is {number_text(median) or 'missing'}"
    study.findings.append(Finding("median_split", message, where_of(options.of), severity="note"))
    labels = ["< median", "≥ median"] if options.cut_belongs == "above" else ["≤ median", "> median"]
    return cut(values, [median], options.cut_belongs, labels, options.missing)


def cut(
    values: Floats,
    cuts: list[float],
    belongs: str = "above",
    labels: list[str] | None = None,
    missing: str = "",
) -> Column:
    """The interval that holds each value. Without cuts there are no categories."""
    if not cuts:
        return Column.blank("text", len(values))
    if labels is None:
        below, above = ("<", "≥") if belongs == "above" else ("≤", ">")
        limits = [number_text(limit) for limit in cuts]
        inner = [f"{above}{low} to {below}{high}" for low, high in pairwise(limits)]
        labels = [f"{below}{limits[0]}", *inner, f"{above}{limits[-1]}"]
    rounded, limits_rounded = np.round(values, DECIMAL_PLACES), np.round(cuts, DECIMAL_PLACES)
    index = np.searchsorted(limits_rounded, rounded, side="right" if belongs == "above" else "left")
    return _categorical(np.where(np.isnan(values), -1, index), labels, missing)


def _categorical(index: Indices, labels: list[str], otherwise: str) -> Column:
    """The label at each index; -1 gives `otherwise`."""
    names = [*map(str, labels), otherwise]
    return Column(
        np.array(names, dtype=object)[index], "text", levels=tuple(dict.fromkeys(filter(None, names)))
    )


class Cases(VariableOptions):
    """The first category whose condition holds."""

    when: dict[str, Expression] = Field(min_length=1)
    """Each category and its condition, in order."""
    otherwise: str = ""
    """The category when none holds."""


def cases(study: Study, records: Records, options: Cases) -> Column:
    masks = collect(records.where, options.when.values())
    return _categorical(
        np.select(masks, range(len(masks)), default=-1), list(options.when), options.otherwise
    )


class FromRecords(VariableOptions):
    dataset: Name | None = None
    """The input dataset that holds the subject's records."""
    endpoint: Name | None = None
    """The endpoint that holds them, in place of a dataset."""
    where: Expression | None = None
    """Which records count. It may use subject variables too."""


class Flag(FromRecords):
    """Y or N: whether `where` holds or, with a dataset or endpoint, holds for any record of the subject."""


def flag(study: Study, records: Records, options: Flag) -> Column:
    if options.dataset or options.endpoint:
        source = study.source(options.dataset, options.endpoint)
        holds = np.isin(records.subject, source.subject[source.where(options.where)])
    elif options.where is None:
        raise spec_error("a flag needs 'where', 'dataset' or 'endpoint'")
    else:
        holds = records.where(options.where)
    return replace(Column.flag(holds), levels=("Y", "N"))


class Lookup(FromRecords):
    """One value from the subject's records in another dataset or an endpoint."""

    value: Expression = Expression("AVAL")
    """What to fetch. Records in which it is missing do not count."""
    take: Literal["only", "first", "last", "min", "max", "sum", "mean", "count"] = "only"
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
    source = study.source(options.dataset, options.endpoint)
    selected = np.flatnonzero(source.where(options.where))
    if options.take == "count" and "value" not in options.model_fields_set:
        values = Column(np.ones(len(selected)), "number")
    elif options.take in ("sum", "mean"):
        values = source.typed(options.value, "number", selected)
    else:
        values = source.evaluate(options.value).take(selected)
    if options.take in ("min", "max") and values.type == "text" and not values.missing.all():
        values = source.typed(
            options.value, "date" if str(options.value).upper().endswith("DT") else "number", selected
        )
    selected, values = selected[~values.missing], values.take(~values.missing)

    if options.take in ("sum", "mean", "count"):
        totals = pd.Series(values.values).groupby(source.subject[selected]).agg(options.take)
        fill = 0 if options.take == "count" else np.nan
        return Column(totals.reindex(records.subject, fill_value=fill).to_numpy(float), "number")
    order = (
        [values]
        if options.take in ("min", "max")
        else [source.evaluate(e).take(selected) for e in options.order]
    )
    chosen = one_per_group(source, selected, values, order, last=options.take in ("last", "max"))
    position = np.full(len(study.subjects), -1)
    position[source.subject[selected[chosen]]] = chosen
    return values.take_or_missing(position[records.subject])


def one_per_group(
    source: Records,
    selected: Indices,
    values: Column,
    order: list[Column],
    last: bool,
    group: Indices | None = None,
) -> Indices:
    """Which selected record comes first (or last) in each group, by default each subject.

    A record with a missing value to order by is taken only if no other is there. A tie between
    different values is an error: the order of a file's rows must never decide.
    """
    codes = source.subject[selected] if group is None else group
    ranks = [np.where(c.missing, len(selected), -c.ranks() if last else c.ranks()) for c in order]
    keys = [Column(np.asarray(key, dtype=float), "number") for key in (codes, *ranks)]
    ordered = sort_order([*keys, Column(source.sequence[selected], "number")])
    firsts = np.flatnonzero(np.diff(codes[ordered], prepend=-1))
    is_chosen = np.zeros(len(ordered), dtype=bool)
    is_chosen[firsts] = True
    clashes = [
        (selected[ordered[position]], selected[ordered[first]])
        for position, first in repeats([key.take(ordered) for key in keys])
        if is_chosen[first] and values.values[ordered[position]] != values.values[ordered[first]]
    ]
    if clashes:
        remedy = "Narrow the filter, or add a variable that tells them apart to 'order'."
        raise InputError(
            *(
                source.finding(
                    one,
                    "ambiguous_record",
                    f"ties with {source.describe(other)}, whose value differs. {remedy}",
                    "error",
                )
                for one, other in clashes
            )
        )
    return ordered[firsts]
