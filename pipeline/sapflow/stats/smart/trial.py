"""A two-stage design, its subjects, and the weights with which they stand for each embedded pathway.

A subject is in one *state* at a time: at first that of the arm, and from the second stage on that of the
subgroup. States are numbered with the arms first. A weight depends only on the state and the pathway.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

NO_SUBGROUP = -1


class Decision(NamedTuple):
    """What is offered to the subjects of one arm who have one intermediate outcome."""

    arm: int
    probabilities: tuple[float, ...]
    """Of each second treatment. Each makes a subgroup."""


@dataclass(frozen=True)
class Layout:
    arm_probabilities: tuple[float, ...]
    decisions: tuple[Decision, ...]

    @property
    def arms(self) -> int:
        return len(self.arm_probabilities)

    @cached_property
    def decision_of(self) -> Indices:
        """Each subgroup's decision."""
        return np.repeat(np.arange(len(self.decisions)), [len(d.probabilities) for d in self.decisions])

    @cached_property
    def arm_of(self) -> Indices:
        """Each subgroup's arm."""
        return np.array([decision.arm for decision in self.decisions])[self.decision_of]

    @cached_property
    def probabilities(self) -> Floats:
        """Each subgroup's planned probability at its decision."""
        return np.concatenate([decision.probabilities for decision in self.decisions])

    def subgroups_of(self, decision: int) -> Indices:
        return np.flatnonzero(self.decision_of == decision)

    @cached_property
    def pathways(self) -> list[tuple[int, ...]]:
        """The subgroups of each embedded pathway: one from every decision of an arm."""
        return [
            pathway
            for arm in range(self.arms)
            for pathway in product(
                *(self.subgroups_of(i).tolist() for i, decision in enumerate(self.decisions) if decision.arm == arm)
            )
        ]

    @cached_property
    def pathway_arms(self) -> Indices:
        return self.arm_of[[pathway[0] for pathway in self.pathways]]

    @cached_property
    def follows(self) -> Mask:
        """State by pathway: whether a subject in the state is consistent with the pathway."""
        subgroups = [[s in pathway for pathway in self.pathways] for s in range(len(self.arm_of))]
        return np.vstack([np.arange(self.arms)[:, None] == self.pathway_arms, subgroups])

    @cached_property
    def contrasts(self) -> Floats:
        """An orthonormal basis, in rows, of the ways in which the pathways can differ.

        A pathway's survival is a sum over its subgroups. So if an arm re-randomizes two outcomes between two
        treatments each, three of its four pathways fix the fourth, and the basis has one row fewer.
        """
        centred = self.follows - self.follows.mean(axis=1, keepdims=True)
        _, sizes, basis = np.linalg.svd(centred, full_matrices=False)
        return np.asarray(basis[sizes > 1e-9])

    def weights(self, probabilities: Floats) -> Floats:
        """State by pathway: 1 in the pathway's arm, then the inverse of the probability of following it, or 0."""
        return self.follows * np.concatenate([np.ones(self.arms), ratio(1.0, probabilities)])[:, None]


def ratio(numerator: Floats | float, denominator: Floats) -> Floats:
    """The quotient, and 0 where nothing is left to divide by."""
    return np.asarray(numerator / np.where(denominator > 0, denominator, np.inf))


@dataclass(frozen=True, eq=False)
class Trial:
    """One value for each subject. Times count from the first randomization."""

    layout: Layout
    arm: Indices
    subgroup: Indices
    """NO_SUBGROUP for a subject who did not enter the second stage."""
    switch: Floats
    """When the second stage starts; infinite if it does not."""
    time: Floats
    event: Mask

    def take(self, chosen: Indices | Mask) -> "Trial":
        assigned = self.arm[chosen], self.subgroup[chosen], self.switch[chosen]
        return Trial(self.layout, *assigned, self.time[chosen], self.event[chosen])

    @cached_property
    def state(self) -> Indices:
        """The state that each subject is assigned in the end."""
        return np.where(self.subgroup == NO_SUBGROUP, self.arm, self.layout.arms + self.subgroup)

    @cached_property
    def final_state(self) -> Indices:
        """The state in which each subject's follow-up ends."""
        return np.where(self.switch <= self.time, self.state, self.arm)

    @cached_property
    def observed_probabilities(self) -> Floats:
        """Each subgroup's share of the subjects of its decision; the planned share if there are none."""
        layout = self.layout
        sizes = np.bincount(self.subgroup[self.subgroup != NO_SUBGROUP], minlength=len(layout.arm_of)).astype(float)
        totals = np.bincount(layout.decision_of, sizes).astype(float)[layout.decision_of]
        return np.where(totals > 0, ratio(sizes, totals), layout.probabilities)

    @cached_property
    def represented(self) -> Mask:
        """The pathways about which the data can tell: the arm has subjects, and no draw has missed a subgroup."""
        in_arm = np.bincount(self.arm, minlength=self.layout.arms)
        empty = np.concatenate([in_arm == 0, self.observed_probabilities == 0])
        return np.asarray(~self.layout.follows[empty].any(axis=0))


class RiskSets:
    """The subjects at risk and the events, by distinct event time and state."""

    def __init__(self, trial: Trial) -> None:
        self.trial = trial
        self.times = np.unique(trial.time[trial.event])
        self._end = np.searchsorted(self.times, trial.time, side="right")
        self._switch = np.minimum(np.searchsorted(self.times, trial.switch), self._end)
        self._shape = len(self.times) + 1, len(trial.layout.follows)
        entering = self._tally(0, trial.arm) + self._tally(self._switch, trial.state)
        leaving = self._tally(self._switch, trial.arm) + self._tally(self._end, trial.state)
        self.at_risk = np.cumsum(entering - leaving, axis=0)[:-1]
        self.events = self._tally(self._end[trial.event], trial.final_state[trial.event])[1:]

    def _tally(self, row: Indices | int, state: Indices) -> Floats:
        rows, states = self._shape
        return np.bincount(row * states + state, minlength=rows * states).reshape(rows, states).astype(float)

    def residuals(self, weight: Floats, hazard: Floats) -> Floats:
        """Subject by statistic: the integral of a weight over the subject's events less those expected.

        `weight` is by event time, state and statistic, and `hazard` by event time and statistic.
        """
        trial = self.trial
        expected = np.zeros((len(weight) + 1, *weight.shape[1:]))
        np.cumsum(weight * hazard[:, None, :], axis=0, out=expected[1:])
        second_stage = expected[self._end, trial.state] - expected[self._switch, trial.state]
        residuals = -expected[self._switch, trial.arm] - second_stage
        residuals[trial.event] += weight[self._end[trial.event] - 1, trial.final_state[trial.event]]
        return np.asarray(residuals)
