"""Render one output in the formats asked for. This is the task that worker processes run."""

from dataclasses import dataclass, field

from sapflow.display import Display
from sapflow.render.html import html_page
from sapflow.render.layout import margins, plan
from sapflow.render.page import Style
from sapflow.render.pdf import pdf_parts
from sapflow.render.rtf import rtf_document
from sapflow.render.typesetter import as_png


@dataclass
class Rendered:
    pages: int
    files: dict[str, bytes] = field(default_factory=dict)
    """By their paths in the run folder."""
    pdf_parts: list[bytes] = field(default_factory=list)


def render_output(display: Display, style: Style, formats: frozenset[str]) -> Rendered:
    pages = plan(display, style)
    drawings: dict[int, bytes] = {}
    for position, page in enumerate(pages):
        if page.sheet.figure and formats - {"xlsx"}:
            from sapflow.render.figures import draw  # matplotlib takes most of a second to import

            size = style.figure_size(page.sheet.figure_lines)
            drawings[position] = draw(page.sheet.figure, size, style.font_size)

    rendered = Rendered(len(pages))
    if "rtf" in formats:
        pictures = {position: as_png(drawing) for position, drawing in drawings.items()}
        rendered.files[f"tlf/{display.id}.rtf"] = rtf_document(display, pages, pictures, style)
    if "html" in formats:
        rendered.files[f"html/{display.id}.html"] = html_page(display, list(drawings.values()), style)
    if "pdf" in formats:
        rendered.pdf_parts = pdf_parts(pages, drawings, margins(style, display.source), style)
    if "xlsx" in formats:
        from sapflow.render.workbook import check_fits

        check_fits(display)
    return rendered
