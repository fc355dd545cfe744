"""Progression-free survival, and the duration of and time to response.

The event is the earlier of the first progression and death. The declared censoring rules are tried
in this order: no baseline assessment, new therapy before the event, missed assessments before it.
Without an event, a subject is censored at the last adequate assessment, or failing that at the origin.
An estimand's composite event is a further event, and its hypothetical one censors as new therapy does.
"""

from collections.abc import Mapping
from typing import Literal, NamedTuple

import numpy as np

from sapflow.datasets.dates import date_text
from sapflow.datasets.table import NAN
from sapflow.derive.adam import Trace
from sapflow.derive.assessments import Assessment, Assessments, first_progression
from sapflow.derive.best_response import BestResponses
from sapflow.derive.study import Study
from sapflow.derive.time_to_event import (
    DEATH,
    Outcome,
    TimesToEvent,
    censored_at_origin,
    death_dates,
    times_to_event,
)
from sapflow.spec.missed_assessments import MissedAssessments
from sapflow.spec.models import SUBJECTS, EndpointOptions
from sapflow.spec.options import Kind, Name, Options
from sapflow.spec.where import Expression

PROGRESSION = "Disease progression"
NO_BASELINE = "No baseline assessment"
NEW_THERAPY = "New anticancer therapy"
MISSED = "Event after missed assessments"
NO_ASSESSMENT = "No evaluable post-baseline assessment"
NO_EVENT = "No progression or death"


class Censoring(Options):
    """The censoring rules. None applies unless it is given."""

    no_baseline: bool = False
    """Without a baseline assessment, no later one counts, and the subject is censored at the origin."""
    has_baseline: Expression = Expression("BLASSFL = 'Y'")
    """The condition on subjects that `no_baseline` uses."""
    death_without_baseline: Literal["event", "censor"] = "event"
    """Whether such a subject's death is still an event."""
    death_without_assessment: Literal["event", "censor"] = "event"
    """Whether a death with no adequate post-baseline assessment is an event."""
    new_therapy: Expression | None = None
    """A subject's date. If it is before the event, censor at the last adequate assessment on or before it."""
    missed_assessments: MissedAssessments | None = None
    """Censor an event after missed assessments at the last adequate one before them."""
    at: Literal["last_evaluable", "last_assessment"] = "last_evaluable"
    """Which assessments are adequate: those that are not NE, or all."""


class ProgressionFreeSurvival(EndpointOptions):
    """PFS or rPFS. Goes to ADTTE."""

    assessments: Name
    """The endpoint of kind tumor_assessments, which also supplies the progression."""
    origin: Expression | None = None
    """The subject's start date. By default that of the assessments."""
    death: Expression = Expression("DTHDT")
    """The date of death."""
    censor: Censoring = Censoring()
    """The censoring rules."""


class Course(NamedTuple):
    """What is known of one subject."""

    timeline: list[Assessment]
    origin: float
    death: Outcome | None
    therapy: float
    has_baseline: bool
    intercurrent: "Intercurrent | None" = None


class Intercurrent(NamedTuple):
    """A subject's first intercurrent event of each strategy that changes a time to event."""

    composite: Outcome | None
    hypothetical: Outcome | None


def progression_free_survival(
    study: Study, name: str, options: ProgressionFreeSurvival, intercurrent: Mapping[int, Intercurrent] | None = None
) -> TimesToEvent:
    assessments = study.endpoint(options.assessments, Assessments)
    rules, start = options.censor, options.origin or assessments.origin
    origins = study.subjects.dates(start)
    origin, death = origins.tolist(), death_dates(study, options.death).tolist()
    therapy = study.subjects.dates(rules.new_therapy).tolist()
    has_baseline = study.subjects.where(rules.has_baseline if rules.no_baseline else None).tolist()
    of_death = Trace.to(SUBJECTS, options.death)

    outcomes = {}
    for s in np.flatnonzero(study.population(options.population) & study.population(assessments.population)).tolist():
        died = Outcome(death[s], DEATH, of_death) if death[s] == death[s] else None
        course = Course(
            assessments.timelines[s], origin[s], died, therapy[s], has_baseline[s], (intercurrent or {}).get(s)
        )
        outcomes[s] = end_of_progression_free_time(course, rules, start)
    return times_to_event(study, name, origins, outcomes, bool(options.population or assessments.population))


def end_of_progression_free_time(course: Course, rules: Censoring, origin_variable: Expression) -> Outcome:
    timeline = course.timeline if course.has_baseline else []
    progression = first_progression(timeline)
    event = _first_event(progression, course.death)
    composite, hypothetical = course.intercurrent or (None, None)
    if composite and not (event and event.date <= composite.date):
        event = composite
    stop, why_stopped = course.therapy, NEW_THERAPY
    if hypothetical and not stop <= hypothetical.date:
        stop, why_stopped = hypothetical.date, hypothetical.description
    timeline = timeline[: timeline.index(progression)] if progression else timeline
    adequate = [a for a in timeline if a.evaluable or rules.at == "last_assessment"]

    def censored(reason: str, up_to: float = NAN) -> Outcome:
        earlier = [a for a in adequate if not (a.date > up_to or a.date < course.origin)]
        if not earlier:
            return censored_at_origin(course.origin, origin_variable, reason)
        label = "Last evaluable assessment" if rules.at == "last_evaluable" else "Last assessment"
        return Outcome(earlier[-1].date, reason, earlier[-1].trace, label)

    if not course.has_baseline and (event is None or rules.death_without_baseline == "censor"):
        return censored(NO_BASELINE)
    if stop < (event.date if event else float("inf")):
        return censored(why_stopped, up_to=stop)
    if event is None:
        return censored(NO_EVENT if adequate else NO_ASSESSMENT)
    if event.description == DEATH and not adequate and rules.death_without_assessment == "censor":
        return censored(NO_ASSESSMENT)
    if rules.missed_assessments and course.origin == course.origin:
        last = censored(MISSED, up_to=event.date)
        if event.date - last.date > rules.missed_assessments.allowed_gap(last.date - course.origin):
            return last
    return event


def _first_event(progression: Assessment | None, death: Outcome | None) -> Outcome | None:
    """A progression on the day of death is described as the progression."""
    if progression and not (death and death.date < progression.date):
        return Outcome(progression.date, PROGRESSION, progression.trace)
    return death


class DurationOfResponse(EndpointOptions):
    """For responders, the time from the first response to the end of PFS. Goes to ADTTE."""

    response: Name
    """The best_overall_response. If it requires confirmation, so does the first response."""
    ends_with: Name
    """The progression_free_survival whose event or censoring ends it."""


def duration_of_response(study: Study, name: str, options: DurationOfResponse) -> TimesToEvent:
    responses = study.endpoint(options.response, BestResponses)
    ends = study.endpoint(options.ends_with, TimesToEvent).outcomes
    members = study.population(options.population)
    start, outcomes = np.full(len(members), NAN), {}
    for s, best in responses.best.items():
        first = best.first_response
        if first is None or not members[s]:
            continue
        if s not in ends:
            study.subjects.report(
                s, "no_end_of_response", f"responded, but has no {options.ends_with} to end {name}", "error"
            )
            continue
        start[s], outcomes[s] = first.date, ends[s]
        if ends[s].censored_at and ends[s].date < first.date:
            outcomes[s] = Outcome(first.date, ends[s].description, first.trace, "First response")
            message = f"{options.ends_with} is censored before the response on {date_text(first.date)}"
            study.subjects.report(s, "censored_before_response", f"{message}, so {name} is censored on that day")
    return times_to_event(study, name, start, outcomes, everyone=True)


class TimeToResponse(EndpointOptions):
    """The time from the origin to the first response. Goes to ADTTE."""

    response: Name
    """The best_overall_response. If it requires confirmation, so does the first response."""
    non_responders: Literal["omit", "censor"] = "omit"
    """Whether others get a record, censored at the last evaluable assessment up to any new therapy."""


def time_to_response(study: Study, name: str, options: TimeToResponse) -> TimesToEvent:
    responses = study.endpoint(options.response, BestResponses)
    assessments, members = responses.assessments, study.population(options.population)
    origin, therapy = (
        study.subjects.dates(assessments.origin),
        study.subjects.dates(responses.options.new_therapy),
    )
    outcomes = {}
    for s, best in responses.best.items():
        if members[s] and best.first_response:
            outcomes[s] = Outcome(best.first_response.date, "Response", best.first_response.trace)
        elif members[s] and options.non_responders == "censor":
            seen = [a for a in assessments.timelines[s] if a.evaluable and not a.date > therapy[s]]
            outcomes[s] = (
                Outcome(seen[-1].date, "No response", seen[-1].trace, "Last evaluable assessment")
                if seen
                else censored_at_origin(origin[s], assessments.origin, NO_ASSESSMENT)
            )
    return times_to_event(study, name, origin, outcomes, options.population is not None)


ENDPOINTS = {
    "progression_free_survival": Kind(ProgressionFreeSurvival, progression_free_survival),
    "duration_of_response": Kind(DurationOfResponse, duration_of_response),
    "time_to_response": Kind(TimeToResponse, time_to_response),
}
