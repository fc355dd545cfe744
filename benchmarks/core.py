"""Start-up, derivation and the whole mCRPC report."""

import sys
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks.measure import SPECS, Figure, whole_process
from sample_data.generator import starters
from sample_data.generator.tables import write_study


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
