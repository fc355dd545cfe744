"""Cut a study's datasets as they are read, and find the cutoff that a snapshot stands for."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np
import pandas as pd

from sapflow.datasets import checks
from sapflow.datasets.cut import Counted, Cut, identifiers, with_subject_rules
from sapflow.datasets.table import NAN, Column, Dataset, Floats
from sapflow.derive.dates import ImputedDate
from sapflow.derive.study import Study, entry
from sapflow.derive.time_to_event import TimesToEvent
from sapflow.findings import Finding, InputError, spec_error, unknown, where_of
from sapflow.spec.models import SUBJECTS, DatasetOptions, Spec
from sapflow.spec.snapshots import CUTOFF_VARIABLE, EventCount, SubjectCut

Read = Callable[[str, DatasetOptions], Dataset]


@dataclass
class Cutter:
    """Reads datasets as they stood at a cutoff."""

    spec: Spec
    read_whole: Read
    cutoff: float = NAN
    own_days: dict[str, float] | None = None
    """Each subject's own cutoff."""
    day_before: list[str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    counts: dict[str, list[Counted]] = field(default_factory=dict)
    _dropped: list[str] | None = None

    @property
    def cuts(self) -> bool:
        return not np.isnan(self.cutoff) or self.own_days is not None

    def per_subject(self, study: Study, options: SubjectCut) -> "Cutter":
        days = zip(study.subjects.column("USUBJID").values, study.subjects.dates(options.date), strict=True)
        names = [entry(self.spec.datasets, name, "dataset")[0] for name in options.day_before]
        return Cutter(self.spec, self.read_whole, self.cutoff, dict(days), names, self.findings)

    def read(self, name: str, options: DatasetOptions) -> Dataset:
        data = self.read_whole(name, options)
        if options.reference or "USUBJID" not in data.columns:  # the study reports a missing USUBJID
            return data
        if self.cuts:
            data = self._cut(name, data, options)
        if name == SUBJECTS and self.spec.cut:
            days = self._days(data)
            if CUTOFF_VARIABLE in data.columns and data.columns[CUTOFF_VARIABLE].type == "date":
                days = np.fmin(days, data.columns[CUTOFF_VARIABLE].values)  # the file was cut already
            data = replace(data, columns=data.columns | {CUTOFF_VARIABLE: Column(days, "date", "Data Cutoff Date")})
        return data

    def _cut(self, name: str, data: Dataset, options: DatasetOptions) -> Dataset:
        rule, dropped = entry(self.spec.cut, name, "cut rule")[1], np.zeros(len(data), bool)
        subjects = None
        if name != SUBJECTS:
            adsl = entry(self.spec.datasets, SUBJECTS, "dataset")
            if self._dropped is None:
                self.read(*adsl)
            subjects = whole if "USUBJID" in (whole := self.read_whole(*adsl)).columns else None
            rule = with_subject_rules(rule, entry(self.spec.cut, SUBJECTS, "cut rule")[1], data)
            dropped = pd.Index(identifiers(data)).isin(self._dropped or [])
        cut = Cut(name, data, self._days(data) - (name in self.day_before), rule, twins_of(options), subjects)
        result = cut.apply(dropped, "note" if name == SUBJECTS else "warning")
        cut.refuse_later_dates()
        if name == SUBJECTS:
            self._dropped = list(set(identifiers(data)) - set(identifiers(result)))
            if len(data) and not len(result):
                message = "the cut leaves no subject. Is the cutoff right?"
                cut.findings.append(Finding("cut_empty", message, data.file, severity="warning"))
        self.findings += cut.findings
        self.counts[name] = cut.counts
        return result

    def _days(self, data: Dataset) -> Floats:
        if self.own_days is None:
            return np.full(len(data), self.cutoff)
        return np.asarray(np.fmin(pd.Series(identifiers(data)).map(self.own_days).to_numpy(float), self.cutoff))


def twins_of(options: DatasetOptions) -> dict[str, str]:
    """The other name of each column that the spec renames."""
    pairs = [(ours.upper(), theirs.upper()) for ours, theirs in options.columns.items()]
    return dict(pairs) | {theirs: ours for ours, theirs in pairs}


def later_imputed_dates(study: Study) -> Iterator[Finding]:
    """A partial date stays if the cutoff falls within it, and its imputation may then put it beyond the cutoff."""
    for dataset, variables in study.spec.variables.items() if study.spec.cut else []:
        for name, options in variables.items():
            if isinstance(options, ImputedDate) and study.has("variable", dataset, name):
                records = study.dataset(dataset, or_reference=True)
                if records.is_reference:
                    continue
                date, *flag = study.variable(dataset, name).values()
                later = date.values > study.subjects.data.columns[CUTOFF_VARIABLE].values[records.subject]
                later &= ~flag[0].missing if flag else True
                if later.any():
                    message = (
                        f"{name} is imputed after the cutoff in {later.sum()} records, of which this is the first. "
                        f"Add {CUTOFF_VARIABLE} to its 'not_after', as in \"min(DTHDT, {CUTOFF_VARIABLE})\"."
                    )
                    yield checks.finding(records.data, int(later.argmax()), "cut_imputed", message, "warning")


def check_rules(spec: Spec, needed: bool) -> Iterator[Finding]:
    """Rules for datasets that do not exist and, if a cut is `needed`, datasets without a rule."""
    datasets, ruled = ({name.upper() for name in names} for names in (spec.datasets, spec.cut))
    for name in spec.cut:
        if name.upper() not in datasets:
            yield from unknown("dataset", name, spec.datasets).findings
    for name, options in spec.datasets.items():
        if needed and name.upper() not in ruled and options is not None and not options.reference:
            message = (
                f"{name} has no cut rule, so later data could leak in. "
                f"Under 'cut', give its date, as in '{name}: ADT', or declare '{name}: undated'."
            )
            yield Finding("spec", message, where_of(name))


def cutoff_at_event(options: EventCount, study_at: Callable[[float], Study]) -> float:
    """The first day whose cut data hold the events.

    That is mostly the date of the Nth event in all the data, but an event that needs confirming is known only later.
    """

    @cache
    def event_dates(cutoff: float) -> Floats:
        study = study_at(cutoff)
        outcomes = study.endpoint(options.endpoint, TimesToEvent).outcomes
        among = study.population(options.population)
        return np.sort([o.date for subject, o in outcomes.items() if among[subject] and not o.censored_at])

    def enough(cutoff: int) -> bool:
        return len(event_dates(float(cutoff))) >= options.count

    if len(known := event_dates(NAN)) < options.count:
        message = (
            f"the snapshot needs {options.count} events of {options.endpoint}, but the data hold {len(known)}. "
            "Wait for more, or give its date with --cutoff."
        )
        raise spec_error(message, options.endpoint)
    high = int(known[options.count - 1])
    low, step = high - 1, 1
    while not enough(high) or enough(low):
        if step > 2**15:
            raise InputError(Finding("cut", f"no cutoff gives {options.count} events", where_of(options.endpoint)))
        low, high, step = (low - step, low, 2 * step) if enough(low) else (high, high + step, 2 * step)
    return float(low + 1 + bisect_left(range(low + 1, high), True, key=enough))
