"""A printed table from a worksheet, or from a dataset that holds a table's cells."""

import re
from collections.abc import Sequence

from sapflow.datasets.source import HEADER_SEARCH_ROWS
from sapflow.datasets.table import Dataset
from sapflow.qc.compare.printed import Page, Printed, from_pages, grid_pages
from sapflow.qc.compare.rtf import Block, Cell
from sapflow.qc.compare.variables import Values

Range = tuple[tuple[int, int], tuple[int, int]]
Sheet = tuple[list[list[str]], list[Range]]
"""Its rows, and the corners of its merged ranges."""

_SORTING = re.compile(
    r"_?(ORD(ER)?|SORT(ORD|KEY)?|ROW_?(N|NUM|ORD(ER)?)|PAGE(N|NO|NUM)?|PG|INDENT|BREAK)_?(LAYER_)?(\d*|INDEX)"
)
_LABEL = re.compile(r"(ROW_?)?LABEL_?\d*")
_NUMBERED = re.compile(r"(?i)(_|_?(C|COL|COLUMN|V|VAR|X|TRT)_?)\d+")
_SUPERSCRIPT = re.compile(r"(?:[\^~]|\(\*ESC\*\))\{super ([^}]*)\}")


def looks_printed(sheet: Sheet) -> bool:
    """Whether a sheet is laid out for reading, under a title or with merged cells, and is no list of subjects."""
    rows, merged = sheet
    widths = [width for row in rows[:HEADER_SEARCH_ROWS] if (width := sum(bool(cell.strip()) for cell in row))] or [0]
    return (bool(merged) or widths[0] == 1 < max(widths)) and not lists_subjects(sheet)


def lists_subjects(sheet: Sheet) -> bool:
    return any(cell.strip().upper() == "USUBJID" for row in sheet[0][:HEADER_SEARCH_ROWS] for cell in row)


def has_sorting_variables(sheet: Sheet) -> bool:
    return any(_SORTING.fullmatch(cell.strip().upper()) for cell in sheet[0][0])


def from_sheet(sheet: Sheet) -> Printed:
    rows, merged = sheet
    covered = {(row, column) for (row, first), (_, last) in merged for column in range(first + 1, min(last, 500) + 1)}
    grid = []
    for i, texts in enumerate(rows):
        used = [j for j, text in enumerate(texts) if text.strip()]
        cells: list[Cell] = []
        for j, text in enumerate(texts if used else []):
            if (i, j) in covered and cells and not text:
                cells[-1] = cells[-1]._replace(right=j + 1)
            else:
                cells.append(Cell(text, j + 1))
        grid.append(cells)
    margin = min((next(j for j, cell in enumerate(cells) if cell.text.strip()) for cells in grid if cells), default=0)
    grid = [cells[margin:] for cells in grid]
    grid = [cells if any(cell.text.strip() for cell in cells[1:]) else cells[:1] for cells in grid]
    printed = from_pages(list(grid_pages(grid)))
    printed.bare = not (printed.titles or printed.footnotes)
    _unname(printed)
    return printed


def from_dataset(dataset: Dataset) -> tuple[Printed, list[str]]:
    """The first variable labels the rows, and each other is a column. Also gives the sorting variables, left out."""
    names = [name for name in dataset.columns if not _SORTING.fullmatch(name)]
    values = [Values(dataset.columns[name]) for name in names]
    headings = [dataset.columns[name].label.replace("|", " ") or name for name in names]
    rows = [[column.text(i) for column in values] for i in range(len(dataset))]
    if len(names) == 3 and names[1] == "COLUMN":
        headings, rows = _widened(rows)
    elif names:
        headings[1:] = ["" if _LABEL.fullmatch(name) else h for name, h in zip(names[1:], headings[1:], strict=True)]

    def block(texts: Sequence[str]) -> Block:
        return Block(tuple(Cell(_SUPERSCRIPT.sub(r"^\1", text), j) for j, text in enumerate(texts)))

    body = [block(texts) for texts in rows if any(map(str.strip, texts))]
    printed = from_pages([Page([], [block(headings)], body)] if names else [])
    printed.bare = True
    _unname(printed)
    return printed, [name for name in dataset.columns if name not in names]


def _widened(records: list[list[str]]) -> tuple[list[str], list[list[str]]]:
    """From one record for each cell, row by row: its row's label, its column's heading and its text."""
    headings = list(dict.fromkeys(heading for _, heading, _ in records if heading))
    rows: list[tuple[str, dict[str, str]]] = []
    for label, heading, text in records:
        if not rows or rows[-1][0] != label or heading in rows[-1][1]:
            rows.append((label, {}))
        rows[-1][1][heading] = text
    return ["", *headings], [
        [label + cells.get("", ""), *(cells.get(h, "") for h in headings)] for label, cells in rows
    ]


def _unname(printed: Printed) -> None:
    for column in printed.columns if printed.bare else []:
        column.named = not _NUMBERED.fullmatch(column.name)
