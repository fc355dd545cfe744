"""Write a first spec for a data folder. Each part is tried, and one that does not run is written as comments."""

import json
import os
import re
import textwrap
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory

from sapflow.datasets.read import READERS, read_dataset
from sapflow.datasets.table import Dataset
from sapflow.findings import Finding, InputError
from sapflow.run import execute
from sapflow.spec.models import FORMAT_VERSION, SUBJECTS, DatasetOptions
from sapflow.start import schema
from sapflow.start.demo import write_new
from sapflow.start.suggestions import Part, Suggestions, quoted

SPEC_NAME = "spec.yaml"
_OTHER_IDENTIFIERS = (
    "SUBJID",
    "(SUBJECT|SUBJ|PATIENT|PARTICIPANT)[ _]?(ID|NO|NUM|NUMBER)?",
    "(PAT|PT)[ _]?(ID|NO|NUM)",
    "ID",
)
_CAN_BE_WARNINGS = ("date_order", "unknown_subject", "unknown_response")
_SECTIONS = {
    "populations": "Analysis sets. A filter is written as a SAS WHERE clause.",
    "columns": "Column sets. A list of variables nests them, and `pooled` joins levels.",
    "endpoints": "What is derived. Each name is a PARAMCD. These rules are customary: check them against the SAP.",
    "outputs": "Tables, listings and figures. Each id is a number in the report and the name of an RTF file.",
    "assumptions": "The report prints these.",
}


@dataclass
class Draft:
    data: Path
    entries: dict[str, str] = field(default_factory=dict)
    """Each dataset's entry in the spec."""
    datasets: dict[str, Dataset] = field(default_factory=dict)
    relaxed: dict[str, Finding] = field(default_factory=dict)
    """The checks that are set to warn, each with the first fault that it found."""
    remarks: list[str] = field(default_factory=list)


def write_first_spec(folder: Path, data: Path) -> tuple[Path, list[str]]:
    """The spec's path, and what its user should know."""
    if (folder / SPEC_NAME).exists():
        raise InputError(Finding("call", "there is a spec here already. Name another folder.", str(folder / SPEC_NAME)))
    draft = _look_at(data)
    suggested = Suggestions(draft.datasets)
    base = suggested.base()
    if errors := _try(draft, [base]):
        raise InputError(*errors)
    parts = list(suggested.parts())
    for part in parts:
        if not part.problem and (errors := _try(draft, [base, part])):
            part.problem = re.sub(rf"^.*{SPEC_NAME} line \d+: ", "", str(errors[0]))
        if part.problem:
            draft.remarks.append(f"Written as comments, {part.what}: {part.problem}")
    draft.remarks += [f"checks > {check} only warns, because of {first}" for check, first in draft.relaxed.items()]
    text = _text(draft, [base, *parts], _relative(draft.data, folder))
    files = {folder / SPEC_NAME: text.encode(), folder / schema.FILE_NAME: schema.schema_text().encode()}
    write_new(files, "Move it, or name another folder.")
    return folder / SPEC_NAME, draft.remarks


def _look_at(data: Path) -> Draft:
    if not data.is_dir():
        raise InputError(Finding("call", "there is no such data folder. Name it with --data.", str(data)))
    inner = [path for path in data.iterdir() if path.is_dir() and path.name.lower() == "adam"]
    draft = Draft(data if _files(data, SUBJECTS) or not inner else inner[0])
    files = sorted(_files(draft.data), key=lambda path: (path.stem.lower(), list(READERS).index(path.suffix.lower())))
    if not files:
        message = f"the folder has no dataset ({', '.join(READERS)}). Name the right one with --data."
        raise InputError(Finding("call", message, str(draft.data)))
    stems = Counter(path.stem.lower() for path in files)
    problems: dict[str, InputError] = {}
    for path in files:
        name = re.sub(r"\W+", "_", path.stem.lower())
        try:
            if name not in draft.datasets:
                _add(draft, name, path, path.name if stems[path.stem.lower()] > 1 else path.stem)
        except InputError as error:
            problems[name] = error
    unique = [name for name, found in draft.datasets.items() if len(set(found.columns["USUBJID"].values)) == len(found)]
    if SUBJECTS not in draft.datasets:
        if SUBJECTS in problems:
            raise problems[SUBJECTS]
        if "dm" not in unique and len(unique) != 1:
            among = f", among {', '.join(unique)}" * bool(unique)
            message = f"it is not plain which file has one record for each subject{among}. Name that file adsl."
            unread = [finding for error in problems.values() for finding in error.findings]
            raise InputError(*unread, Finding("call", message, str(draft.data)))
        chosen = "dm" if "dm" in unique else unique[0]
        draft.datasets[SUBJECTS], draft.entries[SUBJECTS] = draft.datasets.pop(chosen), draft.entries.pop(chosen)
    draft.remarks += [f"Left out, {error.findings[0]}" for error in problems.values()]
    _leave_out_strangers(draft)
    return draft


def _leave_out_strangers(draft: Draft) -> None:
    """A dataset that shares no subject with ADSL would give tables of zeros."""
    subjects = {name: set(dataset.columns["USUBJID"].texts()) for name, dataset in draft.datasets.items()}
    for name, own in subjects.items():
        if own and subjects[SUBJECTS] and own.isdisjoint(subjects[SUBJECTS]):
            examples = f"none of its subjects, such as '{min(own)}', is in adsl, which has '{min(subjects[SUBJECTS])}'"
            draft.remarks.append(f"Left out, {draft.datasets[name].file}: {examples}")
            del draft.datasets[name], draft.entries[name]


def _files(folder: Path, stem: str | None = None) -> list[Path]:
    found = [path for path in folder.iterdir() if path.is_file() and path.suffix.lower() in READERS]
    return [path for path in found if stem in (None, path.stem.lower()) and not path.name.startswith(("~$", "."))]


def _add(draft: Draft, name: str, path: Path, file: str) -> None:
    dataset, _ = read_dataset(path, DatasetOptions())
    entry = quoted(file)
    if "USUBJID" not in dataset.columns:
        identifier = next((n for form in _OTHER_IDENTIFIERS for n in dataset.columns if re.fullmatch(form, n)), None)
        if identifier is None:
            raise InputError(Finding("missing_column", "no column looks like a subject identifier", str(path)))
        dataset, _ = read_dataset(path, DatasetOptions(columns={"USUBJID": identifier}))
        entry = f"{{file: {entry}, columns: {{USUBJID: {identifier}}}}}"
    draft.datasets[name], draft.entries[name] = dataset, entry


def _try(draft: Draft, parts: list[Part]) -> list[Finding]:
    """The errors of a spec of these parts. Faults of the data that a run can report and pass over become warnings."""
    with TemporaryDirectory() as scratch:
        path = Path(scratch) / SPEC_NAME
        path.write_bytes(_text(draft, parts, ".").encode())
        try:
            errors = [finding for finding in execute.check(path, draft.data) if finding.severity == "error"]
        except InputError as error:
            errors = list(error.findings)
    passable = {error.check: error for error in reversed(errors) if error.check in _CAN_BE_WARNINGS}
    if not passable.keys() - draft.relaxed.keys():
        return errors
    draft.relaxed |= passable
    return _try(draft, parts)


def _relative(data: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(data.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return data.resolve().as_posix()


def _comment(text: str, indent: str = "") -> list[str]:
    return textwrap.wrap(text, 118, initial_indent=f"{indent}# ", subsequent_indent=f"{indent}# ")


def _text(draft: Draft, parts: list[Part], data: str) -> str:
    studies = draft.datasets[SUBJECTS].columns.get("STUDYID")
    protocol = ", ".join(sorted(set(studies.texts()) - {""})[:3]) if studies else ""
    used = {name for part in parts if not part.problem for name in part.datasets}
    lines = [
        f"# yaml-language-server: $schema={schema.FILE_NAME}",
        "# A first spec, made from the names in the data and not from the SAP. Edit it, and `sapflow check` it.",
        f"format_version: {FORMAT_VERSION}",
        f"study: {{protocol: {quoted(protocol or 'PROTOCOL')}}}",
        f"data: {json.dumps(data, ensure_ascii=False)}",
    ]
    if draft.relaxed:
        lines += ["", "checks:   # Remove each line once the data are corrected, so that the fault stops a run."]
        for check, first in draft.relaxed.items():
            lines += [*_comment(str(first), "  "), f"  {check}: warning"]
    lines += ["", "datasets:   # For other names:  {file: response, columns: {ADT: SCANDT}}"]
    for name, entry in sorted(draft.entries.items(), key=lambda item: (item[0] != SUBJECTS, item[0] not in used)):
        lines.append(f"  {'# ' * (name not in used)}{name}: {entry}   # {len(draft.datasets[name]):,} records")
    for section, meaning in _SECTIONS.items():
        body = []
        for part in (part for part in parts if section in part.lines):
            body += _comment(f"Not in use, {part.what}: {part.problem}", "  ") if part.problem else []
            body += [f"  {'# ' * bool(part.problem)}{line}" for line in part.lines[section]]
        lines += ["", f"{section}:   # {meaning}", *body] if body else []
    return "\n".join(lines) + "\n"
