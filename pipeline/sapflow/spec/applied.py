"""A descriptive estimand derives nothing itself, so something else in the spec must apply its strategies."""

from collections.abc import Iterator
from typing import Any

from sapflow.findings import Finding, where_of
from sapflow.spec.models import Spec
from sapflow.spec.options import Options
from sapflow.spec.where import Expression


def unapplied_strategies(spec: Spec) -> Iterator[Finding]:
    """Each estimand whose variable of kind intercurrent_event is in no filter, itself or through other variables."""
    variables = [item for own in spec.variables.values() for item in own.items()]
    filtered = set(_names([spec.outputs, spec.populations, spec.endpoints], only_under="where"))
    while more := {n for key, rule in variables if key in filtered for n in _names(rule)} - filtered:
        filtered |= more
    applied = {str(getattr(rule, "estimand", "")).upper() for key, rule in variables if key in filtered}
    for name, estimand in spec.estimands.items():
        if estimand and estimand.in_words and estimand.strategies and name.upper() not in applied:
            remedy = "Derive a variable of kind intercurrent_event from it, and use that in the outputs' 'where'."
            message = f"nothing applies the hypothetical strategies of estimand {name}. {remedy}"
            yield Finding("spec", message, where_of(name))


def _names(value: Any, only_under: str = "") -> Iterator[str]:
    """The variables in the expressions that a part of the spec holds, at any depth."""
    if isinstance(value, Expression) and not only_under:
        yield from value.names
    elif isinstance(value, Options | dict):
        for key, part in value.items() if isinstance(value, dict) else value:
            yield from _names(part, "" if key == only_under else only_under)
    elif isinstance(value, list):
        for part in value:
            yield from _names(part, only_under)
