"""The estimands of a spec: what each comparison of arms estimates, in the terms of ICH E9(R1)."""

from typing import Any, Literal, Self

from pydantic import field_validator, model_validator

from sapflow.findings import Located
from sapflow.spec.missed_assessments import MissedAssessments
from sapflow.spec.options import Labels, Many, Name, Options, Positive
from sapflow.spec.where import Expression

DERIVED_KIND = "estimand"
"""The kind of the endpoint that an estimand's strategies derive."""
TIME_SUMMARIES = ("hazard_ratio", "rmst_difference")


class IntercurrentEvent(Options):
    """An event after randomization, and its strategy. `treatment_policy` alone will do."""

    shorthand = "strategy"

    strategy: Literal["treatment_policy", "hypothetical", "composite"]
    """Ignore it; use no data after it; or count it as the event, or as no response unless one came before."""
    date: Expression | None = None
    """The subject's date of it, which is missing if it did not occur."""
    where: Expression | None = None
    """The subjects in whom it counts. Without a date, it makes them non-responders."""
    missed_assessments: MissedAssessments | None = None
    """In place of a date: it is a run of missed assessments before the progression or death."""

    @model_validator(mode="after")
    def _can_be_found(self) -> Self:
        if self.missed_assessments and (self.date or self.where):
            raise ValueError("'missed_assessments' takes the place of 'date' and 'where'")
        if self.missed_assessments and self.strategy == "composite":
            raise ValueError("missed assessments have no date to make an event of: use hypothetical, which censors")
        if self.strategy == "hypothetical" and not (self.date or self.missed_assessments):
            raise ValueError("a hypothetical strategy needs 'date' or 'missed_assessments'")
        if self.strategy == "composite" and not (self.date or self.where):
            raise ValueError("a composite strategy needs 'date', or for a response 'where'")
        return self

    @property
    def dates(self) -> Expression | None:
        """Its date, in the subjects in whom it counts."""
        if self.date is None or self.where is None:
            return self.date
        return Expression(Located(f"ifn({self.where}, {self.date}, .)", self.date.where))


class InWords(Options):
    """Two attributes of a descriptive estimand, as its table prints them."""

    variable: str
    """Such as "Trough concentrations"."""
    summary: str
    """Such as "Descriptive statistics of each arm"."""


class Estimand(Options):
    """What a comparison of arms estimates. A sensitivity analysis `extends` one, and gives only what differs.

    If its strategies change its endpoint, the result is an endpoint too, with the estimand's name as PARAMCD.
    """

    label: str = ""
    """Its name in outputs."""
    sap: Many[Name] = []
    """The SAP sections that define it."""
    population: Name
    """The subjects who are compared."""
    columns: Name
    """The column set whose one grouping gives the arms. Its total and pooled groups are not compared."""
    control: Name
    """The value, or the label, of the arm with which each other arm is compared."""
    endpoint: Name | None = None
    """The variable: a time to event, a best_overall_response, or an endpoint whose AVALC is Y or N."""
    dataset: Name | None = None
    """In its place, an ADTTE-like dataset, to which no strategy but treatment policy can be applied."""
    where: Expression | None = None
    """Selects that dataset's parameter."""
    responses: Many[str] = ["CR", "PR", "Y"]
    """The values of AVALC that are a response."""
    intercurrent_events: dict[Name, IntercurrentEvent | None] = {}
    """Each event's description, and how it is handled. `null` removes one that `extends` brings."""
    summary: Literal["hazard_ratio", "rmst_difference", "risk_difference", "risk_ratio", "odds_ratio", "descriptive"]
    """The population-level summary. A descriptive estimand, as for safety, has no endpoint and derives none."""
    in_words: InWords | None = None
    """What a descriptive estimand summarizes, and how."""
    up_to_months: Positive | None = None
    """The time to which a mean is restricted. By default the earliest of the arms' last times."""
    strata: Name | None = None
    """The strata of its tests and models."""
    covariates: Labels = {}
    """Subject variables that adjust the Cox model: a list, or a mapping to labels. Text is categorical."""
    ties: Literal["efron", "breslow"] | None = None
    """The Cox model's ties. By default Breslow's, as in SAS, or Efron's if `conventions.software` is r."""

    @field_validator("covariates", "intercurrent_events", mode="before")
    @classmethod
    def _none_if_null(cls, given: Any) -> Any:
        return {} if given is None else given

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.summary == "descriptive") != bool(self.in_words):
            raise ValueError("'summary: descriptive' and 'in_words' go together")
        if self.in_words:
            if self.endpoint or self.dataset or self.where or self.strata or self.covariates:
                raise ValueError("a descriptive estimand takes no endpoint, dataset, where, strata or covariates")
            if any(event.strategy == "composite" or not event.date for event in self.strategies.values()):
                raise ValueError("a descriptive estimand takes only treatment policy, or hypothetical with a 'date'")
            return self
        if bool(self.endpoint) == bool(self.dataset):
            raise ValueError("give either 'endpoint' or 'dataset'")
        if self.where and not self.dataset:
            raise ValueError("'where' selects records of a 'dataset'. To select subjects, name a population")
        if self.dataset and (self.strategies or not self.is_time_to_event):
            raise ValueError("a 'dataset' holds times to event as they stand. For anything else, name an 'endpoint'")
        if self.covariates and self.summary != "hazard_ratio":
            raise ValueError("'covariates' adjust only a hazard_ratio")
        if sum(event.missed_assessments is not None for event in self.strategies.values()) > 1:
            raise ValueError("only one intercurrent event can have 'missed_assessments'")
        return self

    @property
    def is_time_to_event(self) -> bool:
        return self.summary in TIME_SUMMARIES

    @property
    def events(self) -> dict[str, IntercurrentEvent]:
        return {name: event for name, event in self.intercurrent_events.items() if event is not None}

    @property
    def strategies(self) -> dict[str, IntercurrentEvent]:
        """The intercurrent events that change the variable."""
        return {name: event for name, event in self.events.items() if event.strategy != "treatment_policy"}

    @property
    def derivation(self) -> str | None:
        """The same for estimands whose records are the same; None if those are its endpoint's own."""
        if self.in_words or (self.is_time_to_event and not self.strategies):
            return None
        return repr((str(self.endpoint).upper(), self.strategies, self.is_time_to_event or sorted(self.responses)))


def variable_of(name: str, estimands: dict[str, Estimand | None]) -> str | None:
    """The endpoint that holds an estimand's records. Of estimands that derive alike, the first names it."""
    estimand = estimands[name]
    assert estimand is not None
    if estimand.derivation is None:
        return estimand.endpoint
    return next(key for key, other in estimands.items() if other and other.derivation == estimand.derivation)
