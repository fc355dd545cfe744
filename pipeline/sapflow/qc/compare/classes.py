"""The class of a difference between two values: missing, spacing, format, rounding or value."""

import re
from decimal import Decimal

from sapflow.datasets.dates import PartialDate, parse_date
from sapflow.qc.compare.model import Rules

_TOKEN = re.compile(r"((?:(?<![\w.)\]%])-)?(?:\d{1,40}\.\d{1,40}|\.\d{1,40}|\d{1,40}))|([^\W\d]+|[^\s()\[\]%,;:^])")
_SIGNS = str.maketrans({"−": "-", "–": "-", "≥": ">=", "≤": "<="})
_LOST_IN_PARSING = re.compile(
    r"(?i).*([T: ]\d\d?(\.\d+)?( ?[AP]M)?[+-](?!00:?00)\d\d:?\d\d"
    r"|\d{4}:\d\d?|\d[T ]\d\d?( ?[AP]M|Z)?|\dT[\d:]*-[-\d:]*)"
)
"""A time zone or an incomplete time."""
_CONTEXT = 20
"""Characters shown before the place where two long texts part."""


def text_class(base: str, other: str) -> str:
    """The class of the difference between two texts that are not equal."""
    if not base.strip() or not other.strip():
        return "missing"
    ours, theirs = _tokens(base), _tokens(other)
    if "".join(base.split()) == "".join(other.split()) and _numbers(ours) == _numbers(theirs):
        return "spacing"
    date = exact_date(base)
    if date and date == exact_date(other):
        return "format"
    if ours == theirs or (set(ours) == set(theirs) == {Decimal(0)}):  # 0 against 0 (0.0)
        return "format"
    unequal = [(a, b) for a, b in zip(ours, theirs, strict=False) if a != b]
    beside_others = len(_numbers(ours)) > len(unequal)
    if len(ours) == len(theirs) and all(_rounds(a, b, beside_others) for a, b in unequal):
        return "rounding"
    return "value"


def exact_date(text: str, order: str | None = None) -> PartialDate | None:
    """A complete date, unless reading it as one would drop a part of the text."""
    parts = parse_date(text, order)
    return parts if parts and parts.complete and not _LOST_IN_PARSING.fullmatch(text) else None


def number_class(base: float, other: float) -> str:
    if base != base or other != other:
        return "missing"
    ours, theirs = (Decimal(f"{value:.13g}") for value in (base, other))
    return "rounding" if ours.is_finite() and theirs.is_finite() and _rounds(ours, theirs, False) else "value"


def within_tolerance(base: str, other: str, rules: Rules) -> bool:
    """Whether two cells differ only in their numbers, and by no more than the tolerance."""
    if not (rules.tolerance or rules.relative_tolerance):
        return False
    if _TOKEN.sub(_without_number, base) != _TOKEN.sub(_without_number, other):
        return False
    absolute, relative = Decimal(repr(rules.tolerance)), Decimal(repr(rules.relative_tolerance))
    pairs = zip(_numbers(_tokens(base)), _numbers(_tokens(other)), strict=False)
    return all(abs(a - b) <= max(absolute, relative * max(abs(a), abs(b))) for a, b in pairs)


def excerpts(base: str, other: str, width: int) -> tuple[str, str]:
    """Two texts cut to a width, at the part that differs."""
    if max(len(base), len(other)) <= width:
        return base, other
    shared = next((i for i, (a, b) in enumerate(zip(base, other, strict=False)) if a != b), min(len(base), len(other)))
    start = max(0, shared - _CONTEXT)
    start = start if start > 3 else 0
    ours, theirs = ("..." * bool(start) + t[start:][:width] + "..." * (len(t) > start + width) for t in (base, other))
    return ours, theirs


def _without_number(token: re.Match[str]) -> str:
    return "0" if token[1] else token[0]


def _tokens(text: str) -> list[Decimal | str]:
    """Numbers, words and signs, without the brackets and other marks that only arrange them."""
    return [Decimal(number) if number else word for number, word in _TOKEN.findall(text.translate(_SIGNS).casefold())]


def _numbers(tokens: list[Decimal | str]) -> list[Decimal]:
    return [token for token in tokens if isinstance(token, Decimal)]


def _rounds(base: Decimal | str, other: Decimal | str, last_digit: bool) -> bool:
    """Whether one number is the other with fewer decimals or, if allowed, one off in its last decimal."""
    if isinstance(base, str) or isinstance(other, str):
        return False
    places = [max(0, -int(number.as_tuple().exponent)) for number in (base, other)]
    unit = Decimal(1).scaleb(-min(places))
    if places[0] == places[1]:
        return last_digit and places[0] > 0 and abs(base - other) == unit
    return abs(base - other) <= unit / 2
