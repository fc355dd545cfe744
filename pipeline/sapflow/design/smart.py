"""Simulated two-stage trials, and the power of the global weighted log-rank test.

The trials are cut into batches, each with a random stream of its own. A batch is one call of a plain function on
plain data, so any executor can run it, and the result does not depend on how many workers there are.
"""

import math
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from sapflow.stats.smart.logrank import Variance, WeightedLogRank
from sapflow.stats.smart.trial import NO_SUBGROUP, Floats, Indices, Layout, Trial

BATCH = 100
"""Trials in a task. Changing it changes what a seed gives."""


@dataclass(frozen=True)
class Scenario:
    """What is assumed. All times are in one unit.

    Until the second stage an arm has one hazard, which would give it the mean survival of its subgroups. From then
    on each subgroup has the hazard that brings it to its own survival at the landmark.
    """

    layout: Layout
    outcome_rates: tuple[float, ...]
    """For each decision, the share of its arm's subjects in the second stage who come to it."""
    survival: tuple[float, ...]
    """For each subgroup, the survival at the landmark if all of its arm had its outcome and treatment."""
    landmark: float
    second_stage: float
    accrual: float
    follow_up: float
    """After the end of accrual."""

    @cached_property
    def subgroup_shares(self) -> Floats:
        """Within each arm."""
        return np.asarray(np.array(self.outcome_rates)[self.layout.decision_of] * self.layout.probabilities)

    @cached_property
    def early_hazards(self) -> Floats:
        return np.asarray(
            -np.log(np.bincount(self.layout.arm_of, self.subgroup_shares * self.survival)) / self.landmark
        )

    @cached_property
    def late_hazards(self) -> Floats:
        """Not positive for a subgroup whose survival its arm's early deaths put out of reach."""
        spent = self.early_hazards[self.layout.arm_of] * self.second_stage
        return np.asarray((-np.log(self.survival) - spent) / (self.landmark - self.second_stage))

    def pathway_survival(self, time: float) -> Floats:
        layout = self.layout
        early = self.early_hazards[layout.arm_of] * min(time, self.second_stage)
        of_subgroups = np.exp(-early - self.late_hazards * max(time - self.second_stage, 0))
        return np.asarray(
            (np.array(self.outcome_rates)[layout.decision_of] * of_subgroups) @ layout.follows[layout.arms :]
        )

    def without_effect(self) -> "Scenario":
        """No treatment matters: every subgroup has the mean survival of the trial."""
        shares = np.array(self.layout.arm_probabilities)[self.layout.arm_of] * self.subgroup_shares
        return replace(self, survival=(float(shares @ self.survival),) * len(self.survival))

    def simulate(self, subjects: int, random: np.random.Generator) -> Trial:
        """Simple randomization, uniform accrual, and no loss to follow-up."""
        layout = self.layout
        shares = np.array(layout.arm_probabilities)[layout.arm_of] * self.subgroup_shares
        subgroup: Indices = random.choice(len(shares), subjects, p=shares / shares.sum())
        arm = layout.arm_of[subgroup]
        early = random.standard_exponential(subjects) / self.early_hazards[arm]
        late = self.second_stage + random.standard_exponential(subjects) / self.late_hazards[subgroup]
        death = np.where(early < self.second_stage, early, late)
        closing = self.follow_up + self.accrual * random.random(subjects)
        time = np.minimum(death, closing)
        reached = time >= self.second_stage
        switch = np.where(reached, self.second_stage, np.inf)
        return Trial(layout, arm, np.where(reached, subgroup, NO_SUBGROUP), switch, time, death <= closing)


class Power(NamedTuple):
    trials: int
    rejections: int
    untestable: int
    """Trials in which the test could not be computed. They count as not rejecting."""
    mean_events: float

    @property
    def estimate(self) -> float:
        return self.rejections / self.trials

    @property
    def monte_carlo_error(self) -> float:
        """The standard error of the estimate."""
        return math.sqrt(self.estimate * (1 - self.estimate) / self.trials)


def simulated_power(
    scenario: Scenario,
    subjects: int,
    alpha: float,
    trials: int,
    seed: int,
    variance: Variance = "robust",
    executor: Executor | None = None,
) -> Power:
    """How often the global test rejects. Without an executor, the batches run here."""
    tasks = [
        partial(_batch, scenario, subjects, variance, min(BATCH, trials - start), (seed, number))
        for number, start in enumerate(range(0, trials, BATCH))
    ]
    waiting = tasks if executor is None else [executor.submit(task).result for task in tasks]
    p, events = np.concatenate([result() for result in waiting]).T
    return Power(trials, int((p <= alpha).sum()), int(np.isnan(p).sum()), float(events.mean()))


def _batch(scenario: Scenario, subjects: int, variance: Variance, trials: int, seed: tuple[int, int]) -> Floats:
    """Each trial's p-value and number of events."""
    random = np.random.default_rng(seed)
    simulated = (scenario.simulate(subjects, random) for _ in range(trials))
    return np.array([(WeightedLogRank(trial, variance).overall().p, trial.event.sum()) for trial in simulated])
