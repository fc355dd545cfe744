"""A JSON Schema of the spec, made from the models that check one, for completion and hints in editors.

It requires no key, since `extends` and `defaults` may supply any, and `sapflow check` has the last word.
"""

import json
import types
import typing
from typing import Any

from sapflow.analyses.kinds import DESIGNS, OUTPUTS
from sapflow.derive.kinds import ENDPOINTS, VARIABLES
from sapflow.spec import models
from sapflow.spec.descriptions import descriptions, summary
from sapflow.spec.estimands import Estimand
from sapflow.spec.options import Kind, Options
from sapflow.spec.review import Review
from sapflow.spec.snapshots import Blinding, CutRule, Snapshot
from sapflow.spec.strata import Stratification

Schema = dict[str, Any]
FILE_NAME = "sapflow.schema.json"
_SCALAR: Schema = {"type": ["string", "number", "boolean", "null"]}
_PLACEHOLDER: Schema = {"type": "string", "pattern": r"\$"}
_NULL: Schema = {"type": "null"}
_REPEATING = {
    "extends": {"description": "Another entry of this section, whose keys this one starts from."} | _SCALAR,
    "for_each": {"description": "Make a copy for each item, with $key replaced.", "type": ["array", "object"]},
}


def schema_text() -> str:
    return json.dumps(_Builder().document(), indent=1) + "\n"


class _Builder:
    def __init__(self) -> None:
        self.definitions: dict[str, Schema] = {}

    def document(self) -> Schema:
        variables = self.definitions["variables"] = _mapping(self.of_kinds(VARIABLES))
        dataset = self.model(models.DatasetOptions)
        self.properties(dataset)["variables"] |= {"$ref": "#/definitions/variables"}
        sections = {
            "study": self.model(models.StudyInfo),
            "conventions": self.model(models.Conventions),
            "checks": self.model(models.Checks),
            "page": self.model(models.Page),
            "blinding": self.model(Blinding),
            "review": self.model(Review),
            "datasets": _mapping(dataset),
            "cut": _mapping(self.model(CutRule)),
            "columns": _mapping(self.of(list[models.Grouping])),
            "populations": _mapping(self.model(models.Population, repeating=True)),
            "estimands": _mapping(self.model(Estimand, repeating=True)),
            "strata": _mapping(self.model(Stratification, repeating=True)),
            "snapshots": _mapping(self.model(Snapshot, repeating=True)),
            "variables": variables,
            "endpoints": _mapping(self.of_kinds(ENDPOINTS)),
            "designs": _mapping(self.of_kinds(DESIGNS)),
            "outputs": {"type": ["array", "null"], "items": self.of_kinds(OUTPUTS)},
        }
        top = self.model(models.Document)
        properties = self.properties(top)
        for key, section in sections.items():
            properties[key] = {"description": properties[key]["description"], "allOf": [section]}
        head = {"$schema": "http://json-schema.org/draft-07/schema#", "title": "sapflow spec"}
        return head | {"allOf": [top], "definitions": self.definitions}

    def properties(self, reference: Schema) -> Schema:
        found: Schema = self.definitions[reference["$ref"].rpartition("/")[2]]["properties"]
        return found

    def of_kinds(self, kinds: dict[str, Kind]) -> Schema:
        """An entry's keys are known once it names a built-in kind. A plugin's kind may be any other text."""
        named = [{"const": name, "description": summary(kind.options)} for name, kind in kinds.items()]
        cases = [
            {
                "if": {"properties": {"kind": {"const": name}}, "required": ["kind"]},
                "then": self.model(kind.options, repeating=True),
            }
            for name, kind in kinds.items()
        ]
        properties = _REPEATING | {"kind": {"anyOf": [*named, {"type": "string"}]}}
        return {"type": "object", "properties": properties, "allOf": cases}

    def model(self, model: type[Options], repeating: bool = False) -> Schema:
        name = f"{model.__module__.removeprefix('sapflow.')}.{model.__name__}"
        if name not in self.definitions:
            model.model_rebuild()
            definition = self.definitions[name] = {"description": summary(model), "additionalProperties": False}
            if not model.shorthand:
                definition["type"] = ["object", "null", "string"]
            said = descriptions(model)
            definition["properties"] = {
                field.alias or key: {"description": said[key], "anyOf": [self.of(field.annotation), _NULL]}
                for key, field in model.model_fields.items()
            }
        if repeating:
            self.definitions[name]["properties"] |= _REPEATING
        return {"$ref": f"#/definitions/{name}"}

    def of(self, annotation: Any) -> Schema:
        origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
        if origin is typing.Annotated:
            return self.of(arguments[0])
        if origin is typing.Literal:
            as_numbers = [float(value) for value in arguments if str(value).replace(".", "", 1).isdigit()]
            return {"anyOf": [{"enum": [*arguments, *as_numbers]}, _PLACEHOLDER]}
        if origin in (typing.Union, types.UnionType):
            return {"anyOf": [self.of(argument) for argument in arguments]}
        if origin in (list, tuple):
            item = self.of(arguments[0])
            return {"if": {"type": "array"}, "then": {"items": item}, "else": item}
        if origin is dict:  # levels may also be given as a list
            return {"additionalProperties": {"anyOf": [self.of(arguments[1]), _NULL]}}
        if isinstance(annotation, type) and issubclass(annotation, Options):
            return self.model(annotation)
        if annotation in (bool, int, float):
            return {"anyOf": [{"type": "boolean" if annotation is bool else "number"}, _PLACEHOLDER]}
        if annotation is type(None):
            return _NULL
        return {} if annotation is Any else _SCALAR


def _mapping(entry: Schema) -> Schema:
    return {"type": ["object", "null"], "additionalProperties": entry}
