"""Draw planned pages with Typst. Text reaches it as JSON data and never as markup."""

import json
from collections.abc import Iterator
from itertools import accumulate
from typing import Any

from sapflow.render.page import GAP, Box, GridRow, Margins, Page, Style
from sapflow.render.templates import render
from sapflow.render.text import width
from sapflow.render.typesetter import as_pdf

PAGES_AT_ONCE = 50
"""Typst's memory grows with the pages of one compilation."""
_PADDING = 0.15
"""Lines of space beside a rule."""


def pdf_parts(pages: list[Page], figures: dict[int, bytes], around: Margins, style: Style) -> list[bytes]:
    """The pages as PDF files. `figures` holds the SVG of each page that has a figure, by its position."""
    drawn = [
        _draw(page, figures.get(i), f"Page {i + 1} of {len(pages)}", around, style) for i, page in enumerate(pages)
    ]
    return [_compile(drawn[start : start + PAGES_AT_ONCE], style) for start in range(0, len(drawn), PAGES_AT_ONCE)]


def row_tops(page: Page, around: Margins) -> list[float]:
    """The line at which each row of a page's body starts."""
    line = len(around.top) + len(page.titles) + 2 + sum(row.height + 2 * _PADDING for row in page.sheet.header)
    return list(accumulate((row.height for row in page.sheet.rows), initial=line + _PADDING))


def _draw(page: Page, figure: bytes | None, number: str, around: Margins, style: Style) -> dict[str, Any]:
    """A page as texts and rules, placed in characters and lines."""
    full = style.characters
    texts: list[tuple[float, float, str]] = []
    rules: list[tuple[float, float, float]] = []

    def across(line: float, left: str, center: str, right: str) -> None:
        placed = ((0, left), ((full - width(center)) / 2, center), (full - width(right), right))
        texts.extend((x, line, text) for x, text in placed if text)

    for i, (left, center, right) in enumerate(around.top):
        across(i, left, center, right if i else number)
    for i, parts in enumerate(around.foot):
        across(style.lines + 2 - len(around.foot) + i, *parts)
    line: float = len(around.top) + 1
    titles = [((full - width(title)) / 2, line + i, title) for i, title in enumerate(page.titles)]
    line += len(page.titles) + 1

    picture = None
    if figure is not None:
        picture = {"svg": figure.decode(), "line": line, "lines": page.sheet.figure_lines}
        line += page.sheet.figure_lines
    else:
        rules.append((0, line, full))
        for row in page.sheet.header:
            texts += _row_texts(row, line + _PADDING, at_bottom=True)
            line += row.height + 2 * _PADDING
            rules += [(x, line, box.width - 1) for x, box in _placed(row) if box.underlined]
        rules.append((0, line, full))
        *tops, bottom = row_tops(page, around)
        for row, top in zip(page.sheet.rows, tops, strict=True):
            texts += _row_texts(row, top, at_bottom=False)
        line = bottom + _PADDING
        rules.append((0, line, full))
    texts += [(0, line + 2 * _PADDING + i, note) for i, note in enumerate(page.footnotes)]
    return {"titles": titles, "texts": texts, "rules": rules, "figure": picture}


def _placed(row: GridRow) -> Iterator[tuple[int, Box]]:
    return zip(accumulate((box.width for box in row.boxes), initial=0), row.boxes, strict=False)


def _row_texts(row: GridRow, top: float, at_bottom: bool) -> list[tuple[float, float, str]]:
    """The row's lines. Cells are joined into one text while each letter is known to be one cell wide."""
    runs: list[list[tuple[int, str]]] = [[] for _ in range(row.height)]
    for left, box in _placed(row):
        for i, text in enumerate(box.lines, row.height - len(box.lines) if at_bottom else 0):
            x = left + ((box.width - GAP + 1 - width(text)) // 2 if box.centered else box.indent)
            if runs[i] and runs[i][-1][1].isascii():
                start, before = runs[i].pop()
                x, text = start, before.ljust(x - start) + text
            runs[i].append((x, text))
    return [(x, top + i, text) for i, line in enumerate(runs) for x, text in line]


def _compile(pages: list[dict[str, Any]], style: Style) -> bytes:
    return as_pdf(render("pages.typ", style.templates, style=style), json.dumps(pages, ensure_ascii=False))
