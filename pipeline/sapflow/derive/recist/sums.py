"""The sum of the diameters of the target lesions at each time point, with its baseline and nadir."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sapflow.datasets.table import NAN, Column
from sapflow.derive import adam
from sapflow.derive.baseline import BaselineRule
from sapflow.derive.dates import study_days
from sapflow.derive.measurements import MeasuredSeries, Series, Value
from sapflow.derive.recist import rules
from sapflow.derive.recist.lesions import NEW, NON_TARGET, TARGET, Disease, LesionOptions, Seen, TimePoint, read_lesions
from sapflow.derive.records import Records
from sapflow.derive.study import Study
from sapflow.spec.options import Kind


class SumOfDiameters(LesionOptions):
    """One evaluator's lesions, for recist_response, and their sums, for best_change and plots. Goes to ADTR."""


class Assessed(NamedTuple):
    """A time point, with its lesions sorted by role."""

    visit: str
    seen: dict[str, dict[str, Seen]]
    """By role and identifier."""
    targets: rules.Targets
    unassessed: list[str]
    """Non-target lesions."""
    nadir: float = NAN

    @property
    def complete_sum(self) -> float:
        return NAN if self.targets.unmeasured else self.targets.total

    @property
    def last_target(self) -> Seen:
        """The record that dates the sum."""
        return latest(list(self.seen[TARGET].values()) or self.everything)

    @property
    def everything(self) -> list[Seen]:
        return [seen for by_name in self.seen.values() for seen in by_name.values()]


class Course(NamedTuple):
    """One subject's time points."""

    has_targets: bool
    has_non_targets: bool
    baseline: Assessed | None
    later: list[Assessed]

    @property
    def baseline_sum(self) -> float:
        return self.baseline.complete_sum if self.baseline else NAN


@dataclass(eq=False)
class Sums(MeasuredSeries):
    courses: dict[int, Course]

    described_as = "an endpoint of kind sum_of_diameters"


def latest(records: list[Seen]) -> Seen:
    """The last scan, counting those that could not be evaluated only if none could."""
    return max(records, key=lambda seen: (seen.state != "NOT EVALUABLE", seen.date))


def sum_of_diameters(study: Study, name: str, options: SumOfDiameters) -> Sums:
    source, origins = study.dataset(options.dataset), study.subjects.dates(options.origin)
    courses = {}
    for subject, disease in read_lesions(study, options).items():
        if np.isnan(origins[subject]):
            study.subjects.report(subject, "unusable_assessment", f"no lesion counts: there is no {options.origin}")
        else:
            courses[subject] = course = _course(source, disease, origins[subject])
            for doubt in _baseline_doubts(disease, course, options):
                study.subjects.report(subject, "baseline_lesions", f"{name}: {doubt}")

    rows = [
        (subject, point, point is course.baseline)
        for subject, course in courses.items()
        for point in filter(None, [course.baseline, *course.later])
        if course.has_targets
    ]
    subjects = adam.positions(subject for subject, _, _ in rows)
    date = np.array([point.last_target.date for _, point, _ in rows], dtype=float)
    base = np.array([courses[subject].baseline_sum for subject, _, _ in rows], dtype=float)
    change = np.array([NAN if first else point.complete_sum for _, point, first in rows], dtype=float) - base
    columns = adam.columns(
        [point.last_target.trace for _, point, _ in rows],
        AVISIT=[point.visit for _, point, _ in rows],
        ADT=date,
        ADY=study_days(date, origins[subjects]),
        AVAL=[point.targets.total for _, point, _ in rows],
        AVALU=["mm"] * len(rows),
        BASE=base,
        CHG=change,
        PCHG=100 * change / np.where(base == 0, NAN, base),
        NADIR=[point.nadir for _, point, _ in rows],
        ABLFL=["Y" * (first and not point.targets.unmeasured) for _, point, first in rows],
        ANL01FL=["Y" * (not first and not point.targets.unmeasured) for _, point, first in rows],
        REASON=[_reason(point, first) for _, point, first in rows],
    )
    columns["LESIONS"] = Column.of([_terms(point) for _, point, _ in rows], "text", "Lesions in the Sum (mm)")
    members = np.flatnonzero(study.population(options.population)).tolist()
    series = {subject: _series(float(origins[subject]), courses.get(subject)) for subject in members}
    return Sums(subjects, columns, "adtr", series, BaselineRule(origin=options.origin), courses)


def _course(source: Records, disease: Disease, origin: float) -> Course:
    """Baseline is each lesion's last result up to the origin. The nadir is the smallest earlier complete sum."""
    before = [point for point in disease.points if point.start <= origin]
    fragments: dict[str, list[str]] = defaultdict(list)
    baseline = None
    if before:
        results = [item for point in before for item in point.seen.items()]
        results.sort(key=lambda item: (item[1].size == item[1].size, item[1].state != "NOT EVALUABLE"))
        baseline = _assess(source, disease, TimePoint(before[-1].visit, dict(results)), fragments)
    nadir, later = baseline.complete_sum if baseline else NAN, []
    for point in disease.points[len(before) :]:
        later.append(_assess(source, disease, point, fragments)._replace(nadir=nadir))
        nadir = float(np.fmin(nadir, later[-1].complete_sum))
    return Course(bool(disease.original(TARGET)), bool(disease.original(NON_TARGET)), baseline, later)


def _assess(source: Records, disease: Disease, point: TimePoint, fragments: dict[str, list[str]]) -> Assessed:
    """`fragments` gains those that are seen for the first time."""
    seen: dict[str, dict[str, Seen]] = {TARGET: {}, NON_TARGET: {}, NEW: {}}
    assessed: dict[str, str] = {}
    occupied: dict[str, str] = {}
    sizes, remaining = [], []
    for name, result in point.seen.items():
        lesion, parts = disease.lesion(name), rules.parts(name, disease.lesions)
        assert lesion is not None
        seen[lesion.role][name] = result
        for part in parts:
            while (whole := rules.parent(part, disease.lesions)) and part not in fragments[whole]:
                fragments[whole].append(part)
                part = whole
        if result.size == result.size if lesion.role == TARGET else result.state != "NOT EVALUABLE":
            assessed |= dict.fromkeys(parts, name)
        if lesion.role == TARGET and result.size == result.size:
            sizes.append(result.size)
            remaining += [name] * (not rules.resolved(result.size, lesion.nodal))
            if result.size > 0:
                _occupy(source, occupied, parts, name, point)
    unmeasured, unassessed = (
        [missing for name in disease.original(role) for missing in rules.unaccounted(name, assessed, fragments)]
        for role in (TARGET, NON_TARGET)
    )
    return Assessed(point.visit, seen, rules.Targets(rules.total_of(sizes), unmeasured, remaining), unassessed)


def _occupy(source: Records, occupied: dict[str, str], parts: list[str], name: str, point: TimePoint) -> None:
    """A lesion that has a size both whole and in fragments, or both alone and merged, would count twice."""
    for other, holder in occupied.items():
        if any(f"{part}.".startswith(f"{other}.") or other.startswith(f"{part}.") for part in parts):
            message = f"both {holder} and {name} have a size at {point.visit}, which would count twice. Remove one."
            source.report(point.seen[name].position, "duplicate_key", message, "error")
    occupied.update(dict.fromkeys(parts, name))


def _baseline_doubts(disease: Disease, course: Course, options: SumOfDiameters) -> Iterator[str]:
    if course.baseline is None:
        yield f"no lesion has a result on or before {options.origin}, so there is no baseline"
        return
    if unmeasured := course.baseline.targets.unmeasured:
        yield f"{', '.join(unmeasured)} has no size at baseline, so there is no baseline sum"
    if new := course.baseline.seen[NEW]:
        yield f"new lesion {', '.join(new)} has a result at baseline, which does not count"
    targets = {name: disease.lesions[name] for name in disease.original(TARGET)}
    if len(targets) > rules.MOST_TARGETS:
        yield f"there are {len(targets)} target lesions, where RECIST allows {rules.MOST_TARGETS}. All count."
    for organ, n in Counter("lymph nodes" if lesion.nodal else lesion.organ for lesion in targets.values()).items():
        if organ and n > rules.MOST_PER_ORGAN:
            yield f"there are {n} target lesions in {organ}, where RECIST allows {rules.MOST_PER_ORGAN}. All count."
    for name, seen in course.baseline.seen[TARGET].items():
        if name in targets and seen.size < (least := rules.MEASURABLE_FROM[targets[name].nodal]):
            yield f"target lesion {name} is {seen.size:g} mm, under the {least} mm that is measurable. It counts."


def _reason(point: Assessed, is_baseline: bool) -> str:
    if point.targets.unmeasured:
        return f"Incomplete: {rules.names(point.targets.unmeasured)} not measured"
    return "Baseline" if is_baseline else ""


def _terms(point: Assessed) -> str:
    text = "; ".join(f"{name} {seen.size:g}" for name, seen in sorted(point.seen[TARGET].items()) if seen.size >= 0)
    return text if len(text.encode()) <= 200 else f"{len(point.seen[TARGET])} lesions"


def _series(origin: float, course: Course | None) -> Series:
    """Only complete sums are changes from baseline."""

    def values(points: list[Assessed]) -> list[Value]:
        return [Value(p.last_target.date, p.complete_sum, p.last_target.trace) for p in points if p.complete_sum >= 0]

    if course is None or course.baseline is None:
        return Series(origin, NAN, [])
    return Series(origin, course.baseline_sum, values(course.later), *values([course.baseline]))


ENDPOINTS = {"sum_of_diameters": Kind(SumOfDiameters, sum_of_diameters)}
