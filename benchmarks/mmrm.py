"""The mixed model for repeated measures, at the size of a phase 3 trial."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.measure import Figure, in_process
from sapflow.stats.linear_model import FixedEffects
from sapflow.stats.mmrm import Mmrm

SUBJECTS, VISITS = 600, 8


def mmrm(work: Path) -> Iterator[Figure]:
    random = np.random.default_rng(1)
    subject, visit = np.divmod(np.arange(SUBJECTS * VISITS), VISITS)
    arm, base, stratum = (
        subject % 2,
        random.normal(60, 15, SUBJECTS)[subject],
        random.integers(3, size=SUBJECTS)[subject],
    )
    y = 0.4 * arm * visit - 0.3 * base + random.normal(0, 4, (SUBJECTS, VISITS)).cumsum(axis=1).ravel()
    kept = (visit < random.geometric(0.08, SUBJECTS)[subject]) & (random.random(len(y)) > 0.08)
    variables = {"arm": arm[kept], "visit": visit[kept], "base": base[kept], "stratum": stratum[kept]}

    def analyse() -> None:
        design = FixedEffects(variables, [["arm"], ["visit"], ["arm", "visit"], ["base", "visit"], ["stratum"]])
        fit = Mmrm(y[kept], design.matrix, subject[kept], visit[kept])
        for at in range(VISITS):
            control, treated = (design.least_squares_mean(arm=level, visit=at) for level in (0, 1))
            for weights in (control, treated, treated - control):
                fit.estimate(weights, "kenward-roger")

    yield in_process("MMRM with Kenward-Roger: 600 subjects, 8 visits, dropout and missed visits", "3 s", analyse)


BENCHMARKS = {"mmrm": mmrm}
