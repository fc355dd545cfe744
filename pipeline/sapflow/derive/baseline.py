"""Baseline: the last value that is not missing, on or before the origin."""

import numpy as np
import pandas as pd

from sapflow.datasets.table import Column, Indices, group_codes
from sapflow.derive.lookups import one_per_group
from sapflow.derive.records import Records
from sapflow.derive.study import Study
from sapflow.spec.models import VariableOptions
from sapflow.spec.options import Kind, Many, Name, Options
from sapflow.spec.where import Expression


class BaselineRule(Options):
    where: Expression | None = None
    """Which records count."""
    value: Expression = Expression("AVAL")
    """The measurement."""
    date: Expression = Expression("ADT")
    """Its date."""
    origin: Expression = Expression("TRTSDT")
    """The subject's date up to which a value is a baseline."""
    time: Expression | None = None
    """Its time of day. A value on the origin's day is no baseline if both times are known and it is later."""
    origin_time: Expression | None = None
    """The origin's time of day."""
    order: Many[Expression] = []
    """What decides between values with the same date and time: the last by these variables counts."""


def baseline_records(
    study: Study, source: Records, selected: Indices, rule: BaselineRule, by: list[Column] | None = None
) -> Indices:
    """The baseline record of each subject, or of each subject and `by` group, among the selected records."""
    values = source.evaluate(rule.value).take(selected)
    date = source.dates(rule.date, selected)
    origin = study.subjects.dates(rule.origin)[source.subject[selected]]
    order = [Column(date, "date")]
    before = date <= origin
    if rule.time is not None:
        order.append(source.typed(rule.time, "time", selected))
    if rule.time is not None and rule.origin_time is not None:
        origin_time = study.subjects.typed(rule.origin_time, "time").values[source.subject[selected]]
        before &= ~((date == origin) & (order[1].values > origin_time))
    order += [source.evaluate(expression).take(selected) for expression in rule.order]

    usable = before & ~values.missing
    selected = selected[usable]
    group = group_codes([Column(source.subject[selected], "number"), *(c.take(selected) for c in by or [])])
    chosen = one_per_group(source, selected, values.take(usable), [c.take(usable) for c in order], True, group)
    return selected[chosen]


class Baseline(BaselineRule, VariableOptions):
    """The last value on or before the origin: of the subject in another dataset, or of the record's own parameter."""

    dataset: Name | None = None
    """The dataset of measurements, if it is not this one."""
    by: Many[Expression] = [Expression("PARAMCD")]
    """Within this dataset, what tells the parameters apart."""
    fetch: Expression | None = None
    """What to take from the baseline record, if not its value: a grade, for example."""


def baseline(study: Study, records: Records, options: Baseline) -> Column:
    source = study.dataset(options.dataset) if options.dataset else records
    by = [] if options.dataset else [records.evaluate(expression) for expression in options.by]
    chosen = baseline_records(study, source, study.select(source, options.where, None), options, by)
    ours = group_codes([Column(records.subject, "number"), *by]) if by else records.subject
    theirs = (ours if by else source.subject)[chosen]
    fetched = source.evaluate(options.fetch or options.value).take(chosen)
    return fetched.take_or_missing(pd.Index(theirs).get_indexer(ours))


class BaselineFlag(BaselineRule, VariableOptions):
    """Y on the record that is the baseline of its subject and parameter, as ABLFL."""

    by: Many[Expression] = [Expression("PARAMCD")]
    """What tells the parameters apart."""


def baseline_flag(study: Study, records: Records, options: BaselineFlag) -> Column:
    by = [records.evaluate(expression) for expression in options.by]
    chosen = baseline_records(study, records, study.select(records, options.where, None), options, by)
    return Column.flag(np.isin(np.arange(len(records)), chosen), otherwise="")


VARIABLES = {"baseline": Kind(Baseline, baseline), "baseline_flag": Kind(BaselineFlag, baseline_flag)}
