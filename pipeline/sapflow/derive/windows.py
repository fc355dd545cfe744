"""Assessment windows: several scans close together are one time point."""

from itertools import pairwise
from typing import Literal, Self

from pydantic import Field, model_validator

from sapflow.derive.assessments import WORST_FIRST, Assessment
from sapflow.spec.options import Options


class Window(Options):
    """A scheduled assessment. Days are study days, on which the origin is day 1; both ends belong to it."""

    target: int
    """The scheduled day."""
    first: int = Field(alias="from")
    """Its first day."""
    last: int = Field(alias="to")
    """Its last day."""
    label: str = ""
    """AVISIT. By default "Day" and the target."""

    @model_validator(mode="after")
    def _holds_its_target(self) -> Self:
        if not self.first <= self.target <= self.last:
            raise ValueError("a window's 'target' must lie between 'from' and 'to'")
        return self


class Windows(Options):
    """Windows that cluster assessments into time points. A list of windows alone will do."""

    shorthand = "days"

    days: list[Window] = Field(min_length=1)
    """The windows, in order."""
    pick: Literal["worst", "closest", "last"] = "worst"
    """Which evaluable scan stands for its window. A PD always does. Of two equal ones, the later."""
    outside: Literal["progression_only", "keep", "drop"] = "progression_only"
    """Which assessments count if they fall in no window."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if any(earlier.last >= later.first for earlier, later in pairwise(self.days)):
            raise ValueError("windows must be in order and must not overlap")
        return self

    def containing(self, day: float) -> Window | None:
        return next((window for window in self.days if window.first <= day <= window.last), None)

    def label(self, day: float) -> str:
        window = self.containing(day)
        return "" if window is None else window.label or f"Day {window.target}"


def time_points(timeline: list[Assessment], origin: float, windows: Windows) -> list[Assessment]:
    """One assessment for each window that has any, and those outside the windows that count."""
    clusters: dict[Window, list[Assessment]] = {}
    kept = []
    for assessment in timeline:
        window = windows.containing(assessment.date - origin + 1)
        if window is not None:
            clusters.setdefault(window, []).append(assessment)
        elif windows.outside == "keep" or (windows.outside == "progression_only" and assessment.response == "PD"):
            kept.append(assessment)
    kept += [_pick(scans, origin + window.target - 1, windows.pick) for window, scans in clusters.items()]
    return sorted(kept, key=lambda assessment: assessment.date)


def _pick(scans: list[Assessment], scheduled: float, rule: str) -> Assessment:
    def preference(scan: Assessment) -> tuple[float, ...]:
        by_rule = {
            "worst": WORST_FIRST.index(scan.response),
            "closest": abs(scan.date - scheduled),
            "last": 0,
        }
        return scan.response != "PD", scan.response == "NE", by_rule[rule], -scan.date

    return min(scans, key=preference)
