"""Properties of the comparisons of two rates. tests/reference has their values."""

import math
import random

import numpy as np
import pytest
from scipy.stats import binom

from sapflow.stats.chan_zhang import _Test, chan_zhang, chan_zhang_p
from sapflow.stats.mantel_haenszel import cmh_test, odds_ratio
from sapflow.stats.two_rates import Counts, miettinen_nurminen, score


def tables(count, largest, seed):
    dice = random.Random(seed)
    for _ in range(count):
        n1, n2 = dice.randint(1, largest), dice.randint(1, largest)
        yield dice.choice([0, n1, dice.randint(0, n1)]), n1, dice.choice([0, n2, dice.randint(0, n2)]), n2


def test_swapping_the_arms_mirrors_a_score_interval():
    for x1, n1, x2, n2 in tables(30, 60, seed=1):
        ours, theirs = Counts.of(x1, n1, x2, n2), Counts.of(x2, n2, x1, n1)
        _, lower, upper = miettinen_nurminen(ours, "difference")
        assert miettinen_nurminen(theirs, "difference")[1:] == pytest.approx((-upper, -lower), abs=1e-7)
        assert -1 <= lower <= x1 / n1 - x2 / n2 <= upper <= 1
        assert miettinen_nurminen(ours, "ratio").lower == pytest.approx(1 / miettinen_nurminen(theirs, "ratio").upper)


def test_the_tail_found_by_bisection_is_that_of_all_tables():
    for table in tables(30, 40, seed=2):
        test, differences = _Test(*table), np.linspace(-0.97, 0.97, 12)
        x1, x2 = np.arange(table[1] + 1)[:, None], np.arange(table[3] + 1)
        for difference, tail in zip(differences, test.tails(differences), strict=True):
            extreme = test.scores(x1, x2, difference) >= test.scores(table[0], table[2], difference) - 1e-9
            assert (extreme == (x1 >= tail)).all(), (table, difference)


def test_the_exact_interval_covers_at_least_as_often_as_it_claims():
    n1, n2 = 4, 6
    limits = np.array([[chan_zhang(x1, n1, x2, n2, 0.9)[1:] for x2 in range(n2 + 1)] for x1 in range(n1 + 1)])
    for p1 in np.linspace(0, 1, 14):
        for p2 in np.linspace(0, 1, 12):
            chance = np.outer(binom.pmf(range(n1 + 1), n1, p1), binom.pmf(range(n2 + 1), n2, p2))
            assert max(chance[limits[..., 0] > p1 - p2].sum(), chance[limits[..., 1] < p1 - p2].sum()) <= 0.05 + 1e-9


def test_the_exact_p_value_of_the_most_extreme_table():
    """3/3 against 0/3 has the probability p³(1 - p)³, which is greatest at a half."""
    assert chan_zhang_p(3, 3, 0, 3) == pytest.approx((1 / 64, 1, 1 / 32))


def test_one_stratum_gives_woolfs_limits_and_the_score_test():
    counts = Counts.of(10, 30, 5, 25)
    factor = math.exp(1.959964 * math.sqrt(1 / 10 + 1 / 20 + 1 / 5 + 1 / 20))
    assert odds_ratio(counts) == pytest.approx((2, 2 / factor, 2 * factor))
    pearson = 55 * (10 * 20 - 20 * 5) ** 2 / (30 * 25 * 15 * 40)
    assert cmh_test(counts).chisq == pytest.approx(pearson * 54 / 55) == score(counts, "difference", 0) ** 2


def test_an_empty_arm_gives_nothing_and_impossible_counts_are_refused():
    empty = Counts.of(0, 0, 2, 5)
    found = [*miettinen_nurminen(empty, "ratio"), *odds_ratio(empty), *cmh_test(empty), *chan_zhang(0, 0, 2, 5)]
    assert all(map(math.isnan, found))
    with pytest.raises(ValueError, match="do not fit"):
        Counts.of(6, 5, 1, 5)
