"""The table of anti-drug and neutralizing antibodies: incidence, titer, onset and duration."""

import numpy as np

from sapflow.analyses.continuous import ONE_PLACE, Line, Precision, summary_rows
from sapflow.analyses.groups import is_one_of
from sapflow.analyses.scope import Scope, TimeUnit
from sapflow.analyses.summary import TableOptions, finish, sizes
from sapflow.datasets.table import Mask
from sapflow.derive.antibodies import BOOSTED, INDUCED, PERSISTENT, PRE_EXISTING, TRANSIENT, AntibodyResponses
from sapflow.display import Keys, Row, Table
from sapflow.spec.options import Kind, Many, Name
from sapflow.spec.where import Expression


class AntibodyTable(TableOptions):
    """Subjects with antibodies at baseline, afterwards and at any time, and the titer, onset and duration."""

    endpoint: Name
    """An endpoint of kind antibody_response."""
    unit: TimeUnit = "days"
    """The unit of onset and duration."""
    statistics: Many[Line] = ["n", "median", "min_max"]
    """The lines for titer, onset and duration."""


def antibody_table(scope: Scope, options: AntibodyTable) -> Table:
    rules = scope.study.endpoint(options.endpoint, AntibodyResponses).options
    records, groups = scope.one_each(options.endpoint), scope.groups(options)

    def having(variables: list[str], *values: str) -> tuple[Mask, str]:
        """The subjects with one of these values in any of the variables, and that as a condition."""
        holds = np.logical_or.reduce([np.isin(records.column(name).values, values) for name in variables])
        return scope.having(records, holds), " or ".join(is_one_of(Expression(name), values) for name in variables)

    def count(keys: Keys, among: Mask, variables: list[str], *values: str) -> Row:
        counted, condition = having(variables, *values)
        return Row(keys, scope.counts(groups, counted, among), condition)

    def incidence(time: str, variables: list[str]) -> tuple[list[Row], Mask]:
        tested, condition = having(variables, "POSITIVE", "NEGATIVE")
        rows = [Row((time,)), Row((time, "n"), sizes(groups, tested), condition)]
        rows.append(count((time, "ADA positive"), tested, variables, "POSITIVE"))
        if rules.neutralizing is not None:
            rows.append(count((time, "NAb positive"), tested, [f"NAB{name}" for name in variables], "POSITIVE"))
        return rows, tested

    def numbers(label: str, variable: str, divisor: float, precision: Precision) -> list[Row]:
        values = records.column(variable).values / divisor
        precision = precision if options.decimals is None else options.decimals
        return [Row((label,)), *summary_rows((label,), groups, records.subject, values, options.statistics, precision)]

    later, evaluable = incidence("After baseline", ["POSTC"])
    emergent = ("After baseline", "Treatment-emergent ADA")
    later += [
        count(emergent, evaluable, ["AVALC"], INDUCED, BOOSTED),
        count((*emergent, "Induced"), evaluable, ["AVALC"], INDUCED),
        count((*emergent, "Boosted"), evaluable, ["AVALC"], BOOSTED),
        count((*emergent, "Persistent"), evaluable, ["COURSE"], PERSISTENT),
        count((*emergent, "Transient"), evaluable, ["COURSE"], TRANSIENT),
        count(("After baseline", "Pre-existing ADA, not boosted"), evaluable, ["AVALC"], PRE_EXISTING),
    ]
    blocks = [incidence("At baseline", ["BASEC"])[0], later, incidence("At any time", ["BASEC", "POSTC"])[0]]
    if rules.titer is not None:
        scale = f" ({rules.titer_scale})" * (rules.titer_scale != "dilution")
        blocks.append(numbers(f"Highest titer after baseline{scale}", "PEAK", 1, None))
    days, places = scope.conventions.days_per(options.unit), 0 if options.unit == "days" else ONE_PLACE
    blocks.append(numbers(f"Onset of treatment-emergent ADA ({options.unit})", "ASTDY", days, places))
    blocks.append(numbers(f"Duration of treatment-emergent ADA ({options.unit})", "ADURN", days, places))
    scope.notes += [
        "ADA: anti-drug antibody. "
        + "NAb: neutralizing antibody. " * (rules.neutralizing is not None)
        + "Percentages are of n, the subjects with an ADA result in the period.",
        "Induced: positive after the first dose, but not at baseline. Boosted: a titer at least "
        f"{rules.boost_fold:g} times that of a positive baseline. Persistent: over at least "
        f"{rules.persistent_days} days, or at the last sample.",
        "Onset counts the day of the first dose as 1. Duration runs from the first to the last treatment-emergent "
        "sample, and counts both days.",
    ]
    return finish(scope, options, groups, blocks)


OUTPUTS = {"antibody_table": Kind(AntibodyTable, antibody_table)}
