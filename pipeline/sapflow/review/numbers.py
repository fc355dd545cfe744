"""The numbers of a table or figure, one cell at a time."""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from sapflow.display import Basis, Body, Cell, Figure, Keys, Placed, Row, Table


class Number(NamedTuple):
    column: Keys
    row: Keys
    """Empty for a column's N."""
    cell: Cell


def filled_rows(table: Table) -> list[Row]:
    return [row for block in table.blocks for row in block if row.cells]


def numbers_of(body: Body) -> Iterator[Number]:
    """A listing has none: its numbers are its records' own values."""
    if isinstance(body, Table):
        for row in filled_rows(body):
            for heading, cell in zip(body.headings, row.cells, strict=True):
                if cell.results:
                    yield Number(heading.keys, row.keys, cell)
        for heading in body.headings:
            if heading.n:
                basis = None if heading.subjects is None else Basis(heading.subjects)
                yield Number(heading.keys, (), Cell("{}", (heading.n,), basis))
    elif isinstance(body, Figure):
        for _, alike in groupby(body.numbers, _place_and_basis):
            placed = list(alike)
            results = tuple(one.result for one in placed)
            pattern = ", ".join(f"{{{i}}}" for i, result in enumerate(results) if result.text)
            yield Number(placed[0].group, placed[0].row, Cell(pattern, results, placed[0].basis))


def _place_and_basis(placed: Placed) -> tuple[object, ...]:
    return placed.group, placed.row, *map(id, placed.basis or ())
