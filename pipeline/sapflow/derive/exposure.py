"""Exposure to each drug: doses, cumulative dose, duration and relative dose intensity.

    relative dose intensity = 100 × cumulative dose / planned dose
    planned dose            = (last dose date − first dose date + cycle) × dose per cycle / cycle

A record with a dose of 0 is neither a first nor a last dose. If the regimen changes, each stretch
between two doses is planned by the regimen of the dose that starts it.
"""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np
from pydantic import Field

from sapflow.datasets.table import NAN, Column, Dataset, Floats, Indices, map_distinct, stack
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


class Doses(NamedTuple):
    """One drug's records, by subject and date."""

    position: Indices
    subject: Indices
    start: Floats
    end: Floats
    times: Floats
    """Days on which it was given."""
    amount: Floats
    """In all, in the unit of the plan."""
    planned: Floats
    cycle: Floats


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

    by_drug = collect(lambda drug: _doses(source, selected[names == drug], drug, drugs[drug], options), drugs)
    parts = [_summaries(source, doses, drug, drugs[drug], options) for drug, doses in zip(drugs, by_drug, strict=True)]
    subjects = np.concatenate([subject for subject, _ in parts])
    columns = stack([part for _, part in parts]).columns
    columns["PARCAT2"] = replace(Column.repeated(name.upper(), len(subjects)), label=adam.VARIABLES["PARCAT2"][1])
    return Exposures(subjects, columns, "adexsum", drugs)


def _doses(source: Records, selected: Indices, name: str, drug: Drug, options: Exposure) -> Doses:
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

    subject = source.subject[selected]
    order = np.lexsort((source.sequence[selected], amount, end, start, subject))
    doses = Doses._make(values[order] for values in (selected, subject, start, end, count, amount, planned, cycle))
    for i in np.flatnonzero((np.diff(doses.subject) == 0) & (doses.start[1:] <= doses.end[:-1])).tolist():
        message = f"the {name} record overlaps {source.describe(doses.position[i])}; both count"
        source.report(int(doses.position[i + 1]), "overlapping_doses", message)
    return doses


def _summaries(source: Records, doses: Doses, name: str, drug: Drug, options: Exposure) -> tuple[Indices, Dataset]:
    """The four records of each subject who had the drug, and whose each is."""
    subjects, firsts, records = np.unique(doses.subject, return_index=True, return_counts=True)
    dated = np.logical_and.reduceat(doses.end >= doses.start, firsts)
    first = np.where(dated, doses.start[firsts], NAN)
    last = np.where(dated, np.maximum.reduceat(doses.end, firsts), NAN)
    given, planned = np.add.reduceat(doses.amount, firsts), planned_dose(doses, firsts, firsts + records - 1, last)
    values = np.column_stack([np.add.reduceat(doses.times, firsts), given, last - first + 1, 100 * given / planned])

    reasons = np.empty(values.shape, dtype=object)
    reasons[:, 0] = "Days with a dose above 0"
    reasons[:, 1] = map_distinct(records, lambda count: f"Sum over {count} record{'s' * (count > 1)}")
    reasons[:, 2] = "Last dose date - first dose date + 1"
    totals, unit = zip(given.tolist(), planned.tolist(), strict=True), drug.dose_unit
    reasons[:, 3] = [f"{total:.6g} of {plan:.6g} {unit} planned" for total, plan in totals]
    reasons[np.isnan(values)] = "A record is incomplete"

    width, cited = len(PARAMETERS), Trace.to(source.name, options.dose)
    traces = map(cited.at, source.sequence[doses.position[firsts]].tolist())
    columns = adam.columns(
        [trace for trace in traces for _ in PARAMETERS],
        PARAMCD=list(PARAMETERS) * len(subjects),
        PARAM=list(PARAMETERS.values()) * len(subjects),
        PARCAT1=[name] * values.size,
        ASTDT=first.repeat(width),
        AENDT=last.repeat(width),
        AVAL=values.ravel(),
        AVALU=["", unit, "DAYS", "%"] * len(subjects),
        REASON=reasons.ravel(),
    )
    return subjects.repeat(width), Dataset(columns)


def planned_dose(doses: Doses, firsts: Indices, lasts: Indices, last_day: Floats) -> Floats:
    """What the regimen plans for each subject, from the first dose to the end of the last dose's cycle."""
    until = np.roll(doses.start, -1)
    until[lasts] = last_day + doses.cycle[lasts]
    return np.add.reduceat((until - doses.start) * doses.planned / doses.cycle, firsts)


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
