"""Lay a table out on sheets. Columns that do not fit continue on the next sheet, under the same row labels."""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from sapflow.display import Heading, Row, Table
from sapflow.render.align import aligned, padded
from sapflow.render.page import GAP, NO_DATA, Box, GridRow, LayoutError, Sheet, pack
from sapflow.render.text import widest_line, widest_word, wrap

INDENT = 2
STUB_SHARES = (0.22, 0.33)
"""The share of the page that row labels keep before they wrap: if a few are long, and if many are."""
MOST_PADDING = 14
"""Characters added to a column, at most, to fill the page."""
_LEAST_TO_SPLIT = 4
"""Lines that must be free for a block taller than a page to start on this one."""


class _Column(NamedTuple):
    heading: Heading
    cells: dict[int, tuple[str, int]]
    """By the id of a row: its text and indent."""
    content: int
    width: int


def table_sheets(table: Table, characters: int, lines: int) -> list[Sheet]:
    rows = [row for block in table.blocks for row in block]
    columns = [_measure(heading, position, rows) for position, heading in enumerate(table.headings)]
    labels = sorted(INDENT * row.indent + widest_line(row.label) for row in rows if row.cells)
    natural = max([widest_line(table.stub), *labels, 12]) + GAP
    usual = labels[3 * len(labels) // 4] + GAP if labels else 0
    least = min(natural, round(min(max(usual, STUB_SHARES[0] * characters), STUB_SHARES[1] * characters)))
    panels = _panels(columns, characters - least)
    free = min(characters - sum(column.width for column in panel) for panel in panels)
    roomy = min(characters - sum(column.width + GAP for column in panel) for panel in panels)
    stub = min(natural, free, max(roomy, least))
    if stub < 12:
        raise LayoutError("a column is too wide for the page; use fewer decimals or a smaller font_size")

    widths = [_fill(panel, stub, characters) for panel in panels]
    headers = [_header(table.stub, panel, w) for panel, w in zip(panels, widths, strict=True)]
    room = lines - max(sum(row.height for row in header) for header in headers)
    pages = list(_paginate(table.blocks, stub, characters, room))
    if not pages:
        return [Sheet(header, [GridRow.of([Box((NO_DATA,), characters)])]) for header in headers]
    return [
        Sheet(header, [_grid_row(row, panel, stub, panel_widths) for row in page])
        for page in pages
        for panel, panel_widths, header in zip(panels, widths, headers, strict=True)
    ]


def _measure(heading: Heading, position: int, rows: list[Row]) -> _Column:
    filled = [row for row in rows if row.cells]
    texts = padded([row.cells[position] for row in filled])
    indents, content = aligned(texts)
    cells = {id(row): cell for row, cell in zip(filled, zip(texts, indents, strict=True), strict=True)}
    return _Column(heading, cells, content, max(content, min(widest_word(heading.labels[-1]), 24), 5) + GAP)


def _panels(columns: list[_Column], room: int) -> list[list[_Column]]:
    """Runs of columns that fit the page. Columns under one spanning heading stay together if they can."""
    units: list[list[_Column]] = []
    for _, spanned in groupby(columns, key=lambda column: column.heading.path[0]):
        units += _units(list(spanned), room, 1)
    runs = pack([sum(column.width for column in unit) for unit in units], room)
    return [[column for i in run for column in units[i]] for run in runs]


def _units(columns: list[_Column], room: int, level: int) -> list[list[_Column]]:
    """The columns as one unit if they fit, and otherwise divided at the next level of their headings."""
    if len(columns) == 1 or sum(column.width for column in columns) <= room:
        return [columns]
    inner = groupby(columns, key=lambda column: column.heading.keys[: level + 1])
    return [unit for _, spanned in inner for unit in _units(list(spanned), room, level + 1)]


def _fill(panel: list[_Column], stub: int, characters: int) -> list[int]:
    """The widths of the stub and the columns, which together fill the page."""
    needed = [column.width for column in panel]
    total = min(characters - stub, sum(needed) + MOST_PADDING * len(needed))
    widths = needed.copy()
    for _ in range(total - sum(needed)):  # the narrowest first, so that the columns become alike
        widths[widths.index(min(widths))] += 1
    return [characters - total, *widths]


def _header(stub: str, panel: list[_Column], widths: list[int]) -> list[GridRow]:
    if len({len(column.heading.labels) for column in panel}) > 1:
        raise LayoutError("the table's columns have headings of different depths")
    rows = []
    for level in range(len(panel[0].heading.labels) - 1):
        boxes = [Box((), widths[0])]
        for path, spanned in groupby(
            zip(panel, widths[1:], strict=True), key=lambda c: c[0].heading.labels[: level + 1]
        ):
            span = sum(width for _, width in spanned)
            boxes.append(Box(wrap(path[-1], span - GAP), span, centered=True, underlined=bool(path[-1])))
        rows.append(GridRow.of(boxes))
    labels = [
        Box(wrap(c.heading.labels[-1], w - GAP), w, centered=True) for c, w in zip(panel, widths[1:], strict=True)
    ]
    return [*rows, GridRow.of([Box(wrap(stub, widths[0] - GAP), widths[0]), *labels])]


def _label_lines(row: Row, stub: int) -> tuple[str, ...]:
    return wrap(row.label, max(stub - GAP - INDENT * row.indent, 4), hanging=1)


def _grid_row(row: Row | None, panel: list[_Column], stub: int, widths: list[int]) -> GridRow:
    if row is None:
        return GridRow.of([Box((), width) for width in widths])
    if not row.cells:  # a heading runs across the table
        return GridRow.of([Box(_label_lines(row, sum(widths)), sum(widths), INDENT * row.indent)])
    boxes = [Box(_label_lines(row, stub), widths[0], INDENT * row.indent)]
    for column, width in zip(panel, widths[1:], strict=True):
        text, indent = column.cells[id(row)]
        boxes.append(Box((text,) if text else (), width, indent + (width - GAP - column.content) // 2))
    return GridRow.of(boxes)


def _paginate(blocks: list[list[Row]], stub: int, characters: int, room: int) -> Iterator[list[Row | None]]:
    """The rows of each page, with None for the blank line between two blocks."""

    def height(rows: list[Row]) -> int:
        return sum(len(_label_lines(row, stub if row.cells else characters)) for row in rows)

    page: list[Row | None] = []
    used = 0
    for block in blocks:
        needed = height(block) if height(block) <= room else _LEAST_TO_SPLIT
        if page and used + 1 + needed > room:
            yield page
            page, used = [], 0
        if page:
            page, used = [*page, None], used + 1
        for position, row in enumerate(block):
            with_next = block[position : position + (2 if _has_children(block, position) else 1)]
            if page and used + height(with_next) > room:
                yield page
                above = _continued(block, position)
                page, used = list(above), height(above)
            if used + height([row]) > room:
                raise LayoutError("titles, headings and footnotes leave no room for a row; shorten them")
            page.append(row)
            used += height([row])
    if page:
        yield page


def _has_children(block: list[Row], position: int) -> bool:
    return position + 1 < len(block) and block[position + 1].indent > block[position].indent


def _continued(block: list[Row], position: int) -> list[Row]:
    """The headings above a row, to repeat at the top of a new page."""
    keys = block[position].keys
    return [Row((*keys[:level], f"{keys[level]} (continued)")) for level in range(len(keys) - 1)]
