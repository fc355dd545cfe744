"""The log-rank test, plain or stratified, of PROC LIFETEST and R's survdiff."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from sapflow.stats.kaplan_meier import Floats
from sapflow.stats.normal import upper_tail
from sapflow.stats.risk_sets import risk_sets


class LogRank(NamedTuple):
    """Events observed and expected in each arm, and the covariance of their differences."""

    observed: Floats
    expected: Floats
    covariance: Floats
    chisq: float
    df: int
    problem: str
    """Why there is no test; empty if there is one."""

    @property
    def events(self) -> int:
        return int(self.observed.sum())

    @property
    def z(self) -> float:
        """For two arms. It is negative if arm 1 has fewer events than expected."""
        if self.problem or len(self.observed) != 2:
            return math.nan
        return float(self.observed[1] - self.expected[1]) / math.sqrt(self.covariance[1, 1])

    @property
    def p(self) -> float:
        """Two-sided."""
        from scipy.special import chdtrc  # slow to import

        return math.nan if self.problem else float(chdtrc(self.df, self.chisq))

    @property
    def p_one_sided(self) -> float:
        """For the alternative that arm 1 has the lower hazard."""
        return upper_tail(-self.z)


def log_rank(
    time: ArrayLike, event: ArrayLike, arm: ArrayLike, strata: ArrayLike | None = None, arms: int = 2
) -> LogRank:
    """Compare arms that are numbered from 0. Differences and their variances are summed over the strata."""
    _, at_risk, events = risk_sets(time, event, arm, strata, arms)
    n, d = at_risk.sum(axis=1), events.sum(axis=1)
    share = at_risk / n[:, None]
    spread = d * (n - d) / np.maximum(n - 1, 1)
    covariance = -(share.T * spread) @ share
    np.fill_diagonal(covariance, spread @ (share * (1 - share)))
    observed, expected = events.sum(axis=0), d @ share

    values, vectors = np.linalg.eigh(covariance)
    informative = values > 1e-10 * max(values[-1], 1)
    if not informative.any():
        problem = "no event occurs while two arms are at risk" if d.any() else "there are no events"
        return LogRank(observed, expected, covariance, math.nan, 0, problem)
    chisq = float((((observed - expected) @ vectors[:, informative]) ** 2 / values[informative]).sum())
    return LogRank(observed, expected, covariance, chisq, int(informative.sum()), "")
