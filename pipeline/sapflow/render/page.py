"""A planned page: rows of boxes on a grid of characters, which RTF and PDF both draw as they are."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from sapflow.display import Figure

GAP = 2
"""Blank characters between two columns."""
NO_DATA = "No data to report."
SYNTHETIC = "SYNTHETIC DATA - not from a real trial"
_PAPER = {"letter": (792, 612), "a4": (842, 595)}
_RULE_ALLOWANCE = 2
"""Lines kept free for the space around rules."""


class LayoutError(Exception):
    """An output that cannot be put on the page."""


@dataclass(frozen=True)
class Style:
    """What all pages of a run share. Lengths are in points."""

    protocol: str
    study_title: str = ""
    banner: str = ""
    stamp: str = ""
    """Program, spec and time, at the foot of each page."""
    paper: str = "letter"
    font_size: float = 8
    templates: Path | None = None
    """A study's own templates."""

    margin = 54
    bottom_margin = 36

    @property
    def page_width(self) -> int:
        return _PAPER[self.paper][0]

    @property
    def page_height(self) -> int:
        return _PAPER[self.paper][1]

    @property
    def char_width(self) -> float:
        return 0.6 * self.font_size

    @property
    def line_height(self) -> float:
        return round(1.25 * self.font_size * 2) / 2

    @property
    def characters(self) -> int:
        return int((self.page_width - 2 * self.margin) / self.char_width)

    @property
    def lines(self) -> int:
        """Lines between the margins, page header and footer included."""
        return int((self.page_height - self.margin - self.bottom_margin) / self.line_height) - _RULE_ALLOWANCE

    def figure_size(self, lines: int) -> tuple[float, float]:
        return self.characters * self.char_width, lines * self.line_height


class Box(NamedTuple):
    """A cell. Its width includes the gap after it."""

    lines: tuple[str, ...]
    width: int
    indent: int = 0
    centered: bool = False
    underlined: bool = False


class GridRow(NamedTuple):
    boxes: list[Box]
    height: int

    @classmethod
    def of(cls, boxes: list[Box]) -> "GridRow":
        return cls(boxes, max([1, *(len(box.lines) for box in boxes)]))


@dataclass
class Sheet:
    """What lies between a page's titles and its footnotes."""

    header: list[GridRow] = field(default_factory=list)
    rows: list[GridRow] = field(default_factory=list)
    figure: Figure | None = None
    figure_lines: int = 0


@dataclass
class Page:
    titles: list[str]
    sheet: Sheet
    footnotes: list[str]


class Margins(NamedTuple):
    """The lines at the top and the foot of each page of one output, as (left, centre, right)."""

    top: list[tuple[str, str, str]]
    """The page number goes at the right of the first."""
    foot: list[tuple[str, str, str]]


def spread(widths: list[int], total: int) -> list[int]:
    """The widths, enlarged as evenly as possible to add up to `total`."""
    share, rest = divmod(total - sum(widths), len(widths))
    return [width + share + (i < rest) for i, width in enumerate(widths)]


def pack(widths: list[int], room: int) -> list[list[int]]:
    """Positions of consecutive items, in runs that each fit into `room`. One item always fits."""
    runs: list[list[int]] = [[]]
    for position, width in enumerate(widths):
        if runs[-1] and sum(widths[i] for i in runs[-1]) + width > room:
            runs.append([])
        runs[-1].append(position)
    return runs
