"""Log-rank tests, Cox models, restricted means and follow-up against a reference folder's cases."""

import math

import pandas as pd
import pytest

from reference.test_statistics import LIMITS, agrees, agrees_as_printed
from sapflow.stats import cox, rmst
from sapflow.stats.kaplan_meier import kaplan_meier
from sapflow.stats.log_rank import log_rank

PHREG_STOPS_EARLIER = 1e-4


def data_of(case):
    given = case.input
    frame = pd.read_csv(case.folder / given["csv"]) if "csv" in given else pd.DataFrame(given.get("data", given))
    return frame, frame[given["time"] if isinstance(given.get("time"), str) else "time"], frame["event"]


def strata_of(case, frame):
    return frame["stratum"] if case.input.get("stratified") else None


def compare(found, expected, case):
    for name, value in expected.items():
        assert agrees(found[name], math.inf if value == "Infinity" else value, case), (name, found[name], value)


def compare_with_sas(found, printed, slack=0):
    for name, value in printed.items():
        if name != "source":
            assert agrees_as_printed(found[name], value) or abs(found[name] - value) <= slack, (name, found[name])


@pytest.mark.cases("logrank")
def test_log_rank(case):
    frame, time, event = data_of(case)
    test = log_rank(time, event, frame["arm"], strata_of(case, frame))
    found = {
        "observed_arm1": test.observed[1],
        "expected_arm1": test.expected[1],
        "variance": test.covariance[1, 1],
        "z": test.z,
        "chisq": test.chisq,
        "p_two_sided": test.p,
        "p_one_sided_arm1_better": test.p_one_sided,
    }
    compare(found, case.expected, case)
    compare_with_sas(found, case.sas)


def check_model(fit, case):
    names = ("coef", "se", "hr", "lower", "upper", "p_wald")
    level = case.input.get("conf_level", 0.95)
    terms = [dict(zip(names, fit.term(i, level), strict=True)) for i in range(len(fit.coefficients))]
    for found, expected in zip(terms, case.expected["terms"], strict=True):
        compare(found, {name: expected[name] for name in names}, case)
    whole = {"loglik_null": fit.null_log_likelihood, "loglik": fit.log_likelihood, "score_chisq": fit.score_chisq}
    compare(whole, {name: case.expected[name] for name in whole}, case)
    wald = {"wald_chisq": (terms[0]["coef"] / terms[0]["se"]) ** 2}
    compare_with_sas(terms[0] | wald, case.sas, PHREG_STOPS_EARLIER)


@pytest.mark.cases("cox")
def test_cox(case):
    frame, time, event = data_of(case)
    check_model(cox.cox(time, event, frame[case.input["covariates"]], strata_of(case, frame), case.input["ties"]), case)


@pytest.mark.cases("cox_time_varying")
def test_cox_with_an_effect_that_varies_in_time(case):
    frame, time, event = data_of(case)
    cuts = case.input.get("cuts", [])
    basis = {
        "arm*time": cox.with_time,
        "arm*log(time)": cox.with_log_time,
        "piecewise": lambda t: [cox.piece_of(t, cuts) == i for i in range(len(cuts) + 1)],
    }[case.input["model"]]
    check_model(cox.cox_over_time(time, event, frame["arm"], basis, strata_of(case, frame), case.input["ties"]), case)


@pytest.mark.cases("rmst")
def test_restricted_mean(case):
    frame, time, event = data_of(case)
    level, arms = case.input["conf_level"], [frame["arm"] == 1, frame["arm"] == 0]
    means = [rmst.restricted_mean(kaplan_meier(time[arm], event[arm], level), case.input["tau"]) for arm in arms]
    estimates = [*means, rmst.difference(*means, level), rmst.ratio(*means, level)]
    for name, estimate in zip(("arm1", "arm0", "difference", "ratio"), estimates, strict=True):
        found = estimate._asdict() | {"rmst": estimate.estimate}
        compare(found, case.expected[name], case)
        compare_with_sas(found, case.sas.get(name, {}))


@pytest.mark.cases("reverse_km")
def test_reverse_kaplan_meier(case):
    _, time, event = data_of(case)
    curve = kaplan_meier(time, event == 0, case.input["conf_level"], case.input.get("conf_type", "log-log"), "r")
    for expected in case.expected["quartiles"]:
        compare(curve.quantile(expected["p"])._asdict(), {name: expected[name] for name in LIMITS}, case)
