"""The source records that differ between two runs.

The new data are cut at the old cutoff, by the old rules. What then still differs from the old data is a
change to earlier data, and what the cut took away is new follow-up.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from sapflow.datasets.cut import Cut, day_range, is_date, with_subject_rules
from sapflow.datasets.table import NAN, Column, Dataset, Floats, Indices, Texts, group_codes
from sapflow.run.sources import Stored
from sapflow.spec.models import SUBJECTS
from sapflow.spec.snapshots import CUTOFF_VARIABLE, CutRule

_POSITION = "_POSITION"
_NAMING = ("PARAMCD", "EXTRT", "AEDECOD", "CMDECOD", "MHDECOD")
"""Columns that say what a record is about."""
_MOST_DIFFERING = 2
"""Records without a key are taken for the same if they share the subject and all but this many values."""


class Change(NamedTuple):
    """A record that was added, removed or changed. A position of -1 means that the run lacks it."""

    table: "Compared"
    old: int
    new: int
    follow_up: bool
    columns: tuple[str, ...] = ()

    @property
    def action(self) -> Literal["added", "removed", "changed"]:
        return "added" if self.old < 0 else "removed" if self.new < 0 else "changed"

    def value(self, column: str) -> str:
        """The new value, or the old one of a removed record."""
        texts, position = (self.table.old_texts, self.old) if self.new < 0 else (self.table.new_texts, self.new)
        return str(texts[column][position]) if column in texts else ""

    def __str__(self) -> str:
        table = self.table
        data, position = (table.old.data, self.old) if self.new < 0 else (table.new.data, self.new)
        shown = table.naming if self.columns else [n for n in table.columns if n not in ("STUDYID", "USUBJID")]
        named = ", ".join(f"{n} {self.value(n)}" for n in shown if self.value(n) and n not in self.columns)
        moved = ", ".join(
            f"{n} {table.old_texts[n][self.old] or '(missing)'} -> {self.value(n) or '(missing)'}" for n in self.columns
        )
        details = f"{f' ({named})' if named else ''}: {moved}" if moved else f": {named}"
        return f"{data.locate(position)} {self.action}{details}"


@dataclass(eq=False)
class Compared:
    """One dataset in both runs."""

    name: str
    old: Stored
    new: Stored
    changes: list[Change] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.columns = [n for n in self.new.data.columns if n in self.old.data.columns and n != CUTOFF_VARIABLE]
        self.old_texts, self.new_texts = (_texts(side.data, self.columns) for side in (self.old, self.new))
        rule = self.old.rule or self.new.rule
        self.dates = [
            n for n in ([n.upper() for n in rule.dated_by] if rule else ["ADT", "ASTDT"]) if n in self.columns
        ]
        naming = [] if self.name == SUBJECTS else [*self.new.keys, *_NAMING, *self.dates]
        self.naming = [n for n in dict.fromkeys(naming) if n in self.columns and n != "USUBJID"]

    def compare(self, earlier: Dataset | None) -> None:
        """`earlier` is the new dataset as it stood at the old cutoff, if there was one."""
        texts = self.new_texts if earlier is None else _texts(earlier, self.columns)
        size = len(self.new.data)
        origin = np.arange(size) if earlier is None else earlier.columns[_POSITION].values.astype(np.intp)
        partner = self._partners(texts, len(origin))
        old_of = np.full(size, -1)
        old_of[origin[partner[partner >= 0]]] = np.flatnonzero(partner >= 0)
        self.changes += [Change(self, old, -1, False) for old in np.flatnonzero(partner < 0).tolist()]
        known = np.isin(np.arange(size), origin)
        self.changes += [Change(self, -1, new, not known[new]) for new in np.flatnonzero(old_of < 0).tolist()]

        old = np.flatnonzero(partner >= 0)
        then, new = partner[old], origin[partner[old]]
        differing: dict[tuple[int, bool], list[str]] = defaultdict(list)
        for name in self.columns:
            was, at_cutoff, now = self.old_texts[name][old], texts[name][then], self.new_texts[name][new]
            # A subject's date that the cut only shortened, such as the last contact, has been carried forward.
            extended = (self.name == SUBJECTS) & (at_cutoff != now) & (at_cutoff != "") & (was != "") & (was < now)
            later = (was == at_cutoff) | (extended & is_date(name, self.new.data.columns[name]))
            for i in np.flatnonzero(was != now).tolist():
                differing[i, bool(later[i])].append(name)
        for (i, follow_up), names in sorted(differing.items()):
            self.changes.append(Change(self, int(old[i]), int(new[i]), follow_up, tuple(names)))

    def _partners(self, texts: dict[str, Texts], size: int) -> Indices:
        """For each old record, the position of the same record among `texts`, or -1."""
        partner, free = np.full(len(self.old.data), -1), np.ones(size, bool)
        for key in self._keys():
            old, new = np.flatnonzero(partner < 0), np.flatnonzero(free)
            if key and len(old) and len(new):
                both = [Column(np.concatenate([self.old_texts[n][old], texts[n][new]]), "text") for n in key]
                codes = group_codes(both)
                found = _numbered(codes[len(old) :]).get_indexer(_numbered(codes[: len(old)]))
                partner[old[found >= 0]] = new[found[found >= 0]]
                free[new[found[found >= 0]]] = False
        if "USUBJID" in self.columns and not (self.name == SUBJECTS or self.new.keys):
            self._pair_alike(texts, partner, free)
        return partner

    def _keys(self) -> Iterator[list[str]]:
        """Ways to know a record again, the surest first."""
        yield self.columns
        numbers = [name for name in self.columns if name.endswith("SEQ")]
        yield [name for name in self.columns if name not in numbers]
        if "USUBJID" in self.columns:
            if self.name == SUBJECTS or (self.new.keys and set(self.new.keys) <= set(self.columns)):
                yield list(dict.fromkeys(["USUBJID", *([] if self.name == SUBJECTS else self.new.keys)]))
            if self.dates:
                yield ["USUBJID", *self.naming]
            if numbers:
                yield ["USUBJID", numbers[0]]

    def _pair_alike(self, texts: dict[str, Texts], partner: Indices, free: np.ndarray) -> None:
        left: dict[str, list[int]] = defaultdict(list)
        for new in np.flatnonzero(free).tolist():
            left[texts["USUBJID"][new]].append(new)
        most = min(_MOST_DIFFERING, len(self.columns) // 3)
        for old in np.flatnonzero(partner < 0).tolist():
            others = left[self.old_texts["USUBJID"][old]]
            distances = [sum(self.old_texts[n][old] != texts[n][new] for n in self.columns) for new in others]
            if distances and min(distances) <= most:
                partner[old] = others.pop(distances.index(min(distances)))


def compare_records(old: dict[str, Stored], new: dict[str, Stored], cutoff: float) -> list[Compared]:
    """`cutoff` is the old run's; a subject's own, in the old ADSL, comes before it."""
    tables = [Compared(name, old[name], new[name]) for name in sorted(old.keys() & new.keys(), key=SUBJECTS.__ne__)]
    own_days: dict[str, float] = {}
    of_subjects = (old[SUBJECTS].rule or new[SUBJECTS].rule) if SUBJECTS in old.keys() & new.keys() else None
    if of_subjects and CUTOFF_VARIABLE in (columns := old[SUBJECTS].data.columns):
        own_days = dict(zip(columns["USUBJID"].values, columns[CUTOFF_VARIABLE].values, strict=True))
    dropped: set[str] = set()
    for table in tables:
        rule, data, earlier = table.old.rule or table.new.rule, table.new.data, None
        if rule and of_subjects and "USUBJID" in data.columns:
            subjects = pd.Series(data.columns["USUBJID"].values)
            days: Floats = np.fmin(subjects.map(own_days).to_numpy(float), cutoff) - table.old.day_before
            rule = _fitted(with_subject_rules(rule, of_subjects, data), data)
            data = replace(data, columns=data.columns | {_POSITION: Column.of(np.arange(len(data)), "number")})
            twins = {name: twin for name, twin in table.new.twins.items() if twin in data.columns}
            cut = Cut(table.name, data, days, rule, twins, new[SUBJECTS].data)
            earlier = cut.apply(subjects.isin(dropped).to_numpy())
            if table.name == SUBJECTS:
                dropped = set(subjects) - set(earlier.columns["USUBJID"].values)
        table.compare(earlier)
    return tables


def last_day(datasets: dict[str, Stored]) -> float:
    """The last date in data that were not cut; missing if they have no cut rules to go by."""
    days = [NAN]
    for stored in datasets.values():
        if stored.rule and len(stored.data):
            names = {name.upper() for name in [*stored.rule.dated_by, *stored.rule.clear, *stored.rule.cap]}
            columns = [c for n, c in stored.data.columns.items() if n in names and is_date(n, c)]
            days += [np.fmax.reduce(day_range(column)[0]) for column in columns]
    return float(np.fmax.reduce(days))


def _fitted(rule: CutRule, data: Dataset) -> CutRule:
    """The rule without the columns that a run hid, or that its data no longer have."""
    clear = {name: {n: v for n, v in own.items() if n.upper() in data.columns} for name, own in rule.clear.items()}
    date = [name for name in rule.dated_by if name.upper() in data.columns] or ["undated"]
    return rule.model_copy(update={"clear": clear, "date": date})


def _texts(data: Dataset, names: list[str]) -> dict[str, Texts]:
    return {name: data.columns[name].texts() for name in names}


def _numbered(codes: Indices) -> pd.Index:
    """The codes made unique, so that the second of two equal records meets the second on the other side."""
    return pd.Index(codes.astype(np.int64) * 2**31 + pd.Series(codes).groupby(codes).cumcount().to_numpy())
