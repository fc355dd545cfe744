"""What a run adds for its reviewers."""

from pathlib import Path

from sapflow.display import Display
from sapflow.render.report import Report, write_index
from sapflow.run.folder import RunFolder
from sapflow.run.outputs import Outputs
from sapflow.run.prepare import Prepared


def write_site(folder: RunFolder, prepared: Prepared, displays: list[Display], report: Report) -> None:
    path = folder.new_file("index.html", [display.id for display in displays])
    write_index(path, report, prepared.findings, [*folder.staged, "results/ard.csv", "findings.csv"])


def check(prepared: Prepared, outputs: Outputs) -> None:
    """Hold the outputs against each other."""


def write_traces(
    folder: RunFolder,
    destination: Path,
    prepared: Prepared,
    displays: list[Display],
    needed_by: list[str] | None,
    site: bool,
) -> None:
    """review/: what `sapflow explain` and the site read."""
