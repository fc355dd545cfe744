"""Every speed and memory figure in docs/performance.md: `make bench`, or `python -m benchmarks.run NAME...`."""

import os
import platform
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import psutil

from sample_data.generator import starters
from sample_data.generator.tables import write_study

ROOT = Path(__file__).parents[1]
SPECS = ROOT / "specs"


class Figure(NamedTuple):
    what: str
    target: str
    seconds: float
    megabytes: float | None = None


def once(command: list[str]) -> tuple[float, float]:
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
    if status:
        raise SystemExit(f"{' '.join(command)} failed")
    return time.perf_counter() - start, peak / 1e6


def whole_process(what: str, target: str, *arguments: object, repeats: int = 5) -> Figure:
    """The median of several runs of the command."""
    runs = [once([sys.executable, "-m", "sapflow", *map(str, arguments)]) for _ in range(repeats)]
    return Figure(what, target, *(statistics.median(values) for values in zip(*runs, strict=True)))


def start_up(work: Path) -> Iterator[Figure]:
    yield whole_process("sapflow --help", "0.3 s", "--help", repeats=11)


def recist(work: Path) -> Iterator[Figure]:
    write_study(work / "data", starters.recist(10_000, scans_each=8), largest_csv=sys.maxsize)
    what = "derive, starter_recist: 10,000 subjects, 80,000 assessments (CSV)"
    yield whole_process(
        what, "3 s", "derive", SPECS / "starter_recist.yaml", "--data", work / "data", "--out", work / "run"
    )


def mcrpc(work: Path) -> Iterator[Figure]:
    run = ("run", SPECS / "mcrpc_phase2.yaml", "--out")
    yield whole_process("run, mCRPC sample: all outputs, four formats", "45 s, 1500 MB", *run, work / "all", repeats=3)
    yield whole_process("run, mCRPC sample: one table, four formats", "3 s", *run, work / "one", "--only", "14.2.3.1")


BENCHMARKS: dict[str, Callable[[Path], Iterator[Figure]]] = {
    "start": start_up,
    "recist": recist,
    "mcrpc": mcrpc,
}


def main(names: list[str]) -> None:
    print(f"Python {platform.python_version()}, {platform.system()} {platform.machine()}, {os.cpu_count()} cores\n")
    print("| Benchmark | Target | Time | Memory |\n| --- | --- | --- | --- |")
    for name in names or BENCHMARKS:
        with tempfile.TemporaryDirectory() as work:
            for what, target, seconds, megabytes in BENCHMARKS[name](Path(work)):
                memory = "" if megabytes is None else f"{megabytes:.0f} MB"
                print(f"| {what} | {target} | {seconds:.3g} s | {memory} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
