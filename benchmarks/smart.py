"""The speed of the SMART simulation, and the simulations that check its methods at full size.

`python -m benchmarks.smart` prints the tables of docs/smart.md.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.measure import Figure, in_process
from sapflow.design.smart import Scenario, simulated_power
from sapflow.processes import process_pool
from sapflow.stats.smart.logrank import Variance, WeightedLogRank
from sapflow.stats.smart.q_learning import q_learning
from sapflow.stats.smart.survival import WeightedRiskSet, inverse_probability
from sapflow.stats.smart.trial import NO_SUBGROUP, Decision, Floats, Layout, Trial

HALVES = (0.5, 0.5)
LAYOUT = Layout(HALVES, (Decision(0, HALVES), Decision(0, HALVES), Decision(1, (1.0,)), Decision(1, HALVES)))
PLANNED = Scenario(LAYOUT, (0.6, 0.4, 0.6, 0.4), (0.68, 0.78, 0.705, 0.68, 0.78, 0.83, 0.68), 12, 84 / 30.4375, 12, 30)
"""That of specs/melanoma_smart.yaml, in months."""
PROGNOSTIC = replace(PLANNED, survival=(0.55, 0.55, 0.88, 0.88, 0.55, 0.88, 0.88))
"""No treatment matters, but responders live longer."""
SUBJECTS = 570
VARIANCES: tuple[Variance, ...] = ("robust", "pooled")


def levels(scenario: Scenario, variance: Variance, trials: int) -> Floats:
    """How often the global test rejects at 5%, and the tests of pathway 1 against 2, 3 and 5."""
    random = np.random.default_rng(1)
    tests = (WeightedLogRank(scenario.simulate(SUBJECTS, random), variance) for _ in range(trials))
    p = np.array([[test.overall().p, *(test.pairwise(0, other).p for other in (1, 2, 4))] for test in tests])
    return np.asarray((p <= 0.05).mean(axis=0))


def coverage(months: float, trials: int) -> Floats:
    """Estimator by pathway: how often the 95% interval holds the true survival."""
    random, truth, covered = np.random.default_rng(2), PLANNED.pathway_survival(months), []
    for _ in range(trials):
        trial = PLANNED.simulate(SUBJECTS, random)
        estimates = [WeightedRiskSet(trial).at(months), *(inverse_probability(trial, months, r) for r in (True, False))]
        lower, upper = np.array([found.limits(0.95, "log-log") for found in estimates]).swapaxes(0, 1)
        covered.append((lower <= truth) & (truth <= upper))
    return np.asarray(np.mean(covered, axis=0))


def planted_rule(subjects: int, random: np.random.Generator) -> Floats:
    """The share of subjects for whom Q-learning names the better treatment, at each of the four randomizations.

    The second arm is better if a baseline marker is present, and each second-listed treatment if a score is above 0.
    The worse treatment doubles the hazard from then on.
    """
    marker, score = random.random(subjects) < 0.5, random.standard_normal(subjects)
    subgroup = random.choice(7, subjects, p=PLANNED.subgroup_shares / 2)
    arm = LAYOUT.arm_of[subgroup]
    early = 0.015 * np.where(arm == marker, 1, 2)
    late = early * np.where((subgroup == 4) | (np.isin(subgroup, (1, 3, 6)) == (score > 0)), 1, 2)
    first, second = random.standard_exponential((2, subjects))
    death = np.where(first / early < 3, first / early, 3 + second / late)
    time = np.minimum(death, np.minimum(random.uniform(30, 42, subjects), random.exponential(100, subjects)))
    assigned = np.where(time < 3, NO_SUBGROUP, subgroup), np.where(time < 3, np.inf, 3)
    trial = Trial(LAYOUT, arm, *assigned, time, time == death)
    rules = q_learning(trial, marker[:, None].astype(float), score[:, None], 28)
    return np.array([(r.best == (marker if key is None else score > 0)[r.subjects]).mean() for key, r in rules.items()])


def smart(work: Path) -> Iterator[Figure]:
    def simulate() -> None:
        with process_pool(2) as pool:
            simulated_power(PLANNED, SUBJECTS, 0.05, 2000, 1, executor=pool)

    yield in_process("SMART power: 2,000 trials of 570 subjects, starting 2 workers", "30 s", simulate, repeats=3)


BENCHMARKS: dict[str, Callable[[Path], Iterator[Figure]]] = {"smart": smart}


def main(trials: int = 5000) -> None:
    def show(label: str, shares: Floats) -> None:
        print(f"| {label} | {' | '.join(f'{100 * share:.1f}' for share in shares)} |", flush=True)

    print(f"{trials} trials; the Monte Carlo SE at 5% or 95% is {100 * math.sqrt(0.05 * 0.95 / trials):.2f} points")
    print("\nLevel: global, 1 vs 2, 1 vs 3, 1 vs 5")
    for name, scenario in (("all alike", PLANNED.without_effect()), ("responders live longer", PROGNOSTIC)):
        for variance in VARIANCES:
            show(f"{name} | {variance}", levels(scenario, variance, trials))
    print("\nCoverage: pathways 1 to 6")
    for months in (12, 36):
        for name, shares in zip(("risk set", "inverse", "unrestricted"), coverage(months, trials), strict=True):
            show(f"{name} | {months}", shares)
    print("\nQ-learning, 500 trials: the first randomization, then the three second ones")
    for subjects in (570, 2000):
        random = np.random.default_rng(3)
        show(str(subjects), np.mean([planted_rule(subjects, random) for _ in range(500)], axis=0))
    print("\nPower and its Monte Carlo SE, 2000 trials")
    for subjects in (250, 275, 300, 350, 400, 570):
        power = simulated_power(PLANNED, subjects, 0.05, 2000, 1)
        show(str(subjects), np.array([power.estimate, power.monte_carlo_error]))


if __name__ == "__main__":
    main()
