"""Exploratory treatment rules by Q-learning: for whom each treatment looks best, at each randomization."""

import numpy as np
from pydantic import Field

from sapflow.analyses import cells
from sapflow.analyses.groups import Group
from sapflow.analyses.scope import Scope
from sapflow.analyses.smart.subjects import Followed, SmartTimes, follow
from sapflow.datasets.table import Floats, Mask
from sapflow.display import Cell, Heading, Row, Table
from sapflow.findings import InputError, spec_error
from sapflow.spec.options import Count, Kind, Positive
from sapflow.spec.where import Expression
from sapflow.stats.smart.q_learning import Rule, bootstrap_errors, q_learning


class SmartQLearning(SmartTimes):
    """Q-learning: each treatment's gain in restricted mean survival as a linear function of covariates, and how many
    subjects it is best for. Exploratory."""

    horizon_months: Positive
    """Survival counts up to this time after the first randomization."""
    covariates: dict[str, Expression] = {}
    """Labels, each with a number or a condition that is known at the first randomization."""
    second_stage_covariates: dict[str, Expression] = {}
    """Further ones that are known by the second."""
    resamples: int = Field(200, ge=20, le=10_000)
    """The bootstrap samples behind the standard errors."""
    seed: Count = 1
    """Of the bootstrap."""


def smart_q_learning(scope: Scope, options: SmartQLearning) -> Table:
    followed = follow(scope, options)
    design, trial = followed.design, followed.trial
    horizon = options.horizon_months * scope.conventions.days_per_month
    for position, arm in enumerate(design.arms):
        own = trial.arm == position
        if own.any() and not (trial.time[own] >= horizon).any() and not trial.event[own].all():
            scope.not_estimable("Q-learning", f"nobody in {arm} is followed to the horizon")
            horizon = np.nan
            break
    if shared := set(options.covariates) & set(options.second_stage_covariates):
        raise spec_error(f"'{min(shared)}' is among both kinds of covariate. The second stage uses both.", options.id)
    randomized_again = (trial.switch <= trial.time) & (design.layout.probabilities[trial.subgroup] < 1)
    baseline = _values(scope, followed, options.covariates, np.ones(len(trial.arm), dtype=bool))
    interim = _values(scope, followed, options.second_stage_covariates, randomized_again)
    rules = q_learning(trial, baseline, interim, horizon)
    errors = bootstrap_errors(trial, baseline, interim, horizon, options.resamples, options.seed)

    blocks = []
    for decision, rule in rules.items():
        heading, treatments, terms = "First treatment", list(design.arms), list(options.covariates)
        if decision is not None:
            arm, response = design.decisions[decision]
            heading, treatments = f"{response} to {arm}", list(design.arms[arm][response])
            terms += options.second_stage_covariates
        if len(treatments) > 1:
            if not rule.fitted and not np.isnan(horizon):
                why = "a treatment has too few subjects with a known outcome, or a covariate does not vary among them"
                later = "" if decision is not None else ", at this stage or the next"
                scope.not_estimable(f"The rule for '{heading}'", why + later)
            rows = _gains(scope, options, followed.mask(rule.subjects), rule, errors[decision], treatments, terms)
            rows += _best(scope, followed, rule, treatments)
            blocks.append([Row((heading,)), *(Row((heading, *row.keys), row.cells) for row in rows)])
    scope.notes += [
        f"Exploratory. Linear models of survival time up to {options.horizon_months:g} months, weighted for "
        "censoring. A subject's gain is the intercept plus each coefficient times its covariate; a condition counts "
        "1 if it holds. First treatments are compared as if the best second treatment followed.",
        f"Standard errors are from {options.resamples} bootstrap samples (seed {options.seed}). Those of the first "
        "treatment are only a guide where second treatments are about equally good.",
    ]
    return Table([Heading((name,)) for name in ("Estimate", "SE", "Subjects, n (%)")], blocks)


def _values(scope: Scope, followed: Followed, covariates: dict[str, Expression], needed: Mask) -> Floats:
    """Subject by covariate. Leaving out a subject would bias the weights, so a missing value is an error."""
    subjects, errors = scope.study.subjects, []
    values = np.zeros((len(needed), len(covariates)))
    for column, expression in enumerate(covariates.values()):
        values[needed, column] = subjects.numbers(expression, followed.subjects[needed])
        for subject in followed.subjects[np.isnan(values[:, column])].tolist():
            message = f"the covariate {expression} is missing. Impute it, or use a population in which it is known."
            errors.append(subjects.finding(subject, "missing_covariate", message, "error"))
    if errors:
        raise InputError(*errors)
    return values


def _gains(
    scope: Scope,
    options: SmartQLearning,
    subjects: Mask,
    rule: Rule,
    errors: Floats,
    treatments: list[str],
    terms: list[str],
) -> list[Row]:
    rows, places, per_unit = [], options.time_decimals + 1, scope.conventions.days_per(options.unit)
    for treatment, gains, ses in zip(treatments[1:], rule.gains / per_unit, errors / per_unit, strict=True):
        label = f"Gain of {treatment} over {treatments[0]} ({options.unit})"
        rows.append(Row((label,)))
        for term, gain, se in zip(["Intercept", *terms, "Mean over subjects"], gains, ses, strict=True):
            found = cells.number("estimate", gain, places), cells.number("se", se, places)
            rows.append(Row((label, term), [*(cell.about(subjects) for cell in found), Cell()]))
    return rows


def _best(scope: Scope, followed: Followed, rule: Rule, treatments: list[str]) -> list[Row]:
    rows, randomized = [], followed.mask(rule.subjects)
    for position, treatment in enumerate(treatments):
        best = rule.subjects.copy()
        best[rule.subjects] = rule.best == position
        count = cells.number("estimate", np.nan)
        if rule.fitted:
            (count,) = scope.counts([Group((), randomized)], followed.mask(best))
        rows.append(Row((f"{treatment} is best",), [Cell(), Cell(), count]))
    return rows


OUTPUTS = {"smart_q_learning": Kind(SmartQLearning, smart_q_learning)}
