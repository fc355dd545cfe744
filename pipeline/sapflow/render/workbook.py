"""The workbook: a contents sheet, and a sheet for each table and listing with the cells as displayed."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

from xlsxwriter import Workbook

from sapflow.display import Display, Figure, Listing, Table
from sapflow.render.html import spanning_rows
from sapflow.render.page import NO_DATA, LayoutError, Style
from sapflow.render.text import printable, widest_line

MAX_ROWS = 1_048_576
MAX_CELL = 32_767
_SHEET_NAME_LENGTH = 31
_TAKEN = ("contents", "history")
_HEADER = {"bold": True, "bottom": 1, "text_wrap": True}
_STYLES: dict[str, dict[str, Any]] = {
    "heading": {"bold": True},
    "stub": _HEADER,
    "column": _HEADER | {"align": "center"},
    "result": {"align": "center"},
    **{f"indent {level}": {"indent": level} for level in (1, 2, 3)},
}
_Row = Sequence[tuple[str, str]]
"""Each cell's text and the name of its style."""


def check_fits(display: Display) -> None:
    """Refuse what Excel would cut."""
    listings = [body for _, body in display.sections if isinstance(body, Listing)]
    if sum(map(len, listings)) > MAX_ROWS - 1000:
        raise LayoutError("the listing has more rows than a worksheet; split it, or leave xlsx out of --formats")
    if any(len(text) > MAX_CELL for listing in listings for column in listing.columns for text in column.texts):
        raise LayoutError(f"a text is longer than the {MAX_CELL:,} characters of a cell; leave xlsx out of --formats")


def write_workbook(path: Path, displays: Sequence[Display], style: Style, created: datetime) -> None:
    tabular = [display for display in displays if not isinstance(display.sections[0].body, Figure)]
    names = [
        d.id if len(d.id) <= _SHEET_NAME_LENGTH and d.id.lower() not in _TAKEN else f"{d.id[:24]}~{i}"
        for i, d in enumerate(tabular, 1)
    ]
    with path.open("wb") as file, Workbook(file, {"in_memory": True}) as book:
        book.set_properties({"author": "sapflow", "created": created.replace(tzinfo=None)})
        formats = {name: book.add_format({"num_format": "@", **parts}) for name, parts in _STYLES.items()}
        contents = _Sheet(book.add_worksheet("Contents"), formats, [24, 110, 60], style)
        contents.add([[(style.study_title, "heading")], []])
        for display, name in zip(tabular, names, strict=True):
            contents.sheet.write_url(contents.row, 0, f"internal:'{name}'!A1", None, display.number)
            contents.add([[("", ""), (display.title, ""), (display.population, "")]])
            _write_output(_Sheet(book.add_worksheet(name), formats, _widths(display), style), display, style)


class _Sheet:
    def __init__(self, sheet: Any, formats: dict[str, Any], widths: Iterable[int], style: Style) -> None:
        self.sheet, self.formats, self.row = sheet, formats, 0
        sheet.hide_gridlines(2)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        for position, width in enumerate(widths):
            sheet.set_column(position, position, width)
        self.add([[(text, "heading")] for text in (f"Protocol: {style.protocol}", style.banner) if text])

    def add(self, rows: Iterable[_Row]) -> None:
        """Every cell is written as a string, so none can become a formula, a link or a date."""
        for row in rows:
            for column, (text, style) in enumerate(row):
                if text or style in ("column", "stub"):
                    self._write(column, printable(text), self.formats.get(style))
            self.row += 1

    def _write(self, column: int, text: str, format: Any) -> None:
        if text.startswith("<r>") and text.endswith("</r>"):  # the library would copy it as XML
            self.sheet.write_rich_string(self.row, column, text[:1], text[1:2], text[2:], *filter(None, [format]))
        else:
            self.sheet.write_string(self.row, column, text, format)

    def span(self, first: int, count: int) -> None:
        self.sheet.merge_range(self.row, first, self.row, first + count - 1, "", self.formats["column"])


def _widths(display: Display) -> Iterable[int]:
    widths: dict[int, int] = {}
    for _, body in display.sections:
        for position, texts in enumerate(_column_texts(body)):
            widths[position] = max(widths.get(position, 12), min(max(map(widest_line, texts)) + 4, 70))
    return widths.values()


def _write_output(sheet: _Sheet, display: Display, style: Style) -> None:
    sheet.add([[(title, "heading")] for title in (display.number, display.title, display.population)])
    for title, body in display.sections:
        sheet.add([[], *([[(title, "heading")]] if title else [])])
        if isinstance(body, Table):
            _write_table(sheet, body)
        elif isinstance(body, Listing):
            sheet.add([[(column.label, "stub") for column in body.columns]])
            records = zip(*(column.texts for column in body.columns), strict=True)
            sheet.add(([(text, "") for text in record] for record in records) if len(body) else [[(NO_DATA, "")]])
    notes = [line for note in [*display.footnotes, display.source, style.stamp] for line in note.split("\n")]
    sheet.add([[], *([(note, "")] for note in notes)])


def _column_texts(body: object) -> Iterator[set[str]]:
    if isinstance(body, Listing):
        yield from ({column.label, *column.texts} for column in body.columns)
    elif isinstance(body, Table):
        rows = [row for block in body.blocks for row in block]
        yield {body.stub, *("  " * row.indent + row.label for row in rows)}
        for i, heading in enumerate(body.headings):
            yield {heading.labels[-1], *(row.cells[i].text for row in rows if row.cells)}


def _write_table(sheet: _Sheet, table: Table) -> None:
    levels = spanning_rows(table.headings)
    for level in levels:
        cells = [(table.stub, "stub") if level is levels[-1] else ("", "")]
        for label, span in level:
            if span > 1:
                sheet.span(len(cells), span)
            cells += [(label, "column"), *[("", "")] * (span - 1)]
        sheet.sheet.set_row(sheet.row, 15 * max(text.count("\n") + 1 for text, _ in cells))
        sheet.add([cells])
    sheet.add([[(NO_DATA, "")]] * (not table.blocks))
    for position, block in enumerate(table.blocks):
        sheet.add([[]] * bool(position))
        for row in block:
            first = (row.label, f"indent {min(row.indent, 3)}" if row.indent else "")
            sheet.add([[first, *((cell.text, "result") for cell in row.cells)]])
