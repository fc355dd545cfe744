import math
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sapflow.stats.crosscheck import disagreements
from sapflow.stats.descriptive import describe
from sapflow.stats.kaplan_meier import kaplan_meier
from sapflow.stats.rounding import fixed


@pytest.mark.parametrize(
    ("value", "digits", "expected"),
    [
        (100 / 16, 1, "6.3"),
        (-0.04, 1, "0.0"),
        (0.2, 2, "0.20"),
        (-2.5, 0, "-3"),
        (100.35 - 100.3, 1, "0.1"),
        (2048.1375 - 2048, 3, "0.137"),  # as SAS gives
        (123456789012345.6, 0, "123456789012346"),
        (1e-300, 2, "0.00"),
        (math.nan, 1, "NE"),
        (math.inf, 1, "NE"),
    ],
)
def test_rounding(value, digits, expected):
    assert fixed(value, digits) == expected


def test_descriptive_statistics_by_hand():
    found = describe([8, math.nan, 2, 4, 1])  # squares about the mean of 3.75 add up to 28.75
    expected = {
        "n": 4,
        "mean": 3.75,
        "sd": (28.75 / 3) ** 0.5,
        "median": 3,
        "q1": 1.5,
        "q3": 6,
        "geomean": 64**0.25,
    }
    assert {name: found[name] for name in expected} == pytest.approx(expected)
    assert all(math.isnan(describe(values)[name]) for values, name in [([5], "sd"), ([], "mean"), ([0, 2], "geomean")])


@pytest.mark.parametrize(("n", "median"), [(10, 5.5), (20, 10.5), (9, 5)])
def test_the_median_of_a_flat_stretch_is_its_middle(n, median):
    assert kaplan_meier(range(1, n + 1), [1] * n).quantile(0.5).estimate == median


def test_numbers_at_risk_include_the_tick():
    assert [kaplan_meier([9, 3, 6], [1, 1, 0]).at_risk(time) for time in (0, 6, 6.1, 10)] == [3, 2, 1, 0]


@pytest.mark.parametrize(
    ("transform", "limits"), [("plain", (0.32565, 1)), ("log", (0.42593, 1)), ("log-log", (0.12795, 0.96055))]
)
def test_limits_of_a_rate_by_hand(transform, limits):
    """One event among four: S = 3/4, and Greenwood's variance of log S is 1 / (4 * 3)."""
    rate = kaplan_meier([1, 2, 3, 4], [1, 0, 0, 0], transform=transform).landmark(2)
    assert (rate.survival, rate.se, rate.lower, rate.upper) == pytest.approx((0.75, 0.75 / 12**0.5, *limits), abs=1e-5)


@given(
    st.lists(st.tuples(st.integers(0, 12), st.booleans()), min_size=1, max_size=30),
    st.sampled_from(["log-log", "log", "plain"]),
)
def test_lifelines_agrees(data, transform):
    assert disagreements(kaplan_meier(*zip(*data, strict=True), 0.9, transform)) == []


@pytest.mark.parametrize("part", ["survival", "lower", "upper", "se", "time"])
def test_the_crosscheck_notices_a_wrong_curve(part):
    curve = kaplan_meier([1, 2, 3, 4], [1, 0, 1, 0])
    assert disagreements(replace(curve, **{part: getattr(curve, part) + 1e-6}))
