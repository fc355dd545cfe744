"""Which of the assessments or measurements that an endpoint is given do not count for it, and why.

An assessment may count as such, and still not for one endpoint: that after a new therapy, for example.
"""

from collections.abc import Iterator

from sapflow.datasets.dates import date_text
from sapflow.derive.adam import Endpoint
from sapflow.derive.assessments import Assessments
from sapflow.derive.best_response import BestResponses
from sapflow.derive.measurements import BestChange, MeasuredSeries
from sapflow.derive.progression_free import ProgressionFreeSurvival
from sapflow.derive.psa import PsaRule
from sapflow.derive.study import Study
from sapflow.derive.time_to_event import TimesToEvent
from sapflow.derive.windows import time_points
from sapflow.spec.models import EndpointOptions

Reasons = Iterator[tuple[int, float, str]]
"""Each subject, date and reason."""


def weighed_input(study: Study, name: str, options: EndpointOptions) -> str:
    """The endpoint whose records this one is known to weigh one by one. Of other inputs, nothing is claimed."""
    if isinstance(options, PsaRule | BestChange):
        return options.measurements.upper()
    if isinstance(options, ProgressionFreeSurvival):
        return options.assessments.upper()
    endpoint = study.endpoint(name, Endpoint)
    return endpoint.options.assessments.upper() if isinstance(endpoint, BestResponses) else ""


def set_aside(study: Study, name: str, options: EndpointOptions) -> dict[str, dict[str, str]]:
    """For each subject's position, the dates in `weighed_input` that do not count, with the reasons."""
    endpoint = study.endpoint(name, Endpoint)
    found: Reasons = iter(())
    if isinstance(options, PsaRule | BestChange):
        found = _after_until(study, options)
    elif isinstance(options, ProgressionFreeSurvival) and isinstance(endpoint, TimesToEvent):
        found = _for_progression_free_time(study, endpoint, options)
    elif isinstance(endpoint, BestResponses):
        found = _for_best_response(study, endpoint)
    reasons: dict[str, dict[str, str]] = {}
    for subject, date, reason in found:
        reasons.setdefault(str(subject), {})[date_text(date)] = reason
    return reasons


def _after_until(study: Study, options: PsaRule | BestChange) -> Reasons:
    until = study.subjects.dates(options.until).tolist()
    for subject, series in study.endpoint(options.measurements, MeasuredSeries).series.items():
        for value in series.values if until[subject] == until[subject] else ():
            if value.date > until[subject]:
                yield subject, value.date, f"After {options.until} ({date_text(until[subject])})"


def _for_best_response(study: Study, responses: BestResponses) -> Reasons:
    rules, assessments = responses.options, responses.assessments
    origin, therapy = (study.subjects.dates(date).tolist() for date in (assessments.origin, rules.new_therapy))
    for s in responses.best:
        timeline = assessments.timelines[s]
        if not (rules.windows or rules.respond_by_day is not None or therapy[s] == therapy[s]):
            continue
        before = [a for a in timeline if not a.date > therapy[s]]
        kept = {a.date for a in (time_points(before, origin[s], rules.windows) if rules.windows else before)}
        for assessment in timeline:
            day = assessment.date - origin[s] + 1
            if assessment.date > therapy[s]:
                yield s, assessment.date, f"After new anticancer therapy on {date_text(therapy[s])}"
            elif rules.windows and assessment.date not in kept:
                window = rules.windows.label(day)
                yield s, assessment.date, f"Another stands for {window}" if window else "Outside every window"
            elif rules.respond_by_day is not None and day > rules.respond_by_day:
                yield s, assessment.date, f"After day {rules.respond_by_day}, when it can only confirm"


def _for_progression_free_time(study: Study, times: TimesToEvent, options: ProgressionFreeSurvival) -> Reasons:
    rules, timelines = options.censor, study.endpoint(options.assessments, Assessments).timelines
    has_baseline = study.subjects.where(rules.has_baseline if rules.no_baseline else None).tolist()
    for s, end in times.outcomes.items():
        for assessment in timelines.get(s, []):
            if not has_baseline[s]:
                yield s, assessment.date, "No baseline assessment"
            elif not assessment.evaluable and rules.at == "last_evaluable":
                yield s, assessment.date, "Not evaluable"
            elif assessment.date > end.date:
                yield (
                    s,
                    assessment.date,
                    f"After the {'censoring date' if end.censored_at else 'event'}: {end.description}",
                )
