"""What an analysis hands to the renderers: results, arranged as a table, a listing or a figure.

A printed number is the text of a `Result`, and the results table is made from the same objects, so
no two formats can disagree.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import ClassVar, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

Keys = tuple[str, ...]
Subjects = NDArray[np.bool_]
Members = Subjects | NDArray[np.intp]
"""A mask over all subjects, or their positions. Where records are counted, a position comes once for each record."""


class Result(NamedTuple):
    statistic: str
    value: float
    """Unrounded; NaN if not estimable."""
    text: str
    """As displayed; empty if it is not."""

    @property
    def exact(self) -> str:
        """The value in the fewest digits that lose nothing; empty if not estimable."""
        return "" if math.isnan(self.value) else repr(float(self.value)).removesuffix(".0")


class Basis(NamedTuple):
    """The subjects behind a number. The arrays are shared, so a basis costs little."""

    group: Subjects
    among: Members | None = None
    """Those of the group who make the denominator or enter the estimate, if not all do."""
    counted: Members | None = None
    """Those of them who make the numerator, or have the event."""


class Placed(NamedTuple):
    """A result with its column's group levels and its row's keys."""

    group: Keys
    row: Keys
    result: Result
    basis: Basis | None = None


class Cell(NamedTuple):
    pattern: str = ""
    """Such as "{} ({})", filled with the results' texts."""
    results: tuple[Result, ...] = ()
    basis: Basis | None = None

    def about(self, group: Subjects, among: Members | None = None, counted: Members | None = None) -> "Cell":
        """The same cell, with the subjects behind it."""
        return Cell(self.pattern, self.results, Basis(group, among, counted))

    @property
    def text(self) -> str:
        return self.pattern.format(*(result.text for result in self.results))


@dataclass
class Row:
    keys: Keys
    """What names the row in the results table. The last is its label, and each one before indents it."""
    cells: list[Cell] = field(default_factory=list)
    """Empty for a heading."""
    filter: str = ""
    """The condition that the row adds to the output's own, such as "AESER = 'Y'", if its label does not say it."""
    divides: Subjects | None = None
    """The subjects whom this row and its siblings with the same mask share out. Every run checks that they add up."""
    within: Keys = ()
    """The row whose count this one's cannot exceed, as a term's class. Every run checks that too."""

    @property
    def label(self) -> str:
        return self.keys[-1]

    @property
    def indent(self) -> int:
        return len(self.keys) - 1


class Heading(NamedTuple):
    """A table column's heading: its group levels, the outermost first, and its N."""

    path: Keys
    n: Result | None = None
    part: str = ""
    """Its own label, if a group has several columns."""
    subjects: Subjects | None = None
    """Those whom N counts. A cell without a basis is traced only as far as these."""

    @property
    def keys(self) -> Keys:
        return (*self.path, self.part) if self.part else self.path

    @property
    def labels(self) -> Keys:
        """What is printed at each level of the header."""
        with_n = self.path[-1] + (f"\n(N={self.n.text})" if self.n else "")
        return (*self.path[:-1], with_n, *self.keys[len(self.path) :])


@dataclass
class Table:
    headings: list[Heading]
    blocks: list[list[Row]]
    """Each block stays on one page if it can."""
    stub: str = ""
    """The heading of the row labels."""

    name: ClassVar[str] = "Table"

    def results(self) -> Iterator[Placed]:
        yield from {h.path: Placed(h.path, (), h.n) for h in self.headings if h.n}.values()
        for row in (row for block in self.blocks for row in block if row.cells):
            for heading, cell in zip(self.headings, row.cells, strict=True):
                yield from (Placed(heading.keys, row.keys, result, cell.basis) for result in cell.results)


@dataclass
class ListingColumn:
    label: str
    texts: list[str]
    values: list[float] | None = None
    """The unrounded numbers, if it holds numbers."""
    key: bool = False
    """Printed only when it changes, and repeated if the listing continues to the right."""


@dataclass
class Listing:
    columns: list[ListingColumn]
    subjects: NDArray[np.intp] | None = None
    """The position of each record's subject, if the records are subjects'."""

    name: ClassVar[str] = "Listing"

    def __len__(self) -> int:
        return len(self.columns[0].texts)

    def results(self) -> Iterator[Placed]:
        yield Placed((), (), Result("records", len(self), ""))
        keys = [column.texts for column in self.columns if column.key]
        numeric = [(column, column.values) for column in self.columns if column.values is not None]
        for i in range(len(self) if numeric else 0):
            row = (str(i + 1), ", ".join(texts[i] for texts in keys))
            for column, values in numeric:
                if column.texts[i]:
                    yield Placed((column.label,), row, Result("value", values[i], column.texts[i]))


@dataclass
class Axis:
    label: str = ""
    limits: tuple[float, float] | None = None
    ticks: list[float] | None = None
    tick_labels: list[str] | None = None
    log: bool = False


@dataclass
class Series:
    """Points drawn in one way. Series of one `style` look alike, and differ from others in grey too."""

    shape: Literal["steps", "lines", "marks", "bars", "spans", "means", "intervals"]
    """Lines break at a NaN. Bars rise to y, and spans reach to x. Means have limits on y, and intervals on x."""
    x: list[float]
    y: list[float]
    style: int = 0
    """-1 is black."""
    label: str = ""
    """Its entry in the legend, if it has one."""
    marker: str = ""
    """One of matplotlib's, or "ring". By default that of the style."""
    low: list[float] = field(default_factory=list)
    high: list[float] = field(default_factory=list)


class TextColumn(NamedTuple):
    """Texts beside the plot, one at each tick of the y axis."""

    title: str
    texts: list[str]


@dataclass
class TextRow:
    """A row of numbers under the plot, one at each tick of the x axis."""

    label: str
    texts: list[str]


class Box(NamedTuple):
    """A step of a flow diagram."""

    text: str
    parent: int | None = None
    """The position of the earlier box from which an arrow leads to it."""
    column: int = 0
    """Counted from the left."""
    round: bool = False
    """Drawn as a circle, as a randomization is."""


@dataclass
class Figure:
    x: Axis
    y: Axis
    series: list[Series] = field(default_factory=list)
    numbers: list[Placed] = field(default_factory=list)
    """Every result that is drawn or printed."""
    y_references: list[float] = field(default_factory=list)
    x_references: list[float] = field(default_factory=list)
    left: list[TextColumn] = field(default_factory=list)
    right: list[TextColumn] = field(default_factory=list)
    under_title: str = ""
    under: list[TextRow] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    """Lines of text between the legend and the plot."""
    boxes: list[Box] = field(default_factory=list)
    """A flow diagram, which is drawn in place of axes and series."""

    name: ClassVar[str] = "Figure"

    def results(self) -> Iterator[Placed]:
        return iter(self.numbers)


Body = Table | Listing | Figure


class Section(NamedTuple):
    """A part of an output that starts on a new page."""

    title: str
    body: Body


class Extent(NamedTuple):
    """Whom a section is about."""

    subjects: Subjects
    filter: str = ""
    """The condition that picks them from the population, if `by` splits it."""
    narrowed: bool = False
    """Its columns hold only some of them, such as those who received a drug."""
    columns: Mapping[Keys, tuple[Subjects, str]] = {}
    """The groups that the spec defines: their subjects, and the condition that picks them."""


@dataclass
class Display:
    id: str
    title: str
    population: str
    sections: list[Section]
    footnotes: list[str]
    source: str
    subjects: Subjects | None = field(default=None, kw_only=True)
    """The population."""
    extents: list[Extent] = field(default_factory=list, kw_only=True)
    """One for each section."""
    checked: dict[str, int] = field(default_factory=dict, kw_only=True)
    """How many comparisons each consistency check made of its numbers."""

    @property
    def number(self) -> str:
        return f"{self.sections[0].body.name} {self.id}"
