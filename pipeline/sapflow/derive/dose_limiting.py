"""Dose-limiting toxicities (DLTs) in the observation window, and who is evaluable for them."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from pydantic import Field

from sapflow.datasets.table import Column
from sapflow.derive import adam
from sapflow.derive.adam import Endpoint, Trace
from sapflow.derive.dates import study_days
from sapflow.derive.study import Study
from sapflow.findings import collect
from sapflow.spec.models import SUBJECTS, EndpointOptions
from sapflow.spec.options import Kind, Name
from sapflow.spec.where import Expression

Status = Literal["Y", "N", "NE", "PENDING"]


class DoseLimitingToxicity(EndpointOptions):
    """A record for each DLT, with AVALC Y, and one for each other treated subject: N, NE or PENDING. Goes to ADDLT."""

    dataset: Name = "adae"
    """The adverse events."""
    where: Expression | None = None
    """What every DLT must be, such as related to the drug."""
    criteria: dict[str, Expression] = Field(min_length=1)
    """Each kind of DLT, and its condition. The first that holds is the record's REASON."""
    undecided: Expression | None = None
    """Events that may yet become a DLT, such as an ongoing grade 3. They keep a subject without a DLT PENDING."""
    term: Expression = Expression("AEDECOD")
    """The name of the event, for DLTTERM."""
    date: Expression = Expression("ASTDT")
    """Its onset. An event without one counts, and is a finding."""
    origin: Expression = Expression("TRTSDT")
    """The subject's first dose, which is day 1."""
    window_days: int = Field(ge=1)
    """The last day of the observation window."""
    observed_until: Expression
    """The subject's last date of observation. One without a DLT is evaluable if it reaches the end of the window."""
    withdrawn: Expression
    """Subjects whose observation has ended. Short of the window's end they are NE, and others are PENDING."""
    requires: dict[str, Expression] = {}
    """Further conditions that a subject without a DLT must meet, such as enough doses, each with its label."""


class Outcome(NamedTuple):
    status: Status
    date: float
    reason: str
    trace: Trace
    term: str = ""


@dataclass(eq=False)
class Toxicities(Endpoint):
    status: dict[int, Status]
    """In the order of the subjects' first doses."""
    window_days: int

    described_as = "an endpoint of kind dose_limiting_toxicity"


def dose_limiting_toxicity(study: Study, name: str, options: DoseLimitingToxicity) -> Toxicities:
    subjects = study.subjects
    origin, observed = subjects.dates(options.origin), subjects.dates(options.observed_until)
    withdrawn = subjects.where(options.withdrawn)
    met = dict(zip(options.requires, collect(subjects.where, options.requires.values()), strict=True))
    events, trace = _events(study, options), Trace.to(SUBJECTS, options.observed_until)

    def without_dlt(subject: int) -> Outcome:
        end = origin[subject] + options.window_days - 1
        if not observed[subject] >= end:
            if withdrawn[subject]:
                return Outcome("NE", observed[subject], "Withdrew before the end of the window", trace)
            return Outcome("PENDING", observed[subject], "Still in the window", trace)
        if unmet := [label for label, holds in met.items() if not holds[subject]]:
            return Outcome("NE", end, f"Not met: {unmet[0]}", trace)
        return Outcome("N", end, "Completed the window without a DLT", trace)

    treated = np.flatnonzero(study.population(options.population) & ~np.isnan(origin)).tolist()
    outcomes = {subject: events.get(subject) or [without_dlt(subject)] for subject in treated}
    for subject in treated:
        if subject not in events and np.isnan(observed[subject]):
            message = f"{options.observed_until} is missing, so the DLT window does not count as completed"
            subjects.report(subject, "dlt_window", message)
    rows = [outcome for own in outcomes.values() for outcome in own]
    positions = adam.positions(subject for subject, own in outcomes.items() for _ in own)
    date = np.array([row.date for row in rows], dtype=float)
    columns = adam.columns(
        [row.trace for row in rows],
        ADT=date,
        ADY=study_days(date, origin[positions]),
        AVALC=[row.status for row in rows],
        REASON=[row.reason for row in rows],
    )
    columns["DLTTERM"] = Column.of([row.term for row in rows], "text", "Dose-Limiting Event")
    status = {subject: outcomes[subject][0].status for subject in sorted(treated, key=lambda s: origin[s])}
    return Toxicities(positions, columns, "addlt", status, options.window_days)


def _events(study: Study, options: DoseLimitingToxicity) -> dict[int, list[Outcome]]:
    """Each subject's DLTs by onset: events that meet a criterion, and start in the window. Or an undecided one."""
    source = study.dataset(options.dataset)
    holds = np.array(collect(source.where, options.criteria.values()))
    undecided = source.where(options.undecided, default=False)
    eligible = source.where(options.where) & study.population(options.population)[source.subject]
    selected = np.flatnonzero(eligible & (holds.any(axis=0) | undecided))
    date = source.dates(options.date, selected)
    elapsed = date - study.subjects.dates(options.origin)[source.subject[selected]]
    terms, traces = source.texts(options.term, selected), source.traces(options.term, selected)
    found: dict[int, list[Outcome]] = {}
    waiting: dict[int, list[Outcome]] = {}
    for i in np.lexsort((source.sequence[selected], date)).tolist():
        position, subject = int(selected[i]), int(source.subject[selected[i]])
        if elapsed[i] < 0 or elapsed[i] >= options.window_days:
            continue
        if np.isnan(date[i]):
            source.report(position, "undated_event", f"{terms[i]} has no {options.date}, so it counts in the window")
        if holds[:, position].any():
            criterion = list(options.criteria)[int(holds[:, position].argmax())]
            found.setdefault(subject, []).append(Outcome("Y", date[i], criterion, traces[i], terms[i]))
        else:
            waiting.setdefault(subject, [Outcome("PENDING", date[i], "An event may yet become a DLT", traces[i])])
    return waiting | found


ENDPOINTS = {"dose_limiting_toxicity": Kind(DoseLimitingToxicity, dose_limiting_toxicity)}
