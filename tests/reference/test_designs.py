"""Boundaries, multiplicity, multi-stage designs, power and sample size against the reference cases."""

import math

import pytest
from scipy.stats import norm

from sapflow.design import logrank_size
from sapflow.design.binomial_power import approximate_power, exact_test
from sapflow.design.group_sequential import BetaSpending, Spending, drift_for, efficacy_bounds, inflation, stops
from sapflow.design.multiplicity import Graph, take_look
from sapflow.design.multistage import Rule, Stage
from sapflow.design.simon import simon_designs

FAMILIES = {"obf": "obrien_fleming", "pocock": "pocock", "hsd": "hwang_shih_decani"}


def spending_of(given, key="spending"):
    return Spending(FAMILIES[given.get(key, "obf")], given.get("gamma") or 0)


def bounds_of(given):
    information = tuple(given.get("information_fractions") or given["events"])
    planned = 1 if given.get("information_fractions") else given["planned_events"]
    sides = given["sided"]
    return efficacy_bounds(information, planned, True, given["alpha"] / sides, spending_of(given), sides == 2)


def assert_matches(found, case, **tolerance):
    """Every value that the case expects, and every one that it gives from SAS."""
    for key, value in [*case.expected.items(), *case.sas.items()]:
        assert_close(found[key], value, key, tolerance or {k: v for k, v in case.tolerance.items() if k != "integers"})


def assert_close(found, expected, key, tolerance):
    if isinstance(expected, dict):
        for inner, value in expected.items():
            assert_close(found[inner], value, f"{key} > {inner}", tolerance)
    else:
        assert found == pytest.approx(expected, **tolerance), key


def nominal_levels(case):
    """Those expected, except where the case's two packages are further apart than its tolerance: there, mvtnorm's.

    rpact's grid is too coarse for close looks. At 0.5, 0.95 and 1 its bounds spend 0.02500007 of 0.025.
    """
    levels = list(case.expected["nominal_p_one_sided"])
    for look, z in enumerate(getattr(case, "cross_check", {}).get("mvtnorm_z", [])):
        first, second = norm.sf([float(case.expected["z"][look]), float(z)])
        if abs(levels[look] - first) < 1e-12 and abs(first - second) > case.tolerance["p_abs"]:
            levels[look] = second
    return levels


@pytest.mark.cases("group_sequential_bounds")
def test_efficacy_bounds(case):
    bounds, expected = bounds_of(case.input), case.expected
    assert [bound.z for bound in bounds] == pytest.approx(list(map(float, expected["z"])), abs=case.tolerance["z_abs"])
    close = {"abs": case.tolerance["p_abs"]}
    assert [bound.level for bound in bounds] == pytest.approx(nominal_levels(case), **close)
    assert [case.input["sided"] * b.spent for b in bounds] == pytest.approx(expected["cumulative_alpha"], **close)


@pytest.mark.cases("group_sequential_futility")
def test_futility_bounds(case):
    given = case.input
    z, fractions, power = [b.z for b in bounds_of(given)], given["information_fractions"], 1 - given["beta"]
    futility = given["futility_z"] or BetaSpending(spending_of(given, "beta_spending"), given["beta"])
    drift = drift_for(power, lambda drift: stops(fractions, z, drift, futility).power)
    found = stops(fractions, z, drift, futility)
    results = {
        "z": z,
        "futility_z": found.futility_z,
        "inflation_factor": inflation(drift, given["alpha"] / given["sided"], power),
        "cumulative_power": [sum(found.efficacy[: look + 1]) for look in range(len(z))],
    }
    assert_matches(results, case)


@pytest.mark.cases("schoenfeld_events")
def test_required_events(case):
    given = case.input
    hazard_ratio, ratio, fractions = given["hazard_ratio"], given["allocation_ratio"], given["information_fractions"]
    alpha, power = given["alpha"] / given["sided"], 1 - given["beta"]
    results = {"events_fixed": logrank_size.schoenfeld_events(hazard_ratio, alpha, power, ratio)}
    if fractions:
        z, none = [bound.z for bound in bounds_of(given)], [-math.inf] * len(fractions)
        drift = drift_for(power, lambda drift: stops(fractions, z, drift, none).power)
        results["events_group_sequential"] = results["events_fixed"] * inflation(drift, alpha, power)
    if fractions and (events := given["events"]):
        found = stops(fractions, z, abs(logrank_size.drift(hazard_ratio, events, ratio)), none)
        at_bound = [logrank_size.hazard_ratio_at(b, events * t, ratio) for b, t in zip(z, fractions, strict=True)]
        results |= {"power_at_events": found.power, "reject_per_look": found.efficacy, "hr_at_bound": at_bound}
    assert_matches(results, case)


@pytest.mark.cases("maurer_bretz")
def test_the_graph(case):
    given = case.input
    names = range(len(given["weights"]))
    graph = Graph(dict(enumerate(given["weights"])), {i: dict(enumerate(given["transitions"][i])) for i in names})
    rejected_at = [None for _ in names]
    for look, expected in enumerate(case.expected["looks"]):

        def level(name, weight, look=look):
            fractions, alpha = tuple(given["information_fractions"][name]), weight * given["alpha_one_sided"]
            return efficacy_bounds(fractions, 1, True, alpha, spending_of(given), False)[look].level

        rejected, graph = take_look(graph, lambda h, w, look=look: given["p_one_sided"][h][look] <= level(h, w))
        rejected_at = [look + 1 if name in rejected else rejected_at[name] for name in names]
        found = {
            "weights_after": [graph.weights.get(name, 0) for name in names],
            "nominal_level_after": [level(h, graph.weights[h]) if h in graph.weights else None for h in names],
        }
        assert_close(found, expected, f"look {look + 1}", {"abs": case.tolerance["abs"]})
    assert rejected_at == case.expected["rejected_at_look"]


@pytest.mark.cases("simon_design")
def test_simon_designs(case):
    p0, p1, alpha, beta, most = (case.input[key] for key in ("p0", "p1", "alpha", "beta", "nmax"))
    results = {"optimal": None, "minimax": None}
    for name, rule in zip(results, simon_designs(p0, p1, alpha, 1 - beta, most) or (), strict=False):
        (n1, r1, _), (n, r, _) = rule.stages
        null = rule.characteristics(p0)
        results[name] = {"r1": r1, "n1": n1, "r": r, "n": n, "en_p0": null.expected_subjects}
        results[name] |= {"pet_p0": null.early_stop, "alpha": null.success, "power": rule.characteristics(p1).success}
    assert_matches(results, case)


@pytest.mark.cases("multistage_oc")
def test_operating_characteristics(case):
    given = case.input
    rule = Rule(tuple(map(Stage, given["n_cumulative"], given["futility_at_or_below"], given["efficacy_at_or_above"])))
    results = {}
    for rate, name in (("p0", "alpha"), ("p1", "power")):
        found = rule.characteristics(given[rate])
        results[name] = found.success
        results[f"under_{rate}"] = {
            "p_success": found.success,
            "pet": found.early_stop,
            "en": found.expected_subjects,
            "stop_futility": found.stop_futile,
            "stop_efficacy": found.stop_efficacious,
        }
    assert_matches(results, case)


@pytest.mark.cases("binomial_power")
def test_binomial_power(case):
    test = [case.input[key] for key in ("n", "p0", "p1", "alpha_one_sided")]
    results = dict(zip(("exact_reject_at_or_above", "exact_alpha", "power_exact"), exact_test(*test), strict=True))
    results |= {f"power_{method}": approximate_power(*test, method) for method in ("arcsine", "normal")}
    results["power_normal_continuity_corrected"] = approximate_power(*test, "normal_corrected")
    assert_matches(results, case)


@pytest.mark.cases("logrank_sample_size")
def test_logrank_sample_size(case):
    given = case.input
    control, treated = (logrank_size.hazard_of(given[f"survival_1y_{arm}"], 1) for arm in ("control", "treatment"))
    follow_up = logrank_size.FollowUp(given["accrual_years"], given["follow_up_years"])
    hazard_ratio, errors = treated / control, (given["alpha_two_sided"] / 2, given["power"])
    results = {"hazard_ratio": hazard_ratio, "events_schoenfeld": logrank_size.schoenfeld_events(hazard_ratio, *errors)}
    for formula in ("schoenfeld", "freedman", "rubinstein", "lachin_foulkes", "lachin_foulkes_log"):
        key = f"n_{formula}".replace("_log", "_log_hr")
        results[key] = logrank_size.total_subjects(control, hazard_ratio, follow_up, *errors, formula=formula)
    assert_matches(results, case)
