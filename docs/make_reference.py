"""Write docs/reference.md from the models that check a spec: `make docs`."""

import json
import types
import typing
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from sapflow.analyses.kinds import DESIGNS, OUTPUTS
from sapflow.analyses.scope import GroupedOptions
from sapflow.analyses.summary import TableOptions
from sapflow.derive.kinds import ENDPOINTS, VARIABLES
from sapflow.spec import models
from sapflow.spec.descriptions import descriptions, summary
from sapflow.spec.estimands import Estimand
from sapflow.spec.options import Options
from sapflow.spec.review import Review
from sapflow.spec.snapshots import Blinding, CutRule, Snapshot
from sapflow.spec.strata import Stratification
from sapflow.spec.where import Expression

PAGE = Path(__file__).with_name("reference.md")
SECTIONS: dict[str, type[Options]] = {
    "Top level": models.Document,
    "study": models.StudyInfo,
    "conventions": models.Conventions,
    "checks": models.Checks,
    "page": models.Page,
    "datasets": models.DatasetOptions,
    "populations": models.Population,
    "columns": models.Grouping,
    "estimands": Estimand,
    "strata": Stratification,
    "snapshots": Snapshot,
    "cut": CutRule,
    "blinding": Blinding,
    "review": Review,
}
SHARED: dict[type[Options], str] = {
    models.VariableOptions: "Every variable",
    models.EndpointOptions: "Every endpoint",
    models.DesignOptions: "Every design",
    models.OutputOptions: "Every output",
    GroupedOptions: "Outputs with groups",
    TableOptions: "Tables with further rows",
}
_SIMPLE = {str: "text", bool: "true, false", int: "whole number", float: "number", Expression: "expression"}


class Reference:
    def __init__(self) -> None:
        self.titles: dict[type[Options], str] = {model: title for title, model in SECTIONS.items()} | SHARED
        self.parts: list[type[Options]] = []

    def link(self, model: type[Options]) -> str:
        if model not in self.titles:
            self.titles[model] = model.__name__
            self.parts.append(model)
        return f"[{self.titles[model]}](#{self.titles[model].lower().replace(' ', '-')})"

    def type_text(self, annotation: Any) -> str:
        origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
        if origin is typing.Annotated:
            return self.type_text(arguments[0])
        if origin is typing.Literal:
            return ", ".join(f"`{value}`" for value in arguments)
        if origin in (typing.Union, types.UnionType):
            return " or ".join(self.type_text(argument) for argument in arguments if argument is not type(None))
        if origin in (list, dict):
            inner = self.type_text(arguments[-1])
            return ("list" if origin is list else "mapping") + (f" ({inner})" if inner else "")
        if isinstance(annotation, type) and issubclass(annotation, Options):
            return self.link(annotation)
        return _SIMPLE.get(annotation, "")

    def table(self, title: str, model: type[Options]) -> Iterator[str]:
        model.model_rebuild()
        bases = [base for base in SHARED if issubclass(model, base) and base is not model]
        also = f" Also the keys of: {', '.join(map(self.link, bases))}." if bases else ""
        yield f"\n### {title}\n\n{summary(model)}{also}\n"
        said = descriptions(model)
        inherited = {name: text for base in bases for name, text in descriptions(base).items()}
        own = {name: field for name, field in model.model_fields.items() if inherited.get(name) != said[name]}
        if own:
            yield "| Key | Value | Default | Meaning |\n| --- | --- | --- | --- |"
        for name, field in own.items():
            default = "required" if field.is_required() else _default_text(field.default)
            row = (f"`{field.alias or name}`", self.type_text(field.annotation), default, said[name])
            yield "| " + " | ".join(cell.replace("|", "\\|") for cell in row) + " |"

    def lines(self) -> Iterator[str]:
        yield "# Spec reference\n\nEvery key of a spec. `make docs` writes this page from the models that check specs."
        yield "Where a list is expected, most keys also take a single item without brackets.\n\n## Sections"
        for title, model in SECTIONS.items():
            yield from self.table(title, model)
        for heading, kinds in (
            ("Variables", VARIABLES),
            ("Endpoints", ENDPOINTS),
            ("Designs", DESIGNS),
            ("Outputs", OUTPUTS),
        ):
            yield f"\n## {heading}"
            for base, title in SHARED.items():
                if any(issubclass(kind.options, base) for kind in kinds.values()):
                    yield from self.table(title, base)
            for name, kind in kinds.items():
                yield from self.table(name, kind.options)
        yield "\n## Parts"
        for model in self.parts:  # grows while it is read
            yield from self.table(self.titles[model], model)


def _default_text(default: Any) -> str:
    def plain(value: Any) -> Any:
        return value.model_dump(exclude_defaults=True) if isinstance(value, Options) else str(value)

    text = json.dumps(default, default=plain, ensure_ascii=False).replace('"', "")
    return "" if text in ("null", "", "[]", "{}") else f"`{text}`"


def page() -> str:
    return "\n".join(Reference().lines()) + "\n"


if __name__ == "__main__":
    PAGE.write_bytes(page().encode())
