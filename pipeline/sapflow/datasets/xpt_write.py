"""Write SAS transport files, version 5. A breached limit is an error; nothing is ever cut."""

import re
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sapflow.datasets.sas_formats import split_format
from sapflow.datasets.table import Column, Dataset, factorize
from sapflow.datasets.xpt_layout import LARGEST, NAMESTR, RECORD, header, to_ibm
from sapflow.findings import Finding, InputError
from sapflow.spec.where import MONTHS

MAX_LABEL_BYTES = 40
MAX_TEXT_BYTES = 200
XPT_NAME = re.compile(r"[A-Z_][A-Z0-9_]{0,7}")
_FORMATS = {"date": "DATE9.", "datetime": "DATETIME20.", "time": "TIME8."}
_ROWS_AT_ONCE = 8_000


def breaches(name: str, dataset: Dataset) -> list[Finding]:
    """Everything in a dataset that version 5 cannot hold."""
    problems = [label_breach("the dataset", dataset.label)]
    for variable, column in dataset.columns.items():
        problems += [label_breach(variable, column.label), column_breach(variable, column)]
    return [Finding("xpt_limit", problem, f"adam/{name}.xpt") for problem in problems if problem]


def column_breach(name: str, column: Column) -> str:
    """Why version 5 cannot hold a column's name or values; empty if it can."""
    if not XPT_NAME.fullmatch(name):
        return f"{name} is not a name of up to 8 letters, digits or underscores"
    if column.type != "text":
        return f"{name} holds a number too large for XPT" if (np.abs(column.values) >= LARGEST).any() else ""
    longest = column.longest
    return f"{name} holds {longest} bytes of text; XPT allows {MAX_TEXT_BYTES}" if longest > MAX_TEXT_BYTES else ""


def write_xpt(path: Path, name: str, dataset: Dataset, created: datetime) -> None:
    if problems := breaches(name, dataset):
        raise InputError(*problems)
    encoded = [_encode(column) for column in dataset.columns.values()]
    widths = [cells.itemsize for cells, _ in encoded]
    layout = np.dtype([("", cells.dtype) for cells, _ in encoded])
    with path.open("wb") as file:
        file.write(_headers(name, dataset, widths, created))
        for start in range(0, len(dataset), _ROWS_AT_ONCE):
            rows, part = np.empty(min(_ROWS_AT_ONCE, len(dataset) - start), layout), slice(start, start + _ROWS_AT_ONCE)
            for field, (cells, codes) in zip(layout.names or (), encoded, strict=True):
                rows[field] = cells[codes[part]]
            file.write(rows.data)
        file.write(b" " * (-len(dataset) * sum(widths) % RECORD))


def label_breach(owner: str, label: str) -> str:
    size = len(label.encode())
    return f"the label of {owner} has {size} bytes; XPT allows {MAX_LABEL_BYTES}" if size > MAX_LABEL_BYTES else ""


def display_format(column: Column) -> str:
    """A name too long for version 5 is that of a user's format, whose catalogue would not travel in the file."""
    format = _FORMATS.get(column.type, column.format)
    return format if len(split_format(format)[0].encode()) <= 8 else ""


def _encode(column: Column) -> tuple[NDArray[np.void], NDArray[Any]]:
    """A column's distinct values as bytes, and which of them each record takes."""
    if column.type != "text":
        codes, bits = factorize(np.ascontiguousarray(column.values, float).view(np.int64))  # a NaN keeps its letter
        cells = to_ibm(bits.view(float)).view("V8")[:, 0]
    else:
        codes, distinct = column.coded
        width = max(1, column.longest)
        cells = np.frombuffer(b"".join(text.encode().ljust(width) for text in distinct), f"V{width}")
    return cells, codes.astype(np.min_scalar_type(len(cells)), copy=False)


def _headers(name: str, dataset: Dataset, widths: list[int], created: datetime) -> bytes:
    stamp = f"{created:%d}{MONTHS[created.month - 1]}{created:%y:%H:%M:%S}"
    made = f"{'9.4':<8}{'sapflow':<8}{'':24}{stamp}"
    namestrs, offset = b"", 0
    for number, ((variable, column), width) in enumerate(zip(dataset.columns.items(), widths, strict=True), 1):
        namestrs += _namestr(number, variable, column, width, offset)
        offset += width
    records = [
        header("LIBRARY") + b"0" * 30,
        f"SAS     SAS     SASLIB  {made}".encode(),
        stamp.encode(),
        header("MEMBER") + b"000000000000000001600000000140",
        header("DSCRPTR") + b"0" * 30,
        f"SAS     {name.upper():<8}SASDATA {made}".encode(),
        f"{stamp:<32}{dataset.label}".encode(),
        header("NAMESTR") + f"{len(widths):010}".encode() + b"0" * 20,
        namestrs,
        header("OBS") + b"0" * 30,
    ]
    return b"".join(record + b" " * (-len(record) % RECORD) for record in records)


def _namestr(number: int, name: str, column: Column, width: int, offset: int) -> bytes:
    format, format_width, decimals = split_format(display_format(column))
    described = (name.encode().ljust(8), column.label.encode().ljust(40), format.encode().ljust(8))
    type = 2 if column.type == "text" else 1
    fields = (type, 0, width, number, *described, format_width, decimals, 0, b"", b" " * 8, 0, 0, offset)
    return NAMESTR.pack(*fields).ljust(140, b"\0")
