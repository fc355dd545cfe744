"""How each shape of series is drawn. Groups differ in line, marker or lightness as well as in colour."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from sapflow.display import Series

# Okabe and Ito's colours, which readers with any common colour deficiency can tell apart.
_COLORS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#555555")
# Fills go dark, light, middle, darkest, so that they differ in grey too.
_FILLS = ("#0072B2", "#F5CE7A", "#3DB896", "#2B2B2B", "#D55E00", "#A9DAF5", "#CC79A7")
_HATCHES = ("", "", "", "", "////", "....", "xxxx")
_DASHES: tuple[Any, ...] = (
    "-",
    (0, (5, 2)),
    (0, (1, 1.2)),
    (0, (6, 1.5, 1, 1.5)),
    (0, (3, 1, 1, 1, 1, 1)),
    (0, (9, 3)),
)
_MARKERS = "os^Dvp<"
_OUTLINED_UP_TO = 130
"""More bars than this have no outline, which would hide their fill."""


class _Look(NamedTuple):
    color: str
    fill: str
    hatch: str
    dashes: Any
    marker: str


def plot(axes: Axes, series: Series, bars: int) -> Any:
    """Draw a series, and give its sample for the legend. `bars` is the number of bars in the whole figure."""
    look = _Look(*(choices[series.style % len(choices)] for choices in (_COLORS, _FILLS, _HATCHES, _DASHES, _MARKERS)))
    line: dict[str, Any] = {"color": look.color, "linestyle": look.dashes}
    match series.shape:
        case "bars" | "spans":
            return _rectangles(axes, series, look, bars)
        case "steps":
            return axes.step(series.x, series.y, where="post", linewidth=1.3, **line)[0]
        case "lines":
            return axes.plot(series.x, series.y, linewidth=0.8, marker=look.marker, markersize=2.5, **line)[0]
        case "means":
            axes.vlines(series.x, series.low, series.high, color=look.color, linewidth=0.9)
            return axes.plot(series.x, series.y, linewidth=1.2, marker=look.marker, markersize=5, **line)[0]
        case "intervals":
            return _intervals(axes, series, look)
    if series.style >= 0:
        marker = series.marker or look.marker
        return axes.plot(series.x, series.y, marker, color=look.color, markersize=5, fillstyle="none")[0]
    ring = series.marker == "ring"
    black: dict[str, Any] = {
        "markeredgecolor": "black",
        "markerfacecolor": "none" if ring else "white",
        "clip_on": False,
    }
    return axes.plot(series.x, series.y, "o" if ring else series.marker, markersize=12 if ring else 5, **black)[0]


def _rectangles(axes: Axes, series: Series, look: _Look, bars: int) -> Patch:
    upright = series.shape == "bars"
    half = 0.43 if upright else 0.32
    places, lengths = (series.x, series.y) if upright else (series.y, series.x)
    corners = np.array(
        [[(p - half, 0), (p - half, n), (p + half, n), (p + half, 0)] for p, n in zip(places, lengths, strict=True)]
    )
    paint: dict[str, Any] = {"facecolor": look.fill, "hatch": look.hatch, "edgecolor": "black"}
    outline = 0.3 if bars <= _OUTLINED_UP_TO else 0
    axes.add_collection(PolyCollection(list(corners if upright else corners[..., ::-1]), linewidth=outline, **paint))
    axes.autoscale_view()
    if upright:
        axes.axhline(0, color="black", linewidth=0.6)
    return Patch(linewidth=0.3, **paint)


def _intervals(axes: Axes, series: Series, look: _Look) -> Line2D:
    """An interval that passes the axis, or whose far limit is not estimable, ends in an arrow there."""
    left, right = axes.get_xlim()
    x, y, low, high = (np.array(values) for values in (series.x, series.y, series.low, series.high))
    drawn = ~np.isnan(low)
    axes.hlines(y[drawn], np.fmax(low, left)[drawn], np.fmin(high, right)[drawn], color=look.color, linewidth=1.1)
    for edge, beyond, arrow in ((left, low < left, "<"), (right, drawn & ~(high <= right), ">")):
        axes.plot(np.full(beyond.sum(), edge), y[beyond], arrow, color=look.color, markersize=4, clip_on=False)
    inside = (x >= left) & (x <= right)
    return axes.plot(x[inside], y[inside], "s", color=look.color, markersize=4.5, clip_on=False)[0]
