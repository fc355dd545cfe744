"""Check a study's data, derive everything that its spec defines, and gather the derived datasets."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

import numpy as np

from sapflow.datasets import checks, dates
from sapflow.datasets.table import NAN, Column, Dataset, map_distinct, sort_order, stack
from sapflow.derive.adam import DATASET_LABELS, USUAL_LABELS, VARIABLES, Endpoint
from sapflow.derive.estimands import check_estimand
from sapflow.derive.records import Records
from sapflow.derive.study import Study, entry
from sapflow.findings import Finding, InputError, collect, where_of
from sapflow.spec.models import SUBJECTS

_ORDERED_DATES = sorted({name for pair in checks.IMPOSSIBLE_ORDERS + checks.DOUBTFUL_ORDERS for name in pair})


def derive_all(study: Study) -> None:
    """Derive all that the spec defines. What goes wrong is added to the study's findings."""
    spec = study.spec
    steps: list[Callable[[], object]] = [partial(study.dataset, name, or_reference=True) for name in spec.datasets]
    steps += [partial(study.variable, dataset, name) for dataset, names in spec.variables.items() for name in names]
    steps += [partial(study.population, name) for name in spec.populations]
    steps += [partial(study.endpoint, name, Endpoint) for name in spec.endpoints]
    steps += [partial(check_estimand, study, name) for name in spec.estimands]
    for step in steps:
        with reporting(study):
            step()


def gather(study: Study) -> dict[str, Dataset]:
    """Check the datasets that have been opened, and give what has been derived as datasets by name."""
    spec = study.spec
    for dataset in spec.datasets:
        if study.has("dataset", dataset):
            with reporting(study):
                _check(study, dataset)

    parts: dict[str, list[Records]] = defaultdict(list)
    for name, options in spec.endpoints.items():
        if options is not None and study.has("endpoint", name):
            parts[options.adam or study.endpoint(name, Endpoint).adam].append(study.endpoint_records(name))
    if parts.pop(SUBJECTS, None):
        study.findings.append(Finding("spec", "an endpoint's 'adam' cannot be adsl", str(spec.path)))

    derived = {name: _stacked(name, records) for name, records in parts.items()}
    for dataset, variables in spec.variables.items():
        made = [name for name in variables if study.has("variable", dataset, name)]
        # An input named like an endpoint's dataset is not written: the endpoint's records cite it instead.
        if study.has("dataset", dataset) and (dataset == SUBJECTS or (made and dataset.lower() not in derived)):
            derived[dataset.lower()] = _with_variables(study, dataset, made)
    return dict(sorted(derived.items()))


@contextmanager
def reporting(study: Study, where: str = "") -> Iterator[None]:
    """Note a user's error among the findings and carry on."""
    try:
        yield
    except InputError as error:
        study.findings.extend(error.placed(where or str(study.spec.path)).findings)


def _check(study: Study, name: str) -> None:
    records = study.dataset(name, or_reference=True)
    for variable in study.spec.variables[name]:
        if variable in records.data.columns:
            message = f"the derived {variable} takes the place of the column of that name in {records.data.file}"
            study.findings.append(Finding("replaced_column", message, where_of(variable), severity="note"))
    if keys := entry(study.spec.datasets, name, "dataset")[1].keys:
        columns = collect(records.column, keys)
        study.findings.extend(checks.duplicate_keys(records.data, dict(zip(keys, columns, strict=True))))
    own = [n for n in _ORDERED_DATES if n in records.own_names]
    if records.subjects is not None:  # copies of subject dates are checked in ADSL, once
        own = [n for n in own if n not in records.subjects.own_names]
    known = {n: _complete_dates(records.column(n)) for n in own}
    study.findings.extend(checks.date_order(records.data, known, study.spec.checks.date_order))


def _complete_dates(column: Column) -> Column:
    def read(text: str) -> float:
        parts = dates.parse_date(text)
        return parts.earliest if parts and parts.complete else NAN

    if column.type == "text":
        return Column(map_distinct(column.values, read, float), "date")
    return column if column.type == "date" else Column.blank("date", len(column.values))


def _stacked(name: str, parts: list[Records]) -> Dataset:
    dataset = stack([part.data for part in parts], DATASET_LABELS.get(name, ""))
    order = [
        *(n for n in VARIABLES if n in dataset.columns),
        *(n for n in dataset.columns if n not in VARIABLES),
    ]
    dataset = replace(dataset, columns={n: dataset.columns[n] for n in order})
    return dataset.take(np.argsort(np.concatenate([part.subject for part in parts]), kind="stable"))


def _with_variables(study: Study, dataset: str, variables: list[str]) -> Dataset:
    records = study.dataset(dataset)
    columns = {name: column for name, column in records.data.columns.items() if name not in records.derived}
    unlabelled = [name for name, column in columns.items() if not column.label and name in USUAL_LABELS]
    columns |= {name: replace(columns[name], label=USUAL_LABELS[name]) for name in unlabelled}
    for variable in variables:
        columns |= study.variable(dataset, variable)
    label = records.data.label or DATASET_LABELS.get(records.name, "")
    order = sort_order([columns["USUBJID"], Column(records.sequence, "number")])
    return replace(records.data, columns=columns, label=label).take(order)
