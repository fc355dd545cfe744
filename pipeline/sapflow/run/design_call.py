"""What `sapflow design` prints: the designs of a spec, one design that is given as options, or help."""

import textwrap
import typing
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import yaml

from sapflow.analyses.designs.planning import doubts_of, plan_of
from sapflow.analyses.kinds import DESIGNS
from sapflow.derive.study import entry
from sapflow.display import Figure
from sapflow.findings import Finding, InputError, Located, collect, suggestion
from sapflow.render.terminal import as_text
from sapflow.run.plugins import load_kinds
from sapflow.spec.descriptions import descriptions, summary
from sapflow.spec.load import check_entry, load_spec
from sapflow.spec.models import Conventions, DesignOptions
from sapflow.spec.options import Options

WIDTH = 100
_USAGE = """\
Usage: sapflow design SPEC [NAME]
       sapflow design KIND --KEY VALUE ...

Print the planning figures of a spec's designs, or of one design that is given here. No data are read.
A list is written 20,35,50 and a mapping '{key: value}'. `sapflow design KIND --help` gives a kind's keys.
--scheduler ADDRESS sends a design's simulations to a Dask cluster.

Kinds:"""
_ONLY_IN_A_SPEC = ("kind", "sap", "population", "estimand", "snapshots", "held")


def answer(arguments: Sequence[str]) -> tuple[list[str], list[Finding]]:
    """The lines to print, and the warnings."""
    if not arguments or "--help" in arguments:
        return list(_kind_help(arguments[0]) if arguments and _kind(arguments[0]) else _general_help()), []
    first, *rest = arguments
    if kind := _kind(first):
        return _planned({kind: _from_options(kind, rest)}, Conventions())
    if not Path(first).exists() and not Path(first).suffix:
        raise _wrong(f"'{first}' is neither a spec file nor a kind of design. {suggestion(first, DESIGNS)}")
    if len(rest) > 1 or any(word.startswith("--") for word in rest):
        raise _wrong("a spec is followed by at most the name of one design. Options go with a kind of design.")
    return _from_spec(Path(first), rest)


def _kind(word: str) -> str:
    return name if (name := word.replace("-", "_")) in DESIGNS else ""


def _wrong(message: str, where: str = "sapflow design") -> InputError:
    return InputError(Finding("call", message, where))


def _from_spec(path: Path, names: Sequence[str]) -> tuple[list[str], list[Finding]]:
    spec, _, findings = load_spec(path, partial(load_kinds, path.parent))
    if errors := [finding for finding in findings if finding.severity == "error"]:
        raise InputError(*errors)
    if not spec.designs:
        raise _wrong("the spec has no 'designs' section", str(path))
    chosen: Iterable[str] = [Located(name, str(path)) for name in names] if names else spec.designs
    return _planned(dict(entry(spec.designs, name, "design") for name in chosen), spec.conventions)


def _planned(designs: Mapping[str, DesignOptions], conventions: Conventions) -> tuple[list[str], list[Finding]]:
    plans = collect(lambda name: plan_of(name, designs[name], DESIGNS, conventions), designs)
    lines, findings = [], []
    for (name, options), plan in zip(designs.items(), plans, strict=True):
        title = f"{name}: {options.label}" if options.label else name
        lines += [title, "=" * len(title), ""]
        for heading, body in plan.sections:
            if not isinstance(body, Figure):
                lines += [*filter(None, [heading]), *as_text(body), ""]
        lines += [*(line for note in plan.notes for line in textwrap.wrap(note, WIDTH)), *[""] * bool(plan.notes)]
        findings += doubts_of(name, plan.doubts)
    return lines[:-1], findings


def _from_options(kind: str, words: Sequence[str]) -> DesignOptions:
    model = DESIGNS[kind].options
    fields, given = _flags(model), dict[str, Any](kind=kind)
    for flag, text in _pairs(words):
        if flag not in fields:
            raise _wrong(f"{kind} has no option {flag}. {suggestion(flag, fields)}")
        field = model.model_fields[fields[flag]]
        key = Located(field.alias or fields[flag], flag)
        if key in given:
            raise _wrong("it is given twice. Write a list with commas, as in 20,35.", flag)
        given[key] = _value(text, field.annotation, flag)
    options: DesignOptions = check_entry(model, given, kind, "sapflow design")
    return options


def _flags(model: type[Options]) -> dict[str, str]:
    """Each option, and its field."""
    model.model_rebuild()
    fields = {name: field for name, field in model.model_fields.items() if name not in _ONLY_IN_A_SPEC}
    return {f"--{field.alias or name}".replace("_", "-"): name for name, field in fields.items()}


def _pairs(words: Sequence[str]) -> Iterator[tuple[str, str]]:
    remaining = list(words)
    while remaining:
        flag, equals, text = remaining.pop(0).partition("=")
        if not flag.startswith("--"):
            raise _wrong(f"'{flag}' follows no option. Write --key value, and a list without spaces, as in 20,35.")
        if not equals and (not remaining or remaining[0].startswith("--")):
            raise _wrong("it needs a value", flag)
        yield flag.replace("_", "-"), text if equals else remaining.pop(0)


def _value(text: str, annotation: Any, flag: str) -> Any:
    """A value as a spec would hold it: text as typed, in lists and mappings."""
    if text.startswith(("[", "{")):
        try:
            return _with_nulls(yaml.load(text, yaml.BaseLoader))
        except yaml.YAMLError:
            raise _wrong(f"'{text}' is not a YAML list or mapping. Put quotes around all of it.", flag) from None
    return _with_nulls(text.split(",")) if _takes_list(annotation) and "," in text else text


def _with_nulls(node: Any) -> Any:
    if isinstance(node, dict):
        return {key: _with_nulls(value) for key, value in node.items()}
    if isinstance(node, list):
        return [_with_nulls(item) for item in node]
    return None if node in ("", "~", "null") else node


def _takes_list(annotation: Any) -> bool:
    return typing.get_origin(annotation) is list or any(map(_takes_list, typing.get_args(annotation)))


def _general_help() -> Iterator[str]:
    yield _USAGE
    yield from _two_columns({name: summary(kind.options) for name, kind in DESIGNS.items()})


def _kind_help(word: str) -> Iterator[str]:
    model = DESIGNS[_kind(word)].options
    yield f"Usage: sapflow design {_kind(word)} --KEY VALUE ...\n\n{textwrap.fill(summary(model), WIDTH)}\n\nOptions:"
    said, meanings = descriptions(model), {}
    for flag, name in _flags(model).items():
        field = model.model_fields[name]
        default = ",".join(map(str, field.default)) if isinstance(field.default, list) else field.default
        shown = isinstance(default, str | int | float) and default != ""
        meanings[flag] = said[name] + (" [required]" if field.is_required() else f" [default: {default}]" * shown)
    yield from _two_columns(meanings)


def _two_columns(meanings: Mapping[str, str]) -> Iterator[str]:
    indent = max(map(len, meanings), default=0) + 4
    for name, meaning in meanings.items():
        yield textwrap.fill(meaning, WIDTH, initial_indent=f"  {name}".ljust(indent), subsequent_indent=" " * indent)
