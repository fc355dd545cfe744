"""A Cox model, and the whole phase 3 report."""

from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from benchmarks.measure import SPECS, Figure, in_process, whole_process
from sapflow.stats.cox import cox


def cox_model(work: Path) -> Iterator[Figure]:
    dice = np.random.default_rng(1)
    arm, strata, event = dice.integers(2, size=600), dice.integers(8, size=600), dice.random(600) < 0.6
    days = np.ceil(dice.exponential(200 + 100 * arm))
    yield in_process(
        "Cox model: 600 subjects, 8 strata, Efron's ties", "", lambda: cox(days, event, arm, strata, "efron")
    )


def phase3(work: Path) -> Iterator[Figure]:
    run = ("run", SPECS / "phase3_pfs.yaml", "--snapshot", "final", "--out", work / "all")
    yield whole_process("run, phase 3 sample at its final look: all outputs, four formats", "45 s", *run, repeats=3)


BENCHMARKS: dict[str, Callable[[Path], Iterator[Figure]]] = {"cox": cox_model, "phase3": phase3}
