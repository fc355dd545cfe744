"""Give a variable one type on both sides.

A CSV file or a workbook leaves types open, so it is read as text and typed by what the other side holds.
A cell that is not of that type keeps its text, and so can never pass for another value.
"""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from sapflow.datasets import dates
from sapflow.datasets.convert import MISSING_NUMBER
from sapflow.datasets.read import read_file
from sapflow.datasets.sas_formats import split_format
from sapflow.datasets.source import EveryColumn, Source
from sapflow.datasets.spelling import day_counts
from sapflow.datasets.table import (
    NAN,
    Column,
    Dataset,
    Indices,
    Texts,
    Type,
    distinct,
    factorize,
    map_distinct,
    missing_letters,
    special_missing,
)
from sapflow.datasets.text_files import file_text
from sapflow.findings import InputError
from sapflow.qc.compare.classes import exact_date
from sapflow.qc.compare.model import MISSING, for_the_command

UNTYPED = (".csv", ".tsv", ".xlsx")
RESULT_KEYS = re.compile(r"OUTPUT|SECTION|(GROUP|ROW)\d+(_LEVEL)?|VARIABLE(_LEVEL)?|CONTEXT|STATISTIC|STAT_NAME")
"""The keys of a results table, ours or one from the R package cards."""
_SAS = (".xpt", ".sas7bdat")
_ALWAYS_TEXT = re.compile(
    rf"U?SUBJID|SITEID|STUDYID|AVALC|BASEC|TEXT|.*(DTC|STRESC|ORRES|(PARAM|TEST|ARM)CD)|{RESULT_KEYS.pattern}"
)
_NUMBER = re.compile(r"(?!0\d+$|[+-]?\d{16,}$)[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d{1,3})?|inf)", re.ASCII | re.IGNORECASE)
"""Digits with a leading zero, or too many for a float, are an identifier."""
_SPECIAL = re.compile(r"\.[A-Z_]")
_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}(,\d{3})+(,\d{3}|\.\d+)")
"""Not 1,234, which may have a decimal comma."""
_GROUPED = re.compile(r"-?[1-9]\d{0,2}(\.\d{3})+(,\d+)?")
_DURATION = re.compile(r"(-?)(\d+):([0-5]\d):([0-5]\d(?:\.\d+)?)")
_MOMENTS: tuple[Type, ...] = ("date", "datetime", "time")
_SAMPLE = 200


@dataclass(frozen=True)
class Side:
    dataset: Dataset
    suffix: str = ""
    """Of the file, which says how far its types can be trusted."""
    doubts: tuple[str, ...] = ()
    decimal_comma: bool = False


@dataclass(frozen=True)
class Values:
    column: Column
    unread: Texts | None = None
    """The text of each cell that is not of the column's type; empty for the rest."""

    def text(self, position: int) -> str:
        """A value in full, so that two which differ never look alike."""
        if self.unread is not None and self.unread[position]:
            return str(self.unread[position])
        value, type = self.column.values[position], self.column.type
        if type == "text":
            return str(value)
        if value != value:
            letter = missing_letters(np.array([value]))[0]
            return f".{chr(letter)}" if letter else ""
        if type == "number" or abs(value) > 1e12 or (type == "time" and value < 0):
            return repr(float(value) + 0.0).removesuffix(".0")
        whole, fraction = divmod(round(float(value), 6), 1)
        write = {"date": dates.date_text, "datetime": dates.datetime_text, "time": dates.time_text}[type]
        return write(whole) + f"{fraction:.6f}".rstrip("0").rstrip(".")[1:]

    def shown(self, position: int) -> str:
        text = self.text(position)
        return MISSING if not text else f'"{text}"' if text != text.strip() or text == MISSING else text

    def take(self, positions: Indices) -> "Values":
        return Values(self.column.take(positions), None if self.unread is None else self.unread[positions])

    def as_text(self) -> "Values":
        if self.column.type == "text":
            return self
        return Values(Column.of([self.text(i) for i in range(len(self.column.values))], "text"))


@dataclass(frozen=True)
class Variable:
    name: str
    base: Values
    other: Values
    clash: tuple[str, str] | None = None
    """The two types, where they are at odds."""
    note: str = ""


def read_side(path: Path, member: str | None = None, encoding: str | None = None, header: str = "USUBJID") -> Side:
    """A dataset with nothing inferred. The encoding is for a file that does not read as UTF-8."""
    source = Source(path, None, member, [header], EveryColumn(), keep_leading_blanks=True)
    try:
        dataset = _unpacked(source)
    except InputError:
        if not encoding:
            raise
        source.doubts.append("unreadable")
    if encoding and source.doubts:
        source = replace(source, encoding=encoding, doubts=[])
        dataset = _unpacked(source)
    suffix = path.suffix.lower()
    doubts = tuple(f"{path.name}: {for_the_command(doubt)}" for doubt in dict.fromkeys(source.doubts))
    if suffix not in (".csv", ".tsv"):
        return Side(dataset, suffix, doubts)
    text = file_text(source)
    if re.match(r'"[^\n]*\n[^\n]*"', text) and '"NA"' not in text:  # R quotes text, so a bare NA is missing
        columns = {n: replace(c, values=np.where(c.values == "NA", "", c.values)) for n, c in dataset.columns.items()}
        dataset = replace(dataset, columns=columns)
    commas = re.search(r'(?m)[;\t]"?-?[\d.]*\d,\d+"?(?=[;\t]|\r?$)', text) if ";" in text or "\t" in text else None
    return Side(dataset, suffix, doubts, decimal_comma=bool(commas) and not re.search(r'(?i)^"?\w+"?,', text))


def without_row_numbers(side: Side, file: str) -> Side:
    """Of records or results, without the unnamed first column that R's write.csv and pandas' to_csv add."""
    columns = dict(side.dataset.columns)
    numbers = columns.pop("_1", None)
    if numbers is None or not columns.keys() & {"USUBJID", "STATISTIC", "STAT_NAME"} or side.suffix not in UNTYPED:
        return side
    if not all(map(str.isdigit, numbers.values)):
        return side
    note = f"{file}: the first column has no name and holds row numbers, so it is not compared."
    return replace(side, dataset=replace(side.dataset, columns=columns), doubts=(*side.doubts, note))


def _unpacked(source: Source) -> Dataset:
    try:
        dataset = read_file(source)
        return replace(dataset, columns={name: replace(column) for name, column in dataset.columns.items()})
    except InputError as error:
        raise InputError(*(replace(f, message=for_the_command(f.message)) for f in error.findings)) from None


def shared_variables(base: Side, other: Side) -> Iterator[Variable]:
    for name in base.dataset.columns:
        if name in other.dataset.columns:
            yield _settle(name, base, other)


def format_of(column: Column) -> str:
    """A format in one spelling: DATE9 and date9. are DATE9."""
    name, width, decimals = split_format(column.format.strip())
    return f"{name}{width or ''}.{decimals or ''}" if name or width else ""


def _settle(name: str, *sides: Side) -> Variable:
    columns = [side.dataset.columns[name] for side in sides]
    untyped = [side.suffix in UNTYPED and column.type == "text" for side, column in zip(sides, columns, strict=True)]
    if not any(untyped):
        return _both_typed(name, sides, columns)
    written = [_type_written(column, side) for column, side in zip(columns, sides, strict=True)]
    if all(untyped):
        preferred: tuple[Type, ...] = () if _ALWAYS_TEXT.fullmatch(name) else ("datetime", "date", "time", "number")
        type: Type = next((type for type in preferred if type in written), "text")
    else:
        stated = untyped.index(False)
        type = columns[stated].type
        if type == "number" and sides[stated].suffix in _SAS and written[1 - stated] in _MOMENTS:
            type = written[1 - stated] or type  # to SAS a date is a number, with or without its format
            columns[stated] = replace(columns[stated], type=type)
    if all(untyped) and written == [None, None] and all(set(column.values) <= {"", "."} for column in columns):
        type = "number"
    if type == "text":  # a text file keeps no leading blanks, so the other side's cannot count
        base, other = (c if u else _as_in_a_text_file(c) for c, u in zip(columns, untyped, strict=True))
        return Variable(name, Values(base), Values(other))
    letters = any(column.type != "text" and missing_letters(column.values).any() for column in columns)
    values = [
        _read(column, type, side, letters) if is_untyped else Values(column)
        for column, side, is_untyped in zip(columns, sides, untyped, strict=True)
    ]
    note = ""
    for i in (0, 1):
        if type != "number" and untyped[i] and written[i] == "number":
            days = values[i].column
            if type == "date" and _in_excel_days(columns[i], days):
                shifted = replace(days, values=days.values + dates.EXCEL_EPOCH)
                values[i], note = Values(shifted, values[i].unread), f"The numbers in {name} are read as Excel dates."
            else:
                note = f"The numbers in {name} are read as SAS {type}s."
    return Variable(name, values[0], values[1], note=note)


def _in_excel_days(written: Column, days: Column) -> bool:
    """Whether all are numbers that as SAS's days would be far in the future."""
    numbers = all(text in MISSING_NUMBER or _NUMBER.fullmatch(text) for text in distinct(written.values))
    return numbers and day_counts({"ADT": Column(days.values, "number")}).get("ADT") == "excel_date"


def _as_in_a_text_file(column: Column) -> Column:
    return replace(column, values=map_distinct(column.values, lambda text: unicodedata.normalize("NFC", text).strip()))


def _both_typed(name: str, sides: tuple[Side, ...], columns: list[Column]) -> Variable:
    types = (columns[0].type, columns[1].type)
    for i, j in ((0, 1), (1, 0)):
        ours, theirs, is_parquet = columns[i], columns[j], sides[i].suffix == ".parquet"
        if ours.type == theirs.type:
            break
        if is_parquet and ours.missing.all():  # a column of nothing has no type in pandas or R
            columns[i] = Column.blank(theirs.type, len(ours.values))
        elif (ours.type, theirs.type) == ("datetime", "date"):
            if is_parquet and not np.nansum(ours.values % dates.SECONDS_PER_DAY):  # pandas has no dates
                columns[i] = replace(ours, values=ours.values / dates.SECONDS_PER_DAY, type="date")
            else:
                columns[j] = replace(theirs, values=theirs.values * dates.SECONDS_PER_DAY, type="datetime")
                return Variable(name, Values(columns[0]), Values(columns[1]), types)
        elif ours.type == "number" and theirs.type != "text":
            columns[i] = replace(ours, type=theirs.type)
            in_sas = sides[i].suffix in _SAS or (sides[j].suffix in _SAS and not theirs.format)
            note = f"The numbers in {name} are read as SAS {theirs.type}s."
            return Variable(name, Values(columns[0]), Values(columns[1]), None if in_sas else types, note)
    if columns[0].type == columns[1].type:
        return Variable(name, Values(columns[0]), Values(columns[1]))
    if "text" not in types:
        return Variable(name, Values(columns[0]).as_text(), Values(columns[1]).as_text(), types)
    type = types[types[0] == "text"]
    base, other = (
        _read(c, type, s, False) if c.type == "text" else Values(c) for c, s in zip(columns, sides, strict=True)
    )
    return Variable(name, base, other, types)


def _type_written(column: Column, side: Side) -> Type | None:
    """The type that most of a text column's first values have. None if it has no values."""
    if column.type != "text":
        return column.type
    present = [text for text in distinct(column.values)[:_SAMPLE] if text not in MISSING_NUMBER]
    if not present:
        return None
    order = _day_order(present)
    counts: dict[Type, int] = {
        "number": sum(_number(t, side.decimal_comma) is not None or bool(_SPECIAL.fullmatch(t)) for t in present),
        **{type: sum(_moment(text, type, order) is not None for text in present) for type in _MOMENTS},
    }
    best = max(counts, key=lambda type: counts[type])
    return best if 2 * counts[best] >= len(present) else "text"


def _read(column: Column, type: Type, side: Side, bare_letters: bool) -> Values:
    """Text as numbers of a type. PROC EXPORT writes a special missing value as its bare letter."""
    codes, texts = factorize(column.values)
    order = None if type == "number" else _day_order(texts.tolist())

    def read(text: str) -> float | None:
        if text in MISSING_NUMBER or text in ("nan", "NaT"):
            return NAN
        value = _number(text, side.decimal_comma)
        if value is not None:
            return value
        if _SPECIAL.fullmatch(text) or (bare_letters and _SPECIAL.fullmatch(f".{text}")):
            return float(special_missing(np.array([ord(text[-1])]))[0])
        return {"TRUE": 1.0, "FALSE": 0.0}.get(text.upper()) if type == "number" else _moment(text, type, order)

    values = [read(text) for text in texts]
    numbers = np.array([NAN if value is None else value for value in values], dtype=float)[codes]
    failed = np.array([value is None for value in values], dtype=bool)
    unread = np.where(failed, texts, "")[codes] if failed.any() else None
    return Values(replace(column, values=numbers, type=type), unread)


def _number(text: str, decimal_comma: bool) -> float | None:
    if decimal_comma:
        if "." in text and not _GROUPED.fullmatch(text):
            return None
        text = text.replace(".", "").replace(",", ".")
    elif "," in text and _THOUSANDS.fullmatch(text):
        text = text.replace(",", "")
    return float(text) if _NUMBER.fullmatch(text) else None


def _day_order(texts: list[str]) -> str | None:
    """Whether the day or the month comes first in dates such as 03/04/2020, if the dates themselves tell."""
    open = [text for text in texts if re.match(r"\d\d?[-/.]\d\d?[-/.]\d{4}", text)]
    fitting = [order for order in ("dmy", "mdy") if all(dates.parse_date(text, order) for text in open)]
    return fitting[0] if len(fitting) == 1 else None


def _moment(text: str, type: Type, order: str | None) -> float | None:
    if type == "time":
        if long := _DURATION.fullmatch(text):
            return (-1 if long[1] else 1) * (int(long[2]) * 3600 + int(long[3]) * 60 + float(long[4]))
        return dates.parse_time(text)
    parts = exact_date(text, order)
    if parts is None:
        return None
    if type == "date":
        return None if parts.seconds else parts.earliest
    return parts.earliest * dates.SECONDS_PER_DAY + (parts.seconds or 0)


def loosely(values: Values) -> Texts:
    """Key values without what often differs between two programmers: case, blanks, leading zeros and noise."""

    def plain(text: str) -> str:
        text = "".join(text.split()).casefold()
        return f"{float(text):.12g}" if re.fullmatch(r"-?\d{1,12}(\.\d+)?", text, re.ASCII) else text

    texts = values.column.texts()
    return map_distinct(texts if values.unread is None else np.where(values.unread == "", texts, values.unread), plain)
