"""A dataset in memory: typed, labelled columns that hold values as SAS does.

Text is missing when empty. Everything else is a float that is missing when NaN: a date counts days
from 1960-01-01, a datetime seconds from then, and a time seconds from midnight.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sapflow.datasets import dates

Type = Literal["text", "number", "date", "datetime", "time"]
Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
Texts = NDArray[Any]

NAN = float("nan")
SPECIAL_MISSING = "_ABCDEFGHIJKLMNOPQRSTUVWXYZ"
_MANY = 5000
_QUIET_NAN = 0x7FF8_0000_0000_0000


def special_missing(letters: NDArray[Any]) -> Floats:
    """SAS's .A to .Z and ._, from their ASCII codes: NaNs that keep the letter in their last byte."""
    return (np.uint64(_QUIET_NAN) | letters.astype(np.uint64)).view(np.float64)


def missing_letters(values: Floats) -> NDArray[np.uint8]:
    """The ASCII code of each special missing value's letter, and 0 for all other values."""
    last_byte = (np.ascontiguousarray(values).view(np.uint64) & np.uint64(0xFF)).astype(np.uint8)
    return np.where(np.isnan(values), last_byte, 0).astype(np.uint8)


def factorize(values: NDArray[Any]) -> tuple[Indices, NDArray[Any]]:
    """Each value's position among the distinct values, and those in the order in which they first occur."""
    if values.dtype != object or len(values) < _MANY:
        codes, found = pd.factorize(values, use_na_sentinel=False, size_hint=min(len(values), _MANY))
        return codes, found
    # A long column mostly repeats the same few objects, which their addresses tell apart without reading them.
    by_address, addresses = pd.factorize(np.frombuffer(values.tobytes(), np.intp), size_hint=_MANY)
    example = np.empty(len(addresses), np.intp)
    example[by_address] = np.arange(len(values))
    codes, found = pd.factorize(values[example], use_na_sentinel=False)
    return codes[by_address], found


def distinct(values: NDArray[Any]) -> NDArray[Any]:
    return factorize(values)[1]


def map_distinct(values: NDArray[Any], function: Callable[[Any], Any], dtype: Any = object) -> NDArray[Any]:
    """Apply a function to an array, calling it once for each distinct value."""
    codes, found = factorize(values)
    mapped = np.empty(len(found), dtype=dtype)
    mapped[:] = [function(value) for value in found.tolist()]
    return np.asarray(mapped[codes])


def number_text(value: float) -> str:
    """A number as it was recorded, without floating-point noise."""
    return "" if value != value else f"{value + 0.0:.15g}" if value % 1 == 0 else f"{value:.12g}"


_AS_TEXT: dict[str, Callable[[float], str]] = {
    "number": number_text,
    "date": dates.date_text,
    "datetime": dates.datetime_text,
    "time": dates.time_text,
}


@dataclass(frozen=True, eq=False)
class Column:
    values: NDArray[Any]
    type: Type
    label: str = ""
    format: str = ""
    levels: tuple[str, ...] = ()
    """All the categories in order, where a derivation knows them."""
    length: int = 0
    """Its bytes in the file, where the format states them."""

    @classmethod
    def of(cls, values: Iterable[Any], type: Type, label: str = "") -> "Column":
        """A column from Python values, in which None is missing."""
        if type == "text":
            texts = values.tolist() if isinstance(values, np.ndarray) else values
            return cls(np.fromiter([text or "" for text in texts], object), type, label)
        return cls(np.array(values if isinstance(values, np.ndarray) else list(values), dtype=float), type, label)

    @classmethod
    def repeated(cls, text: str, length: int) -> "Column":
        return cls(np.array([text], dtype=object).repeat(length), "text")

    @classmethod
    def blank(cls, type: Type, length: int) -> "Column":
        return cls.repeated("", length) if type == "text" else cls(np.full(length, NAN), type)

    @classmethod
    def flag(cls, mask: Mask, otherwise: str = "N") -> "Column":
        return cls(np.array([otherwise, "Y"], dtype=object)[mask.astype(np.intp)], "text")

    @cached_property
    def coded(self) -> tuple[NDArray[Any], Texts]:
        """Each value's position among the distinct texts, in the smallest type of integer, and those texts."""
        codes, found = factorize(self.texts())
        return codes.astype(np.min_scalar_type(len(found))), found

    @cached_property
    def longest(self) -> int:
        """The bytes of its longest text in UTF-8."""
        return max((len(text.encode()) for text in self.coded[1]), default=0)

    @property
    def missing(self) -> Mask:
        return np.asarray(self.values == "" if self.type == "text" else np.isnan(self.values), dtype=bool)

    def take(self, selection: Indices | Mask) -> "Column":
        return replace(self, values=self.values[selection])

    def take_or_missing(self, positions: Indices) -> "Column":
        """The values at these positions; a position of -1 gives a missing value."""
        return replace(self, values=np.append(self.values, self.blank(self.type, 1).values)[positions])

    def texts(self) -> Texts:
        """The values as text, with dates in ISO 8601."""
        return self.values if self.type == "text" else map_distinct(self.values, _AS_TEXT[self.type])

    def ranks(self) -> Indices:
        """Integers that sort as the values do, with missing values first."""
        codes, found = factorize(self.values)
        return np.asarray(pd.factorize(found, sort=True)[0][codes])


class Deferred(Column):
    """A column whose values are unpacked when first used, so that one which no rule needs costs nothing."""

    _unpack: Callable[[], NDArray[Any]]

    @classmethod
    def of_later(
        cls, unpack: Callable[[], NDArray[Any]], type: Type, label: str = "", format: str = "", length: int = 0
    ) -> Column:
        column = cls.__new__(cls)
        vars(column).update(_unpack=unpack, type=type, label=label, format=format, length=length)
        return column

    def __getattr__(self, name: str) -> Any:
        if name != "values":
            raise AttributeError(name)
        vars(self)["values"] = self._unpack()
        del vars(self)["_unpack"]
        return self.values

    def __reduce__(self) -> tuple[Any, ...]:
        return Column, (self.values, self.type, self.label, self.format, self.levels, self.length)

    @property
    def unpacked(self) -> bool:
        return "values" in vars(self)

    def take(self, selection: Indices | Mask) -> Column:
        if self.unpacked:
            return super().take(selection)
        kept = selection.copy() if selection.flags.writeable else selection  # its owner may yet change it
        return self.of_later(lambda: self.values[kept], self.type, self.label, self.format, self.length)


@dataclass(frozen=True, eq=False)
class Dataset:
    columns: dict[str, Column]
    """By upper-case name."""
    label: str = ""
    file: str = ""
    rows: Indices = field(default_factory=lambda: np.empty(0, dtype=np.intp))
    """Each record's row in the file, counted as the user's editor or viewer counts."""

    def __len__(self) -> int:
        if len(self.rows):
            return len(self.rows)
        return len(next(iter(self.columns.values())).values) if self.columns else 0

    def take(self, selection: Indices | Mask) -> "Dataset":
        selection = selection.copy()
        selection.flags.writeable = False  # so that deferred columns can share it
        columns = {name: column.take(selection) for name, column in self.columns.items()}
        return replace(self, columns=columns, rows=self.rows[selection] if len(self.rows) else self.rows)

    def locate(self, position: int) -> str:
        return f"{self.file} row {self.rows[position]}" if len(self.rows) else self.file


def stack(parts: Sequence[Dataset], label: str = "") -> Dataset:
    """One dataset under another. A column that a part lacks is missing there."""
    first_seen: dict[str, Column] = {}
    for part in parts:
        for name, column in part.columns.items():
            first_seen.setdefault(name, column)
    columns = {}
    for name, first in first_seen.items():
        pieces = [part.columns.get(name) or Column.blank(first.type, len(part)) for part in parts]
        if any(piece.type != first.type for piece in pieces):
            raise TypeError(f"{name} has different types in the parts of one dataset")
        columns[name] = replace(first, values=np.concatenate([piece.values for piece in pieces]))
    return Dataset(columns, label)


def sort_order(columns: Sequence[Column]) -> Indices:
    """The stable order of records by these columns, the first being the most significant."""
    return np.lexsort([column.ranks() for column in reversed(columns)])


def group_codes(columns: Sequence[Column]) -> Indices:
    """An integer for each record that is equal exactly where all these columns are."""
    codes: Indices = np.zeros(len(columns[0].values), dtype=np.intp)
    for column in columns:
        codes = refined(codes, column)
    return codes


def refined(codes: Indices, column: Column) -> Indices:
    """Group codes, split further by a column."""
    part, found = column.coded if column.type == "text" else factorize(column.values)
    if len(found) < 2:
        return codes
    return np.asarray(pd.factorize(codes * len(found) + part.astype(np.intp))[0] if codes.any() else part, np.intp)
