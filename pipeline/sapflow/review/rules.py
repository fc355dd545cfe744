"""The subjects, populations and derivation rules of a run, as review/study.js holds them."""

import inspect
from collections.abc import Iterable, Iterator, Mapping

from pydantic import BaseModel

from sapflow.analyses.groups import all_of
from sapflow.datasets.table import Dataset, number_text
from sapflow.derive.adam import Endpoint
from sapflow.derive.estimands import EstimandVariable
from sapflow.derive.progression_free import ProgressionFreeSurvival
from sapflow.derive.study import Study, entry
from sapflow.review.set_aside import set_aside, weighed_input
from sapflow.review.store import SUBJECTS_PER_FILE, Json, pack
from sapflow.spec.models import NOT_RULES, SUBJECTS, EndpointOptions, Entry
from sapflow.spec.where import Expression

_NOT_AN_ENDPOINT = ("dataset", "population", "description", "estimand", "strategy")


def rules_of(study: Study, adam: Mapping[str, Dataset]) -> Json:
    """Only what this run has derived."""
    spec, size = study.spec, len(study.subjects)
    derived = {name: options for name, options in spec.endpoints.items() if options and study.has("endpoint", name)}
    endpoints = {name.upper(): _endpoint(study, name, options, adam) for name, options in derived.items()}
    of_endpoints = {rule["dataset"] for rule in endpoints.values()}
    return {
        "subjects": study.subjects.column("USUBJID").values.tolist(),
        "subjects_per_file": SUBJECTS_PER_FILE,
        "populations": {
            name.upper(): {"label": options.label or name, "set": pack(study.population(name), size)}
            for name, options in spec.populations.items()
            if options and study.has("population", name)
        },
        "endpoints": endpoints,
        "datasets": {
            name: {"label": dataset.label, "dated": "ASTDT" in dataset.columns, "rules": _variables(study, name)}
            for name, dataset in adam.items()
            if name not in of_endpoints
        },
    }


def population_filter(study: Study, name: str) -> str:
    options = entry(study.spec.populations, name, "population")[1]
    return all_of(options.within and population_filter(study, options.within), options.where)


def _endpoint(study: Study, name: str, options: EndpointOptions, adam: Mapping[str, Dataset]) -> Json:
    endpoint, records = study.endpoint(name, Endpoint), study.endpoint_records(name)
    columns, settings, weighing = records.data.columns, list(_settings(options)), options
    if isinstance(options, EstimandVariable):
        estimand = entry(study.spec.estimands, options.estimand, "estimand")[1]
        deciding = ("endpoint", "intercurrent_events", *["responses"] * (not estimand.is_time_to_event))
        settings += [pair for pair in _settings(estimand) if pair[0].startswith(deciding)]
        plain = entry(study.spec.endpoints, estimand.endpoint or "", "endpoint")[1]
        if isinstance(plain, ProgressionFreeSurvival):  # which the estimand derives anew
            settings, weighing = [*settings, *_settings(plain)], plain
    known = {other.upper() for other in study.spec.endpoints if study.has("endpoint", other)} - {name.upper()}
    named = [
        value.upper()
        for key, value in settings
        if isinstance(value, str) and key.rpartition(" > ")[2] not in _NOT_AN_ENDPOINT
    ]
    used = [variable for _, value in settings if isinstance(value, Expression) for variable in value.names]
    of_subjects = adam[SUBJECTS].columns if SUBJECTS in adam else {}
    return {
        "label": options.label,
        "kind": options.kind,
        "sap": options.sap,
        "dataset": options.adam or endpoint.adam,
        "codes": sorted(set(columns["PARAMCD"].values)),
        "categories": {n: sorted(set(columns[n].texts())) if n in columns else [""] for n in ("PARCAT1", "PARCAT2")},
        "variables": list(columns),
        "population": (options.population or "").upper(),
        "settings": joined_by_key(settings),
        "inputs": [other for other in dict.fromkeys(named) if other in known],
        "weighs": weighed_input(study, name, weighing),
        "subject_variables": [variable for variable in dict.fromkeys(used) if variable in of_subjects],
        "set_aside": set_aside(study, name, weighing),
        "summary": (inspect.getdoc(type(options)) or "").partition("\n\n")[0].replace("\n", " "),
    }


def _variables(study: Study, dataset: str) -> dict[str, str]:
    """The rule of each derived variable, as far as the spec states it."""
    variables = next((own for name, own in study.spec.variables.items() if name.lower() == dataset), {})
    return {name.upper(): _stated(options) for name, options in variables.items() if options}


def _stated(options: Entry) -> str:
    settings = joined_by_key(
        [pair for pair in _settings(options) if pair[0].partition(" > ")[0] in options.model_fields_set]
    )
    return "; ".join([options.kind, *(f"{key}: {text}" for key, text in settings)])


def _settings(value: object, key: str = "") -> Iterator[tuple[str, object]]:
    """Every single value in an entry of the spec, defaults included, under the path of its keys."""
    if isinstance(value, BaseModel | dict):
        for name, inner in value.items() if isinstance(value, dict) else value:
            if key or name not in NOT_RULES:
                yield from _settings(inner, f"{key} > {name}" if key else name)
    elif isinstance(value, list | tuple):
        for number, inner in enumerate(value, 1):
            yield from _settings(inner, f"{key} {number}" if isinstance(inner, BaseModel) and len(value) > 1 else key)
    elif value is not None and value != "":
        yield key, value


def joined_by_key(settings: Iterable[tuple[str, object]]) -> list[tuple[str, str]]:
    """Each key once, with all its values."""
    texts: dict[str, list[str]] = {}
    for key, value in settings:
        text = number_text(value) if isinstance(value, float) else str(value)
        texts.setdefault(key, []).append(text.lower() if isinstance(value, bool) else text)
    return [(key, ", ".join(parts)) for key, parts in texts.items()]
