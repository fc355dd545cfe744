"""The workbook: a contents sheet, and a sheet for each table and listing with the cells as displayed."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Border, Font, NamedStyle, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.hyperlink import Hyperlink

from sapflow.display import Display, Figure, Listing, Table
from sapflow.render.html import spanning_rows
from sapflow.render.page import NO_DATA, LayoutError, Style
from sapflow.render.text import printable, widest_line

MAX_ROWS = 1_048_576
MAX_CELL = 32_767
_SHEET_NAME_LENGTH = 31
_Row = Sequence[tuple[str, str]]
"""Each cell's text and the name of its style."""


def check_fits(display: Display) -> None:
    """Refuse what Excel would cut."""
    listings = [body for _, body in display.sections if isinstance(body, Listing)]
    if sum(map(len, listings)) > MAX_ROWS - 1000:
        raise LayoutError(
            "the listing has more rows than a worksheet; split it, or leave xlsx out of --formats"
        )
    if any(
        len(text) > MAX_CELL for listing in listings for column in listing.columns for text in column.texts
    ):
        raise LayoutError(
            f"a text is longer than the {MAX_CELL:,} characters of a cell; leave xlsx out of --formats"
        )


def write_workbook(path: Path, displays: Sequence[Display], style: Style, created: datetime) -> None:
    book = Workbook(write_only=True)
    book.properties.creator, book.properties.created = "sapflow", created.replace(tzinfo=None)
    _add_styles(book)
    tabular = [display for display in displays if not isinstance(display.sections[0].body, Figure)]
    names = [
        d.id if len(d.id) <= _SHEET_NAME_LENGTH else f"{d.id[:24]}~{i}" for i, d in enumerate(tabular, 1)
    ]

    contents = _Sheet(book, "Contents", [24, 90, 40], style)
    contents.add([[(style.study_title, "heading")], []])
    for display, name in zip(tabular, names, strict=True):
        contents.add([[(display.number, "link"), (display.title, ""), (display.population, "")]], link=name)
    for display, name in zip(tabular, names, strict=True):
        _write_output(book, name, display, style)
    book.save(path)


def _add_styles(book: Any) -> None:
    bold, rule = Font(name="Calibri", size=11, bold=True), Border(bottom=Side(style="thin"))
    plain = Font(name="Calibri", size=11)
    styles = {
        "heading": {"font": bold},
        "link": {"font": Font(name="Calibri", size=11, underline="single", color="0563C1")},
        "column": {"font": bold, "border": rule, "alignment": Alignment("center", "bottom", wrap_text=True)},
        "stub": {"font": bold, "border": rule, "alignment": Alignment("left", "bottom", wrap_text=True)},
        "result": {"font": plain, "alignment": Alignment("center")},
        **{f"indent {i}": {"font": plain, "alignment": Alignment("left", indent=i)} for i in range(1, 4)},
    }
    for name, parts in styles.items():
        book.add_named_style(NamedStyle(f"sapflow {name}", number_format="@", **parts))


class _Sheet:
    def __init__(self, book: Any, name: str, widths: Iterable[int], style: Style) -> None:
        self.sheet = book.create_sheet(name)
        self.sheet.sheet_view.showGridLines = False
        self.sheet.page_setup.orientation = "landscape"
        for position, width in enumerate(widths, 1):
            self.sheet.column_dimensions[get_column_letter(position)].width = width
        self.rows = 0
        self.add([[(text, "heading")] for text in (f"Protocol: {style.protocol}", style.banner) if text])

    def add(self, rows: Iterable[_Row], link: str = "") -> None:
        for row in rows:
            self.rows += 1
            cells = [self._cell(text, style) for text, style in row]
            if link:
                cells[0].hyperlink = Hyperlink(ref=f"A{self.rows}", location=f"'{link}'!A1")
            self.sheet.append(cells)

    def merge(self, first: int, count: int) -> None:
        self.sheet.merged_cells.add(
            CellRange(min_col=first, max_col=first + count - 1, min_row=self.rows, max_row=self.rows)
        )

    def _cell(self, text: str, style: str) -> Any:
        text = printable(text)
        if not style and not text.startswith(("=", "#")):
            return text or None
        cell = WriteOnlyCell(self.sheet, text or None)
        if text:
            cell.data_type = "s"  # never a formula or an error value
        if style:
            cell.style = f"sapflow {style}"
        return cell


def _write_output(book: Any, name: str, display: Display, style: Style) -> None:
    widths: dict[int, int] = {}
    for _, body in display.sections:
        for position, texts in enumerate(_column_texts(body)):
            widths[position] = max(widths.get(position, 12), min(max(map(widest_line, texts)) + 4, 70))
    sheet = _Sheet(book, name, widths.values(), style)
    sheet.add([[(title, "heading")] for title in (display.number, display.title, display.population)])
    for title, body in display.sections:
        sheet.add([[], *([[(title, "heading")]] if title else [])])
        if isinstance(body, Table):
            _write_table(sheet, body)
        elif isinstance(body, Listing):
            sheet.add([[(column.label, "stub") for column in body.columns]])
            records = zip(*(column.texts for column in body.columns), strict=True)
            sheet.add(
                ([(text, "") for text in record] for record in records) if len(body) else [[(NO_DATA, "")]]
            )
    sheet.add([[], *([(note, "")] for note in [*display.footnotes, display.source, style.stamp])])


def _column_texts(body: object) -> Iterator[set[str]]:
    if isinstance(body, Listing):
        yield from ({column.label, *column.texts} for column in body.columns)
    elif isinstance(body, Table):
        rows = [row for block in body.blocks for row in block]
        yield {body.stub, *("  " * row.indent + row.label for row in rows)}
        for i, heading in enumerate(body.headings):
            yield {heading.label, *(row.cells[i].text for row in rows if row.cells)}


def _write_table(sheet: _Sheet, table: Table) -> None:
    *spanning, labels = spanning_rows(table.headings)
    for level in spanning:
        sheet.add(
            [[("", ""), *((label if i == 0 else "", "column") for label, span in level for i in range(span))]]
        )
        first = 2
        for _, span in level:
            if span > 1:
                sheet.merge(first, span)
            first += span
    sheet.add([[(table.stub, "stub"), *((label, "column") for label, _ in labels)]])
    for position, block in enumerate(table.blocks):
        sheet.add([[]] * bool(position))
        for row in block:
            label = (row.label, f"indent {min(row.indent, 3)}" if row.indent else "")
            sheet.add([[label, *((cell.text, "result") for cell in row.cells)]])
