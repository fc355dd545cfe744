"""Turn a spec file into a `Spec`, collecting every mistake with its line."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from sapflow.findings import Finding, InputError, Located, spec_error, suggestion, unknown, where_of
from sapflow.spec import expand, models
from sapflow.spec.applied import unapplied_strategies
from sapflow.spec.document import locate, read_document
from sapflow.spec.estimands import DERIVED_KIND, Estimand, variable_of
from sapflow.spec.options import SAS_NAME, Kind, Options
from sapflow.spec.review import Review
from sapflow.spec.snapshots import Blinding, CutRule, Snapshot
from sapflow.spec.strata import Stratification

M = TypeVar("M", bound=Options)


@dataclass(frozen=True)
class Kinds:
    """The kinds that a spec may use, by name."""

    variables: dict[str, Kind]
    endpoints: dict[str, Kind]
    outputs: dict[str, Kind]
    designs: dict[str, Kind]


def load_spec(path: Path, kinds_for: Callable[[list[str]], Kinds]) -> tuple[models.Spec, Kinds, list[Finding]]:
    """Read a spec; `kinds_for` is given its plugins. Raises only if nothing more can be checked."""
    raw, findings = read_document(path)
    loader = _Loader(findings, str(path))
    _check_version(raw, path)
    document = loader.model(models.Document, {k: v for k, v in raw.items() if v is not None}, "the spec")
    if document is None:
        raise InputError(*findings)
    kinds = kinds_for(document.plugins)
    loader.use_defaults(document.defaults, kinds)
    spec = models.Spec(
        path,
        document,
        loader.model(models.StudyInfo, document.study, "study") or models.StudyInfo(protocol=""),
        loader.model(models.Conventions, document.conventions, "conventions") or models.Conventions(),
        loader.model(models.Checks, document.checks, "checks") or models.Checks(),
        loader.model(models.Page, document.page, "page") or models.Page(),
        None if document.blinding is None else loader.model(Blinding, document.blinding, "blinding"),
        loader.model(Review, document.review, "review") or Review(),
    )
    _load_datasets(spec, kinds, loader)
    spec.populations = loader.of_model(document.populations, "population", models.Population)
    spec.strata = loader.of_model(_as_mappings(document.strata, "factors"), "set of strata", Stratification)
    spec.estimands = loader.estimands = loader.of_model(document.estimands, "estimand", Estimand)
    spec.snapshots = loader.of_model(document.snapshots, "snapshot", Snapshot)
    spec.cut = {name: loader.model(CutRule, entry, name) for name, entry in document.cut.items()}
    spec.designs = loader.of_kinds(document.designs.items(), "design", kinds.designs)
    for name, entry in document.columns.items():
        spec.columns[name] = loader.model(models.ColumnSet, {"groupings": entry}, name)
    spec.endpoints = loader.of_kinds(document.endpoints.items(), "endpoint", kinds.endpoints)
    _add_endpoints_of_estimands(spec, kinds, loader)
    numbered = [(_output_id(entry, path), entry) for entry in document.outputs]
    outputs = loader.of_kinds(numbered, "output", kinds.outputs)
    spec.outputs = {name: options for name, options in outputs.items() if options is not None}
    if not findings:  # an entry that failed its checks may be the one that applies them
        findings += unapplied_strategies(spec)
    return spec, kinds, findings


def check_entry(model: type[M], entry: Any, name: str, where: str) -> M:
    """One entry that is given outside a spec, checked as it would be within one."""
    loader = _Loader([], where)
    options = loader.model(model, entry, name)
    if options is None or loader.findings:
        raise InputError(*loader.findings)
    return options


def _check_version(raw: Any, path: Path) -> None:
    current = models.FORMAT_VERSION
    if not isinstance(raw, dict):
        message = f"a spec is a mapping that starts with 'format_version: {current}'"
        raise InputError(Finding("spec", message, str(path)))
    version = raw.get("format_version")
    if isinstance(version, str) and version != str(current):
        raise spec_error(f"this sapflow reads format_version {current}, not {version}. Upgrade it.", version)


def _load_datasets(spec: models.Spec, kinds: Kinds, loader: "_Loader") -> None:
    declared = spec.document.datasets
    if models.SUBJECTS not in declared:
        message = "'datasets' needs one named adsl, with a record for each subject. 'file' can name its file."
        raise InputError(*loader.findings, Finding("spec", message, locate(declared) or loader.file))
    for name, entry in declared.items():
        options = spec.datasets[name] = loader.model(models.DatasetOptions, entry, name)
        variables = list(options.variables.items()) if options else []
        if name == models.SUBJECTS:
            variables += spec.document.variables.items()
        elif variables and not SAS_NAME.fullmatch(name):
            message = f"'{name}' gains variables, so it is written as XPT and needs a name of up to 8 characters"
            loader.findings.append(Finding("spec", message, where_of(name)))
        derived = loader.of_kinds(variables, "variable", kinds.variables)
        spec.variables[name] = {Located(key.upper(), where_of(key)): value for key, value in derived.items()}


def _as_mappings(entries: Mapping[str, Any], key: str) -> dict[str, Any]:
    return {name: {key: entry} if isinstance(entry, str | list) else entry for name, entry in entries.items()}


def _add_endpoints_of_estimands(spec: models.Spec, kinds: Kinds, loader: "_Loader") -> None:
    taken = {name.upper() for name in spec.endpoints}
    for name, estimand in spec.estimands.items():
        if estimand is None:
            if name.upper() not in taken:
                spec.endpoints[name] = None
        elif estimand.derivation is not None and (name.upper() in taken or variable_of(name, spec.estimands) == name):
            if name.upper() in taken or not SAS_NAME.fullmatch(name):
                rule = "a name that no endpoint has, of a letter and at most 7 more letters, digits or underscores"
                message = f"estimand '{name}' derives records with its name as PARAMCD, so it needs {rule}"
                loader.findings.append(Finding("spec", message, where_of(name)))
                spec.estimands[name] = None
                continue
            entry = {"kind": DERIVED_KIND, "estimand": name, "label": estimand.label}
            spec.endpoints[name] = loader.model(kinds.endpoints[DERIVED_KIND].options, entry, name)


def _output_id(entry: Any, path: Path) -> str:
    given = entry.get("id") if isinstance(entry, dict) else None
    where = locate(entry) or str(path)
    return given if isinstance(given, str) else Located(f"the output at {where}", where)


class _Loader:
    def __init__(self, findings: list[Finding], file: str) -> None:
        self.findings = findings
        self.file = file
        self.allowance = expand.Allowance(file)
        self.defaults: Mapping[str, dict[str, Any]] = {}
        self.estimands: dict[str, Estimand | None] = {}

    @contextmanager
    def reporting(self, where: str = "") -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.findings.extend(error.placed(where or self.file).findings)

    def model(self, model: type[M], entry: Any, name: str) -> M | None:
        self.allowance.spend(entry)
        try:
            return model.model_validate({} if entry is None else entry, context=self.findings)
        except ValidationError as error:
            fallback = where_of(name) or locate(entry) or self.file
            self.findings.extend(_explain(detail, entry, name, fallback) for detail in error.errors())
            return None

    def use_defaults(self, defaults: Mapping[str, dict[str, Any]], kinds: Kinds) -> None:
        scopes = {"endpoints": list(kinds.endpoints.values()), "outputs": list(kinds.outputs.values())}
        scopes |= {
            name: [kind] for name, kind in (kinds.variables | kinds.endpoints | kinds.outputs | kinds.designs).items()
        }
        self.defaults = defaults
        for scope, keys in defaults.items():
            if scope not in scopes:
                self.findings.extend(unknown("kind or section", scope, scopes).findings)
                continue
            valid = sorted({key for kind in scopes[scope] for key in kind.options.spec_keys()})
            for key in keys:
                if key not in valid:
                    self.findings.extend(unknown("key", key, valid).findings)

    def entries(self, given: Iterable[tuple[str, Any]], what: str) -> dict[str, expand.Entry | None]:
        """A section's entries, after `for_each` and `extends`."""
        repeated: dict[str, expand.Entry] = {}
        result: dict[str, expand.Entry | None] = {}
        taken: set[str] = set()
        for written_name, entry in given:
            with self.reporting(where_of(written_name)):
                if not isinstance(entry, dict | None):
                    result[written_name] = None
                    raise spec_error(f"{what} '{written_name}' must be a mapping of keys and values")
                for name, copy in expand.repeat(written_name, entry or {}, self.allowance):
                    if name.upper() in taken:
                        raise spec_error(f"{what} '{name}' is defined twice")
                    repeated[name] = copy
                    taken.add(name.upper())
        for name in repeated:
            result[name] = None
            with self.reporting(where_of(name)):
                result[name] = expand.inherit(name, repeated)
        return result

    def of_model(self, given: Mapping[str, Any], what: str, model: type[M]) -> dict[str, M | None]:
        """A section's entries, all checked against one model."""
        entries = self.entries(given.items(), what)
        return {name: None if entry is None else self.model(model, entry, name) for name, entry in entries.items()}

    def of_kinds(self, given: Iterable[tuple[str, Any]], what: str, kinds: dict[str, Kind]) -> dict[str, Any]:
        """A section's entries, each checked against the options of its kind."""
        result: dict[str, Any] = {}
        for name, entry in self.entries(given, what).items():
            result[name] = None
            if entry is not None:
                with self.reporting(where_of(name)):
                    result[name] = self._of_kind(name, entry, what, kinds)
        return result

    def _of_kind(self, name: str, entry: expand.Entry, what: str, kinds: dict[str, Kind]) -> Any:
        if what in ("variable", "endpoint") and not SAS_NAME.fullmatch(name):
            rule = "a letter and at most 7 more letters, digits or underscores"
            raise spec_error(f"{what} '{name}' goes into an XPT file, so its name must be {rule}")
        kind = entry.get("kind")
        if not isinstance(kind, str):
            raise spec_error(f"{what} '{name}' needs a 'kind': one of {', '.join(kinds)}")
        if kind not in kinds:
            raise unknown(f"kind of {what}", kind, kinds)
        model = kinds[kind].options
        keys = model.spec_keys()
        own = entry
        for scope in (kind, f"{what}s"):
            entry = expand.overlay(entry, {k: v for k, v in self.defaults.get(scope, {}).items() if k in keys})
        if what == "output" and "estimand" in keys and isinstance(entry.get("estimand"), str):
            taken = self._keys_from(entry["estimand"], own)
            entry = entry | {k: v for k, v in taken.items() if k in keys and k not in own}
        return self.model(model, entry, name)

    def _keys_from(self, name: str, own: expand.Entry) -> expand.Entry:
        """What an output takes from the estimand that it names."""
        key = next((key for key in self.estimands if key.upper() == name.upper()), None)
        if key is None:
            raise unknown("estimand", name, self.estimands)
        estimand = self.estimands[key]
        if estimand is None:
            raise InputError
        if estimand.in_words:
            raise spec_error(f"estimand {key} is descriptive, so it gives an output nothing to analyze", name)
        if other := next((k for k in own if k in ("endpoint", "dataset", "where") and own[k] is not None), None):
            raise spec_error(f"estimand {key} already says what is analyzed, so leave out '{other}'", other)
        shared = ("population", "columns", "dataset", "where", "control", "strata")
        taken = {k: getattr(estimand, k) for k in shared} | {"endpoint": variable_of(key, self.estimands)}
        return taken if estimand.is_time_to_event else taken | {"measure": estimand.summary}


def _explain(detail: ErrorDetails, entry: Any, name: str, where: str) -> Finding:
    """A pydantic error in the spec's own terms, at the deepest line that its path reaches."""
    node, keys = entry, []
    for step in detail["loc"]:
        if isinstance(node, dict) and step in node:
            key = next(key for key in node if key == step)
            keys += [key] if isinstance(key, Located) else []
            node, where = node[step], where_of(node[step]) or where_of(key) or where
        elif isinstance(node, list) and isinstance(step, int) and step < len(node):
            node, where = node[step], locate(node[step]) or where
    subject = " > ".join([name, *keys])
    given, message = detail["input"], detail["msg"]
    if detail["type"] == "missing":
        message = f"the key '{detail['loc'][-1]}' is required"
    elif detail["type"] == "value_error":
        message = message.removeprefix("Value error, ")
    elif detail["type"] == "literal_error" and isinstance(given, str):
        choices = detail["ctx"]["expected"].replace(" or ", ", ").replace("'", "").split(", ")
        message = f"'{given}' is not allowed. {suggestion(given, choices)}"
    else:
        wanted = "be a mapping" if detail["type"] in ("model_type", "dict_type") else message
        wanted = wanted.removeprefix("Input should ").partition(", unable")[0].replace("valid ", "")
        shown = {dict: "a mapping", list: "a list", type(None): "empty"}.get(type(given), f"'{given}'")
        message = f"should {wanted}, but is {shown}" if wanted.startswith("be ") else wanted.lower()
    return Finding("spec", f"{subject}: {message}", where)
