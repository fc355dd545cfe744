"""A hypothesis that is tested at several looks, and the strategies that share alpha among hypotheses."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from sapflow.analyses import cells
from sapflow.analyses.designs.boundaries import MOST_LOOKS, Benefit, LogRankTest, planned_boundaries
from sapflow.analyses.designs.planning import Plan, Power, percent, plain_table
from sapflow.analyses.designs.sample_size import events_note, events_table
from sapflow.design import logrank_size
from sapflow.design.group_sequential import stops
from sapflow.design.multiplicity import Graph
from sapflow.display import Row, Section
from sapflow.spec.models import Conventions, DesignOptions
from sapflow.spec.options import Kind, Many, Name, Options
from sapflow.stats.rounding import fixed

Events = Annotated[int, Field(ge=1, le=1_000_000)]
Weight = Annotated[float, Field(ge=0, le=1)]
_SLACK = 1e-9


class HeldLook(Options):
    """What a look saw when it was held. That run's findings.csv has the line to copy."""

    events: Events
    """The events in both arms."""
    p_one_sided: float | None = Field(None, gt=0, lt=1)
    """The log-rank p-value, which is small when treatment is better. Not needed if it was not tested."""


class GroupSequential(LogRankTest):
    """A log-rank test with interim looks: its bounds and power as planned, and the rule by which it is monitored."""

    events: Many[Events] = Field(min_length=1, max_length=MOST_LOOKS)
    """The planned events of each look. The last look is the final analysis."""
    hazard_ratio: Benefit | None = None
    """The effect at which power is given."""
    power: Power | None = None
    """The power that the protocol states. A lower true one is a finding."""
    estimand: Name | None = None
    """The comparison that is tested. Needed for monitoring."""
    snapshots: Many[Name] = []
    """The snapshot of each look. Needed for monitoring."""
    held: dict[Name, HeldLook] = {}
    """Past looks by snapshot, as they were seen. One that is not here is rebuilt from today's data, with a finding."""

    @model_validator(mode="after")
    def _looks_agree(self) -> Self:
        self.check_looks(self.events, "events")
        names = [name.upper() for name in self.snapshots]
        if names and not len(set(names)) == len(names) == len(self.events):
            raise ValueError(f"'snapshots' needs a different name for each of the {len(self.events)} looks")
        if strays := [name for name in self.held if name.upper() not in names]:
            raise ValueError(f"'held' has the look '{strays[0]}', which 'snapshots' does not name")
        if self.futility and self.futility.spending and not self.power:
            raise ValueError("futility by 'spending' needs 'power'")
        return self


def group_sequential(options: GroupSequential, conventions: Conventions) -> Plan:
    events, hazard_ratio, power = options.events, options.hazard_ratio, options.power
    looks = [str(name) for name in options.snapshots] or [f"Look {i + 1}" for i in range(len(events))]
    plan = Plan(planned_boundaries(options, looks, events, hazard_ratio, power), options.method_notes())
    if hazard_ratio and power:
        plan.sections.append(Section("Sample size", events_table(options, [*events], hazard_ratio, power)[0]))
        plan.notes.append(events_note(options, hazard_ratio, power))
        efficacy = [bound.z for bound in options.bounds(events, events[-1])]
        drift = logrank_size.drift(hazard_ratio, events[-1], options.allocation_ratio)
        fractions, futility = [count / events[-1] for count in events], options.futility_bounds(events, events, power)
        true = stops(fractions, efficacy, drift, futility).power
        if true < power - 0.0005:
            plan.doubts.append(f"{events[-1]} events give a power of {fixed(100 * true, 2)}%, not {percent(power)}.")
    return plan


class Strategy(DesignOptions):
    """Keys of designs that share alpha among hypotheses."""

    @property
    def graph(self) -> Graph:
        raise NotImplementedError

    @property
    def method(self) -> str:
        raise NotImplementedError


class FixedSequence(Strategy):
    """Hypotheses in order, each tested at the full alpha once all before it are rejected."""

    hypotheses: Many[Name] = Field(min_length=1)
    """Designs of kind group_sequential, all with the same `alpha` and `sided`."""

    @model_validator(mode="after")
    def _each_once(self) -> Self:
        if len({name.upper() for name in self.hypotheses}) < len(self.hypotheses):
            raise ValueError("a hypothesis is named twice")
        return self

    @property
    def graph(self) -> Graph:
        return Graph.in_sequence(self.hypotheses)

    @property
    def method(self) -> str:
        order = ", then ".join(self.hypotheses)
        return f"Fixed-sequence testing: {order}. A hypothesis is not tested until all before it are rejected."


class MaurerBretz(Strategy):
    """A graph in which a rejected hypothesis passes its alpha on, at any look."""

    weights: dict[Name, Weight] = Field(min_length=1)
    """Designs of kind group_sequential, all with the same `alpha` and `sided`, and the share that each starts with."""
    transitions: dict[Name, dict[Name, Weight]]
    """For each hypothesis, the share of its alpha that each other one gains when it is rejected."""

    @model_validator(mode="after")
    def _keeps_alpha(self) -> Self:
        if len({name.upper() for name in self.weights}) < len(self.weights):
            raise ValueError("a hypothesis is named twice")
        if not 0 < sum(self.weights.values()) <= 1 + _SLACK:
            raise ValueError(f"the weights add up to {sum(self.weights.values()):g}; it must be above 0 and at most 1")
        for giver, shares in self.transitions.items():
            if strays := [name for name in (giver, *shares) if name not in self.weights]:
                raise ValueError(
                    f"'transitions' names {strays[0]}, which 'weights' does not. Give it a weight, if only 0."
                )
            if shares.get(giver):
                raise ValueError(f"{giver} cannot pass alpha to itself")
            if sum(shares.values()) > 1 + _SLACK:
                raise ValueError(f"{giver} passes on {sum(shares.values()):g} of its alpha; the most is 1")
        return self

    @property
    def graph(self) -> Graph:
        return Graph(self.weights, self.transitions)

    @property
    def method(self) -> str:
        return (
            "Graphical procedure of Maurer and Bretz: a rejected hypothesis passes its alpha on, and the bounds of "
            "those that gain are recomputed at their new alpha. Earlier looks are not tested again. "
            "A hypothesis is not tested while it has no alpha."
        )


def strategy(options: Strategy, conventions: Conventions) -> Plan:
    graph, rows = options.graph, []
    for name, weight in graph.weights.items():
        passed = [
            cells.DASH if other == name else cells.number("transition", graph.passed(name, other), 4)
            for other in graph.weights
        ]
        rows.append(Row((str(name),), [cells.number("weight", weight, 4), *passed]))
    takers = [("Share passed on, once rejected, to", str(name)) for name in graph.weights]
    table = plain_table("Hypothesis", ["Initial share of alpha", *takers], rows)
    reached = {name for name, weight in graph.weights.items() if weight}
    for _ in graph.weights:
        reached |= {taker for giver in reached for taker in graph.weights if graph.passed(giver, taker)}
    doubts = [f"no alpha can reach {name}, so it is never tested." for name in graph.weights if name not in reached]
    return Plan([Section("Testing strategy", table)], [options.method], doubts)


DESIGNS = {
    "group_sequential": Kind(GroupSequential, group_sequential),
    "fixed_sequence": Kind(FixedSequence, strategy),
    "maurer_bretz": Kind(MaurerBretz, strategy),
}
