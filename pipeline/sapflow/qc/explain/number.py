"""A printed number's filters, unrounded value and subjects."""

import textwrap
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from sapflow.datasets.table import Indices
from sapflow.findings import Finding, InputError, suggestion, unknown
from sapflow.qc.explain.run import LEFT_OUT, Run, columns
from sapflow.review import store
from sapflow.review.store import Json, unpack

MOST_CHOICES = 30
_ONLY_TO_COLUMN = "This number is traced only to its column. It may rest on fewer subjects, or on other columns too."


def explain_number(run: Run, output: str, section: str | None, row: str | None, column: str | None) -> Iterator[str]:
    """Without a column, the whole row; without a row, the column's N; without either, what there is to ask for."""
    trace = _trace(run, output)
    subjects = run.read(store.STUDY)["subjects"] if trace["sets"] is not None else None
    sections = trace["sections"]
    if section is not None:
        title = _one_of(section, [part["title"] for part in sections], "--section")
        sections = [part for part in sections if part["title"] == title]
    cells = [] if row is None and column is None else _cells(sections, row, column)

    yield f"{trace['name']}: {trace['title']}"
    yield from run.caution()
    yield from ["", "Filters", *columns(trace["filters"])] if trace["filters"] else []
    for part, cell in cells:
        yield from _cell(trace, part, cell, subjects)
    for part in [] if cells else sections:
        yield from _contents(part, subjects)


def _trace(run: Run, output: str) -> Json:
    if run.has(store.output_file(output)):
        return run.read(store.output_file(output))
    for key in ("failures", "not_triggered", "left_out"):
        if reason := run.manifest.get(key, {}).get(output):
            raise InputError(Finding("call", f"the run did not make {output}: {reason}", "--output"))
    if output in run.manifest.get("outputs", {}):
        raise InputError(Finding("call", f"{output} shows single subjects, and {LEFT_OUT}", "--output"))
    made = [name for file in run.manifest["files"].values() for name in file["outputs"]]
    if not made:
        raise InputError(Finding("call", "the folder holds no outputs. Make them with `sapflow run`.", str(run.folder)))
    raise unknown("output", output, made).placed("--output")


def _path(part: Json) -> str:
    return " > ".join(part["keys"])


def _cells(sections: list[Json], row: str | None, column: str | None) -> list[tuple[Json, list[Any]]]:
    found = [(part, cell) for part in sections for cell in part.get("cells", [])]
    if not found:
        problem = "it has no cells to explain; a listing shows its records' own values. Leave out --row and --column."
        raise InputError(Finding("call", problem, "--output"))
    if column is not None:
        chosen = _one_of(column, [_path(part["columns"][cell[1]]) for part, cell in found], "--column")
        found = [(part, cell) for part, cell in found if _path(part["columns"][cell[1]]) == chosen]
    chosen = "" if row is None else _one_of(row, [_path(part["rows"][cell[0]]) for part, cell in found], "--row")
    found = [(part, cell) for part, cell in found if _path(part["rows"][cell[0]]) == chosen]
    if not found:
        raise InputError(Finding("call", "this column has no N, so --row must say which number", "--column"))
    titles = list(dict.fromkeys(part["title"] for part, _ in found))
    if len(titles) > 1:
        raise _choices("several sections have this number. Name one", titles, "--section")
    return found


def _one_of(wanted: str, paths: Sequence[str], flag: str) -> str:
    """The path itself, or else the one that ends so, or else the one that holds each of its parts in order."""
    known, text = list(dict.fromkeys(paths)), wanted.strip().lower()
    parts = text.split(" > ")
    tests: list[Callable[[str], bool]] = [
        lambda path: path == wanted,
        lambda path: path.lower() == text,
        lambda path: path.lower().endswith(f" > {text}"),
        lambda path: _in_order(parts, path.lower()) and path.lower().endswith(f" > {parts[-1]}"),
        lambda path: _in_order(parts, path.lower()),
    ]
    found = next((found for test in tests if (found := list(filter(test, known)))), [])
    outermost = [path for path in found if not any(path.startswith(f"{other} > ") for other in found)]
    if len(outermost) > 1:
        raise _choices(f"'{wanted}' fits several. Name one", outermost, flag)
    if not found:
        hint = suggestion(wanted, filter(None, known))
        raise InputError(Finding("call", f"there is no {flag[2:]} '{wanted}'. {hint}", flag))
    return outermost[0]


def _in_order(parts: list[str], path: str) -> bool:
    for part in parts:
        _, found, path = path.partition(part) if part else ("", "", "")
        if not found:
            return False
    return True


def _choices(problem: str, choices: list[str], flag: str) -> InputError:
    more = [f"and {len(choices) - MOST_CHOICES} more"] * (len(choices) > MOST_CHOICES)
    return InputError(Finding("call", "\n  ".join([f"{problem}:", *choices[:MOST_CHOICES], *more]), flag))


def _contents(section: Json, subjects: list[str] | None) -> Iterator[str]:
    yield ""
    if section["title"]:
        yield f"Section: {section['title']}" + (f" ({section['filter']})" if section["filter"] else "")
    if section.get("records") is not None and subjects:
        yield from _members("Listed", np.array(section["records"], dtype=np.intp), subjects)
    for axis in ("columns", "rows"):
        if lines := [(_path(part), part["filter"]) for part in section.get(axis, []) if part["keys"]]:
            yield from [axis.capitalize(), *columns(lines)]


def _cell(trace: Json, section: Json, cell: list[Any], subjects: list[str] | None) -> Iterator[str]:
    row, column, statistics = section["rows"][cell[0]], section["columns"][cell[1]], section["statistics"][cell[3]]
    text, values, basis = cell[2], cell[4], cell[5]
    place = [
        ("Section", section["title"], section["filter"]),
        ("Row", _path(row) or "N", row["filter"]),
        ("Column", _path(column), column["filter"]),
    ]
    unrounded = ", ".join(f"{n} = {'NE' if v is None else v}" for n, v in zip(statistics["names"], values, strict=True))
    lines = [(what, f"{label}  [{condition}]" if condition else label) for what, label, condition in place]
    yield ""
    yield from columns([pair for pair in [*lines, ("Printed", text), ("Unrounded", unrounded)] if pair[1]], indent=0)

    def within(outer: Indices, number: int | None) -> Indices:
        members = outer if number is None else unpack(trace["sets"][number])
        return members[np.isin(members, outer)]

    if subjects is None:
        yield f"No subjects are listed: {LEFT_OUT}."
    elif basis is None and column["set"] is None:
        yield "No subjects are recorded for this number."
    elif basis is None:
        yield _ONLY_TO_COLUMN
        yield from _members("Column", unpack(trace["sets"][column["set"]]), subjects)
    else:
        among, (counting, analyzing) = within(unpack(trace["sets"][basis[0]]), basis[1]), statistics["roles"]
        if basis[2] is not None:
            yield from _members(counting, within(among, basis[2]), subjects)
        yield from _members("Analyzed" if basis[2] is None else analyzing, among, subjects)


def _members(role: str, members: Indices, subjects: list[str]) -> Iterator[str]:
    times = Counter(sorted(members.tolist()))
    records = f"{len(members)} records of " * (len(times) < len(members))
    yield f"{role}: {records}{len(times)} subject{'s' * (len(times) != 1)}"
    names = ", ".join(subjects[subject] + f"(x{n})" * (n > 1) for subject, n in times.items())
    yield from (f"  {line}" for line in textwrap.wrap(names, 116, break_long_words=False, break_on_hyphens=False))
