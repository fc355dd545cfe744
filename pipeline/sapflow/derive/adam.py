"""The shape of derived records: ADaM's variables, and the trace from a record to its source."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise, repeat
from operator import itemgetter
from typing import Any, ClassVar, NamedTuple, TypeVar

import numpy as np

from sapflow.datasets.table import NAN, Column, Indices, Type
from sapflow.spec.where import Expression

T = TypeVar("T")
N = TypeVar("N", bound=tuple[Any, ...])

DATASET_LABELS = {
    "adsl": "Subject-Level Analysis Dataset",
    "adrs": "Tumor Response Analysis Dataset",
    "adpsa": "PSA Analysis Dataset",
    "adtte": "Time-to-Event Analysis Dataset",
    "addv": "Protocol Deviations Analysis Dataset",
    "adaette": "Adverse Event Timing Analysis Dataset",
    "addili": "Liver Injury Analysis Dataset",
    "adtr": "Tumor Results Analysis Dataset",
    "adpp": "PK Parameters Analysis Dataset",
    "addlt": "Dose-Limiting Toxicity Analysis Dataset",
    "adada": "Anti-Drug Antibody Analysis Dataset",
    "adexsum": "Exposure Summary Analysis Dataset",
}

VARIABLES: dict[str, tuple[Type, str]] = {
    # In the order in which derived datasets hold them.
    "STUDYID": ("text", "Study Identifier"),
    "USUBJID": ("text", "Unique Subject Identifier"),
    "PARAMCD": ("text", "Parameter Code"),
    "PARAM": ("text", "Parameter"),
    "PARCAT1": ("text", "Parameter Category 1"),
    "PARCAT2": ("text", "Parameter Category 2"),
    "AVISIT": ("text", "Analysis Visit"),
    "STARTDT": ("date", "Time-to-Event Origin Date for Subject"),
    "ADT": ("date", "Analysis Date"),
    "ADY": ("number", "Analysis Relative Day"),
    "ASTDT": ("date", "Analysis Start Date"),
    "AENDT": ("date", "Analysis End Date"),
    "AVAL": ("number", "Analysis Value"),
    "AVALC": ("text", "Analysis Value (C)"),
    "AVALU": ("text", "Analysis Value Unit"),
    "BASE": ("number", "Baseline Value"),
    "CHG": ("number", "Change from Baseline"),
    "PCHG": ("number", "Percent Change from Baseline"),
    "NADIR": ("number", "Lowest Earlier Value"),
    "CNSR": ("number", "Censor"),
    "EVNTDESC": ("text", "Event or Censoring Description"),
    "CNSDTDSC": ("text", "Censor Date Description"),
    "RESPDT": ("date", "Date of First Response"),
    "CONFDT": ("date", "Date of Confirmation"),
    "ABLFL": ("text", "Baseline Record Flag"),
    "ANL01FL": ("text", "Analysis Flag 01: Record Counts"),
    "REASON": ("text", "Rule That Decided"),
    "SRCDOM": ("text", "Source Data"),
    "SRCVAR": ("text", "Source Variable"),
    "SRCSEQ": ("number", "Source Sequence Number"),
}

USUAL_LABELS = {name: label for name, (_, label) in VARIABLES.items() if not name.startswith("ANL")} | {
    # For the columns of a file that has no labels.
    "SUBJID": "Subject Identifier for the Study",
    "SITEID": "Study Site Identifier",
    "COUNTRY": "Country",
    "AGE": "Age",
    "SEX": "Sex",
    "RACE": "Race",
    "ETHNIC": "Ethnicity",
    "ARM": "Description of Planned Arm",
    "ACTARM": "Description of Actual Arm",
    "TRT01P": "Planned Treatment for Period 01",
    "TRT01A": "Actual Treatment for Period 01",
    "RFICDT": "Date of Informed Consent",
    "RANDDT": "Date of Randomization",
    "TRTSDT": "Date of First Exposure to Treatment",
    "TRTEDT": "Date of Last Exposure to Treatment",
    "DTHDT": "Date of Death",
    "LSTALVDT": "Date Last Known Alive",
    "ITTFL": "Intent-To-Treat Population Flag",
    "SAFFL": "Safety Population Flag",
    "AVISITN": "Analysis Visit (N)",
    "ANRLO": "Analysis Normal Range Lower Limit",
    "ANRHI": "Analysis Normal Range Upper Limit",
    "AEBODSYS": "Body System or Organ Class",
    "AEDECOD": "Dictionary-Derived Term",
    "AESER": "Serious Event",
    "AETOXGR": "Standard Toxicity Grade",
}


class Trace(NamedTuple):
    """The source record of a derived value: SRCDOM, SRCVAR and SRCSEQ."""

    dataset: str = ""
    variable: str = ""
    sequence: float = NAN

    @classmethod
    def to(cls, dataset: str, expression: Expression) -> "Trace":
        return cls(dataset.upper(), " ".join(expression.names))

    def at(self, sequence: float) -> "Trace":
        return Trace(self.dataset, self.variable, sequence)


@dataclass(eq=False)
class Endpoint:
    """The records that an endpoint derives. Subclasses add what later endpoints build on."""

    subject: Indices
    """Each record's position among the subjects."""
    columns: dict[str, Column]
    adam: str
    """The derived dataset that usually receives them."""

    described_as: ClassVar[str] = "an endpoint"


def columns(traces: Sequence[Trace], **values: Iterable[Any]) -> dict[str, Column]:
    """ADaM variables from their values, with the traces as SRCDOM, SRCVAR and SRCSEQ."""
    made = {name: Column.of(values[name], *VARIABLES[name]) for name in values}
    for i, (name, dtype) in enumerate((("SRCDOM", object), ("SRCVAR", object), ("SRCSEQ", float))):
        made[name] = Column(np.fromiter(map(itemgetter(i), traces), dtype, len(traces)), *VARIABLES[name])
    return made


def tuples(type: type[N], *fields: Iterable[Any]) -> list[N]:
    """Named tuples from all their fields' values, several times faster than by calling the class."""
    return list(map(tuple.__new__, repeat(type), zip(*fields, strict=False)))


def positions(subjects: Iterable[int]) -> Indices:
    return np.fromiter(subjects, dtype=np.intp)


def by_subject(subject: Indices, items: list[T]) -> Iterator[tuple[int, list[T]]]:
    """Each subject's position and items, from items that are sorted by subject."""
    starts = np.flatnonzero(np.diff(subject, prepend=-1)).tolist()
    for start, end in pairwise([*starts, len(items)]):
        yield int(subject[start]), items[start:end]
