"""The review site's own pages: the index, and the page that shows a subject's profile."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from sapflow.display import Display, Figure, Listing
from sapflow.findings import Finding
from sapflow.render.page import Style
from sapflow.render.report import Report
from sapflow.render.templates import BUILT_IN, render

FINDINGS_SHOWN = 500


class Check(NamedTuple):
    """A consistency check, over all outputs."""

    text: str
    compared: int
    failed: int


@dataclass
class Site:
    displays: Sequence[Display]
    findings: Sequence[Finding]
    listed: Sequence[Finding]
    """Those of them that may be shown."""
    checks: Sequence[Check]
    files: set[str]
    """The paths in the run folder that the index may link to."""
    digests: dict[str, list[str]]
    """What each table and dataset was made from, which tells whether a QC result is about this run's."""
    subjects: bool
    """Whether single subjects may be shown."""


def script() -> bytes:
    """The files of templates/site, as one."""
    parts = ("core", "contents", "numbers", "profile")
    return b"\n".join((BUILT_IN / "site" / f"{part}.js").read_bytes() for part in parts)


def write_subject_page(path: Path, style: Style) -> None:
    path.write_bytes(render("subject.html", style.templates, style=style).encode())


def write_index(path: Path, report: Report, site: Site) -> None:
    findings = site.listed[:FINDINGS_SHOWN]
    text = render(
        "index.html",
        report.style.templates,
        report=report,
        style=report.style,
        site=site,
        files=site.files,
        labels={d.id: _labels(d) for d in site.displays if f"html/{d.id}.html" in site.files},
        findings=findings,
        severities=Counter(finding.severity for finding in site.findings),
        more_findings=len(site.findings) - len(findings),
    )
    path.write_bytes(text.encode())


def _labels(display: Display) -> list[str]:
    """What a search finds inside an output: its sections, and the labels of its rows or of a listing's columns."""
    labels = []
    for title, body in display.sections:
        labels.append(title)
        if isinstance(body, Listing):
            labels += [column.label for column in body.columns]
        elif isinstance(body, Figure):
            labels += [text for column in body.left for text in column.texts]
        else:
            labels += [row.label for block in body.blocks for row in block]
    return list(filter(None, dict.fromkeys(labels)))
