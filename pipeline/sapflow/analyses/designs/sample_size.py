"""The events and subjects that a log-rank test needs."""

import math
from typing import Annotated, Self

from pydantic import Field, model_validator

from sapflow.analyses import cells
from sapflow.analyses.designs.boundaries import MOST_LOOKS, Benefit, LogRankTest, planned_boundaries
from sapflow.analyses.designs.planning import Plan, Power, Probability, percent, plain_table
from sapflow.design.logrank_size import FollowUp, Formula, hazard_of, schoenfeld_events, total_subjects
from sapflow.display import Row, Section, Table
from sapflow.findings import spec_error
from sapflow.spec.models import Conventions
from sapflow.spec.options import Kind, Many

Months = Annotated[float, Field(ge=0.01, le=1200)]

_FORMULAS = {
    "schoenfeld": "Schoenfeld",
    "freedman": "Freedman",
    "rubinstein": "Rubinstein, Gail and Santner",
    "lachin_foulkes": "Lachin and Foulkes, difference of hazards",
    "lachin_foulkes_log": "Lachin and Foulkes, log hazard ratio",
}


class LogRankSize(LogRankTest):
    """The events that a log-rank test needs, with any interim looks, and the subjects that yield them."""

    power: Power
    """The power that is wanted."""
    hazard_ratio: Benefit | None = None
    """Of treatment to control. Give this, or `treatment_survival` with `control_survival`."""
    control_median_months: Months | None = None
    """The control arm's median. Subjects need this or `control_survival`."""
    control_survival: Probability | None = None
    """The control arm's event-free proportion at `survival_at_months`."""
    treatment_survival: Probability | None = None
    """That of the treatment arm."""
    survival_at_months: Months = 12
    """The time of those proportions."""
    accrual_months: float | None = Field(None, ge=0, le=1200)
    """How long subjects enter, at an even rate. Without it, only events are given."""
    follow_up_months: float | None = Field(None, ge=0, le=1200)
    """From the last entry to the analysis."""
    annual_dropout: float = Field(0, ge=0, lt=1)
    """The proportion lost to follow-up in 12 months."""
    formulas: Many[Formula] = Field(["schoenfeld"], min_length=1)
    """For the subjects: a row for each."""
    interim_at: Many[Annotated[float, Field(ge=0.01, lt=1)]] = Field([], max_length=MOST_LOOKS - 1)
    """The information fraction of each interim look."""

    @property
    def effect(self) -> float:
        if self.treatment_survival and self.control_survival:
            return math.log(self.treatment_survival) / math.log(self.control_survival)
        return self.hazard_ratio or math.nan

    @property
    def control_hazard(self) -> float:
        if self.control_survival:
            return hazard_of(self.control_survival, self.survival_at_months)
        return hazard_of(0.5, self.control_median_months or math.nan)

    @model_validator(mode="after")
    def _states_each_thing_once(self) -> Self:
        if math.isnan(self.effect) or (self.hazard_ratio and self.treatment_survival):
            raise ValueError("give 'hazard_ratio', or else 'treatment_survival' with 'control_survival'")
        if self.effect > 0.999:
            raise ValueError("'treatment_survival' must be above 'control_survival'")
        if self.control_survival and self.control_median_months:
            raise ValueError("give 'control_median_months' or 'control_survival', not both")
        times = [self.accrual_months, self.follow_up_months]
        for_subjects = times != [None, None] or self.annual_dropout or self.control_median_months
        if for_subjects and (None in times or not any(times) or math.isnan(self.control_hazard)):
            raise ValueError(
                "the subjects need 'accrual_months' and 'follow_up_months', not both 0, "
                "and 'control_median_months' or 'control_survival'"
            )
        self.check_looks([*self.interim_at, 1], "interim_at")
        return self


def events_table(test: LogRankTest, planned: list[float], hazard_ratio: float, power: float) -> tuple[Table, float]:
    """The events that are needed, and the factor by which interim looks raise them."""
    single = schoenfeld_events(hazard_ratio, test.alpha / test.sided, power, test.allocation_ratio)
    factor = test.inflation(planned, power, hazard_ratio)
    rows = [_needed(("Events, with a single look",), single)]
    if len(planned) > 1:
        rows.append(_needed((f"Events, with {len(planned)} looks",), single * factor))
    return plain_table("", ["Unrounded", "Rounded up"], rows), factor


def _needed(keys: tuple[str, ...], size: float) -> Row:
    return Row(keys, [cells.number("unrounded", size, 1), cells.number("rounded_up", math.ceil(round(size, 9)))])


def events_note(test: LogRankTest, hazard_ratio: float, power: float) -> str:
    return (
        f"Events are by Schoenfeld's formula, for a power of {percent(power)} at a hazard ratio of {hazard_ratio:.4g}, "
        f"a {test.sides} alpha of {test.alpha:g} and {test.allocation_ratio:g}:1 allocation."
    ) + " Power counts a crossed futility bound as a stop." * bool(test.futility)


def logrank_size(options: LogRankSize, conventions: Conventions) -> Plan:
    effect, fractions = options.effect, [*options.interim_at, 1]
    errors = options.alpha / options.sided, options.power
    table, factor = events_table(options, fractions, effect, options.power)
    plan = Plan([Section("Sample size", table)], [events_note(options, effect, options.power)])
    if options.accrual_months is not None and options.follow_up_months is not None:
        follow_up = FollowUp(
            options.accrual_months, options.follow_up_months, hazard_of(1 - options.annual_dropout, 12)
        )
        rows = [Row(("Subjects in both arms",))]
        for formula in dict.fromkeys(options.formulas):
            size = total_subjects(options.control_hazard, effect, follow_up, *errors, options.allocation_ratio, formula)
            rows.append(_needed(("Subjects in both arms", _FORMULAS[formula]), size * factor))
        table.blocks.append(rows)
        plan.notes.append(
            f"Subjects assume exponential survival with a control median of {math.log(2) / options.control_hazard:.3g} "
            f"months, even accrual over {follow_up.accrual:g} months, {follow_up.after_accrual:g} more months of "
            f"follow-up, and {percent(options.annual_dropout)} dropout a year."
        )
    if options.interim_at:
        total = math.ceil(factor * schoenfeld_events(effect, *errors, options.allocation_ratio))
        events = [math.ceil(round(total * fraction, 9)) for fraction in fractions]
        if len(set(events)) < len(events):
            raise spec_error(f"two looks fall on the same one of {total} events. Set 'interim_at' further apart.")
        looks = [f"Look {number}" for number in range(1, len(events) + 1)]
        plan.sections += planned_boundaries(options, looks, events, effect, options.power)
        plan.notes += options.method_notes()
    return plan


DESIGNS = {"logrank_size": Kind(LogRankSize, logrank_size)}
