"""Single-arm designs on a count of responders, in any number of stages: their exact operating characteristics."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

Verdict = Literal["futile", "continue", "efficacious"]


class Stage(NamedTuple):
    subjects: int
    """In this stage and those before it."""
    futile_at_most: int | None
    efficacious_at_least: int | None

    def verdict(self, responders: int) -> Verdict:
        if self.futile_at_most is not None and responders <= self.futile_at_most:
            return "futile"
        if self.efficacious_at_least is not None and responders >= self.efficacious_at_least:
            return "efficacious"
        return "continue"


class Characteristics(NamedTuple):
    """What a rule does at one true response rate."""

    stop_futile: list[float]
    stop_efficacious: list[float]
    """The probability of ending so at each stage."""
    expected_subjects: float

    @property
    def success(self) -> float:
        return sum(self.stop_efficacious)

    @property
    def early_stop(self) -> float:
        """For either reason, before the last stage."""
        return sum(self.stop_futile[:-1]) + sum(self.stop_efficacious[:-1])


@dataclass(frozen=True)
class Rule:
    """Refuses, with a ValueError, stages that contradict themselves or leave a final count undecided."""

    stages: tuple[Stage, ...]

    def __post_init__(self) -> None:
        before = 0
        for number, (subjects, futile, efficacious) in enumerate(self.stages, 1):
            if subjects <= before:
                raise ValueError(f"stage {number} adds no subject. Count the subjects cumulatively, as in [12, 35].")
            if futile is not None and futile >= subjects:
                raise ValueError(f"stage {number} is futile with any count of its {subjects} subjects")
            if efficacious is not None and not 0 < efficacious <= subjects:
                raise ValueError(f"stage {number} needs an efficacy bound from 1 to its {subjects} subjects")
            if futile is not None and efficacious is not None and efficacious <= futile:
                raise ValueError(f"at stage {number}, {efficacious} responders are both futile and efficacious")
            before = subjects
        last = self.stages[-1]
        if undecided := [count for count in range(last.subjects + 1) if last.verdict(count) == "continue"]:
            counts = f"{undecided[0]}" if len(undecided) == 1 else f"{undecided[0]} to {undecided[-1]}"
            raise ValueError(
                f"the last stage leaves {counts} of {last.subjects} responders undecided. "
                "Its efficacy bound must be one more than its futility bound."
            )

    def characteristics(self, rate: float) -> Characteristics:
        """By enumeration: `going` is the probability of each count of responders in a trial that has not stopped."""
        going, before, expected = np.ones(1), 0, 0.0
        futile, efficacious = [], []
        for stage in self.stages:
            expected += float(going.sum()) * (stage.subjects - before)
            going, before = np.convolve(going, binomial_mass(stage.subjects - before, rate)), stage.subjects
            low = 0 if stage.futile_at_most is None else stage.futile_at_most + 1
            high = stage.efficacious_at_least or len(going)
            futile.append(float(going[:low].sum()))
            efficacious.append(float(going[high:].sum()))
            going[:low] = going[high:] = 0
        return Characteristics(futile, efficacious, expected)


def binomial_mass(n: int, rate: float) -> NDArray[np.float64]:
    """The probability of each count from 0 to n."""
    counts = np.arange(n + 1)
    if rate in (0, 1):
        return np.where(counts == n * rate, 1.0, 0.0)
    log_choose = np.append(0, np.cumsum(np.log(counts[:0:-1] / counts[1:])))
    mass: NDArray[np.float64] = np.exp(log_choose + counts * np.log(rate) + (n - counts) * np.log1p(-rate))
    return mass


def binomial_tail(mass: NDArray[np.float64]) -> NDArray[np.float64]:
    """The probability of more than each count, along the last axis."""
    tail = np.zeros_like(mass)
    tail[..., :-1] = np.cumsum(mass[..., :0:-1], axis=-1)[..., ::-1]
    return tail
