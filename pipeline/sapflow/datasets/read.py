"""Find a dataset's file, read it, and give its columns the names and types that the spec uses."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from sapflow.datasets.convert import NotOfType, convert, tells_type
from sapflow.datasets.dataset_json import read_dataset_json
from sapflow.datasets.dates import SECONDS_PER_DAY
from sapflow.datasets.source import Source, Unreadable
from sapflow.datasets.spelling import day_counts
from sapflow.datasets.table import Column, Dataset
from sapflow.datasets.text_files import read_csv, read_xlsx
from sapflow.datasets.typed_files import read_parquet, read_sas7bdat
from sapflow.datasets.xpt_read import read_xpt
from sapflow.findings import Finding, InputError, collect, spec_error, suggestion, unknown
from sapflow.spec.models import DatasetOptions

READERS: dict[str, Callable[[Source], Dataset]] = {
    ".xpt": read_xpt,
    ".sas7bdat": read_sas7bdat,
    ".csv": read_csv,
    ".tsv": read_csv,
    ".xlsx": read_xlsx,
    ".parquet": read_parquet,
    ".json": read_dataset_json,
    ".ndjson": read_dataset_json,
}


def find_file(folder: Path, name: str) -> Path:
    """The one file that a spec's dataset name stands for, in any supported format and letter case."""
    *parents, stem = name.replace("\\", "/").split("/")
    if parents and (parents[0] in ("", ".", "..") or ":" in parents[0]):
        remedy = "Name it from there, as in adam/adsl, and set 'data' to a folder that holds every dataset."
        raise spec_error(f"'{name}' must lie within the data folder {folder}. {remedy}", name)
    for parent in parents:
        inner = [path for path in folder.iterdir() if path.is_dir() and path.name.lower() == parent.lower()]
        if len(inner) != 1:
            raise spec_error(f"{folder} has {len(inner) or 'no'} folders named '{parent}'", name)
        folder = inner[0]
    files = sorted(path for path in folder.iterdir() if path.suffix.lower() in READERS and path.is_file())
    found = [path for path in files if stem.lower() in (path.stem.lower(), path.name.lower())]
    if len(found) > 1:
        names = " and ".join(path.name for path in found)
        raise spec_error(f"dataset '{name}' could be {names} in {folder}. Keep only one of them.", name)
    if not found:
        hint = suggestion(stem, [path.stem for path in files]) if files else "Is --data right?"
        raise spec_error(f"{folder} has no file for dataset '{name}' ({', '.join(READERS)}). {hint}", name)
    return found[0]


def read_file(source: Source) -> Dataset:
    try:
        return replace(READERS[source.path.suffix.lower()](source), file=str(source.path))
    except Unreadable as error:
        where = f"{source.path} row {error.row}" if error.row else str(source.path)
        raise InputError(Finding("unreadable_file", str(error), where)) from None
    except OSError as error:
        raise InputError(Finding("unreadable_file", error.strerror or str(error), str(source.path))) from None


def read_dataset(path: Path, options: DatasetOptions) -> tuple[Dataset, list[Finding]]:
    """A dataset with its `columns` and `types` applied, and what the reader had to assume."""
    theirs = {name.upper(): column.upper() for name, column in options.columns.items()}
    as_written = [name.upper() for name, type in options.types.items() if type != "number"]
    uses = Counter(theirs.values())
    source = Source(
        path,
        options.encoding,
        options.member,
        header_names=[theirs.get("USUBJID", "USUBJID")],
        text_columns=[theirs.get(name, name) for name in ("USUBJID", *as_written)],
        decimal=options.decimal,
        known_as={column: name for name, column in theirs.items() if uses[column] == 1 and not tells_type(column)},
    )
    dataset, doubts = as_declared(read_file(source), options)
    return dataset, [*(_doubt(dataset, doubt) for doubt in dict.fromkeys(source.doubts)), *doubts]


def as_declared(dataset: Dataset, options: DatasetOptions) -> tuple[Dataset, list[Finding]]:
    """The dataset with its `columns` and `types` applied, and what had to be assumed."""
    columns = dataset.columns | dict(collect(lambda pair: _mapped(dataset, *pair), options.columns.items()))
    dataset = replace(dataset, columns=columns)
    types = _types(options)
    declared = {name.upper() for name in types}
    counted = day_counts({name: column for name, column in columns.items() if name not in declared})
    columns = columns | dict(collect(lambda pair: _typed(dataset, *pair), (counted | types).items()))
    doubts = []
    if counted:
        reading = f"{', '.join(counted)} hold numbers, which were read as {next(iter(counted.values()))}"
        doubts.append(_doubt(dataset, f"{reading}. Confirm or correct that under the dataset's 'types'."))
    if not len(dataset):
        doubts.append(Finding("no_records", "the dataset has no records", dataset.file, severity="note"))
    return replace(dataset, columns=columns), doubts


def _types(options: DatasetOptions) -> dict[str, str]:
    """A type that is given under the file's name for a column holds under the spec's name too."""
    given = {name.upper(): type for name, type in options.types.items()}
    ours = {name.upper(): column.upper() for name, column in options.columns.items()}
    passed_on = {n: given[c] for n, c in ours.items() if c in given and c not in ours and n not in given}
    return {**passed_on, **options.types}


def _doubt(dataset: Dataset, message: str) -> Finding:
    return Finding("reading", message, dataset.file, severity="warning")


def _column(dataset: Dataset, name: str) -> Column:
    if name.upper() not in dataset.columns:
        raise unknown(f"column of {dataset.file}", name, dataset.columns)
    return dataset.columns[name.upper()]


def _mapped(dataset: Dataset, ours: str, theirs: str) -> tuple[str, Column]:
    if theirs.upper() not in dataset.columns and ours.upper() in dataset.columns:
        remedy = f"Under 'columns' the spec's name comes first, as in {theirs}: {ours}."
        raise spec_error(f"{dataset.file} has a column '{ours}', but none named '{theirs}'. {remedy}", theirs)
    column = _column(dataset, theirs)
    if ours.upper().endswith("DT") and column.type == "datetime" and not (column.values % SECONDS_PER_DAY > 0).any():
        column = convert(column, "date")
    return ours.upper(), column


def _typed(dataset: Dataset, name: str, type: str) -> tuple[str, Column]:
    try:
        return name.upper(), convert(_column(dataset, name), type)
    except NotOfType as error:
        raise InputError(Finding("wrong_type", f"{name}: {error}", dataset.locate(error.position))) from None
