"""Render one output in the formats asked for. This is the task that worker processes run."""

from dataclasses import dataclass, field

from sapflow.display import Display
from sapflow.render.html import html_page
from sapflow.render.layout import margins, plan
from sapflow.render.page import Style
from sapflow.render.rtf import rtf_document


@dataclass
class Rendered:
    pages: int
    files: dict[str, bytes] = field(default_factory=dict)
    """By their paths in the run folder."""
    pdf_parts: list[bytes] = field(default_factory=list)


def render_output(display: Display, style: Style, formats: frozenset[str]) -> Rendered:
    pages = plan(display, style)
    wanted = ({"png"} if "rtf" in formats else set()) | ({"svg"} if formats & {"pdf", "html"} else set())
    pictures: dict[str, dict[int, bytes]] = {"png": {}, "svg": {}}
    for position, page in enumerate(pages):
        if page.sheet.figure and wanted:
            from sapflow.render.figures import draw  # matplotlib takes most of a second to import

            size = style.figure_size(page.sheet.figure_lines)
            for format, picture in draw(page.sheet.figure, size, style.font_size, wanted).items():
                pictures[format][position] = picture

    rendered = Rendered(len(pages))
    if "rtf" in formats:
        rendered.files[f"tlf/{display.id}.rtf"] = rtf_document(display, pages, pictures["png"], style)
    if "html" in formats:
        rendered.files[f"html/{display.id}.html"] = html_page(display, list(pictures["svg"].values()), style)
    if "pdf" in formats:
        from sapflow.render.pdf import pdf_parts

        rendered.pdf_parts = pdf_parts(pages, pictures["svg"], margins(style, display.source), style)
    if "xlsx" in formats:
        from sapflow.render.workbook import check_fits

        check_fits(display)
    return rendered
