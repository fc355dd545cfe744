"""Q-learning for a censored outcome (after Goldberg and Kosorok 2012), with linear models.

The outcome is survival time up to a horizon. Working backwards, each treatment gets a least-squares regression on
the covariates, in which a subject whose outcome is known is weighted by the inverse of the probability of that.
"""

from typing import NamedTuple

import numpy as np

from sapflow.stats.smart.trial import NO_SUBGROUP, Floats, Indices, Mask, Trial, ratio


class Rule(NamedTuple):
    """The fitted models of one randomization."""

    subjects: Mask
    """Who was randomized at it."""
    coefficients: Floats
    """Treatment by term, the intercept first; NaN if a model cannot be fitted."""
    expected: Floats
    """Each of its subjects by treatment: the time that is expected from then to the horizon."""

    @property
    def fitted(self) -> bool:
        return not np.isnan(self.coefficients).any()

    @property
    def best(self) -> Indices:
        return np.asarray(self.expected.argmax(axis=1))

    @property
    def gains(self) -> Floats:
        """Each further treatment over the first: its coefficients, then the mean over the subjects."""
        means = self.expected.mean(axis=0) if len(self.expected) else np.full(len(self.coefficients), np.nan)
        terms = np.column_stack([self.coefficients, means])
        return np.asarray(terms[1:] - terms[0])


def q_learning(trial: Trial, baseline: Floats, interim: Floats, horizon: float) -> dict[int | None, Rule]:
    """The rule of the first randomization under None, and that of each second one under its decision.

    `baseline` and `interim` are subject by covariate. The second stage uses both, and the first only `baseline`.
    """
    layout = trial.layout
    first_terms = np.column_stack([np.ones(len(trial.arm)), baseline])
    second_terms = np.column_stack([first_terms, interim])
    outcome = np.minimum(trial.time, horizon)
    weight = ratio((trial.event | (trial.time >= horizon)).astype(float), _uncensored_until(trial, outcome))
    at_switch = _uncensored_until(trial, trial.switch)
    in_time = (trial.subgroup != NO_SUBGROUP) & (trial.switch <= trial.time) & (trial.switch < horizon)
    remaining = np.where(in_time, outcome - trial.switch, 0)

    rules: dict[int | None, Rule] = {}
    first_outcome, first_weight = outcome.copy(), weight.copy()
    for decision in range(len(layout.decisions)):
        if len(subgroups := layout.subgroups_of(decision)) > 1:
            given = [in_time & (trial.subgroup == subgroup) for subgroup in subgroups]
            rule = rules[decision] = _fit(given, second_terms, remaining, weight * at_switch)
            # The first stage is judged as if the best second treatment followed.
            first_outcome[rule.subjects] = trial.switch[rule.subjects] + rule.expected.max(axis=1)
            first_weight[rule.subjects] = 1 / at_switch[rule.subjects]
    first = _fit([trial.arm == arm for arm in range(layout.arms)], first_terms, first_outcome, first_weight)
    return {None: first} | rules


def bootstrap_errors(
    trial: Trial, baseline: Floats, interim: Floats, horizon: float, resamples: int, seed: int
) -> dict[int | None, Floats]:
    """The standard errors of each rule's `gains`. NaN if over a tenth of the resamples cannot be fitted."""
    random, n = np.random.default_rng(seed), len(trial.arm)
    gains: dict[int | None, list[Floats]] = {}
    for _ in range(resamples):
        drawn = random.integers(max(n, 1), size=n)
        for key, rule in q_learning(trial.take(drawn), baseline[drawn], interim[drawn], horizon).items():
            gains.setdefault(key, []).append(rule.gains)
    errors = {}
    for key, found in gains.items():
        fitted = [gain for gain in found if not np.isnan(gain).any()]
        errors[key] = np.std(fitted, axis=0, ddof=1) if len(fitted) >= 0.9 * resamples else found[0] * np.nan
    return errors


def _uncensored_until(trial: Trial, times: Floats) -> Floats:
    """For each subject, the arm's Kaplan-Meier probability of not being censored before a time."""
    result = np.ones(len(times))
    for arm in range(trial.layout.arms):
        own = trial.arm == arm
        steps, censored = np.unique(trial.time[own & ~trial.event], return_counts=True)
        later = own.sum() - np.searchsorted(np.sort(trial.time[own]), steps, side="right")
        result[own] = np.append(1, np.cumprod(later / (later + censored)))[np.searchsorted(steps, times[own])]
    return result


def _fit(given: list[Mask], terms: Floats, outcome: Floats, weight: Floats) -> Rule:
    count = terms.shape[1]
    coefficients = np.full((len(given), count), np.nan)
    for treatment, subjects in enumerate(given):
        used = subjects & (weight > 0)
        if used.sum() > count and not np.isnan(outcome[used]).any():
            root = np.sqrt(weight[used])
            solution, _, rank, _ = np.linalg.lstsq(terms[used] * root[:, None], outcome[used] * root)
            if rank == count:
                coefficients[treatment] = solution
    randomized = np.logical_or.reduce(given)
    return Rule(randomized, coefficients, terms[randomized] @ coefficients.T)
