"""The arms of a comparison: which group of a column set is the control, and which are compared with it."""

from typing import NamedTuple

from sapflow.analyses.groups import Group, split
from sapflow.analyses.scope import Scope
from sapflow.datasets.table import Mask
from sapflow.derive.study import entry
from sapflow.findings import spec_error, unknown
from sapflow.spec.snapshots import withheld


class Pair(NamedTuple):
    arm: Group
    control: Group

    @property
    def label(self) -> str:
        return f"{self.arm.label} vs {self.control.label}"

    @property
    def members(self) -> Mask:
        return self.arm.members | self.control.members

    def within(self, subjects: Mask) -> "Pair":
        return Pair(*(Group(group.path, group.members & subjects) for group in self))


def pairs(scope: Scope, columns: str | None, control: str) -> list[Pair]:
    """Each arm with the control, which is named by its value or label. Totals are not compared."""
    if scope.study.look.blinded == "pooled":
        raise withheld("the comparison of arms")
    if columns is None:
        raise spec_error("a comparison needs 'columns', the column set of the arms", control)
    grouping, *inner = entry(scope.study.spec.columns, columns, "column set")[1].groupings
    if inner:
        raise spec_error(f"the column set {columns} nests, but arms are one variable. Use 'by' for the rest.", columns)
    subjects, labels = scope.study.subjects, grouping.levels or {}
    if (lacking := scope.population & subjects.evaluate(grouping.variable).missing).any():
        first = scope.identifiers[lacking][0]
        message = f"{grouping.variable} is missing for {lacking.sum()} subjects, such as {first}, so they have no arm."
        raise spec_error(f"{message} Narrow the population.", columns)

    value = next((value for value, label in labels.items() if label == control), control)
    pools = {label: values for label, values in grouping.pooled.items() if value not in values}
    among = scope.population if labels else scope.study.population(None)  # an arm may be empty in this population
    groups = {
        group.label: Group(group.path, group.members & scope.subjects)
        for group in split(subjects, grouping.model_copy(update={"total": None, "pooled": pools}), among)
        if group.label != grouping.missing
    }
    if labels.get(value, value) not in groups:
        raise unknown(f"level of {grouping.variable}", control, groups)
    reference = groups.pop(labels.get(value, value))
    arms = [group for group in groups.values() if labels or group.size]
    if not groups:
        raise spec_error(f"{grouping.variable} has no arm to compare with '{control}'", control)
    return [Pair(arm, reference) for arm in arms or groups.values()]
