"""The report as a whole: its contents and assumptions, as one bookmarked PDF."""

import io
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, pairwise
from pathlib import Path
from typing import NamedTuple

from sapflow.display import Display, Listing, ListingColumn, Section
from sapflow.render.layout import margins, plan
from sapflow.render.page import Page, Style
from sapflow.render.pdf import pdf_parts, row_tops


class Entry(NamedTuple):
    """An output that was made."""

    id: str
    number: str
    title: str
    population: str
    pages: int
    pdf_parts: list[bytes]


class Coverage(NamedTuple):
    """A section of the SAP, and what carries it out or why nothing does."""

    section: str
    title: str
    covered_by: str
    note: str


@dataclass
class Report:
    style: Style
    entries: list[Entry]
    assumptions: list[str]
    failures: dict[str, str]
    """The cause for each output that could not be made."""
    coverage: list[Coverage]
    scope: str = ""
    """A warning that the report is not the whole study's."""


def write_pdf(path: Path, report: Report) -> None:
    from pypdf import PdfWriter
    from pypdf.annotations import Link

    style, around = report.style, margins(report.style, "")
    chapters = [(title, plan(_front_page(title, report, columns), style)) for title, columns in _front_matter(report)]
    front_pages = sum(len(pages) for _, pages in chapters)
    contents = _contents(report, front_pages + 1)
    contents = _contents(report, front_pages + len(contents))  # the page numbers have a fixed width

    writer = PdfWriter()
    parts = [(title, pdf_parts(pages, {}, around, style)) for title, pages in [("Contents", contents), *chapters]]
    parts += [(f"{entry.number}: {entry.title}", entry.pdf_parts) for entry in report.entries]
    starts = []
    for title, files in parts:
        starts.append(len(writer.pages))
        for file in files:
            writer.append(io.BytesIO(file), import_outline=False)
        writer.add_outline_item(title=title, page_number=starts[-1])

    targets = iter(starts[1 + len(chapters) :])
    for number, page in enumerate(contents if report.entries else []):
        tops = [style.page_height - style.margin - top * style.line_height for top in row_tops(page, around)]
        for top, bottom in pairwise(tops):
            area = (style.margin, bottom, style.page_width - style.margin, top)
            writer.add_annotation(number, Link(rect=area, target_page_index=next(targets)))
    writer.metadata = {"/Title": f"{style.protocol}: tables, listings and figures", "/Creator": "sapflow"}
    writer.page_mode = "/UseOutlines"
    writer.write(path)


def _front_page(title: str, report: Report, columns: list[ListingColumn]) -> Display:
    return _FrontPage("", report.style.study_title, report.scope, [Section("", Listing(columns))], [], "", title)


@dataclass
class _FrontPage(Display):
    heading: str

    @property
    def number(self) -> str:
        return self.heading


def _contents(report: Report, pages_before: int) -> list[Page]:
    starts = list(accumulate((entry.pages for entry in report.entries), initial=pages_before + 1))[:-1]
    columns = [
        ListingColumn("Output", [entry.number for entry in report.entries]),
        ListingColumn("Title", [entry.title for entry in report.entries]),
        ListingColumn("Population", [entry.population for entry in report.entries]),
        ListingColumn("PDF\u00a0page", list(map(str, starts)), list(map(float, starts))),
    ]
    return plan(_front_page("Contents", report, columns), report.style)


def _front_matter(report: Report) -> Iterator[tuple[str, list[ListingColumn]]]:
    if report.failures:
        causes = ListingColumn("Cause", list(report.failures.values()))
        yield "Outputs That Failed", [ListingColumn("Output", list(report.failures)), causes]
    if report.coverage:
        labels = ("Section", "Title", "Covered by", "Note")
        columns = [ListingColumn(label, [row[i] for row in report.coverage]) for i, label in enumerate(labels)]
        yield "Coverage of the Statistical Analysis Plan", [column for column in columns if any(column.texts)]
    if report.assumptions:
        numbers = ListingColumn("No.", [str(i + 1) for i in range(len(report.assumptions))])
        yield (
            "Assumptions",
            [numbers, ListingColumn("Where the SAP is silent or unclear", report.assumptions)],
        )
