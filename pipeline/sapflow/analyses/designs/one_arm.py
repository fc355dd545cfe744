"""The precision and the power of a response rate in one arm."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from sapflow.analyses import cells
from sapflow.analyses.designs.planning import Alpha, Plan, Probability, percent, plain_table
from sapflow.design.binomial_power import approximate_power, exact_test
from sapflow.display import Cell, Row, Section
from sapflow.spec.models import Conventions, DesignOptions
from sapflow.spec.options import Count, Kind, Level, Many
from sapflow.stats.binomial import clopper_pearson

Subjects = Annotated[int, Field(ge=1, le=100_000)]
Method = Literal["exact", "arcsine", "normal", "normal_corrected"]

_APPROXIMATIONS = {"arcsine": "Arcsine", "normal": "Normal", "normal_corrected": "Normal, continuity corrected"}


class RateDesign(DesignOptions):
    """Keys of designs that test one response rate."""

    p0: Probability
    """The response rate of no interest, such as the historical one."""
    p1: Probability
    """The target response rate."""

    @model_validator(mode="after")
    def _target_is_higher(self) -> Self:
        if self.p1 <= self.p0:
            raise ValueError("'p1' must be above 'p0'")
        return self


class ExactIntervals(DesignOptions):
    """The exact confidence interval of each response rate that might be observed."""

    subjects: Many[Subjects] = Field(min_length=1)
    """The subjects of each row, or one number for all rows."""
    responders: Many[Count] = Field(min_length=1)
    """The responders of each row."""
    p0: Probability | None = None
    """A historical rate to print beside them."""
    confidence: Level | None = None
    """The two-sided confidence level, if not that of the conventions."""

    @property
    def rows(self) -> list[tuple[int, int]]:
        subjects = self.subjects * len(self.responders) if len(self.subjects) == 1 else self.subjects
        return list(dict.fromkeys(zip(self.responders, subjects, strict=True)))

    @model_validator(mode="after")
    def _rows_are_possible(self) -> Self:
        if len(self.subjects) not in (1, len(self.responders)):
            raise ValueError("give one number of 'subjects', or one for each number of 'responders'")
        for responders, subjects in self.rows:
            if responders > subjects:
                raise ValueError(f"there cannot be {responders} responders among {subjects} subjects")
        return self


def exact_intervals(options: ExactIntervals, conventions: Conventions) -> Plan:
    level, decimals = options.confidence or conventions.confidence, conventions.percent_decimals
    historical = [] if options.p0 is None else [cells.number("p0", 100 * options.p0, decimals)]
    rows = []
    for responders, subjects in options.rows:
        interval = clopper_pearson(responders, subjects, level)._asdict()
        estimates = [cells.number(name, 100 * value, decimals) for name, value in interval.items()]
        rows.append(Row((f"{responders} of {subjects}",), historical + estimates))
    limits = [(f"Exact {percent(level)} CI", f"{side} limit (%)") for side in ("Lower", "Upper")]
    table = plain_table("Responders", [*["Historical rate (%)"] * len(historical), "Observed rate (%)", *limits], rows)
    return Plan([Section("", table)], ["Confidence intervals are two-sided and exact (Clopper-Pearson)."])


class BinomialPower(RateDesign):
    """The power of the one-sided binomial test in one arm."""

    subjects: Many[Subjects] = Field(min_length=1)
    """The sample sizes: a row for each."""
    alpha: Alpha
    """One-sided."""
    methods: Many[Method] = Field(["exact", "arcsine", "normal", "normal_corrected"], min_length=1)
    """The exact test, and approximations to it: columns for each."""


def binomial_power(options: BinomialPower, conventions: Conventions) -> Plan:
    by_size = {n: _powers(n, options, conventions.percent_decimals) for n in options.subjects}
    rows = [Row((f"{n} subjects",), list(columns.values())) for n, columns in by_size.items()]
    table = plain_table("Sample size", by_size[options.subjects[0]], rows)
    return Plan([Section("", table)], [f"One-arm binomial test at a one-sided alpha of {percent(options.alpha)}."])


def _powers(n: int, options: BinomialPower, decimals: int) -> dict[str | tuple[str, ...], Cell]:
    test = n, options.p0, options.p1, options.alpha
    columns: dict[str | tuple[str, ...], Cell] = {
        "Null rate (%)": cells.number("p0", 100 * options.p0, decimals),
        "Target rate (%)": cells.number("p1", 100 * options.p1, decimals),
    }
    for method in options.methods:
        if method == "exact":
            exact = exact_test(*test)
            needed = cells.number("responders", exact.reject_at_least) if exact.reject_at_least <= n else cells.DASH
            columns["Exact test", "Responders needed"] = needed
            columns["Exact test", "Alpha (%)"] = cells.number("alpha", 100 * exact.alpha, decimals)
            columns["Exact test", "Power (%)"] = cells.number("power", 100 * exact.power, decimals)
        else:
            power = cells.number("power", 100 * approximate_power(*test, method), decimals)
            columns["Approximate power (%)", _APPROXIMATIONS[method]] = power
    return columns


DESIGNS = {
    "exact_intervals": Kind(ExactIntervals, exact_intervals),
    "binomial_power": Kind(BinomialPower, binomial_power),
}
