"""Single-arm designs in stages: a rule as a protocol states it, or Simon's as a search finds it."""

from functools import cached_property
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from sapflow.analyses import cells
from sapflow.analyses.designs.one_arm import RateDesign, Subjects
from sapflow.analyses.designs.planning import Alpha, Plan, Power, percent, plain_table
from sapflow.design.multistage import Rule, Stage
from sapflow.design.simon import SimonDesigns, simon_designs
from sapflow.display import Axis, Cell, Figure, Placed, Row, Section, Series, Table, TextRow
from sapflow.findings import spec_error
from sapflow.spec.models import Conventions
from sapflow.spec.options import Count, Kind, Many, Name
from sapflow.stats.rounding import fixed, round_half_away

_EXACT = "Probabilities are exact. Alpha (one-sided) and power are those of ending efficacious at p0 and at p1."
_EARLY = "An early stop is one before the last stage, for either reason."


class StagedDesign(RateDesign):
    """Keys of designs that decide on counts of responders."""

    population: Name | None = None
    """The subjects of its track, for `stage_decisions`. By default all."""

    @property
    def rule(self) -> Rule:
        raise NotImplementedError

    def shortfalls(self) -> list[str]:
        """Where the rule does not deliver what is claimed for it."""
        return []


class Multistage(StagedDesign):
    """A single-arm rule of one or more stages, with its exact error rates, early stopping and expected size."""

    subjects: Many[Annotated[Subjects, Field(le=2000)]] = Field(min_length=1, max_length=100)
    """The subjects by the end of each stage, as in [12, 35]."""
    futile_at_most: Many[Count | None]
    """For each stage, the most responders with which it is futile, or null. One number is that of the last stage."""
    efficacious_at_least: Many[Count | None]
    """For each stage, the fewest responders with which it is efficacious, written likewise."""
    alpha: Alpha | None = None
    """The one-sided false-positive rate that the protocol states. A higher true one is a finding."""
    power: Power | None = None
    """The power that the protocol states. A lower true one is a finding."""

    @property
    def rule(self) -> Rule:
        bounds = []
        for key in ("futile_at_most", "efficacious_at_least"):
            given = getattr(self, key)
            if len(given) not in (1, len(self.subjects)):
                raise ValueError(f"'{key}' needs a number or null for each of the {len(self.subjects)} stages")
            bounds.append([None] * (len(self.subjects) - len(given)) + given)
        return Rule(tuple(map(Stage, self.subjects, *bounds)))

    @model_validator(mode="after")
    def _decides_every_count(self) -> Self:
        _ = self.rule
        return self

    def shortfalls(self) -> list[str]:
        alpha, power = (self.rule.characteristics(rate).success for rate in (self.p0, self.p1))
        missed = []
        if self.alpha and _as_stated(alpha, self.alpha) > self.alpha:
            missed.append(f"alpha of {percent(self.alpha)}")
        if self.power and _as_stated(power, self.power) < self.power:
            missed.append(f"power of {percent(self.power)}")
        delivered = f"its alpha is {fixed(100 * alpha, 2)}% and its power {fixed(100 * power, 2)}%"
        return [f"the rule does not deliver the stated {' or '.join(missed)}: {delivered}."] * bool(missed)


def _as_stated(true: float, stated: float) -> float:
    """Rounded as the stated figure may have been, and at least to a tenth of a percent."""
    return float(round_half_away(true, max(3, len(f"{stated:.8f}".rstrip("0")) - 2)))


class Simon(StagedDesign):
    """Simon's optimal and minimax two-stage designs, by exhaustive search."""

    alpha: Alpha
    """The highest one-sided false-positive rate."""
    power: Power
    """The least power."""
    max_subjects: int = Field(150, ge=2, le=1000)
    """Where the search ends."""
    use: Literal["optimal", "minimax"] = "optimal"
    """The one that is plotted and monitored."""

    @cached_property
    def found(self) -> SimonDesigns:
        found = simon_designs(self.p0, self.p1, self.alpha, self.power, self.max_subjects)
        if found is None:
            wanted = f"an alpha of {percent(self.alpha)} and a power of {percent(self.power)}"
            message = f"no two-stage design of up to {self.max_subjects} subjects has {wanted}. Raise 'max_subjects'."
            raise spec_error(message)
        return found

    @property
    def rule(self) -> Rule:
        return self.found.optimal if self.use == "optimal" else self.found.minimax


def multistage(options: Multistage, conventions: Conventions) -> Plan:
    decimals = conventions.percent_decimals
    sections = [
        Section("Operating characteristics", _characteristics(options, decimals)),
        Section("Stages", _stages(options, decimals)),
        Section("", _curves(options, decimals)),
    ]
    return Plan(sections, [_EXACT, _EARLY], options.shortfalls())


def bound_cells(stage: Stage) -> list[Cell]:
    bounds = {"futile_at_most": stage.futile_at_most, "efficacious_at_least": stage.efficacious_at_least}
    return [cells.DASH if count is None else cells.number(name, count) for name, count in bounds.items()]


BOUND_HEADINGS = [("Responders", "Futile at most"), ("Responders", "Efficacious at least")]


def _chance(statistic: str, probability: float | None, decimals: int) -> Cell:
    return cells.DASH if probability is None else cells.number(statistic, 100 * probability, decimals)


def _characteristics(options: Multistage, decimals: int) -> Table:
    rows = []
    for label, rate, stated in (
        ("Alpha, at p0", options.p0, options.alpha),
        ("Power, at p1", options.p1, options.power),
    ):
        found = options.rule.characteristics(rate)
        chances = {"rate": rate, "stated": stated, "efficacious": found.success, "early_stop": found.early_stop}
        size = cells.number("expected_subjects", found.expected_subjects, 1)
        rows.append(Row((label,), [*(_chance(name, value, decimals) for name, value in chances.items()), size]))
    success = [("Ends efficacious (%)", "Stated"), ("Ends efficacious (%)", "Exact")]
    return plain_table("", ["True rate (%)", *success, "Stops early (%)", "Expected subjects"], rows)


def _stages(options: Multistage, decimals: int) -> Table:
    rule, rows = options.rule, []
    under = [rule.characteristics(rate) for rate in (options.p0, options.p1)]
    for i, stage in enumerate(rule.stages):
        stopping = [
            _chance("probability", None if bound is None else chances[i], decimals)
            for found in under
            for bound, chances in zip(stage[1:], (found.stop_futile, found.stop_efficacious), strict=True)
        ]
        rows.append(
            Row((f"Stage {i + 1}",), [cells.number("subjects", stage.subjects), *bound_cells(stage), *stopping])
        )
    ends = [(f"Ends here at {rate} (%)", way) for rate in ("p0", "p1") for way in ("Futile", "Efficacious")]
    return plain_table("", ["Subjects in all", *BOUND_HEADINGS, *ends], rows)


def _curves(options: StagedDesign, decimals: int) -> Figure:
    """The operating characteristics over the true response rate, with p0 and p1 marked."""
    rule, end = options.rule, min(100, 10 * int(np.ceil(10 * (2 * options.p1 - options.p0) - 1e-9)))
    ticks, rates = list(range(0, end + 1, 5 if end <= 60 else 10)), list(range(end + 1))
    found = [rule.characteristics(rate / 100) for rate in rates]
    figure = Figure(
        Axis("True response rate (%)", (0, end), [*map(float, ticks)]),
        Axis("Probability (%)", (0, 102), list(range(0, 101, 20))),
        x_references=[100 * options.p0, 100 * options.p1],
        under_title=f"Dashed lines: p0 = {percent(options.p0)} and p1 = {percent(options.p1)}",
    )
    curves = {"Ends efficacious (%)": [100 * at.success for at in found]}
    if len(rule.stages) > 1:
        curves["Stops early (%)"] = [100 * at.early_stop for at in found]
    for style, (label, heights) in enumerate(curves.items()):
        figure.series.append(Series("lines", [*map(float, rates)], heights, style, label.removesuffix(" (%)")))
    for label, values in (curves | {"Expected subjects": [at.expected_subjects for at in found]}).items():
        results = [cells.result("estimate", values[tick], decimals) for tick in ticks]
        figure.under.append(TextRow(label, [result.text for result in results]))
        figure.numbers += [Placed((), (label, f"{tick}%"), r) for tick, r in zip(ticks, results, strict=True)]
    return figure


def simon(options: Simon, conventions: Conventions) -> Plan:
    decimals, rows = conventions.percent_decimals, []
    for name, rule in options.found._asdict().items():
        null, target = (rule.characteristics(rate) for rate in (options.p0, options.p1))
        row = [_chance("p0", options.p0, decimals), _chance("p1", options.p1, decimals)]
        for stage in rule.stages:
            row += [cells.number("subjects", stage.subjects), bound_cells(stage)[0]]
        chances = {"alpha": null.success, "power": target.success, "early_stop": null.early_stop}
        row += [_chance(statistic, value, decimals) for statistic, value in chances.items()]
        rows.append(Row((name.capitalize(),), [*row, cells.number("expected_subjects", null.expected_subjects, 1)]))
    stages = [(stage, part) for stage in ("Stage 1", "Both stages") for part in ("Subjects", "Futile at most")]
    at_null = [("At p0", "Stops early (%)"), ("At p0", "Expected subjects")]
    table = plain_table("Design", ["p0 (%)", "p1 (%)", *stages, "Alpha (%)", "Power (%)", *at_null], rows)
    method = (
        f"Of Simon's two-stage designs with up to {options.max_subjects} subjects, the optimal has the least expected "
        "size at p0 and the minimax the least full size. With more responders than are futile in both stages, "
        "the treatment is efficacious."
    )
    return Plan(
        [Section("", table), Section(f"{options.use.capitalize()} design", _curves(options, decimals))],
        [method, _EXACT],
    )


DESIGNS = {"multistage": Kind(Multistage, multistage), "simon": Kind(Simon, simon)}
