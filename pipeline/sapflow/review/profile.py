"""One subject's profile: a timeline, and how each endpoint came out. The site and `sapflow explain` both show it.

It is made from the derived datasets and review/study.js alone.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property, lru_cache

import numpy as np
import pandas as pd

from sapflow.datasets.table import Dataset, Indices
from sapflow.review.store import Json, unpack
from sapflow.spec.models import SUBJECTS

Record = dict[str, str]
DECIDES, COUNTED, NOT_COUNTED = "decides", "counted", "not counted"
"""With "confirms" and "baseline", what a record can be to an endpoint."""

_ORIGINS = ("TRTSDT", "RANDDT")
_TERMS = ("DECOD", "TRT", "TERM")
_DETAILS = ("TOXGR", "SEV", "DOSE", "AENDT")
_SAID_ELSEWHERE = frozenset(
    ("STUDYID", "USUBJID", "PARAMCD", "PARAM", "PARCAT1", "PARCAT2", "ADT", "ADY", "AVAL", "AVALC", "AVALU", "CNSR")
) | {"EVNTDESC", "CNSDTDSC", "REASON", "ANL01FL", "ABLFL", "SRCDOM", "SRCVAR", "SRCSEQ"}


class Profiles:
    """`adam` needs only the datasets that are to be shown."""

    def __init__(self, rules: Json, adam: Mapping[str, Dataset]) -> None:
        self.rules = rules
        self.adam = {
            name: replace(data, columns={n: c for n, c in data.columns.items() if n not in ("STUDYID", "USUBJID")})
            for name, data in adam.items()
        }
        index = pd.Index(rules["subjects"])
        self._owners: dict[str, Indices] = {n: index.get_indexer(d.columns["USUBJID"].texts()) for n, d in adam.items()}
        self._order = {name: np.argsort(owner, kind="stable") for name, owner in self._owners.items()}
        self._owners = {name: owner[self._order[name]] for name, owner in self._owners.items()}
        self._populations = {name: set(unpack(one["set"]).tolist()) for name, one in rules["populations"].items()}
        self._endpoints_of: dict[tuple[str, str], list[str]] = defaultdict(list)
        for name, rule in rules["endpoints"].items():
            for code in rule["codes"]:
                self._endpoints_of[rule["dataset"], code].append(name)

    def between(self, first: int, end: int) -> Iterator[Json]:
        """The profiles of the subjects at these positions, without `end`."""
        rows = {name: self._rows(name, first, end) for name in self.adam}
        for position in range(first, end):
            yield self._profile(position, {name: own[position - first] for name, own in rows.items()})

    def _rows(self, dataset: str, first: int, end: int) -> list[list[tuple[str, ...]]]:
        """Each subject's records as text."""
        bounds = np.searchsorted(self._owners[dataset], np.arange(first, end + 1))
        selection = self._order[dataset][bounds[0] : bounds[-1]]
        columns = [column.take(selection).texts().tolist() for column in self.adam[dataset].columns.values()]
        rows, starts = list(zip(*columns, strict=True)) or [()] * len(selection), (bounds - bounds[0]).tolist()
        return [rows[starts[i] : starts[i + 1]] for i in range(end - first)]

    def _profile(self, position: int, rows: dict[str, list[tuple[str, ...]]]) -> Json:
        def records(dataset: str) -> list[Record]:
            names = list(self.adam[dataset].columns) if dataset in self.adam else []
            return [dict(zip(names, row, strict=True)) for row in rows.get(dataset, [])]

        endpoints, datasets = self.rules["endpoints"], self.rules["datasets"]
        of_endpoint: dict[str, list[Record]] = {name: [] for name in endpoints}
        for dataset in dict.fromkeys(rule["dataset"] for rule in endpoints.values()):
            for record in records(dataset):
                for name in self._endpoints_of[dataset, record["PARAMCD"]]:
                    if all(record.get(key, "") in values for key, values in endpoints[name]["categories"].items()):
                        of_endpoint[name].append(record)
        populations = [name for name, members in self._populations.items() if position in members]
        subject = _Subject(self.rules, position, next(iter(records(SUBJECTS)), {}), populations, of_endpoint)

        timeline = [*subject.milestones(self.adam.get(SUBJECTS)), *subject.endpoint_events()]
        for name, about in datasets.items():
            if about["dated"] and name != SUBJECTS:
                timeline += subject.occurrences(name, records(name))
        return {
            "populations": populations,
            "origin": subject.origin,
            "timeline": sorted(timeline, key=lambda event: (not event[0], event[0])),
            "endpoints": {name: subject.derivation(name) for name in endpoints},
            "records": {name: own for name, own in rows.items() if name in datasets},
        }


@dataclass
class _Subject:
    """A line of the timeline is date, day, source, what, value and note.

    A line of a derivation is date, the endpoint's own day, value, status, reason and source record.
    """

    rules: Json
    position: int
    values: Record
    populations: list[str]
    of_endpoint: dict[str, list[Record]]

    @cached_property
    def origin(self) -> str:
        """The variable that is day 1 of the timeline."""
        return next((name for name in _ORIGINS if self.values.get(name)), "")

    def day(self, text: str) -> str:
        return _day(text, self.values.get(self.origin, ""))

    def milestones(self, adsl: Dataset | None) -> Iterator[list[str]]:
        for name, column in adsl.columns.items() if adsl else ():
            if column.type == "date" and (when := self.values.get(name)):
                imputed = "Imputed" if self.values.get(f"{name}F") else ""
                yield [when, self.day(when), SUBJECTS.upper(), name, column.label, imputed]

    def endpoint_events(self) -> Iterator[list[str]]:
        for name, lines in self.lines.items():
            label = self.rules["endpoints"][name]["label"] or name
            for when, _, value, status, reason, *_ in lines:
                if when:
                    note = f"Not counted: {reason}" if status == NOT_COUNTED else reason
                    yield [when, self.day(when), name, label, value, note]

    def occurrences(self, dataset: str, records: list[Record]) -> Iterator[list[str]]:
        """Events, doses and medications, each with the derived flags that it has."""
        names = list(records[0]) if records else []
        term = next((name for ending in _TERMS for name in names if name.endswith(ending)), "PARAM")
        details = [name for ending in _DETAILS for name in names if name.endswith(ending)]
        flags = [name for name in self.rules["datasets"][dataset]["rules"] if name.endswith("FL") and name in names]
        for record in records:
            value = ", ".join(f"{name} {record[name]}" for name in details if record[name])
            has, lacks = ([name for name in flags if (record[name] == "Y") == wanted] for wanted in (True, False))
            note = "; ".join(
                f"{what}: {', '.join(own)}" for what, own in (("Flagged", has), ("Not flagged", lacks)) if own
            )
            yield [record["ASTDT"], self.day(record["ASTDT"]), dataset.upper(), record.get(term, ""), value, note]

    @cached_property
    def lines(self) -> dict[str, list[list[str]]]:
        """Each endpoint's own records. A last item has the variables that the others do not show."""
        lines = {}
        for name, records in self.of_endpoint.items():
            variables = self.rules["endpoints"][name]["variables"]
            further = [variable for variable in variables if variable not in _SAID_ELSEWHERE]
            lines[name] = [self._line(name, record, "ANL01FL" in variables, further) for record in records]
        return lines

    def _line(self, name: str, record: Record, flagged: bool, further: Sequence[str]) -> list[str]:
        get = record.get
        when, status = get("ADT", ""), ""
        if flagged:
            status = COUNTED if record["ANL01FL"] == "Y" else "baseline" if get("ABLFL") == "Y" else NOT_COUNTED
        value = get("AVALC") or (get("AVAL") and f"{record['AVAL']} {get('AVALU', '')}".rstrip()) or ""
        reason = get("REASON", "")
        if get("CNSR"):
            value = f"{'event' if record['CNSR'] == '0' else 'censored'}, {value or 'no duration'}"
            at = f"Censored at: {record['CNSDTDSC']}" if get("CNSDTDSC") else ""
            reason = ". ".join(filter(None, (get("EVNTDESC"), at, reason)))
        if record["PARAMCD"] != name or get("PARCAT1"):
            value = f"{' '.join(filter(None, (get('PARCAT1'), record['PARAMCD'])))}: {value}"
        source = f"{record['SRCDOM']}.{get('SRCVAR', '')}" if get("SRCDOM") else ""
        source += f" #{record['SRCSEQ']}" if source and get("SRCSEQ") else ""
        more = ", ".join(f"{variable} {record[variable]}" for variable in further if get(variable))
        return [when, get("ADY") or _day(when, get("STARTDT", "")), value, status, reason, source, more]

    def derivation(self, name: str) -> Json:
        rule, lines = self.rules["endpoints"][name], self.lines[name]
        found: Json = {"values": [(variable, self.values.get(variable, "")) for variable in rule["subject_variables"]]}
        if not lines:
            outside = rule["population"] in self.rules["populations"] and rule["population"] not in self.populations
            why = f": not in {self.rules['populations'][rule['population']]['label']}" if outside else ""
            return found | {"absent": f"No record{why}."}
        return found | {"records": lines, "inputs": {other: self._weighed(name, other) for other in rule["inputs"]}}

    def _weighed(self, name: str, other: str) -> list[list[str]]:
        """The records of an endpoint that another builds on, with what each is to that one."""
        rule, own = self.rules["endpoints"][name], self.lines[name]
        if len(own) > 1 or "ANL01FL" in rule["variables"]:
            return []  # each of its records cites its own source
        weighs, result = other == rule["weighs"], self.of_endpoint[name][0]
        reasons = rule["set_aside"].get(str(self.position), {}) if weighs else {}
        lines = []
        for when, day, value, status, reason, source, more in self.lines[other]:
            if status in (COUNTED, ""):
                if weighs and when == result.get("CONFDT"):
                    status = "confirms"
                elif when in reasons:
                    status, reason = NOT_COUNTED, reasons[when]
                elif source and (when, source) == (own[0][0], own[0][5]):
                    status = DECIDES
                elif not weighs:
                    status = ""
            lines.append([when, day, value, status, reason, source, more])
        return lines


@lru_cache(maxsize=2**12)
def _day(text: str, origin: str) -> str:
    """There is no day 0."""
    try:
        days = (date.fromisoformat(text[:10]) - date.fromisoformat(origin[:10])).days
    except ValueError:
        return ""
    return str(days + (days >= 0))
