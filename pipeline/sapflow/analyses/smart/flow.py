"""The flow diagram of a two-stage design: as planned, or with the number of subjects at each step."""

import numpy as np

from sapflow.analyses import cells
from sapflow.analyses.scope import Scope
from sapflow.analyses.smart.design import Smart, numbers_of
from sapflow.analyses.smart.subjects import Placement, SmartOutput, place
from sapflow.datasets.table import Mask
from sapflow.display import Axis, Basis, Box, Figure, Keys, Placed
from sapflow.spec.options import Kind
from sapflow.stats.smart.trial import NO_SUBGROUP

KEY = "R: randomization."
_START, _FIRST_DRAW, _ARM, _RESPONSE, _SECOND_DRAW, _SUBGROUP = range(6)


class SmartFlow(SmartOutput):
    """The subjects' way through both randomizations, with the pathways to which each subgroup belongs."""


def smart_flow(scope: Scope, options: SmartFlow) -> Figure:
    placed = place(scope, options)
    scope.notes.append(KEY)
    if (scope.subjects & (placed.subgroup == NO_SUBGROUP)).any():
        scope.notes.append("Subjects who are in no subgroup count in every pathway of their first treatment.")
    return diagram(placed.design, placed)


def diagram(design: Smart, placed: Placement | None = None) -> Figure:
    figure, layout = Figure(Axis(), Axis()), design.layout
    data = placed or Placement(design, np.zeros(0, np.intp), np.zeros(0, object), np.zeros(0, np.intp))
    everyone = data.arm >= 0

    def step(keys: Keys, members: Mask, parent: int | None, column: int, more: str = "") -> int:
        text = keys[-1]
        if placed:
            n = cells.result("n", members.sum())
            figure.numbers.append(Placed((), keys, n, Basis(everyone, None, members)))
            text += (" " if more or column == _SUBGROUP else "\n") + f"(n={n.text})"
        figure.boxes.append(Box(text + more, parent, column))
        return len(figure.boxes) - 1

    def draw(parent: int, column: int, between: int) -> int:
        if between == 1:
            return parent
        figure.boxes.append(Box("R", parent, column, round=True))
        return len(figure.boxes) - 1

    first_draw = draw(step(("Randomized",), everyone, None, _START), _FIRST_DRAW, layout.arms)
    for position, (arm, responses) in enumerate(design.arms.items()):
        in_arm = data.arm == position
        arm_box = step((arm,), in_arm, first_draw, _ARM)
        for response, treatments in responses.items():
            assessed = in_arm & (data.response == response)
            response_box = step((arm, response), assessed, arm_box, _RESPONSE)
            second_draw = draw(response_box, _SECOND_DRAW, len(treatments))
            for s in layout.subgroups_of(design.decisions.index((arm, response))).tolist():
                pathways = [number for number, pathway in enumerate(layout.pathways) if s in pathway]
                keys = arm, response, f"Subgroup {s + 1}: {design.subgroups[s].treatment}"
                more = f"\nPathway{'s' * (len(pathways) > 1)} {numbers_of(pathways)}"
                step(keys, data.subgroup == s, second_draw, _SUBGROUP, more)
            if (left := assessed & (data.subgroup == NO_SUBGROUP)).any():
                step((arm, response, "Not randomized again"), left, response_box, _SUBGROUP)
        if (left := in_arm & (data.response == "")).any():
            step((arm, "Not assessed"), left, arm_box, _RESPONSE)
    return figure


OUTPUTS = {"smart_flow": Kind(SmartFlow, smart_flow)}
