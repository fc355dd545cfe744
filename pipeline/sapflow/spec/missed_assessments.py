"""Whether an event follows missed assessments, on a schedule that may change over time."""

from collections.abc import Iterator
from itertools import count, islice, pairwise
from typing import Self

from pydantic import Field, model_validator

from sapflow.spec.options import Count, Many, Options, Positive


class Phase(Options):
    """A stretch of the assessment schedule."""

    every_weeks: float = Field(ge=0.1)
    """The interval between assessments."""
    until_week: Positive | None = None
    """Its last scheduled assessment. The last phase has none."""


class Gap(Options):
    """The longest time without assessment that the SAP allows."""

    from_day: int = 1
    """It applies when the last adequate assessment is on or after this study day."""
    days: Count
    """The greatest difference between that assessment and the event."""


class MissedAssessments(Options):
    """Censor an event that follows missed assessments. Give `schedule` or `gaps`."""

    schedule: Many[Phase] = []
    """The phases of the schedule, in order."""
    missed: int = Field(2, ge=1, le=20)
    """How many missed assessments in a row censor."""
    window_days: Count = 0
    """Days added, once, to the scheduled time that they span."""
    gaps: Many[Gap] = []
    """In place of a schedule: the allowed gaps as the SAP lists them."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if bool(self.schedule) == bool(self.gaps):
            raise ValueError("give either 'schedule' or 'gaps'")
        if self.gaps and (self.gaps[0].from_day > 1 or any(a.from_day >= b.from_day for a, b in pairwise(self.gaps))):
            raise ValueError("the first gap applies from day 1, and 'from_day' must rise")
        ends = [phase.until_week or float("inf") for phase in self.schedule]
        if ends and (ends[-1] != float("inf") or any(a >= b for a, b in pairwise(ends))):
            raise ValueError("'until_week' must rise, and be left out of the last phase only")
        return self

    @property
    def described(self) -> str:
        """The gap that censors, in words."""
        if self.gaps:
            first, *later = self.gaps
            return ", ".join([f"over {first.days} days", *(f"{gap.days} from day {gap.from_day}" for gap in later)])
        phases = [
            f"every {phase.every_weeks:g} weeks" + (f" to week {phase.until_week:g}" if phase.until_week else "")
            for phase in self.schedule
        ]
        window = f" and {self.window_days} days" if self.window_days else ""
        return f"over {self.missed} scheduled intervals{window}; assessments are {', then '.join(phases)}"

    def allowed_gap(self, elapsed: float) -> float:
        """The days that may pass after an adequate assessment made `elapsed` days after the origin.

        The assessment is taken for the scheduled one nearest to it (the later, if midway). The gap is
        the scheduled time from that one to the last of the missed ones, plus the window.
        """
        if self.gaps:
            return [gap.days for gap in self.gaps if gap.from_day <= elapsed + 1][-1]
        nearest = next(
            i for i, (day, following) in enumerate(pairwise(self._days())) if elapsed < (day + following) / 2
        )
        days = list(islice(self._days(), nearest, nearest + self.missed + 1))
        return days[-1] - days[0] + self.window_days

    def _days(self) -> Iterator[float]:
        """The scheduled assessments in days after the origin, starting with the baseline at 0."""
        week = 0.0
        yield week
        for phase in self.schedule:
            for scheduled in count(week + phase.every_weeks, phase.every_weeks):
                if phase.until_week is not None and scheduled > phase.until_week:
                    break
                week = scheduled
                yield week * 7
