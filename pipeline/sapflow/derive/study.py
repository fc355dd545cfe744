"""A spec and its data. Each variable, population and endpoint is derived once, when first asked for.

So the order of a spec's entries does not matter, and one fault does not hide the others.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from sapflow.datasets import checks
from sapflow.datasets.convert import convert
from sapflow.datasets.table import Column, Dataset, Indices, Mask, sort_order
from sapflow.derive.adam import VARIABLES, Endpoint
from sapflow.derive.records import Records
from sapflow.findings import Finding, InputError, spec_error, suggestion, unknown, where_of
from sapflow.spec.expand import MAX_CHAIN
from sapflow.spec.load import Kinds
from sapflow.spec.models import SUBJECTS, DatasetOptions, Spec
from sapflow.spec.snapshots import Look
from sapflow.spec.where import Expression

T = TypeVar("T")
E = TypeVar("E", bound=Endpoint)


class Study:
    def __init__(self, spec: Spec, kinds: Kinds, read: Callable[[str, DatasetOptions], Dataset]) -> None:
        self.spec = spec
        self.kinds = kinds
        self._read = read
        self.data: dict[str, Dataset] = {}
        """The input datasets that have been read."""
        self.findings: list[Finding] = []
        self.look = Look()
        """The snapshot, cutoff and blinding of this run."""
        self._done: dict[tuple[str, ...], Any] = {}
        self._under_way: list[tuple[str, ...]] = []

    @property
    def subjects(self) -> Records:
        """ADSL in the order of USUBJID, with the derived subject variables."""
        return self.dataset(SUBJECTS)

    def dataset(self, name: str, or_reference: bool = False) -> Records:
        key, options = entry(self.spec.datasets, name, "dataset")
        if options.reference and not or_reference:
            raise spec_error(f"{name} is a reference list, which only a flag or a lookup can use", name)
        return self._once(("dataset", key), lambda: self._open(key, options))

    def variable(self, dataset: str, name: str) -> dict[str, Column]:
        """A derived variable and its companions, by name."""
        name, options = entry(self.spec.variables[dataset], name, "variable")

        def derive() -> dict[str, Column]:
            result = self.kinds.variables[options.kind].function(self, self.dataset(dataset), options)
            main, *companions = result if isinstance(result, tuple) else (result,)
            main = replace(main, label=options.label or name)
            return dict(zip([name, *options.companions(name)], [main, *companions], strict=False))

        return self._once(("variable", dataset, name), derive)

    def population(self, name: str | None) -> Mask:
        """Which subjects belong to a population; everyone, if none is named."""
        if name is None:
            return np.ones(len(self.subjects), dtype=bool)
        name, options = entry(self.spec.populations, name, "population")
        return self._once(
            ("population", name), lambda: self.population(options.within) & self.subjects.where(options.where)
        )

    def endpoint(self, name: str, expected: type[E]) -> E:
        key, options = entry(self.spec.endpoints, name, "endpoint")
        result = self._once(("endpoint", key), lambda: self.kinds.endpoints[options.kind].function(self, key, options))
        if not isinstance(result, expected):
            raise spec_error(f"'{name}' is of kind {options.kind}, but {expected.described_as} is needed", name)
        return result

    def endpoint_records(self, name: str) -> Records:
        """An endpoint's records, as they go into its derived dataset."""
        key, options = entry(self.spec.endpoints, name, "endpoint")
        endpoint = self.endpoint(name, Endpoint)

        def complete() -> Records:
            constants = {"PARAMCD": key.upper(), "PARAM": options.label or key}
            columns = {n: Column.repeated(v, len(endpoint.subject)) for n, v in constants.items()}
            for identifier in {"STUDYID", "USUBJID"} & set(self.subjects.data.columns):
                columns[identifier] = convert(self.subjects.data.columns[identifier], "text").take(endpoint.subject)
            columns = {n: replace(c, label=VARIABLES[n][1]) for n, c in columns.items()} | endpoint.columns
            return self._records(key, Dataset(columns), endpoint.subject)

        return self._once(("records", key), complete)

    def source(self, dataset: str | None, endpoint: str | None, or_reference: bool = False) -> Records:
        """The records of the dataset or the endpoint that is named; the subjects if neither is."""
        if dataset and endpoint:
            raise spec_error("give 'dataset' or 'endpoint', not both", endpoint)
        return self.endpoint_records(endpoint) if endpoint else self.dataset(dataset or SUBJECTS, or_reference)

    def select(self, records: Records, where: Expression | None, population: str | None) -> Indices:
        """The records that pass a filter and belong to a population's subjects."""
        passing = records.where(where)
        if where is not None and len(records) and not passing.any():
            message = f'"{where}" selects none of the {len(records)} records in {records.name}'
            self.findings.append(Finding("empty_selection", message, where.where, severity="warning"))
        return np.flatnonzero(passing & self.population(population)[records.subject])

    def has(self, *key: str) -> bool:
        """Whether a "dataset", "variable" (with its dataset) or "endpoint" has been asked for, and came out."""
        return key in self._done and not isinstance(self._done[key], InputError)

    def _once(self, key: tuple[str, ...], compute: Callable[[], T]) -> T:
        if key in self._under_way:
            circle = [f"{step[0]} {step[-1]}" for step in [*self._under_way[self._under_way.index(key) :], key]]
            raise spec_error(f"these depend on each other in a circle: {' -> '.join(circle)}", key[-1])
        if key not in self._done:
            if len(self._under_way) >= MAX_CHAIN:
                raise spec_error(f"at most {MAX_CHAIN} entries may depend on each other in a chain", key[-1])
            self._under_way.append(key)
            try:
                self._done[key] = compute()
            except InputError as error:
                self._done[key] = error.placed(where_of(key[-1]))
            finally:
                self._under_way.pop()
        result: T | InputError = self._done[key]
        if isinstance(result, InputError):
            raise result
        return result

    def _records(self, name: str, data: Dataset, subject: Indices) -> Records:
        subjects = None if name == SUBJECTS else self.subjects
        return Records(name, data, subject, self.findings, subjects, letter_case=self.spec.checks.letter_case)

    def _open(self, name: str, options: DatasetOptions) -> Records:
        self.data[name] = self._read(name, options)
        data = self._filtered(name, self.data[name], options)
        if options.reference:
            return Records(name, data, np.zeros(len(data), np.intp), self.findings, is_reference=True)
        self.findings.extend(checks.blank_subjects(data))
        identifiers = data.columns["USUBJID"]
        if name == SUBJECTS:
            self.findings.extend(checks.duplicate_keys(data, {"USUBJID": identifiers}))
            data = data.take(sort_order([identifiers]))
            data = data.take(~pd.Index(data.columns["USUBJID"].values).duplicated())
            subject = np.arange(len(data))
        else:
            codes, named = identifiers.coded
            subject = pd.Index(self.subjects.column("USUBJID").values).get_indexer(named)[codes]
            if (subject < 0).any():
                absent = ~pd.Index(identifiers.values).isin(self.data[SUBJECTS].columns["USUBJID"].texts())
                self.findings.extend(checks.unknown_subjects(data, absent, self.spec.checks.unknown_subject))
                data, subject = data.take(subject >= 0), subject[subject >= 0]
        derived = {
            column: partial(self._derived_column, name, variable, column)
            for variable, variable_options in self.spec.variables[name].items()
            for column in [variable, *(variable_options.companions(variable) if variable_options else [])]
        }
        return replace(self._records(name, data, subject), derived=derived, sequence_name=options.sequence)

    def _filtered(self, name: str, data: Dataset, options: DatasetOptions) -> Dataset:
        if not options.reference and "USUBJID" not in data.columns:
            remedy = f"Map the subject identifier under datasets > {name} > columns, as in {{USUBJID: SUBJECT}}."
            message = f"there is no column USUBJID. {suggestion('USUBJID', data.columns)} {remedy}"
            raise InputError(Finding("missing_column", message, data.file))
        if not options.reference:
            data = replace(data, columns=data.columns | {"USUBJID": convert(data.columns["USUBJID"], "text")})
        if options.where is None:
            return data
        alone = Records(name, data, np.arange(len(data)), self.findings, letter_case=self.spec.checks.letter_case)
        return data.take(alone.where(options.where))

    def _derived_column(self, dataset: str, variable: str, column: str) -> Column | None:
        redefining = self._under_way[-1:] == [("variable", dataset, variable)]
        if redefining and column in self.dataset(dataset).data.columns:
            return None
        return self.variable(dataset, variable)[column]


def entry(entries: Mapping[str, T | None], name: str, what: str) -> tuple[str, T]:
    """A spec entry's name as it is defined, which carries its line, and its options."""
    key = next((key for key in entries if key.upper() == name.upper()), None)
    if key is None:
        raise unknown(what, name, entries)
    options = entries[key]
    if options is None:
        raise InputError
    return key, options
