"""The estimators and tests of embedded pathways against a reference folder's cases."""

import numpy as np
import pandas as pd
import pytest

from sapflow.stats.smart.logrank import WeightedLogRank
from sapflow.stats.smart.survival import WeightedRiskSet, inverse_probability
from sapflow.stats.smart.trial import Decision, Layout, Trial

PATHWAYS = ["A1B1", "A1B2", "A2B1", "A2B2"]
LAYOUT = Layout((0.5, 0.5), (Decision(0, (0.5, 0.5)), Decision(0, (1,)), Decision(1, (0.5, 0.5)), Decision(1, (1,))))


def trial_of(case):
    data = pd.read_csv(case.folder / case.input["csv"], float_precision="round_trip")
    arm, responded = data["X"].to_numpy(), data["R"].to_numpy() == 1
    subgroup = np.where(responded, 3 * arm + data["Z"].fillna(0).astype(int), -1)
    switch = np.where(responded, data.get("TR", 0), np.inf)
    return Trial(LAYOUT, arm, subgroup, switch, data["U"].to_numpy(float), data["delta"].to_numpy() == 1)


def close_to(expected, case):
    tolerance = {"rel": 0, "abs": 0} | case.tolerance
    return pytest.approx(np.array(expected, dtype=float), nan_ok=True, **tolerance)


def check_estimates(case, estimate_at):
    for time, expected in zip(case.input["times"], case.expected["estimates"], strict=True):
        found = estimate_at(time)
        assert found.survival == close_to([expected["survival"][name] for name in PATHWAYS], case)
        assert found.se == close_to([expected["se"][name] for name in PATHWAYS], case)
        shared = [expected["cov_A1B1_A1B2"], expected["cov_A2B1_A2B2"]]
        assert found.covariance[[0, 2], [1, 3]] == close_to(shared, case)


@pytest.mark.cases("smart_wrse")
def test_weighted_risk_set(case):
    check_estimates(case, WeightedRiskSet(trial_of(case)).at)


@pytest.mark.cases("smart_ldt")
def test_inverse_probability(case):
    trial = trial_of(case)
    check_estimates(case, lambda time: inverse_probability(trial, time, restricted=False))


@pytest.mark.cases("smart_logrank")
def test_weighted_log_rank(case):
    tests, expected = WeightedLogRank(trial_of(case), "pooled"), case.expected
    for pair in expected["pairwise"]:
        found = tests.pairwise(*map(PATHWAYS.index, pair["h0"].split("=")))
        assert np.array(found) == close_to([pair["z"], pair["p"]], case)
    overall = tests.overall()
    assert overall.score == close_to(expected["score"], case)
    assert overall.covariance == close_to(expected["covariance"], case)
    assert np.array(overall[:3]) == close_to([expected["overall_full_rank"][k] for k in ("chisq", "df", "p")], case)

    # DTR's own statistic tests only two contrasts of the same scores.
    contrasts = np.array([[1, -1, 0], [1, 0, -1]])
    differences = contrasts @ overall.score
    as_in_package = differences @ np.linalg.solve(contrasts @ overall.covariance @ contrasts.T, differences)
    assert as_in_package == close_to(expected["overall_as_in_package"]["chisq"], case)
