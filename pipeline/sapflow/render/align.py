"""Line up the decimal points within a column."""

import re
from collections.abc import Sequence

from sapflow.display import Cell
from sapflow.render.text import width

_WHOLE_PART = re.compile(r"[(\[<>≤≥]*(?:-?\d+|NE|-)")


def aligned(texts: Sequence[str]) -> tuple[list[int], int]:
    """The indent that puts each text's first number on the column's decimal point, and the width they need."""
    anchors = [match.end() if (match := _WHOLE_PART.match(text)) else 0 for text in texts]
    point = max(anchors, default=0)
    indents = [point - anchor if anchor else 0 for anchor in anchors]
    return indents, max((indent + width(text) for indent, text in zip(indents, texts, strict=True)), default=0)


def padded(cells: Sequence[Cell]) -> list[str]:
    """The cells' texts, with spaces before the bracket so that the percentages of counts line up too."""
    percents = {
        i: len(cell.results[1].text)
        for i, cell in enumerate(cells)
        if cell.pattern.startswith("{} ({})") and cell.results[1].statistic in ("percent", "rate")
    }
    widest = max(percents.values(), default=0)
    return [
        cell.text.replace(" (", " " * (1 + widest - percents[i]) + "(", 1) if i in percents else cell.text
        for i, cell in enumerate(cells)
    ]
