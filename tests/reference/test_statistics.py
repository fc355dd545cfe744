"""The statistics against a reference folder's cases: R's answers at the file's tolerance, SAS's to their digits."""

import math
from decimal import Decimal

import pandas as pd
import pytest

from sapflow.stats.binomial import clopper_pearson
from sapflow.stats.descriptive import quantile
from sapflow.stats.kaplan_meier import kaplan_meier
from sapflow.stats.rounding import round_half_away

LIMITS = ("estimate", "lower", "upper")


def agrees(actual, expected, case):
    if expected is None:
        return math.isnan(actual)
    return actual == pytest.approx(expected, rel=case.tolerance.get("rel", 0), abs=case.tolerance.get("abs", 0))


def agrees_as_printed(actual, printed):
    if printed is None:
        return math.isnan(actual)
    last_digit = min(Decimal(str(printed)).as_tuple().exponent, 0)
    return abs(actual - printed) <= 0.5 * 10.0**last_digit + 1e-12


@pytest.mark.cases("rounding")
def test_rounding(case):
    rounded = float(round_half_away(case.input["x"], case.input["digits"]))
    assert agrees(rounded, case.expected["rounded"], case)
    assert rounded == case.sas.get("rounded", rounded)


@pytest.mark.cases("quantile_def5")
def test_quantiles(case):
    found = [quantile(case.input["x"], p) for p in case.input["p"]]
    assert all(agrees(*pair, case) for pair in zip(found, case.expected["quantiles"], strict=True)), found
    assert all(map(agrees_as_printed, found, case.sas.get("quantiles", [])))


@pytest.mark.cases("clopper_pearson")
def test_clopper_pearson(case):
    found = clopper_pearson(case.input["x"], case.input["n"], case.input["conf_level"])._asdict()
    for name in LIMITS:
        assert agrees(found[name], case.expected[name], case), name
        assert name not in case.sas or agrees_as_printed(found[name], case.sas[name]), name


def fit(case, software):
    data = case.input
    if "csv" in data:
        frame = pd.read_csv(case.folder / data["csv"])
        data = frame[frame["arm"] == data["arm"]] if "arm" in data else frame
    transform = case.input.get("conf_type", "log-log")
    return kaplan_meier(data["time"], data["event"], case.input["conf_level"], transform, software)


@pytest.mark.cases("kaplan_meier")
def test_kaplan_meier_as_in_r(case):
    curve = fit(case, "r")
    assert (len(curve.observed), curve.is_event.sum()) == (case.expected["n"], case.expected["events"])
    for expected in case.expected["quartiles"]:
        found = curve.quantile(expected["p"])._asdict()
        assert all(agrees(found[name], expected[name], case) for name in LIMITS), (found, expected)
    for expected in case.expected["landmarks"]:
        found = curve.landmark(expected["time"])._asdict()
        names = ["survival"] if expected.get("degenerate") else ["survival", "se", "lower", "upper"]
        assert all(agrees(found[name], expected[name], case) for name in names), (found, expected)
        assert curve.at_risk(expected["time"]) == expected["n_risk"]


@pytest.mark.cases("kaplan_meier")
def test_kaplan_meier_as_in_sas(case):
    """SAS gives R's estimates, but none where the file says so; and what SAS published, where that is known."""
    curve = fit(case, "sas")
    for expected in case.expected["quartiles"]:
        estimate = None if expected.get("curve_ends_at_this_level") else expected["estimate"]
        assert agrees(curve.quantile(expected["p"]).estimate, estimate, case), expected
    for expected in case.expected["landmarks"]:
        survival = None if expected.get("beyond_last_censored_time") else expected["survival"]
        assert agrees(curve.landmark(expected["time"]).survival, survival, case), expected
    published = [(curve.quantile(row["p"]), row) for row in case.sas.get("quartiles", [])]
    published += [(curve.landmark(row["time"]), row) for row in case.sas.get("landmarks", [])]
    for found, row in published:
        assert all(agrees_as_printed(value, row[name]) for name, value in found._asdict().items() if name in row), row
