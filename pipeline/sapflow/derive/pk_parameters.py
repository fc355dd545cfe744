"""Pharmacokinetic parameters of each concentration profile, by non-compartmental analysis."""

import math
from collections import defaultdict
from dataclasses import dataclass
from typing import Literal, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from sapflow.datasets.table import NAN, Column, Floats, Indices, sort_order
from sapflow.derive import adam
from sapflow.derive.adam import Endpoint, Trace
from sapflow.derive.records import Records
from sapflow.derive.study import Study
from sapflow.findings import InputError
from sapflow.spec.models import EndpointOptions
from sapflow.spec.options import Kind, Name, Positive
from sapflow.spec.where import Expression
from sapflow.stats.nca import Profile, Trapezoids
from sapflow.stats.rounding import fixed

Code = Literal[
    "CMAX", "TMAX", "AUCLST", "AUCTAU", "AUCIFO", "AUCPEO", "LAMZHL", "CLF", "VZF", "ARAUC",
    "CLST", "TLST", "LAMZ", "LAMZNPT", "R2ADJ",
]  # fmt: skip
PARAMETERS: dict[Code, str] = {
    "CMAX": "Cmax ({})",
    "TMAX": "Tmax (h)",
    "AUCLST": "AUClast (h·{})",
    "AUCTAU": "AUCtau (h·{})",
    "AUCIFO": "AUCinf (h·{})",
    "AUCPEO": "AUCinf extrapolated (%)",
    "LAMZHL": "Half-life (h)",
    "CLF": "CL/F (L/h)",
    "VZF": "Vz/F (L)",
    "ARAUC": "Accumulation ratio of AUCtau",
    "CLST": "Clast ({})",
    "TLST": "Tlast (h)",
    "LAMZ": "Terminal rate (1/h)",
    "LAMZNPT": "Points in the terminal fit",
    "R2ADJ": "Adjusted R² of the terminal fit",
}
_MG_PER_LITRE = {"pg/mL": 1e-6, "ng/mL": 1e-3, "ug/mL": 1.0, "ug/L": 1e-3, "mg/L": 1.0}


class PkParameters(EndpointOptions):
    """Cmax, AUC, half-life, clearance and more after extravascular doses, each with its PARAMCD. Goes to ADPP."""

    dataset: Name = "adpc"
    """The concentrations."""
    where: Expression | None = None
    """Which records belong to profiles."""
    parameter: Expression = Expression("PARAM")
    """The analyte."""
    visit: Expression = Expression("AVISIT")
    """What the samples of one profile share."""
    time: Expression = Expression("ARRLT")
    """The actual hours since the dose. The last sample up to the dose is placed at 0."""
    value: Expression = Expression("AVAL")
    """The concentration."""
    unit: Literal["pg/mL", "ng/mL", "ug/mL", "ug/L", "mg/L"]
    """Its unit."""
    below_limit: Expression
    """The records below the limit of quantification, such as `AVALC =: '<'`. They count as 0."""
    embedded_below_limit: Literal["zero", "missing"] = "zero"
    """What they count as between two values above the limit."""
    dose: Expression | None = None
    """The dose in mg, for clearance and volume."""
    interval_hours: Positive | None = None
    """The time between doses, for AUCtau."""
    steady_state: Expression | None = None
    """The records of profiles at steady state. Their clearance is from AUCtau, and they have no AUCinf."""
    trapezoids: Trapezoids = "linear_up_log_down"
    """How the curve runs between samples. A fall to 0 is linear, but with `log_down_to_zero` it has no area."""
    min_adjusted_r2: float | None = Field(None, gt=0, lt=1)
    """What rests on a terminal fit that is worse is listed, but not summarised."""
    max_extrapolated_percent: float | None = Field(None, gt=0, lt=100)
    """What rests on an area that is extrapolated further is listed, but not summarised."""

    @model_validator(mode="after")
    def _steady_state_has_interval(self) -> Self:
        if self.steady_state is not None and self.interval_hours is None:
            raise ValueError("'steady_state' needs 'interval_hours'")
        return self


class Parameter(NamedTuple):
    value: float
    doubt: str = ""
    """Why it is missing, or is not summarised."""

    def over(self, other: "Parameter") -> "Parameter":
        if other.value == 0:
            return Parameter(NAN, "No concentration above the limit")
        return Parameter(self.value / other.value, self.doubt or other.doubt)


class Analysed(NamedTuple):
    subject: int
    analyte: str
    visit: str
    steady: bool
    dose: float
    trace: Trace
    """The sample that is Cmax."""
    parameters: dict[Code, Parameter]


@dataclass(eq=False)
class ProfileParameters(Endpoint):
    options: PkParameters

    described_as = "an endpoint of kind pk_parameters"


def parameters_of(profile: Profile, dose: float, steady: bool, options: PkParameters) -> dict[Code, Parameter]:
    fit, poor_fit = profile.terminal, ""
    none = "" if profile.cmax else "No concentration above the limit"
    if math.isnan(fit.rate):
        poor_fit = none or "No terminal phase: it needs 3 falling values after Cmax"
    elif fit.adjusted_r2 < (options.min_adjusted_r2 or -math.inf):
        poor_fit = f"Adjusted R² is {fixed(fit.adjusted_r2, 3)}, below {options.min_adjusted_r2:g}"

    def area(total: float, extrapolated: float) -> Parameter:
        if extrapolated != 0 and poor_fit:
            return Parameter(total, poor_fit)
        too_far = 100 * extrapolated > (options.max_extrapolated_percent or 100) * total
        return Parameter(
            total, f"{fixed(100 * extrapolated / total, 1)}% of the area is extrapolated" if too_far else ""
        )

    unfitted = poor_fit if math.isnan(fit.rate) else ""
    found: dict[Code, Parameter] = {
        "CMAX": Parameter(profile.cmax),
        "TMAX": Parameter(profile.tmax, none),
        "AUCLST": Parameter(profile.auc_last),
        "LAMZHL": Parameter(fit.half_life, poor_fit),
        "CLST": Parameter(profile.clast, none),
        "TLST": Parameter(profile.tlast, none),
        "LAMZ": Parameter(fit.rate, poor_fit),
        "LAMZNPT": Parameter(fit.points, unfitted),
        "R2ADJ": Parameter(fit.adjusted_r2, unfitted),
    }
    if options.interval_hours is not None:
        found["AUCTAU"] = area(*profile.auc_to(options.interval_hours))
    if not steady:
        tail = profile.auc_infinity - profile.auc_last
        found["AUCIFO"] = area(profile.auc_infinity, tail)
        found["AUCPEO"] = Parameter(100 * tail / profile.auc_infinity, poor_fit)
    if options.dose is not None:
        amount = Parameter(dose / _MG_PER_LITRE[options.unit]) if dose > 0 else Parameter(NAN, "No dose")
        found["CLF"] = amount.over(found["AUCTAU" if steady else "AUCIFO"])
        found["VZF"] = found["CLF"].over(found["LAMZ"])
    return found


def pk_parameters(study: Study, name: str, options: PkParameters) -> ProfileParameters:
    source = study.dataset(options.dataset)
    selected, time, value = _samples(study, source, options)
    dose = np.full(len(selected), NAN) if options.dose is None else source.numbers(options.dose, selected)
    steady = source.where(options.steady_state, default=False)[selected]
    traces, profiles = source.traces(options.value, selected), defaultdict(list)
    analyte, visit = source.texts(options.parameter, selected), source.texts(options.visit, selected)
    for i, key in enumerate(zip(source.subject[selected].tolist(), analyte, visit, strict=True)):
        profiles[key].append(i)

    analysed = []
    for (subject, *keys), own in profiles.items():
        first, doses = own[0], np.unique(dose[own][~np.isnan(dose[own])])
        if len(doses) > 1 or len(set(steady[own])) > 1:
            message = f"the dose or 'steady_state' differs between the samples of {keys[1]}. Check them, and 'visit'."
            raise InputError(source.finding(selected[first], "wrong_value", message, "error"))
        if time[own].max() <= 0:
            source.report(selected[first], "pk_profile", f"{keys[1]} has no sample after the dose, so no parameters")
            continue
        given = float(doses[0]) if len(doses) else NAN
        profile = _profile(source, selected[own], time[own], value[own], steady[first], options)
        parameters = parameters_of(profile, given, steady[first], options)
        peak = traces[own[int(np.argmax(value[own] == profile.cmax))]]
        analysed.append(Analysed(subject, keys[0], keys[1], steady[first], given, peak, parameters))
        for doubt in dict.fromkeys(parameter.doubt for parameter in parameters.values() if parameter.doubt):
            codes = ", ".join(code for code, parameter in parameters.items() if parameter.doubt == doubt)
            source.report(selected[first], "pk_parameter", f"{keys[1]}: {codes} left out of summaries. {doubt}.")
    _add_accumulation(analysed)

    rows = [(one, code, one.parameters[code]) for one in analysed for code in PARAMETERS if code in one.parameters]
    columns = adam.columns(
        [one.trace for one, _, _ in rows],
        PARAMCD=[code for _, code, _ in rows],
        PARAM=[PARAMETERS[code].format(options.unit) for _, code, _ in rows],
        PARCAT1=[one.analyte for one, _, _ in rows],
        AVISIT=[one.visit for one, _, _ in rows],
        AVAL=[parameter.value for _, _, parameter in rows],
        ANL01FL=["" if parameter.doubt else "Y" for _, _, parameter in rows],
        REASON=[parameter.doubt for _, _, parameter in rows],
    )
    if f"{options.visit.name}N" in source.names:
        numbers = dict(zip(visit, source.numbers(Expression(f"{options.visit.name}N"), selected), strict=True))
        columns["AVISITN"] = Column.of([numbers[one.visit] for one, _, _ in rows], "number", "Analysis Visit (N)")
    return ProfileParameters(adam.positions(one.subject for one, _, _ in rows), columns, "adpp", options)


def concentrations(source: Records, selected: Indices, value: Expression, below_limit: Expression) -> Floats:
    """The selected concentrations, with 0 for those below the limit."""
    measured, values = ~source.where(below_limit)[selected], np.zeros(len(selected))
    values[measured] = source.numbers(value, selected[measured])
    if wrong := selected[values < 0].tolist():
        message = f"{value} is negative. Correct it, or 'below_limit'."
        raise InputError(*(source.finding(position, "wrong_value", message, "error") for position in wrong))
    return values


def _samples(study: Study, source: Records, options: PkParameters) -> tuple[Indices, Floats, Floats]:
    """The records with a concentration, by subject, profile and time."""
    selected = study.select(source, options.where, options.population)
    keys = [source.evaluate(key).take(selected) for key in (options.parameter, options.visit)]
    time, value = (
        source.numbers(options.time, selected),
        concentrations(source, selected, options.value, options.below_limit),
    )
    unplaced = np.isnan(time) | keys[1].missing
    for position in selected[unplaced & ~np.isnan(value)].tolist():
        source.report(position, "pk_profile", f"the sample lacks {options.time} or {options.visit}, and is left out")
    order = sort_order([Column(source.subject[selected], "number"), *keys, Column(time, "number")])
    order = order[(~unplaced & ~np.isnan(value))[order]]
    return selected[order], time[order], value[order]


def _profile(
    source: Records, positions: Indices, time: Floats, value: Floats, steady: bool, options: PkParameters
) -> Profile:
    """Without a sample before the dose, a first dose starts from 0, and steady state from the lowest value."""
    if len(twice := np.flatnonzero(np.diff(time) == 0)):
        other = source.describe(positions[twice[0]])
        message = (
            f"has a second sample at {time[twice[0]]:g} h, beside {other}. Check 'where', 'parameter' and 'visit'."
        )
        raise InputError(source.finding(positions[twice[0] + 1], "duplicate_key", message, "error"))
    before = value[time <= 0]
    start = before[-1] if len(before) else value.min() if steady else 0
    if not len(before):
        source.report(positions[0], "pk_profile", f"there is no sample before the dose; {start:g} is used at time 0")
    time, value = np.append(0, time[time > 0]), np.append(start, value[time > 0])
    if options.embedded_below_limit == "missing":
        seen = np.cumsum(value > 0)
        kept = (value > 0) | (seen == 0) | (seen == seen[-1])
        time, value = time[kept], value[kept]
    return Profile(time, value, options.trapezoids)


def _add_accumulation(analysed: list[Analysed]) -> None:
    """AUCtau at steady state over that after the subject's one single dose, if the dose is the same."""
    singles = defaultdict(list)
    for one in analysed:
        if not one.steady:
            singles[one.subject, one.analyte].append(one)
    for one in analysed:
        if one.steady and len(own := singles[one.subject, one.analyte]) == 1:
            changed = abs(one.dose - own[0].dose) > 0
            ratio = one.parameters["AUCTAU"].over(own[0].parameters["AUCTAU"])
            one.parameters["ARAUC"] = Parameter(NAN, "The dose has changed") if changed else ratio


ENDPOINTS = {"pk_parameters": Kind(PkParameters, pk_parameters)}
