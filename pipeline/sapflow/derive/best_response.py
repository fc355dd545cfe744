"""Best overall response by RECIST 1.1.

The first of these that any time point meets is the result, dated at the earliest such time point:
CR; PR (both confirmed, if confirmation is required); SD, for a CR, PR or SD that lasted the minimum
time; NON-CR/NON-PD that lasted it; PD; NE.
"""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from sapflow.datasets.table import NAN
from sapflow.derive import adam
from sapflow.derive.adam import Endpoint, Trace
from sapflow.derive.assessments import Assessment, Assessments, first_progression
from sapflow.derive.dates import study_days
from sapflow.derive.study import Study
from sapflow.derive.windows import Windows, time_points
from sapflow.spec.models import EndpointOptions
from sapflow.spec.options import Count, Kind, Name, Options
from sapflow.spec.where import Expression


class Confirmation(Options):
    """When a later assessment confirms a CR or PR. A number of days alone will do."""

    shorthand = "days"

    days: Count = 28
    """The least difference between the two dates."""
    max_ne: Count | Literal["any"] = 1
    """How many NE may lie between them."""
    max_sd: Count | Literal["any"] = 0
    """How many SD may lie between a PR and its confirmation."""
    by_day: Count | None = None
    """The last study day on which a confirmation counts."""


class BestOverallResponse(EndpointOptions):
    """RECIST 1.1 best overall response, one record for each subject. Goes to ADRS."""

    assessments: Name
    """The endpoint of kind tumor_assessments. Its origin is day 1."""
    confirm: Confirmation | None = None
    """Require confirmation of CR and PR."""
    sd_minimum_days: Count = 42
    """The least difference from the origin for SD or NON-CR/NON-PD: 42 means study day 43."""
    new_therapy: Expression | None = None
    """A subject's date after which assessments do not count."""
    windows: Windows | None = None
    """Cluster the assessments into time points."""
    respond_by_day: Count | None = None
    """The last study day that counts. Later assessments can only confirm."""
    pd_by_day: Count | None = None
    """A first progression after this study day, with nothing better before it, gives NE instead of PD."""
    no_disease_at_baseline: Expression | None = None
    """A condition on subjects who cannot respond. Their result is PD, or else NED."""
    no_assessment: Literal["NE", "MISSING"] = "NE"
    """The result of a subject without any assessment."""


class Best(NamedTuple):
    response: str
    reason: str
    at: Assessment | None = None
    confirmed_by: Assessment | None = None
    first_response: Assessment | None = None


@dataclass(eq=False)
class BestResponses(Endpoint):
    best: dict[int, Best]
    assessments: Assessments
    options: BestOverallResponse

    described_as = "an endpoint of kind best_overall_response"


def best_overall_response(study: Study, name: str, options: BestOverallResponse) -> BestResponses:
    assessments = study.endpoint(options.assessments, Assessments)
    origins = study.subjects.dates(assessments.origin)
    origin, therapy = origins.tolist(), study.subjects.dates(options.new_therapy).tolist()
    no_disease = study.subjects.where(options.no_disease_at_baseline, default=False)
    subjects = np.flatnonzero(study.population(options.population) & study.population(assessments.population))
    best = {
        s: best_response(assessments.timelines[s], origin[s], therapy[s], bool(no_disease[s]), options)
        for s in subjects.tolist()
    }

    results = list(best.values())
    date = np.array([_date(result.at) for result in results], dtype=float)
    day = study_days(date, origins[subjects])
    columns = adam.columns(
        [result.at.trace if result.at else Trace() for result in results],
        ADT=date,
        ADY=day,
        AVALC=[result.response for result in results],
        RESPDT=[_date(result.first_response) for result in results],
        CONFDT=[_date(result.confirmed_by) for result in results],
        REASON=[result.reason for result in results],
        **({"AVISIT": map(options.windows.label, day.tolist())} if options.windows else {}),
    )
    return BestResponses(subjects, columns, "adrs", best, assessments, options)


def best_response(
    timeline: list[Assessment], origin: float, therapy: float, no_disease: bool, options: BestOverallResponse
) -> Best:
    """One subject's result, from the assessments up to the first progression."""
    if not timeline:
        return Best(options.no_assessment, "No post-baseline assessment")
    timeline = [a for a in timeline if not a.date > therapy]
    if not timeline:
        return Best("NE", "New anticancer therapy before the first assessment")
    if options.windows:
        timeline = time_points(timeline, origin, options.windows)
    if not timeline:
        return Best("NE", "No assessment within the windows")
    in_time = _by_day(timeline, origin, options.respond_by_day)
    if not in_time:
        return Best("NE", f"No assessment by day {options.respond_by_day}")
    if no_disease:
        return _progression(in_time, origin, options) or _without_disease(in_time)
    return (
        _response(in_time, timeline, origin, options.confirm)
        or _stable_disease(in_time, origin, options.sd_minimum_days)
        or _progression(in_time, origin, options)
        or _not_evaluable(in_time, options)
    )


def _response(
    in_time: list[Assessment], timeline: list[Assessment], origin: float, rule: Confirmation | None
) -> Best | None:
    responses: list[tuple[Assessment, Assessment | None]] = []
    confirming = _by_day(timeline, origin, rule.by_day) if rule else []
    for index, assessment in enumerate(in_time):
        if assessment.response in ("CR", "PR"):
            confirmed_by = confirmation(assessment, confirming[index + 1 :], rule) if rule else None
            if rule is None or confirmed_by:
                responses.append((assessment, confirmed_by))
    if not responses:
        return None
    best, confirmed_by = next((pair for pair in responses if pair[0].response == "CR"), responses[0])
    reason = f"{best.response}, confirmation not required"
    if confirmed_by:
        reason = f"{best.response} confirmed by {confirmed_by.response} {confirmed_by.date - best.date:.0f} days later"
    return Best(best.response, reason, best, confirmed_by, first_response=responses[0][0])


def confirmation(response: Assessment, later: list[Assessment], rule: Confirmation) -> Assessment | None:
    """The first later response that is far enough away, if only what is allowed lies between.

    Only CR confirms CR. CR or PR confirms PR, but no PR may follow a CR.
    """
    confirms = ("CR",) if response.response == "CR" else ("CR", "PR")
    allowed = {"NE": _limit(rule.max_ne), "SD": _limit(rule.max_sd) if response.response == "PR" else 0}
    for assessment in later:
        if assessment.response in confirms:
            if assessment.date - response.date >= rule.days:
                return assessment
            if assessment.response == "CR":
                confirms = ("CR",)
        elif allowed.get(assessment.response, 0) >= 1:
            allowed[assessment.response] -= 1
        else:
            break
    return None


def _stable_disease(timeline: list[Assessment], origin: float, minimum: int) -> Best | None:
    lasting = [a for a in timeline if a.date - origin >= minimum]
    for result, responses in (("SD", ("CR", "PR", "SD")), ("NON-CR/NON-PD", ("NON-CR/NON-PD",))):
        for assessment in lasting:
            if assessment.response in responses:
                seen = result if assessment.response == result else f"Unconfirmed {assessment.response}"
                return Best(result, f"{seen} at least {minimum} days from the origin", assessment)
    return None


def _progression(timeline: list[Assessment], origin: float, options: BestOverallResponse) -> Best | None:
    first = first_progression(timeline)
    if first is None:
        return None
    if not _by_day([first], origin, options.pd_by_day):
        return Best("NE", f"First progression after day {options.pd_by_day}", first)
    return Best("PD", first.reason or "Progression, with no response or lasting SD before it", first)


def _not_evaluable(timeline: list[Assessment], options: BestOverallResponse) -> Best:
    responses = {assessment.response for assessment in timeline}
    if responses == {"NED"}:
        return Best("NED", "No evidence of disease", timeline[0])
    first = next(assessment for assessment in timeline if assessment.response != "NED")
    if responses <= {"NE", "NED"}:
        return Best("NE", "No evaluable assessment", first)
    return Best("NE", f"Only evaluable less than {options.sd_minimum_days} days from the origin", first)


def _without_disease(timeline: list[Assessment]) -> Best:
    evaluable = [assessment for assessment in timeline if assessment.response != "NE"]
    if not evaluable:
        return Best("NE", "No evaluable assessment", timeline[0])
    return Best("NED", "No disease at baseline and no progression", evaluable[0])


def _by_day(timeline: list[Assessment], origin: float, day: int | None) -> list[Assessment]:
    return timeline if day is None else [a for a in timeline if a.date - origin + 1 <= day]


def _limit(count: int | str) -> float:
    return math.inf if isinstance(count, str) else count


def _date(assessment: Assessment | None) -> float:
    return assessment.date if assessment else NAN


ENDPOINTS = {"best_overall_response": Kind(BestOverallResponse, best_overall_response)}
