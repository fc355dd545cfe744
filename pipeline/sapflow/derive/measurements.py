"""A measurement over time, such as PSA or the sum of diameters: baseline, change, nadir and best change."""

from dataclasses import dataclass
from itertools import compress
from operator import attrgetter
from typing import NamedTuple

import numpy as np
import pandas as pd

from sapflow.datasets.table import NAN, Column, Floats, Indices, Mask, group_codes
from sapflow.derive import adam
from sapflow.derive.adam import Endpoint, Trace
from sapflow.derive.baseline import BaselineRule, baseline_records
from sapflow.derive.dates import study_days
from sapflow.derive.lookups import one_per_group
from sapflow.derive.records import Records
from sapflow.derive.study import Study
from sapflow.spec.models import EndpointOptions
from sapflow.spec.options import AdamName, Kind, Name
from sapflow.spec.where import Expression


class Measurements(BaselineRule, EndpointOptions):
    """One parameter's values, each with its baseline, change and nadir. Values after the origin's day count."""

    dataset: Name
    """The dataset of measurements."""
    adam: AdamName
    """The derived dataset that receives them, such as adpsa."""


class Value(NamedTuple):
    date: float
    value: float
    trace: Trace


class Series(NamedTuple):
    """One subject's values."""

    origin: float
    baseline: float
    values: list[Value]
    """Those after the origin, one for each date, in order."""
    at_baseline: Value | None = None

    def up_to(self, date: float) -> "Series":
        """Without the values after a date, unless that is missing."""
        return self._replace(values=[value for value in self.values if value.date <= date]) if date == date else self


@dataclass(eq=False)
class MeasuredSeries(Endpoint):
    series: dict[int, Series]
    """For each subject of the population, with or without values."""
    options: BaselineRule

    described_as = "an endpoint of kind measurements or sum_of_diameters"


def measurements(study: Study, name: str, options: Measurements) -> MeasuredSeries:
    source = study.dataset(options.dataset)
    selected = study.select(source, options.where, options.population)
    value, date = source.numbers(options.value, selected), source.dates(options.date, selected)
    order = np.lexsort((source.sequence[selected], date, source.subject[selected]))
    selected, value, date = selected[order], value[order], date[order]
    subject, origins = source.subject[selected], study.subjects.dates(options.origin)
    origin = origins[subject]
    for i in np.flatnonzero(~np.isnan(value) & (np.isnan(date) | (value < 0))).tolist():
        problem = "is negative" if value[i] < 0 else "has no date, so it does not count"
        source.report(int(selected[i]), "doubtful_value", f"{name} value {value[i]:g} {problem}")

    is_baseline = np.isin(selected, baseline_records(study, source, selected, options))
    baselines = np.full(len(origins), NAN)
    baselines[subject[is_baseline]] = value[is_baseline]
    counts = _one_per_day(source, selected, value, date, (date > origin) & ~np.isnan(value), options)

    base, nadir = baselines[subject], np.full(len(selected), NAN)
    lowest_so_far = pd.Series(value[counts]).groupby(subject[counts]).cummin().groupby(subject[counts]).shift()
    nadir[counts] = np.fmin(base[counts], lowest_so_far.to_numpy())
    change = np.where(counts, value - base, NAN)
    traces = source.traces(options.value, selected)
    reasons = {
        "Baseline": is_baseline,
        "No value": np.isnan(value),
        "No date": np.isnan(date),
        f"No {options.origin}": np.isnan(origin),
        f"Not after {options.origin}, and not the baseline": date <= origin,
        "Another value of that day counts": ~counts,
    }
    columns = adam.columns(
        traces,
        ADT=date,
        ADY=study_days(date, origin),
        AVAL=value,
        BASE=base,
        CHG=change,
        PCHG=100 * change / np.where(base == 0, NAN, base),
        NADIR=nadir,
        ABLFL=Column.flag(is_baseline, "").values,
        ANL01FL=Column.flag(counts, "").values,
        REASON=np.array([*reasons, ""], dtype=object)[np.select(list(reasons.values()), range(len(reasons)), -1)],
    )

    counted = np.flatnonzero(counts).tolist()
    values = adam.tuples(Value, date[counts].tolist(), value[counts].tolist(), (traces[i] for i in counted))
    by_subject = dict(adam.by_subject(subject[counts], values))
    members = np.flatnonzero(study.population(options.population)).tolist()
    at_baseline = date[is_baseline].tolist(), value[is_baseline].tolist(), compress(traces, is_baseline.tolist())
    first = dict(zip(subject[is_baseline].tolist(), adam.tuples(Value, *at_baseline), strict=True))
    starts, bases = origins.tolist(), baselines.tolist()
    series = {s: Series(starts[s], bases[s], by_subject.get(s, []), first.get(s)) for s in members}
    return MeasuredSeries(subject, columns, options.adam, series, options)


def _one_per_day(
    source: Records, selected: Indices, value: Floats, date: Floats, usable: Mask, options: Measurements
) -> Mask:
    """Of several values on one day, the last by time and `order` counts."""
    kept = selected[usable]
    days = group_codes([Column(source.subject[kept], "number"), Column(date[usable], "date")])
    order = [source.evaluate(e).take(kept) for e in filter(None, [options.time, *options.order])]
    return np.isin(selected, kept[one_per_group(source, kept, Column(value[usable], "number"), order, True, days)])


class BestChange(EndpointOptions):
    """The lowest percent change from baseline, for waterfall plots. Goes with its measurements."""

    measurements: Name
    """The endpoint of kind measurements or sum_of_diameters."""
    until: Expression | None = None
    """A subject's date after which values do not count, such as new therapy or progression."""


def best_change(study: Study, name: str, options: BestChange) -> Endpoint:
    measured = study.endpoint(options.measurements, MeasuredSeries)
    until, members = study.subjects.dates(options.until).tolist(), study.population(options.population)
    subjects = [s for s in measured.series if members[s]]
    rows = [_lowest(measured.series[s].up_to(until[s])) for s in subjects]
    base = np.array([measured.series[s].baseline for s in subjects], dtype=float)
    change = np.array([lowest.value for lowest, _ in rows], dtype=float) - base
    columns = adam.columns(
        [lowest.trace for lowest, _ in rows],
        ADT=[lowest.date for lowest, _ in rows],
        AVAL=100 * change / np.where(base == 0, NAN, base),
        AVALU=["%"] * len(rows),
        REASON=[reason for _, reason in rows],
    )
    return Endpoint(adam.positions(subjects), columns, measured.adam)


def _lowest(series: Series) -> tuple[Value, str]:
    if obstacle := no_change_possible(series):
        return Value(NAN, NAN, Trace()), obstacle
    return min(series.values, key=attrgetter("value")), "Lowest post-baseline value"


def no_change_possible(series: Series) -> str:
    """Why a subject has no percent change from baseline; empty if there is one."""
    if series.baseline != series.baseline:
        return "No baseline value"
    if series.baseline <= 0:
        return "Baseline value is not above 0"
    return "" if series.values else "No post-baseline value"


ENDPOINTS = {"measurements": Kind(Measurements, measurements), "best_change": Kind(BestChange, best_change)}
