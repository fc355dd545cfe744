"""A derivation's method in words, written from its entry in the spec."""

import inspect
from typing import Any

from sapflow.spec.models import Entry
from sapflow.spec.options import Kind, Options

_NOT_RULES = ("kind", "sap", "label", "adam")


def method_text(kind: Kind, options: Entry, unsaid: tuple[str, ...] = ()) -> str:
    """The kind's rule, then every setting that it runs with, whether the spec gave it or left the default."""
    rules = [" ".join(inspect.cleandoc(part.__doc__).split()) for part in (kind.options, kind.function) if part.__doc__]
    lines = [f"{options.kind}: {' '.join(rules)}", *settings(options, (*_NOT_RULES, *unsaid))]
    return "\n".join([*lines, *([f"SAP {', '.join(options.sap)}"] if options.sap else [])])


def settings(options: Options, unsaid: tuple[str, ...] = ()) -> list[str]:
    return [
        f"{field.alias or name}: {_shown(value)}"
        for name, field in type(options).model_fields.items()
        if name not in unsaid and (value := getattr(options, name)) not in (None, "", [], {})
    ]


def _shown(value: Any) -> str:
    if isinstance(value, Options):
        return f"{{{'; '.join(settings(value))}}}"
    if isinstance(value, dict):
        return f"{{{'; '.join(f'{key}: {_shown(item)}' for key, item in value.items())}}}"
    if isinstance(value, list | tuple):
        return f"[{'; '.join(map(_shown, value))}]"
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.15g}" if isinstance(value, float) else str(value)
