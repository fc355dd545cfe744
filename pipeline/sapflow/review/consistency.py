"""Checks that a run's printed numbers agree with each other, and with the subjects behind them."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from sapflow.analyses.groups import how_many
from sapflow.display import Basis, Cell, Display, Extent, Keys, Members, Row, Subjects, Table
from sapflow.review.numbers import Number, filled_rows, numbers_of

ONE_N, ADD_UP, WITHIN, RECOUNT = "one_n", "categories_add_up", "term_within_class", "recount"
CHECKS = {
    ONE_N: "One population has one N everywhere",
    ADD_UP: "Categories add up to the subjects whom they divide",
    WITHIN: "A term never exceeds its class",
    RECOUNT: "Counts and percentages equal a recount of the subjects behind them",
}


class Inconsistency(NamedTuple):
    output: str
    check: str
    message: str
    certain: bool = True
    """Otherwise the numbers may be right, and only their description at fault."""


def inconsistencies(displays: Iterable[Display]) -> list[Inconsistency]:
    """Check the outputs of one run. Each notes in `checked` what was compared."""
    found: list[Inconsistency] = []
    labelled: dict[str, tuple[str, Subjects]] = {}
    for display in displays:
        audit = _Audit(display.id, found)
        audit.population(display, labelled)
        for (audit.section, body), extent in zip(display.sections, display.extents, strict=True):
            if isinstance(body, Table):
                audit.headings(body, extent, display.population)
                audit.categories(body)
                audit.nesting(body)
            for number in numbers_of(body):
                audit.recount(number)
        display.checked = dict(audit.compared)
    return found


@dataclass
class _Audit:
    output: str
    found: list[Inconsistency]
    section: str = ""
    compared: Counter[str] = field(default_factory=Counter)

    def fail(self, check: str, message: str, certain: bool = True) -> None:
        message = f"under '{self.section}', {message}" if self.section else message
        self.found.append(Inconsistency(self.output, check, message, certain))

    def population(self, display: Display, labelled: dict[str, tuple[str, Subjects]]) -> None:
        """Outputs that print the same population's label are about the same subjects."""
        if not display.population or (own := display.subjects) is None:
            return
        first, theirs = labelled.setdefault(display.population, (display.id, own))
        self.compared[ONE_N] += first != display.id
        if not np.array_equal(own, theirs):
            message = (
                f"'{display.population}' has {how_many(own)} subjects here, but {how_many(theirs)} in {first}, and "
                f"{how_many(own ^ theirs)} are in only one of the two. Give each population a label of its own."
            )
            self.fail(ONE_N, message, certain=False)

    def headings(self, table: Table, extent: Extent, population: str) -> None:
        """A column's N is the size of its group, which is the same for every output."""
        for heading in {heading.path: heading for heading in table.headings}.values():
            if heading.n is None or heading.path not in extent.columns:
                continue
            self.compared[ONE_N] += 1
            n, expected = heading.n.value, how_many(extent.columns[heading.path][0])
            own = heading.subjects is not None and n == how_many(heading.subjects) and n < expected
            if n != expected and not (own and extent.narrowed):
                message = f"the column {_named(heading.path)} has N={n:g}, but '{population}' has {expected} there"
                self.fail(ONE_N, message, certain=not own)

    def categories(self, table: Table) -> None:
        siblings: dict[tuple[Keys, int], tuple[Subjects, list[Row]]] = {}
        for row in filled_rows(table):
            if row.divides is not None:
                siblings.setdefault((row.keys[:-1], id(row.divides)), (row.divides, []))[1].append(row)
        for whole, rows in siblings.values():
            for i, heading in enumerate(table.headings):
                total = sum(_count(row.cells[i]) for row in rows)
                if heading.subjects is None or math.isnan(total):
                    continue
                self.compared[ADD_UP] += 1
                if total != (expected := how_many(whole & heading.subjects)):
                    which = f"the rows from {_named(rows[0].keys)} to '{rows[-1].label}' in {_named(heading.keys)}"
                    self.fail(ADD_UP, f"{which} add up to {total:g}, but divide {expected} subjects")

    def nesting(self, table: Table) -> None:
        """Columns of one group's grades are left out: a subject's worst grade in a class may exceed that in a term."""
        rows = {row.keys: row for row in filled_rows(table)}
        whole: dict[Keys, int] = {}
        widest = [whole.setdefault(heading.path, i) for i, heading in enumerate(table.headings)]
        for row in rows.values():
            if row.within in rows:
                for heading, cell, i in zip(table.headings, row.cells, widest, strict=True):
                    n, most = _count(cell), _count(rows[row.within].cells[i])
                    self.compared[WITHIN] += not math.isnan(n + most)
                    if n > most:
                        which = f"{_named(row.keys)} in {_named(heading.keys)}"
                        self.fail(WITHIN, f"{which} counts {n:g}, but {_named(row.within)} only {most:g}")

    def recount(self, number: Number) -> None:
        for statistic, value, expected in recounted(number.cell):
            self.compared[RECOUNT] += 1
            if value != expected and not math.isclose(value, expected, rel_tol=1e-9):
                which = " in ".join(_named(keys) for keys in (number.row, number.column) if keys)
                message = f"{statistic} of {which} is {value:g}, but the subjects behind it give {expected:g}"
                self.fail(RECOUNT, message, certain=False)


def recounted(cell: Cell) -> Iterator[tuple[str, float, float]]:
    """Each count or percentage of a cell, with what its basis makes it."""
    values = {result.statistic: result.value for result in cell.results if result.statistic in _COUNTS}
    if cell.basis is None or values.keys() <= {"events"}:
        return
    denominator, numerator = _sizes(cell.basis)
    expected = {"n": numerator, "at_risk": numerator, "denominator": denominator}
    if "N" in values:
        expected["N"] = how_many(cell.basis.group)
    if "percent" in values:
        expected["percent"] = 100 * numerator / denominator if denominator else math.nan
    elif "events" in values and "n" in values:  # as in 12/40
        expected |= {"events": numerator, "n": denominator}
    for statistic, value in values.items():
        if statistic in expected and not math.isnan(value):
            yield statistic, value, expected[statistic]


_COUNTS = frozenset(("n", "N", "at_risk", "denominator", "percent", "events"))


def _sizes(basis: Basis) -> tuple[float, float]:
    """Of the denominator and the numerator."""
    inside, among, counted = basis
    denominator = _size(inside, among)
    if counted is None:
        return denominator, denominator
    if among is not None:
        kept = among if among.dtype == bool else np.bincount(among, minlength=len(inside))
        inside = np.logical_and(inside, kept)
    return denominator, _size(inside, counted)


def _size(inside: Subjects, members: Members | None) -> float:
    if members is None:
        return how_many(inside)
    return int(np.count_nonzero(inside & members if members.dtype == bool else inside[members]))


def _count(cell: Cell) -> float:
    """NaN if it shows no count, which then is compared with nothing."""
    first = cell.results[0] if cell.results else None
    return first.value if first and first.statistic in ("n", "events") else math.nan


def _named(keys: Keys) -> str:
    return f"'{' > '.join(keys)}'"
