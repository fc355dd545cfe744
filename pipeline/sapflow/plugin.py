"""What a plugin may import. docs/extending.md describes it; every other module is internal."""

from sapflow.analyses.cells import count, limits, number
from sapflow.analyses.scope import GroupedOptions, Scope, table
from sapflow.datasets.table import Column
from sapflow.derive.adam import Endpoint, columns
from sapflow.derive.records import Records
from sapflow.derive.study import Study
from sapflow.display import Row, Table
from sapflow.spec.models import EndpointOptions, OutputOptions, VariableOptions
from sapflow.spec.options import Kind, Name
from sapflow.spec.where import Expression

__all__ = [
    "Column",
    "Endpoint",
    "EndpointOptions",
    "Expression",
    "GroupedOptions",
    "Kind",
    "Name",
    "OutputOptions",
    "Records",
    "Row",
    "Scope",
    "Study",
    "Table",
    "VariableOptions",
    "columns",
    "count",
    "limits",
    "number",
    "table",
]
