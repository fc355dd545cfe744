"""Study day, and the imputation of partial dates."""

from collections.abc import Callable
from typing import Literal

import numpy as np

from sapflow.datasets import dates
from sapflow.datasets.convert import MISSING_NUMBER
from sapflow.datasets.table import NAN, Column, Floats, Texts, map_distinct
from sapflow.derive.records import Records
from sapflow.derive.study import Study
from sapflow.findings import InputError
from sapflow.spec.models import VariableOptions
from sapflow.spec.options import Kind
from sapflow.spec.where import Expression

Imputation = Literal["none", "first", "middle", "last"]


def study_days(date: Floats, origin: Floats) -> Floats:
    """The origin is day 1 and the day before it is day -1; there is no day 0."""
    return np.asarray(date - origin + (date >= origin))


class StudyDay(VariableOptions):
    """The study day of a date: the origin is day 1, and there is no day 0."""

    of: Expression
    """The date."""
    origin: Expression = Expression("TRTSDT")
    """Day 1."""


def study_day(study: Study, records: Records, options: StudyDay) -> Column:
    return Column(study_days(records.dates(options.of), records.dates(options.origin)), "number")


class ImputedDate(VariableOptions):
    """A date from text that may be partial. A name that ends in DT also gets ADaM's flag: DTHDT gets DTHDTF."""

    of: Expression
    """The text, such as 2020-03 or 2020."""
    missing_day: Imputation = "none"
    """The 1st, the 15th or the month's last day."""
    missing_month: Imputation = "none"
    """1 January, 1 July or 31 December."""
    prefer: Expression | None = None
    """A date to use instead if the partial date could be that day, such as TRTSDT for an adverse event."""
    not_before: Expression | None = None
    """An imputed date before this one is moved to it."""
    not_after: Expression | None = None
    """An imputed date after this one is moved to it."""
    end: Expression | None = None
    """The text of the matching end date, itself maybe partial. An imputed start does not follow it."""
    fallback: Expression | None = None
    """The date for a partial date that the rules above leave missing."""
    fallback_if_blank: Expression | None = None
    """A condition under which a blank date takes the fallback too, such as a recorded cause of death."""

    def companions(self, name: str) -> list[str]:
        return [f"{name}F"] if name.endswith("DT") and len(name) < 8 else []


def imputed_date(study: Study, records: Records, options: ImputedDate) -> tuple[Column, Column]:
    """Complete dates stay as recorded. The flag says what was imputed: D, M (and day) or Y (everything)."""
    text = records.texts(options.of)
    _refuse_invalid(records, options, text)

    def each(function: Callable[[dates.PartialDate], float]) -> Floats:
        return map_distinct(text, lambda value: function(_parts(value)), float)

    earliest, latest = each(lambda p: p.earliest), each(lambda p: p.latest)
    complete, blank = earliest == latest, each(lambda p: p == dates.PartialDate()) > 0

    date = each(lambda p: _filled_in(p, options))
    preferred, last_possible = records.dates(options.prefer), latest
    if options.end is not None:
        ends = map_distinct(records.texts(options.end), lambda value: _parts(value).latest, float)
        last_possible = np.fmin(latest, np.where(ends < earliest, earliest, ends))
    date = np.where((earliest <= preferred) & (preferred <= last_possible) & ~np.isnan(date), preferred, date)
    date = np.minimum(date, last_possible)
    date = np.where(date < (lowest := records.dates(options.not_before)), lowest, date)
    date = np.where(date > (highest := records.dates(options.not_after)), highest, date)
    takes_fallback = ~blank
    if options.fallback_if_blank is not None:
        takes_fallback |= records.where(options.fallback_if_blank)
    date = np.where(np.isnan(date) & takes_fallback, records.dates(options.fallback), date)
    date = np.where(complete, earliest, date)

    for position in np.flatnonzero(np.isnan(date) & takes_fallback).tolist():
        records.report(position, "date_not_imputed", f"{options.of} '{text[position]}' gives no date by the rule")
    outside = (date < earliest) | (date > latest)
    for position in np.flatnonzero(outside).tolist():
        message = f"{options.of} '{text[position]}' is imputed as {dates.date_text(date[position])}, which it cannot be"
        records.report(position, "imputed_outside", message)

    flags = np.select([np.isnan(date) | complete, np.isnan(earliest), latest - earliest > 31], ["", "Y", "M"], "D")
    return Column(date, "date"), Column(flags.astype(object), "text", "Date Imputation Flag")


def _refuse_invalid(records: Records, options: ImputedDate, text: Texts) -> None:
    invalid = map_distinct(text, lambda value: value not in MISSING_NUMBER and not dates.parse_date(value), bool)
    problem = "is not a date such as 2020-03-15, 2020-03, 2020 or 15MAR2020"
    positions = np.flatnonzero(invalid).tolist()
    if positions:
        raise InputError(
            *(records.finding(i, "wrong_type", f"{options.of}: '{text[i]}' {problem}", "error") for i in positions)
        )


def _parts(text: str) -> dates.PartialDate:
    return dates.parse_date(text) or dates.PartialDate()


def _filled_in(parts: dates.PartialDate, options: ImputedDate) -> float:
    rule = options.missing_day if parts.month else options.missing_month
    if parts.year is None or rule == "none":
        return NAN
    if rule == "middle":
        return dates.day_number(parts.year, parts.month or 7, 15 if parts.month else 1)
    return parts.earliest if rule == "first" else parts.latest


VARIABLES = {"date": Kind(ImputedDate, imputed_date), "study_day": Kind(StudyDay, study_day)}
