"""A multi-stage rule applied to the subjects of one arm, in their order of entry.

A stage is judged on exactly its planned number of subjects, the first who count, and only once all their outcomes
are known. Later subjects belong to the next stage, and never change a decision.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from sapflow.design.multistage import Rule, Stage, Verdict

Outcome = Literal["responder", "non_responder", "pending"]


class StageResult(NamedTuple):
    number: int
    stage: Stage
    verdict: Verdict | Literal["incomplete"]


def stages_reached(rule: Rule, outcomes: Sequence[Outcome]) -> list[StageResult]:
    """The first stage, and each later one that the rule has opened and a subject has entered."""
    reached = []
    for number, stage in enumerate(rule.stages, 1):
        own = list(outcomes[: stage.subjects])
        complete = len(own) == stage.subjects and "pending" not in own
        reached.append(StageResult(number, stage, stage.verdict(own.count("responder")) if complete else "incomplete"))
        if reached[-1].verdict != "continue" or len(outcomes) == stage.subjects:
            break
    return reached
