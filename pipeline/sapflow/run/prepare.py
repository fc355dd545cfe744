"""The first half of every command: read the spec and its data, check them, and derive."""

import time
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from sapflow.datasets.cut import Counted
from sapflow.datasets.read import as_declared, find_file, read_dataset
from sapflow.datasets.table import Dataset
from sapflow.datasets.xpt_write import XPT_NAME, breaches, column_breach, label_breach
from sapflow.derive.assemble import derive_all, gather
from sapflow.derive.study import Study
from sapflow.findings import Finding, InputError, in_order, spec_error, unknown, where_of
from sapflow.render.page import SYNTHETIC
from sapflow.run.coverage import check_coverage
from sapflow.run.cutting import later_imputed_dates
from sapflow.run.plugins import load_kinds
from sapflow.run.titles import apply_titles
from sapflow.run.views import ALL_DATA, View, check_views, take_view
from sapflow.spec.load import load_spec
from sapflow.spec.models import DatasetOptions, Spec

SYNTHETIC_MARKER = "SYNTHETIC.txt"
BLINDED = {"pooled": "BLINDED", "dummy": "BLINDED: DUMMY ARMS"}


@dataclass
class Prepared:
    study: Study
    adam: dict[str, Dataset]
    inputs: dict[str, Path]
    synthetic: bool
    templates: Path | None
    data_folder: Path = Path()
    view: View = ALL_DATA
    caption: str = ""
    """The snapshot and cutoff, for each page."""
    left_out: dict[str, str] = field(default_factory=dict)
    """Why each output that the snapshot or the blinding excludes is not made."""
    cut_counts: dict[str, list[Counted]] = field(default_factory=dict)
    started: float = 0
    """The time before the first file was read."""
    submitting: bool = False
    """Whether the spec or a lock asks for all submission files, from which nothing may be left out unasked."""

    @property
    def findings(self) -> list[Finding]:
        return in_order(self.study.findings)

    @property
    def banner(self) -> str:
        """What no reader may overlook."""
        blinded = self.study.look.blinded
        return "; ".join([SYNTHETIC] * self.synthetic + ([BLINDED[blinded]] if blinded else []))

    def gather(self) -> None:
        """Check the datasets that were used, and collect what has been derived."""
        derived = gather(self.study)
        self.adam = {name: _fit_to_xpt(self.study, name, data, self.submitting) for name, data in derived.items()}
        self.study.findings += later_imputed_dates(self.study)

    def refuse_errors(self) -> None:
        if errors := [finding for finding in self.findings if finding.severity == "error"]:
            raise InputError(*errors)


def prepare(
    spec_path: Path,
    data: Path | None,
    everything: bool = True,
    view: View = ALL_DATA,
    given: Mapping[str, Dataset] | None = None,
    lock: bool = False,
) -> Prepared:
    """Goes as far as it can; errors that leave something to check are among the findings.

    Without `everything`, datasets are read and derived only as outputs ask for them. Datasets that are
    `given` in memory take the place of their files.
    """
    started = time.time()
    spec, kinds, findings = load_spec(spec_path, partial(load_kinds, spec_path.parent))
    findings += apply_titles(spec)
    given = given or {}
    try:
        if strangers := [name for name in given if name not in spec.datasets]:
            raise unknown("dataset", strangers[0], spec.datasets)
        folder = Path() if given.keys() == spec.datasets.keys() else _data_folder(spec, data)
    except InputError as error:
        raise InputError(*findings, *error.placed(str(spec_path)).findings) from None

    inputs: dict[str, Path] = {}
    for name, options in spec.datasets.items():
        try:
            if options is not None and name not in given:
                inputs[name] = find_file(folder, options.file or name)
        except InputError as error:
            findings += error.placed(where_of(name)).findings
    whole: dict[str, Dataset] = {}

    def read(name: str, options: DatasetOptions) -> Dataset:
        if name not in inputs and name not in given:
            raise InputError
        if name not in whole:
            whole[name], doubts = (
                as_declared(given[name], options) if name in given else read_dataset(inputs[name], options)
            )
            findings.extend(doubts)
        return whole[name]

    findings += [*check_coverage(spec), *check_views(spec)]
    try:
        study, caption, left_out, counts = take_view(spec, kinds, read, view, findings)
    except InputError as error:
        errors = [finding for finding in findings if finding.severity == "error"]
        raise InputError(*errors, *error.placed(str(spec_path)).findings) from None
    places = [place for path in inputs.values() for place in (folder, path.parent)]
    synthetic = spec.study.synthetic or any((place / SYNTHETIC_MARKER).exists() for place in places)
    submitting = lock or spec.document.submission
    prepared = Prepared(
        study, {}, inputs, synthetic, _templates(study), folder, view, caption, left_out, counts, started, submitting
    )
    if everything:
        derive_all(study)
        prepared.gather()
    return prepared


def _data_folder(spec: Spec, given: Path | None) -> Path:
    if given is None and spec.document.data is None:
        raise spec_error("the spec has no 'data' key, so --data must name the data folder")
    folder = given or _shortest(spec.path.parent / (spec.document.data or "").replace("\\", "/"))
    if not folder.is_dir():
        raise InputError(Finding("call", "there is no such data folder. Name it with --data.", str(folder)))
    return folder


def _shortest(path: Path) -> Path:
    path = path.resolve()
    return path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path


def _templates(study: Study) -> Path | None:
    name = study.spec.document.templates
    if name is None:
        return None
    from sapflow.render.templates import check_templates  # Jinja is not needed otherwise before rendering

    folder = study.spec.path.parent / name
    if not folder.is_dir():
        study.findings.append(Finding("spec", f"there is no template folder {folder}", where_of(name)))
    study.findings += check_templates(folder)
    return folder


def _fit_to_xpt(study: Study, name: str, dataset: Dataset, strict: bool) -> Dataset:
    """What is only copied from an input stays behind if XPT cannot hold it. For what is derived that is an error, and
    when `strict` for a copied column too, unless the spec leaves it out.
    """

    def leave_behind(problem: str, refuse: bool = strict) -> bool:
        if problem:
            outcome = "Shorten it, or list the column under the dataset's 'not_copied'."
            message = f"{problem}. {outcome if refuse else f'It is not copied to adam/{name}.xpt.'}"
            study.findings.append(Finding("xpt_limit", message, dataset.file, "", "error" if refuse else "warning"))
        return bool(problem)

    if dataset.file:
        derived = next(variables for key, variables in study.spec.variables.items() if key.lower() == name)
        options = next(own for key, own in study.spec.datasets.items() if own and key.lower() == name)
        renamed = {theirs.upper() for theirs in options.columns.values()}
        unwanted = {column.upper() for column in options.not_copied} - {"USUBJID"}
        columns = dict(dataset.columns)
        for variable, column in dataset.columns.items():
            if variable in derived:
                continue
            has_our_name_too = variable in renamed and not XPT_NAME.fullmatch(variable)
            if variable in unwanted or has_our_name_too or leave_behind(column_breach(variable, column)):
                del columns[variable]
            elif leave_behind(label_breach(variable, column.label)):
                columns[variable] = replace(column, label="")
        label = "" if leave_behind(label_breach("the dataset", dataset.label), refuse=False) else dataset.label
        dataset = replace(dataset, columns=columns, label=label)
    study.findings += breaches(name, dataset)
    return dataset
