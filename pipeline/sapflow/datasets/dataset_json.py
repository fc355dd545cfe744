"""CDISC Dataset-JSON 1.1: read as one JSON document or as NDJSON, and written as the former."""

import json
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from sapflow.datasets import dates
from sapflow.datasets.convert import NotOfType, convert
from sapflow.datasets.source import Source, Unreadable, named_columns
from sapflow.datasets.table import Column, Dataset, map_distinct
from sapflow.datasets.text_files import file_text

VERSION = "1.1.0"
_NUMERIC = ("integer", "float", "double", "decimal", "boolean")
_DATED = ("date", "datetime", "time")
_ROWS_AT_ONCE = 20_000


def read_dataset_json(source: Source) -> Dataset:
    text = file_text(source)
    if source.path.suffix.lower() == ".ndjson":
        head, *rows = [_parsed(line, i) for i, line in enumerate(text.split("\n"), 1) if line.strip()] or [None]
    else:
        head = _parsed(text, 1)
        rows = head.get("rows", []) if isinstance(head, dict) else []
    described = head.get("columns") if isinstance(head, dict) else None
    if not (isinstance(described, list) and isinstance(rows, list) and all(map(_describes_column, described))):
        raise Unreadable("not Dataset-JSON 1.1, which lists its 'columns', each with a 'name' and a 'dataType'")
    if not isinstance(head.get("records", 0), int):
        raise Unreadable(f"'records' must be a whole number without quotes, not {json.dumps(head['records'])[:40]}")
    if head.get("records", len(rows)) != len(rows):
        raise Unreadable(f"it announces {head['records']} records, but holds {len(rows)}. Is it cut short?")
    for number, row in enumerate(rows, 1):
        if not isinstance(row, list) or len(row) != len(described):
            raise Unreadable(f"a row must be a list of {len(described)} values, one for each column", number)
    columns = [(item["name"], _column(item, [row[j] for row in rows], source)) for j, item in enumerate(described)]
    return named_columns(columns, str(head.get("label") or ""), len(rows))


def _parsed(text: str, first_line: int) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise Unreadable(f"not valid JSON on line {first_line + error.lineno - 1}: {error.msg}") from None
    except (RecursionError, ValueError):
        raise Unreadable("not Dataset-JSON: it nests too deeply, or holds an endless number") from None


def _describes_column(item: Any) -> bool:
    return isinstance(item, dict) and all(isinstance(item.get(key), str) for key in ("name", "dataType"))


def _column(item: dict[str, Any], values: Sequence[Any], source: Source) -> Column:
    """A date is a number if its targetDataType says so, as in ADaM, and otherwise text that may be partial."""
    declared = item["dataType"]
    allowed = (int, float, bool, str) if declared in _NUMERIC else (str,)
    for number, value in enumerate(values, 1):
        if value is not None and type(value) not in allowed:
            raise Unreadable(f"{item['name']} is declared as {declared}, but holds {json.dumps(value)[:40]}", number)
    trim = source.trim if declared == "string" else str.strip
    texts = (trim(value) if isinstance(value, str) else None if value is None else repr(value + 0) for value in values)
    column = Column.of(texts, "text")
    try:
        if declared in _NUMERIC:
            column = convert(column, "number")
        elif declared in _DATED and item.get("targetDataType"):
            column = convert(column, declared)
    except NotOfType as error:
        form = "a number with a decimal point" if declared in _NUMERIC else f"a complete ISO 8601 {declared}"
        problem = f"{item['name']} must be {form}, but holds '{column.values[error.position]}'"
        raise Unreadable(problem, error.position + 1) from None
    length = item.get("length") if column.type == "text" and isinstance(item.get("length"), int) else 0
    label, format = (str(item.get(key) or "") for key in ("label", "displayFormat"))
    return replace(column, label=label, format=format, length=length or 0)


def write_dataset_json(path: Path, head: dict[str, Any], dataset: Dataset) -> None:
    """`head` holds every attribute but the rows."""
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write(json.dumps(head, ensure_ascii=False)[:-1] + ', "rows": [')
        file.writelines(f"{',' if i else ''}\n{row}" for i, row in enumerate(_rows(dataset)))
        file.write("\n]}\n")


def _rows(dataset: Dataset) -> Iterator[str]:
    for start in range(0, len(dataset), _ROWS_AT_ONCE):
        part = dataset.take(np.arange(start, min(start + _ROWS_AT_ONCE, len(dataset))))
        cells = [map_distinct(column.values, _AS_JSON[column.type]).tolist() for column in part.columns.values()]
        yield from (f"[{','.join(row)}]" for row in zip(*cells, strict=True))


def _number(value: float) -> str:
    return "null" if value != value else repr(value + 0.0).removesuffix(".0")


def _with_fraction(text: str, seconds: float) -> str:
    fraction = f"{seconds - math.floor(seconds):.6f}".rstrip("0").rstrip(".")[1:] if text else ""
    return f'"{text}{fraction}"' if text else "null"


_AS_JSON: dict[str, Any] = {
    "text": lambda text: json.dumps(text, ensure_ascii=False),
    "number": _number,
    "date": lambda day: _with_fraction(dates.date_text(day), 0),
    "datetime": lambda seconds: _with_fraction(dates.datetime_text(round(seconds, 6)), round(seconds, 6)),
    "time": lambda seconds: _with_fraction(dates.time_text(round(seconds, 6)), round(seconds, 6)),
}
