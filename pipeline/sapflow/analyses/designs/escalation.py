"""The 3+3 design, with or without accelerated titration: its planning figures, and the table that monitors it."""

from collections.abc import Iterator
from typing import Annotated, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from sapflow.analyses import cells
from sapflow.analyses.designs.planning import Plan, design_named, percent, plain_table, words
from sapflow.analyses.groups import Group, how_many
from sapflow.analyses.scope import Scope, table
from sapflow.datasets.table import Mask
from sapflow.derive.dose_limiting import Toxicities
from sapflow.design.escalation import FULL, Level, Rule, Step, escalation_probability
from sapflow.display import Axis, Cell, Figure, Placed, Row, Section, Series, Table
from sapflow.findings import spec_error, suggestion
from sapflow.spec.models import Conventions, DesignOptions, OutputOptions
from sapflow.spec.options import Kind, Labels, Many, Name
from sapflow.spec.where import Expression

Rate = Annotated[float, Field(ge=0, le=1)]
MOST_DOSES_IN_SCENARIOS = 12
"""The courses that a trial can take double with each dose."""


class ThreePlusThree(DesignOptions):
    """Escalate after 0 of 3 or 1 of 6 subjects with a dose-limiting toxicity (DLT); go back after 2."""

    doses: Labels = Field(min_length=1)
    """The dose levels from the lowest: the values that the data hold, or a mapping from each to its label."""
    start: Name | None = None
    """The starting dose, if not the lowest."""
    accelerated_until: Name | None = None
    """Treat one subject at each level, until the first DLT or until this dose is reached."""
    mtd_subjects: Annotated[int, Field(ge=3, le=6, multiple_of=3)] = 6
    """The subjects that the maximum tolerated dose (MTD) needs: 6, or 3 if 0 of 3 is enough."""
    dlt_rates: Many[Rate] = Field([0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6], min_length=1)
    """True DLT rates for which to give the probability of escalation."""
    scenarios: dict[str, Many[Rate]] = {}
    """Each scenario's true DLT rate at every dose, for the probability that a dose becomes the MTD."""

    @field_validator("doses", mode="before")
    @classmethod
    def _as_on_the_command_line(cls, doses: object) -> object:
        return doses.split(",") if isinstance(doses, str) else doses

    @model_validator(mode="after")
    def _doses_are_known(self) -> Self:
        for key, dose in (("start", self.start), ("accelerated_until", self.accelerated_until)):
            if dose is not None and dose not in self.doses:
                raise ValueError(f"'{key}' is {dose}, which is not one of 'doses'. {suggestion(dose, self.doses)}")
        if len(set(self.doses.values())) < len(self.doses):
            raise ValueError("two doses have the same label")
        if all(dose.replace(".", "", 1).isdigit() for dose in self.doses) and (
            list(self.doses) != sorted(self.doses, key=float)
        ):
            raise ValueError("'doses' must rise")
        if self.accelerated_until is not None and self.rule.accelerated_until <= self.rule.start:
            raise ValueError("'accelerated_until' must be above the starting dose")
        for label, rates in self.scenarios.items():
            if len(rates) != len(self.doses):
                raise ValueError(f"scenario '{label}' has {len(rates)} rates, but there are {len(self.doses)} doses")
        if self.scenarios and len(self.doses) > MOST_DOSES_IN_SCENARIOS:
            raise ValueError(f"'scenarios' can be computed for up to {MOST_DOSES_IN_SCENARIOS} doses")
        return self

    @property
    def rule(self) -> Rule:
        start, until = (list(self.doses).index(dose) if dose else 0 for dose in (self.start, self.accelerated_until))
        return Rule(start, until, self.mtd_subjects)

    @property
    def description(self) -> str:
        until = self.doses.get(self.accelerated_until or "")
        titration = f"One subject is treated at each level until the first DLT or {until}; then " if until else ""
        return (
            f"{titration}3+3: escalate after 0 of 3 or 1 of 6 subjects with a DLT, and go back after 2. The MTD is the "
            f"highest dose with {'0 of 3 or ' * (self.mtd_subjects < FULL)}at most 1 of 6. "
            "DLT: dose-limiting toxicity; MTD: maximum tolerated dose."
        )


def three_plus_three(options: ThreePlusThree, conventions: Conventions) -> Plan:
    decimals = conventions.percent_decimals
    phases = {"3+3": False} | ({"Accelerated titration": True} if options.accelerated_until else {})
    rows = [
        Row(
            (percent(rate),),
            [
                cells.number("probability", 100 * escalation_probability(rate, fast), decimals)
                for fast in phases.values()
            ],
        )
        for rate in dict.fromkeys(options.dlt_rates)
    ]
    escalation = plain_table("True DLT rate", [("Probability of escalation (%)", phase) for phase in phases], rows)
    sections = [Section("Escalation from one dose", escalation), Section("", _curves(phases))]
    sections += [Section("Whole trial", _scenarios(options, decimals))] if options.scenarios else []
    return Plan(sections, [options.description, "Probabilities are exact, for subjects who are all evaluable."])


def _curves(phases: dict[str, bool]) -> Figure:
    figure = Figure(Axis("True DLT rate (%)", (0, 100)), Axis("Probability of escalation (%)", (0, 102)))
    rates = list(map(float, range(0, 101, 5)))
    for style, (phase, fast) in enumerate(phases.items()):
        chances = [100 * escalation_probability(rate / 100, fast) for rate in rates]
        figure.series.append(Series("lines", rates, chances, style, phase))
        points = zip(rates, chances, strict=True)
        figure.numbers += [Placed((phase,), (f"{x:g}%",), cells.hidden("probability", y)) for x, y in points]
    return figure


def _scenarios(options: ThreePlusThree, decimals: int) -> Table:
    def row(keys: tuple[str, str], rate: float | None, chance: float | None, subjects: float | None) -> Row:
        given = (("rate", rate, 100, decimals), ("probability", chance, 100, decimals), ("subjects", subjects, 1, 1))
        return Row(keys, [Cell() if v is None else cells.number(name, by * v, places) for name, v, by, places in given])

    made = plain_table("Scenario and dose", ["True DLT rate (%)", "Chosen as MTD (%)", "Expected subjects"], [])
    made.blocks = []
    for label, rates in options.scenarios.items():
        selected, subjects = options.rule.behaviour(rates)
        doses = zip(options.doses.values(), rates, selected, subjects, strict=True)
        rows = [Row((label,)), *(row((label, dose), *figures) for dose, *figures in doses)]
        rows.append(row((label, "No MTD: lowest dose too toxic"), None, max(1 - sum(selected), 0), None))
        made.blocks.append([*rows, row((label, "All doses"), None, None, sum(subjects))])
    return made


class EscalationTable(OutputOptions):
    """Subjects and dose-limiting toxicities at each dose level, with the design's next action or its MTD."""

    design: Name
    """A design of kind three_plus_three."""
    endpoint: Name
    """An endpoint of kind dose_limiting_toxicity."""
    dose: Expression
    """The subject's dose level, with the values of the design's `doses`."""


_ACTIONS = ("enrol", "wait", "mtd", "stop")


def escalation_table(scope: Scope, options: EscalationTable) -> Table:
    _, design = design_named(scope, options.design, ThreePlusThree, "a design of kind three_plus_three")
    toxicities = scope.study.endpoint(options.endpoint, Toxicities)
    scope.records(endpoint=options.endpoint)
    status = np.array([toxicities.status.get(s, "") for s in range(len(scope.subjects))], dtype=object)
    groups = _dose_groups(scope, options, design, status != "")
    evaluable, had_dlt = (status == "Y") | (status == "N"), status == "Y"
    levels = [
        Level(
            tuple(bool(had_dlt[s]) for s in toxicities.status if group.members[s] and evaluable[s]),
            *(how_many(group.members & (status == code)) for code in ("PENDING", "NE")),
        )
        for group in groups
    ]
    step, labels = design.rule.next_step(levels), list(design.doses.values())
    scope.notes.append(design.description)
    scope.notes.append(f"The DLT window is days 1 to {toxicities.window_days}. Percentages are of evaluable subjects.")
    scope.notes.append("Pending: still in the window, or with an event that may yet become a DLT.")
    for doubt in _departures(design.rule, levels, labels):
        scope.notes.append(doubt)
        scope.warn("escalation", doubt)

    shown = [*groups, Group(("Total",), scope.subjects)]

    def sizes(label: str, counted: Mask) -> Row:
        return Row(
            (label,), [cells.number("n", how_many(g.members & counted)).about(g.members, counted) for g in shown]
        )

    counts = [sizes("Evaluable", evaluable), sizes("Not evaluable", status == "NE")]
    counts.append(sizes("Pending", status == "PENDING"))
    any_evaluable = [bool((group.members & evaluable).any()) for group in shown]
    limits = scope.exact_limits([Group(g.path, g.members & evaluable) for g in shown], had_dlt)
    rates = [
        Row(("Subjects with a DLT, n (%)",), cells.or_dashes(scope.counts(shown, had_dlt, evaluable), any_evaluable)),
        Row((scope.interval_label,), cells.or_dashes(limits, any_evaluable)),
    ]
    verdicts = [
        _verdict(i, design.rule, levels, step).about(group.members, evaluable, had_dlt)
        for i, group in enumerate(groups)
    ]
    action = words("action", _ACTIONS.index(step.action), _action(step, levels, labels))
    mtd = words("mtd_level", step.level + 1, labels[step.level]) if step.action == "mtd" else None
    mtd = mtd or words("mtd_level", np.nan, "None" if step.action == "stop" else "Not yet determined")
    decisions = [Row(("Status",), [*verdicts, Cell()])]
    for label, cell in (("Next action", action), ("MTD", mtd)):
        decisions.append(Row((label,), [*[Cell()] * len(groups), cell.about(scope.subjects, evaluable, had_dlt)]))
    if step == Step("mtd", len(levels) - 1):
        scope.notes.append("The MTD is the highest dose of the design, so a higher one may be tolerable too.")
    return table(shown, [counts, rates, decisions])


def _dose_groups(scope: Scope, options: EscalationTable, design: ThreePlusThree, treated: Mask) -> list[Group]:
    dose = scope.study.subjects.texts(options.dose)
    if unlisted := set(dose[scope.subjects]) - {*design.doses, ""}:
        message = (
            f"{options.dose} is '{min(unlisted)}' for a subject, which is not among the 'doses' of {options.design}"
        )
        raise spec_error(f"{message}. Add it there.", options.dose)
    for lacking, what in ((dose == "", options.dose), (~treated, f"record of {options.endpoint}")):
        if len(names := scope.identifiers[scope.subjects & lacking]):
            message = f"{len(names)} subjects have no {what}, such as {names[0]}"
            raise spec_error(f"{message}. The population must be the treated subjects of the escalation.", options.dose)
    return [Group((label,), scope.subjects & (dose == value)) for value, label in design.doses.items()]


def _departures(rule: Rule, levels: list[Level], labels: list[str]) -> Iterator[str]:
    for index in rule.left_early(levels):
        yield f"A dose above {labels[index]} was opened, although the results at {labels[index]} did not allow it."
    for level, label in zip(levels, labels, strict=True):
        if len(level.outcomes) > FULL:
            yield (
                f"{label} has {len(level.outcomes)} evaluable subjects, where the rule provides for {FULL}. It counts "
                f"as too toxic with 2 DLTs in the first {FULL}, or with DLTs in a third of all."
            )


def _verdict(index: int, rule: Rule, levels: list[Level], step: Step) -> Cell:
    conditions = {
        "Too toxic": levels[index].too_toxic,
        "MTD": step == Step("mtd", index),
        "Not opened": not levels[index].opened,
        "Above a toxic dose": any(level.too_toxic for level in levels[:index]),
        "Open": index == step.level or levels[index].pending > 0,
        "Left early": index in rule.left_early(levels),
        "Passed": True,
    }
    code = list(conditions.values()).index(True)
    return words("status", code, list(conditions)[code])


def _action(step: Step, levels: list[Level], labels: list[str]) -> str:
    dose, opened = labels[step.level], [i for i, level in enumerate(levels) if level.opened]
    if step.action != "enrol":
        texts = {"wait": f"Await {step.subjects} at {dose}", "mtd": "Dose finding is complete"}
        return texts.get(step.action, "Stop: the lowest dose is too toxic")
    if step.level in opened:
        return f"Enroll {step.subjects} more at {dose}"
    if not opened:
        move = "Start"
    elif step.level + 1 < len(levels) and levels[step.level + 1].too_toxic:
        move = "De-escalate"
    else:
        move = "Escalate"
    return f"{move}: enroll {step.subjects} at {dose}"


DESIGNS = {"three_plus_three": Kind(ThreePlusThree, three_plus_three)}
OUTPUTS = {"escalation_table": Kind(EscalationTable, escalation_table)}
