"""An output's numbers with their filters and subjects, as review/outputs/<id>.js holds them."""

import math
from dataclasses import dataclass, field
from typing import Any

from sapflow.derive.study import Study, entry
from sapflow.display import Body, Display, Extent, Keys, Listing, Members, Result, Table
from sapflow.review.numbers import filled_rows, numbers_of
from sapflow.review.rules import joined_by_key, population_filter
from sapflow.review.store import Json, Packed, pack
from sapflow.spec.models import OutputOptions
from sapflow.spec.where import Expression

_SOURCES = ("dataset", "endpoint", "endpoints", "estimand")
_COUNTS = {"n", "percent", "at_risk", "rate"}


def trace(study: Study, display: Display, identifiers: frozenset[str]) -> Json:
    """Without `review > subjects` it names no subject, and leaves out a figure's numbers for single subjects."""
    options = study.spec.outputs[display.id]
    sets = _Sets(len(study.subjects), wanted=study.spec.review.subjects)
    left_out = frozenset() if sets.wanted else identifiers
    sections = [
        {"title": title, "filter": extent.filter} | _section(body, extent, sets, left_out)
        for (title, body), extent in zip(display.sections, display.extents, strict=True)
    ]
    return {
        "name": display.number,
        "title": display.title,
        "filters": _filters(study, options, display.population),
        "endpoint": str(getattr(options, "estimand", None) or getattr(options, "endpoint", None) or "").upper(),
        "sections": sections,
        "sets": sets.packed if sets.wanted else None,
    }


@dataclass
class _Sets:
    """The distinct sets of subjects in one output, by number."""

    subjects: int
    wanted: bool
    packed: list[Packed] = field(default_factory=list)
    _of_array: dict[int, int] = field(default_factory=dict)
    _of_content: dict[object, int] = field(default_factory=dict)

    def number(self, members: Members | None) -> int | None:
        if members is None or not self.wanted:
            return None
        number = self._of_array.get(id(members))  # the display holds the array, so its id is not used again
        if number is None:
            content = members.dtype.char, members.tobytes()
            number = self._of_array[id(members)] = self._of_content.setdefault(content, len(self.packed))
            if number == len(self.packed):
                self.packed.append(pack(members, self.subjects))
        return number


def _filters(study: Study, options: OutputOptions, population: str) -> list[tuple[str, str]]:
    """What holds for the whole output: its population, where its records come from, and its expressions."""
    filters = []
    if options.population is not None:
        filters.append(("Population", f"{population}: {population_filter(study, options.population) or 'all of ADSL'}"))
    for key, value in options:
        for part in value if isinstance(value, list) else [value]:
            if key == "endpoint" and part:
                label = entry(study.spec.endpoints, part, "endpoint")[1].label
                filters.append(("Endpoint", f"{part} ({label})" if label else str(part)))
            elif isinstance(part, Expression) or (key in _SOURCES and isinstance(part, str)):
                filters.append((key.replace("_", " ").capitalize(), str(part)))
    return joined_by_key(filters)


def _section(body: Body, extent: Extent, sets: _Sets, left_out: frozenset[str]) -> Json:
    """A table's rows and columns are in the order of its page, which is how the site finds a cell."""
    if isinstance(body, Listing):
        return {"records": body.subjects.tolist() if sets.wanted and body.subjects is not None else None}
    rows: dict[Keys, tuple[int, str]] = {}
    columns: dict[Keys, tuple[int, str, int | None]] = {}

    def add_column(keys: Keys, path: Keys, subjects: Members | None) -> None:
        of_group, condition = extent.columns.get(path, (None, ""))
        columns[keys] = len(columns), condition, sets.number(of_group if subjects is None else subjects)

    if isinstance(body, Table):
        rows = {row.keys: (i, row.filter) for i, row in enumerate(filled_rows(body))}
        for heading in body.headings:
            add_column(heading.keys, heading.path, heading.subjects)
    statistics: dict[tuple[str, ...], int] = {}
    contents: dict[tuple[str, tuple[Result, ...]], list[Any]] = {}  # most counts recur
    cells = []
    for column, row, cell in numbers_of(body):
        if column not in columns:
            add_column(column, column, None)
        if left_out.isdisjoint(row):
            if (content := contents.get(cell[:2])) is None:
                names = statistics.setdefault(tuple(result.statistic for result in cell.results), len(statistics))
                content = contents[cell[:2]] = [cell.text, names, [_number(result.value) for result in cell.results]]
            basis = list(map(sets.number, cell.basis)) if cell.basis and sets.wanted else None
            cells.append([rows.setdefault(row, (len(rows), ""))[0], columns[column][0], *content, basis])
    return {
        "rows": [{"keys": keys, "filter": condition} for keys, (_, condition) in rows.items()],
        "columns": [{"keys": keys, "filter": text, "set": number} for keys, (_, text, number) in columns.items()],
        "statistics": [{"names": names, "roles": _roles(names)} for names in statistics],
        "cells": cells,
    }


def _number(value: float) -> float | None:
    """As JSON has it: without NaN, and a count without a point."""
    return None if not math.isfinite(value) else int(value) if value % 1 == 0 and abs(value) < 1e15 else float(value)


def _roles(statistics: tuple[str, ...]) -> tuple[str, str]:
    """What to call the subjects who are counted, and those among whom they are."""
    if not _COUNTS.isdisjoint(statistics) or statistics == ("events",):
        return "Numerator", "Denominator"
    return "With the event or response", "Analyzed"
