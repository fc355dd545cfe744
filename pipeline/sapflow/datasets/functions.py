"""The functions that an expression may call, with SAS's names, and the type rules that they follow."""

from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np

from sapflow.datasets import dates
from sapflow.datasets.convert import MISSING_NUMBER, NotOfType, convert
from sapflow.datasets.table import NAN, Column, Mask, map_distinct


class Mismatch(Exception):
    """An expression whose parts do not fit together."""


def condition(mask: Mask) -> Column:
    return Column(np.asarray(mask, dtype=float), "number")


def truth(column: Column) -> Mask:
    if column.type == "text":
        raise Mismatch("text is not a condition. Compare it with a value, as in SAFFL = 'Y'")
    return np.asarray(~column.missing & (column.values != 0))


def as_numbers(column: Column) -> Column:
    if column.type == "text" and not _typeless(column):
        raise Mismatch(f"{_example(column)} is used as a number")
    return convert(column, "number") if column.type == "text" else column


def as_texts(column: Column) -> Column:
    if column.type != "text" and not _typeless(column):
        raise Mismatch(f"{_example(column)} is used as text")
    return convert(column, "text")


def same_type(*columns: Column) -> list[Column]:
    """The columns as one type. A column with no values, as an empty one in a CSV file, takes any."""
    if len({column.type for column in columns}) == 1:
        return list(columns)
    typed = [column for column in columns if not _typeless(column)] or [columns[0]]
    for other in typed[1:]:
        if other.type != typed[0].type:
            hint = ". Use datepart()" if {other.type, typed[0].type} == {"date", "datetime"} else ""
            raise Mismatch(f"{_example(typed[0])} does not go with {_example(other)}{hint}")
    type = typed[0].type
    return [column if column.type == type else Column.blank(type, len(column.values)) for column in columns]


def _typeless(column: Column) -> bool:
    return set(column.values) <= MISSING_NUMBER if column.type == "text" else bool(column.missing.all())


def _example(column: Column) -> str:
    values = [text for text in column.texts().tolist() if text]
    if column.type != "text":
        return f"a {column.type} ({values[0]})" if values else f"a {column.type}"
    try:
        convert(column, "number")
    except NotOfType as error:
        return f"text ('{column.values[error.position]}')"
    return f"text ('{values[0]}')"


def _on_text(function: Callable[[str], str]) -> Callable[[Column], Column]:
    return lambda column: Column(map_distinct(as_texts(column).values, function), "text")


def _on_numbers(function: Callable[[Any], Any]) -> Callable[[Column], Column]:
    def apply(column: Column) -> Column:
        with np.errstate(all="ignore"):
            values = function(as_numbers(column).values)
        return Column(np.where(np.isfinite(values), values, NAN), "number")

    return apply


def _converted(column: Column, type: str) -> Column:
    try:
        return convert(column, type)
    except NotOfType as error:
        raise Mismatch(str(error)) from None


def _date_part(part: str) -> Callable[[Column], Column]:
    def read(day: float) -> float:
        return NAN if day != day else getattr(dates.to_date(day), part)

    return lambda column: Column(map_distinct(_converted(column, "date").values, read, float), "number")


def _time_part(column: Column) -> Column:
    """The time of a datetime, or of ISO text that has one."""
    if column.type != "text":
        return Column(_converted(column, "datetime").values % dates.SECONDS_PER_DAY, "time")
    seconds = map_distinct(column.values, lambda text: (dates.parse_date(text) or dates.PartialDate()).seconds)
    return Column.of(seconds, "time")


def _extreme(function: Callable[[Any, Any], Any]) -> Callable[..., Column]:
    def apply(*columns: Column) -> Column:
        same = same_type(*map(as_numbers, columns))
        return Column(reduce(function, (column.values for column in same)), same[0].type)

    return apply


def _coalesce(*columns: Column) -> Column:
    def fill(first: Column, second: Column) -> Column:
        return Column(np.where(first.missing, second.values, first.values), first.type)

    return reduce(fill, same_type(*columns))


def _choose(test: Column, if_true: Column, if_false: Column) -> Column:
    if_true, if_false = same_type(if_true, if_false)
    return Column(np.where(truth(test), if_true.values, if_false.values), if_true.type)


def _substr(column: Column, *limits: Column) -> Column:
    numbers = [as_numbers(limit).values for limit in limits]
    if any(len(values) != 1 or not 1 <= values[0] < 1e6 for values in numbers):
        raise Mismatch("the position and length in substr() must be fixed numbers from 1 up")
    start = int(numbers[0][0]) - 1
    stop = start + int(numbers[1][0]) if len(numbers) > 1 else None
    return _on_text(lambda text: text[start:stop].rstrip())(column)


def _index(column: Column, part: Column) -> Column:
    find = np.frompyfunc(lambda text, wanted: text.find(wanted) + 1 if wanted else 0, 2, 1)
    return Column(np.asarray(find(as_texts(column).values, as_texts(part).values), dtype=float), "number")


_ANY_NUMBER = 1000
FUNCTIONS: dict[str, tuple[int, int, Callable[..., Column]]] = {
    # name: the fewest and the most arguments, and the function
    "missing": (1, 1, lambda column: condition(column.missing)),
    "upcase": (1, 1, _on_text(str.upper)),
    "lowcase": (1, 1, _on_text(str.lower)),
    "strip": (1, 1, _on_text(str.strip)),
    "substr": (2, 3, _substr),
    "index": (2, 2, _index),
    "abs": (1, 1, _on_numbers(np.abs)),
    "sqrt": (1, 1, _on_numbers(np.sqrt)),
    "log": (1, 1, _on_numbers(np.log)),
    "floor": (1, 1, _on_numbers(lambda values: np.floor(np.round(values, 12)))),
    "ceil": (1, 1, _on_numbers(lambda values: np.ceil(np.round(values, 12)))),
    "min": (2, _ANY_NUMBER, _extreme(np.fmin)),
    "max": (2, _ANY_NUMBER, _extreme(np.fmax)),
    "coalesce": (2, _ANY_NUMBER, _coalesce),
    "coalescec": (2, _ANY_NUMBER, _coalesce),
    "ifn": (3, 3, _choose),
    "ifc": (3, 3, _choose),
    "input": (1, 1, lambda column: _converted(column, "number")),
    "year": (1, 1, _date_part("year")),
    "month": (1, 1, _date_part("month")),
    "day": (1, 1, _date_part("day")),
    "datepart": (1, 1, lambda column: _converted(column, "date")),
    "timepart": (1, 1, _time_part),
}
