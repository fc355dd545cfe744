"""What a run tells its user while it works, and its log."""

import sys
import time
import traceback
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import TypeVar

from sapflow import __version__
from sapflow.findings import Finding

T = TypeVar("T")


class Log:
    def __init__(self) -> None:
        self.lines: list[str] = []
        self._start = time.perf_counter()
        self.write(f"sapflow {__version__}")

    def write(self, message: str) -> None:
        self.lines.append(f"{time.perf_counter() - self._start:7.2f} s  {message}\n")

    def failure(self, what: str, error: BaseException) -> None:
        self.write(f"{what} failed\n{''.join(traceback.format_exception(error))}")


def progress(items: Sequence[T], description: str) -> Iterable[T]:
    """The items, with a progress bar if a terminal is watching."""
    if not sys.stderr.isatty():
        return items
    from rich.console import Console
    from rich.progress import track

    return track(items, description, console=Console(stderr=True), transient=True)


def summarize(findings: Sequence[Finding], most: int | None) -> Iterator[str]:
    """A line for each finding, up to `most` of one check in the data. Those of the spec and of reading all show."""
    for (severity, check), group in groupby(findings, key=lambda finding: (finding.severity, finding.check)):
        alike = list(group)
        shown = alike if check in ("spec", "reading") else alike[:most]
        yield from (f"{severity}: {finding}" for finding in shown)
        if len(alike) > len(shown):
            yield f"{severity}: and {len(alike) - len(shown)} more of the kind '{check}'"
