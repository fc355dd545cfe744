"""Give text its type: by inference for a text file, or because a spec or a rule asks for one."""

import math
import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from sapflow.datasets import dates
from sapflow.datasets.table import NAN, Column, Texts, Type, distinct, map_distinct

MISSING_NUMBER = frozenset({"", ".", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "null"})
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?", re.ASCII)
_ANY_NUMBER = re.compile(r"[+-]?\d+(,\d+)*(\.\d+)?")
_SAMPLE = 1000
_IDENTIFIER = re.compile(r"0\d+|\d{16,}")
IS_CODE = re.compile(r"U?SUBJID|SITEID|STUDYID|PARAMCD|.*(DTC|TESTCD)")
_ALWAYS_TEXT = re.compile(rf"{IS_CODE.pattern}|AVALC|BASEC|.*(STRESC|ORRES)")
_CODED = re.compile(r"PARAMCD|.*(TESTCD|FL)")
_YES_NO = re.compile(r"[YNyn]?|NA|\.")
_NUMERIC_DATE = re.compile(r"\d\d?[-/.]\d\d?[-/.]\d{4}.*")


class NotOfType(ValueError):
    """A value that cannot be read as the type that is needed."""

    def __init__(self, position: int, problem: str) -> None:
        super().__init__(problem)
        self.position = position


def infer(name: str, cells: Texts) -> Column:
    """The column that a text file's cells stand for. What is not plainly a number or date stays text."""
    values = distinct(cells).tolist()
    text = Column(cells, "text")
    if _CODED.fullmatch(name) and not name.endswith("FL"):
        return (
            text if all(value == value.upper() for value in values) else Column(map_distinct(cells, str.upper), "text")
        )
    if _CODED.fullmatch(name) and all(_YES_NO.fullmatch(value) for value in values):
        return Column(map_distinct(cells, lambda value: value.upper() if value in "YNyn" else ""), "text")
    present = [value for value in values if value not in MISSING_NUMBER]
    if _ALWAYS_TEXT.fullmatch(name):
        return text
    if not present:
        return _dates(text, "datetime" if name.endswith("DTM") else "date") if _dated(name) else text
    if all(_NUMBER.fullmatch(value) and not _IDENTIFIER.fullmatch(value) for value in present):
        return _numbers(text)
    if all(dates.parse_time(value) is not None for value in present) and name.endswith("TM"):
        return _mapped(text, "time", lambda value: dates.parse_time(value) or 0.0)
    return _inferred_dates(name, text, present)


def tells_type(name: str) -> bool:
    """Whether ADaM's or SDTM's conventions say what a column of this name holds."""
    return bool(_ALWAYS_TEXT.fullmatch(name) or _CODED.fullmatch(name)) or name.endswith(("DT", "TM"))


def stray_text(name: str, cells: Texts) -> int | None:
    """The position of the first cell that keeps a column of mostly numbers from being read as numbers."""
    sample = [value for value in cells[:_SAMPLE].tolist() if value not in MISSING_NUMBER]
    if tells_type(name) or 3 * sum(bool(_ANY_NUMBER.fullmatch(value)) for value in sample) <= 2 * len(sample):
        return None
    values = (value for value in distinct(cells).tolist() if value not in MISSING_NUMBER)
    stray = next((value for value in values if not _NUMBER.fullmatch(value.lstrip("<>=≤≥ "))), None)
    return None if stray is None else int(np.argmax(cells == stray))


def convert(column: Column, wanted: str) -> Column:
    """The column as the wanted type, which is a `Type` or one of a spec's `types`."""
    if wanted == column.type:
        return column
    if wanted == "text":
        return Column(column.texts(), "text", column.label)
    if wanted in ("sas_date", "excel_date"):
        if column.type == "date":
            return column
        days = np.floor(convert(column, "number").values)
        return Column(days + (dates.EXCEL_EPOCH if wanted == "excel_date" else 0), "date", column.label)
    if column.type == "text":
        if wanted == "time":
            return _mapped(column, "time", _time)
        return _numbers(column) if wanted == "number" else _dates(column, wanted)
    if column.type == "datetime" and wanted in ("date", "dmy", "mdy"):
        return Column(column.values // dates.SECONDS_PER_DAY, "date", column.label)
    if column.type == "date" and wanted in ("dmy", "mdy"):
        return column
    if column.missing.all():
        return replace(column, type=_type_of(wanted))
    first = int(np.argmin(column.missing))
    problem = f"the {column.type} {column.texts()[first]} is not a {_type_of(wanted)}"
    if column.type == "number" and wanted == "date":
        problem += ". If it counts days, give the column as sas_date or excel_date under the dataset's 'types'"
    raise NotOfType(first, problem)


def _dated(name: str) -> bool:
    return name.endswith(("DT", "DTM"))


def _type_of(wanted: str) -> Type:
    types: dict[str, Type] = {"number": "number", "datetime": "datetime", "time": "time"}
    return types.get(wanted, "date")


def _inferred_dates(name: str, text: Column, present: list[str]) -> Column:
    orders = [None, "dmy", "mdy"] if any(_NUMERIC_DATE.fullmatch(value) for value in present[:50]) else [None]
    fitting = [order for order in orders if all(_is_date(value, order) for value in present)]
    if len(fitting) != 1:
        return text
    with_time = name.endswith("DTM") or (not _dated(name) and any(":" in value for value in present))
    if not with_time:
        return _dates(text, fitting[0] or "date")
    try:
        return _mapped(text, "datetime", partial(_moment, order=fitting[0]))
    except NotOfType:
        return text


def _is_date(value: str, order: str | None) -> bool:
    parts = dates.parse_date(value, order)
    return parts is not None and parts.complete


def _mapped(column: Column, type: Type, read: Callable[[str], float]) -> Column:
    def read_or_locate(value: str) -> float:
        try:
            return NAN if value in MISSING_NUMBER else read(value)
        except ValueError as error:
            raise NotOfType(int(np.argmax(column.values == value)), f"'{value}' {error}") from None

    return Column(map_distinct(column.values, read_or_locate, float), type, column.label)


def _numbers(column: Column) -> Column:
    return _mapped(column, "number", _number)


def _dates(column: Column, wanted: str) -> Column:
    if wanted == "datetime":
        return _mapped(column, "datetime", _moment)
    return _mapped(column, "date", lambda value: _complete_date(value, wanted).earliest)


def _number(value: str) -> float:
    if not _NUMBER.fullmatch(value) or not math.isfinite(float(value)):
        separated = re.fullmatch(r"[+-]?\d+([.,\s']\d+)+", value)
        raise ValueError("is not a number" + ". Give the dataset's 'decimal' as point or comma" * bool(separated))
    return float(value)


def _time(value: str) -> float:
    seconds = dates.parse_time(value)
    if seconds is None:
        raise ValueError("is not a time such as 09:30")
    return seconds


def _moment(value: str, order: str | None = None) -> float:
    parts = _complete_date(value, order)
    if parts.seconds is None:
        raise ValueError("has no time of day")
    return parts.earliest * dates.SECONDS_PER_DAY + parts.seconds


def _complete_date(value: str, order: str | None) -> dates.PartialDate:
    parts = dates.parse_date(value, order)
    if parts is None and order not in ("dmy", "mdy") and _NUMERIC_DATE.fullmatch(value):
        raise ValueError("may have the day or the month first. Give dmy or mdy under the dataset's 'types'")
    if parts is None and _NUMERIC_DATE.fullmatch(value):
        raise ValueError(f"is not a date in the order {order}")
    if parts is None and _NUMBER.fullmatch(value):
        raise ValueError("is not a date. If it counts days, give sas_date or excel_date under the dataset's 'types'")
    if parts is None:
        raise ValueError("is not a date such as 2020-01-02 or 02JAN2020")
    if not parts.complete:
        raise ValueError("is a partial date. Derive a variable of kind 'date' to say how it is imputed")
    return parts
