"""Who is at risk, and who has the event, at each event time: what log-rank tests and Cox models rest on."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sapflow.stats.kaplan_meier import Floats

Codes = NDArray[np.intp]


class RiskSets(NamedTuple):
    """A row for each event time of each stratum, and a column for each arm."""

    time: Floats
    at_risk: Floats
    events: Floats


def checked(time: ArrayLike, event: ArrayLike, strata: ArrayLike | None) -> tuple[Floats, NDArray[np.bool_], Codes]:
    """Times, event flags, and strata numbered from 0."""
    observed = np.asarray(time, dtype=float)
    if not (observed >= 0).all():
        raise ValueError("a survival time is missing or negative")
    codes = np.zeros(len(observed), np.intp) if strata is None else np.unique(strata, return_inverse=True)[1]
    return observed, np.asarray(event, dtype=bool), codes


def risk_sets(time: ArrayLike, event: ArrayLike, arm: ArrayLike, strata: ArrayLike | None, arms: int) -> RiskSets:
    """Arms are numbered from 0. A subject censored at an event time is at risk for that event."""
    observed, is_event, stratum = checked(time, event, strata)
    times, rank = np.unique(observed, return_inverse=True)
    span = len(times) + 1
    key, number = stratum * span + rank, np.asarray(arm, dtype=np.intp)
    if ((number < 0) | (number >= arms)).any():
        raise ValueError(f"arms are numbered from 0 to {arms - 1}")
    sets = np.unique(key[is_event])
    at_risk, events = np.zeros((2, len(sets), arms))
    for a in range(arms):
        own = np.sort(key[number == a])
        at_risk[:, a] = np.searchsorted(own, (sets // span + 1) * span) - np.searchsorted(own, sets)
        events[:, a] = np.bincount(np.searchsorted(sets, key[is_event & (number == a)]), minlength=len(sets))
    return RiskSets(times[sets % span], at_risk, events)
