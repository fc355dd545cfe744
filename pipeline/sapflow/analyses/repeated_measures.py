"""The mixed model for repeated measures: the table of least-squares means and differences, and their plot."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import model_validator

from sapflow.analyses import cells
from sapflow.analyses.arms import pairs
from sapflow.analyses.continuous import recorded_decimals
from sapflow.analyses.groups import Group, how_many
from sapflow.analyses.scope import GroupedOptions, Scope, table
from sapflow.analyses.visits import VisitOptions, by_visit
from sapflow.datasets.table import Floats, Indices, Mask
from sapflow.derive.records import Records
from sapflow.display import Axis, Cell, Figure, Placed, Row, Section, Series, TextRow
from sapflow.spec.options import Decimals, Kind, Many, Name
from sapflow.spec.where import Expression
from sapflow.stats.linear_model import FixedEffects
from sapflow.stats.mmrm import DfMethod, Estimate, Mmrm, NotEstimable

AVERAGE = "Average over visits"


class MmrmOptions(GroupedOptions):
    """Keys of the outputs of a mixed model for repeated measures."""

    dataset: Name
    """The measurements."""
    where: Expression | None = None
    """Which records enter the model: those after baseline, one for each subject, parameter and visit."""
    parameter: Expression = Expression("PARAM")
    """Each value of it has its own model and page."""
    visit: Expression = Expression("AVISIT")
    """The visit. Its numeric companion, such as AVISITN, gives the order."""
    value: Expression = Expression("CHG")
    """The response."""
    control: Name
    """The arm of `columns` with which the others are compared."""
    covariates: Many[Expression] = []
    """Continuous effects besides arm, visit and arm by visit, such as BASE."""
    factors: Many[Expression] = []
    """Categorical effects, such as the stratification factors."""
    by_visit: Many[Expression] = []
    """Those covariates and factors that also interact with visit."""
    df: DfMethod = "kenward-roger"
    """The method for degrees of freedom. Kenward-Roger also adjusts the standard errors."""

    @model_validator(mode="after")
    def _effects_are_distinct(self) -> Self:
        effects = [str(effect).upper() for effect in (*self.covariates, *self.factors)]
        if len(set(effects)) < len(effects):
            raise ValueError("a variable is named twice among 'covariates' and 'factors'")
        for effect in self.by_visit:
            if str(effect).upper() not in effects:
                raise ValueError(f"{effect} is in 'by_visit', so it must be in 'covariates' or 'factors' too")
        return self


@dataclass
class Model:
    """One parameter's fit. Arms and visits are numbered as they are shown."""

    parameter: str
    arms: list[Group]
    visits: dict[str, Mask]
    """The subjects who are in the model with a value at each visit."""
    analysed: Mask
    values: Floats
    method: DfMethod
    confidence: float
    fit: Mmrm | None = None
    weights: dict[tuple[int, str], Floats] = field(default_factory=dict)
    """Of each least-squares mean, by arm and visit. An arm has none at a visit where it has no value."""

    def estimate(self, visits: list[str], arm: int, control: int | None = None) -> Estimate:
        """An arm's mean over these visits, or its difference from the control's."""
        signs = {arm: 1} if control is None else {arm: 1, control: -1}
        if self.fit is None or any((each, visit) not in self.weights for each in signs for visit in visits):
            return Estimate()
        terms = [sign * self.weights[each, visit] for each, sign in signs.items() for visit in visits]
        return self.fit.estimate(np.sum(terms, axis=0) / len(visits), self.method, self.confidence)


def _arms(scope: Scope, options: MmrmOptions) -> tuple[list[Group], int]:
    """The arms in the order of the column set, without those that pool others, and which is the control."""
    compared = pairs(scope, options.columns, options.control)
    arms = [compared[0].control]
    for arm, _ in compared:
        arms += [arm] * (not any((arm.members & other.members).any() for other in arms))
    order = [group.label for group in scope.groups(options)]
    arms.sort(key=lambda arm: order.index(arm.label) if arm.label in order else len(order))
    return arms, [arm.label for arm in arms].index(compared[0].control.label)


def _models(scope: Scope, options: MmrmOptions, arms: list[Group]) -> Iterator[Model]:
    records = scope.records(options.dataset)
    effects = [*options.covariates, *options.factors]
    complete = np.logical_and.reduce([~records.evaluate(e).missing for e in (options.value, *effects)])
    _describe(scope, options)
    selection = VisitOptions.model_construct(**{key: getattr(options, key) for key in ("where", "parameter", "visit")})
    for parameter, visits in by_visit(scope, records, selection, options.value):
        valued = np.concatenate(list(visits.values()))
        if len(lacking := valued[~complete[valued]]):
            subjects = scope.identifiers[scope.having(records, lacking)]
            message = f"{parameter}: {len(lacking)} values of {len(subjects)} subjects lack an effect and are left out"
            scope.notes.append(f"{message}.")
            scope.warn("missing_covariate", f"{message}: {', '.join(subjects)}")
        used = {visit: own[complete[own]] for visit, own in visits.items()}
        model = Model(
            parameter,
            arms,
            visits={visit: scope.having(records, own) for visit, own in used.items()},
            analysed=scope.having(records, valued[complete[valued]]),
            values=records.numbers(options.value, valued),
            method=options.df,
            confidence=scope.conventions.confidence,
        )
        try:
            _fit(model, records, {visit: own for visit, own in used.items() if len(own)}, options)
        except NotEstimable as reason:
            scope.not_estimable(f"The model of {parameter}", str(reason))
        else:
            _explain_gaps(scope, model)
        yield model


def _fit(model: Model, records: Records, visits: dict[str, Indices], options: MmrmOptions) -> None:
    if not visits:
        raise NotEstimable("no value has all the effects")
    used = np.concatenate(list(visits.values()))
    subject, visit = records.subject[used], np.repeat(np.arange(len(visits)), list(map(len, visits.values())))
    arm = np.argmax([group.members[subject] for group in model.arms], axis=0)
    effects: dict[str, NDArray[Any]] = {str(e).upper(): records.numbers(e, used) for e in options.covariates}
    effects |= {str(e).upper(): records.evaluate(e).take(used).ranks() for e in options.factors}
    terms = [["arm"], ["visit"], ["arm", "visit"], *([name] for name in effects)]
    terms += [[str(effect).upper(), "visit"] for effect in options.by_visit]
    design = FixedEffects({"arm": arm, "visit": visit} | effects, terms)
    model.fit = Mmrm(records.numbers(options.value, used), design.matrix, subject, visit)
    labels = list(visits)
    for i, j in set(zip(arm.tolist(), visit.tolist(), strict=True)):
        model.weights[i, labels[j]] = design.least_squares_mean(arm=i, visit=j)


def _explain_gaps(scope: Scope, model: Model) -> None:
    for index, arm in enumerate(model.arms):
        gaps = [visit for visit in model.visits if np.isnan(model.estimate([visit], index).estimate)]
        empty = [visit for visit in gaps if (index, visit) not in model.weights]
        confounded = [visit for visit in gaps if visit not in empty]
        for visits, why in ((empty, "it has no value there"), (confounded, "the effects are confounded")):
            if visits:
                scope.not_estimable(f"The LS mean of {model.parameter} in {arm.label} at {', '.join(visits)}", why)


def _describe(scope: Scope, options: MmrmOptions) -> None:
    effects = ["arm", "visit", "arm by visit", *map(str, (*options.covariates, *options.factors))]
    effects += [f"{effect} by visit" for effect in options.by_visit]
    scope.notes.append(
        f"Mixed model for repeated measures of {options.value} on {', '.join(effects[:-1])} and {effects[-1]}; "
        f"unstructured covariance, REML, {options.df.title()} degrees of freedom, no imputation."
    )
    held = ["covariates at their mean"] * bool(options.covariates)
    held += ["the levels of each factor weighted equally"] * bool(options.factors)
    scope.notes.append(f"LS mean: least-squares mean{', with ' * bool(held)}{' and '.join(held)}.")


class MmrmTable(MmrmOptions):
    """Least-squares means at each visit, and each arm's difference from the control."""

    average: bool = True
    """Whether to add the average over all visits, each weighted equally."""
    decimals: Decimals | None = None
    """Of means, differences and limits; standard errors get one more. By default one more than the data have."""


def mmrm_table(scope: Scope, options: MmrmTable) -> list[Section]:
    (arms, control), sections = _arms(scope, options), []
    for model in _models(scope, options, arms):
        decimals = recorded_decimals(model.values) + 1 if options.decimals is None else options.decimals
        spans = {visit: [visit] for visit in model.visits}
        spans |= {AVERAGE: list(model.visits)} if options.average and len(spans) > 1 else {}
        blocks = [[Row(("Subjects in the model",), _sizes(arms, model.analysed))]]
        blocks += [_block(scope, model, label, visits, control, decimals) for label, visits in spans.items()]
        sections.append(Section(model.parameter, table(arms, blocks)))
    scope.notes.append("p-values are two-sided, and not adjusted for multiplicity.")
    return sections or [Section("", table(arms, []))]


def _sizes(arms: list[Group], subjects: Mask) -> list[Cell]:
    return [cells.number("n", how_many(arm.members & subjects)).about(arm.members, subjects) for arm in arms]


def _block(scope: Scope, model: Model, label: str, visits: list[str], control: int, decimals: int) -> list[Row]:
    arms, reference = model.arms, model.arms[control]

    def parts(found: Estimate, subjects: Mask) -> list[Cell]:
        shown = cells.result("estimate", found.estimate, decimals), cells.result("se", found.se, decimals + 1)
        value = Cell("{} ({})", (*shown, cells.hidden("df", found.df)))
        made = value, cells.limits(found.lower, found.upper, decimals), cells.p_value(found.p)
        return [cell.about(subjects, model.analysed) for cell in made]

    means = [parts(model.estimate(visits, i), arm.members) for i, arm in enumerate(arms)]
    differences = [
        parts(model.estimate(visits, i, control), arm.members | reference.members) if i != control else [Cell()] * 3
        for i, arm in enumerate(arms)
    ]
    lines = {
        "LS mean (SE)": [own[0] for own in means],
        f"{scope.interval_label} of LS mean": [own[1] for own in means],
        f"Difference from {reference.label} (SE)": [own[0] for own in differences],
        f"{scope.interval_label} of difference": [own[1] for own in differences],
        "p-value": [own[2] for own in differences],
    }
    sizes = [Row((label, "n"), _sizes(arms, model.visits[label]))] if len(visits) == 1 else []
    return [Row((label,)), *sizes, *(Row((label, name), line) for name, line in lines.items())]


class MmrmPlot(MmrmOptions):
    """Each arm's least-squares mean at each visit, with its confidence interval."""

    y_label: str = "LS mean change from baseline"
    """The label of the vertical axis."""
    references: Many[float] = [0]
    """Heights of reference lines."""


def mmrm_plot(scope: Scope, options: MmrmPlot) -> list[Section]:
    arms, _ = _arms(scope, options)
    sections = [Section(model.parameter, _plot(model, options)) for model in _models(scope, options, arms)]
    scope.notes.append(f"Points are LS means, and bars their {scope.interval_label}.")
    return sections or [Section("", Figure(Axis(), Axis()))]


def _plot(model: Model, options: MmrmPlot) -> Figure:
    ticks = list(map(float, range(len(model.visits))))
    x_axis = Axis("Visit", (-0.5, len(ticks) - 0.5), ticks, list(model.visits))
    figure = Figure(x_axis, Axis(options.y_label), y_references=options.references, under_title="Subjects")
    for index, arm in enumerate(model.arms):
        found = [model.estimate([visit], index) for visit in model.visits]
        x = [tick + 0.06 * (index - (len(model.arms) - 1) / 2) for tick in ticks]
        low, high = [mean.lower for mean in found], [mean.upper for mean in found]
        figure.series.append(Series("means", x, [mean.estimate for mean in found], index, arm.label, "", low, high))
        sizes = [_sizes([arm], subjects)[0] for subjects in model.visits.values()]
        figure.under.append(TextRow(arm.label, [size.text for size in sizes]))
        for visit, size, mean in zip(model.visits, sizes, found, strict=True):
            drawn = tuple(cells.hidden(name, getattr(mean, name)) for name in ("estimate", "lower", "upper"))
            for cell in (size, Cell("", drawn).about(arm.members, model.analysed)):
                figure.numbers += [Placed(arm.path, (visit,), result, cell.basis) for result in cell.results]
    return figure


OUTPUTS = {"mmrm_table": Kind(MmrmTable, mmrm_table), "mmrm_plot": Kind(MmrmPlot, mmrm_plot)}
