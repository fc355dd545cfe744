"""The summary of drug concentrations at each sampling time, with values below the limit of quantification."""

from typing import Literal

import numpy as np

from sapflow.analyses.continuous import Line, precision_of, summary_rows
from sapflow.analyses.scope import Scope
from sapflow.analyses.summary import TableOptions, finish, sizes
from sapflow.analyses.visits import VisitOptions, by_visit, groups_with_records
from sapflow.datasets.table import Floats, Mask
from sapflow.derive.records import Records
from sapflow.display import Row, Section
from sapflow.findings import InputError
from sapflow.spec.options import Kind, Many, Name
from sapflow.spec.where import Expression

_GEOMETRIC = {"geomean", "geocv"}
_BELOW = {"zero": "count as 0", "missing": "are left out", "value": "count at their imputed value"}


class ConcentrationTable(VisitOptions, TableOptions):
    """Concentrations at each visit and time point, with NALQ, the number above the limit of quantification."""

    dataset: Name = "adpc"
    """The concentrations."""
    value: Expression = Expression("AVAL")
    """The concentration. A record without one does not count, unless it is below the limit."""
    below_limit: Expression
    """The records below the lower limit of quantification, such as `AVALC =: '<'`."""
    below_limit_as: Literal["zero", "missing", "value"] = "zero"
    """What they count as. With `value`, as `value` has them, which may be half the limit."""
    statistics: Many[Line] = ["n", "mean_sd", "cv", "median", "min_max", "geomean", "geocv"]
    """The lines for each time. NALQ follows the first."""


def concentration_table(scope: Scope, options: ConcentrationTable) -> list[Section]:
    records, sections = scope.records(options.dataset), []
    below = records.where(options.below_limit)
    values = _concentrations(scope, records, below, options)
    scope.notes.append(
        f"Values below the limit of quantification {_BELOW[options.below_limit_as]}. NALQ: the number of values "
        "above the limit. CV: coefficient of variation."
    )
    if _GEOMETRIC & set(options.statistics):
        scope.notes.append("Geometric statistics are of the values above 0.")
    for analyte, times in by_visit(scope, records, options, below | ~np.isnan(values)):
        everything = np.concatenate(list(times.values()))
        groups, blocks = groups_with_records(scope, options, records.subject[everything]), []
        decimals = precision_of(values[everything], options.decimals)
        for time, selected in times.items():
            rows = [Row((time,))]
            for line in options.statistics:
                used = selected[values[selected] > 0] if line in _GEOMETRIC else selected
                rows += summary_rows((time,), groups, records.subject[used], values[used], [line], decimals)
            rows.insert(2, Row((time, "NALQ"), sizes(groups, scope.having(records, selected[~below[selected]]))))
            blocks.append(rows)
        sections.append(Section(analyte, finish(scope, options, groups, blocks)))
    return sections or [Section("", finish(scope, options, scope.groups(options), []))]


def _concentrations(scope: Scope, records: Records, below: Mask, options: ConcentrationTable) -> Floats:
    """The values that are summarised. One of 0 or less cannot have been measured, so it must be below the limit."""
    selected = scope.selected(records, options.where)
    values = np.full(len(records), np.nan)
    read = np.flatnonzero(~below | (options.below_limit_as == "value"))
    values[read] = records.numbers(options.value, read)
    if options.below_limit_as == "zero":
        values[below] = 0
    message = (
        f"{options.value} is 0 or less, but \"{options.below_limit}\" does not hold. Correct it, or 'below_limit'."
    )
    if wrong := selected[~below[selected] & (values[selected] <= 0)].tolist():
        raise InputError(*(records.finding(position, "wrong_value", message, "error") for position in wrong))
    if options.below_limit_as == "value":
        for position in selected[below[selected] & np.isnan(values[selected])].tolist():
            records.report(position, "wrong_value", f"is below the limit, but has no {options.value} to count as")
    return values


OUTPUTS = {"concentration_table": Kind(ConcentrationTable, concentration_table)}
