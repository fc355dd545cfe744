"""How a benchmark is timed."""

import statistics
import subprocess
import sys
import time
import timeit
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import psutil

ROOT = Path(__file__).parents[1]
SPECS = ROOT / "specs"


class Figure(NamedTuple):
    what: str
    target: str
    seconds: float
    megabytes: float | None = None


def once(command: list[str], expected: int = 0) -> tuple[float, float]:
    """Wall time, and the peak of the resident memory of the process and its workers together."""
    start, peak = time.perf_counter(), 0
    process = psutil.Popen(command, stdout=subprocess.DEVNULL)
    while True:
        try:
            status = process.wait(timeout=0.05)
            break
        except psutil.TimeoutExpired:
            try:
                peak = max(peak, sum(p.memory_info().rss for p in [process, *process.children(recursive=True)]))
            except psutil.NoSuchProcess:
                continue
    if status != expected:
        raise SystemExit(f"{' '.join(command)} failed")
    return time.perf_counter() - start, peak / 1e6


def whole_process(what: str, target: str, *arguments: object, repeats: int = 5, status: int = 0) -> Figure:
    """The median of several runs of the command, each of which must exit with `status`."""
    runs = [once([sys.executable, "-m", "sapflow", *map(str, arguments)], status) for _ in range(repeats)]
    return Figure(what, target, *(statistics.median(values) for values in zip(*runs, strict=True)))


def in_process(what: str, target: str, work: Callable[[], object], repeats: int = 5) -> Figure:
    """The median of several calls, after one that loads the libraries."""
    times = timeit.repeat(work, number=1, repeat=repeats + 1)[1:]
    return Figure(what, target, statistics.median(times))
