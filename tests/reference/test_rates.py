"""Comparisons of two rates against a reference folder's cases."""

import math

import pytest

from reference.test_statistics import LIMITS, agrees, agrees_as_printed
from sapflow.stats.chan_zhang import chan_zhang, chan_zhang_p
from sapflow.stats.mantel_haenszel import cmh_test, odds_ratio
from sapflow.stats.normal import upper_tail
from sapflow.stats.two_rates import Counts, miettinen_nurminen, score

CONTRASTS = {"risk_difference": "difference", "risk_ratio": "ratio"}
WEIGHTS = {"mn_weights": "miettinen_nurminen", "mh_weights": "mantel_haenszel", "sample_size_weights": "sample_size"}


def table_of(case):
    return [case.input[name] for name in ("x1", "n1", "x2", "n2")]


def check(found, expected, sas, case):
    for name, value in expected.items():
        assert agrees(found[name], math.inf if value == "Infinity" else value, case), (name, found)
    for name in set(sas) - {"source"}:
        assert agrees_as_printed(found[name], sas[name]), (name, found)


def score_results(case, contrast, weights="miettinen_nurminen", margin=None):
    counts = Counts.of(*table_of(case))
    z = score(counts, contrast, float(contrast == "ratio"), weights)
    found = miettinen_nurminen(counts, contrast, case.input["conf_level"], weights)._asdict()
    found |= {"chisq": z * z, "p_two_sided": 2 * upper_tail(abs(z))}
    if margin is not None:
        z = score(counts, contrast, margin, weights)
        found |= {"margin": margin, "z_at_margin": z, "p_greater_at_margin": upper_tail(z)}
    return found


@pytest.mark.cases("miettinen_nurminen")
def test_miettinen_nurminen(case):
    for name, expected in case.expected.items():
        found = score_results(case, CONTRASTS[name], margin=expected.get("margin"))
        check(found, expected, case.sas.get(name, {}), case)


@pytest.mark.cases("miettinen_nurminen_stratified")
def test_stratified_miettinen_nurminen(case):
    for name, by_weights in case.expected.items():
        for weights, expected in by_weights.items():
            found = score_results(case, CONTRASTS[name], WEIGHTS[weights])
            check(found, expected, case.sas.get(name, {}).get(weights, {}), case)


@pytest.mark.cases("cmh")
def test_cochran_mantel_haenszel(case):
    counts = Counts.of(*table_of(case))
    found = dict(zip(("odds_ratio", "lower", "upper"), odds_ratio(counts, case.input["conf_level"]), strict=True))
    found |= cmh_test(counts)._asdict() | {"chisq_continuity_corrected": cmh_test(counts, True).chisq}
    check(found, case.expected, case.sas, case)


@pytest.mark.cases("chan_zhang")
def test_chan_zhang(case):
    found = chan_zhang(*table_of(case), case.input["conf_level"])._asdict()
    found |= {f"p_{name}": p for name, p in chan_zhang_p(*table_of(case))._asdict().items()}
    for name, value in case.expected.items():
        tolerance = case.tolerance["limits_abs" if name in LIMITS else "p_abs"]
        # A null says that the sources disagreed with each other, not that there is no value.
        assert value is None or found[name] == pytest.approx(value, rel=0, abs=tolerance), name
    check(found, {}, case.sas, case)
