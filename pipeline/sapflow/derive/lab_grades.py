"""CTCAE grades of laboratory values, and their place in the normal range."""

import numpy as np
import pandas as pd

from sapflow.datasets.evaluate import Evaluator
from sapflow.datasets.functions import Mismatch, condition, truth
from sapflow.datasets.table import Column, Floats, Indices, Mask, Texts, group_codes, map_distinct
from sapflow.derive.records import Records
from sapflow.derive.study import Study
from sapflow.derive.variables import DECIMAL_PLACES
from sapflow.findings import Located, spec_error, unknown, where_of
from sapflow.spec import ctcae
from sapflow.spec.models import VariableOptions
from sapflow.spec.options import Kind
from sapflow.spec.where import Expression, Node, names_in

_MEASURED = ("AVAL", "LLN", "ULN", "BASE")
_GRADES = np.array(["0", "1", "2", "3", "4", "5", ""], dtype=object)
_NOT_GRADED = -1
_RANGES = {"H": "HIGH", "L": "LOW", "N": "NORMAL"}


class InRange(VariableOptions):
    value: Expression = Expression("AVAL")
    """The value."""
    lln: Expression = Expression("ANRLO")
    """The lower limit of normal."""
    uln: Expression = Expression("ANRHI")
    """The upper limit of normal."""


class NormalRange(InRange):
    """LOW, NORMAL or HIGH, as ANRIND. A value on a limit is normal; one without any limit is not classed."""


def normal_range(study: Study, records: Records, options: NormalRange) -> Column:
    value, low, high = (records.numbers(e) for e in (options.value, options.lln, options.uln))
    return Column(_range_of(value, low, high), "text", levels=("LOW", "NORMAL", "HIGH"))


def _range_of(value: Floats, low: Floats, high: Floats) -> Texts:
    value, low, high = (np.round(numbers, DECIMAL_PLACES) for numbers in (value, low, high))
    index = np.select([value < low, value > high, (value >= low) | (value <= high)], [0, 2, 1], 3)
    return np.asarray(np.array(["LOW", "NORMAL", "HIGH", ""], dtype=object)[index])


class CtcaeGrade(InRange):
    """The CTCAE grade as text, "0" to "4", as ATOXGRL or ATOXGRH. What cannot be graded stays blank."""

    term: Expression
    """The CTCAE term of each record, such as ATOXDSCH. A record without one is not graded."""
    version: ctcae.Version
    """The version of CTCAE."""
    unit: Expression = Expression("AVALU")
    """The unit of the value, its limits and its baseline."""
    baseline: Expression = Expression("BASE")
    """The baseline value, for the terms that use it."""
    baseline_range: Expression | None = None
    """LOW, NORMAL or HIGH at baseline. By default BNRIND, or without it the baseline within this record's limits."""
    pre_treatment: Expression | None = Expression("ADT is not missing and ADT <= TRTSDT")
    """Records that are graded against ULN alone, since a baseline cannot be graded against itself."""
    symptoms: bool = True
    """Where two grades differ only by symptoms, give the higher."""
    fasting: Expression | None = None
    """The records of fasting values. Grades 1 and 2 of hyperglycemia need one."""
    criteria: list[ctcae.Criterion] = []
    """The study's own criteria, which come before the built-in ones."""


def ctcae_grade(study: Study, records: Records, options: CtcaeGrade) -> Column:
    criteria = [*options.criteria, *ctcae.built_in().criteria]
    terms, units = records.texts(options.term), records.texts(options.unit)
    named = np.flatnonzero(terms != "")
    inputs = _inputs(records, options, named)
    grades = np.full(len(records), _NOT_GRADED)
    codes = group_codes([Column(terms[named], "text"), Column(units[named], "text")])
    for alike in pd.Series(codes).groupby(codes).indices.values():
        first = int(named[alike[0]])
        of_term = [c for c in criteria if terms[first].upper() in map(str.upper, c.term)]
        if not of_term:
            known = dict.fromkeys(term for criterion in criteria for term in criterion.term)
            raise unknown("CTCAE term", Located(terms[first], where_of(options.term)), known)
        own = {name: column.take(alike) for name, column in inputs.items()}
        grades[named[alike]] = _grade_alike(own, units[first], [c for c in of_term if options.version in c.versions])
        ungraded = named[alike][(grades[named[alike]] == _NOT_GRADED) & ~own["AVAL"].missing]
        if len(ungraded):
            check, cause = _why_not_graded(units[first], of_term, options.version)
            records.report(int(ungraded[0]), check, f"{terms[first]} is not graded in {len(ungraded)} records: {cause}")
    _report_mixed_units(records, options, [c for c in criteria if options.version in c.versions], terms, units)
    return Column(_GRADES[grades], "text")


def _report_mixed_units(
    records: Records, options: CtcaeGrade, criteria: list[ctcae.Criterion], terms: Texts, units: Texts
) -> None:
    """A baseline in mg/dL makes any creatinine in umol/L a grade 3."""
    by_baseline = {t.upper() for c in criteria if any("BASE" in e.names for e in c.grades.values()) for t in c.term}
    concerned = map_distinct(terms, lambda term: term.upper() in by_baseline, bool) & (units != "")
    spelled = map_distinct(units, ctcae.plain_unit)
    seen = pd.DataFrame({"subject": records.subject, "term": terms, "unit": spelled})[concerned].drop_duplicates()
    for position in seen.index[seen.duplicated(["subject", "term"])].tolist():
        message = f"{terms[position]} is graded against {options.baseline}, but the subject's values have several units"
        records.report(position, "mixed_units", f"{message}. Convert them to one.")


def _inputs(records: Records, options: CtcaeGrade, named: Indices) -> dict[str, Column]:
    value, low, high, base = (
        records.numbers(e, named) for e in (options.value, options.lln, options.uln, options.baseline)
    )
    negative, no_range = value < 0, (high <= 0) | (low > high)
    for i in np.flatnonzero(negative | (no_range & ~np.isnan(value))).tolist():
        problem = f"the value {value[i]:g}" if negative[i] else f"the normal range {low[i]:g} to {high[i]:g}"
        records.report(int(named[i]), "doubtful_value", f"{problem} is not possible, so the record is not graded")
    value = np.where(negative | no_range, np.nan, value)
    recorded = options.baseline_range or (Expression("BNRIND") if "BNRIND" in records.own_names else None)
    base_range = _range_of(base, low, high)
    if recorded is not None:
        base_range = map_distinct(records.texts(recorded, named), lambda text: _RANGES.get(text.upper(), text.upper()))
    if options.pre_treatment is not None:
        before = records.where(options.pre_treatment)[named]
        base, base_range = np.where(before, high, base), np.where(before, "NORMAL", base_range)
    fasting = records.where(options.fasting, default=False)[named]
    return {
        name: Column(values, "number") for name, values in zip(_MEASURED, (value, low, high, base), strict=True)
    } | {
        "BNRIND": Column(base_range, "text"),
        "SYMPTOMS": condition(np.full(len(named), options.symptoms)),
        "FASTING": condition(fasting),
    }


def _grade_alike(inputs: dict[str, Column], unit: str, criteria: list[ctcae.Criterion]) -> Indices:
    """The grades of records that share a term and a unit."""
    count = len(inputs["AVAL"].values)
    grades, undecided = np.full(count, _NOT_GRADED), np.ones(count, dtype=bool)
    for criterion in criteria:
        factor = ctcae.built_in().factor(unit, criterion.unit)
        if factor is None:
            continue
        scaled = inputs | {name: Column(inputs[name].values * factor, "number") for name in _MEASURED}
        applies = undecided & (_holds(criterion.when, scaled)[0] if criterion.when else True)
        grades[applies & _holds(criterion.grades[min(criterion.grades)], scaled)[1]] = 0
        for grade in sorted(criterion.grades):
            grades[applies & _holds(criterion.grades[grade], scaled)[0]] = grade
        undecided &= ~applies
    return grades


def _holds(expression: Expression, inputs: dict[str, Column]) -> tuple[Mask, Mask]:
    """Where a condition is known to hold, and where it is known not to. A missing number leaves it open."""
    for name in expression.names:
        if name not in inputs:
            raise unknown("name in a grading criterion", Located(name, expression.where), inputs)
    evaluator = Evaluator(inputs, len(inputs["AVAL"].values))

    def decide(node: Node) -> tuple[Mask, Mask]:
        if node.operation in ("any", "all"):
            yes, no = zip(*map(decide, node.operands), strict=True)
            some, every = np.logical_or.reduce, np.logical_and.reduce
            return (some(yes), every(no)) if node.operation == "any" else (every(yes), some(no))
        known = np.ones(evaluator.length, dtype=bool)
        for name in set(names_in(node)) & set(_MEASURED):
            known &= ~inputs[name].missing
        result = truth(evaluator.evaluate(node))
        return known & result, known & ~result

    try:
        return decide(expression.tree)
    except Mismatch as error:
        raise spec_error(f'in "{expression}": {error}', expression) from None


def _why_not_graded(unit: str, criteria: list[ctcae.Criterion], version: str) -> tuple[str, str]:
    criteria = [criterion for criterion in criteria if version in criterion.versions]
    if not criteria:
        return "not_graded", f"there are no criteria by value for it in CTCAE {version}"
    if all(ctcae.built_in().factor(unit, criterion.unit) is None for criterion in criteria):
        known = " or ".join(dict.fromkeys(name for criterion in criteria for name in criterion.unit))
        return (
            "unknown_unit",
            f"the unit '{unit}' is not known for it. Convert to {known}, or add 'criteria'.",
        )
    return "not_graded", "a limit of normal or the baseline is missing"


VARIABLES = {"normal_range": Kind(NormalRange, normal_range), "ctcae_grade": Kind(CtcaeGrade, ctcae_grade)}
