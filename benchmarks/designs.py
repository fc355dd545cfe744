"""The search for Simon's designs."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from benchmarks.measure import Figure, in_process
from sapflow.design.simon import simon_designs


def simon(work: Path) -> Iterator[Figure]:
    for p0, p1 in ((0.1, 0.3), (0.2, 0.35), (0.3, 0.43)):
        what = f"Simon search to 150 subjects, {p0:.0%} against {p1:.0%}, alpha 5%, power 90%"
        yield in_process(what, "0.1 s", partial(simon_designs, p0, p1, 0.05, 0.9, 150))


BENCHMARKS: dict[str, Callable[[Path], Iterator[Figure]]] = {"simon": simon}
