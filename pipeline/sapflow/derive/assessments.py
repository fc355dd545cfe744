"""Which tumour assessments count: the time-point responses behind best response and progression.

An assessment counts when it has a date and a known response, is dated after the origin, and is not
after the subject's first progression. Every record is kept, with the reason if it does not count.
"""

from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import Literal, get_args

import numpy as np

from sapflow.datasets.checks import date_order_remedy
from sapflow.datasets.dates import date_text
from sapflow.datasets.table import Floats, Indices, map_distinct
from sapflow.derive import adam
from sapflow.derive.adam import Endpoint, Trace
from sapflow.derive.dates import study_days
from sapflow.derive.records import Records
from sapflow.derive.study import Study
from sapflow.findings import suggestion
from sapflow.spec.models import SUBJECTS, EndpointOptions
from sapflow.spec.options import Kind, Name
from sapflow.spec.where import Expression

Response = Literal["CR", "PR", "SD", "NON-CR/NON-PD", "PD", "NE", "NED"]
RESPONSES: tuple[str, ...] = get_args(Response)
WORST_FIRST = ("PD", "NON-CR/NON-PD", "SD", "PR", "CR", "NED", "NE")
"""The order in which one of several responses is preferred. Anything evaluable comes before NE."""
DISEASE_PRESENT = ("PR", "SD", "NON-CR/NON-PD")


class TumorAssessments(EndpointOptions):
    """The overall response at each assessment, by one evaluator. Goes to ADRS."""

    dataset: Name = "adrs"
    """The dataset of responses."""
    endpoint: Name | None = None
    """In its place, an endpoint that derives them, such as one of kind recist_response or pcwg3_response."""
    where: Expression | None = None
    """Selects the overall responses of one evaluator."""
    date: Expression = Expression("ADT")
    """The date of the assessment."""
    response: Expression = Expression("AVALC")
    """CR, PR, SD, NON-CR/NON-PD, PD, NE or NED, in any letter case."""
    codes: dict[str, Response] = {}
    """The study's own codes, and the response that each stands for."""
    origin: Expression = Expression("TRTSDT")
    """The subject's day 1: first dose or randomisation."""
    count_origin_day: bool = False
    """Whether an assessment on the day of the origin counts."""
    blank_response: Literal["ignore", "NE"] = "ignore"
    """What a dated record without a response is."""
    same_day: Literal["error", "worst"] = "error"
    """What to do with several responses on one date."""
    disease_after_cr: Literal["progression", "revise_cr", "as_recorded"] = "progression"
    """A PR, SD or NON-CR/NON-PD after a CR: it is PD, or the CR was really a PR, or both stand."""
    progression_date: Expression | None = None
    """A subject variable with the recorded date of progression, to use in place of the PD responses."""
    after_progression: Literal["ignore", "count"] = "ignore"
    """Whether assessments after the first PD can still be the best response."""
    adequate: Expression | None = None
    """Records that are adequate to censor at although they are NE, such as those with a bone scan only."""


@dataclass(slots=True)
class Assessment:
    date: float
    response: str
    trace: Trace
    position: int
    """Its position in the source dataset, or -1 if it comes from a recorded progression date."""
    counts: bool = True
    reason: str = ""
    adequate_anyway: bool = False

    @property
    def evaluable(self) -> bool:
        return self.response != "NE" or self.adequate_anyway

    def set_aside(self, reason: str) -> None:
        self.counts, self.reason = False, reason


@dataclass(eq=False)
class Assessments(Endpoint):
    timelines: dict[int, list[Assessment]]
    """Each subject's assessments that count, by date."""
    origin: Expression
    population: str | None

    described_as = "an endpoint of kind tumor_assessments"


def tumor_assessments(study: Study, name: str, options: TumorAssessments) -> Assessments:
    source = study.source(None if options.endpoint else options.dataset, options.endpoint)
    origin = study.subjects.dates(options.origin)
    recorded = study.subjects.dates(options.progression_date)
    by_subject = _read(study, source, options, origin)

    timelines = {}
    for subject in np.flatnonzero(study.population(options.population)).tolist():
        everything = by_subject.setdefault(subject, [])
        timeline = _one_per_day([a for a in everything if a.counts], options, source)
        if options.progression_date is not None:
            progression = _recorded_progression(study, subject, recorded[subject], origin[subject], options)
            everything += progression
            timeline = _with_recorded_progression(timeline, [a for a in progression if a.counts], source)
        _settle_disease_after_cr(timeline, options, source)
        timelines[subject] = _up_to_first_progression(timeline) if options.after_progression == "ignore" else timeline

    rows = [(subject, a) for subject in sorted(by_subject) for a in by_subject[subject]]
    subjects = adam.positions(subject for subject, _ in rows)
    date = np.array([a.date for _, a in rows], dtype=float)
    columns = adam.columns(
        [a.trace for _, a in rows],
        ADT=date,
        ADY=study_days(date, origin[subjects]),
        AVALC=[a.response for _, a in rows],
        ANL01FL=["Y" if a.counts else "" for _, a in rows],
        REASON=[a.reason for _, a in rows],
    )
    return Assessments(subjects, columns, "adrs", timelines, options.origin, options.population)


def _read(study: Study, source: Records, options: TumorAssessments, origin: Floats) -> dict[int, list[Assessment]]:
    """Each subject's records by date, the worst first within a date, with the unusable ones set aside."""
    selected = study.select(source, options.where, options.population)
    codes = {"": "NE" if options.blank_response == "NE" else ""} | {k.upper(): v for k, v in options.codes.items()}
    response = map_distinct(source.texts(options.response, selected), lambda r: codes.get(r.upper(), r.upper()))
    date = source.dates(options.date, selected)
    rank = map_distinct(response, lambda r: WORST_FIRST.index(r) if r in WORST_FIRST else len(WORST_FIRST), int)
    order = np.lexsort((source.sequence[selected], rank, date, source.subject[selected]))
    selected, response, date, rank = selected[order], response[order], date[order], rank[order]

    records = list(
        map(Assessment, date.tolist(), response, source.traces(options.response, selected), selected.tolist())
    )
    for i in np.flatnonzero(source.where(options.adequate, default=False)[selected]).tolist():
        records[i].adequate_anyway = True

    start = origin[source.subject[selected]]
    too_early = date < start if options.count_origin_day else date <= start
    for i in np.flatnonzero(too_early).tolist():
        records[i].set_aside(f"Not after {options.origin}")
    for i in np.flatnonzero((rank == len(WORST_FIRST)) | np.isnan(date) | np.isnan(start)).tolist():
        _set_aside_unusable(study, source, records[i], options)
    if not options.endpoint:
        check_against_death(study, source, selected, date)
    return dict(adam.by_subject(source.subject[selected], records))


def _set_aside_unusable(study: Study, source: Records, record: Assessment, options: TumorAssessments) -> None:
    if record.response and record.response not in RESPONSES:
        record.set_aside("Unknown response code")
        report_unknown_code(study, source, record.position, record.response, RESPONSES)
        return
    lacking = "response" if not record.response else "date" if record.date != record.date else options.origin
    record.set_aside(f"No {lacking}")
    source.report(record.position, "unusable_assessment", f"the assessment does not count: there is no {lacking}")


def report_unknown_code(study: Study, source: Records, position: int, code: str, valid: tuple[str, ...]) -> None:
    severity = study.spec.checks.unknown_response
    remedy = f"{suggestion(code, valid)} Recode it in the spec, or set checks > unknown_response to warning."
    outcome = remedy if severity == "error" else "It does not count."
    source.report(position, "unknown_response", f"'{code}' is not a response code. {outcome}", severity)


def first_progression(timeline: list[Assessment]) -> Assessment | None:
    return next((assessment for assessment in timeline if assessment.response == "PD"), None)


def check_against_death(study: Study, source: Records, selected: Indices, date: Floats) -> None:
    if "DTHDT" not in study.subjects.own_names:
        return
    death = study.subjects.dates(Expression("DTHDT"))[source.subject[selected]]
    severity = study.spec.checks.date_order
    for i in np.flatnonzero(date > death).tolist():
        message = f"the assessment ({date_text(date[i])}) is after the death ({date_text(death[i])})."
        source.report(int(selected[i]), "date_order", message + date_order_remedy(severity), severity)


def _one_per_day(timeline: list[Assessment], options: TumorAssessments, source: Records) -> list[Assessment]:
    if all(earlier.date != later.date for earlier, later in pairwise(timeline)):
        return timeline
    for date, (worst, *others) in groupby(timeline, key=lambda a: a.date):
        for other in others:
            other.set_aside(f"{worst.response} on the same day counts")
            if options.same_day == "error":
                message = (
                    f"has a second response on {date_text(date)}, beside {source.describe(worst.position)}. "
                    "Select one parameter and evaluator with 'where', or set 'same_day: worst'."
                )
                source.report(other.position, "duplicate_key", message, "error")
    return [a for a in timeline if a.counts]


def _recorded_progression(
    study: Study, subject: int, date: float, origin: float, options: TumorAssessments
) -> list[Assessment]:
    """The recorded date of progression as an assessment, if there is one."""
    if date != date or options.progression_date is None:
        return []
    trace = Trace.to(SUBJECTS, options.progression_date)
    progression = Assessment(float(date), "PD", trace, -1, reason="Recorded date of progression")
    if not date >= origin:
        progression.set_aside(f"Not after {options.origin}")
        message = f"{options.progression_date} ({date_text(date)}) does not count: it is not after {options.origin}"
        study.subjects.report(subject, "unusable_assessment", message)
    return [progression]


def _with_recorded_progression(
    timeline: list[Assessment], progression: list[Assessment], source: Records
) -> list[Assessment]:
    """The recorded date is the only progression. An earlier PD response is a query."""
    end = progression[0].date if progression else float("inf")
    for assessment in timeline:
        if assessment.date >= end:
            assessment.set_aside("On or after the recorded date of progression")
        elif assessment.response == "PD":
            assessment.set_aside("PD, but the recorded date of progression decides")
            recorded = date_text(end) if progression else "none"
            message = f"PD on {date_text(assessment.date)} does not count: the recorded progression is {recorded}"
            source.report(assessment.position, "progression_disagrees", message)
    return [a for a in timeline if a.counts] + progression


def _settle_disease_after_cr(timeline: list[Assessment], options: TumorAssessments, source: Records) -> None:
    """RECIST 1.1: disease seen after a true CR is progression, or else the CR was not one. Always a query."""
    complete: list[Assessment] = []
    for assessment in timeline:
        response = assessment.response
        if response == "PD":
            return
        if response == "CR":
            complete.append(assessment)
        elif complete and response in DISEASE_PRESENT:
            found = f"{response} on {date_text(assessment.date)} follows CR on {date_text(complete[-1].date)}"
            message = f"{found}; handled by 'disease_after_cr: {options.disease_after_cr}'. Query the CR."
            source.report(assessment.position, "disease_after_cr", message)
            if options.disease_after_cr == "progression":
                assessment.response, assessment.reason = "PD", f"Recorded as {response}, but after CR"
                return
            if options.disease_after_cr == "revise_cr":
                for earlier in complete:
                    earlier.response = response if response == "NON-CR/NON-PD" else "PR"
                    earlier.reason = f"Recorded as CR, but {response} followed"
            complete = []


def _up_to_first_progression(timeline: list[Assessment]) -> list[Assessment]:
    for index, assessment in enumerate(timeline):
        if assessment.response == "PD":
            for later in timeline[index + 1 :]:
                later.set_aside("After the first progression")
            return timeline[: index + 1]
    return timeline


ENDPOINTS = {"tumor_assessments": Kind(TumorAssessments, tumor_assessments)}
