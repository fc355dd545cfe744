"""A workbook's sheet as rows of text. Its size is checked before it is expanded."""

import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date, datetime, time
from pathlib import Path
from typing import Any

from sapflow.datasets.source import HEADER_SEARCH_ROWS, Source, Unreadable, choose_member

MAX_EXPANDED_BYTES = 1_000_000_000
MAX_CELLS = 50_000_000
"""Of the rectangle from A1 to a sheet's last row and column."""

_CHUNK = 8_000_000
_CELL = rb'<(?:\w+:)?c\s[^>]*?\br=["\']'
_FILLED = re.compile(_CELL + rb'([A-Za-z]+)(\d+)["\'][^>]*(?<!/)>')
_ERROR = re.compile(rb'\bt="e"[^>]*>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?<v>(#(?!N/A)[^<]*)</v>')
_UNCALCULATED = re.compile(rb'<c r="(\w+)"(?![^>]*t="str")[^>]*><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')


def sheet_rows(source: Source) -> list[list[str]]:
    with _opened(source) as book:
        names = book.sheet_names
        own = [name for name in names if name.lower() == (source.member or Path(source.path).stem).lower()]
        sheets = {name: book.get_sheet_by_name(name) for name in own or names}
        filled = [name for name, sheet in sheets.items() if sheet.height]
        with_header = [
            name for name in filled if _has_header(sheets[name].to_python(False, HEADER_SEARCH_ROWS), source)
        ]
        candidates = filled if source.member else with_header or filled
        grid = sheets[choose_member(candidates, source, "sheet")].to_python(False)
    return [[_cell_text(cell) for cell in row] for row in grid]


def all_sheets(source: Source) -> dict[str, tuple[list[list[str]], list[tuple[tuple[int, int], tuple[int, int]]]]]:
    """Each sheet that holds anything: its rows, and the first and last (row, column) of its merged ranges."""
    with _opened(source) as book:
        sheets = {name: book.get_sheet_by_name(name) for name in book.sheet_names}
        return {
            name: ([list(map(_cell_text, row)) for row in sheet.to_python(False)], sheet.merged_cell_ranges or [])
            for name, sheet in sheets.items()
            if sheet.height
        }


@contextmanager
def _opened(source: Source) -> Iterator[Any]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        _inspect(source)
        with CalamineWorkbook.from_path(source.path) as book:
            yield book
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError) as error:
        raise Unreadable(f"not a workbook that can be read ({error}). Save it as .xlsx, without a password.") from None


def _has_header(rows: Sequence[Sequence[object]], source: Source) -> bool:
    return any(str(cell).strip().upper() in source.header_names for row in rows for cell in row)


def _inspect(source: Source) -> None:
    """Refuse what would exhaust memory, and note the cells that hold no value although they seem to."""
    with zipfile.ZipFile(source.path) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_EXPANDED_BYTES:
            raise Unreadable(f"the workbook expands to over {MAX_EXPANDED_BYTES:,} bytes. Save it as CSV or Parquet.")
        for name in archive.namelist():
            rows = columns = 0
            for chunk in _chunks(archive, name) if name.lower().endswith(".xml") else []:
                cells = _FILLED.findall(chunk)
                rows = max([rows, *(int(row[:12]) for row in {row for _, row in cells})])
                columns = max([columns, *map(_column_number, {letters for letters, _ in cells})])
                if rows * columns > MAX_CELLS:
                    extent = f"a sheet reaches to row {rows:,} and column {columns:,}, over {MAX_CELLS:,} cells"
                    raise Unreadable(f"{extent}. Delete stray cells, or save it as CSV or Parquet.")
                if error := _ERROR.search(chunk):
                    source.doubts.append(f"cells with an error, such as {error[1].decode('latin-1')}, read as missing")
                if b"</f>" in chunk and (formula := _UNCALCULATED.search(chunk)):
                    cause = f"the formula in cell {formula[1].decode()} has never been calculated"
                    raise Unreadable(f"{cause}. Open the workbook in a spreadsheet program and save it.")


def _chunks(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    """A part's XML in pieces that overlap by more than a cell's tag."""
    with archive.open(name) as file:
        tail = b""
        while chunk := file.read(_CHUNK):
            yield tail + chunk
            tail = chunk[-4000:]


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters.upper()[:8])))


def _cell_text(cell: object) -> str:
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else repr(cell)
    return cell.isoformat() if isinstance(cell, date | datetime | time) else str(cell)
