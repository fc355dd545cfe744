"""Evaluate a WHERE expression on columns, by SAS's rules.

A missing value is equal to another missing value and below every other value; arithmetic on it is
missing; and a condition is true when it is neither missing nor zero. Text is compared letter for
letter. Unlike SAS, text is never taken for a number.
"""

import operator
import re
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import reduce
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sapflow.datasets.convert import NotOfType, convert
from sapflow.datasets.functions import FUNCTIONS, Mismatch, as_numbers, as_texts, condition, same_type, truth
from sapflow.datasets.table import NAN, Column, Mask, Type, distinct, map_distinct
from sapflow.findings import suggestion
from sapflow.spec.where import Node

_COMPARE: dict[str, Callable[[Any, Any], Any]] = {
    "=": operator.eq,
    "^=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_ARITHMETIC: dict[str, Callable[[Any, Any], Any]] = {
    "add": np.add,
    "subtract": np.subtract,
    "multiply": np.multiply,
    "divide": np.divide,
    "raise_to": np.power,
}
_LITERAL_TYPES: dict[str, Type] = {"number": "number", "date": "date", "text": "text"}
_DOT = Column.blank("number", 1)
_NOISE = 1e-12
"""Numbers this close, relative to their size, are equal: 0.1 + 0.2 = 0.3, and 1.5 * 1.1 >= 1.65."""


@dataclass
class Evaluator:
    columns: Mapping[str, Column]
    length: int
    missing_is_lowest: bool = True
    """If false, <, <=, > and >= fail on a missing value. This shows where SAS's rule decided."""
    ordered_missing: bool = False
    """Whether such a comparison has met a missing value."""
    other_cases: dict[str, str] = field(default_factory=dict)
    """Values that were compared with a literal which differs from them only in case, width or spacing."""

    def evaluate(self, node: Node) -> Column:
        """The expression's value for each record. Raises `Mismatch` if its types do not fit together."""
        column = self._value(node)
        return column if len(column.values) == self.length else column.take(np.zeros(self.length, np.intp))

    def _value(self, node: Node) -> Column:
        """A constant is a column of one value, which NumPy spreads over the records."""
        operation = node.operation
        if operation == "name":
            return self.columns[node.value]
        if operation == "dot":
            return _DOT
        if operation in _LITERAL_TYPES:
            return Column.of([node.value], _LITERAL_TYPES[operation])
        operands = [self._value(operand) for operand in node.operands]
        if operation in _ARITHMETIC:
            return _arithmetic(operation, *operands)
        if operation == "minus":
            return Column(-as_numbers(operands[0]).values, "number")
        if operation == "joined":
            return Column(reduce(operator.add, (operand.texts() for operand in operands)), "text")
        if operation == "call":
            return _call(node.value, operands)
        if operation in ("compare", "within"):
            self._notice_letter_case(node, operands)
        return condition(self._test(node, operands))

    def _test(self, node: Node, operands: list[Column]) -> Mask:
        first, *rest = operands
        match node.operation:
            case "any":
                return reduce(np.logical_or, map(truth, operands))
            case "all":
                return reduce(np.logical_and, map(truth, operands))
            case "negate":
                return ~truth(first)
            case "missing":
                return first.missing
            case "compare":
                tests = zip(node.value, pairwise(operands), strict=True)
                return reduce(np.logical_and, (self._compare(sign, *pair) for sign, pair in tests))
            case "within":
                return reduce(np.logical_or, (self._compare("=", first, item) for item in rest))
            case "between":  # SAS accepts the two limits in either order
                low, high = rest
                rising = self._compare(">=", first, low) & self._compare("<=", first, high)
                return rising | (self._compare(">=", first, high) & self._compare("<=", first, low))
            case "like":
                return _match(first, rest[0], lambda text, pattern: bool(_like(pattern).fullmatch(text)))
            case _:
                return _match(first, rest[0], lambda text, part: bool(part) and part in text)

    def _compare(self, sign: str, left: Column, right: Column) -> Mask:
        if sign == "=:":
            return _match(left, right, lambda text, start: bool(start) and text.startswith(start))
        explicit = _DOT in (left, right)  # `AVAL > .` asks for SAS's rule
        left, right = same_type(_dated(left, right), _dated(right, left))
        a, b = left.values, right.values
        if left.type != "text":
            a, b = (np.where(np.isnan(side), -np.inf, side) for side in (a, b))
            if left.type == "number":
                a = np.where(np.isclose(a, b, rtol=_NOISE, atol=0), b, a)
        result: Mask = np.asarray(_COMPARE[sign](a, b), dtype=bool)
        if sign in ("=", "^=") or explicit:
            return result
        missing = left.missing | right.missing
        self.ordered_missing |= bool(missing.any())
        return result if self.missing_is_lowest else result & ~missing

    def _notice_letter_case(self, node: Node, operands: list[Column]) -> None:
        literals = {operand.value for operand in node.operands if operand.operation == "text"}
        alike = {loosely(literal): literal for literal in literals}
        for operand, column in zip(node.operands, operands, strict=True):
            if literals and operand.operation == "name" and column.type == "text":
                for value in distinct(column.values):
                    if value not in literals and loosely(value) in alike:
                        self.other_cases[f"'{value}' in {operand.value}"] = alike[loosely(value)]


def loosely(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).upper().split()).rstrip(".") or text


def _dated(column: Column, other: Column) -> Column:
    """Text as dates, where it meets a date: ADT >= '2020-01-01'."""
    if column.type != "text" or other.type not in ("date", "datetime", "time"):
        return column
    try:
        return convert(column, other.type)
    except NotOfType as error:
        raise Mismatch(str(error)) from None


def _arithmetic(operation: str, left: Column, right: Column) -> Column:
    left, right = as_numbers(left), as_numbers(right)
    if "number" not in (left.type, right.type):
        left, right = same_type(left, right)
    with np.errstate(all="ignore"):
        values = _ARITHMETIC[operation](left.values, right.values)
    values = np.where(np.isfinite(values) & ~left.missing & ~right.missing, values, NAN)
    type: Type = "number"
    if operation in ("add", "subtract") and right.type == "number":
        type = left.type
    elif operation == "add" and left.type == "number":
        type = right.type
    return Column(values, type)


def _call(name: str, arguments: list[Column]) -> Column:
    if name not in FUNCTIONS:
        raise Mismatch(f"unknown function '{name}'. {suggestion(name, FUNCTIONS)}")
    fewest, most, function = FUNCTIONS[name]
    if not fewest <= len(arguments) <= most:
        raise Mismatch(f"{name}() cannot take {len(arguments)} arguments")
    return function(*arguments)


def _match(column: Column, pattern: Column, test: Callable[[str, str], bool]) -> NDArray[np.bool_]:
    texts, patterns = as_texts(column).values, as_texts(pattern).values
    if len(patterns) == 1:
        return map_distinct(texts, lambda text: test(text, patterns[0]), bool)
    return np.asarray(np.frompyfunc(test, 2, 1)(texts, patterns), dtype=bool)


def _like(pattern: str) -> re.Pattern[str]:
    """% is any text and _ any one character. Inner parts match atomically, so time stays linear."""
    first, *parts = (re.escape(part).replace("_", ".") for part in pattern.split("%"))
    inner = "".join(f"(?>.*?{part})" for part in parts[:-1])
    return re.compile(first + inner + (f".*{parts[-1]}" if parts else ""), re.DOTALL)
