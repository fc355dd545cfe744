"""The parts of a first spec that a study's datasets suggest, going by ADaM's names."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from sapflow.datasets.table import Dataset

MOST_PARAMETERS = 6
_POPULATIONS = {
    "RANDFL": ("randomized", "All Randomized Subjects"),
    "ITTFL": ("itt", "Intent-to-Treat Population"),
    "FASFL": ("full", "Full Analysis Set"),
    "SAFFL": ("safety", "Safety Population"),
    "EFFFL": ("efficacy", "Efficacy Population"),
    "PPROTFL": ("per_protocol", "Per-Protocol Population"),
}
_PLANNED = ("TRT01P", "TRTP", "ARM", "TRT01A", "ACTARM", "TRT", "TREATMENT", "COHORT")
_ACTUAL = ("TRT01A", "TRTA", "ACTARM")
_DEMOGRAPHICS = ("AGE", "AGEGR1", "SEX", "RACE", "ETHNIC", "REGION1", "WEIGHTBL", "HEIGHTBL", "BMIBL", "ECOGBL")
_DISPOSITION = ("EOTSTT", "DCTREAS", "EOSSTT", "DCSREAS", "DCDECOD")


@dataclass
class Part:
    """Lines of a spec that stand or fall together, by the section that they go into."""

    what: str
    datasets: list[str] = field(default_factory=list)
    lines: dict[str, list[str]] = field(default_factory=dict)
    problem: str = ""
    """Why it is written as comments only."""


def quoted(text: str) -> str:
    return json.dumps(" ".join(text.split()), ensure_ascii=False)


def _equals(variable: str, *values: str) -> str:
    literals = ["'" + value.replace("'", "''") + "'" for value in values]
    return f"{variable} = {literals[0]}" if len(values) == 1 else f"{variable} in ({', '.join(literals)})"


def _filled(dataset: Dataset, *names: str) -> list[str]:
    return [name for name in names if name in dataset.columns and not dataset.columns[name].missing.all()]


def _parameters(dataset: Dataset) -> dict[str, str]:
    """Each PARAMCD with its PARAM, in the file's order."""
    codes = dataset.columns["PARAMCD"].texts()
    labels = dataset.columns.get("PARAM", dataset.columns["PARAMCD"]).texts()
    first = np.flatnonzero(~pd.Index(codes).duplicated() & (codes != ""))
    return {codes[i]: labels[i] or codes[i] for i in first}


class Suggestions:
    def __init__(self, datasets: dict[str, Dataset]) -> None:
        self.datasets, self.adsl = datasets, datasets["adsl"]
        flags = [flag for flag in _filled(self.adsl, *_POPULATIONS) if "Y" in set(self.adsl.columns[flag].texts())]
        self.populations = {"all": "{label: All Subjects}"}
        for name, label, flag in ((*_POPULATIONS[flag], flag) for flag in flags):
            self.populations[name] = f"{{label: {label}, where: {flag} = 'Y'}}"
        for name, label, date in (("randomized", "Randomized", "RANDDT"), ("safety", "Treated", "TRTSDT")):
            if _filled(self.adsl, date):
                self.populations.setdefault(name, f"{{label: All {label} Subjects, where: {date} is not missing}}")
        self.efficacy = next(
            name for name in ("itt", "full", "randomized", "safety", "all") if name in self.populations
        )
        self.safety = next(name for name in ("safety", self.efficacy) if name in self.populations)
        self.planned = _filled(self.adsl, *_PLANNED)[:1]
        self.actual = _filled(self.adsl, *_ACTUAL)[:1] or self.planned
        self._numbers: dict[str, int] = {}

    def base(self) -> Part:
        lines = {"populations": [f"{name}: {entry}" for name, entry in self.populations.items()]}
        if self.planned:
            lines["columns"] = [
                f"planned: {{variable: {self.planned[0]}, total: true}}",
                f"planned_arms: {self.planned[0]}",
                f"actual: {{variable: {self.actual[0]}, total: true}}",
            ]
        rows = ", ".join(f"{{population: {name}}}" for name in self.populations)
        lines["outputs"] = self._output(
            "14.1", "summary_table", "Analysis Populations", "all", "planned", rows=f"[{rows}]"
        )
        return Part("the subjects", ["adsl"], lines)

    def parts(self) -> Iterator[Part]:
        for title, names in (
            ("Demographics and Baseline Characteristics", _DEMOGRAPHICS),
            ("Disposition", _DISPOSITION),
        ):
            if rows := ", ".join(_filled(self.adsl, *names)):
                output = self._output("14.1", "summary_table", title, self.efficacy, "planned", rows=f"[{rows}]")
                yield Part(title.lower(), [], {"outputs": output})
        derives_response = False
        for name, dataset in self.datasets.items():
            has = set(dataset.columns).issuperset
            if has(["PARAMCD", "AVAL", "CNSR"]):
                yield from self._times_to_event(name, dataset)
            elif has(["PARAMCD", "ADT", "AVALC"]) and "OVR" in _parameters(dataset) and not derives_response:
                derives_response = True
                yield from self._response(name)
        events = [(n, d) for n, d in self.datasets.items() if n.startswith(("adae", "ae")) and _filled(d, "AEDECOD")]
        yield from (self._adverse_events(*pair) for pair in events)
        for name, dataset in self.datasets.items():
            if name.startswith(("adlb", "advs", "adeg")) and len(_filled(dataset, "PARAMCD", "AVAL", "AVISIT")) == 3:
                yield self._by_visit(name, dataset)
        yield from (self._listing(*pair) for pair in events)

    def _output(self, chapter: str, kind: str, title: str, population: str, columns: str, **keys: str) -> list[str]:
        number = self._numbers[chapter] = self._numbers.get(chapter, 0) + 1
        common = {"kind": kind, "title": quoted(title), "population": population}
        common |= {"columns": columns} if columns and self.planned else {}
        return [
            f'- id: "{chapter}.{number}"',
            *(f"  {key}: {value}" for key, value in (common | keys).items() if value),
        ]

    def _survival(self, title: str, **source: str) -> list[str]:
        table = self._output("14.2", "survival_table", title, self.efficacy, "planned", **source)
        return table + self._output("14.2", "kaplan_meier_plot", title, self.efficacy, "planned_arms", **source)

    def _times_to_event(self, name: str, dataset: Dataset) -> Iterator[Part]:
        for code, label in list(_parameters(dataset).items())[:MOST_PARAMETERS]:
            own = dataset.take(dataset.columns["PARAMCD"].texts() == code)
            where = quoted(_equals("PARAMCD", code))
            part = Part(f"{code} in {name}", [name], {"outputs": self._survival(label, dataset=name, where=where)})
            if not _in_days(own):
                part.problem = "neither AVALU nor ADT - STARTDT shows that AVAL is in days, as these outputs need."
            yield part

    def _response(self, name: str) -> Iterator[Part]:
        origin = next(iter(_filled(self.adsl, "RANDDT", "TRTSDT")), "TRTSDT")
        endpoints = [
            f"OVR: {{kind: tumor_assessments, label: Overall Response, dataset: {name}, where: PARAMCD = 'OVR',",
            f"      origin: {origin}}}",
            "CBOR:",
            "  kind: best_overall_response",
            "  label: Confirmed Best Overall Response",
            "  assessments: OVR",
            "  sd_minimum_days: 42",
            "  confirm: {days: 28, max_ne: 1, max_sd: 0}   # and how many NE and SD may lie in between",
        ]
        title = "Confirmed Best Overall Response"
        outputs = self._output("14.2", "response_table", title, self.efficacy, "planned", endpoint="CBOR")
        rules = "A response is confirmed after 28 days, and stable disease lasts 42 days."
        if "DTHDT" in self.adsl.columns and not any("CNSR" in dataset.columns for dataset in self.datasets.values()):
            endpoints.append(
                "PFS: {kind: progression_free_survival, label: Progression-Free Survival, assessments: OVR,"
            )
            endpoints.append(
                f"      population: {self.efficacy}}}   # see its `censor` for new therapy and missed visits"
            )
            outputs += self._survival("Progression-Free Survival", endpoint="PFS")
            rules += " Neither new therapy nor missed assessments censor PFS."
        assumption = f"- {quoted(f'Not yet checked against the SAP: time runs from {origin}. {rules}')}"
        yield Part(
            f"response in {name}", [name], {"endpoints": endpoints, "outputs": outputs, "assumptions": [assumption]}
        )

    def _adverse_events(self, name: str, dataset: Dataset) -> Part:
        emergent = ["TRTEMFL = 'Y'"] * ("TRTEMFL" in dataset.columns)
        title = "Treatment-Emergent Adverse Events" if emergent else "All Recorded Adverse Events"
        terms = ", ".join([*_filled(dataset, "AEBODSYS", "AESOC")[:1], "AEDECOD"])
        selections = {title: emergent}
        if _filled(dataset, "AESER"):
            selections[f"{title}: Serious"] = [*emergent, "AESER = 'Y'"]
        outputs = []
        for heading, conditions in selections.items():
            keys = {"dataset": name, "where": " and ".join(conditions), "terms": f"[{terms}]"}
            outputs += self._output("14.3", "incidence_table", heading, self.safety, "actual", **keys)
        return Part(f"adverse events in {name}", [name], {"outputs": outputs})

    def _listing(self, name: str, dataset: Dataset) -> Part:
        listed = ", ".join(_filled(dataset, "AEDECOD", "ASTDT", "AENDT", "AETOXGR", "AESEV", "AESER", "AEREL"))
        keys = {"dataset": name, "order": "".join(_filled(dataset, "ASTDT")), "variables": f"[{listed}]"}
        outputs = self._output("16.2", "listing", "Adverse Events", self.safety, "", **keys)
        return Part(f"the listing of {name}", [name], {"outputs": outputs})

    def _by_visit(self, name: str, dataset: Dataset) -> Part:
        """The first few parameters that have at most one value for a subject at a visit."""
        conditions = ["AVISIT is not missing"]
        counts = ~dataset.columns["AVISIT"].missing & ~dataset.columns["AVAL"].missing
        if "DTYPE" in dataset.columns:
            conditions.append("DTYPE is missing")
            counts &= dataset.columns["DTYPE"].missing
        visits = dataset.columns["AVISIT"].texts()
        if any(re.match("(?i)unscheduled", visit) for visit in pd.unique(visits)):
            conditions.append("not upcase(AVISIT) =: 'UNSCHEDULED'")
            counts &= ~pd.Series(visits).str.upper().str.startswith("UNSCHEDULED").to_numpy()
        timepoint = _filled(dataset, "ATPT")
        keys = ["USUBJID", "PARAMCD", "AVISIT", *timepoint]
        frame = pd.DataFrame({key: dataset.columns[key].texts()[counts] for key in keys})
        repeated = set(frame["PARAMCD"][frame.duplicated()])
        single = [code for code in pd.unique(frame["PARAMCD"]) if code and code not in repeated]
        where = " and ".join([_equals("PARAMCD", *(single or list(repeated) or [""])[:MOST_PARAMETERS]), *conditions])
        options = {"dataset": name, "where": quoted(where), "timepoint": "".join(timepoint)}
        options["parameter"] = "" if "PARAM" in dataset.columns else "PARAMCD"
        options["values"] = "{Value: AVAL, Change from baseline: CHG}" * len(_filled(dataset, "CHG"))
        title = f"Selected Parameters of {name.upper()} by Visit"
        output = self._output("14.4", "visit_table", title, self.safety, "actual", **options)
        return Part(f"values by visit in {name}", [name], {"outputs": output})


def _in_days(dataset: Dataset) -> bool:
    if _filled(dataset, "AVALU"):
        return {unit.upper() for unit in dataset.columns["AVALU"].texts()} <= {"DAY", "DAYS", "D", ""}
    types = {"AVAL": "number", "ADT": "date", "STARTDT": "date"}
    if any(not _filled(dataset, name) or dataset.columns[name].type != type for name, type in types.items()):
        return False
    value, end, start = (dataset.columns[name].values for name in types)
    return not (np.abs(value - (end - start)) > 1).any()
