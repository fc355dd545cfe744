"""Carry a testing strategy through the looks up to this run's: what each hypothesis saw, and what follows."""

import math
from dataclasses import dataclass, field, replace
from enum import Enum
from statistics import NormalDist
from typing import NamedTuple

from sapflow.analyses.comparison import Comparison, comparison_of
from sapflow.analyses.designs.hypotheses import GroupSequential, HeldLook, Strategy
from sapflow.analyses.designs.planning import design_named
from sapflow.analyses.scope import Scope
from sapflow.derive.study import Study, entry
from sapflow.design.group_sequential import LEAST_STEP, Bound
from sapflow.design.multiplicity import Graph, take_look
from sapflow.findings import InputError, collect, spec_error
from sapflow.stats.normal import upper_tail

DUMMY = "The arms are dummies, so no test or decision here is the trial's."


class Decision(Enum):
    """In the results table, each is coded by its position, from 0."""

    CONTINUE = "Continue"
    REJECTED = "Null rejected"
    NOT_REJECTED = "Null not rejected"
    FUTILE = "Futility bound crossed"
    HARM = "Crossed in favor of control"
    NOT_TESTED = "Not tested"
    REJECTED_EARLIER = "Rejected earlier"
    NOT_HELD = "Not yet held"
    NOT_ESTIMABLE = "NE"
    NO_LOOK = "None in this run"


class Seen(NamedTuple):
    events: int
    z: float
    """Positive if treatment is better; NaN if there is no test."""
    comparison: Comparison | None = None
    """If it comes from this run's data."""


class Outcome(NamedTuple):
    decision: Decision
    weight: float = 0.0
    bound: Bound | None = None
    futility_z: float = -math.inf


@dataclass
class Hypothesis:
    name: str
    design: GroupSequential
    looks: list[str]
    """Its snapshots, as the spec's `snapshots` names them."""
    seen: dict[str, Seen] = field(default_factory=dict)
    outcomes: dict[str, Outcome] = field(default_factory=dict)

    @property
    def label(self) -> str:
        return self.design.label or self.name

    def planned(self, look: str) -> int:
        return self.design.events[self.looks.index(look)]

    def events(self, look: str) -> int:
        return self.seen[look].events if look in self.seen else self.planned(look)

    def _informative(self, up_to: str) -> list[str]:
        """The looks that add events, seen or planned, to those before them."""
        looks, before = list[str](), 0
        for look in self.looks[: self.looks.index(up_to) + 1]:
            if (events := self.events(look)) > before and events - before >= LEAST_STEP * events:
                looks, before = [*looks, look], events
        return looks

    def bound(self, look: str, weight: float) -> Bound | None:
        """At a share of alpha. None for a look that adds no events."""
        looks = self._informative(look)
        if look not in looks:
            return None
        events = [self.events(name) for name in looks]
        return self.design.bounds(events, self.design.events[-1], look == self.looks[-1], weight)[-1]

    def futility_z(self, look: str) -> float:
        position = self.looks.index(look)
        events = [self.events(name) for name in self.looks[: position + 1]]
        if look == self.looks[-1] or len(self._informative(look)) <= position:
            return -math.inf
        beyond = max(self.design.events[-1], 2 * events[-1])  # an interim look's bound does not depend on it
        return self.design.futility_bounds([*events, beyond], self.design.events, self.design.power)[position]

    def crosses(self, look: str, weight: float) -> bool:
        bound = self.bound(look, weight) if look in self.seen else None
        return bound is not None and self.seen[look].z >= bound.z

    def outcome(self, look: str, weight: float | None) -> Outcome:
        """With the weight that it has at this look, or None once it has been rejected."""
        if weight is None:
            fell_with = next(past.weight for past in self.outcomes.values() if past.decision == Decision.REJECTED)
            return Outcome(Decision.REJECTED_EARLIER, fell_with, self.bound(look, fell_with))
        if not weight:
            return Outcome(Decision.NOT_TESTED if look in self.seen else Decision.NOT_HELD)
        bound, futility = self.bound(look, weight), self.futility_z(look)
        if look not in self.seen:
            decision = Decision.NOT_HELD
        elif bound is None or math.isnan(z := self.seen[look].z):
            decision = Decision.NOT_ESTIMABLE
        elif z >= bound.z:
            decision = Decision.REJECTED
        elif self.design.sided == 2 and z <= -bound.z:
            decision = Decision.HARM
        elif look == self.looks[-1]:
            decision = Decision.NOT_REJECTED
        else:
            decision = Decision.FUTILE if z <= futility else Decision.CONTINUE
        return Outcome(decision, weight, bound, futility)


def monitor(scope: Scope, name: str) -> list[Hypothesis]:
    """The hypotheses of a strategy, or a single one, each with an outcome for every look."""
    graph = _graph(scope, name)
    hypotheses = dict(zip(graph.weights, collect(lambda own: _hypothesis(scope, own), graph.weights), strict=True))
    _check_agreement(list(hypotheses.values()), name)
    order = [look for look in scope.study.spec.snapshots if any(look in h.looks for h in hypotheses.values())]
    now = {key: _seen_in(scope, hypothesis) for key, hypothesis in hypotheses.items()}
    current = _current_look(scope, order)
    held = order[: order.index(current) + 1] if current else []

    for look in order:
        due = {key: hypothesis for key, hypothesis in hypotheses.items() if look in hypothesis.looks}
        for key, hypothesis in due.items():
            if look in held:
                _record(scope, hypothesis, look, now[key] if look == current else None)

        def crosses(key: str, weight: float, look: str = look) -> bool:
            return hypotheses[key].crosses(look, weight)

        rejected, graph = take_look(graph, crosses)
        for key, hypothesis in due.items():
            outcome = hypothesis.outcomes[look] = hypothesis.outcome(look, rejected.get(key, graph.weights.get(key)))
            if not current:
                hypothesis.outcomes[look] = outcome._replace(decision=Decision.NO_LOOK)
            elif outcome.decision == Decision.NOT_ESTIMABLE:
                _explain_no_test(scope, hypothesis, look, is_past=look != current)
    return list(hypotheses.values())


def _explain_no_test(scope: Scope, hypothesis: Hypothesis, look: str, is_past: bool) -> None:
    held = _held(scope, hypothesis, look)
    if is_past and held and held.p_one_sided is None:
        message = f"{hypothesis.name} had alpha at the look '{look}', so its record under 'held' needs 'p_one_sided'"
        raise spec_error(message, next(iter(hypothesis.design.held)))
    why = "it adds no events" if hypothesis.outcomes[look].bound is None else "the log-rank test has no value"
    scope.not_estimable(f"The test of {hypothesis.label} at the look '{look}'", why)


def _graph(scope: Scope, name: str) -> Graph:
    if isinstance(entry(scope.study.spec.designs, name, "design")[1], GroupSequential):
        for other, design in scope.study.spec.designs.items():
            if isinstance(design, Strategy) and name.upper() in map(str.upper, design.graph.weights):
                _doubt(scope, f"{name} is tested here on its own, at the full alpha, and not as '{other}' tests it.")
        return Graph.in_sequence([name])
    _, strategy = design_named(scope, name, Strategy, "one of kind group_sequential, fixed_sequence or maurer_bretz")
    scope.notes.append(strategy.method)
    return strategy.graph


def _hypothesis(scope: Scope, name: str) -> Hypothesis:
    key, design = design_named(scope, name, GroupSequential, "one of kind group_sequential")
    if design.estimand is None or not design.snapshots:
        raise spec_error(f"to be monitored, design '{key}' needs 'estimand' and 'snapshots'", key)
    snapshots = scope.study.spec.snapshots
    looks = collect(lambda look: entry(snapshots, look, "snapshot")[0], design.snapshots)
    if looks != [look for look in snapshots if look in looks]:
        raise spec_error(
            "list the looks in the order of time, both here and in the section 'snapshots'", design.snapshots[0]
        )
    return Hypothesis(str(key), design, [str(look) for look in looks])


def _check_agreement(hypotheses: list[Hypothesis], at: str) -> None:
    first, *others = hypotheses
    for other in others:
        if (other.design.alpha, other.design.sided) != (first.design.alpha, first.design.sided):
            remedy = "Give each the overall alpha: the strategy shares it out."
            raise spec_error(f"{first.name} and {other.name} differ in 'alpha' or 'sided'. {remedy}", at)
    if len({hypothesis.label for hypothesis in hypotheses}) < len(hypotheses):
        raise spec_error("two hypotheses have the same label. Give each its own.", at)


def _seen_in(scope: Scope, hypothesis: Hypothesis) -> Seen:
    comparison = comparison_of(scope, hypothesis.design.estimand or "", in_own_population=True)
    if scope.subjects.any() and (scope.study.population(comparison.estimand.population) & ~scope.subjects).any():
        remedy = "Leave out 'by', and give the output 'population: null'."
        message = f"{hypothesis.name} is tested in its estimand's whole population, but this output has fewer subjects"
        raise spec_error(f"{message}. {remedy}")
    test = comparison.log_rank(comparison.only_experimental)
    return Seen(test.events, -test.z, comparison)


def _current_look(scope: Scope, order: list[str]) -> str:
    """The run's snapshot, if it is a look. It is never guessed: other data would give other decisions."""
    snapshot = scope.study.look.snapshot
    if snapshot is None:
        remedy = f"Name the look with --snapshot: {' or '.join(order)}."
        _doubt(scope, "The run names no snapshot, so nothing is tested.", remedy)
    elif snapshot not in order:
        scope.notes.append(f"The snapshot '{snapshot}' is not a planned look, so nothing is tested.")
    elif scope.study.look.blinded:
        scope.notes.append(DUMMY)
    return snapshot if snapshot is not None and snapshot in order else ""


def _held(scope: Scope, hypothesis: Hypothesis, look: str) -> HeldLook | None:
    """A blinded run does not use the record, which is of the true arms."""
    records = {} if scope.study.look.blinded else hypothesis.design.held
    return next((record for name, record in records.items() if name.upper() == look.upper()), None)


def _record(scope: Scope, hypothesis: Hypothesis, look: str, now: Seen | None) -> None:
    held, what = _held(scope, hypothesis, look), f"{hypothesis.label}: the look '{look}'"
    if now is not None:
        seen = now
        p = upper_tail(now.z)
        if held and (held.events != now.events or not math.isclose(held.p_one_sided or p, p, rel_tol=0.01)):
            _doubt(
                scope, f"{what} is shown from these data, which differ from its record in the spec.", "Check 'held'."
            )
    elif held:
        seen = Seen(held.events, -NormalDist().inv_cdf(held.p_one_sided) if held.p_one_sided else math.nan)
        scope.notes.append(f"{what} is shown as the spec records it, and its alpha stays as it was spent.")
    else:
        seen = _rebuilt(scope, hypothesis, look)
        _doubt(scope, f"{what} is rebuilt from today's data.", "Record what it saw under 'held' in the design.")
    before = max((earlier.events for earlier in hypothesis.seen.values()), default=0)
    if seen.events < before:
        message = f"{what} has {seen.events} events, but an earlier one had {before}. Check 'held' and the cutoff."
        raise spec_error(message, hypothesis.design.snapshots[0])
    hypothesis.seen[look] = seen


def _rebuilt(scope: Scope, hypothesis: Hypothesis, look: str) -> Seen:
    try:
        then: Study = scope.study.look.study_at(look)
        members = then.population(None)
        seen = _seen_in(Scope(then, members, members), hypothesis)
        if errors := [finding for finding in then.findings if finding.severity == "error"]:
            raise InputError(*errors)
    except InputError as error:
        context = f"to rebuild the look '{look}', which 'held' of {hypothesis.name} does not record"
        raise InputError(*(replace(f, message=f"{context}: {f.message}") for f in error.findings)) from None
    return seen._replace(comparison=None)


def _doubt(scope: Scope, sentence: str, remedy: str = "") -> None:
    scope.notes.append(sentence)
    scope.warn("look", f"{sentence} {remedy}".strip())
