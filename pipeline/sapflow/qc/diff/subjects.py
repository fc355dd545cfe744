"""Subjects whose response or event differs between two runs, and the source records behind that."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sapflow.datasets.table import Dataset, number_text
from sapflow.qc.diff.records import Change, Compared
from sapflow.spec.models import SUBJECTS

Record = dict[str, str]
Key = tuple[str, str]
"""USUBJID, and PARAMCD with any category."""
_USED = ("USUBJID", "PARAMCD", "PARCAT1", "AVALC", "ADT", "CNSR", "EVNTDESC", "CONFDT", "SRCDOM", "SRCVAR", "SRCSEQ")


class Moved(NamedTuple):
    subject: str
    parameter: str
    old: Record
    """Empty if the run has no such record."""
    new: Record
    causes: list[Change]
    """The changed records to which the derived ones point."""
    candidates: list[Change]
    """Other changes to the subject's records that may matter."""

    @property
    def follow_up(self) -> bool:
        return {change.follow_up for change in self.causes or self.candidates} == {True}

    @property
    def only_later(self) -> bool:
        """Whether follow-up has changed neither the response nor the censoring, but only their date."""
        same = all(self.old.get(name) == self.new.get(name) for name in ("AVALC", "CNSR")) and self.new["CNSR"] != "0"
        return self.follow_up and same and self.old["ADT"] <= self.new["ADT"]

    @property
    def change(self) -> str:
        return f"{_outcome(self.old)} -> {_outcome(self.new)}"


def moved_subjects(old: Dataset, new: Dataset, tables: list[Compared], same_rules: bool) -> Iterator[Moved]:
    """Compares the parameters of a derived dataset that give each subject one response or one time to event."""
    before, after = _records(old), _records(new)
    repeated = {key[1] for side in (before, after) for key, count in Counter(map(_key, side)).items() if count > 1}
    shared = {_key(record)[1] for record in before} & {_key(record)[1] for record in after}
    if not before or not after:
        shared = {_key(record)[1] for record in [*before, *after]}
    was, now = ({_key(r): r for r in side if _key(r)[1] in shared - repeated} for side in (before, after))
    sources: dict[str, set[str]] = defaultdict(lambda: {SUBJECTS})
    for key, record in [*was.items(), *now.items()]:
        sources[key[1]].add(record["SRCDOM"].lower())
    of_subject: dict[str, list[Change]] = defaultdict(list)
    for change in (change for table in tables for change in table.changes):
        of_subject[change.value("USUBJID")].append(change)

    for key in sorted(was.keys() | now.keys()):
        first, second = was.get(key, {}), now.get(key, {})
        if _outcome(first) != _outcome(second):
            changes = of_subject[key[0]]
            near = [change for change in changes if change.table.name in sources[key[1]]]
            causes = [change for change in near if _cites(first, second, change)]
            if same_rules and len(changes) == 1:
                causes = changes
            others = [c for c in near if c not in causes and not c.follow_up] if causes else near or changes
            yield Moved(*key, first, second, causes, sorted(others, key=lambda change: change.follow_up))


def _records(data: Dataset) -> list[Record]:
    if not {"USUBJID", "PARAMCD", "SRCDOM"} <= set(data.columns):
        return []
    columns = [data.columns[name].texts().tolist() if name in data.columns else [""] * len(data) for name in _USED]
    records = (dict(zip(_USED, values, strict=True)) for values in zip(*columns, strict=True))
    return [record for record in records if record["AVALC"] or record["CNSR"]]


def _key(record: Record) -> Key:
    return record["USUBJID"], " ".join(filter(None, [record["PARAMCD"], record["PARCAT1"]]))


def _outcome(record: Record) -> str:
    if not record:
        return "no record"
    what = record["AVALC"]
    if record["CNSR"]:
        what = f"{'event' if record['CNSR'] == '0' else 'censored'} ({record['EVNTDESC']})"
    return f"{what} on {record['ADT']}" if record["ADT"] else what


def _cites(old: Record, new: Record, change: Change) -> bool:
    """Whether a derived record names the source record, or was confirmed on its day."""
    table = change.table
    if table.name == SUBJECTS:
        variables = [name for r in (old, new) if r and r["SRCDOM"].lower() == SUBJECTS for name in r["SRCVAR"].split()]
        # An imputed date has the name of its text, less the C.
        return not change.columns or any(name in variables or name[:-1] in variables for name in change.columns)
    for record, stored, position in ((old, table.old, change.old), (new, table.new, change.new)):
        if record and position >= 0 and record["SRCDOM"].lower() == table.name:
            days = {stored.data.columns[name].take(np.array([position])).texts()[0] for name in table.dates}
            if number_text(stored.sequence[position]) == record["SRCSEQ"] or (record["CONFDT"] or None) in days:
                return True
    return False
