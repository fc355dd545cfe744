"""manifest.json: what a run was made from, and which files are its own."""

import hashlib
import json
import os
from collections.abc import Iterable
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, Literal, TypedDict

from sapflow import __version__
from sapflow.findings import Finding, InputError
from sapflow.run.prepare import Prepared

FORMAT_VERSION = 1
NAME = "manifest.json"
Status = Literal["complete", "partial", "derived", "failed"]


class File(TypedDict):
    sha256: str
    outputs: list[str]
    """The outputs that it shows or was derived for; none if it is about the whole study."""
    made_from: str
    """A digest of everything that decides its content."""


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def run_time() -> datetime:
    """Now, unless SOURCE_DATE_EPOCH fixes it."""
    fixed = os.environ.get("SOURCE_DATE_EPOCH")
    try:
        return datetime.fromtimestamp(int(fixed), UTC) if fixed else datetime.now(UTC).replace(microsecond=0)
    except (ValueError, OverflowError, OSError):
        raise InputError(Finding("call", f"SOURCE_DATE_EPOCH must be seconds since 1970, not '{fixed}'")) from None


class Provenance:
    """The files that a run read."""

    def __init__(self, prepared: Prepared) -> None:
        spec = prepared.study.spec
        templates = sorted(prepared.templates.rglob("*.j2")) if prepared.templates else []
        plugins = [spec.path.parent / plugin for plugin in spec.document.plugins]
        self.paths = [spec.path, *prepared.inputs.values(), *templates, *plugins]
        self.sources: dict[str, Any] = {
            "spec": _described(spec.path),
            "inputs": {name: _described(path) for name, path in prepared.inputs.items()},
            "templates": [_described(path) for path in templates],
            "plugins": [_described(path) for path in plugins],
        }
        self._outputs = spec.outputs
        read = [*self.sources["inputs"].values(), *self.sources["templates"], *self.sources["plugins"]]
        settings = [spec.study, spec.conventions, spec.checks, spec.page, spec.document.assumptions]
        rules = [spec.datasets, spec.variables, spec.populations, spec.columns, spec.endpoints]
        self._shared = repr([__version__, prepared.synthetic, [file["sha256"] for file in read], settings, rules])

    def made_from(self, outputs: Iterable[str]) -> str:
        """Equal in two runs if data, rules and these outputs' entries are, whatever the other outputs are."""
        entries = [self._outputs.get(name) for name in outputs]
        return hashlib.sha256((self._shared + repr(entries)).encode()).hexdigest()

    def file(self, path: Path, outputs: list[str]) -> File:
        return File(sha256=sha256(path), outputs=outputs, made_from=self.made_from(outputs))


def _described(path: Path) -> dict[str, str]:
    return {"path": path.resolve().as_posix(), "sha256": sha256(path)}


def write_manifest(folder: Path, content: dict[str, Any]) -> None:
    head = {"format": "sapflow run", "format_version": FORMAT_VERSION, "sapflow": __version__}
    (folder / NAME).write_bytes((json.dumps(head | content, indent=1, ensure_ascii=False) + "\n").encode())


def read_manifest(folder: Path) -> dict[str, Any] | None:
    """The manifest of the run in a folder; None if there is none, or it is not one of ours."""
    try:
        content = json.loads((folder / NAME).read_bytes())
    except (FileNotFoundError, ValueError):
        return None
    if not isinstance(content, dict) or content.get("format") != "sapflow run":
        return None
    if content.get("format_version") != FORMAT_VERSION:
        message = "a later version of sapflow made this run. Upgrade, or choose another --out."
        raise InputError(Finding("run_folder", message, str(folder)))
    return content
