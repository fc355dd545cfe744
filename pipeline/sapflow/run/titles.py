"""Titles and footnotes from a workbook: a row for each output, with ID, TITLE, FOOTNOTE1, FOOTNOTE2 and so on."""

import re
from dataclasses import replace
from pathlib import Path

from sapflow.datasets.read import read_file
from sapflow.datasets.source import EveryColumn, Source
from sapflow.datasets.table import Dataset
from sapflow.findings import Finding, InputError, spec_error, suggestion, where_of
from sapflow.spec.models import Spec

_TEXT_COLUMN = re.compile(r"(TITLE|FOOTNOTE)S?[ _]?(\d*)")


def apply_titles(spec: Spec) -> list[Finding]:
    """Give the outputs the workbook's titles in place of their own, and its footnotes after their own."""
    findings: list[Finding] = []
    if spec.document.titles is not None:
        try:
            table, findings = _read(spec.path.parent / spec.document.titles, spec.document.titles)
            findings += _apply(spec, table)
        except InputError as error:
            return list(error.findings)
    remedy = "Give it a 'title', or a row in the workbook that 'titles' names."
    untitled = [name for name, options in spec.outputs.items() if not options.title.strip()]
    return findings + [Finding("spec", f"output {name} has no title. {remedy}", where_of(name)) for name in untitled]


def _read(path: Path, named: str) -> tuple[Dataset, list[Finding]]:
    if path.suffix.lower() not in (".xlsx", ".csv") or not path.is_file():
        raise spec_error(f"'titles' names an .xlsx or .csv file, and there is none at {path}", named)
    source = Source(path, header_names=["ID"], text_columns=EveryColumn())
    try:
        table = read_file(source)
    except InputError as error:
        raise InputError(*(replace(f, message=_for_titles(f.message)) for f in error.findings)) from None
    if "ID" not in table.columns or not any(map(_TEXT_COLUMN.fullmatch, table.columns)):
        raise InputError(Finding("titles", "it needs a column ID, and TITLE or FOOTNOTE1", str(path)))
    return table, [Finding("reading", _for_titles(doubt), str(path), severity="warning") for doubt in source.doubts]


def _for_titles(message: str) -> str:
    """A reader's message, without the keys that only a dataset has."""
    message = re.sub(r"[A-Z][^.]*the dataset's 'encoding'.*", "Save it as UTF-8 or as a workbook.", message)
    return re.sub(r"[A-Z][^.]*the dataset's 'member'.*", "Name the one with the titles like the file.", message)


def _apply(spec: Spec, table: Dataset) -> list[Finding]:
    findings, seen = [], set()
    named = [found for name in table.columns if (found := _TEXT_COLUMN.fullmatch(name))]
    named.sort(key=lambda found: int(found[2] or 0))
    for row, written in enumerate(table.columns["ID"].values):
        name = re.sub(r"(?i)^(table|listing|figure)\s+", "", written)
        texts: dict[str, list[str]] = {"TITLE": [], "FOOTNOTE": []}
        for found in named:
            texts[found[1]] += filter(None, [table.columns[found[0]].values[row]])
        if name in seen:
            message = f"the id '{name}' has two rows. Format ids as text, or a spreadsheet makes 14.10 into 14.1."
            findings.append(Finding("titles", message, table.locate(row)))
        elif name not in spec.outputs:
            message = f"no output has the id '{name}'. {suggestion(name, spec.outputs)}"
            findings.append(Finding("titles", message, table.locate(row), severity="warning"))
        else:
            seen.add(name)
            own = spec.outputs[name]
            update = {"title": " ".join(texts["TITLE"]) or own.title, "footnotes": own.footnotes + texts["FOOTNOTE"]}
            spec.outputs[name] = own.model_copy(update=update)
    return findings
