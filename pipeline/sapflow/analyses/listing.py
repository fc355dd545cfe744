"""A listing of the records of any dataset or endpoint."""

from pydantic import Field

from sapflow.analyses.scope import Scope
from sapflow.datasets.table import Column, Indices, map_distinct, sort_order
from sapflow.derive.records import Records
from sapflow.display import Listing, ListingColumn
from sapflow.findings import collect
from sapflow.spec.models import OutputOptions
from sapflow.spec.options import Decimals, Kind, Many, Name, Options
from sapflow.spec.where import Expression
from sapflow.stats.rounding import fixed


class Listed(Options):
    """A column of a listing. A variable name alone will do."""

    shorthand = "variable"

    variable: Expression
    """A variable of the records or their subjects, or an expression such as `AGE || '/' || SEX`."""
    label: str = ""
    """By default the variable's label."""
    decimals: Decimals | None = None
    """By default a number is shown as recorded."""
    levels: dict[str, str] = {}
    """Texts to show in place of values."""


class ListingOptions(OutputOptions):
    """Records, one to a row."""

    dataset: Name | None = None
    """The dataset to list, if not ADSL."""
    endpoint: Name | None = None
    """An endpoint to list, in place of a dataset."""
    where: Expression | None = None
    """Which records to list."""
    keys: Many[Listed] = [Listed(variable=Expression("USUBJID"), label="Subject")]
    """The first columns. They sort the rows, print when they change, and repeat if the listing is too wide."""
    variables: list[Listed] = Field(min_length=1)
    """The other columns."""
    order: Many[Expression] = []
    """What sorts the rows after the keys. Remaining ties go by the other columns."""


def listing(scope: Scope, options: ListingOptions) -> Listing:
    records = scope.records(options.dataset, options.endpoint)
    selected = scope.selected(records, options.where)
    sorting = [
        *(key.variable for key in options.keys),
        *options.order,
        *(v.variable for v in options.variables),
    ]
    selected = selected[sort_order([column.take(selected) for column in collect(records.evaluate, sorting)])]
    columns = [(listed, True) for listed in options.keys] + [(listed, False) for listed in options.variables]
    return Listing([_column(records, selected, listed, key) for listed, key in columns], records.subject[selected])


def _column(records: Records, selected: Indices, listed: Listed, key: bool) -> ListingColumn:
    column: Column = records.evaluate(listed.variable).take(selected)
    label, decimals = listed.label or column.label or str(listed.variable), listed.decimals
    texts = column.texts()
    if decimals is not None:
        column = records.typed(listed.variable, "number", selected)
        texts = map_distinct(column.values, lambda value: fixed(value, decimals) if value == value else "")
    if listed.levels:
        return ListingColumn(label, [listed.levels.get(text, text) for text in texts.tolist()], None, key)
    return ListingColumn(label, texts.tolist(), column.values.tolist() if column.type == "number" else None, key)


OUTPUTS = {"listing": Kind(ListingOptions, listing)}
