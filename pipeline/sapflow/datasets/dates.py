"""Dates between text and SAS's day numbers, including partial ISO 8601 dates."""

import calendar
import math
import re
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from sapflow.spec.where import MONTHS, SAS_EPOCH

SECONDS_PER_DAY = 86400
UNIX_EPOCH = 3653
"""1970-01-01 as a SAS date."""
EXCEL_EPOCH = -21916
"""Excel's day 0 as a SAS date, for dates from March 1900 on."""

_TIME = r"(?P<hour>\d{1,2})(?::(?P<minute>\d\d)(?::(?P<second>\d\d(?:\.\d+)?))?)?(?: ?(?P<half>[AP]M))?"
_THEN_TIME = rf"(?:[T: ]{_TIME}(?:Z|[+-]\d\d:?\d\d)?|T[-\d:]*)?"
_ISO = re.compile(rf"(?P<year>\d{{4}}|-)(?:-(?P<month>\d\d|-|UNK?)(?:-(?P<day>\d\d|-|UNK?))?)?{_THEN_TIME}")
_YEAR_FIRST = re.compile(rf"(?P<year>\d{{4}})([-/.])(?P<month>\d\d?)\2(?P<day>\d\d?){_THEN_TIME}")
_DAY_NAME = re.compile(rf"(?P<day>\d\d?|UNK?)?[- /]?(?P<month>[A-Z]{{3,9}})[- /]?(?P<year>\d{{4}}){_THEN_TIME}")
_NAME_DAY = re.compile(rf"(?P<month>[A-Z]{{3,9}})\.? (?P<day>\d\d?),? (?P<year>\d{{4}}){_THEN_TIME}")
_IN_ORDER = {
    "dmy": re.compile(rf"(?P<day>\d\d?)([-/.])(?P<month>\d\d?)\2(?P<year>\d{{4}}){_THEN_TIME}"),
    "mdy": re.compile(rf"(?P<month>\d\d?)([-/.])(?P<day>\d\d?)\2(?P<year>\d{{4}}){_THEN_TIME}"),
}
_FULL_MONTHS = "JANUARY FEBRUARY MARCH APRIL MAY JUNE JULY AUGUST SEPTEMBER OCTOBER NOVEMBER DECEMBER"
_MONTH_NUMBER = {name: i % 12 + 1 for i, name in enumerate([*MONTHS, *_FULL_MONTHS.split()])}


class PartialDate(NamedTuple):
    """The parts of a date that were recorded."""

    year: int | None = None
    month: int | None = None
    day: int | None = None
    seconds: float | None = None

    @property
    def complete(self) -> bool:
        return None not in (self.year, self.month, self.day)

    @property
    def earliest(self) -> float:
        """The first day that it can be; missing without a year."""
        if self.year is None:
            return math.nan
        return day_number(self.year, self.month or 1, (self.day if self.month else None) or 1)

    @property
    def latest(self) -> float:
        """The last day that it can be; missing without a year."""
        if self.year is None or self.complete:
            return self.earliest
        month = self.month or 12
        return day_number(self.year, month, calendar.monthrange(self.year, month)[1])


def day_number(year: int, month: int, day: int) -> float:
    return float((date(year, month, day) - SAS_EPOCH).days)


@lru_cache(maxsize=2**15)
def parse_date(text: str, order: str | None = None) -> PartialDate | None:
    """Read a complete or partial date; None if it is not one. `order` ("dmy" or "mdy") admits 03/04/2020."""
    if not text:
        return PartialDate()
    patterns = (_ISO, _YEAR_FIRST, _DAY_NAME, _NAME_DAY, *([_IN_ORDER[order]] if order in _IN_ORDER else []))
    match = next(filter(None, (pattern.fullmatch(text.upper()) for pattern in patterns)), None)
    if match is None:
        return None
    try:
        year, month, day = (_part(match[name]) for name in ("year", "month", "day"))
        date(2000 if year is None else year, 1 if month is None else month, 1 if day is None else day)
        return PartialDate(year, month, day, _seconds(match))
    except (KeyError, ValueError):
        return None


def parse_time(text: str) -> float | None:
    """Seconds from midnight for hh:mm or hh:mm:ss; None if it is neither."""
    match = re.fullmatch(_TIME, text.upper())
    try:
        return _seconds(match) if match else None
    except ValueError:
        return None


def _part(text: str | None) -> int | None:
    if text in (None, "-", "UN", "UNK"):
        return None
    return int(text) if text.isdigit() else _MONTH_NUMBER[text]


def _seconds(match: re.Match[str]) -> float | None:
    if match["minute"] is None:
        return None
    hour, minute, second = int(match["hour"]), int(match["minute"]), float(match["second"] or 0)
    if hour > (12 if match["half"] else 23) or minute > 59 or second >= 60:
        raise ValueError("not a time of day")
    if match["half"]:
        hour = hour % 12 + (12 if match["half"] == "PM" else 0)
    return hour * 3600 + minute * 60 + second


def to_date(day: float) -> date:
    # SAS has no leap day in the years 4000 and 8000, so its 9999-12-31 is two days short of Python's.
    skipped = int(day >= 745154) + int(day >= 2206123)
    return SAS_EPOCH + timedelta(days=math.floor(day) + skipped)


def date_text(day: float) -> str:
    try:
        return "" if day != day else to_date(day).isoformat()
    except OverflowError:
        return f"{day:.15g}"


def time_text(seconds: float) -> str:
    if seconds != seconds:
        return ""
    minutes, second = divmod(int(seconds), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}:{second:02}"


def datetime_text(seconds: float) -> str:
    if seconds != seconds:
        return ""
    return f"{date_text(seconds // SECONDS_PER_DAY)}T{time_text(seconds % SECONDS_PER_DAY)}"
