"""Derived variables: formulas, categories and recoded values."""

from itertools import pairwise
from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from sapflow.datasets.convert import NotOfType, convert
from sapflow.datasets.table import Column, Floats, Indices, map_distinct, number_text
from sapflow.derive.records import Records
from sapflow.derive.study import Study
from sapflow.findings import Finding, InputError, collect, where_of
from sapflow.spec.models import VariableOptions
from sapflow.spec.options import Kind, Many, Name, Rising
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
    return cut(records.numbers(options.of), options.cuts, options.cut_belongs, options.labels, options.missing)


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
    return Column(np.array(names, dtype=object)[index], "text", levels=tuple(dict.fromkeys(filter(None, names))))


class Cases(VariableOptions):
    """The first category whose condition holds."""

    when: dict[str, Expression] = Field(min_length=1)
    """Each category and its condition, in order."""
    otherwise: str = ""
    """The category when none holds."""


def cases(study: Study, records: Records, options: Cases) -> Column:
    masks = collect(records.where, options.when.values())
    return _categorical(np.select(masks, range(len(masks)), default=-1), list(options.when), options.otherwise)


class Recode(VariableOptions):
    """Values replaced by others."""

    of: Expression
    """The variable."""
    values: dict[str, str] = Field(min_length=1)
    """Each value, and what it becomes."""
    otherwise: str | None = None
    """What all other values become, missing ones too. By default they stay as they are."""


def recode(study: Study, records: Records, options: Recode) -> Column:
    def new(value: str) -> str:
        return options.values.get(value, value if options.otherwise is None else options.otherwise)

    levels = dict.fromkeys(filter(None, [*options.values.values(), options.otherwise]))
    return Column(map_distinct(records.texts(options.of), new), "text", levels=tuple(levels))


class NumericResult(VariableOptions):
    """A number from a result that may lie beyond a limit of quantification, such as <0.1."""

    of: Expression
    """The result as text."""
    below: Literal["zero", "half", "limit", "missing"]
    """What <0.1 becomes."""
    above: Literal["limit", "missing"] = "limit"
    """What >500 becomes."""
    not_done: Many[str] = []
    """Texts that mean no result, such as ND."""


def numeric_result(study: Study, records: Records, options: NumericResult) -> Column:
    texts = map_distinct(records.texts(options.of), lambda text: "" if text in options.not_done else text)
    factors = {"zero": 0.0, "half": 0.5, "limit": 1.0, "missing": np.nan}
    by_sign = {"<": factors[options.below], ">": factors[options.above]}
    try:
        limits = convert(Column(map_distinct(texts, lambda text: text.lstrip("<>= ")), "text"), "number")
    except NotOfType as error:
        message = f"{options.of}: {error}. If it means no result, list it under 'not_done'."
        raise InputError(records.finding(error.position, "wrong_type", message, "error")) from None
    return Column(limits.values * map_distinct(texts, lambda text: by_sign.get(text[:1], 1.0), float), "number")


VARIABLES = {
    "formula": Kind(Formula, formula),
    "categories": Kind(Categories, categories),
    "median_split": Kind(MedianSplit, median_split),
    "cases": Kind(Cases, cases),
    "recode": Kind(Recode, recode),
    "numeric_result": Kind(NumericResult, numeric_result),
}
