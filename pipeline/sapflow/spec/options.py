"""The base of every model in a spec, and the field types that they share."""

import importlib
import pkgutil
import re
from collections.abc import Callable
from dataclasses import dataclass
from types import ModuleType
from typing import Annotated, Any, ClassVar, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainValidator,
    ValidationInfo,
    model_validator,
)

from sapflow.findings import Finding, suggestion, where_of

T = TypeVar("T")
SAS_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,7}")


def _name(value: object) -> str:
    if not isinstance(value, str) or not value.strip():
        raise ValueError("expected a name")
    return value  # not converted, so that it keeps its line


def _adam_name(value: object) -> str:
    if not SAS_NAME.fullmatch(_name(value)):
        raise ValueError("a dataset's name is a letter and at most 7 more letters, digits or underscores")
    return str(value).lower()


def _labelled(value: object) -> object:
    if isinstance(value, list) and all(isinstance(item, str) for item in value):
        return {item: item for item in value}
    if isinstance(value, dict):
        return {key: key if label is None else label for key, label in value.items()}
    return value


def _rising(values: list[float]) -> list[float]:
    if values != sorted(set(values)):
        raise ValueError("the numbers must rise")
    return values


Name = Annotated[str, PlainValidator(_name)]
"""A reference to something that is defined elsewhere."""
AdamName = Annotated[str, PlainValidator(_adam_name)]
Many = Annotated[list[T], BeforeValidator(lambda value: value if isinstance(value, list) else [value])]
"""A list, in which a single item needs no brackets."""
Labels = Annotated[dict[Name, str], BeforeValidator(_labelled)]
"""Values in order: a list, or a mapping from each value to its label."""
Rising = Annotated[Many[float], AfterValidator(_rising)]
Count = Annotated[int, Field(ge=0)]
Positive = Annotated[float, Field(gt=0)]
Decimals = Annotated[int, Field(ge=0, le=8)]
Level = Annotated[float, Field(ge=0.5, lt=1)]


class Options(BaseModel):
    """A mapping in the spec. Unknown keys are refused."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True, allow_inf_nan=False)

    shorthand: ClassVar[str | None] = None
    """The key that a bare value stands for, if the mapping may be written as one."""

    @model_validator(mode="before")
    @classmethod
    def _read_keys(cls, given: Any, info: ValidationInfo) -> Any:
        if cls.shorthand and isinstance(given, str | list):
            return {cls.shorthand: given}
        if not isinstance(given, dict) or info.context is None:
            return given
        # Unknown keys are set aside here, so that the known ones are still checked in the same pass.
        keys = cls.spec_keys()
        for key in given:
            if key not in keys:
                hint = suggestion(key, keys)
                if given[key] is None and " " in key:
                    hint = "Inside {...}, text that holds a comma needs quotes around it."
                info.context.append(Finding("spec", f"unknown key '{key}'. {hint}", where_of(key)))
        return {key: value for key, value in given.items() if key in keys}

    @classmethod
    def spec_keys(cls) -> list[str]:
        return [field.alias or name for name, field in cls.model_fields.items()]


@dataclass(frozen=True)
class Kind:
    """A kind of variable, endpoint or output: its options, and the function that carries them out."""

    options: type[Any]
    function: Callable[..., Any]


def kinds_in(package: ModuleType, registry: str) -> dict[str, Kind]:
    """The kinds that a package's files hold in a dictionary of this name, in the order of their names."""
    found: dict[str, Kind] = {}
    for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
        if module.name != f"{package.__name__}.kinds":
            for name, kind in getattr(importlib.import_module(module.name), registry, {}).items():
                if isinstance(kind, Kind) and found.setdefault(name, kind) != kind:
                    raise RuntimeError(f"two kinds are named {name}")
    return dict(sorted(found.items()))
