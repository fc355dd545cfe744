"""Each subject's anti-drug antibody (ADA) response.

Baseline is the last result before the first dose. A subject with a result after it is evaluable, and is
- TREATMENT-INDUCED: positive after the first dose, and negative or untested at baseline;
- TREATMENT-BOOSTED: positive at baseline, with a later titer some multiple of the baseline's;
- PRE-EXISTING: positive at baseline, and not boosted;
- NEGATIVE: never positive.
The first two are treatment-emergent. Onset is the first sample that makes them so, and the duration runs
from there to the last such sample, counting both days. No result is imputed.
"""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from pydantic import Field

from sapflow.datasets.table import NAN, Column, Indices, Mask, map_distinct
from sapflow.derive import adam
from sapflow.derive.adam import Endpoint, Trace
from sapflow.derive.dates import study_days
from sapflow.derive.records import Records
from sapflow.derive.study import Study
from sapflow.findings import InputError
from sapflow.spec.models import EndpointOptions
from sapflow.spec.options import Count, Kind, Many, Name
from sapflow.spec.where import Expression

INDUCED, BOOSTED = "TREATMENT-INDUCED", "TREATMENT-BOOSTED"
PRE_EXISTING, NEGATIVE, NOT_EVALUABLE = "PRE-EXISTING", "NEGATIVE", "NOT EVALUABLE"
PERSISTENT, TRANSIENT = "PERSISTENT", "TRANSIENT"


class AntibodyResponse(EndpointOptions):
    """Anti-drug antibody status with peak titer, onset and duration, one record for each subject. Goes to ADADA."""

    dataset: Name = "adis"
    """The samples."""
    where: Expression | None = None
    """Selects the confirmed results of the binding assay."""
    neutralizing: Expression | None = None
    """Selects the results of the neutralizing assay, in the same dataset."""
    result: Expression = Expression("AVALC")
    """POSITIVE or NEGATIVE, in any letter case; blank if there is none."""
    not_done: Many[str] = []
    """Other texts that mean no result, such as ND."""
    titer: Expression | None = None
    """The titer of a positive sample. Without it nobody is boosted."""
    titer_scale: Literal["dilution", "log2", "log10"] = "dilution"
    """How titers are recorded."""
    boost_fold: float = Field(4, gt=1)
    """The least multiple of the baseline titer that counts as boosted."""
    persistent_days: Count = 112
    """A response persists if its first and last samples are this far apart, or if it is there at the last sample."""
    date: Expression = Expression("ADT")
    """The date of the sample."""
    origin: Expression = Expression("TRTSDT")
    """The subject's first dose."""
    after_dose: Expression | None = None
    """Samples of the first dose's day that were drawn after it. The others of that day precede it."""


class Sample(NamedTuple):
    date: float
    after_dose: bool
    positive: bool
    titer: float
    position: int


class Status(NamedTuple):
    status: str
    reason: str
    baseline: Sample | None
    later: list[Sample]
    emergent: list[Sample]

    @property
    def deciding(self) -> Sample | None:
        if self.emergent:
            return self.emergent[0]
        return self.later[-1] if self.status == NEGATIVE else self.baseline

    @property
    def span(self) -> tuple[float, float]:
        return (self.emergent[0].date, self.emergent[-1].date) if self.emergent else (NAN, NAN)


@dataclass(eq=False)
class AntibodyResponses(Endpoint):
    options: AntibodyResponse

    described_as = "an endpoint of kind antibody_response"


def antibody_response(study: Study, name: str, options: AntibodyResponse) -> AntibodyResponses:
    source = study.dataset(options.dataset)
    is_nab = source.where(options.neutralizing, default=False)
    selected = study.select(source, options.where, options.population)
    binding = _samples(study, source, selected[~is_nab[selected]], options, options.titer)
    tested = np.flatnonzero(is_nab & study.population(options.population)[source.subject])
    neutralizing = _samples(study, source, tested, options, None)
    _check_neutralizing(source, binding, neutralizing)

    subjects = np.flatnonzero(study.population(options.population))
    found = [status_of(binding.get(subject, []), options, source) for subject in subjects.tolist()]
    onset, end = np.array([status.span for status in found], dtype=float).reshape(-1, 2).T
    trace = Trace.to(source.name, options.result)
    columns = adam.columns(
        [trace.at(source.sequence[s.deciding.position]) if s.deciding else Trace() for s in found],
        AVALC=[s.status for s in found],
        BASE=[s.baseline.titer if s.baseline else NAN for s in found],
        ASTDT=onset,
        AENDT=end,
        REASON=[s.reason for s in found],
    )
    nab = [neutralizing.get(subject, []) for subject in subjects.tolist()]
    texts = {
        ("BASEC", "Result at Baseline"): [_result([s.baseline] if s.baseline else []) for s in found],
        ("POSTC", "Result After Baseline"): [_result(s.later) for s in found],
        ("COURSE", "Persistent or Transient"): [_course(s, options) for s in found],
        ("NABBASEC", "Neutralizing Result at Baseline"): [_result(_baseline(own)) for own in nab],
        ("NABPOSTC", "Neutralizing Result After Baseline"): [_result([s for s in own if s.after_dose]) for own in nab],
    }
    numbers = {
        ("PEAK", "Highest Titer After Baseline"): [np.fmax.reduce([NAN, *(x.titer for x in s.later)]) for s in found],
        ("ASTDY", "Study Day of Onset"): study_days(onset, study.subjects.dates(options.origin)[subjects]).tolist(),
        ("ADURN", "Duration of Response (Days)"): (end - onset + 1).tolist(),
    }
    columns |= {name: Column.of(values, "text", label) for (name, label), values in texts.items()}
    columns |= {name: Column.of(values, "number", label) for (name, label), values in numbers.items()}
    return AntibodyResponses(subjects, columns, "adada", options)


def status_of(samples: list[Sample], options: AntibodyResponse, source: Records) -> Status:
    baseline, later = next(iter(_baseline(samples)), None), [sample for sample in samples if sample.after_dose]
    positive = [sample for sample in later if sample.positive]
    if not later:
        return Status(NOT_EVALUABLE, "No result after the first dose", baseline, later, [])
    if baseline is None or not baseline.positive:
        before = "negative at baseline" if baseline else "no result at baseline"
        if positive:
            return Status(INDUCED, f"Positive after the first dose; {before}", baseline, later, positive)
        return Status(NEGATIVE, f"Negative after the first dose; {before}", baseline, later, [])
    boosted = [sample for sample in positive if _fold(baseline, sample, options) >= options.boost_fold]
    if boosted:
        return Status(BOOSTED, f"Titer at least {options.boost_fold:g} times the baseline's", baseline, later, boosted)
    for sample in [baseline, *positive] if positive else []:
        if np.isnan(sample.titer):
            source.report(sample.position, "no_titer", "the positive sample has no titer, so a boost cannot be seen")
    return Status(PRE_EXISTING, "Positive at baseline, and not boosted", baseline, later, [])


def _fold(baseline: Sample, sample: Sample, options: AntibodyResponse) -> float:
    """Logs to base 10 are recorded rounded, so that a rise of 0.60 is fourfold: they get half a hundredth."""
    if options.titer_scale == "dilution":
        return round(sample.titer / baseline.titer, 9)
    rise = round(sample.titer - baseline.titer, 9)
    return float(2 ** min(rise, 99) if options.titer_scale == "log2" else 10 ** min(rise + 0.005, 99))


def _course(status: Status, options: AntibodyResponse) -> str:
    if not status.emergent:
        return ""
    onset, end = status.span
    return PERSISTENT if end - onset >= options.persistent_days or end == status.later[-1].date else TRANSIENT


def _baseline(samples: list[Sample]) -> list[Sample]:
    return [sample for sample in samples if not sample.after_dose][-1:]


def _result(samples: list[Sample]) -> str:
    return "POSITIVE" if any(sample.positive for sample in samples) else "NEGATIVE" if samples else ""


def _samples(
    study: Study, source: Records, selected: Indices, options: AntibodyResponse, titer: Expression | None
) -> dict[int, list[Sample]]:
    """Each subject's results by date. Of those on one day, the positive one with the highest titer comes last."""
    selected, positive = _with_result(source, selected, options)
    date = source.dates(options.date, selected)
    origin = study.subjects.dates(options.origin)[source.subject[selected]]
    for position in selected[np.isnan(date)].tolist():
        source.report(position, "undated_sample", f"the antibody result does not count: it has no {options.date}")
    after = (date > origin) | ((date == origin) & source.where(options.after_dose, default=False)[selected])
    titers = np.full(len(selected), NAN)
    if titer is not None:
        titers[positive] = source.numbers(titer, selected[positive])
    if options.titer_scale == "dilution" and (wrong := selected[titers <= 0].tolist()):
        message = f"{titer} is 0 or less, which no dilution is. If titers are logarithms, set 'titer_scale'."
        raise InputError(*(source.finding(position, "wrong_value", message, "error") for position in wrong))
    order = np.lexsort((np.nan_to_num(titers, nan=-np.inf), positive, after, date, source.subject[selected]))
    order = order[~np.isnan(date[order])]
    samples = list(map(Sample, *(values[order].tolist() for values in (date, after, positive, titers, selected))))
    return dict(adam.by_subject(source.subject[selected[order]], samples))


def _with_result(source: Records, selected: Indices, options: AntibodyResponse) -> tuple[Indices, Mask]:
    """The records that have a result, and which of them are positive."""
    texts = source.texts(options.result, selected)
    result = map_distinct(texts, str.upper)
    known = np.isin(result, ["POSITIVE", "NEGATIVE"])
    if wrong := np.flatnonzero(~known & ~np.isin(result, ["", *map(str.upper, options.not_done)])).tolist():
        remedy = "is neither POSITIVE nor NEGATIVE. Recode it, or list it under 'not_done'."
        raise InputError(
            *(source.finding(selected[i], "wrong_value", f"'{texts[i]}' {remedy}", "error") for i in wrong)
        )
    return selected[known], result[known] == "POSITIVE"


def _check_neutralizing(source: Records, binding: dict[int, list[Sample]], nab: dict[int, list[Sample]]) -> None:
    for subject, samples in nab.items():
        positive_days = {sample.date for sample in binding.get(subject, []) if sample.positive}
        for sample in samples:
            if sample.positive and sample.date not in positive_days:
                message = "neutralizing antibodies are positive, but no binding result of that day is. It still counts."
                source.report(sample.position, "nab_without_ada", message)


ENDPOINTS = {"antibody_response": Kind(AntibodyResponse, antibody_response)}
