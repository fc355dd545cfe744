"""Draw a figure with matplotlib. Groups differ in line, marker or hatching as well as in colour."""

import io
import warnings
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas
from matplotlib.lines import Line2D

from sapflow.display import Axis, Figure, Series
from sapflow.render.page import LayoutError
from sapflow.render.text import printable, widest_line

DOTS_PER_INCH = 200
# Okabe and Ito's colours, which readers with any common colour deficiency can tell apart.
_COLORS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#555555")
_FILLS = ("#0072B2", "#F5C767", "#009E73", "#F2D5E5", "#D55E00", "#A9DAF5", "#999999")
_DASHES: tuple[Any, ...] = (
    "-",
    (0, (5, 2)),
    (0, (1, 1.2)),
    (0, (6, 1.5, 1, 1.5)),
    (0, (3, 1, 1, 1, 1, 1)),
    (0, (9, 3)),
)
_HATCHES = ("", "", "////", "....", "xxxx", "\\\\\\\\", "----")


def draw(figure: Figure, size: tuple[float, float], font_size: float, formats: set[str]) -> dict[str, bytes]:
    """The figure as "png" and "svg" files, as asked. Its size is in points."""
    settings: Any = {
        "font.size": font_size + 0.5,
        "font.family": "DejaVu Sans",
        "text.parse_math": False,
        "svg.fonttype": "none",
        "svg.hashsalt": "sapflow",
        "axes.spines.top": False,
        "axes.spines.right": False,
        "hatch.linewidth": 0.5,
    }
    files = {}
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(settings)
        warnings.filterwarnings("error", message="Glyph .* missing from")
        try:
            canvas = _compose(figure, size, font_size + 0.5)
            for format in formats:
                buffer = io.BytesIO()
                metadata = {"Date": None, "Creator": None} if format == "svg" else {"Software": None}
                canvas.savefig(buffer, format=format, dpi=DOTS_PER_INCH, metadata=metadata)
                files[format] = buffer.getvalue()
        except UserWarning as warning:
            raise LayoutError(f"the figure's font lacks a letter: {warning}") from None
    return files


def _compose(figure: Figure, size: tuple[float, float], font: float) -> Canvas:
    """The legend on top, the plot, and the rows of numbers under it. Lengths are in points."""
    width, height = size
    line, letter = 1.45 * font, 0.6 * font
    labelled = [series for series in figure.series if series.label]
    entry = max((widest_line(series.label) for series in labelled), default=0) * letter + 5 * font
    legend_columns = max(1, min(len(labelled), int(width // entry)))
    top = line * (-(-len(labelled) // legend_columns) + 0.8)
    bottom = line * (3 + (len(figure.under) + 1.3 if figure.under else 0))
    left = max([6 * font, *(widest_line(row.label) * letter + 3 * font for row in figure.under)])
    if height - top - bottom < 0.3 * height or left > 0.4 * width:
        raise LayoutError(
            "the figure's groups leave no room for the plot; use fewer, or shorter labels, or 'by'"
        )

    canvas = Canvas(figsize=(width / 72, height / 72))
    axes = canvas.add_axes(
        (left / width, bottom / height, 1 - (left + 2 * font) / width, 1 - (top + bottom) / height)
    )
    handles = [(_plot(axes, series), printable(series.label)) for series in figure.series]
    for y in figure.y_references:
        axes.axhline(y, color="black", linewidth=0.7, linestyle=(0, (4, 3)))
    _set_axis(axes, "x", figure.x)
    _set_axis(axes, "y", figure.y)
    if labelled:
        shown, labels = zip(*(pair for pair in handles if pair[1]), strict=True)
        legend = canvas.legend(
            shown,
            ["label"] * len(labels),
            loc="upper center",
            ncols=legend_columns,
            frameon=False,
            handlelength=3,
            borderaxespad=0,
        )
        for text, label in zip(
            legend.get_texts(), labels, strict=True
        ):  # legend() drops a label that starts with _
            text.set_text(label)
    _write_under(axes, figure, left, line)
    return canvas


def _plot(axes: Axes, series: Series) -> Any:
    style = series.style
    color = "black" if style < 0 else _COLORS[style % len(_COLORS)]
    if series.shape == "bars":
        axes.axhline(0, color="black", linewidth=0.6)
        fill, hatch = _FILLS[style % len(_FILLS)], _HATCHES[style % len(_HATCHES)]
        return axes.bar(
            series.x, series.y, width=0.85, color=fill, hatch=hatch, edgecolor="black", linewidth=0.25
        )
    if series.shape == "steps":
        dashes = _DASHES[style % len(_DASHES)]
        axes.step(series.x, series.y, where="post", color=color, linestyle=dashes, linewidth=1.3)
        return Line2D([], [], color=color, linestyle=dashes, linewidth=1.3)
    return axes.plot(
        series.x, series.y, linestyle="", marker=series.marker, color=color, markersize=5, markeredgewidth=0.9
    )[0]


def _set_axis(axes: Axes, name: str, axis: Axis) -> None:
    settings: dict[str, Any] = {f"{name}label": printable(axis.label)}
    if axis.ticks is not None:
        settings |= {f"{name}ticks": axis.ticks, f"{name}ticklabels": [f"{tick:g}" for tick in axis.ticks]}
    if axis.limits:
        settings[f"{name}lim"] = axis.limits
    axes.set(**settings)


def _write_under(axes: Axes, figure: Figure, left: float, line: float) -> None:
    def write(text: str, x: float, lines_down: float, at_edge: bool, **font: Any) -> None:
        axes.annotate(
            printable(text),
            (x, 0),
            xycoords="axes fraction" if at_edge else ("data", "axes fraction"),
            xytext=(2 - left if at_edge else 0, -lines_down * line),
            textcoords="offset points",
            horizontalalignment="left" if at_edge else "center",
            annotation_clip=False,
            **font,
        )

    if figure.under:
        write(figure.under_title, 0, 3.7, True, weight="bold")
    for i, row in enumerate(figure.under):
        write(row.label, 0, 4.7 + i, True)
        for tick, text in zip(figure.x.ticks or [], row.texts, strict=True):
            write(text, tick, 4.7 + i, False)
