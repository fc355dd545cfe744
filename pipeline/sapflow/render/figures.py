"""Draw a figure as SVG with matplotlib: its axes, legend, and the texts beside and under the plot."""

import io
import threading
import warnings
from html import escape
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas

from sapflow.display import Axis, Figure, TextColumn
from sapflow.render.diagram import draw_diagram
from sapflow.render.page import LayoutError
from sapflow.render.shapes import plot
from sapflow.render.text import printable, widest_line

_ONE_AT_A_TIME = threading.Lock()
"""matplotlib's settings are global, and a cluster's worker may have several threads."""
_BOLD = 'font-weight="bold"'
_REFERENCE: dict[str, Any] = {"color": "black", "linewidth": 0.7, "linestyle": (0, (4, 3))}


def draw(figure: Figure, size: tuple[float, float], font_size: float) -> bytes:
    """Its size is in points. Text stays text, so that it can be searched and a viewer picks the glyphs."""
    if figure.boxes:
        return draw_diagram(figure.boxes, size, font_size)
    settings: Any = {
        "font.size": font_size,
        "font.family": "sans-serif",
        "font.sans-serif": ["DejaVu Sans", "Verdana"],
        "text.parse_math": False,
        "svg.fonttype": "none",
        "svg.hashsalt": "sapflow",
        "axes.spines.top": False,
        "axes.spines.right": False,
        "hatch.linewidth": 0.5,
        "lines.markeredgewidth": 0.9,
    }
    buffer = io.BytesIO()
    with _ONE_AT_A_TIME, matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(settings)
        warnings.filterwarnings("ignore", message="Glyph .* missing from")  # the typesetter finds or refuses it
        composition = _Composition(figure, size, font_size)
        composition.canvas.savefig(buffer, format="svg", metadata={"Date": None, "Creator": None})
    # Texts that need no measuring are added here: matplotlib would take half the figure's time over them.
    texts = (
        f'<g font-family="DejaVu Sans, Verdana, sans-serif" font-size="{font_size}">{"".join(composition.texts)}</g>'
    )
    return buffer.getvalue().replace(b"</svg>", f"{texts}</svg>".encode())


class _Composition:
    """The legend on top, then the plot between its columns of text, then its rows of text. Lengths are points."""

    def __init__(self, figure: Figure, size: tuple[float, float], font: float) -> None:
        width, height = size
        self.figure, self.line, self.letter = figure, 1.5 * font, 0.6 * font
        self.height, self.texts = height, list[str]()
        labels = [series.label for series in figure.series if series.label]
        entry = max(map(widest_line, labels), default=0) * self.letter + 6 * font
        legend_columns = max(1, min(len(labels), int(width // entry)))
        top = self.line * (-(-len(labels) // legend_columns) + 0.8 + bool(figure.left or figure.right))
        top += self.line * len(figure.remarks)
        bottom = self.line * (3 + (len(figure.under) + 1.3 if figure.under else 0))
        under_labels = (widest_line(row.label) * self.letter + 3 * font for row in figure.under)
        left = max([sum(map(self._width, figure.left)) or 7 * font, *under_labels])
        right = 2 * font + sum(map(self._width, figure.right))
        if height - top - bottom < 0.3 * height or width - left - right < 0.2 * width:
            raise LayoutError("the figure's labels leave no room for the plot; use fewer or shorter ones, or 'by'")

        self.canvas = Canvas(figsize=(width / 72, height / 72), dpi=72)
        area = (
            left / width,
            bottom / height,
            1 - (left + right) / width,
            1 - (top + bottom) / height,
        )
        self.axes = self.canvas.add_axes(area)
        self._draw_plot(legend_columns)
        self._write_columns()
        self._write_rows()
        self._write_remarks()

    def _width(self, column: TextColumn) -> float:
        return (max(1.15 * widest_line(column.title), *map(widest_line, column.texts), 0) + 2) * self.letter

    def _draw_plot(self, legend_columns: int) -> None:
        figure, axes = self.figure, self.axes
        _set_axis(axes, "x", figure.x)
        _set_axis(axes, "y", Axis(limits=figure.y.limits, ticks=[]) if figure.left else figure.y)
        axes.spines["left"].set_visible(not figure.right)
        bars = sum(len(series.x) for series in figure.series if series.shape in ("bars", "spans"))
        samples = [(plot(axes, series, bars), series.label) for series in figure.series]
        for y in figure.y_references:
            axes.axhline(y, **_REFERENCE)
        for x in figure.x_references:
            axes.axvline(x, **_REFERENCE)
        if samples := [(sample, label) for sample, label in samples if label]:
            place: dict[str, Any] = {
                "loc": "upper center",
                "borderaxespad": 0,
                "frameon": False,
                "handlelength": 3,
            }
            legend = self.canvas.legend([s for s, _ in samples], ["-"] * len(samples), ncols=legend_columns, **place)
            for text, (_, label) in zip(legend.get_texts(), samples, strict=True):
                text.set_text(printable(label))  # legend() would drop a label that starts with _

    def _write(self, text: str, x: float, y: float, style: str = "") -> None:
        self.texts.append(f'<text x="{x:.2f}" y="{self.height - y:.2f}" {style}>{escape(printable(text))}</text>')

    def _write_columns(self) -> None:
        figure, area = self.figure, self.axes.bbox
        for columns, x in ((figure.left, 2.0), (figure.right, area.x1 + 3 * self.letter)):
            for column in columns:
                self._write(column.title, x, area.y1 + 4, _BOLD)
                for tick, text in zip(figure.y.ticks or [], column.texts, strict=True):
                    self._write(text, x, self.axes.get_yaxis_transform().transform((0, tick))[1] - 0.6 * self.letter)
                x += self._width(column)

    def _write_remarks(self) -> None:
        area = self.axes.bbox
        lowest = area.y1 + 4 + self.line * bool(self.figure.left or self.figure.right)
        for position, remark in enumerate(reversed(self.figure.remarks)):
            self._write(remark, (area.x0 + area.x1) / 2, lowest + position * self.line, 'text-anchor="middle"')

    def _write_rows(self) -> None:
        figure, y = self.figure, self.axes.bbox.y0 - 3.7 * self.line
        if figure.under:
            self._write(figure.under_title, 2, y, _BOLD)
        for row in figure.under:
            y -= self.line
            self._write(row.label, 2, y)
            for tick, text in zip(figure.x.ticks or [], row.texts, strict=True):
                self._write(text, self.axes.get_xaxis_transform().transform((tick, 0))[0], y, 'text-anchor="middle"')


def _set_axis(axes: Axes, name: str, axis: Axis) -> None:
    if axis.log:
        axes.set(**{f"{name}scale": "log"})
        scale = getattr(axes, f"{name}axis")
        scale.set_major_formatter("{x:g}")
        scale.set_minor_formatter("")
    settings: dict[str, Any] = {f"{name}label": printable(axis.label)}
    if axis.ticks is not None:
        labels = map(printable, axis.tick_labels) if axis.tick_labels else (f"{tick:g}" for tick in axis.ticks)
        settings |= {f"{name}ticks": axis.ticks, f"{name}ticklabels": list(labels)}
    if axis.limits:
        settings[f"{name}lim"] = axis.limits
    axes.set(**settings)
