"""An estimand's variable: its endpoint, with the strategy for each intercurrent event applied.

Treatment policy changes nothing. Hypothetical censors a time to event that has not ended by the
intercurrent event: PFS at the last adequate assessment on or before it, any other time on its date.
Composite makes it the event of a time to event. Under either, a response must be established, and confirmed
where that is required, on or before its date: nothing is imputed.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from sapflow.datasets.dates import date_text
from sapflow.datasets.table import NAN, Column, Mask
from sapflow.derive import adam
from sapflow.derive.adam import Endpoint, Trace
from sapflow.derive.assessments import RESPONSES
from sapflow.derive.best_response import BestResponses, best_overall_response
from sapflow.derive.progression_free import Intercurrent, ProgressionFreeSurvival, progression_free_survival
from sapflow.derive.records import Records
from sapflow.derive.study import Study, entry
from sapflow.derive.time_to_event import Outcome, OverallSurvival, TimesToEvent, TimeToEvent, times_to_event
from sapflow.findings import collect, spec_error, unknown, where_of
from sapflow.spec.estimands import DERIVED_KIND, Estimand, IntercurrentEvent
from sapflow.spec.models import SUBJECTS, EndpointOptions, VariableOptions
from sapflow.spec.options import Kind, Name
from sapflow.spec.where import Expression


class EstimandVariable(EndpointOptions):
    """An estimand's endpoint under its strategies. An estimand adds its own, so a spec need not define one."""

    estimand: Name
    """The estimand."""


@dataclass(eq=False)
class Responders(Endpoint):
    described_as = "a response"


def check_estimand(study: Study, name: str) -> tuple[str, Estimand]:
    """An estimand's name and options, having checked that what it names exists and does not contradict it."""
    name, estimand = entry(study.spec.estimands, name, "estimand")
    study.population(estimand.population)
    entry(study.spec.columns, estimand.columns, "column set")
    if estimand.strata:
        entry(study.spec.strata, estimand.strata, "set of strata")
    collect(lambda event: study.subjects.dates(event.dates), estimand.events.values())
    if estimand.endpoint:
        key, options = entry(study.spec.endpoints, estimand.endpoint, "endpoint")
        for label, event in estimand.events.items():
            if rule := _contrary_rule(options, event):
                remedy = "Remove it there, and let the strategy decide."
                raise spec_error(f"'{label}' has a {event.strategy} strategy, but {key} has '{rule}'. {remedy}", label)
    return name, estimand


def _contrary_rule(options: EndpointOptions, event: IntercurrentEvent) -> str:
    """The endpoint's own key that handles the same event in another way, if there is one."""
    censors = isinstance(options, ProgressionFreeSurvival)
    rules = getattr(options, "censor", options)
    therapy = getattr(rules, "new_therapy", None)
    same_date = therapy and event.date and str(therapy).upper() == str(event.date).upper()
    if same_date and event.strategy in ("treatment_policy", "composite" if censors else ""):
        return "new_therapy"
    if isinstance(options, ProgressionFreeSurvival) and event.strategy == "composite":
        is_death = str(event.date).upper() == str(options.death).upper()
        for key in ("death_without_baseline", "death_without_assessment"):
            if is_death and getattr(rules, key) == "censor":
                return key
    return "missed_assessments" if event.missed_assessments and getattr(rules, "missed_assessments", None) else ""


def estimand_variable(study: Study, name: str, options: EstimandVariable) -> Endpoint:
    _, estimand = check_estimand(study, options.estimand)
    if estimand.endpoint is None:
        raise spec_error(f"estimand {options.estimand} names no endpoint, so it derives nothing", options.estimand)
    derive = _time_to_event if estimand.is_time_to_event else _responders
    return derive(study, name, estimand, estimand.endpoint)


def _first_events(study: Study, estimand: Estimand, *strategies: str) -> dict[int, Outcome]:
    """Each subject's earliest intercurrent event of these strategies. Of two on one date, the first listed."""
    first: dict[int, Outcome] = {}
    for label, event in estimand.strategies.items():
        if event.strategy not in strategies or event.date is None:
            continue
        date, trace = study.subjects.dates(event.dates), Trace.to(SUBJECTS, event.date)
        for s in np.flatnonzero(~np.isnan(date)).tolist():
            if s not in first or date[s] < first[s].date:
                first[s] = Outcome(float(date[s]), str(label), trace)
        for s in np.flatnonzero(study.subjects.where(event.where, default=False) & np.isnan(date)).tolist():
            study.subjects.report(s, "undated_event", f"'{label}' has no {event.date}, so it does not count")
    return first


class FollowedEvent(VariableOptions):
    """The first intercurrent event with a hypothetical strategy that a record follows; blank if it follows none."""

    estimand: Name
    """The estimand that names the events."""
    date: Expression = Expression("ADT")
    """The record's date."""
    same_day: Expression | None = None
    """The records that follow an event of their own day. The others of that day precede it."""


def followed_event(study: Study, records: Records, options: FollowedEvent) -> Column:
    first = _first_events(study, check_estimand(study, options.estimand)[1], "hypothetical")
    events = [first.get(subject) for subject in records.subject.tolist()]
    date, occurred = records.dates(options.date), np.array([event.date if event else NAN for event in events])
    follows = (date > occurred) | ((date == occurred) & records.where(options.same_day, default=False))
    for position in np.flatnonzero(np.isnan(date) & ~np.isnan(occurred)).tolist():
        records.report(position, "undated_record", f"has no {options.date}, so it counts as before any event")
    return Column.of([e.description if e and after else "" for e, after in zip(events, follows, strict=True)], "text")


def _time_to_event(study: Study, name: str, estimand: Estimand, endpoint: str) -> TimesToEvent:
    plain, (_, options) = study.endpoint(endpoint, TimesToEvent), entry(study.spec.endpoints, endpoint, "endpoint")
    missed = next((e.missed_assessments for e in estimand.strategies.values() if e.missed_assessments), None)
    for label, event in estimand.strategies.items():
        if not (event.date or event.missed_assessments):
            raise spec_error(f"'{label}' needs a 'date' to end a time to event", label)
    composite, hypothetical = (_first_events(study, estimand, s) for s in ("composite", "hypothetical"))
    events = {s: Intercurrent(composite.get(s), hypothetical.get(s)) for s in composite | hypothetical}
    origin = np.full(len(study.subjects), NAN)
    origin[plain.subject] = plain.columns["STARTDT"].values
    for s, early in [*composite.items(), *hypothetical.items()]:
        if early.date < origin[s]:
            message = f"'{early.description}' ({date_text(early.date)}) is before the origin of {name}"
            study.subjects.report(s, "event_before_origin", message)

    if isinstance(options, ProgressionFreeSurvival):
        rules = options.censor.model_copy(update={"missed_assessments": missed or options.censor.missed_assessments})
        return progression_free_survival(study, name, options.model_copy(update={"censor": rules}), events)
    if missed or not isinstance(options, OverallSurvival | TimeToEvent):
        kinds = "progression_free_survival" + ("" if missed else ", overall_survival or time_to_event")
        raise spec_error(f"these strategies need an endpoint of kind {kinds}, unlike {endpoint}", endpoint)
    outcomes = {s: _ended_by(end, events[s]) if s in events else end for s, end in plain.outcomes.items()}
    return times_to_event(study, name, origin, outcomes, everyone=True, adds_one_day=plain.adds_one_day)


def _ended_by(outcome: Outcome, events: Intercurrent) -> Outcome:
    composite, hypothetical = events
    if composite and (outcome.censored_at or composite.date < outcome.date):
        outcome = composite
    if hypothetical and hypothetical.date < outcome.date:
        return hypothetical._replace(censored_at="Intercurrent event")
    return outcome


def _responders(study: Study, name: str, estimand: Estimand, endpoint: str) -> Responders:
    """A Y or N for each subject. One whom an intercurrent event deprives of a response cites that event."""
    plain, records = study.endpoint(endpoint, Endpoint), study.endpoint_records(endpoint)
    _check_response(estimand, endpoint, plain)
    responded = np.isin(plain.columns["AVALC"].values, estimand.responses)
    first = _first_events(study, estimand, "composite", "hypothetical")
    event_date = np.array([first[s].date if s in first else NAN for s in plain.subject.tolist()])
    in_time, basis = np.isnan(event_date), plain
    if isinstance(plain, BestResponses) and first:
        # A CR that is confirmed too late may still leave a PR that is not, so the best response is found anew.
        ends = [end for end in (plain.options.new_therapy, *(e.dates for e in estimand.strategies.values())) if end]
        until = Expression(f"min({', '.join(map(str, ends))})") if len(ends) > 1 else ends[0]
        basis = best_overall_response(study, name, plain.options.model_copy(update={"new_therapy": until}))
        in_time = np.isin(basis.columns["AVALC"].values, estimand.responses)
    elif first:
        confirmed = records.dates(Expression("CONFDT") if "CONFDT" in plain.columns else None)
        in_time |= np.fmax(records.dates(Expression("ADT")), confirmed) <= event_date

    lost = {i: first[int(plain.subject[i])] for i in np.flatnonzero(responded & ~in_time).tolist()}
    for label, event in estimand.strategies.items():
        if event.date is None and event.where is not None:
            met = np.flatnonzero(study.subjects.where(event.where)[plain.subject]).tolist()
            lost = dict.fromkeys(met, Outcome(NAN, str(label), Trace.to(SUBJECTS, event.where))) | lost
    return _response_records(plain, basis, responded, lost)


def _check_response(estimand: Estimand, endpoint: str, plain: Endpoint) -> None:
    if "AVALC" not in plain.columns or len(np.unique(plain.subject)) < len(plain.subject):
        raise spec_error(f"a {estimand.summary} needs one response for each subject, unlike {endpoint}", endpoint)
    possible = set(RESPONSES) if isinstance(plain, BestResponses) else {"Y", *plain.columns["AVALC"].values}
    if "responses" in estimand.model_fields_set:
        for response in estimand.responses:
            if response not in possible:
                raise unknown(f"result of {endpoint}", response, sorted(possible)).placed(where_of(endpoint))
    for label, event in estimand.strategies.items():
        if event.missed_assessments:
            raise spec_error(f"'{label}': missed assessments censor a time to event, not a response", label)


def _response_records(plain: Endpoint, basis: Endpoint, responded: Mask, lost: dict[int, Outcome]) -> Responders:
    def values(name: str) -> list[Any]:
        blank = Column.blank(adam.VARIABLES[name][0], len(responded))
        before, after = (source.columns.get(name, blank).values for source in (plain, basis))
        return list(np.where(responded, after, before))

    traces = list(map(Trace, values("SRCDOM"), values("SRCVAR"), values("SRCSEQ")))
    date, result, reason = values("ADT"), ["Y" if yes else "N" for yes in responded], values("REASON")
    for i, event in lost.items():
        traces[i], date[i], result[i], reason[i] = event.trace, event.date, "N", event.description
    return Responders(plain.subject, adam.columns(traces, ADT=date, AVALC=result, REASON=reason), plain.adam)


ENDPOINTS = {DERIVED_KIND: Kind(EstimandVariable, estimand_variable)}
VARIABLES = {"intercurrent_event": Kind(FollowedEvent, followed_event)}
