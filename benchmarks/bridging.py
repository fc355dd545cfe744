"""The exact interval for a difference of rates, and the whole bridging report."""

from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks.measure import SPECS, Figure, in_process, whole_process
from sapflow.stats.chan_zhang import chan_zhang


def exact_interval(work: Path) -> Iterator[Figure]:
    uncached = chan_zhang.__wrapped__
    yield in_process("Chan-Zhang interval, 12/108 against 5/108", "0.3 s", lambda: uncached(12, 108, 5, 108))
    yield in_process("Chan-Zhang interval, 120/1000 against 50/1000", "", lambda: uncached(120, 1000, 50, 1000), 1)


def bridging(work: Path) -> Iterator[Figure]:
    run = ("run", SPECS / "nsclc_bridging.yaml", "--out", work / "all")
    yield whole_process("run, bridging sample: all outputs, four formats", "45 s", *run, repeats=3)


BENCHMARKS: dict[str, Callable[[Path], Iterator[Figure]]] = {"chan_zhang": exact_interval, "bridging": bridging}
