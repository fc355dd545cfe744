"""The report of `sapflow diff`: a summary, and then every difference."""

import difflib
import math
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import TypeVar

from sapflow.datasets.dates import date_text
from sapflow.datasets.read import read_file
from sapflow.datasets.source import Source
from sapflow.findings import Finding, InputError
from sapflow.qc.diff.cells import moved_cells, read_cells
from sapflow.qc.diff.records import Compared, compare_records, last_day
from sapflow.qc.diff.subjects import Moved, moved_subjects
from sapflow.qc.verify import Run, differences
from sapflow.run import sources
from sapflow.run.execute import CUT_REPORT, RESULTS
from sapflow.spec.document import read_document
from sapflow.spec.snapshots import read_day

T = TypeVar("T")
_MOST_CANDIDATES = 5
_DERIVING = ("conventions", "checks", "datasets", "variables", "populations", "endpoints", "estimands", "cut")
"""The sections of a spec that can change a subject's outcome."""


@dataclass
class Part:
    title: str
    count: int
    lines: list[str]


@dataclass
class Report:
    head: list[str]
    parts: list[Part] = field(default_factory=list)

    @property
    def differs(self) -> bool:
        return any(part.count or part.lines for part in self.parts)

    def lines(self, details: bool) -> Iterator[str]:
        yield from self.head
        yield ""
        if not self.differs:
            yield "No differences in the spec, the source records, the subjects' outcomes or the results."
            return
        yield from (f"{part.count:>7}  {part.title}" for part in self.parts)
        for part in self.parts if details else []:
            if part.lines:
                yield from ["", part.title, "-" * len(part.title), *part.lines]


def diff(old: Run, new: Run) -> Report:
    report = Report([f"Old  {old}", f"New  {new}"])
    for run in (old, new):
        report.head += [f"warning: {run.folder} does not verify ({problem})" for problem in differences(run)]
    before, after = (_read_all(run, f"{sources.FOLDER}/data/", ".parquet", sources.read_records) for run in (old, new))
    cutoff = read_day(old.manifest["cutoff"]) if old.manifest["cutoff"] else math.nan
    if math.isnan(cutoff) and CUT_REPORT not in old.files:
        cutoff = last_day(before)
        report.head.append(
            "The old run has no cut rules, so new follow-up cannot be told from changes to earlier data."
            if math.isnan(cutoff)
            else f"The old run was not cut. The last date in its data, {date_text(cutoff)}, stands for its cutoff."
        )
    elif (new.manifest["cutoff"] or "9") < (old.manifest["cutoff"] or ""):
        report.head.append("warning: the new cutoff is the earlier one, so later records show as removed.")
    tables = compare_records(before, after, cutoff)

    was, now = (_read_all(run, "adam/", ".xpt", lambda path: read_file(Source(path))) for run in (old, new))
    spec = _spec_changes(old, new)
    same_rules = _rules(old) == _rules(new) if spec.count else old.manifest["sapflow"] == new.manifest["sapflow"]
    both = sorted(was.keys() & now.keys())
    moved = [one for name in both for one in moved_subjects(was[name], now[name], tables, same_rules)]
    moved.sort(key=lambda one: one.subject)
    shape = [*_only_in("dataset", before, after), *_only_in("derived dataset", was, now), *_columns(tables)]
    report.parts += [
        spec,
        Part("Datasets and columns that one run lacks", len(shape), shape),
        _corrections(tables),
        _subjects("Responses and events that changed, but not by follow-up", [m for m in moved if not m.follow_up]),
        _follow_up(tables),
        _subjects("Responses and events that changed by follow-up", [m for m in moved if m.follow_up]),
        _cells(old, new),
    ]
    return report


def _read(run: Run, name: str, read: Callable[[Path], T]) -> T:
    try:
        return read(run.folder / name)
    except (OSError, ValueError, KeyError, TypeError):
        message = "this file of the run is missing or damaged. `sapflow verify` names all that are."
        raise InputError(Finding("run_folder", message, str(run.folder / name))) from None


def _read_all(run: Run, folder: str, suffix: str, read: Callable[[Path], T]) -> dict[str, T]:
    names = [name for name in run.files if name.startswith(folder) and name.endswith(suffix)]
    return {PurePosixPath(name).stem: _read(run, name, read) for name in names}


def _only_in(what: str, old: Collection[str], new: Collection[str]) -> Iterator[str]:
    yield from (f"{what} {name}: only in the old run" for name in old if name not in new)
    yield from (f"{what} {name}: only in the new run" for name in new if name not in old)


def _columns(tables: list[Compared]) -> Iterator[str]:
    for table in tables:
        yield from _only_in(f"{table.name} column", table.old.data.columns, table.new.data.columns)


def _spec_changes(old: Run, new: Run) -> Part:
    """Of the spec, and of its templates and plugins."""
    was, now = (
        {PurePosixPath(file["path"]).name if i else "spec": file for i, file in enumerate(run.spec_files)}
        for run in (old, new)
    )
    lines = list(_only_in("file", was, now))
    count = len(lines)
    for name in (name for name in was if name in now and was[name]["sha256"] != now[name]["sha256"]):
        texts = [_text(run, file) for run, file in ((old, was[name]), (new, now[name]))]
        hunks = list(difflib.unified_diff(texts[0], texts[1], n=1, lineterm=""))[2:] if all(texts) else []
        lines += [f"{name} differs{':' if hunks else ', but there is no text to compare'}", *hunks]
        count += max(1, sum(line.startswith("@@") for line in hunks))
    return Part("Changes to the spec", count, lines)


def _rules(run: Run) -> list[object]:
    """What decides how a run derives. A blinded run has no copy of its spec, so there all of it counts."""
    spec, code = run.manifest["spec"], [run.manifest["sapflow"], *(file["sha256"] for file in run.manifest["plugins"])]
    if spec.get("copy") not in run.files:
        return [*code, spec["sha256"]]
    document = _read(run, spec["copy"], read_document)[0]
    defaults = {name: own for name, own in (document.get("defaults") or {}).items() if name != "outputs"}
    return [*code, defaults, *map(document.get, _DERIVING)]


def _text(run: Run, file: dict[str, str]) -> list[str]:
    content = _read(run, file["copy"], Path.read_bytes) if file.get("copy") in run.files else b""
    return [] if b"\0" in content else content.decode("utf-8-sig", "replace").splitlines()


def _corrections(tables: list[Compared]) -> Part:
    changes = [change for table in tables for change in table.changes if not change.follow_up]
    changes.sort(key=lambda change: change.value("USUBJID"))
    lines = [f"{change.value('USUBJID')}  {change}".lstrip() for change in changes]
    return Part("Source records changed, up to the old cutoff", len(lines), lines)


def _follow_up(tables: list[Compared]) -> Part:
    lines, count = [], 0
    for table in tables:
        if changes := [change for change in table.changes if change.follow_up]:
            added = sum(change.action == "added" for change in changes)
            columns = Counter(name for change in changes for name in change.columns)
            updated = f", {len(changes) - added} updated ({', '.join(f'{n} {k}' for n, k in columns.items())})"
            subjects = len({change.value("USUBJID") for change in changes})
            lines.append(f"{table.name}, subjects: {subjects}; records: {added} added{updated if columns else ''}")
            count += len(changes)
    return Part("Source records of new follow-up", count, lines)


def _subjects(title: str, moved: list[Moved]) -> Part:
    """A subject's outcomes that changed for the same reason stand together."""
    lines, shown = [], [one for one in moved if not one.only_later]
    groups: dict[tuple[str, ...], dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for one in shown:
        groups[one.subject, *_reasons(one)][one.change].append(one.parameter)
    for (subject, *reasons), changes in groups.items():
        lines += [f"{subject} {', '.join(parameters)}: {change}" for change, parameters in changes.items()]
        lines += [f"    {reason}" for reason in reasons]
    later = Counter(one.parameter for one in moved if one.only_later)
    lines += [
        f"{parameter}: {count} more with the same outcome, such as censoring, at a later date"
        for parameter, count in sorted(later.items())
    ]
    return Part(title, len(shown), lines)


def _reasons(one: Moved) -> Iterator[str]:
    yield from (f"cause: {cause}" for cause in one.causes)
    yield from (f"possible cause: {cause}" for cause in one.candidates[:_MOST_CANDIDATES])
    if len(one.candidates) > _MOST_CANDIDATES:
        yield f"and {len(one.candidates) - _MOST_CANDIDATES} more of the subject's records"
    if not (one.causes or one.candidates):
        yield "cause: no record of this subject differs, so the spec, the cutoff or the software"
    elif not one.same_rules:
        yield "possible cause: the change to the spec's derivations, or to the software"


def _cells(old: Run, new: Run) -> Part:
    was, now = (_read(run, RESULTS, read_cells) if RESULTS in run.files else {} for run in (old, new))
    lines, count = list(_only_in("output", was, now) if was and now else []), 0
    lines += [f"{run.folder} has no results" for run, own in ((old, was), (new, now)) if (was or now) and not own]
    for output in (output for output in now if output in was):
        moved = moved_cells(was[output], now[output])
        if moved.lines or moved.unprinted:
            lines.append(f"{output}  {new.manifest.get('outputs', {}).get(output, {}).get('title', '')}".rstrip())
            lines += [f"    {line}" for line in moved.lines]
            lines += [f"    values that moved without changing a printed number: {moved.unprinted}"] * bool(
                moved.unprinted
            )
            count += len(moved.lines)
    return Part("Table cells that moved", count, lines)
