"""Roll a dataset back to what was known at the end of a cutoff day. The day itself is kept whole."""

import re
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from sapflow.datasets import checks, dates
from sapflow.datasets.convert import MISSING_NUMBER, NotOfType, convert
from sapflow.datasets.table import NAN, Column, Dataset, Floats, Mask, Texts, map_distinct
from sapflow.findings import Finding, InputError, Severity, collect, spec_error, suggestion, unknown, where_of
from sapflow.spec.snapshots import CUTOFF_VARIABLE, CutRule

_DATE_NAME = re.compile(r"(.+?)(DTC|DTM|DT|DAT|DATE)")
_DEATH_FLAG = "DTHFL"


class Counted(NamedTuple):
    """A row of the cut report."""

    dataset: str
    variable: str
    action: str
    records: int


@dataclass
class Cut:
    """One dataset being cut. `cutoff` has a day for each record; where it is missing, nothing is later."""

    name: str
    data: Dataset
    cutoff: Floats
    rule: CutRule
    twins: dict[str, str] = field(default_factory=dict)
    """The other name of each column that the spec renames. Both change together."""
    subjects: Dataset | None = None
    """ADSL before the cut. It lends each date under `clear` that this dataset lacks."""
    counts: list[Counted] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)

    def apply(self, of_dropped_subjects: Mask, undated: Severity = "warning") -> Dataset:
        lent = self._lent_dates()
        self.data = replace(self.data, columns=self.data.columns | lent)
        rule = self.rule = self._without_absent_dates()
        companions = [name for names in rule.clear.values() for name in names]
        collect(self._column, [*rule.dated_by, *companions])
        self.counts.append(Counted(self.name, "", "read", len(self.data)))
        self._drop(of_dropped_subjects, "", "dropped with the subject")
        if rule.dated_by:
            self._drop_later_records(undated)
        self._roll_back()
        self.data = replace(self.data, columns={n: c for n, c in self.data.columns.items() if n not in lent})
        self.counts = [count for count in self.counts if count.variable not in lent]
        self.counts.append(Counted(self.name, "", "kept", len(self.data)))
        return self.data

    def _lent_dates(self) -> dict[str, Column]:
        names = [name for name in map(str.upper, self.rule.clear) if name not in self.data.columns]
        if self.subjects is None or not (names := [name for name in names if name in self.subjects.columns]):
            return {}
        subjects = self.subjects.take(~pd.Index(identifiers(self.subjects)).duplicated())
        subject = pd.Index(identifiers(subjects)).get_indexer(pd.Index(identifiers(self.data)))
        return {name: subjects.columns[name].take_or_missing(subject) for name in names}

    def _without_absent_dates(self) -> CutRule:
        """A date that the file lacks needs no cut. If it is misspelt, the real one is refused when later."""
        rule = self.rule
        absent = [name for name in [*rule.clear, *rule.cap, *rule.keep] if name.upper() not in self.data.columns]
        for name in absent:
            message = f"{self.data.file} has no column {name} to cut. {suggestion(name, self.data.columns)}"
            self.findings.append(Finding("cut_absent", message, where_of(name), severity="note"))
        clear = {name: companions for name, companions in rule.clear.items() if name not in absent}
        return rule.model_copy(update={"clear": clear, "cap": [name for name in rule.cap if name not in absent]})

    def _drop_later_records(self, severity: Severity) -> None:
        later, undated = np.zeros(len(self.data), bool), np.ones(len(self.data), bool)
        for name in self.rule.dated_by:
            later |= undated & self._later(name)
            undated &= np.isnan(self._range(name)[0])
        undated &= ~np.isnan(self.cutoff)
        names = " or ".join(self.rule.dated_by)
        self._count(names, "kept without a date", undated)
        if undated.any():
            message = f"{undated.sum()} records, of which this is the first, have no {names}. The cut keeps them."
            self.findings.append(checks.finding(self.data, int(undated.argmax()), "cut_undated", message, severity))
        self._drop(later, names, "dropped as later")

    def _roll_back(self) -> None:
        """Each rule goes by the dates as they were read. If one sets a column and one blanks it, it is blank."""
        rule, before = self.rule, self.data
        later = {name: self._later(name) for name in [*rule.cap, *rule.clear]}
        for name in later:
            for described in _describing(name, self.data):
                self._set(described, later[name], None)
        for name in rule.cap:
            self._set(name, later[name], CUTOFF_VARIABLE)
        for name, companions in rule.clear.items():
            if name.upper() not in map(str.upper, companions):
                self._set(name, later[name], None)
        changes: list[tuple[str, str, Mask, str | None]] = []
        for name, companions in rule.clear.items():
            for companion, new in companions.items():
                if isinstance(new, dict):
                    texts = before.columns[companion.upper()].texts()
                    changes += [(name, companion, later[name] & (texts == old), new[old]) for old in new]
                else:
                    changes.append((name, companion, later[name], new))
        for name, companion, where, value in sorted(changes, key=lambda change: not change[-1]):
            if not value:
                self._report_lost_dates(before, companion, name, where)
            self._set(companion, where, value)
        for name, column in self.data.columns.items():
            if column is not (old := before.columns[name]):
                self._count(name, "cleared", column.missing & ~old.missing)
                capped = name in map(str.upper, later)
                self._count(name, "capped" if capped else "changed", ~column.missing & (column.values != old.values))

    def _report_lost_dates(self, before: Dataset, companion: str, name: str, later: Mask) -> None:
        column = before.columns[companion.upper()]
        if is_date(companion.upper(), column):
            first, last = day_range(column)
            for position in np.flatnonzero(later & (first == last) & (last <= self.cutoff)).tolist():
                day = dates.date_text(last[position])
                message = f"{companion} ({day}) is within the cutoff, but is cleared because {name} is after it"
                self.findings.append(checks.finding(before, position, "cut_conflict", message, "warning"))

    def refuse_later_dates(self) -> None:
        """After `apply`: a later date that no rule names would leak."""
        rule = self.rule
        named = {name.upper() for name in [*rule.dated_by[:1], *rule.clear, *rule.cap, *rule.keep]}
        named |= {CUTOFF_VARIABLE, *(self.twins.get(name, name) for name in named)}
        problems = []
        for name, column in self.data.columns.items():
            if name not in named and is_date(name, column) and (later := day_range(column)[0] > self.cutoff).any():
                message = (
                    f"{name} is after the cutoff in {later.sum()} records, of which this is the first. "
                    f"Name it in 'clear', 'cap' or 'keep' under cut > {self.name}."
                )
                problems.append(checks.finding(self.data, int(later.argmax()), "cut", message, "error"))
        if problems:
            raise InputError(*problems)

    def _later(self, name: str) -> Mask:
        first, last = self._range(name)
        taken = first if self.rule.partial_dates == "earliest" else last
        straddling = (first <= self.cutoff) & (self.cutoff < last)
        self._count(name, f"partial, taken at its {self.rule.partial_dates}", straddling)
        return np.asarray(taken > self.cutoff)

    def _range(self, name: str) -> tuple[Floats, Floats]:
        column = self._column(name)
        try:
            if column.type != "text":
                return day_range(convert(column, "date"))
            invalid = map_distinct(column.values, lambda v: v not in MISSING_NUMBER and not dates.parse_date(v), bool)
            if invalid.any():
                convert(replace(column, values=np.where(invalid, column.values, "")), "date")  # raises, saying why
            return day_range(column)
        except NotOfType as error:
            raise InputError(
                checks.finding(self.data, error.position, "wrong_type", f"{name}: {error}", "error")
            ) from None

    def _set(self, name: str, where: Mask, value: str | None) -> None:
        column = self._column(name)
        if value == CUTOFF_VARIABLE and column.type == "datetime":
            new = Column((self.cutoff + 1) * dates.SECONDS_PER_DAY - 1, "datetime")
        else:
            new = Column(self.cutoff, "date") if value == CUTOFF_VARIABLE else Column.of([value], "text")
        try:
            new = convert(new, column.type) if where.any() else column
        except NotOfType as error:
            raise spec_error(f"{name} cannot take this value: {error}", name) from None
        column = replace(column, values=np.where(where, new.values, column.values))
        names = {name.upper(), self.twins.get(name.upper(), name.upper())}
        if where.any():
            self.data = replace(self.data, columns=self.data.columns | dict.fromkeys(names, column))

    def _column(self, name: str) -> Column:
        if name.upper() not in self.data.columns:
            raise unknown(f"column of {self.data.file}", name, self.data.columns)
        return self.data.columns[name.upper()]

    def _drop(self, dropped: Mask, variable: str, action: str) -> None:
        self._count(variable, action, dropped)
        if dropped.any():
            self.data, self.cutoff = self.data.take(~dropped), self.cutoff[~dropped]

    def _count(self, variable: str, action: str, records: Mask) -> None:
        if records.any():
            self.counts.append(Counted(self.name, variable.upper(), action, int(records.sum())))


def with_subject_rules(rule: CutRule, of_subjects: CutRule, data: Dataset) -> CutRule:
    """A dataset's rule, joined by ADSL's for the subject's dates, and what changes with them, that it copies."""
    otherwise = {name.upper() for name in [*rule.dated_by, *rule.cap, *rule.keep]}
    clear, spelt = dict(rule.clear), {name.upper(): name for name in rule.clear}
    for name, companions in of_subjects.clear.items():
        copied = {other: value for other, value in companions.items() if other.upper() in data.columns}
        if name.upper() not in otherwise and (name.upper() in data.columns or copied or _describing(name, data)):
            own = spelt.get(name.upper(), name)
            clear[own] = copied | clear.get(own, {})
    copies = set(data.columns) - otherwise - set(spelt)
    cap, keep = ([name for name in names if name.upper() in copies] for names in (of_subjects.cap, of_subjects.keep))
    return rule.model_copy(update={"clear": clear, "cap": cap + rule.cap, "keep": keep + rule.keep})


def rolled_back(rule: CutRule, data: Dataset) -> set[str]:
    """The columns that a rule can change."""
    days = [*rule.cap, *rule.clear]
    with_them = [name for day in days for name in [*rule.clear.get(day, ()), *_describing(day, data)]]
    return {name.upper() for name in [*days, *with_them]}


def _describing(name: str, data: Dataset) -> list[str]:
    """The columns that CDISC's names tie to a date: its study day, time and imputation flags, and DTHFL."""
    match = _DATE_NAME.fullmatch(name.upper())
    stem = match[1] if match else name.upper()
    names = [stem + ending for ending in ("DY", "TM", "DTF", "TMF")] + [_DEATH_FLAG] * (stem == "DTH")
    return [name for name in names if name in data.columns]


def identifiers(data: Dataset) -> Texts:
    return convert(data.columns["USUBJID"], "text").values


def is_date(name: str, column: Column) -> bool:
    return column.type in ("date", "datetime") or (column.type == "text" and bool(_DATE_NAME.fullmatch(name)))


def day_range(column: Column) -> tuple[Floats, Floats]:
    """The first and the last day that each value can be; missing for text that is no date."""
    if column.type != "text":
        days = convert(column, "date").values
        return days, days
    first = map_distinct(column.values, lambda v: p.earliest if (p := dates.parse_date(v)) else NAN, float)
    return first, map_distinct(column.values, lambda v: p.latest if (p := dates.parse_date(v)) else NAN, float)
