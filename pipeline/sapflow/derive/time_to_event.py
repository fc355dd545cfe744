"""Time-to-event records: the shape that all of them share, overall survival, and a declared event."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from pydantic import Field

from sapflow.datasets.checks import date_order_remedy
from sapflow.datasets.dates import date_text
from sapflow.datasets.table import NAN, Floats
from sapflow.derive import adam
from sapflow.derive.adam import Endpoint, Trace
from sapflow.derive.study import Study
from sapflow.spec.models import SUBJECTS, EndpointOptions
from sapflow.spec.options import Kind, Many, Name, Options
from sapflow.spec.where import Expression

DEATH = "Death"
AT_ORIGIN = "Origin"


class Outcome(NamedTuple):
    """How one subject's time ends."""

    date: float
    description: str
    """The event, or the reason for censoring: EVNTDESC."""
    trace: Trace
    censored_at: str = ""
    """What the censoring date is: CNSDTDSC. Empty for an event."""


@dataclass(eq=False)
class TimesToEvent(Endpoint):
    outcomes: dict[int, Outcome]
    adds_one_day: bool = True

    described_as = "a time-to-event endpoint"


def censored_at_origin(origin: float, variable: Expression, reason: str) -> Outcome:
    return Outcome(origin, reason, Trace.to(SUBJECTS, variable), AT_ORIGIN)


def times_to_event(
    study: Study,
    name: str,
    origin: Floats,
    outcomes: dict[int, Outcome],
    everyone: bool,
    adds_one_day: bool | None = None,
) -> TimesToEvent:
    """ADTTE records, with AVAL in days.

    A subject without an origin keeps any event date, but has no duration and is reported. Without an
    event either, the subject gets a record only if `everyone` was named by a population.
    """
    outcomes = {s: o for s, o in outcomes.items() if everyone or not o.censored_at or origin[s] == origin[s]}
    subjects, ends = adam.positions(outcomes), list(outcomes.values())
    start, end = origin[subjects], np.array([outcome.date for outcome in ends], dtype=float)
    for i in np.flatnonzero(np.isnan(start)).tolist():
        message = f"{name} has no duration, because there is no origin date ({ends[i].description})"
        study.subjects.report(int(subjects[i]), "no_origin", message)
    added = study.spec.conventions.duration_adds_one_day if adds_one_day is None else adds_one_day
    severity = study.spec.checks.date_order
    for i in np.flatnonzero(end < start).tolist():
        message = f"{name} has no duration: it ends ({date_text(end[i])}) before it starts ({date_text(start[i])})."
        study.subjects.report(int(subjects[i]), "date_order", message + date_order_remedy(severity), severity)

    columns = adam.columns(
        [outcome.trace for outcome in ends],
        STARTDT=start,
        ADT=end,
        AVAL=np.where(end >= start, end - start + added, NAN),
        AVALU=["DAYS"] * len(ends),
        CNSR=[bool(outcome.censored_at) for outcome in ends],
        EVNTDESC=[outcome.description for outcome in ends],
        CNSDTDSC=[outcome.censored_at for outcome in ends],
    )
    return TimesToEvent(subjects, columns, "adtte", outcomes, added)


class OverallSurvival(EndpointOptions):
    """Time to death, or else censored when last known alive. Goes to ADTTE."""

    origin: Expression = Expression("TRTSDT")
    """The subject's start date."""
    death: Expression = Expression("DTHDT")
    """The date of death."""
    last_alive: Expression = Expression("LSTALVDT")
    """The last date known alive. If it is missing or not after the origin, the origin is used."""


def overall_survival(study: Study, name: str, options: OverallSurvival) -> TimesToEvent:
    origin, alive = study.subjects.dates(options.origin), study.subjects.dates(options.last_alive)
    death = death_dates(study, options.death)
    of_death, of_contact = Trace.to(SUBJECTS, options.death), Trace.to(SUBJECTS, options.last_alive)

    def outcome(s: int) -> Outcome:
        if not np.isnan(death[s]):
            return Outcome(death[s], DEATH, of_death)
        if alive[s] > origin[s]:
            return Outcome(alive[s], "Alive", of_contact, "Last date known alive")
        return censored_at_origin(origin[s], options.origin, "No follow-up")

    outcomes = {s: outcome(s) for s in np.flatnonzero(study.population(options.population)).tolist()}
    return times_to_event(study, name, origin, outcomes, options.population is not None)


def death_dates(study: Study, variable: Expression) -> Floats:
    """The dates of death. A subject flagged as dead without one would be censored, and so is reported."""
    death = study.subjects.dates(variable)
    if "DTHFL" in study.subjects.own_names:
        for subject in np.flatnonzero((study.subjects.column("DTHFL").texts() == "Y") & np.isnan(death)).tolist():
            study.subjects.report(subject, "no_death_date", f"DTHFL is Y, but without {variable} no death counts")
    return death


class DatedRecords(Options):
    """Records that end a subject's time."""

    date: Expression
    """Their date."""
    description: str
    """EVNTDESC."""
    dataset: Name | None = None
    """Their dataset, if not ADSL."""
    endpoint: Name | None = None
    """Their endpoint, in place of a dataset."""
    where: Expression | None = None
    """Which records count."""


class TimeToEvent(EndpointOptions):
    """Time to the earliest of some events, or else censored at the latest of some dates. Goes to ADTTE."""

    origin: Expression = Expression("TRTSDT")
    """The subject's start date."""
    events: Many[DatedRecords] = Field(min_length=1)
    """The events. Of two on one date, the first listed describes it."""
    censor_at: Many[DatedRecords] = Field(min_length=1)
    """The censoring dates. Without one after the origin, the origin is used."""
    adds_one_day: bool | None = None
    """Whether its duration adds 1 day, if that differs from the study's convention."""


def time_to_event(study: Study, name: str, options: TimeToEvent) -> TimesToEvent:
    origin = study.subjects.dates(options.origin)
    events = _extreme(study, options.events, options.population, censoring=False)
    last_seen = _extreme(study, options.censor_at, options.population, censoring=True)

    def outcome(s: int) -> Outcome:
        if s in events:
            return events[s]
        if s in last_seen and last_seen[s].date >= origin[s]:
            return last_seen[s]
        return censored_at_origin(origin[s], options.origin, "No follow-up")

    outcomes = {s: outcome(s) for s in np.flatnonzero(study.population(options.population)).tolist()}
    return times_to_event(study, name, origin, outcomes, options.population is not None, options.adds_one_day)


def _extreme(study: Study, sources: list[DatedRecords], population: str | None, censoring: bool) -> dict[int, Outcome]:
    """Each subject's earliest event, or latest censoring date."""
    found: dict[int, Outcome] = {}
    sign = -1 if censoring else 1
    for source in sources:
        records = study.source(source.dataset, source.endpoint)
        selected = np.flatnonzero(records.where(source.where) & study.population(population)[records.subject])
        selected = selected[np.argsort(records.sequence[selected], kind="stable")]
        dates, traces = records.dates(source.date, selected).tolist(), records.traces(source.date, selected)
        for position, date, trace in zip(selected.tolist(), dates, traces, strict=True):
            subject = int(records.subject[position])
            if date != date:
                if source.where is not None and not censoring:
                    records.report(
                        position,
                        "undated_event",
                        f"'{source.description}' has no {source.date}, so it does not count",
                    )
            elif subject not in found or sign * date < sign * found[subject].date:
                found[subject] = Outcome(date, source.description, trace, str(source.date) if censoring else "")
    return found


ENDPOINTS = {
    "overall_survival": Kind(OverallSurvival, overall_survival),
    "time_to_event": Kind(TimeToEvent, time_to_event),
}
