"""Read SAS transport files, versions 5 and 8.

pyreadstat is not used here because it runs the members of a library together and drops the letter of
a special missing value. The tests compare this reader with it.
"""

import struct
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sapflow.datasets.sas_formats import numeric_type
from sapflow.datasets.source import Source, Unreadable, choose_member, decode, named_columns
from sapflow.datasets.table import Column, Dataset, Deferred
from sapflow.datasets.xpt_layout import NAMESTR, RECORD, from_ibm, header

_CUT_SHORT = "the file is cut short or damaged. Copy it again, in binary mode."


@dataclass
class _Variable:
    name: bytes
    label: bytes
    format: str
    numeric: bool
    length: int


def read_xpt(source: Source) -> Dataset:
    raw = source.path.read_bytes()
    if raw.startswith(b"**COMPRESSED**"):
        raise Unreadable("PROC CPORT wrote this file. Restore it with PROC CIMPORT and export it as XPORT.")
    if not raw.startswith((header("LIBRARY"), header("LIBV8"))):
        raise Unreadable("not a SAS transport file")
    if len(raw) % RECORD:
        raise Unreadable(_CUT_SHORT)
    v8 = raw.startswith(header("LIBV8"))
    starts = _records_starting(raw, header("MEMBV8" if v8 else "MEMBER"))
    members = {
        raw[start + 168 : start + (200 if v8 else 176)].decode("latin-1").strip(): raw[start:end]
        for start, end in zip(starts, [*starts[1:], len(raw)], strict=False)
    }
    try:
        return _member(members[choose_member(list(members), source, "member")], v8, source)
    except (struct.error, ValueError, IndexError):
        raise Unreadable(_CUT_SHORT) from None


def _records_starting(raw: bytes, marker: bytes) -> list[int]:
    found, at = [], raw.find(marker)
    while at >= 0:
        if at % RECORD == 0:
            found.append(at)
        at = raw.find(marker, at + 1)
    return found


def _member(raw: bytes, v8: bool, source: Source) -> Dataset:
    size, count = int(raw[74:78]), int(raw[4 * RECORD + 48 : 4 * RECORD + 58])
    start = 5 * RECORD
    variables = [_variable(raw[start + i * size : start + (i + 1) * size], v8) for i in range(count)]
    start += -(-count * size // RECORD) * RECORD
    if raw.startswith((header("LABELV8"), header("LABELV9")), start):
        _read_long_labels(raw, start, variables)
    start = raw.index(header("OBSV8" if v8 else "OBS"), start) + RECORD
    grid = _observations(raw, start, sum(variable.length for variable in variables))

    columns, offset = [], 0
    for variable in variables:
        name, label = (text.strip("\0 ") for text in decode([variable.name, variable.label], source))
        cells = grid[:, offset : offset + variable.length]
        offset += variable.length
        columns.append((name, _column(cells, name, label, variable, source)))
    label = decode([raw[3 * RECORD + 32 : 3 * RECORD + 72]], source)[0].strip("\0 ")
    return named_columns(columns, label, len(grid))


def _column(cells: NDArray[np.uint8], name: str, label: str, variable: _Variable, source: Source) -> Column:
    """Text is decoded when a rule first asks for it, unless its encoding could be in doubt."""
    described = label, variable.format
    if variable.numeric:
        values = from_ibm(cells)
        return Column(values, numeric_type(name.upper(), variable.format, values), *described, length=variable.length)
    if variable.length and not source.encoding and cells.max(initial=0) < 128:
        return Deferred.of_later(lambda: _texts(cells, source), "text", *described, variable.length)
    return Column(_texts(cells, source), "text", *described, length=variable.length)


def _variable(namestr: bytes, v8: bool) -> _Variable:
    type, _, length, _, name, label, format, width, decimals, *_ = NAMESTR.unpack_from(namestr)
    format = format.decode("latin-1").strip("\0 ")
    if format or width:
        format = f"{format}{width or ''}.{decimals or ''}"
    long_name = namestr[88:120].strip(b"\0 ") if v8 else b""
    return _Variable(long_name or name, label, format, type == 1, length)


def _read_long_labels(raw: bytes, start: int, variables: list[_Variable]) -> None:
    fields = 4 if raw.startswith(header("LABELV9"), start) else 2
    at = start + RECORD
    for _ in range(int(raw[start + 48 : start + RECORD].split()[0])):
        number, *lengths = struct.unpack_from(f">{fields + 1}h", raw, at)
        at += 2 * (fields + 1)
        variables[number - 1].label = raw[at + lengths[0] : at + lengths[0] + lengths[1]]
        at += sum(lengths)


def _observations(raw: bytes, start: int, width: int) -> NDArray[np.uint8]:
    """The rows of bytes. The format stores no count: blanks fill the last record, and are not rows."""
    count = (len(raw) - start) // width if width else 0
    if raw[start + count * width :].strip(b" \0") or (width and len(raw) - start - count * width >= RECORD):
        raise Unreadable(_CUT_SHORT)
    while count and len(raw) - (last := start + (count - 1) * width) < RECORD and not raw[last:].strip(b" "):
        count -= 1
    return np.frombuffer(raw, np.uint8, count * width, start).reshape(count, width)


def _texts(cells: NDArray[np.uint8], source: Source) -> NDArray[Any]:
    codes, distinct = pd.factorize(np.ascontiguousarray(cells).view(f"S{cells.shape[1]}")[:, 0].astype(object))
    return np.asarray(
        np.array([source.trim(text.strip("\0")) for text in decode(distinct, source)], dtype=object)[codes]
    )
