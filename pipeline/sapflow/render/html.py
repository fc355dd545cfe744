"""The HTML page of an output. It opens from disk and needs no network."""

import base64
from collections.abc import Sequence
from itertools import groupby
from typing import Any

from sapflow.display import Display, Figure, Heading, Listing, Table
from sapflow.render.align import aligned, padded
from sapflow.render.page import NO_DATA, Style
from sapflow.render.templates import render
from sapflow.render.text import width


def spanning_rows(headings: Sequence[Heading]) -> list[list[tuple[str, int]]]:
    """For each level of the header, its labels and the number of columns that each spans."""
    return [
        [(path[-1], len(list(spanned))) for path, spanned in groupby(h.labels[: level + 1] for h in headings)]
        for level in range(len(headings[0].labels))
    ]


def html_page(display: Display, figures: Sequence[bytes], style: Style) -> bytes:
    """`figures` holds the SVG of each section that draws one, in order."""
    drawn = iter(figures)
    sections = []
    for title, body in display.sections:
        if isinstance(body, Figure):
            content = {"image": base64.b64encode(next(drawn)).decode()} if body.series or body.boxes else {}
        else:
            content = _listing(body) if isinstance(body, Listing) else _table(body)
        sections.append({"title": title, **content})
    return render(
        "output.html", style.templates, display=display, sections=sections, style=style, no_data=NO_DATA
    ).encode()


def _table(table: Table) -> dict[str, Any]:
    filled = [row for block in table.blocks for row in block if row.cells]
    columns = [_to_one_width(padded([row.cells[i] for row in filled])) for i in range(len(table.headings))]
    texts = dict(zip(map(id, filled), zip(*columns, strict=True), strict=True))
    blocks = [[(row, texts.get(id(row), [""] * len(columns))) for row in block] for block in table.blocks]
    return {"stub": table.stub, "header": spanning_rows(table.headings), "blocks": blocks}


def _listing(listing: Listing) -> dict[str, Any]:
    columns = [column.texts if column.values is None else _to_one_width(column.texts) for column in listing.columns]
    return {"columns": listing.columns, "records": list(zip(*columns, strict=True))}


def _to_one_width(texts: list[str]) -> list[str]:
    indents, total = aligned(texts)
    return [
        " " * indent + text + " " * (total - indent - width(text)) for text, indent in zip(texts, indents, strict=True)
    ]
