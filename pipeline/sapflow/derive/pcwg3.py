"""The overall response by PCWG3: soft tissue (RECIST 1.1) and bone, combined at each time point."""

from typing import NamedTuple

import numpy as np

from sapflow.datasets.dates import date_text
from sapflow.datasets.table import Column, map_distinct
from sapflow.derive import adam
from sapflow.derive.adam import Endpoint, Trace
from sapflow.derive.assessments import RESPONSES, check_against_death, report_unknown_code
from sapflow.derive.study import Study
from sapflow.spec.models import EndpointOptions
from sapflow.spec.options import Count, Kind, Name, Options
from sapflow.spec.where import Expression

BONE_RESPONSES = ("NON-PD", "NED", "PDU", "PD", "NE")


class Component(Options):
    """The responses of soft tissue or of bone. The name of an endpoint alone will do."""

    shorthand = "endpoint"

    dataset: Name | None = None
    """Their dataset."""
    endpoint: Name | None = None
    """Their endpoint, such as one of kind bone_scans, in place of a dataset."""
    where: Expression | None = None
    """Selects one evaluator's responses."""
    date: Expression = Expression("ADT")
    """The date of the scan."""
    response: Expression = Expression("AVALC")
    """The response. A blank one is NE."""


class Pcwg3Response(EndpointOptions):
    """Soft tissue and bone combined, as a source for tumor_assessments. Goes to ADRS, with SFTRESP and BONERESP."""

    soft_tissue: Component
    """CR, PR, SD, NON-CR/NON-PD, PD, NE or NED."""
    bone: Component
    """NON-PD, NED, PDu, PD or NE."""
    within_days: Count = 14
    """Two scans this close are one time point, the closest first. A scan without a partner is combined with NE."""
    target_lesions: Expression | None = None
    """A condition on subjects who have target lesions at baseline. By default all have."""
    progression_date: Expression | None = None
    """A subject's recorded date of progression. Bone PD before it, or without it, is a finding and counts as PDu."""


class Seen(NamedTuple):
    date: float
    response: str
    trace: Trace


class TimePoint(NamedTuple):
    subject: int
    dated_by: Seen
    soft_tissue: str
    bone: str


def combine(soft_tissue: str, bone: str, has_targets: bool) -> str:
    if "PD" in (soft_tissue, bone):
        return "PD"
    if soft_tissue == "CR" and bone != "NED":
        return "PR" if has_targets else "NON-CR/NON-PD"
    if soft_tissue == "NED":
        return {"NON-PD": "NON-CR/NON-PD", "PDU": "PDu"}.get(bone, "NE")
    return soft_tissue


def pair_up(soft_tissue: list[Seen], bone: list[Seen], within: int) -> list[tuple[Seen | None, Seen | None]]:
    close = sorted((abs(s.date - b.date), i, j) for i, s in enumerate(soft_tissue) for j, b in enumerate(bone))
    partner: dict[int, int] = {}
    for gap, i, j in close:
        if gap <= within and i not in partner and j not in partner.values():
            partner[i] = j
    pairs = [(scan, bone[partner[i]] if i in partner else None) for i, scan in enumerate(soft_tissue)]
    return [*pairs, *((None, scan) for j, scan in enumerate(bone) if j not in partner.values())]


def deciding(soft_tissue: Seen | None, bone: Seen | None) -> Seen:
    """The scan that dates a time point: the earliest with PD, or else the latest that was evaluable."""
    scans = [scan for scan in (soft_tissue, bone) if scan]
    progressed = [scan for scan in scans if scan.response == "PD"]
    if progressed:
        return min(progressed, key=lambda scan: scan.date)
    return max(scans, key=lambda scan: (scan.response != "NE", scan.date))


def pcwg3_response(study: Study, name: str, options: Pcwg3Response) -> Endpoint:
    soft_tissue = _read(study, options.soft_tissue, RESPONSES, options.population)
    bone = _read(study, options.bone, BONE_RESPONSES, options.population)
    if options.progression_date is not None:
        recorded = study.subjects.dates(options.progression_date)
        bone = {subject: _as_recorded(study, subject, scans, recorded[subject]) for subject, scans in bone.items()}
    has_targets = study.subjects.where(options.target_lesions)
    points = [
        TimePoint(
            subject,
            deciding(soft, osseous),
            soft.response if soft else "NE",
            osseous.response if osseous else "NE",
        )
        for subject in soft_tissue.keys() | bone.keys()
        for soft, osseous in pair_up(soft_tissue.get(subject, []), bone.get(subject, []), options.within_days)
    ]
    points.sort(key=lambda point: (point.subject, point.dated_by.date))
    in_bone = [point.bone.replace("PDU", "PDu") for point in points]
    columns = adam.columns(
        [point.dated_by.trace for point in points],
        ADT=[point.dated_by.date for point in points],
        AVALC=[combine(point.soft_tissue, point.bone, has_targets[point.subject]) for point in points],
        REASON=[f"Soft tissue {point.soft_tissue}, bone {text}" for point, text in zip(points, in_bone, strict=True)],
    )
    columns["SFTRESP"] = Column.of([point.soft_tissue for point in points], "text", "Soft Tissue Response")
    columns["BONERESP"] = Column.of(in_bone, "text", "Bone Response")
    return Endpoint(adam.positions(point.subject for point in points), columns, "adrs")


def _as_recorded(study: Study, subject: int, bone: list[Seen], recorded: float) -> list[Seen]:
    """A bone progression that was not recorded must not hide the soft-tissue response of its time point."""
    early = [scan for scan in bone if scan.response == "PD" and not scan.date >= recorded]
    if early:
        instead = date_text(recorded) if recorded == recorded else "none"
        message = f"bone PD on {date_text(early[0].date)} counts as unconfirmed: the recorded progression is {instead}"
        study.subjects.report(subject, "progression_disagrees", message)
    return [scan._replace(response="PDU") if scan in early else scan for scan in bone]


def _read(study: Study, component: Component, valid: tuple[str, ...], population: str | None) -> dict[int, list[Seen]]:
    source = study.source(component.dataset, component.endpoint)
    selected = study.select(source, component.where, population)
    date = source.dates(component.date, selected)
    response = map_distinct(source.texts(component.response, selected), lambda text: text.upper() or "NE")
    traces = source.traces(component.response, selected)
    check_against_death(study, source, selected, date)
    found: dict[int, list[Seen]] = {}
    for i in np.lexsort((source.sequence[selected], date, source.subject[selected])).tolist():
        position, scans = int(selected[i]), found.setdefault(int(source.subject[selected[i]]), [])
        if response[i] not in valid:
            report_unknown_code(study, source, position, response[i], valid)
        elif np.isnan(date[i]):
            source.report(position, "unusable_assessment", "the assessment does not count: there is no date")
        elif scans and scans[-1].date == date[i]:
            message = f"has a second response on {date_text(date[i])}. Select one evaluator with 'where'."
            source.report(position, "duplicate_key", message, "error")
        else:
            scans.append(Seen(float(date[i]), response[i], traces[i]))
    return found


ENDPOINTS = {"pcwg3_response": Kind(Pcwg3Response, pcwg3_response)}
