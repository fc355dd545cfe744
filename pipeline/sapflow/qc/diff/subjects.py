"""Subjects whose response or event differs between two runs, and the source records behind that."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from sapflow.datasets.table import Dataset, number_text
from sapflow.qc.diff.records import Change, Compared
from sapflow.run.sources import Stored
from sapflow.spec.models import SUBJECTS

Record = dict[str, str]
Key = tuple[str, str]
"""USUBJID, and PARAMCD with any category."""
_SOURCE = ("USUBJID", "SRCDOM", "SRCVAR", "SRCSEQ")
_USED = (*_SOURCE, "PARAMCD", "PARCAT1", "AVALC", "STARTDT", "ADT", "CNSR", "EVNTDESC", "CONFDT")
_SERIES = ("PARAMCD", "EVAL", "EVALID", "PARQUAL")
"""How the names end of the columns that keep apart a subject's series of records, such as two reviewers'."""


class Moved(NamedTuple):
    subject: str
    parameter: str
    old: Record
    """Empty if the run has no such record."""
    new: Record
    causes: list[Change]
    """The changed records to which the derived ones point."""
    candidates: list[Change]
    """Other changes to the subject's records, or to a reference list, that may matter."""
    same_rules: bool
    """Whether both runs derive alike."""

    @property
    def follow_up(self) -> bool:
        changes = self.causes or (self.candidates if self.same_rules else [])
        return {change.follow_up for change in changes} == {True}

    @property
    def only_later(self) -> bool:
        """Whether follow-up has changed neither the response nor the censoring, but only their date."""
        same = all(self.old.get(name) == self.new.get(name) for name in ("AVALC", "CNSR", "STARTDT"))
        if not (self.follow_up and same and self.new["CNSR"] != "0" and self.old["ADT"] <= self.new["ADT"]):
            return False
        return self.old["EVNTDESC"] == self.new["EVNTDESC"] or all(change.follow_up for change in self.candidates)

    @property
    def change(self) -> str:
        start = (
            f", counted from {self.old['STARTDT']} -> {self.new['STARTDT']}" if _restarted(self.old, self.new) else ""
        )
        return f"{_outcome(self.old)} -> {_outcome(self.new)}{start}"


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
        if _outcome(first) != _outcome(second) or _restarted(first, second):
            changes = [*of_subject[key[0]], *of_subject[""]]
            near = [change for change in changes if change.table.name in sources[key[1]]]
            causes = [change for change in near if _cites(first, second, change)]
            # A snapshot's choice of subjects can add or remove a record too.
            if same_rules and len(changes) == 1 and ((first and second) or not changes[0].follow_up):
                causes = changes
            others = [c for c in near if c not in causes and not c.follow_up] if causes else near or changes
            others += [change for change in of_subject[""] if change not in [*causes, *others]]
            yield Moved(*key, first, second, causes, sorted(others, key=lambda c: c.follow_up), same_rules)


def _records(data: Dataset) -> list[Record]:
    if not {"USUBJID", "PARAMCD", "SRCDOM"} <= set(data.columns):
        return []
    columns = [data.columns[name].texts().tolist() if name in data.columns else [""] * len(data) for name in _USED]
    records = [dict(zip(_USED, values, strict=True)) for values in zip(*columns, strict=True)]
    # A responder flag cites the same record as the response that it stands on, and so has the same confirmation.
    source = itemgetter(*_SOURCE)
    confirmed = {source(record): record["CONFDT"] for record in records if record["CONFDT"]}
    for record in records:
        if record["AVALC"] == "Y" and not record["CONFDT"]:
            record["CONFDT"] = confirmed.get(source(record), "")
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


def _restarted(old: Record, new: Record) -> bool:
    return bool(old and new) and old["STARTDT"] != new["STARTDT"]


def _cites(old: Record, new: Record, change: Change) -> bool:
    """Whether a derived record names the source record, starts at its date, or was confirmed by it."""
    table = change.table
    if table.name == SUBJECTS:
        variables = [name for r in (old, new) if r and r["SRCDOM"].lower() == SUBJECTS for name in r["SRCVAR"].split()]
        if _restarted(old, new):
            starts = old["STARTDT"], new["STARTDT"]
            variables += [n for n in change.columns if (table.old_texts[n][change.old], change.value(n)) == starts]
        # An imputed date has the name of its text, less the C.
        return not change.columns or any(name in variables or name[:-1] in variables for name in change.columns)
    for record, stored, position in ((old, table.old, change.old), (new, table.new, change.new)):
        if not record or position < 0 or record["SRCDOM"].lower() != table.name:
            continue
        if number_text(stored.sequence[position]) == record["SRCSEQ"] or _confirms(stored, position, record, table):
            return True
    return False


def _confirms(stored: Stored, position: int, record: Record, table: Compared) -> bool:
    """Whether a source record is of the day of confirmation, and of the same series as the one that is cited."""
    texts = table.old_texts if stored is table.old else table.new_texts
    if not (record["SRCSEQ"] and record["CONFDT"]) or record["CONFDT"] not in {
        texts[n][position][:10] for n in table.dates
    }:
        return False
    cited = (stored.sequence == float(record["SRCSEQ"])) & (texts["USUBJID"] == record["USUBJID"])
    series = [values for name, values in texts.items() if name.endswith(_SERIES)]
    return any(all(values[i] == values[position] for values in series) for i in np.flatnonzero(cited))
