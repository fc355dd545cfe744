"""A derivation's method in words, written from its entry in the spec."""

from collections.abc import Sequence
from typing import Any

from sapflow.derive.estimands import EstimandVariable
from sapflow.derive.study import Study, entry
from sapflow.spec.descriptions import summary
from sapflow.spec.models import NOT_RULES, EndpointOptions, Entry
from sapflow.spec.options import Kind, Options

_STRATEGIES = (
    "Strategies: treatment_policy ignores an intercurrent event; hypothetical uses no data after it; composite counts "
    "it as the event, or as no response unless one came before."
)


def method_text(kind: Kind, options: Entry, unsaid: tuple[str, ...] = ()) -> str:
    """The kind's rule, then every setting that it runs with, whether the spec gave it or left the default."""
    rules = filter(None, map(summary, (kind.options, kind.function)))
    lines = [f"{options.kind}: {' '.join(rules)}", *settings(options, (*NOT_RULES, *unsaid))]
    return "\n".join([*lines, *_sap(options.sap)])


def endpoint_text(study: Study, options: EndpointOptions) -> str:
    """An estimand's own endpoint is another one under its strategies, and so both are stated."""
    if not isinstance(options, EstimandVariable):
        return method_text(study.kinds.endpoints[options.kind], options)
    name, estimand = entry(study.spec.estimands, options.estimand, "estimand")
    key, plain = entry(study.spec.endpoints, estimand.endpoint or "", "endpoint")
    lines = [f"{key} under the strategies of estimand {name}. {_STRATEGIES}"]
    lines += [f"{label}: {_shown(event)}" for label, event in estimand.events.items()]
    lines += [] if estimand.is_time_to_event else [f"responses: {_shown(estimand.responses)}"]
    return "\n".join([*lines, *_sap(estimand.sap), "", f"{key} is {endpoint_text(study, plain)}"])


def with_estimands(study: Study, text: str, options: Entry) -> str:
    """A method, and after it the estimands that its entry names."""
    names = [*filter(None, [getattr(options, "estimand", None)]), *(getattr(options, "estimands", None) or [])]
    estimands = [entry(study.spec.estimands, name, "estimand") for name in names]
    unsaid = ("control",) if study.look.blinded else ()
    return "\n".join([text, *(f"Estimand {name}: {'; '.join(settings(own, unsaid))}" for name, own in estimands)])


def settings(options: Options, unsaid: tuple[str, ...] = ()) -> list[str]:
    return [
        f"{field.alias or name}: {_shown(value)}"
        for name, field in type(options).model_fields.items()
        if name not in unsaid and (value := getattr(options, name)) not in (None, "", [], {})
    ]


def _sap(sections: Sequence[str]) -> list[str]:
    return [f"SAP {', '.join(sections)}"] if sections else []


def _shown(value: Any) -> str:
    if value is None:
        return "missing"
    if isinstance(value, Options):
        return f"{{{'; '.join(settings(value))}}}"
    if isinstance(value, dict):
        return f"{{{'; '.join(f'{key}: {_shown(item)}' for key, item in value.items())}}}"
    if isinstance(value, list | tuple):
        return f"[{'; '.join(map(_shown, value))}]"
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.15g}" if isinstance(value, float) else str(value)
