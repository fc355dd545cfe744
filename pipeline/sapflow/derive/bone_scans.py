"""Bone progression by PCWG3's 2+2 rule, from counts of new lesions.

In the flare window, two or more new lesions are a progression only if the confirming scan shows two
or more further ones. After it, two or more lesions that are new since the reference scan are a
progression if they are still there on the confirming scan. The reference is the first scan if that is
in the window, and otherwise baseline. The confirming scan is the first evaluable one at least
six weeks later. A progression is dated at the scan that first showed it. While no scan has followed
that could confirm it, the response is PDu: progression, unconfirmed.
"""

from itertools import accumulate, pairwise
from typing import Literal, NamedTuple

import numpy as np

from sapflow.datasets.dates import date_text
from sapflow.datasets.table import NAN
from sapflow.derive import adam
from sapflow.derive.adam import Endpoint
from sapflow.derive.dates import study_days
from sapflow.derive.records import Records
from sapflow.derive.study import Study
from sapflow.spec.models import EndpointOptions
from sapflow.spec.options import Count, Kind, Name
from sapflow.spec.where import Expression

NEW_LESIONS = 2


class BoneScans(EndpointOptions):
    """The response at each bone scan by the 2+2 rule: NON-PD, NED, PDu, PD or NE. Goes to ADRS."""

    dataset: Name
    """The dataset of bone scans."""
    where: Expression | None = None
    """Selects one evaluator's scans."""
    date: Expression = Expression("ADT")
    """The date of the scan. Only scans after the origin count."""
    new_lesions: Expression
    """The number of new lesions. It is missing if the scan was not evaluable."""
    counted_since: Literal["baseline", "previous_scan"] = "baseline"
    """What the lesions are new against."""
    origin: Expression = Expression("TRTSDT")
    """The subject's day 1."""
    flare_until_day: Count = 84
    """The last study day of the flare window."""
    confirm_days: Count = 42
    """The least difference between a scan and the one that confirms it."""
    late_first_scan: Literal["against_baseline", "as_flare"] = "against_baseline"
    """How a first scan after the flare window is read: like any later one, or as if it were in the window."""
    no_lesions_at_baseline: Expression | None = None
    """A condition on subjects whose scans are NED, not NON-PD, while they show no new lesion."""


class Scan(NamedTuple):
    date: float
    lesions: float
    """New since baseline."""
    position: int


class Reading(NamedTuple):
    response: str
    reason: str
    confirmed: float = NAN


def read_scans(scans: list[Scan], origin: float, rule: BoneScans) -> list[Reading]:
    """One subject's evaluable scans, in order."""
    readings: list[Reading] = []
    reference = 0.0
    for index, scan in enumerate(scans):
        in_flare = scan.date - origin + 1 <= rule.flare_until_day or (index == 0 and rule.late_first_scan == "as_flare")
        if in_flare:
            reading = _in_flare_window(scan, scans[index + 1 :], reference, rule)
            reference = scans[0].lesions
        else:
            reading = _after_flare_window(scan, scans[index + 1 :], reference, rule)
        readings.append(reading)
        if reading.response == "PD":
            return readings + [Reading("PD", "After bone progression")] * (len(scans) - len(readings))
    return readings


def _in_flare_window(scan: Scan, later: list[Scan], reference: float, rule: BoneScans) -> Reading:
    if scan.lesions - reference < NEW_LESIONS:
        return Reading("NON-PD", "Fewer than 2 new lesions")
    confirming = next((other for other in later if other.date - scan.date >= rule.confirm_days), None)
    if confirming is None:
        return Reading("PDu", "2 or more new lesions in the flare window, and no confirming scan")
    if confirming.lesions - scan.lesions >= NEW_LESIONS:
        return Reading("PD", "2 or more new lesions in the flare window, then 2 or more further", confirming.date)
    return Reading("NON-PD", "Flare: fewer than 2 further lesions on the confirming scan")


def _after_flare_window(scan: Scan, later: list[Scan], reference: float, rule: BoneScans) -> Reading:
    if scan.lesions - reference < NEW_LESIONS:
        return Reading("NON-PD", "Fewer than 2 new lesions since the reference scan")
    for other in later:
        if other.lesions - reference < NEW_LESIONS:
            return Reading("NON-PD", "The new lesions did not persist")
        if other.date - scan.date >= rule.confirm_days:
            return Reading("PD", "2 or more new lesions since the reference scan, which persisted", other.date)
    return Reading("PDu", "2 or more new lesions since the reference scan, and no confirming scan")


def bone_scans(study: Study, name: str, options: BoneScans) -> Endpoint:
    source = study.dataset(options.dataset)
    selected = study.select(source, options.where, options.population)
    origin, date = study.subjects.dates(options.origin), source.dates(options.date, selected)
    for position in selected[np.isnan(date)].tolist():
        source.report(position, "unusable_assessment", "the bone scan does not count: there is no date")
    order = np.lexsort((source.sequence[selected], date, source.subject[selected]))
    order = order[(date > origin[source.subject[selected]])[order]]
    selected, date, subject = selected[order], date[order], source.subject[selected[order]]
    lesions = source.numbers(options.new_lesions, selected)
    clear = study.subjects.where(options.no_lesions_at_baseline, default=False)

    readings: dict[int, Reading] = {}
    for s, scans in adam.by_subject(subject, list(map(Scan, date.tolist(), lesions.tolist(), selected.tolist()))):
        evaluable = _evaluable(source, scans, options)
        for scan, reading in zip(evaluable, read_scans(evaluable, origin[s], options), strict=True):
            no_disease = clear[s] and scan.lesions == 0 and reading.response == "NON-PD"
            readings[scan.position] = Reading("NED", "No bone lesion") if no_disease else reading

    results = [readings.get(position, Reading("NE", "No count of new lesions")) for position in selected.tolist()]
    columns = adam.columns(
        source.traces(options.new_lesions, selected),
        ADT=date,
        ADY=study_days(date, origin[subject]),
        AVAL=lesions,
        AVALC=[result.response for result in results],
        CONFDT=[result.confirmed for result in results],
        REASON=[result.reason for result in results],
    )
    return Endpoint(subject, columns, "adrs")


def _evaluable(source: Records, scans: list[Scan], options: BoneScans) -> list[Scan]:
    for earlier, later in pairwise(scans):
        if earlier.date == later.date:
            message = f"has a second bone scan on {date_text(later.date)}. Select one evaluator with 'where'."
            source.report(later.position, "duplicate_key", message, "error")
    scans = [scan for scan in scans if scan.lesions == scan.lesions]
    for scan in scans:
        if scan.lesions < 0 or scan.lesions % 1:
            source.report(scan.position, "wrong_value", f"{scan.lesions:g} is not a number of lesions", "error")
    if options.counted_since == "baseline":
        return scans
    totals = accumulate(scan.lesions for scan in scans)
    return [scan._replace(lesions=total) for scan, total in zip(scans, totals, strict=True)]


ENDPOINTS = {"bone_scans": Kind(BoneScans, bone_scans)}
