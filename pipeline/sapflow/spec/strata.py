"""Stratification factors, and the rule that collapses strata with too few events."""

from typing import Self

from pydantic import Field, model_validator

from sapflow.spec.options import Labels, Many, Name, Options


class CollapseStep(Options):
    """One way to make strata larger. Give `merge` with `levels`, or `drop`."""

    merge: Name | None = None
    """The factor of which some levels become one."""
    levels: list[Name] = []
    """Those levels."""
    drop: Name | None = None
    """The factor that is left out."""

    @model_validator(mode="after")
    def _one_action(self) -> Self:
        if bool(self.merge) == bool(self.drop) or (len(set(self.levels)) < 2 if self.merge else self.levels):
            raise ValueError("give 'merge' with two or more 'levels', or else 'drop'")
        return self

    @property
    def factor(self) -> str:
        return self.merge or self.drop or ""


class Collapse(Options):
    """While any stratum has too few events, take the next step. The result holds wherever the strata are used."""

    estimand: Name
    """The estimand whose events, or responders, are counted: in its population, with the arms pooled."""
    min_events: int = Field(ge=1)
    """A stratum with fewer events than this is too small."""
    steps: Many[CollapseStep] = Field(min_length=1)
    """The steps in order. The strata are checked again after each."""


class Stratification(Options):
    """A set of stratification factors. Each combination of their levels that has subjects is a stratum."""

    shorthand = "factors"

    factors: Labels = Field(min_length=1)
    """Subject variables: a list, or a mapping from each to its label."""
    label: str = ""
    """Says in footnotes where the factors come from, such as "as randomized"."""
    collapse: Collapse | None = None
    """The rule for strata with too few events."""
    follows: Name | None = None
    """In place of `collapse`: other strata, whose steps these take too. The factors correspond in order."""
    sap: Many[Name] = []
    """The SAP sections that define them."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.collapse and self.follows:
            raise ValueError("give 'collapse' or 'follows', not both")
        left = [factor.upper() for factor in self.factors]
        for step in self.collapse.steps if self.collapse else []:
            if step.factor.upper() not in left:
                raise ValueError(f"a step names {step.factor}, but the factors by then are: {', '.join(left)}")
            if step.drop:
                left.remove(step.factor.upper())
        return self
