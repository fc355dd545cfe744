"""results/ard.csv, results/coverage.csv, results/cut.csv and findings.csv."""

import csv
from collections.abc import Collection, Iterable, Iterator, Sequence
from pathlib import Path

from sapflow.datasets.cut import Counted
from sapflow.display import Display, Keys
from sapflow.findings import Finding
from sapflow.render.report import Coverage

LEVELS = 3
RESULT_COLUMNS = (
    "output",
    "section",
    *(f"group{level}" for level in range(1, LEVELS + 1)),
    *(f"row{level}" for level in range(1, LEVELS + 1)),
    "statistic",
    "value",
    "text",
)
FINDING_COLUMNS = ("severity", "check", "subject", "message", "where")


def result_rows(displays: Iterable[Display]) -> Iterator[tuple[str, ...]]:
    return (
        (display.id, title, *_levels(group), *_levels(row), result.statistic, result.exact, result.text)
        for display in displays
        for title, body in display.sections
        for group, row, result, _ in body.results()
    )


def write_results(path: Path, displays: Iterable[Display], earlier: Iterable[Sequence[str]]) -> None:
    """Every result of these displays, and then the `earlier` rows."""
    _write(path, RESULT_COLUMNS, result_rows(displays), earlier)


def read_results(path: Path, outputs: Collection[str]) -> Iterator[list[str]]:
    with path.open(encoding="utf-8", newline="") as file:
        rows = csv.reader(file)
        next(rows)
        yield from (row for row in rows if row[0] in outputs)


def write_findings(path: Path, findings: Iterable[Finding]) -> None:
    _write(path, FINDING_COLUMNS, ([getattr(finding, name) for name in FINDING_COLUMNS] for finding in findings))


def write_coverage(path: Path, rows: Iterable[Coverage]) -> None:
    _write(path, Coverage._fields, rows)


def write_cut_report(path: Path, counts: Iterable[Counted]) -> None:
    _write(path, Counted._fields, (list(map(str, row)) for row in counts))


def _levels(keys: Keys) -> Keys:
    """Exactly three levels. Any deeper ones join the third."""
    return (
        (*keys, "", "", "")[:LEVELS] if len(keys) <= LEVELS else (*keys[: LEVELS - 1], " > ".join(keys[LEVELS - 1 :]))
    )


def _write(path: Path, header: Sequence[str], *parts: Iterable[Sequence[str]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(header)
        for rows in parts:
            writer.writerows(rows)
