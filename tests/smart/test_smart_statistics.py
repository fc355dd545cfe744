"""The statistics of two-stage trials, by hand and by seeded simulation. benchmarks/smart.py has the full sizes."""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from benchmarks.smart import HALVES, LAYOUT, PLANNED, PROGNOSTIC, coverage, levels, planted_rule
from sapflow.design.smart import simulated_power
from sapflow.processes import process_pool
from sapflow.stats.smart.logrank import WeightedLogRank
from sapflow.stats.smart.survival import WeightedRiskSet, inverse_probability
from sapflow.stats.smart.trial import Decision, Layout, Trial

ONE_ARM = Layout((1,), (Decision(0, HALVES),))


def one_arm(*subjects):
    """Each subject is (subgroup, start of the second stage, time, event)."""
    subgroup, switch, time, event = map(np.array, zip(*subjects, strict=True))
    return Trial(ONE_ARM, np.zeros(len(time), int), subgroup, switch * 1.0, time * 1.0, event == 1)


def test_the_melanoma_design_has_the_pathways_of_the_paper():
    assert (np.array(LAYOUT.pathways) + 1).tolist() == [[1, 3], [1, 4], [2, 3], [2, 4], [5, 6], [5, 7]]
    assert PLANNED.pathway_survival(12) == pytest.approx([0.69, 0.68, 0.75, 0.74, 0.80, 0.74])


@pytest.mark.parametrize(
    ("choices", "pathways", "df"),
    [([[2, 1], [2, 1]], 4, 3), ([[2, 2], [1, 2]], 6, 4), ([[2, 2], [2, 2]], 8, 5), ([[3, 2, 1]], 6, 3)],
)
def test_the_global_hypothesis_has_a_degree_of_freedom_for_each_further_treatment(choices, pathways, df):
    decisions = tuple(Decision(arm, (1 / n,) * n) for arm, own in enumerate(choices) for n in own)
    layout = Layout((1 / len(choices),) * len(choices), decisions)
    assert (len(layout.pathways), len(layout.contrasts)) == (pathways, df)


def test_weights_change_when_the_second_stage_starts():
    trial = one_arm((0, 2, 5, 1), (-1, np.inf, 1, 1), (1, 2, 3, 1), (0, 4, 6, 0), (1, 3, 6, 0))
    # Time 1: one death among 5. Time 3: the weights are 2, 0, 1, 0 on the first pathway, and 0, 2 (dies), 1, 2 on
    # the second. Time 5: 2 (dies), 2, 0 on the first.
    expected = [math.exp(-1 / 5 - 2 / 4), math.exp(-1 / 5 - 2 / 5)]
    assert WeightedRiskSet(trial).at(5).survival == pytest.approx(expected)


def test_without_a_second_stage_inverse_probability_is_kaplan_meier():
    trial = one_arm(*((-1, np.inf, t, e) for t, e in [(3, 0), (1, 1), (3, 1), (2, 0), (4, 1), (5, 0), (9, 0), (9, 1)]))
    assert inverse_probability(trial, 5).survival == pytest.approx([7 / 8 * 5 / 6 * 3 / 4] * 2)


def test_without_censoring_its_error_is_binomial():
    trial = one_arm(*((-1, np.inf, time, 1) for time in range(1, 11)))
    assert inverse_probability(trial, 3).se == pytest.approx([math.sqrt(0.7 * 0.3 / 10)] * 2)


def test_a_pathway_whose_treatment_nobody_drew_is_not_estimated():
    trial = one_arm((0, 1, 5, 1), (0, 1, 3, 1), (-1, np.inf, 2, 1), (-1, np.inf, 7, 0))
    for found in (WeightedRiskSet(trial).at(4), inverse_probability(trial, 4)):
        assert np.isnan(found.survival).tolist() == [False, True]
    assert math.isnan(WeightedLogRank(trial).pairwise(0, 1).p)
    assert math.isnan(WeightedLogRank(trial).overall().p)


def test_the_tests_of_six_pathways_hold_their_level_when_responders_live_longer():
    trials = 800
    assert levels(PROGNOSTIC, "robust", trials) == pytest.approx([0.05] * 4, abs=3 * math.sqrt(0.05 * 0.95 / trials))


def test_the_intervals_cover_unless_lifetimes_are_unrestricted():
    trials = 300
    risk_set, inverse, unrestricted = coverage(24, trials)
    assert [*risk_set, *inverse] == pytest.approx([0.95] * 12, abs=3 * math.sqrt(0.05 * 0.95 / trials))
    assert unrestricted.max() < 0.5


def test_q_learning_finds_a_planted_rule_at_every_randomization():
    random = np.random.default_rng(3)
    assert np.mean([planted_rule(2000, random) for _ in range(20)], axis=0).min() > 0.8


def test_simulated_subjects_have_the_planned_survival():
    trial = PLANNED.simulate(200_000, np.random.default_rng(4))
    alive = [(trial.time[trial.arm == arm] > 12).mean() for arm in (0, 1)]
    assert alive == pytest.approx([(0.69 + 0.68 + 0.75 + 0.74) / 4, (0.80 + 0.74) / 2], abs=0.005)


def test_power_depends_on_the_seed_but_not_on_the_executor():
    def power(seed=1, executor=None):
        return simulated_power(PLANNED, 120, 0.05, 230, seed, executor=executor)

    alone = power()
    with process_pool(2) as processes, ThreadPoolExecutor(3) as threads:
        assert power(executor=processes) == power(executor=threads) == alone != power(seed=2)
    assert alone.monte_carlo_error == pytest.approx(math.sqrt(alone.rejections * (230 - alone.rejections) / 230**3))
