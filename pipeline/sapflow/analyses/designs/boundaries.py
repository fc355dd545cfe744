"""What the designs of a log-rank test share: the test's keys, its futility rule, and its planned boundaries."""

import math
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from sapflow.analyses import cells
from sapflow.analyses.designs.planning import Alpha, percent, plain_table
from sapflow.design import logrank_size
from sapflow.design.group_sequential import (
    LEAST_STEP,
    BetaSpending,
    Bound,
    Family,
    Spending,
    drift_for,
    efficacy_bounds,
    inflation,
    stops,
)
from sapflow.display import Axis, Cell, Figure, Placed, Result, Row, Section, Series, TextRow
from sapflow.findings import spec_error
from sapflow.spec.models import DesignOptions
from sapflow.spec.options import Many, Options
from sapflow.stats.rounding import fixed

DECIMALS = 5
"""Of bounds, and of the statistics that are compared with them."""
MOST_LOOKS = 20
Benefit = Annotated[float, Field(ge=0.01, le=0.999)]
Gamma = Annotated[float, Field(ge=-40, le=40)]

_FAMILIES = {
    "obrien_fleming": "O'Brien-Fleming-type",
    "pocock": "Pocock-type",
    "hwang_shih_decani": "Hwang-Shih-DeCani",
}


def _spending(family: Family | None, gamma: float | None) -> Spending:
    if (family == "hwang_shih_decani") != (gamma is not None):
        raise ValueError("'spending: hwang_shih_decani' and 'gamma' go together")
    return Spending(family or "obrien_fleming", gamma or 0)


def _described(spending: Spending) -> str:
    return _FAMILIES[spending.family] + f" (gamma = {spending.gamma:g})" * (spending.family == "hwang_shih_decani")


class Futility(Options):
    """Non-binding futility bounds, given in one of three ways. A list starts at the first look; null skips one."""

    z: Many[Annotated[float, Field(ge=-10, le=10)] | None] = []
    """Futile at or below this Z, which is positive for a benefit."""
    hazard_ratio: Many[Annotated[float, Field(ge=0.01, le=100)] | None] = []
    """Futile at or below the Z that this hazard ratio gives at the look's events, by Schoenfeld's formula."""
    spending: Family | None = None
    """Spend 1 - `power` over the looks by this function."""
    gamma: Gamma | None = None
    """The parameter of hwang_shih_decani."""

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if sum(map(bool, (self.z, self.hazard_ratio, self.spending))) != 1:
            raise ValueError("give one of 'z', 'hazard_ratio' and 'spending'")
        _spending(self.spending, self.gamma)
        return self


class LogRankTest(DesignOptions):
    """Keys of the designs of a log-rank test."""

    alpha: Alpha
    """The type I error over all looks, and over all hypotheses that are tested with it."""
    sided: int = Field(ge=1, le=2)
    """1 or 2. A two-sided test spends half of `alpha` on each side."""
    allocation_ratio: float = Field(1, ge=0.01, le=100)
    """The subjects on treatment for each on control."""
    spending: Family = "obrien_fleming"
    """The Lan-DeMets function that spends alpha."""
    gamma: Gamma | None = None
    """The parameter of hwang_shih_decani."""
    futility: Futility | None = None
    """Non-binding futility bounds."""

    @model_validator(mode="after")
    def _spending_is_complete(self) -> Self:
        _spending(self.spending, self.gamma)
        return self

    def check_looks(self, information: Sequence[float], key: str) -> None:
        if any(later - earlier < LEAST_STEP * later for earlier, later in pairwise(information)):
            raise ValueError(f"'{key}' must rise from look to look")
        if self.futility and max(len(self.futility.z), len(self.futility.hazard_ratio), 1) >= len(information):
            raise ValueError(f"'futility' is for interim looks, and there are {len(information) - 1}")

    @property
    def sides(self) -> str:
        return "one-sided" if self.sided == 1 else "two-sided"

    def bounds(self, events: Sequence[float], planned: float, ends: bool = True, weight: float = 1) -> list[Bound]:
        alpha, spending = weight * self.alpha / self.sided, _spending(self.spending, self.gamma)
        return list(efficacy_bounds(tuple(events), planned, ends, alpha, spending, self.sided == 2))

    def futility_rule(self, events: Sequence[float], power: float | None) -> list[float] | BetaSpending:
        rule = self.futility
        if rule and rule.spending and power:
            return BetaSpending(_spending(rule.spending, rule.gamma), 1 - power)
        found = [-math.inf] * len(events)
        for look, z in enumerate(rule.z[: len(events)] if rule else []):
            found[look] = -math.inf if z is None else z
        for look, ratio in enumerate(rule.hazard_ratio[: len(events)] if rule else []):
            found[look] = -math.inf if ratio is None else logrank_size.drift(ratio, events[look], self.allocation_ratio)
        return found

    def drift(self, planned: Sequence[float], power: float, hazard_ratio: float | None = None) -> float:
        """The mean of the last Z that gives the power, if futility bounds are obeyed.

        With a hazard ratio, only the proportions of `planned` count: the events are those that the drift needs.
        """
        fractions = [events / planned[-1] for events in planned]
        efficacy = [bound.z for bound in self.bounds(fractions, 1)]

        def power_at(drift: float) -> float:
            events = planned[-1]
            if hazard_ratio:
                events = (drift / logrank_size.drift(hazard_ratio, 1, self.allocation_ratio)) ** 2
            rule = self.futility_rule([events * fraction for fraction in fractions], power)
            return stops(fractions, efficacy, drift, rule).power

        if math.isnan(drift := drift_for(power, power_at)):
            raise spec_error(f"with these futility bounds no number of events gives a power of {percent(power)}")
        return drift

    def inflation(self, planned: Sequence[float], power: float, hazard_ratio: float) -> float:
        """The events that the looks need, as a multiple of those of a single look."""
        if len(planned) == 1:
            return 1
        return inflation(self.drift(planned, power, hazard_ratio), self.alpha / self.sided, power)

    def futility_bounds(self, events: Sequence[float], planned: Sequence[float], power: float | None) -> list[float]:
        """The Z bound of each look that has these events, and minus infinity for the last look and any without."""
        rule = self.futility_rule(events, power)
        if isinstance(rule, BetaSpending):
            efficacy = [bound.z for bound in self.bounds(events, planned[-1])]
            fractions = [seen / planned[-1] for seen in events]
            rule = stops(fractions, efficacy, self.drift(planned, 1 - rule.beta), rule).futility_z
        return [*rule[: len(events) - 1], -math.inf]

    def method_notes(self) -> list[str]:
        spending = _described(_spending(self.spending, self.gamma))
        notes = [
            f"Efficacy bounds spend alpha by the Lan-DeMets method with the {spending} function. "
            "Z is positive when treatment is better than control."
        ]
        if self.futility:
            notes.append("Futility bounds are non-binding: the efficacy bounds keep alpha even if they are overruled.")
        if self.futility and self.futility.spending:
            spending = _described(_spending(self.futility.spending, self.futility.gamma))
            notes.append(f"Futility bounds spend beta by the {spending} function.")
        return notes


def z_cell(statistic: str, z: float) -> Cell:
    return cells.DASH if math.isinf(z) else cells.number(statistic, z, DECIMALS)


def level_cell(statistic: str, level: float) -> Cell:
    """A p-value, or an alpha that one is compared with."""
    least = 10.0**-DECIMALS
    text = f"<{fixed(least, DECIMALS)}" if 0 < level < least else fixed(level, DECIMALS)
    return Cell("{}", (Result(statistic, level, text),))


def bound_rows(test: LogRankTest, events: float, bound: Bound, futility: float) -> dict[str, Cell]:
    """What a table says of one look's bounds, by the label of its row."""

    def ratio_at(z: float) -> Cell:
        ratio = logrank_size.hazard_ratio_at(z, events, test.allocation_ratio) if abs(z) < 40 else None
        return cells.DASH if ratio is None else cells.number("hazard_ratio_at_bound", ratio, 3)

    return {
        f"Cumulative alpha spent, {test.sides}": level_cell("alpha_spent", test.sided * bound.spent),
        "Efficacy bound, Z": z_cell("efficacy_z", bound.z),
        f"Efficacy bound, {test.sides} p": level_cell("nominal_level", test.sided * bound.level),
        "Efficacy bound, approximate hazard ratio": ratio_at(bound.z),
        "Futility bound, Z": z_cell("futility_z", futility),
        "Futility bound, approximate hazard ratio": ratio_at(futility),
    }


def rows_of(columns: Sequence[dict[str, Cell]]) -> list[Row]:
    """A row for each label that has more than dashes."""
    labels = dict.fromkeys(label for column in sorted(columns, key=len, reverse=True) for label in column)
    rows = [Row((label,), [column.get(label, cells.DASH) for column in columns]) for label in labels]
    return [row for row in rows if any(cell.results for cell in row.cells)]


def boundary_figure(looks: Sequence[str], events: Sequence[float], lines: dict[str, list[float]]) -> Figure:
    """Z against events. Each line has a value for each look, which is left out if it is not finite."""
    drawn = {label: [i for i, z in enumerate(line) if math.isfinite(z)] for label, line in lines.items()}
    heights = [0.0, *(lines[label][i] for label, places in drawn.items() for i in places)]
    limits = math.floor(min(heights) - 0.25), math.ceil(max(heights) + 0.25)
    places = dict(zip(events, looks, strict=True))
    labels = [f"{look}: {count:g}" if len(looks) <= 6 else f"{count:g}" for count, look in places.items()]
    x = Axis("Events", (0, 1.1 * max(*events, 1)), list(places), labels)
    figure = Figure(x, Axis("Z (positive favors treatment)", limits), y_references=[0])
    for style, (label, at) in enumerate(drawn.items()):
        if at:
            across, up = [float(events[i]) for i in at], [lines[label][i] for i in at]
            figure.series.append(Series("means", across, up, style, label, low=up, high=up))
            results = {i: cells.result("z", lines[label][i], 3) for i in at}
            figure.numbers += [Placed((looks[i],), (label,), result) for i, result in results.items()]
            texts = {events[i]: result.text for i, result in results.items()}
            figure.under.append(TextRow(label, [texts.get(count, "") for count in places]))
    return figure


def planned_boundaries(
    test: LogRankTest, looks: Sequence[str], events: Sequence[int], hazard_ratio: float | None, power: float | None
) -> list[Section]:
    """The table and the figure of the bounds at the planned events."""
    bounds, futility = test.bounds(events, events[-1]), test.futility_bounds(events, events, power)
    fractions, efficacy = [count / events[-1] for count in events], [bound.z for bound in bounds]
    columns = [
        {"Events": cells.number("events", count), "Information (%)": cells.number("information", 100 * fraction, 1)}
        | bound_rows(test, count, bound, lower)
        for count, fraction, bound, lower in zip(events, fractions, bounds, futility, strict=True)
    ]
    if hazard_ratio:
        found = stops(
            fractions, efficacy, logrank_size.drift(hazard_ratio, events[-1], test.allocation_ratio), futility
        )
        for column, so_far in zip(columns, accumulate(found.efficacy), strict=True):
            column[f"Cumulative power at a hazard ratio of {hazard_ratio:.4g} (%)"] = cells.number(
                "power", 100 * so_far, 2
            )
    for column, lower, chance in zip(columns, futility, stops(fractions, efficacy, 0, futility).futility, strict=False):
        if math.isfinite(lower):
            column["Futile here if there is no effect (%)"] = cells.number("probability", 100 * chance, 2)
    figure = boundary_figure(looks, events, {"Efficacy bound": efficacy, "Futility bound": futility})
    return [Section("Boundaries", plain_table("", looks, rows_of(columns))), Section("", figure)]
