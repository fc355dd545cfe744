"""Exposure to each drug: doses, cumulative dose, duration and relative dose intensity.

    relative dose intensity = 100 × cumulative dose / planned dose
    planned dose            = (last dose date − first dose date + cycle) × dose per cycle / cycle

A record with a dose of 0 is neither a first nor a last dose. If the regimen changes, each stretch
between two doses is planned by the regimen of the dose that starts it.
"""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np
from pydantic import Field

from sapflow.datasets.table import NAN, Floats, Indices, map_distinct
from sapflow.derive import adam
from sapflow.derive.adam import Endpoint, Trace
from sapflow.derive.records import Records
from sapflow.derive.study import Study
from sapflow.findings import Finding, collect, suggestion, where_of
from sapflow.spec.models import EndpointOptions
from sapflow.spec.options import Kind, Many, Name, Options, Positive
from sapflow.spec.where import Expression

PARAMETERS = {
    "NDOSES": "Number of doses",
    "CUMDOSE": "Cumulative dose",
    "TRTDURD": "Duration of therapy",
    "RDI": "Relative dose intensity",
}


class Regimen(Options):
    """Another planned dose, for some subjects or records."""

    where: Expression
    """The dosing records that it applies to."""
    planned_dose: Positive
    """The dose for one cycle."""
    cycle_days: Positive
    """The length of a cycle."""


class Drug(Options):
    """A drug's planned dose."""

    planned_dose: Positive
    """The dose for one cycle, in `unit` or per m² or kg. For daily dosing, the total for one day."""
    cycle_days: Positive
    """The length of a cycle; 1 for daily dosing."""
    per: Literal["subject", "m2", "kg"] = "subject"
    """What the planned dose is relative to."""
    recorded: Literal["amount", "as_planned"] = "amount"
    """Whether the records hold the amount given, or already the dose per m² or kg."""
    unit: str = "mg"
    """The unit of the amount."""
    label: str = ""
    """Its name in tables."""
    regimens: Many[Regimen] = []
    """Exceptions. The first that applies to a record counts."""

    @property
    def dose_unit(self) -> str:
        return self.unit + {"subject": "", "m2": "/m²", "kg": "/kg"}[self.per]


class Exposure(EndpointOptions):
    """For each subject and drug: NDOSES, CUMDOSE, TRTDURD and RDI, with the drug in PARCAT1. Goes to ADEXSUM."""

    dataset: Name = "adex"
    """The dosing records."""
    where: Expression | None = None
    """Which records count, such as those of one period."""
    drug: Expression = Expression("EXTRT")
    """The drug's name, in any letter case."""
    dose: Expression = Expression("EXDOSE")
    """The dose on each day from `start` to `end`."""
    dose_is: Literal["per_day", "total"] = "per_day"
    """`total`: the dose is one administration, or the sum for the whole record."""
    start: Expression = Expression("ASTDT")
    """The first day of a record."""
    end: Expression = Expression("AENDT")
    """Its last day. If missing, a record of a drug that is not given daily lasts one day."""
    weight: Expression = Expression("WEIGHTBL")
    """In kg. A variable of the dosing records will follow the weight over time."""
    height: Expression = Expression("HEIGHTBL")
    """In cm."""
    body_surface: Literal["mosteller", "dubois"] = "mosteller"
    """The formula for body surface area."""
    drugs: dict[Name, Drug] = Field(min_length=1)
    """The drugs by name."""


class Dose(NamedTuple):
    start: float
    end: float
    times: float
    """Days on which it was given."""
    amount: float
    """In all, in the unit of the plan."""
    planned: float
    cycle: float
    position: int


class Summary(NamedTuple):
    subject: int
    drug: str
    first: float
    last: float
    values: tuple[float, ...]
    """In the order of `PARAMETERS`."""
    reasons: tuple[str, ...]
    trace: Trace


@dataclass(eq=False)
class Exposures(Endpoint):
    drugs: dict[str, Drug]

    described_as = "an endpoint of kind exposure"


def exposure(study: Study, name: str, options: Exposure) -> Exposures:
    source = study.dataset(options.dataset)
    selected = study.select(source, options.where, options.population)
    names = map_distinct(source.texts(options.drug, selected), str.upper)
    drugs = {drug.upper(): plan for drug, plan in options.drugs.items()}
    for other in sorted(set(names) - set(drugs)):
        message = (
            f"the records of '{other}' are not in {name}, whose 'drugs' do not list it. {suggestion(other, drugs)}"
        )
        study.findings.append(Finding("unlisted_drug", message, where_of(name), severity="warning"))

    by_drug = collect(lambda drug: _summaries(source, selected[names == drug], drug, drugs[drug], options), drugs)
    rows = [summary for summaries in by_drug for summary in summaries]
    width = len(PARAMETERS)
    columns = adam.columns(
        [row.trace for row in rows for _ in PARAMETERS],
        PARAMCD=list(PARAMETERS) * len(rows),
        PARAM=list(PARAMETERS.values()) * len(rows),
        PARCAT1=[row.drug for row in rows for _ in PARAMETERS],
        PARCAT2=[name.upper()] * (width * len(rows)),
        ASTDT=np.repeat([row.first for row in rows], width),
        AENDT=np.repeat([row.last for row in rows], width),
        AVAL=[value for row in rows for value in row.values],
        AVALU=[unit for row in rows for unit in ("", drugs[row.drug].dose_unit, "DAYS", "%")],
        REASON=[reason for row in rows for reason in row.reasons],
    )
    return Exposures(np.repeat(adam.positions(row.subject for row in rows), width), columns, "adexsum", drugs)


def _summaries(source: Records, selected: Indices, name: str, drug: Drug, options: Exposure) -> list[Summary]:
    dose = source.numbers(options.dose, selected)
    selected, dose = selected[dose != 0], dose[dose != 0]
    start, end = source.dates(options.start, selected), source.dates(options.end, selected)
    planned, cycle = _plan(source, selected, drug)
    end = np.where(np.isnan(end) & (cycle > 1), start, end)
    days = np.where(end >= start, end - start + 1, NAN)
    size = _body_size(source, selected, drug, options)
    count = np.where((cycle > 1) & (options.dose_is == "total"), 1, days)
    amount = np.where(dose > 0, dose, NAN) * (days if options.dose_is == "per_day" else 1) / size

    lacking = {
        "a dose above 0": ~(dose > 0),
        "a start and an end in order": np.isnan(days),
        "body size": np.isnan(size),
    }
    for what, mask in lacking.items():
        for position in selected[mask].tolist():
            source.report(
                position,
                "incomplete_dose",
                f"the {name} record lacks {what}, so results that need it are missing",
            )

    order = np.lexsort((source.sequence[selected], end, start, source.subject[selected]))
    doses = list(map(Dose, *(a[order].tolist() for a in (start, end, count, amount, planned, cycle, selected))))
    trace = Trace.to(source.name, options.dose)
    return [
        _summary(source, subject, name, own, drug.dose_unit, trace)
        for subject, own in adam.by_subject(source.subject[selected][order], doses)
    ]


def _summary(source: Records, subject: int, name: str, doses: list[Dose], unit: str, trace: Trace) -> Summary:
    for earlier, later in pairwise(doses):
        if later.start <= earlier.end:
            message = f"the {name} record overlaps {source.describe(earlier.position)}; both count"
            source.report(later.position, "overlapping_doses", message)
    dated = all(dose.end >= dose.start for dose in doses)
    first, last = (doses[0].start, max(dose.end for dose in doses)) if dated else (NAN, NAN)
    given, planned = math.fsum(dose.amount for dose in doses), planned_dose(doses, last)
    values = (sum(dose.times for dose in doses), given, last - first + 1, 100 * given / planned)
    rules = (
        "Days with a dose above 0",
        f"Sum over {len(doses)} record{'s' * (len(doses) > 1)}",
        "Last dose date - first dose date + 1",
        f"{given:.6g} of {planned:.6g} {unit} planned",
    )
    reasons = tuple(
        reason if value == value else "A record is incomplete" for value, reason in zip(values, rules, strict=True)
    )
    return Summary(subject, name, first, last, values, reasons, trace.at(source.sequence[doses[0].position]))


def planned_dose(doses: list[Dose], last: float) -> float:
    """What the regimen plans from the first dose to the end of the last dose's cycle."""
    ends = [*(dose.start for dose in doses[1:]), last + doses[-1].cycle]
    return math.fsum((end - dose.start) * dose.planned / dose.cycle for dose, end in zip(doses, ends, strict=True))


def _plan(source: Records, selected: Indices, drug: Drug) -> tuple[Floats, Floats]:
    """The planned dose and the cycle that apply to each record."""
    planned, cycle = np.full(len(selected), drug.planned_dose), np.full(len(selected), drug.cycle_days)
    for regimen in reversed(drug.regimens):
        applies = source.where(regimen.where)[selected]
        planned[applies], cycle[applies] = regimen.planned_dose, regimen.cycle_days
    return planned, cycle


def _body_size(source: Records, selected: Indices, drug: Drug, options: Exposure) -> Floats:
    """What each recorded dose is divided by: 1, the weight in kg, or the body surface in m²."""

    def positive(expression: Expression) -> Floats:
        values = source.numbers(expression, selected)
        return np.where(values > 0, values, NAN)

    if drug.per == "subject" or drug.recorded == "as_planned":
        return np.ones(len(selected))
    if drug.per == "kg":
        return positive(options.weight)
    if options.body_surface == "mosteller":
        return np.sqrt(positive(options.height) * positive(options.weight) / 3600)
    return 0.007184 * positive(options.weight) ** 0.425 * positive(options.height) ** 0.725


ENDPOINTS = {"exposure": Kind(Exposure, exposure)}
