"""A two-stage design as the spec declares it: who is randomized between what, and what planning assumes."""

from functools import cached_property
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import BeforeValidator, Field, model_validator

from sapflow.analyses.designs.planning import Alpha, Power, Probability
from sapflow.design.logrank_size import Formula
from sapflow.findings import spec_error, unknown
from sapflow.spec.models import DesignOptions
from sapflow.spec.options import Count, Many, Name, Options, Positive
from sapflow.spec.where import Expression
from sapflow.stats.smart.trial import Decision, Layout

MOST_PATHWAYS = 36


def _in_equal_parts(given: Any) -> Any:
    names = [given] if isinstance(given, str) else given
    if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
        return given
    if len(set(names)) < len(names):
        raise ValueError("a treatment is listed twice")
    return dict.fromkeys(names, 1)


Allocation = Annotated[dict[Name, Positive], BeforeValidator(_in_equal_parts), Field(min_length=1)]
Rate = Annotated[float, Field(gt=0, le=1)]


class PlannedComparison(Options):
    """A comparison of two treatments at one stage, sized as a trial of its own and then as part of the SMART."""

    survival: dict[Name, Probability] = Field(min_length=2, max_length=2)
    """The two treatments, the control first, each with its survival at the landmark."""
    response: Name | None = None
    """The intermediate outcome after which they are given. Without one they are first treatments."""
    arm: Name | None = None
    """Only after this first treatment. By default after each that leads to both."""


class Simulation(Options):
    """The power of the global test of all pathways."""

    subjects: Many[Annotated[int, Field(ge=10, le=100_000)]] = Field(min_length=1)
    """The sample sizes: a row for each."""
    subgroup_survival: list[Probability]
    """Each subgroup's survival at the landmark, counted from the first randomization, in the subgroups' order."""
    second_stage_weeks: Positive
    """When the second stage starts."""
    trials: int = Field(2000, ge=10, le=1_000_000)
    """How many trials are simulated for each figure."""
    seed: Count = 1
    """The same seed gives the same figures."""
    workers: int = Field(1, ge=1, le=60)
    """How many processes share the work. The figures do not depend on it."""


class Planning(Options):
    """What the sample size assumes: exponential survival, uniform accrual, and no loss to follow-up."""

    response_rates: dict[Name, dict[Name, Rate]]
    """For each arm, the rate of each intermediate outcome. They add up to 1."""
    accrual_months: Positive
    """The length of accrual."""
    follow_up_months: Positive
    """From the end of accrual to the analysis."""
    landmark_months: Positive = 12
    """The time at which survival rates are stated."""
    alpha: Alpha = 0.05
    """Two-sided."""
    power: Many[Power] = Field([0.8], min_length=1)
    """The power of the stage-wise comparisons: columns for each."""
    formula: Formula = "schoenfeld"
    """The sample-size formula of the log-rank test."""
    comparisons: Many[PlannedComparison] = []
    """The stage-wise comparisons."""
    simulation: Simulation | None = None
    """The comparison of all pathways."""


class Subgroup(NamedTuple):
    arm: str
    response: str
    treatment: str


class Smart(DesignOptions):
    """A sequential, multiple assignment, randomized trial with two stages. Gives its subgroups, its embedded
    pathways, its diagram and, with `planning`, its sample sizes and power."""

    arms: dict[Name, Annotated[dict[Name, Allocation], Field(min_length=1)]] = Field(min_length=1)
    """Each first treatment, with the second treatments that follow each intermediate outcome: one, a list to be
    randomized equally, or a mapping to their allocation ratio. All are written as in the data. Subgroups and
    pathways are numbered in this order."""
    arm_ratio: list[Positive] | None = None
    """The allocation ratio of the arms, if it is not equal."""
    first_treatment: Expression = Expression("TRT01P")
    """The subject's arm."""
    response: Expression | None = None
    """The subject's intermediate outcome; missing if it was never assessed. The outputs on subjects need it."""
    second_treatment: Expression = Expression("TRT02P")
    """The subject's assigned second treatment."""
    second_stage_date: Expression | None = None
    """The date of the second randomization. The outputs on survival need it."""
    variance: Literal["robust", "pooled"] = "robust"
    """Of the weighted log-rank tests. `pooled` is Kidwell and Wahed's, which assumes that the intermediate outcome
    does not predict survival."""
    planning: Planning | None = None
    """The assumptions behind the sample size."""

    @cached_property
    def decisions(self) -> list[tuple[str, str]]:
        """Each arm with each of its intermediate outcomes."""
        return [(arm, response) for arm, responses in self.arms.items() for response in responses]

    @cached_property
    def subgroups(self) -> list[Subgroup]:
        return [Subgroup(arm, response, then) for arm, response in self.decisions for then in self.arms[arm][response]]

    @cached_property
    def layout(self) -> Layout:
        def shares(parts: list[float]) -> tuple[float, ...]:
            return tuple(part / sum(parts) for part in parts)

        arms = list(self.arms)
        decisions = (Decision(arms.index(a), shares(list(self.arms[a][r].values()))) for a, r in self.decisions)
        return Layout(shares(self.arm_ratio or [1] * len(arms)), tuple(decisions))

    @property
    def responses(self) -> list[str]:
        return list(dict.fromkeys(response for _, response in self.decisions))

    @property
    def tells_arms(self) -> list[str]:
        """Whether a subject is randomized again, and to what, may depend on the first treatment."""
        variables = self.second_treatment, self.second_stage_date
        return [name for variable in variables if variable is not None for name in variable.names]

    def describe(self, pathway: int) -> str:
        steps = [self.subgroups[subgroup] for subgroup in self.layout.pathways[pathway]]
        return f"{steps[0].arm}, then " + ", ".join(f"{step.treatment} if {step.response}" for step in steps)

    @property
    def key(self) -> str:
        """A footnote that spells out each pathway."""
        return "\n".join(f"{pathway_name(p)}: {self.describe(p)}." for p in range(len(self.layout.pathways)))

    def arms_randomizing(self, response: str, arm: str | None, between: list[str]) -> list[str]:
        """The arms in which subjects with this outcome are randomized, among treatments that include `between`."""
        if response not in self.responses:
            raise unknown("intermediate outcome", response, self.responses)
        if arm is not None and arm not in self.arms:
            raise unknown("arm", arm, self.arms)
        offered = {name: own.get(response, {}) for name, own in self.arms.items() if arm in (None, name)}
        found = [name for name, own in offered.items() if len(own) > 1 and set(between) <= set(own)]
        if not found:
            choice = f"among treatments that include {' and '.join(between)}" if between else "again"
            after = f" after {arm}" if arm else ""
            raise spec_error(f"the design does not randomize '{response}'{after} {choice}. See its 'arms'.", response)
        return found

    @model_validator(mode="after")
    def _is_a_two_stage_design(self) -> Self:
        if self.arm_ratio is not None and len(self.arm_ratio) != len(self.arms):
            raise ValueError(f"'arm_ratio' needs a number for each of the {len(self.arms)} arms")
        if all(len(self.arms[arm][response]) == 1 for arm, response in self.decisions):
            raise ValueError("nobody is randomized twice. List two or more treatments after an outcome in 'arms'.")
        if len(self.subgroups) > MOST_PATHWAYS or len(self.layout.pathways) > MOST_PATHWAYS:
            raise ValueError(f"a design can have at most {MOST_PATHWAYS} subgroups, and as many pathways")
        return self

    @model_validator(mode="after")
    def _planning_fits_the_arms(self) -> Self:
        if self.planning is None:
            return self
        rates, simulation = self.planning.response_rates, self.planning.simulation
        if set(rates) != set(self.arms):
            raise ValueError(f"'response_rates' needs exactly the arms {', '.join(self.arms)}")
        for arm, responses in self.arms.items():
            if set(rates[arm]) != set(responses) or abs(sum(rates[arm].values()) - 1) > 1e-6:
                raise ValueError(f"'response_rates' of {arm} needs rates for {', '.join(responses)} that add up to 1")
        if simulation and len(simulation.subgroup_survival) != len(self.subgroups):
            raise ValueError(f"'subgroup_survival' needs a rate for each of the {len(self.subgroups)} subgroups")
        return self


def pathway_name(pathway: int) -> str:
    return f"Pathway {pathway + 1}"


def numbers_of(positions: list[int] | tuple[int, ...]) -> str:
    return ", ".join(str(position + 1) for position in positions)
