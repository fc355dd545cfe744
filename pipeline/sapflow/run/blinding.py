"""Blind a study. True values are removed as the data are read, so nothing that follows can reveal them.

A hidden variable stays in the spec as one that cannot be derived. Whatever needs it fails with a
`withheld` note, and is left out.
"""

import hashlib
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NoReturn

import numpy as np
import pandas as pd

from sapflow.datasets.convert import convert
from sapflow.datasets.giveaways import gives_away
from sapflow.datasets.table import Column, Dataset, Indices
from sapflow.derive.records import Records
from sapflow.derive.study import Study, entry
from sapflow.findings import Finding, InputError, collect, spec_error, unknown, where_of
from sapflow.run.cutting import Read
from sapflow.spec.load import Kinds
from sapflow.spec.models import SUBJECTS, DatasetOptions, OutputOptions, Spec, VariableOptions
from sapflow.spec.options import Kind
from sapflow.spec.snapshots import Blinding, is_withheld, withheld
from sapflow.spec.where import Expression

WITHHELD = "Withheld from a blinded report"
_ADAM_ARM = re.compile(r"(ACT)?ARM(CD|N)?|TRT(\d\d|SEQ)?[PA]N?|(TR\d\d|TRT|TSEQ)[PA]G\dN?")
_SHOWN_ITEMS = ("by", "keys", "variables", "order", "rows", "subgroups")
"""The keys of outputs whose items can be left out without changing the meaning of the others."""
_MOST_LEVELS = 10
"""A hidden subject variable with no more levels than this is a grouping that others could give away."""


class _Hidden(VariableOptions):
    name: str


def _refuse(study: Study, records: Records, options: _Hidden) -> NoReturn:
    raise withheld(options.name)


def blinded_study(spec: Spec, kinds: Kinds, read: Read, findings: list[Finding]) -> Study:
    rules = spec.blinding
    if rules is None:
        raise spec_error("--blinded needs a 'blinding' section that says what to hide").placed(str(spec.path))
    absent = {entry(spec.datasets, name, "dataset")[0] for name in rules.hide_datasets}
    if SUBJECTS in absent:
        raise spec_error("adsl cannot be hidden whole. Name its variables under 'hide'.", rules.hide_datasets[0])
    truth = Study(spec, kinds, read)
    shown = [name for name in spec.datasets if name not in absent]
    data = dict(zip(shown, collect(lambda name: truth.dataset(name, or_reference=True), shown), strict=True))
    findings += truth.findings
    collect(lambda name: _refuse_unknown(name, data), [*rules.arms, *rules.hide])

    arms = _Arms(truth.subjects, rules) if rules.arms else None
    telling = [n for design in spec.designs.values() if arms and design for n in design.tells_arms]
    hide = [*rules.hide, *(n for n in telling if not _named(rules.allow, SUBJECTS, n.upper()))]
    blind, datasets, variables = {}, dict(spec.datasets), dict(spec.variables)
    concealed: dict[str, set[str]] = {}
    for name, records in data.items():
        options = entry(spec.datasets, name, "dataset")[1]
        arm_names = [n for n in records.own_names if arms and arms.includes(n)]
        hidden = [n for n in records.own_names if _named(hide, name, n)]
        dummies = {n: arms.dummy(records, n) for n in arm_names if arms and rules.method == "dummy" and n not in hidden}
        hidden += [n for n in arm_names if n not in dummies]
        twins = [theirs.upper() for ours, theirs in options.columns.items() if ours.upper() in hidden + arm_names]
        hidden += [n for n in twins if n not in dummies]
        columns = {n: c for n, c in (records.data.columns | dummies).items() if n not in hidden}
        blind[name] = replace(records.data, columns=columns)
        keys = [] if set(hidden) & set(map(str.upper, options.keys)) else options.keys
        datasets[name] = options.model_copy(update={"where": None, "keys": keys})  # the filter has been applied
        variables[name] = {n: v for n, v in variables[name].items() if n not in dummies}
        variables[name] |= {n: _Hidden(kind="hidden", name=n) for n in hidden}
        concealed[records.data.file] = {*hidden, *dummies}
    variables |= {name: {} for name in absent}
    if problems := list(_giveaways(truth, data, blind, rules)):
        raise InputError(*problems)
    hidden_files = [truth.data[name].file for name in absent if name in truth.data]
    findings[:] = [f for f in findings if f.severity == "error" or not _tells(f, concealed, hidden_files)]

    def read_blind(name: str, options: DatasetOptions) -> Dataset:
        if name in absent:
            raise withheld(name)
        return blind[name]

    kinds = replace(kinds, variables=kinds.variables | {"hidden": Kind(_Hidden, _refuse)})
    study = Study(replace(spec, datasets=datasets, variables=variables), kinds, read_blind)
    study.findings = findings
    _hide_derived(study)
    study.spec = _without_hidden_items(study)
    return study


def _tells(finding: Finding, variables: dict[str, set[str]], files: list[str]) -> bool:
    """Whether it is about a file's hidden variable, or a hidden file. It may quote a value, or say who has one."""
    file = re.sub(r" row \d+$", "", finding.where)
    return file in files or bool(variables.get(file, set()) & set(re.findall(r"\w+", finding.message)))


def _hide_derived(study: Study) -> None:
    """A rule that needs something hidden may name its values, and so is not kept to be described."""
    for dataset, variables in study.spec.variables.items():
        for name, options in list(variables.items()):
            try:
                study.variable(dataset, name)
            except InputError as error:
                if options is not None and is_withheld(error):
                    variables |= {n: _Hidden(kind="hidden", name=n) for n in [name, *options.companions(name)]}


def _named(names: list[str], dataset: str, variable: str) -> bool:
    return bool({variable, f"{dataset.upper()}.{variable}"} & {name.upper() for name in names})


def _refuse_unknown(name: str, data: dict[str, Records]) -> None:
    """A misspelt name would hide nothing."""
    known = [f"{key}.{n}" if "." in name else n for key, records in data.items() for n in records.own_names]
    if name.upper() not in map(str.upper, known):
        raise unknown("variable to blind", name, known)


class _Arms:
    """The true arms, and dummy ones that depend on nothing but the subjects' identifiers and the arms' names."""

    def __init__(self, subjects: Records, rules: Blinding) -> None:
        self.names = [name.upper() for name in rules.arms]
        self.true = _levels(subjects.column(rules.arms[0]))
        identifiers = subjects.column("USUBJID").values
        drawn = [int.from_bytes(hashlib.sha256(f"dummy arm {name}".encode()).digest()[:6]) for name in identifiers]
        self.dealt = np.where(self.true < 0, -1, np.array(drawn, np.intp) % max(self.true.max(initial=0) + 1, 1))

    def includes(self, name: str) -> bool:
        return name in self.names or bool(_ADAM_ARM.fullmatch(name))

    def dummy(self, records: Records, name: str) -> Column:
        """Each record takes the value that is usual in its subject's dummy arm. A missing value stays missing."""
        column, true = records.column(name), self.true[records.subject]
        usual, ranks = np.full(self.true.max(initial=0) + 2, -1), column.ranks()
        for arm in range(len(usual) - 1):
            if len(own := np.flatnonzero((true == arm) & ~column.missing)):
                usual[arm] = own[np.argmax(ranks[own] == np.bincount(ranks[own]).argmax())]
        return column.take_or_missing(np.where(column.missing, -1, usual[self.dealt[records.subject]]))


def _levels(column: Column) -> Indices:
    """An integer for each value, in sorted order; -1 where it is missing."""
    texts = convert(column, "text").values
    return np.asarray(pd.factorize(np.where(texts == "", np.array(None), texts), sort=True)[0])


def _giveaways(truth: Study, data: dict[str, Records], blind: dict[str, Dataset], rules: Blinding) -> Iterator[Finding]:
    subjects = truth.subjects
    secrets = [*rules.arms[:1], *(n for n in subjects.own_names if _named(rules.hide, SUBJECTS, n))]
    groups = {
        name: group for name in secrets if (group := _levels(subjects.column(name))).max(initial=0) < _MOST_LEVELS
    }
    for name, records in data.items():
        if records.is_reference or name.upper() in map(str.upper, rules.allow):
            continue
        columns = {n: c for n, c in blind[name].columns.items() if not _named(rules.allow, name, n)}
        for secret, group in groups.items():
            if gives_away(Column.blank("text", len(records)), records.subject, group):
                what = [(f"having records in {name}", f"{name} under blinding > hide_datasets")]
            else:
                telling = [n for n, column in columns.items() if gives_away(column, records.subject, group)]
                what = [(n, f"{name}.{n} under blinding > hide") for n in telling]
            if len(rows := records.data.rows) and gives_away(Column.of(rows, "number"), records.subject, group):
                message = f"the order of the records gives {secret} away, since outputs cite their rows. "
                message += f"Sort the file by USUBJID or, if it may be seen, list {name} under blinding > allow."
                if not what:
                    yield Finding("blinding", message, records.data.file)
            for cause, remedy in what:
                message = f"{cause} gives {secret} away. List {remedy} or, if it may be seen, under blinding > allow."
                yield Finding("blinding", message, records.data.file or where_of(name))


def _without_hidden_items(study: Study) -> Spec:
    """The spec, without the groupings, listed variables and rows that show something hidden."""
    spec = study.spec

    def shows(item: Any, output: OutputOptions | None = None) -> bool:
        expression = getattr(item, "variable", item)
        if not isinstance(expression, Expression):
            return True
        try:
            dataset = getattr(item, "dataset", None) or getattr(output, "dataset", None)
            records = study.dataset(dataset or SUBJECTS)
            collect(records.column, [name for name in expression.names if name in records.names])
        except InputError as error:
            return not is_withheld(error)
        return True

    columns = {
        name: own and own.model_copy(update={"groupings": list(filter(shows, own.groupings))})
        for name, own in spec.columns.items()
    }
    emptied = {name.upper() for name, own in columns.items() if own and not own.groupings}
    outputs = {}
    for name, output in spec.outputs.items():
        lists = {key: items for key in _SHOWN_ITEMS if isinstance(items := getattr(output, key, None), list)}
        changes: dict[str, Any] = {key: [item for item in items if shows(item, output)] for key, items in lists.items()}
        # An output with nothing left to show keeps its items, and so is withheld whole.
        changes = {key: items for key, items in changes.items() if items or key in ("by", "order")}
        if str(getattr(output, "columns", "")).upper() in emptied:
            changes["columns"] = None
        outputs[name] = output.model_copy(update=changes)
    return replace(spec, columns=columns, outputs=outputs)
