"""Whether the conditions for an interim review or analysis are met at the cutoff."""

import math

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from sapflow.analyses import cells
from sapflow.analyses.groups import Group
from sapflow.analyses.scope import GroupedOptions, Scope
from sapflow.datasets import dates
from sapflow.datasets.table import NAN, Floats
from sapflow.derive.time_to_event import TimesToEvent
from sapflow.display import Cell, Heading, Result, Row, Table
from sapflow.findings import unknown
from sapflow.spec.options import Kind, Name, Options
from sapflow.spec.where import Expression

_HEADINGS = ("Subjects needed", "Subjects at the cutoff", "Met", "Date reached or due")


class ReviewTrigger(Options):
    """A number of subjects who must have reached a date."""

    label: str
    """What it triggers, and when."""
    date: Expression | None = None
    """The day on which a subject starts to count, such as `TRTSDT + 56`."""
    events_of: Name | None = None
    """A time-to-event endpoint, in place of `date`: a subject counts from the event."""
    subjects: dict[Name, int] = Field(min_length=1)
    """The number needed, or planned, by the label of each group to which the trigger applies."""
    percent: float = Field(100, gt=0, le=100)
    """The part of that number that is needed, rounded up."""
    everyone: bool = False
    """All subjects who have a date must have reached it, even if they are more than the number."""
    whichever_first: bool = False
    """It is met as soon as it is in any group."""
    repeat_months: int | None = Field(None, ge=1)
    """With `whichever_first`: the review recurs after so many calendar months, and the next is shown."""

    @model_validator(mode="after")
    def _consistent(self) -> "ReviewTrigger":
        if (self.date is None) == (self.events_of is None):
            raise ValueError("give either 'date' or 'events_of'")
        if self.repeat_months and not self.whichever_first:
            raise ValueError("'repeat_months' needs 'whichever_first'")
        if min(self.subjects.values()) < 1:
            raise ValueError("each number under 'subjects' must be at least 1")
        return self


class TriggerTable(GroupedOptions):
    """Whether each trigger of an interim review is met at the cutoff, in each group. Without a population it counts
    all subjects, also those whom the snapshot leaves out."""

    triggers: list[ReviewTrigger] = Field(min_length=1)
    """The triggers."""

    needs_population = False


def trigger_table(scope: Scope, options: TriggerTable) -> Table:
    cutoff = scope.study.look.cutoff
    groups = {group.label: group for group in scope.groups(options)}
    blocks = []
    for trigger in options.triggers:
        counts_from, block, reached = _counts_from(scope, trigger), [Row((trigger.label,))], []
        for label, number in trigger.subjects.items():
            if label not in groups and scope.subjects.any():
                raise unknown("group", label, groups)
            group = groups.get(label, Group((label,), scope.subjects))
            own = np.sort(counts_from[group.members & ~np.isnan(counts_from)])
            needed = max(math.ceil(round(number * trigger.percent / 100, 9)), len(own) * trigger.everyone)
            reached.append(own[needed - 1] if needed <= len(own) else NAN)
            counted = cells.number("n", (own <= cutoff).sum()).about(group.members, None, counts_from <= cutoff)
            row = [cells.number("needed", needed), cells.DASH if np.isnan(cutoff) else counted]
            block.append(Row((trigger.label, label), [*row, _met(reached[-1], cutoff), _date(reached[-1])]))
        if trigger.whichever_first:
            first = float(np.fmin.reduce(reached))
            block.append(
                Row((trigger.label, "Whichever is first"), [Cell(), Cell(), _met(first, cutoff), _date(first)])
            )
            if trigger.repeat_months and first <= cutoff:
                following = _date(_next_repeat(first, trigger.repeat_months, cutoff))
                label = f"Next, every {trigger.repeat_months} months"
                block.append(Row((trigger.label, label), [Cell(), Cell(), Cell(), following]))
        blocks.append(block)
    scope.notes.append(
        "There is no cutoff to hold the triggers against, so only their dates are given."
        if np.isnan(cutoff)
        else "A date after the cutoff is projected from the subjects known at the cutoff."
    )
    scope.notes.append("No date is given where too few subjects are known.")
    return Table([Heading((heading,)) for heading in _HEADINGS], blocks, "Trigger")


def _counts_from(scope: Scope, trigger: ReviewTrigger) -> Floats:
    subjects = scope.records()
    days = subjects.dates(trigger.date)
    if trigger.events_of is not None:
        scope.records(endpoint=trigger.events_of)
        for subject, outcome in scope.study.endpoint(trigger.events_of, TimesToEvent).outcomes.items():
            days[subject] = NAN if outcome.censored_at else outcome.date
    return np.ceil(days)


def _met(reached: float, cutoff: float) -> Cell:
    met = reached <= cutoff
    return cells.DASH if np.isnan(cutoff) else Cell("{}", (Result("met", float(met), "Yes" if met else "No"),))


def _date(day: float) -> Cell:
    return cells.DASH if np.isnan(day) else Cell("{}", (Result("date", day, dates.date_text(day)),))


def _next_repeat(first: float, months: int, cutoff: float) -> float:
    start, day, step = pd.Timestamp(dates.to_date(first)), first, months
    while day <= cutoff:
        moment = start + pd.DateOffset(months=step)
        day, step = dates.day_number(moment.year, moment.month, moment.day), step + months
    return day


OUTPUTS = {"trigger_table": Kind(TriggerTable, trigger_table)}
