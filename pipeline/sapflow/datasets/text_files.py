"""CSV files and workbooks: grids of cells, in which the header and the types have to be found."""

import codecs
import csv
import io
import re
import unicodedata
from collections.abc import Collection
from dataclasses import replace
from itertools import islice
from statistics import median_high

import numpy as np

from sapflow.datasets.convert import IS_CODE, infer, stray_text
from sapflow.datasets.source import HEADER_SEARCH_ROWS, Source, Unreadable, decode
from sapflow.datasets.spelling import plain_numbers
from sapflow.datasets.table import Column, Dataset, Indices, Texts, distinct, map_distinct
from sapflow.datasets.workbooks import sheet_rows

_LARGE = 200_000
"""Characters."""
_DELIMITERS = ",;\t|"
_SUBJECT_LABEL = re.compile(r"(?i).*\b(subject|participant|patient) (id|identifier|number)\b.*")
_DIGIT = re.compile(r"\d")
_TOTAL = re.compile(r"(?i)(grand )?(totals?|sum):?")


def read_csv(source: Source) -> Dataset:
    text = file_text(source)
    declared = re.match(r'"?sep=(.)"?\r?\n', text)
    delimiter = declared[1] if declared else max(_DELIMITERS, key=lambda d: _plausibility(text, d, source))
    if plain := _plain_columns(text, delimiter, source):
        names, cells = plain
        return _from_columns(names, 1, cells, np.arange(2, len(cells[0]) + 2), source, delimiter == ";")
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, strict=True, skipinitialspace=True)
    rows, lines = [], []
    try:
        for row in reader:
            rows.append(row)
            lines.append(reader.line_num)
    except csv.Error as error:
        start = lines[-1] + 1 if lines else 1
        raise Unreadable(f"not valid CSV ({error}). Check the quotation marks.", start) from None
    skip = 1 if declared else 0
    return _from_grid(rows[skip:], lines[skip:], source, semicolons=delimiter == ";")


def _plain_columns(text: str, delimiter: str, source: Source) -> tuple[list[str], list[Texts]] | None:
    """The names and cells of a large file that is simply a header and a record on each line, read by Arrow."""
    if len(text) < _LARGE or '"' in text or "\ufeff" in text or text.count("\r") != text.count("\r\n"):
        return None
    import pyarrow as pa
    from pyarrow import csv as arrow

    head, _, body = text.partition("\n")
    names = [_tidied(cell).upper() for cell in head.split(delimiter)]
    if not any(name in source.header_names for name in names):
        return None
    positions = [str(j) for j in range(len(names))]
    try:
        table = arrow.read_csv(
            pa.BufferReader(body.encode()),
            arrow.ReadOptions(column_names=positions),
            arrow.ParseOptions(delimiter=delimiter, ignore_empty_lines=False),
            arrow.ConvertOptions(column_types=dict.fromkeys(positions, pa.large_string())),
        )
    except (pa.ArrowException, ValueError):  # the careful reader says what is wrong, and where
        return None
    coded = [column.combine_chunks().dictionary_encode() for column in table.columns]
    return names, [np.array(list(map(_tidied, c.dictionary.to_pylist())), object)[c.indices.to_numpy()] for c in coded]


def read_xlsx(source: Source) -> Dataset:
    rows = sheet_rows(source)
    return _from_grid(rows, list(range(1, len(rows) + 1)), source, semicolons=False)


def file_text(source: Source) -> str:
    raw = source.path.read_bytes()
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return decode([raw], source, "utf-16")[0]
    if b"\0" in raw[:1000] and not source.encoding:
        raise Unreadable("not a text file. If it is UTF-16, give the dataset's 'encoding' as utf-16-le.")
    return decode([raw], source, "utf-8" if raw.startswith(codecs.BOM_UTF8) else None)[0].removeprefix("\ufeff")


def _plausibility(text: str, delimiter: str, source: Source) -> tuple[bool, int, int]:
    """Whether the header then names an expected column, how many rows are as wide as it, and its width."""
    try:
        rows = list(islice(csv.reader(text[:100_000].splitlines(), delimiter=delimiter), HEADER_SEARCH_ROWS))
    except csv.Error:
        return False, 0, 0
    header = rows[_header_position(rows, source.header_names)] if rows else []
    alike = sum(len(row) == len(header) > 1 for row in rows)
    return _names_any(header, source.header_names), alike, len(header)


def _names_any(row: list[str], expected: Collection[str]) -> bool:
    return any(_tidied(cell).upper() in expected for cell in row)


def _header_position(rows: list[list[str]], expected: Collection[str]) -> int:
    """The first row that names an expected column, or else the first that is no title.

    A title starts in the first cell, and fills at most half as many cells as most rows do.
    """
    top = {i: [bool(cell.strip()) for cell in row] for i, row in enumerate(rows[:HEADER_SEARCH_ROWS])}
    filled = {i: sum(cells) for i, cells in top.items() if any(cells)}
    usual = median_high(filled.values() or [0])
    untitled = (i for i, count in filled.items() if 2 * count > usual or not top[i][0])
    return next((i for i in filled if _names_any(rows[i], expected)), next(untitled, 0))


def _tidied(cell: str) -> str:
    """Without padding, and with accents in the one form in which a spec's text compares equal."""
    return cell.strip() if cell.isascii() else unicodedata.normalize("NFC", cell).strip()


def _from_grid(rows: list[list[str]], lines: list[int], source: Source, semicolons: bool) -> Dataset:
    if not any(map(any, rows)):
        raise Unreadable("the file is empty; it needs at least a row of column names")
    top = _header_position(rows, source.header_names)
    if not _names_any(rows[top], source.header_names) and any(cell.strip() for row in rows[:top] for cell in row):
        source.doubts.append(f"row {lines[top]} was taken as the header, and the text above it as a title")
    names = [cell.strip().upper() for cell in rows[top]]
    width = len(names)
    body = [i for i in range(top + 1, len(rows)) if len(rows[i]) == width or _fit(rows[i], names, lines[i])]
    grid = np.array([rows[i] for i in body], dtype=object).reshape(len(body), width)
    cells = [map_distinct(grid[:, j], _tidied) for j in range(width)]
    return _from_columns(names, lines[top], cells, np.array(lines, dtype=np.intp)[body], source, semicolons)


def _from_columns(
    names: list[str], header_line: int, cells: list[Texts], lines: Indices, source: Source, semicolons: bool
) -> Dataset:
    keep = cells[0] != ""
    for column in cells[1:]:
        keep[~keep] = column[~keep] != ""

    labels = [""] * len(names)
    identifiers = [j for j, name in enumerate(names) if name in source.header_names]
    if len(lines) and identifiers and _starts_with_labels(cells, identifiers[0], int(lines[0]), source):
        labels, keep[0] = [column[0] for column in cells], False

    kept, cells = lines[keep], cells if keep.all() else [column[keep] for column in cells]
    if identifiers and len(kept) and _TOTAL.fullmatch(last := cells[identifiers[0]][-1]):
        raise Unreadable(f"'{last}' looks like a row of totals, not a subject. Delete the row.", int(kept[-1]))

    texts, labelled = {}, {}
    for j, (name, values) in enumerate(zip(names, cells, strict=True)):
        if name in texts:
            raise Unreadable(f"two columns are named {name}", header_line)
        if name or (values != "").any():
            texts[name or f"_{j + 1}"], labelled[name or f"_{j + 1}"] = values, labels[j]
    open_typed = {name: values for name, values in texts.items() if name not in source.text_columns}
    known_as = {name: source.known_as.get(name, name) for name in open_typed}
    uncoded = {name: values for name, values in open_typed.items() if not IS_CODE.fullmatch(known_as[name])}
    columns = {name: Column(values, "text") for name, values in texts.items()}
    for name, values in (open_typed | plain_numbers(uncoded, kept, source, semicolons)).items():
        columns[name] = infer(known_as[name], values)
        if columns[name].type == "text" and (stray := stray_text(known_as[name], values)) is not None:
            remedy = "Give the dataset's 'decimal'" if "," in values[stray] else "Correct the cell"
            source.doubts.append(
                f"{name} holds mostly numbers, but is read as text because of '{values[stray]}' in row {kept[stray]}. "
                f"{remedy}, or give the column as text under the dataset's 'types'."
            )
    return Dataset({name: replace(column, label=labelled[name]) for name, column in columns.items()}, rows=kept)


def _starts_with_labels(cells: list[Texts], identifier: int, line: int, source: Source) -> bool:
    """Labels are known by the subject's, or as words above identifiers with digits and above numbers or dates."""
    first, others = cells[identifier][0], cells[identifier][1:]
    if _SUBJECT_LABEL.fullmatch(first):
        return True
    if not first or _DIGIT.search(first) or not all(_DIGIT.search(other) for other in distinct(others) if other):
        return False
    rest = (column for j, column in enumerate(cells) if j != identifier and column[0])
    found = any(infer("", column[1:]).type != "text" and infer("", column).type == "text" for column in rest)
    if found:
        source.doubts.append(f"row {line} was read as labels, and '{first}' as no subject. If so, delete the row.")
    return found


def _fit(row: list[str], names: list[str], line: int) -> bool:
    """Whether a row of the wrong length is a record. Only empty cells may be cut from it or added to it."""
    if not any(cell.strip() for cell in row):
        return False
    if any(cell.strip() for cell in row[len(names) :]) or any(names[len(row) :]):
        cause = "Text that holds the separator needs quotation marks, and a row ends with all its separators."
        raise Unreadable(f"this row has {len(row)} cells, but the header has {len(names)}. {cause}", line)
    row[:] = (row + [""] * len(names))[: len(names)]
    return True
