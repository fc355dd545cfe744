"""One RTF file for each output, with real tables whose rows have the planned heights."""

from functools import lru_cache

from sapflow.display import Display
from sapflow.render.layout import margins
from sapflow.render.page import GAP, Box, GridRow, Page, Style
from sapflow.render.templates import Rtf, render, rtf_text

TWIPS = 20
"""To the point."""
_RULE = r"\brdrs\brdrw10"
_PADDING = 30
"""Twips of space beside a rule."""


def rtf_document(display: Display, pages: list[Page], pictures: dict[int, bytes], style: Style) -> bytes:
    """`pictures` holds the PNG of each page that has a figure, by the page's position."""
    writer = _Rows(round(style.char_width * TWIPS), round(style.line_height * TWIPS), round(style.font_size * 2))
    text = render(
        "output.rtf",
        style.templates,
        display=display,
        pages=pages,
        style=style,
        margins=margins(style, display.source),
        twips=lambda points: round(points * TWIPS),
        paragraph=writer.paragraph,
        table=writer.table,
        picture=lambda position: _picture(pictures[position], pages[position], style),
    )
    return text.encode("ascii", "xmlcharrefreplace")


def _picture(png: bytes, page: Page, style: Style) -> Rtf:
    pixels = [int.from_bytes(png[start : start + 4]) for start in (16, 20)]
    size = [round(TWIPS * side) for side in style.figure_size(page.sheet.figure_lines)]
    data = png.hex("\n", -64)
    return Rtf(rf"{{\pict\pngblip\picw{pixels[0]}\pich{pixels[1]}\picwgoal{size[0]}\pichgoal{size[1]}" + f"\n{data}}}")


class _Rows:
    """Table rows are written here and not in the template, where a long listing would take minutes."""

    def __init__(self, character: int, line: int, half_points: int) -> None:
        self.character, self.line = character, line
        self.paragraph = Rtf(rf"\pard\plain\f0\fs{half_points}\sl-{line}\slmult0")
        self._cell = lru_cache(maxsize=50_000)(self._write_cell)

    def table(self, page: Page) -> Rtf:
        header, body = page.sheet.header, page.sheet.rows
        rows = [self._row(row, True, i == 0, i == len(header) - 1, False) for i, row in enumerate(header)]
        rows += [self._row(row, False, i == 0 and not header, i == len(body) - 1, i == 0) for i, row in enumerate(body)]
        return Rtf("\n".join([self.paragraph, *rows]))

    def _row(self, row: GridRow, heading: bool, ruled_above: bool, ruled_below: bool, first: bool) -> str:
        padding = _PADDING * (2 * heading + first + ruled_below)
        format = (r"\clvertalb" * heading) + rf"\clbrdrt{_RULE}" * ruled_above + rf"\clbrdrb{_RULE}" * ruled_below
        parts = [r"\trowd\trgaph0\trleft0\trkeep" + r"\trhdr" * heading + rf"\trrh-{row.height * self.line + padding}"]
        edge = 0
        for box in row.boxes:
            edge += box.width * self.character
            parts.append(rf"{format}\cellx{edge}")
        spacing = rf"\sa{_PADDING}" if heading else rf"\sb{_PADDING}" if first else ""
        return "".join([*parts, "\n", *(self._cell(box, spacing) for box in row.boxes), r"\row"])

    def _write_cell(self, box: Box, spacing: str) -> str:
        format = (
            rf"\qc\ri{(GAP - 1) * self.character}"
            if box.centered
            else rf"\li{box.indent * self.character}" * bool(box.indent)
        )
        if box.underlined:
            format += rf"\brdrb{_RULE}"
        # No space before the break: after a line that fills its cell it would wrap, and push the next line out.
        text = r"\line ".join(map(rtf_text, box.lines))
        return rf"\pard\intbl\sl-{self.line}{format}{spacing} {text}\cell" + "\n"
