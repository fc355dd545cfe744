"""The decision table and the boundary plot of a group-sequential trial."""

import math
from typing import ClassVar

from sapflow.analyses import cells
from sapflow.analyses.designs.boundaries import bound_rows, boundary_figure, level_cell, rows_of, z_cell
from sapflow.analyses.designs.looks import Decision, Hypothesis, monitor
from sapflow.analyses.designs.planning import words
from sapflow.analyses.scope import Scope
from sapflow.display import Cell, Figure, Heading, Row, Section, Table
from sapflow.findings import Finding
from sapflow.spec.models import OutputOptions
from sapflow.spec.options import Kind, Name
from sapflow.stats.normal import upper_tail

_WITHOUT_A_TEST = (Decision.NOT_TESTED, Decision.REJECTED_EARLIER, Decision.NOT_HELD, Decision.NO_LOOK)


class SequentialDecisions(OutputOptions):
    """For each hypothesis and look: the events, the bounds at those events, the test and the decision."""

    design: Name
    """A design of kind fixed_sequence or maurer_bretz, or a single one of kind group_sequential."""

    needs_population: ClassVar[bool] = False


class BoundaryPlot(SequentialDecisions):
    """For each hypothesis, Z at each look against the efficacy and futility bounds."""


def sequential_decisions(scope: Scope, options: SequentialDecisions) -> Table:
    hypotheses = _monitored(scope, options)
    places = [(hypothesis, look) for hypothesis in hypotheses for look in hypothesis.looks]
    headings = [Heading((hypothesis.label, _label(scope, look))) for hypothesis, look in places]
    blocks = [rows_of([part(*place) for place in places]) for part in (_information, _bounds, _test)]
    decisions = [hypothesis.outcomes[look].decision for hypothesis, look in places]
    blocks.append([Row(("Decision",), [words("decision", list(Decision).index(d), d.value) for d in decisions])])
    for hypothesis, look in places:
        _offer_record(scope, hypothesis, look)
    return Table(headings, [block for block in blocks if block])


def _monitored(scope: Scope, options: SequentialDecisions) -> list[Hypothesis]:
    hypotheses = monitor(scope, options.design)
    methods = [hypothesis.design.method_notes() for hypothesis in hypotheses]
    for hypothesis, notes in zip(hypotheses, methods, strict=True):
        scope.notes += [n if all(n in other for other in methods) else f"{hypothesis.label}: {n}" for n in notes]
    scope.notes.append(
        "Bounds are computed at the events seen, or at those planned for a look not yet held. An interim look spends "
        "by its share of the planned events, and the final look spends all that is left."
    )
    if any(outcome.decision == Decision.REJECTED_EARLIER for h in hypotheses for outcome in h.outcomes.values()):
        scope.notes.append("A rejection stands and is not tested again. Bounds after it are for information.")
    return hypotheses


def _label(scope: Scope, look: str) -> str:
    snapshots = scope.study.spec.snapshots
    labels = {name: snapshot.label if snapshot and snapshot.label else name for name, snapshot in snapshots.items()}
    return str(labels[look] if list(labels.values()).count(labels[look]) == 1 else look)


def _traced(hypothesis: Hypothesis, look: str, found: dict[str, Cell]) -> dict[str, Cell]:
    comparison = hypothesis.seen[look].comparison
    return {label: comparison.about(cell) for label, cell in found.items()} if comparison else found


def _information(hypothesis: Hypothesis, look: str) -> dict[str, Cell]:
    column = {"Planned events": cells.number("planned_events", hypothesis.planned(look))}
    if look in hypothesis.seen:
        events = hypothesis.seen[look].events
        share = cells.number("information", 100 * events / hypothesis.design.events[-1], 1)
        column |= _traced(hypothesis, look, {"Events seen": cells.number("events", events), "Information (%)": share})
    return column


def _bounds(hypothesis: Hypothesis, look: str) -> dict[str, Cell]:
    design, (_, weight, bound, futility) = hypothesis.design, hypothesis.outcomes[look]
    if bound is None:
        return {}
    allotted = {f"Alpha of the hypothesis, {design.sides}": level_cell("alpha", weight * design.alpha)}
    return allotted | bound_rows(design, hypothesis.events(look), bound, futility)


def _test(hypothesis: Hypothesis, look: str) -> dict[str, Cell]:
    """A hypothesis that is not tested has no p-value."""
    if hypothesis.outcomes[look].decision in _WITHOUT_A_TEST:
        return {}
    design, z = hypothesis.design, hypothesis.seen[look].z
    p = upper_tail(z) if design.sided == 1 else 2 * upper_tail(abs(z))
    found = {"Log-rank Z": z_cell("z", z), f"Log-rank p, {design.sides}": level_cell("p_value", p)}
    return _traced(hypothesis, look, found)


def _offer_record(scope: Scope, hypothesis: Hypothesis, look: str) -> None:
    """What a later look needs to know of this one, as a line for the spec."""
    seen, outcome = hypothesis.seen.get(look), hypothesis.outcomes[look]
    if seen and seen.comparison and math.isfinite(seen.z) and not scope.study.look.blinded:
        p = min(max(upper_tail(seen.z), 1e-300), 1 - 1e-9)
        tested = f", p_one_sided: {p:.9g}" * (outcome.decision not in _WITHOUT_A_TEST)
        line = f"held: {{{look}: {{events: {seen.events}{tested}}}}}"
        message = f"To keep this look as it was held, add to design {hypothesis.name}: {line}"
        scope.study.findings.append(Finding("look_record", message, f"output {scope.output}", severity="note"))


def boundary_plot(scope: Scope, options: BoundaryPlot) -> list[Section]:
    return [Section(hypothesis.label, _figure(scope, hypothesis)) for hypothesis in _monitored(scope, options)]


def _figure(scope: Scope, hypothesis: Hypothesis) -> Figure:
    """A look at which it has no alpha shows the bound that the full alpha would give, and no Z."""
    lines: dict[str, list[float]] = {}
    for position, look in enumerate(hypothesis.looks):
        decision, weight, bound, futility = hypothesis.outcomes[look]
        unused = None if weight else hypothesis.bound(look, 1)
        heights = {
            "Efficacy bound": bound.z if bound else math.nan,
            "Futility bound": futility,
            "Observed": math.nan if decision in _WITHOUT_A_TEST else hypothesis.seen[look].z,
            "Bound if tested at full alpha": unused.z if unused else math.nan,
        }
        for label, z in heights.items():
            lines.setdefault(label, [math.nan] * len(hypothesis.looks))[position] = z
        if decision == Decision.NOT_TESTED:
            scope.notes.append(f"{hypothesis.label} is not tested at the look '{look}', so its Z is not shown.")
    events = [hypothesis.events(look) for look in hypothesis.looks]
    return boundary_figure([_label(scope, look) for look in hypothesis.looks], events, lines)


OUTPUTS = {
    "sequential_decisions": Kind(SequentialDecisions, sequential_decisions),
    "boundary_plot": Kind(BoundaryPlot, boundary_plot),
}
