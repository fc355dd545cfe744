"""Dose escalation by accelerated titration and then 3+3: the next step, and how the rule behaves.

Dose levels are numbered from 0, the lowest.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

COHORT, FULL = 3, 6


class Level(NamedTuple):
    """The subjects at one dose."""

    outcomes: tuple[bool, ...] = ()
    """Whether each evaluable subject had a dose-limiting toxicity (DLT), in the order of their first doses."""
    pending: int = 0
    unevaluable: int = 0

    @property
    def opened(self) -> bool:
        return bool(self.outcomes or self.pending or self.unevaluable)

    @property
    def too_toxic(self) -> bool:
        """Two DLTs in the first six; or, if more were treated, DLTs in a third of them."""
        return sum(self.outcomes[:FULL]) >= 2 or 3 * sum(self.outcomes) >= len(self.outcomes) > FULL


class Step(NamedTuple):
    action: Literal["enrol", "wait", "mtd", "stop"]
    """With `stop`, even the lowest dose is too toxic."""
    level: int
    subjects: int = 0
    """How many to enrol, or to wait for."""


class Behaviour(NamedTuple):
    selected: list[float]
    """The probability that each level is the MTD. The rest is that of no MTD."""
    subjects: list[float]
    """The expected number at each level."""


@dataclass(frozen=True)
class Rule:
    start: int = 0
    accelerated_until: int = 0
    """Below this level one subject is enough, until the first DLT."""
    mtd_subjects: int = FULL

    def next_step(self, levels: Sequence[Level]) -> Step:
        """The trial stands at the highest opened level under any that is too toxic."""
        ceiling = next((i for i, level in enumerate(levels) if level.too_toxic), len(levels))
        if ceiling == 0:
            return Step("stop", 0)
        current = max((i for i in range(ceiling) if levels[i].opened), default=min(self.start, ceiling - 1))
        level, is_last = levels[current], current == ceiling - 1
        accelerated = current < self.accelerated_until and not any(any(other.outcomes) for other in levels)
        needed = self._needed(level.outcomes, accelerated, is_last) - len(level.outcomes)
        if needed > level.pending:
            return Step("enrol", current, needed - level.pending)
        if level.pending:
            return Step("wait", current, level.pending)
        if not is_last:
            return Step("enrol", current + 1, 1 if accelerated and current + 1 < self.accelerated_until else COHORT)
        waiting = [Step("wait", i, lower.pending) for i, lower in enumerate(levels[:current]) if lower.pending]
        return waiting[-1] if waiting else Step("mtd", current)

    def _needed(self, outcomes: Sequence[bool], accelerated: bool, is_last: bool) -> int:
        """The evaluable subjects that a level needs before the next decision."""
        if accelerated and not is_last:
            return 1
        if len(outcomes) < COHORT:
            return COHORT
        return FULL if any(outcomes) else self.mtd_subjects if is_last else COHORT

    def left_early(self, levels: Sequence[Level]) -> list[int]:
        """The levels that never allowed an escalation, although a higher one has been opened."""
        highest = max((i for i, level in enumerate(levels) if level.opened), default=0)
        early, accelerated = [], True
        for i in range(self.start, highest):
            outcomes = levels[i].outcomes
            accelerated = accelerated and i < self.accelerated_until and outcomes[:1] == (False,)
            of_six = len(outcomes) >= FULL and sum(outcomes[:FULL]) <= 1
            early += [i] * (not (accelerated or outcomes[:COHORT] == (False,) * COHORT or of_six))
        return early

    def behaviour(self, rates: Sequence[float]) -> Behaviour:
        """Exact, by following the rule through every course that a trial with these true DLT rates can take."""
        found = Behaviour([0.0] * len(rates), [0.0] * len(rates))
        courses = [((Level(),) * len(rates), 1.0)]
        while courses:
            levels, probability = courses.pop()
            action, at, n = self.next_step(levels)
            found.selected[at] += probability * (action == "mtd")
            found.subjects[at] += probability * n
            for dlts in range(n + 1) if action == "enrol" else ():
                chance = math.comb(n, dlts) * rates[at] ** dlts * (1 - rates[at]) ** (n - dlts)
                level = Level(levels[at].outcomes + (True,) * dlts + (False,) * (n - dlts))
                courses += [((*levels[:at], level, *levels[at + 1 :]), probability * chance)] * (chance > 0)
        return found


def escalation_probability(rate: float, accelerated: bool = False) -> float:
    """That of leaving a level upwards: with 0 of 3 or 1 of 6, or in accelerated titration with 0 of 1 or 1 of 6."""
    free = 1 - rate
    return free + rate * free**5 if accelerated else free**3 + 3 * rate * free**5
