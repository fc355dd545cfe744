"""The search for Simon's (1989) two-stage designs.

A design stops after n1 subjects with at most r1 responders, and succeeds with more than r of n. Among those that
keep alpha and reach the power, the optimal one has the least expected size at p0, and the minimax one the least n.
"""

from typing import NamedTuple

import numpy as np

from sapflow.design.multistage import Rule, Stage, binomial_mass, binomial_tail


class SimonDesigns(NamedTuple):
    optimal: Rule
    minimax: Rule


class _Found(NamedTuple):
    expected: float
    n: int
    n1: int
    r1: int
    r: int

    @property
    def rule(self) -> Rule:
        return Rule((Stage(self.n1, self.r1, None), Stage(self.n, self.r, self.r + 1)))


def simon_designs(p0: float, p1: float, alpha: float, power: float, most: int) -> SimonDesigns | None:
    """None if no design has at most `most` subjects.

    The search is exhaustive. It goes up in n, and passes over only what cannot reach the power, or cannot have
    a smaller expected size than a design that it has found.
    """
    search, found = _Search(p0, p1, alpha, power, most), list[_Found]()
    for n in range(2, most + 1):
        if search.could_have_power(n):
            for n1 in range(1, n):
                to_beat = found[-1].expected if found else np.inf
                if n1 >= to_beat:
                    break
                found += search.best(n1, n, to_beat)
    if not found:
        return None
    return SimonDesigns(found[-1].rule, min(found, key=lambda design: (design.n, design.expected)).rule)


class _Search:
    def __init__(self, p0: float, p1: float, alpha: float, power: float, most: int) -> None:
        self.alpha, self.power = alpha, power
        self.mass = np.zeros((2, most + 1, most + 1))
        """By hypothesis, subjects and responders."""
        for n in range(most + 1):
            self.mass[:, n, : n + 1] = binomial_mass(n, p0), binomial_mass(n, p1)
        self.tail = binomial_tail(self.mass)
        self.highest = ((self.tail[1] >= power).sum(axis=1) - 1).tolist()
        """For each number of subjects, the highest bound that leaves the power; -1 if there is none."""

    def could_have_power(self, n: int) -> bool:
        """No design of n subjects does better than the randomised test of Neyman and Pearson."""
        edge = int((self.tail[0, n] > self.alpha).sum())
        chance = (self.alpha - self.tail[0, n, edge]) / self.mass[0, n, edge]
        return bool(self.tail[1, n, edge] + chance * self.mass[1, n, edge] >= self.power - 1e-12)

    def best(self, n1: int, n: int, to_beat: float) -> list[_Found]:
        """The design of these sizes with the least expected size, if there is one below `to_beat`."""
        top = self.highest[n1]
        if top < 0 or n1 + (n - n1) * self.tail[0, n1, top] >= to_beat:
            return []
        # Passing one stage makes the other likelier, so alpha is at least the product of their chances.
        (r,) = np.nonzero(self.tail[0, n, : self.highest[n] + 1] * self.tail[0, n1, top] <= self.alpha)
        if not len(r):
            return []
        first = np.arange(top + 1)[:, None]
        second_passes = np.where(r >= first, self.tail[:, n - n1].take(r - first, axis=1, mode="clip"), 1)
        lost_by_stopping = np.cumsum(self.mass[:, n1, : top + 1, None] * second_passes, axis=1)
        size, power = self.tail[:, n, None, r[0] : r[-1] + 1] - lost_by_stopping
        r1s, rs = np.nonzero((size <= self.alpha) & (power >= self.power) & (r >= first))
        if not len(r1s):
            return []
        expected = float(n1 + (n - n1) * self.tail[0, n1, r1s[-1]])
        return [_Found(expected, n, n1, int(r1s[-1]), int(r[rs[-1]]))] if expected < to_beat else []
