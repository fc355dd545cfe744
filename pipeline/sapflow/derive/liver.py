"""Liver tests as multiples of the upper limit of normal, and the laboratory criteria of Hy's law."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, get_args

import numpy as np
import pandas as pd

from sapflow.datasets.table import NAN
from sapflow.derive import adam
from sapflow.derive.adam import Endpoint, Trace
from sapflow.derive.study import Study
from sapflow.derive.variables import DECIMAL_PLACES
from sapflow.findings import Finding, where_of
from sapflow.spec.models import EndpointOptions
from sapflow.spec.options import Count, Kind, Name, Positive
from sapflow.spec.where import Expression

Test = Literal["ALT", "AST", "BILI", "ALP"]
PEAKS: dict[str, tuple[str, tuple[Test, ...]]] = {
    "ALTULN": ("ALT", ("ALT",)),
    "ASTULN": ("AST", ("AST",)),
    "ATULN": ("ALT or AST", ("ALT", "AST")),
    "BILIULN": ("Total bilirubin", ("BILI",)),
    "ALPULN": ("Alkaline phosphatase", ("ALP",)),
}
HYS_LAW = "HYSLAW"


class LiverTests(EndpointOptions):
    """Each subject's peaks over ULN (ALTULN, ASTULN, ATULN, BILIULN, ALPULN), and HYSLAW. Goes to ADDILI."""

    dataset: Name = "adlb"
    """The laboratory values."""
    where: Expression | None = None
    """Which records count, such as those on treatment."""
    parameter: Expression = Expression("PARAMCD")
    """What names the test."""
    codes: dict[Test, str] = {}
    """The study's code for ALT, AST, BILI or ALP, where it is another."""
    value: Expression = Expression("AVAL")
    """The value."""
    uln: Expression = Expression("ANRHI")
    """The upper limit of normal."""
    date: Expression = Expression("ADT")
    """The date of the sample."""
    aminotransferase: Positive = 3
    """The multiple of ULN that ALT or AST must exceed."""
    bilirubin: Positive = 2
    """The multiple that total bilirubin must exceed."""
    alp_below: Positive | None = 2
    """No alkaline phosphatase from the one sample to the other may reach this multiple. `null` ignores it."""
    within_days: Count = 30
    """The greatest difference between the two samples, in either order."""
    inclusive: bool = False
    """A value on a multiple counts as above it."""

    def exceeds(self, ratio: Any, multiple: float) -> Any:
        return ratio >= multiple if self.inclusive else ratio > multiple


@dataclass(eq=False)
class LiverPeaks(Endpoint):
    options: LiverTests

    described_as = "an endpoint of kind liver_tests"


class Sample(NamedTuple):
    test: str
    date: float
    ratio: float
    trace: Trace


def hys_law(samples: list[Sample], rule: LiverTests) -> tuple[Sample, Sample] | None:
    """The first raised aminotransferase with a raised bilirubin near it, and no cholestasis between them."""
    raised = [s for s in samples if s.test in ("ALT", "AST") and rule.exceeds(s.ratio, rule.aminotransferase)]
    jaundice = [s for s in samples if s.test == "BILI" and rule.exceeds(s.ratio, rule.bilirubin)]
    cholestasis = [s.date for s in samples if s.test == "ALP" and rule.alp_below and s.ratio >= rule.alp_below]
    for enzyme in raised:
        for bilirubin in jaundice:
            first, last = sorted((enzyme.date, bilirubin.date))
            if last - first <= rule.within_days and not any(first <= date <= last for date in cholestasis):
                return enzyme, bilirubin
    return None


def liver_tests(study: Study, name: str, options: LiverTests) -> LiverPeaks:
    rows: list[tuple[int, str, str, Sample, str, str]] = []
    for subject, samples in _samples(study, options):
        for code, (label, tests) in PEAKS.items():
            if own := [sample for sample in samples if sample.test in tests]:
                peak = max(own, key=lambda sample: sample.ratio)
                rows.append((subject, code, f"Peak {label} (x ULN)", peak, "", f"Highest {peak.test} over ULN"))
        tested = {sample.test for sample in samples}
        if "BILI" in tested and tested & {"ALT", "AST"}:
            sample, verdict, reason = Sample("", NAN, NAN, Trace()), "N", "Criteria not met"
            if pair := hys_law(samples, options):
                sample, verdict = pair[0]._replace(ratio=NAN), "Y"
                reason = f"{pair[0].test} and bilirubin raised {abs(pair[0].date - pair[1].date):.0f} days apart"
            rows.append((subject, HYS_LAW, "Laboratory criteria of Hy's law", sample, verdict, reason))
    columns = adam.columns(
        [row[3].trace for row in rows],
        PARAMCD=[row[1] for row in rows],
        PARAM=[row[2] for row in rows],
        PARCAT2=[name.upper()] * len(rows),
        ADT=[row[3].date for row in rows],
        AVAL=[row[3].ratio for row in rows],
        AVALC=[row[4] for row in rows],
        REASON=[row[5] for row in rows],
    )
    return LiverPeaks(adam.positions(row[0] for row in rows), columns, "addili", options)


def _samples(study: Study, options: LiverTests) -> Iterator[tuple[int, list[Sample]]]:
    source = study.dataset(options.dataset)
    tests = {options.codes.get(test, test): test for test in get_args(Test)}
    parameter = source.texts(options.parameter)
    for code in sorted(set(tests) - set(pd.unique(parameter))):
        message = f"{source.name} has no {options.parameter} '{code}'. Name the study's code under 'codes'."
        study.findings.append(Finding("empty_selection", message, where_of(options.kind), severity="warning"))
    selected = study.select(source, options.where, options.population)
    selected = selected[pd.Index(parameter[selected]).isin(tests)]
    value, limit = source.numbers(options.value, selected), source.numbers(options.uln, selected)
    date = source.dates(options.date, selected)
    for position in selected[~np.isnan(value) & (~(limit > 0) | np.isnan(date))].tolist():
        source.report(position, "doubtful_value", "the liver test lacks its upper limit of normal or its date")
    ratio = np.round(value / np.where(limit > 0, limit, NAN), DECIMAL_PLACES)
    order = np.lexsort((source.sequence[selected], date, source.subject[selected]))
    order = order[~np.isnan(ratio[order])]
    selected = selected[order]
    names = map(tests.__getitem__, parameter[selected])
    samples = map(Sample, names, date[order].tolist(), ratio[order].tolist(), source.traces(options.value, selected))
    return adam.by_subject(source.subject[selected], list(samples))


ENDPOINTS = {"liver_tests": Kind(LiverTests, liver_tests)}
