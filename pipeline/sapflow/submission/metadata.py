"""What define.xml and Dataset-JSON say about a derived dataset: its variables, keys, parameters and methods."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from sapflow.datasets.cut import rolled_back, with_subject_rules
from sapflow.datasets.table import Column, Dataset, distinct, refined
from sapflow.datasets.xpt_write import display_format
from sapflow.derive.adam import Endpoint
from sapflow.derive.study import Study, entry
from sapflow.spec.models import SUBJECTS
from sapflow.spec.snapshots import CUTOFF_VARIABLE
from sapflow.submission.methods import endpoint_text, method_text, settings, with_estimands

BY_PARAMETER = ("AVAL", "AVALC", "ADT", "CNSR")
"""The variables that are described for each parameter."""
_KEY_CANDIDATES = ("USUBJID", "PARAMCD", "PARCAT1", "PARCAT2", "AVISIT", "ADT", "ASTDT")
_DECIMALS_AT_MOST = 8


@dataclass
class Variable:
    name: str
    label: str
    type: str
    """text, integer, float, date, datetime or time."""
    length: int
    format: str
    decimals: int = 0
    key: int = 0
    """Its place among the keys, if it is one."""
    method: str = ""
    """The name of its method. Without one it is a copy of `predecessor`."""
    predecessor: str = ""
    parameters: list[str] = field(default_factory=list)
    """The parameters in which it has a value, if its method depends on the parameter."""


@dataclass
class Described:
    name: str
    label: str
    variables: list[Variable]
    parameters: dict[str, str] = field(default_factory=dict)
    """Each PARAMCD's PARAM."""
    methods: dict[str, str] = field(default_factory=dict)
    """The text of each variable's and each parameter's method, by name."""

    @property
    def keys(self) -> list[str]:
        return [variable.name for variable in sorted(self.variables, key=lambda v: v.key) if variable.key]

    @property
    def adam_class(self) -> str:
        names = {variable.name for variable in self.variables}
        if self.name == SUBJECTS.upper():
            return "SUBJECT LEVEL ANALYSIS DATASET"
        return "BASIC DATA STRUCTURE" if {"PARAMCD", "PARAM"} <= names and names & {"AVAL", "AVALC"} else "ADAM OTHER"


def describe(study: Study, name: str, dataset: Dataset, is_cut: bool) -> Described:
    variables = [_variable(variable, column) for variable, column in dataset.columns.items()]
    described = Described(name.upper(), dataset.label or name.upper(), variables)
    source = next((key for key in study.spec.datasets if key.lower() == name), None) if dataset.file else None
    declared = [] if source is None else [key.upper() for key in entry(study.spec.datasets, source, "dataset")[1].keys]
    keys = declared if declared and set(declared) <= set(dataset.columns) else _keys(dataset)
    for variable in variables:
        variable.key = keys.index(variable.name) + 1 if variable.name in keys else 0
    if source is None:
        _trace_endpoints(study, described, dataset)
    else:
        _trace_variables(study, described, source)
        _trace_cut(study, described, source, is_cut)
    return described


def _variable(name: str, column: Column) -> Variable:
    label, format = column.label or name, display_format(column)
    if column.type == "text":
        return Variable(name, label, "text", max(column.longest, 1), format)
    if column.type != "number":
        return Variable(name, label, column.type, 8, format)
    values = pd.unique(column.values[~column.missing])
    decimals = next((n for n in range(_DECIMALS_AT_MOST) if (values.round(n) == values).all()), _DECIMALS_AT_MOST)
    return Variable(name, label, "float" if decimals else "integer", 8, format, decimals)


def _keys(dataset: Dataset) -> list[str]:
    """ADaM's usual keys, and then any other variables, as far as they tell records apart."""
    keys: list[str] = []
    groups, found = np.zeros(len(dataset), np.intp), 0
    for name in [*_KEY_CANDIDATES, *(n for end in ("TERM", "SEQ", "") for n in dataset.columns if n.endswith(end))]:
        if name in dataset.columns and (found < len(dataset) or not keys):
            codes = refined(groups, dataset.columns[name])
            if codes.max(initial=0) + 1 > found:
                keys, groups, found = [*keys, name], codes, int(codes.max(initial=0)) + 1
    return keys


def _trace_variables(study: Study, described: Described, source: str) -> None:
    made_by: dict[str, str] = {}
    for name, options in study.spec.variables[source].items():
        if options is not None and study.has("variable", source, name):
            made_by |= dict.fromkeys([name, *options.companions(name)], name)
            text = method_text(study.kinds.variables[options.kind], options)
            described.methods[name] = with_estimands(study, text, options)
    options_of_source = entry(study.spec.datasets, source, "dataset")[1]
    theirs = {ours.upper(): name.upper() for ours, name in options_of_source.columns.items()}
    for variable in described.variables:
        variable.method = made_by.get(variable.name, "")
        variable.predecessor = f"{options_of_source.file or source}.{theirs.get(variable.name, variable.name)}".upper()


def _trace_cut(study: Study, described: Described, source: str, is_cut: bool) -> None:
    """What the cut adds or changes is no copy of the input."""
    data, changed = study.data[source], set[str]()
    names = [] if not is_cut or study.dataset(source, or_reference=True).is_reference else [source, SUBJECTS]
    if rules := {name: entry(study.spec.cut, name, "cut rule")[1] for name in names}:
        changed = rolled_back(with_subject_rules(rules[source], rules[SUBJECTS], data), data)
    for variable in (variable for variable in described.variables if not variable.method):
        if variable.name == CUTOFF_VARIABLE and source == SUBJECTS and study.spec.cut:
            variable.method = variable.name
            described.methods[variable.name] = "The last day whose data count for the subject; missing if all do."
        elif variable.name in changed:
            variable.method = "AT.CUTOFF"
            stated = [f"{name}: {'; '.join(settings(rule))}" for name, rule in rules.items()]
            head = (
                f"The input's value, rolled back to {SUBJECTS.upper()}.{CUTOFF_VARIABLE}. A later date under 'cap' "
                "becomes the cutoff. One under 'clear' becomes missing, and the columns named with it change."
            )
            described.methods[variable.method] = "\n".join([head, *stated])


def _trace_endpoints(study: Study, described: Described, dataset: Dataset) -> None:
    conventions = f"Conventions: {'; '.join(settings(study.spec.conventions))}"
    texts: dict[str, list[str]] = {}
    for name, options in study.spec.endpoints.items():
        if options is None or not study.has("endpoint", name):  # one that needs what blinding hides
            continue
        if (options.adam or study.endpoint(name, Endpoint).adam) == described.name.lower():
            columns = study.endpoint_records(name).data.columns
            own = dict(zip(columns["PARAMCD"].values, columns["PARAM"].values, strict=True))
            described.parameters |= own
            for code in own:
                texts.setdefault(code, []).append(endpoint_text(study, options))
    described.methods = {f"PARAMCD.{code}": "\n\n".join([*parts, conventions]) for code, parts in texts.items()}
    described.methods["RECORD"] = (
        "Derived with its record, by the method of the record's PARAMCD. SRCDOM, SRCVAR and SRCSEQ cite the source."
    )
    for variable in described.variables:
        if variable.name in ("STUDYID", "USUBJID"):
            variable.predecessor = f"{SUBJECTS.upper()}.{variable.name}"
        else:
            variable.method = "RECORD"
        if variable.name in BY_PARAMETER:
            valued = set(distinct(dataset.columns["PARAMCD"].values[~dataset.columns[variable.name].missing]))
            variable.parameters = [code for code in described.parameters if code in valued]
    for code in described.parameters:  # without a value to describe, its method would be cited nowhere
        if not any(code in variable.parameters for variable in described.variables):
            described.methods["RECORD"] += f"\n\nPARAMCD {code} is {described.methods.pop(f'PARAMCD.{code}')}"
