"""Lay a listing out on sheets. Long texts wrap; columns that still do not fit continue on the next sheet."""

from collections.abc import Iterator
from typing import NamedTuple

from sapflow.display import Listing, ListingColumn
from sapflow.render.align import aligned
from sapflow.render.page import GAP, NO_DATA, Box, GridRow, LayoutError, Sheet, pack, spread
from sapflow.render.text import widest_line, widest_word, wrap

LONGEST_KEPT_WORD = 30
"""A longer word may be split."""
MOST_LINES = 4
"""A column is not made so narrow that its longest text needs many more lines than this."""


class _Column(NamedTuple):
    listed: ListingColumn
    natural: int
    least: int
    indents: dict[str, int]


def listing_sheets(listing: Listing, characters: int, lines: int) -> list[Sheet]:
    columns = [_measure(column) for column in listing.columns]
    keys = [column for column in columns if column.listed.key]
    others = [column for column in columns if not column.listed.key]
    room = characters - sum(column.least for column in keys)
    if room < max(column.least for column in others):
        raise LayoutError("the listing's keys leave no room for its other columns; use fewer keys")
    panels = [keys + [others[i] for i in run] for run in pack([column.least for column in others], room)]
    widths = [_widths(panel, characters) for panel in panels]
    headers = [
        GridRow.of([Box(wrap(c.listed.label, w - GAP), w) for c, w in zip(panel, panel_widths, strict=True)])
        for panel, panel_widths in zip(panels, widths, strict=True)
    ]
    if not len(listing):
        return [Sheet([header], [GridRow.of([Box((NO_DATA,), characters)])]) for header in headers]
    room = lines - max(header.height for header in headers)
    if room < 3:
        raise LayoutError("titles, headings and footnotes leave no room for a row; shorten them")

    boxes = [[_boxes(c, w) for c, w in zip(panel, ws, strict=True)] for panel, ws in zip(panels, widths, strict=True)]
    return [
        Sheet([header], rows)
        for page in _paginate(boxes, [column.listed.texts for column in keys], len(listing), room)
        for header, rows in zip(headers, page, strict=True)
    ]


def _measure(column: ListingColumn) -> _Column:
    distinct = list(set(column.texts))
    heading = min(widest_word(column.label), LONGEST_KEPT_WORD)
    if column.values is not None:
        indents, content = aligned(distinct)
        needed = max(content, heading, 2) + GAP
        return _Column(column, needed, needed, dict(zip(distinct, indents, strict=True)))
    natural = max([heading, 2, *map(widest_line, distinct)])
    word = min(max(map(widest_word, distinct), default=0), LONGEST_KEPT_WORD)
    least = max(heading, word, 2, min(natural // MOST_LINES, LONGEST_KEPT_WORD))
    return _Column(column, natural + GAP, least + GAP, {})


def _widths(panel: list[_Column], characters: int) -> list[int]:
    """The widest columns are narrowed, all to the same width, until the panel fits."""
    for cap in range(characters, -1, -1):
        widths = [min(column.natural, max(cap, column.least)) for column in panel]
        if sum(widths) <= characters:
            break
    return spread(widths, characters)


def _boxes(column: _Column, width: int) -> list[Box]:
    made = {
        t: Box(wrap(t, width - GAP) if t else (), width, column.indents.get(t, 0)) for t in set(column.listed.texts)
    }
    return [made[text] for text in column.listed.texts]


def _paginate(
    panels: list[list[list[Box]]], keys: list[list[str]], count: int, room: int
) -> Iterator[list[list[GridRow]]]:
    """Each page's rows in each panel. A record is split only if it is taller than a page."""
    page: list[list[GridRow]] = [[] for _ in panels]
    used = 0
    for i in range(count):
        record = [[boxes[i] for boxes in panel] for panel in panels]
        height = max(1, *(len(box.lines) for boxes in record for box in boxes))
        for start in range(0, height, room):
            if used + min(height - start, room) > room:
                yield page
                page, used = [[] for _ in panels], 0
            repeated = next((k for k, texts in enumerate(keys) if texts[i] != texts[i - 1]), len(keys)) if used else 0
            parts = [_part(boxes, len(keys), repeated, start, room) for boxes in record]
            shown = max(part.height for part in parts)
            for rows, part in zip(page, parts, strict=True):
                rows.append(part._replace(height=shown))
            used += shown
    yield page


def _part(boxes: list[Box], keys: int, repeated: int, start: int, room: int) -> GridRow:
    """A record's lines from `start` on, without the first `repeated` keys."""
    shown = [Box((), box.width) for box in boxes[:repeated]] + boxes[repeated:]
    if start or any(len(box.lines) > room for box in shown):
        shown = [box._replace(lines=box.lines[start * (i >= keys) :][:room]) for i, box in enumerate(shown)]
    return GridRow.of(shown)
