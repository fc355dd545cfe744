"""Log-rank tests, Cox models and restricted means: worked by hand, and where they have no answer."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sapflow.stats import cox, rmst
from sapflow.stats.crosscheck import can_refit, disagreements
from sapflow.stats.kaplan_meier import kaplan_meier
from sapflow.stats.log_rank import log_rank

TIED = {"time": [9, 1, 6, 1, 8, 6], "event": [1, 1, 1, 0, 0, 1], "x": [0, 1, 1, 1, 0, 0]}


def test_log_rank_by_hand():
    """At times 1, 6 and 9, arm 1 has 3 of 6, 1 of 4 and 0 of 1 at risk, with 1, 2 and 1 events in all."""
    test = log_rank(*TIED.values())
    variance = 1 / 4 + 2 * (1 / 4) * (3 / 4) * (2 / 3)
    assert (test.observed[1], test.expected[1], test.events) == (2, 1, 4)
    assert test.z == pytest.approx(1 / math.sqrt(variance))
    assert test.p == pytest.approx(0.1572992)


def test_cox_by_hand():
    """With r the ratio, Breslow's score is zero where r² - 3r - 6 = 0, and Efron's where r³ - 23r - 30 = 0."""
    assert cox.cox(**TIED, ties="breslow").term().hazard_ratio == pytest.approx((3 + math.sqrt(33)) / 2, rel=1e-12)
    assert cox.cox(**TIED, ties="efron").term().hazard_ratio == pytest.approx(
        max(np.roots([1, 0, -23, -30])), rel=1e-12
    )


@pytest.mark.parametrize(
    ("event", "x", "strata", "problem"),
    [
        ([0, 0, 0, 0], [0, 1, 0, 1], None, cox.NO_EVENTS),
        ([1, 0, 1, 0], [0, 1, 0, 1], None, cox.SEPARATION),
        ([1, 1, 1, 1], [0, 0, 1, 1], None, cox.SEPARATION),  # both arms have events, but one has all of its own first
        ([1, 1, 1, 1], [[0, 4], [1, 3], [1, 2], [0, 1]], None, cox.SEPARATION),
        ([1, 1, 1, 1], [1, 1, 1, 1], None, cox.NO_CONTRAST),
        ([1, 1, 1, 1], [0, 1, 0, 1], [0, 1, 0, 1], cox.NO_CONTRAST),
        ([1, 1, 1, 1], [[0, 2], [1, 5], [1, 5], [0, 2]], None, cox.NO_CONTRAST),
    ],
)
def test_a_model_without_a_maximum_gives_no_number(event, x, strata, problem):
    fit = cox.cox([1, 2, 3, 4], event, x, strata)
    assert fit.problem == problem
    assert all(map(math.isnan, fit.term()))


def test_a_search_that_is_cut_short_gives_no_number(monkeypatch):
    monkeypatch.setattr(cox, "MAX_ITERATIONS", 2)
    assert cox.cox(**TIED).problem == cox.NO_CONVERGENCE


def test_an_event_at_time_zero_has_no_log_time_model():
    assert "time 0" in cox.cox_over_time([0, 1, 2, 3], [1] * 4, [0, 1, 1, 0], cox.with_log_time).problem


@pytest.mark.parametrize("event", [[0, 0, 0], [0, 0, 1]])
def test_a_log_rank_test_needs_an_event_while_both_arms_are_at_risk(event):
    test = log_rank([1, 2, 3], event, [1, 0, 0])
    assert test.problem
    assert all(map(math.isnan, (test.z, test.p, test.p_one_sided)))


subject = st.tuples(st.integers(1, 8), st.booleans(), st.integers(0, 1), st.integers(0, 1))


@settings(max_examples=150)
@given(st.lists(subject, min_size=1, max_size=25), st.sampled_from(["breslow", "efron"]))
def test_a_ratio_exists_exactly_when_each_arm_has_an_event_while_the_other_is_at_risk(subjects, ties):
    time, event, arm, stratum = map(np.array, zip(*subjects, strict=True))
    opposed = [e and ((time >= t) & (arm != a) & (stratum == s)).any() for t, e, a, s in subjects]
    fit = cox.cox(time, event, arm, stratum, ties)
    assert (fit.problem == "") == (set(arm[opposed]) == {0, 1})
    over_time = cox.cox_over_time(time, event, 1 - arm, lambda t: [np.ones_like(t)], stratum, ties)
    assert over_time.coefficients == pytest.approx(-fit.coefficients, abs=1e-9, nan_ok=True)


def test_restricted_mean_by_hand():
    """The curve is 1, 3/4 from time 2, and 3/8 from 6. The areas after those times, up to 8, are 3.75 and 0.75."""
    curve = kaplan_meier([2, 4, 6, 9], [1, 0, 1, 0])
    mean = rmst.restricted_mean(curve, 8)
    assert (mean.estimate, mean.se**2) == pytest.approx((5.75, 3.75**2 / 12 + 0.75**2 / 2))
    assert math.isnan(rmst.restricted_mean(curve, 9.1).estimate)
    assert rmst.restricted_mean(kaplan_meier([2, 4], [1, 1]), 100).estimate == 3


def test_the_crosscheck_refits_cox_models_and_notices_a_wrong_one():
    fit = cox.cox(**TIED, ties="efron")
    assert disagreements(fit) == []
    assert "coefficient" in disagreements(replace(fit, coefficients=fit.coefficients + 1e-3))[0]
    assert "standard error" in disagreements(replace(fit, covariance=fit.covariance * 1.001))[0]
    assert not can_refit(cox.cox(**TIED, ties="breslow"))


@pytest.mark.parametrize("basis", [cox.with_time, cox.with_log_time, lambda time: [time > 4]])
def test_the_crosscheck_refits_an_effect_that_varies_in_time(basis):
    number = np.arange(60)
    fit = cox.cox_over_time(1 + number * 7 % 11, number % 5 > 0, number % 2, basis, number % 3, "efron")
    assert can_refit(fit)
    assert disagreements(fit) == []
    assert "coefficient" in disagreements(replace(fit, coefficients=fit.coefficients + 1e-3))[0]


def test_the_crosscheck_reaches_a_large_effect_in_one_period():
    """With lifelines' usual step, its search leaves the range of the numbers here."""
    time, arm = [*range(1, 41)], [1] * 9 + [0] + [1] + [0] * 29
    fit = cox.cox_over_time(time, [True] * 40, arm, lambda time: [time > 2], ties="efron")
    assert disagreements(fit) == []
