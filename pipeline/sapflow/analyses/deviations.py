"""The table of protocol deviations."""

from sapflow.analyses.scope import Scope
from sapflow.analyses.summary import TableOptions, finish
from sapflow.derive.deviations import Deviations
from sapflow.display import Row, Table
from sapflow.spec.options import Kind, Name


class DeviationTable(TableOptions):
    """Subjects with a deviation, by category and criterion. A criterion that nobody broke shows zeros."""

    endpoint: Name
    """An endpoint of kind deviations."""


def deviation_table(scope: Scope, options: DeviationTable) -> Table:
    criteria = scope.study.endpoint(options.endpoint, Deviations).criteria
    records, groups = scope.records(endpoint=options.endpoint), scope.groups(options)
    category, term = records.column("DVCAT").values, records.column("DVTERM").values
    anyone = ("Subjects with any deviation",)
    blocks = [[Row(anyone, scope.counts(groups, scope.having(records, term != "")))]]
    for name, texts in criteria.items():
        selections = {(name,): category == name} | {(name, text): (category == name) & (term == text) for text in texts}
        blocks.append(
            [
                Row(keys, scope.counts(groups, scope.having(records, mask)), within=keys[:-1] or anyone)
                for keys, mask in selections.items()
            ]
        )
    scope.notes.append("Cells show subjects (percentage of N). A subject counts once in each row.")
    return finish(scope, options, groups, blocks)


OUTPUTS = {"deviation_table": Kind(DeviationTable, deviation_table)}
