"""The graph of Maurer and Bretz (2013), which passes the alpha of a rejected hypothesis on to others.

A fixed sequence is the graph in which the first hypothesis has all the alpha and each passes it to the next.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple, Self


@dataclass(frozen=True)
class Graph:
    weights: Mapping[str, float]
    """The share of alpha of each hypothesis that is not rejected."""
    transitions: Mapping[str, Mapping[str, float]]

    @classmethod
    def in_sequence(cls, names: Sequence[str]) -> Self:
        passes = {name: {after: 1.0} for name, after in pairwise(names)}
        return cls({name: float(name == names[0]) for name in names}, passes)

    def passed(self, giver: str, taker: str) -> float:
        return self.transitions.get(giver, {}).get(taker, 0.0)

    def without(self, rejected: str) -> "Graph":
        """Algorithm 1 of Bretz, Maurer, Brannath and Posch (2009)."""
        left = [name for name in self.weights if name != rejected]

        def rerouted(giver: str, taker: str) -> float:
            there = self.passed(giver, rejected)
            kept = 1 - there * self.passed(rejected, giver)
            return (self.passed(giver, taker) + there * self.passed(rejected, taker)) / kept if kept > 1e-12 else 0.0

        return Graph(
            {name: self.weights[name] + self.weights[rejected] * self.passed(rejected, name) for name in left},
            {giver: {taker: rerouted(giver, taker) for taker in left if taker != giver} for giver in left},
        )


class Outcome(NamedTuple):
    rejected: dict[str, float]
    """The hypotheses that this look rejects, each with the weight at which it fell."""
    graph: Graph
    """What is left."""


def take_look(graph: Graph, crosses: Callable[[str, float], bool]) -> Outcome:
    """Reject and pass alpha on until nothing more falls. Earlier looks are not tested again.

    `crosses` says whether a hypothesis crosses this look's bound if it has a weight. It is never asked about one
    without any: that one is not tested.
    """
    rejected = {}
    while falls := [name for name, weight in graph.weights.items() if weight > 0 and crosses(name, weight)]:
        for name in falls:
            rejected[name] = graph.weights[name]
        for name in falls:
            graph = graph.without(name)
    return Outcome(rejected, graph)
