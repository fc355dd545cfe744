"""Split subjects into groups: the levels of a variable, pooled levels, totals, and their nesting."""

import re
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

from sapflow.datasets.table import Column, Indices, Mask, Texts, sort_order
from sapflow.derive.records import Records
from sapflow.findings import collect, spec_error, suggestion, unknown
from sapflow.spec.models import Grouping
from sapflow.spec.where import Expression

_OR = re.compile(r"(?i)\bor\b|(?<!\|)\|(?!\|)")


def how_many(mask: Mask) -> int:
    return int(np.count_nonzero(mask))


def mask_of(positions: Indices | list[int], size: int) -> Mask:
    mask = np.zeros(size, dtype=bool)
    mask[positions] = True
    return mask


class Group(NamedTuple):
    path: tuple[str, ...]
    """Its label at each level of nesting."""
    members: Mask

    @property
    def size(self) -> int:
        return how_many(self.members)

    @property
    def label(self) -> str:
        return ", ".join(self.path)


def levels_of(
    records: Records, variable: Expression, among: Mask, declared: dict[str, str] | None
) -> tuple[Texts, dict[str, str]]:
    """A variable's values as text, and its levels in order with their labels.

    Levels that are not declared are those that the derivation knows, or else those in the data: by
    ADaM's numeric companion (TRT01PN for TRT01P) if there is one, and otherwise sorted.
    """
    column = records.evaluate(variable)
    texts = column.texts()
    among = among & ~column.missing
    if declared is not None:
        if unlisted := set(texts[among]) - set(declared):
            value = min(unlisted)
            message = f"{variable} has the value '{value}', which 'levels' does not list. {suggestion(value, declared)}"
            raise spec_error(message, variable)
        return texts, {str(value): label for value, label in declared.items()}
    order: list[Column] = [column.take(among)]
    if f"{variable.name}N" in records.names and (companion := records.column(f"{variable.name}N")).type == "number":
        order.insert(0, companion.take(among))
    found = pd.unique(texts[among][sort_order(order)]).tolist()
    records.report_respellings(variable, found)
    return texts, {value: value for value in [*column.levels, *found]}


def split(subjects: Records, grouping: Grouping, population: Mask) -> list[Group]:
    return [group for group, _ in _split(subjects, grouping, population)]


def _split(subjects: Records, grouping: Grouping, population: Mask) -> list[tuple[Group, str]]:
    """The groups of one grouping, each with its condition. A pooled group follows the last of its levels."""
    texts, levels = levels_of(subjects, grouping.variable, population, grouping.levels)
    known = set(levels) if grouping.levels is not None else set(levels) | set(texts)
    for values in grouping.pooled.values():
        for value in values:
            if value not in known:
                raise unknown(f"level of {grouping.variable}", value, levels)
    groups = []
    for value, label in levels.items():
        groups.append((Group((label,), population & (texts == value)), is_one_of(grouping.variable, [value])))
        for pool, values in grouping.pooled.items():
            if [level for level in levels if level in values][-1:] == [value]:
                groups.append(
                    (Group((pool,), population & np.isin(texts, values)), is_one_of(grouping.variable, values))
                )
    if (population & (texts == "")).any():
        groups.append((Group((grouping.missing,), population & (texts == "")), f"{grouping.variable} is missing"))
    if grouping.total:
        groups.append((Group((grouping.total,), population), ""))
    labels = [group.label for group, _ in groups]
    if repeated := [label for label in labels if labels.count(label) > 1]:
        raise spec_error(f"two groups are labelled '{repeated[0]}'. Use 'pooled' to join levels.", grouping.variable)
    return groups


def nest(subjects: Records, groupings: list[Grouping], population: Mask) -> list[Group]:
    """Each group of the first grouping, split by the next, and so on."""
    return [group for group, _ in nest_with_conditions(subjects, groupings, population)]


def nest_with_conditions(subjects: Records, groupings: list[Grouping], population: Mask) -> list[tuple[Group, str]]:
    splits = collect(lambda grouping: _split(subjects, grouping, population), groupings)
    return [
        (
            Group(tuple(g.label for g, _ in parts), np.logical_and.reduce([g.members for g, _ in parts])),
            all_of(*(condition for _, condition in parts)),
        )
        for parts in product(*splits)
    ]


def is_one_of(variable: Expression, values: Sequence[str]) -> str:
    """A condition, for a reader, on a variable's values as text."""
    quoted = ["'" + value.replace("'", "''") + "'" for value in values]
    name = variable.name or f"({variable})"
    return f"{name} = {quoted[0]}" if len(quoted) == 1 else f"{name} in ({', '.join(quoted)})"


def all_of(*conditions: object) -> str:
    """Join the conditions that there are."""
    texts = [str(condition) for condition in conditions if condition]
    return " and ".join(f"({text})" if len(texts) > 1 and _OR.search(text) else text for text in texts)
