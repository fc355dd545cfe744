"""The overall response by RECIST 1.1 at each time point, and how it compares with the one that was recorded."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from sapflow.datasets.dates import date_text
from sapflow.datasets.table import NAN, Column
from sapflow.derive import adam
from sapflow.derive.adam import Endpoint, Trace
from sapflow.derive.assessments import Response
from sapflow.derive.dates import study_days
from sapflow.derive.recist import rules
from sapflow.derive.recist.lesions import NEW, NON_TARGET, TARGET, Seen
from sapflow.derive.recist.rules import Verdict
from sapflow.derive.recist.sums import Assessed, Course, Sums, latest
from sapflow.derive.study import Study
from sapflow.spec.models import EndpointOptions
from sapflow.spec.options import Kind, Name, Options
from sapflow.spec.where import Expression

_NONE = Verdict("", "")


class Recorded(Options):
    """The overall responses that the same evaluator recorded."""

    shorthand = "dataset"

    dataset: Name = "rs"
    """Their dataset."""
    where: Expression | None = None
    """Selects the evaluator's overall responses."""
    visit: Expression = Expression("VISIT")
    """The time point, with the values that the lesions' `visit` has."""
    date: Expression = Expression("RSDTC")
    """The date of the response."""
    response: Expression = Expression("RSSTRESC")
    """The response, in any letter case."""
    codes: dict[str, Response] = {}
    """The study's own codes, and the response that each stands for."""


class RecistResponse(EndpointOptions):
    """The response at each time point, as a source for tumor_assessments. Goes to ADRS; see the page on lesions."""

    lesions: Name
    """The endpoint of kind sum_of_diameters."""
    reappearance: Literal["progression", "by_size"] = "progression"
    """A lesion that is back after an overall CR is PD, or is judged as at any other time point."""
    equivocal_new_lesion: Literal["backdate", "when_confirmed"] = "backdate"
    """A new lesion that was equivocal and is then confirmed is PD from when it was first seen, or only from then."""
    recorded: Recorded | None = None
    """Responses to compare with. Adds RECRESP, RECDT and DISAGREE, and a finding for each disagreement."""


class Judged(NamedTuple):
    visit: str
    date: float
    trace: Trace
    response: str
    reason: str
    target: str = ""
    non_target: str = ""
    new_lesion: str = ""
    total: float = NAN
    base: float = NAN
    nadir: float = NAN
    recorded: str = ""
    recorded_date: float = NAN
    recorded_at: int | None = None
    """The position of the recorded response in its dataset."""

    @property
    def disagreement(self) -> str:
        if self.recorded != self.response:
            return "Response differs" if self.recorded else "Not recorded"
        return "Date of PD differs" if self.response == "PD" and self.recorded_date != self.date else ""


def judge(course: Course, options: RecistResponse) -> Iterator[Judged]:
    """PD is dated at the first scan that shows it, and any other response at the last scan of its time point."""
    after_cr = False
    for point, new in zip(course.later, _new_lesions(course.later, options), strict=True):
        target, non_target = _baseline_disease(course, point, after_cr and options.reappearance == "progression")
        response = rules.overall_response(target.response, non_target.response, bool(new))
        reasons = [target.reason, non_target.reason, f"new lesion {rules.names(new)}" if new else ""]
        if course.baseline is None and not new:
            response, reasons = "NE", ["no baseline assessment"]
        showing = _showing_progression(point, target, non_target, new) if response == "PD" else []
        record = min(showing) if showing else latest(point.everything)
        reason = "; ".join(filter(None, reasons)) or "no lesions at baseline, and none new"
        equivocal = any(seen.state == "EQUIVOCAL" for seen in point.seen[NEW].values())
        yield Judged(
            *(point.visit, record.date, record.trace, response, reason[0].upper() + reason[1:]),
            *(target.response, non_target.response, "Y" if new else "EQUIVOCAL" if equivocal else "N"),
            *(point.targets.total, course.baseline_sum, point.nadir),
        )
        after_cr |= response == "CR"


def _baseline_disease(course: Course, point: Assessed, must_stay_gone: bool) -> tuple[Verdict, Verdict]:
    """The responses of the target and the non-target lesions."""
    target = non_target = _NONE
    if course.has_targets:
        target = rules.target_response(point.targets, course.baseline_sum, point.nadir)
        if must_stay_gone and point.targets.remaining:
            target = Verdict("PD", f"{rules.names(point.targets.remaining)} back after CR")
    if course.has_non_targets:
        states = {name: seen.state for name, seen in point.seen[NON_TARGET].items()}
        non_target = rules.non_target_response(states, point.unassessed)
        if must_stay_gone and (back := [name for name, seen in point.seen[NON_TARGET].items() if _certain(seen)]):
            non_target = Verdict("PD", f"{rules.names(back)} back after CR")
    return target, non_target


def _certain(seen: Seen) -> bool:
    return seen.state in ("PRESENT", "UNEQUIVOCAL", "TOO SMALL")


def _new_lesions(points: list[Assessed], options: RecistResponse) -> list[list[str]]:
    """The new lesions that count at each time point. One that has appeared counts until it is seen to be absent."""
    counting: list[list[str]] = [[] for _ in points]
    for name in dict.fromkeys(name for point in points for name in point.seen[NEW]):
        present = False
        suspected: list[int] = []
        for index, seen in enumerate(point.seen[NEW].get(name) for point in points):
            if seen and seen.state == "ABSENT":
                present, suspected = False, []
            present = present or bool(seen and _certain(seen))
            if present:
                for earlier in [*(suspected if options.equivocal_new_lesion == "backdate" else []), index]:
                    counting[earlier].append(name)
                suspected = []
            elif suspected or (seen and seen.state == "EQUIVOCAL"):
                suspected.append(index)
    return counting


def _showing_progression(point: Assessed, target: Verdict, non_target: Verdict, new: list[str]) -> list[Seen]:
    scans = [seen for name, seen in point.seen[NEW].items() if name in new]
    if target.response == "PD":
        scans += [point.seen[TARGET][name] for name in point.targets.remaining]
    if non_target.response == "PD":
        present = [seen for seen in point.seen[NON_TARGET].values() if _certain(seen)]
        scans += [seen for seen in present if seen.state == "UNEQUIVOCAL"] or present
    return scans


def recist_response(study: Study, name: str, options: RecistResponse) -> Endpoint:
    sums, members = study.endpoint(options.lesions, Sums), study.population(options.population)
    origins = study.subjects.dates(sums.options.origin)
    points = {
        (subject, point.visit): point
        for subject, course in sums.courses.items()
        if members[subject]
        for point in judge(course, options)
    }
    if options.recorded:
        covered = members & np.isin(np.arange(len(members)), list(sums.series))
        _add_recorded(study, points, options.recorded, np.where(covered, origins, NAN).tolist())
    keys = sorted(points, key=lambda key: (key[0], np.nan_to_num(points[key].date, nan=np.inf), key[1]))
    subjects, rows = adam.positions(subject for subject, _ in keys), [points[key] for key in keys]
    date = np.array([row.date for row in rows], dtype=float)
    columns = adam.columns(
        [row.trace for row in rows],
        AVISIT=[row.visit for row in rows],
        ADT=date,
        ADY=study_days(date, origins[subjects]),
        AVALC=[row.response for row in rows],
        REASON=[row.reason for row in rows],
    ) | {
        "TRGRESP": Column.of([row.target for row in rows], "text", "Target Response"),
        "NTRGRESP": Column.of([row.non_target for row in rows], "text", "Non-Target Response"),
        "NEWLES": Column.of([row.new_lesion for row in rows], "text", "New Lesion"),
        "SUMDIAM": Column.of([row.total for row in rows], "number", "Sum of Diameters (mm)"),
        "SUMBASE": Column.of([row.base for row in rows], "number", "Baseline Sum (mm)"),
        "SUMNADIR": Column.of([row.nadir for row in rows], "number", "Nadir Sum (mm)"),
    }
    if options.recorded:
        columns["RECRESP"] = Column.of([row.recorded for row in rows], "text", "Recorded Response")
        columns["RECDT"] = Column.of([row.recorded_date for row in rows], "date", "Date of Recorded Response")
        columns["DISAGREE"] = Column.of([row.disagreement for row in rows], "text", "Disagreement")
        for subject, row in zip(subjects.tolist(), rows, strict=True):
            if row.disagreement:
                recorded = f"{row.recorded} on {date_text(row.recorded_date)}" if row.recorded else "no response"
                message = (
                    f"{name} at {row.visit} is {row.response} on {date_text(row.date)}, but {recorded} is recorded"
                )
                source, position = study.dataset(options.recorded.dataset), row.recorded_at
                if position is None:
                    source, position = study.subjects, subject
                source.report(position, "response_disagrees", f"{message}. {row.reason}.")
    return Endpoint(subjects, columns, "adrs")


def _add_recorded(study: Study, points: dict[tuple[int, str], Judged], keys: Recorded, origins: list[float]) -> None:
    """A response after the origin that has no lesion records gains a time point, which is NE."""
    source = study.dataset(keys.dataset)
    selected = study.select(source, keys.where, None)
    codes = {code.upper(): response for code, response in keys.codes.items()}
    records = zip(
        *(selected.tolist(), source.subject[selected].tolist(), source.texts(keys.visit, selected)),
        *(source.dates(keys.date, selected).tolist(), source.texts(keys.response, selected)),
        source.traces(keys.response, selected),
        strict=True,
    )
    first: dict[tuple[int, str], int] = {}
    for position, subject, visit, date, response, trace in records:
        key = subject, visit
        if not response or (key not in points and (np.isnan(origins[subject]) or date <= origins[subject])):
            continue
        if first.setdefault(key, position) != position:
            message = f"has a second response at {visit}, beside {source.describe(first[key])}."
            source.report(position, "duplicate_key", f"{message} Select one test and evaluator with 'where'.", "error")
        point = points.get(key) or Judged(visit, date, trace, "NE", "No lesion records")
        recorded = codes.get(response.upper(), response.upper())
        points[key] = point._replace(recorded=recorded, recorded_date=date, recorded_at=position)


ENDPOINTS = {"recist_response": Kind(RecistResponse, recist_response)}
