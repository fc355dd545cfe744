"""Tables and listings as plain text, for the terminal."""

import textwrap
from itertools import groupby

from sapflow.display import Listing, Table
from sapflow.render.align import aligned
from sapflow.render.text import width

GAP = 2
_LEAST_HEADING = 11
"""A heading wraps at its column's width, or at this if that is more."""


def as_text(body: Table | Listing) -> list[str]:
    if isinstance(body, Listing):
        return _grid([(column.label,) for column in body.columns], [column.texts for column in body.columns])
    rows = [row for block in body.blocks for row in block]
    columns = [["  " * row.indent + row.label for row in rows]]
    for i in range(len(body.headings)):
        texts = [row.cells[i].text if row.cells else "" for row in rows]
        columns.append([" " * indent + text for indent, text in zip(aligned(texts)[0], texts, strict=True)])
    return _grid([(body.stub,), *(heading.labels for heading in body.headings)], columns)


def _grid(headings: list[tuple[str, ...]], columns: list[list[str]]) -> list[str]:
    widths = [max(map(width, column), default=0) for column in columns]
    own = [_wrapped(labels[-1], max(least, _LEAST_HEADING)) for labels, least in zip(headings, widths, strict=True)]
    widths = [max(least, *map(width, lines)) for least, lines in zip(widths, own, strict=True)]
    spans = [(", ".join(key), list(run)) for key, run in groupby(range(len(own)), lambda i: headings[i][:-1])]
    for label, run in spans:
        widths[run[-1]] += max(0, width(label) - _span([widths[i] for i in run]))
    lines = []
    if any(label for label, _ in spans):
        across = [_span([widths[i] for i in run]) for _, run in spans]
        lines.append(_line([label for label, _ in spans], across))
        lines.append(_line(["-" * n * bool(label) for (label, _), n in zip(spans, across, strict=True)], across))
    height = max(map(len, own))
    lines += [_line(texts, widths) for texts in zip(*([""] * (height - len(o)) + o for o in own), strict=True)]
    return [*lines, "-" * _span(widths), *(_line(texts, widths) for texts in zip(*columns, strict=True))]


def _wrapped(text: str, limit: int) -> list[str]:
    return textwrap.wrap(text, limit, break_long_words=False, break_on_hyphens=False) or [""]


def _span(widths: list[int]) -> int:
    return sum(widths) + GAP * (len(widths) - 1)


def _line(texts: tuple[str, ...] | list[str], widths: list[int]) -> str:
    return "".join(text + " " * (n + GAP - width(text)) for text, n in zip(texts, widths, strict=True)).rstrip()
