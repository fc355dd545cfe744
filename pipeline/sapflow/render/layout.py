"""Plan an output's pages. RTF and PDF draw the same plan, so their pages are the same."""

from itertools import zip_longest

from sapflow.display import Body, Display, Figure, Listing
from sapflow.render.listing_layout import listing_sheets
from sapflow.render.page import NO_DATA, Box, GridRow, LayoutError, Margins, Page, Sheet, Style
from sapflow.render.table_layout import table_sheets
from sapflow.render.text import width, wrap

LEAST_FIGURE_LINES = 18
_PAGE_NUMBER_WIDTH = len("Page 99999 of 99999")


def margins(style: Style, source: str) -> Margins:
    protocol = f"Protocol: {style.protocol}"
    beside_banner = (
        (style.characters - width(style.banner)) // 2 - 2 if style.banner else style.characters - _PAGE_NUMBER_WIDTH
    )
    top = list(zip_longest(wrap(protocol, beside_banner), [style.banner], [""], fillvalue=""))
    half = style.characters // 2 - 1
    foot = list(zip_longest(wrap(source, half), [""], wrap(style.stamp, half), fillvalue=""))
    return Margins(top, foot)


def plan(display: Display, style: Style) -> list[Page]:
    around = margins(style, display.source)
    footnotes = [line for note in display.footnotes for line in wrap(note, style.characters - 1, hanging=2)]
    pages = []
    for section in display.sections:
        headings = filter(None, (display.number, display.title, display.population, section.title))
        titles = [line for heading in headings for line in wrap(heading, style.characters - 1)]
        # A blank line follows the page header and the titles, and one comes before the footer.
        lines = style.lines - len(around.top) - len(around.foot) - len(titles) - max(len(footnotes), 1) - 3
        pages += [Page(titles, sheet, footnotes) for sheet in _sheets(section.body, style.characters, lines)]
    return pages


def _sheets(body: Body, characters: int, lines: int) -> list[Sheet]:
    if isinstance(body, Listing):
        return listing_sheets(body, characters, lines)
    if not isinstance(body, Figure):
        return table_sheets(body, characters, lines)
    if not (body.series or body.boxes):
        return [Sheet([], [GridRow.of([Box((NO_DATA,), characters, centered=True)])])]
    if lines < LEAST_FIGURE_LINES:
        raise LayoutError("titles and footnotes leave no room for the figure; shorten them")
    return [Sheet(figure=body, figure_lines=lines - 1)]
