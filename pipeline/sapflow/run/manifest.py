"""manifest.json: what a run was made from, and which files are its own."""

import getpass
import hashlib
import json
import os
import platform
import time
from collections.abc import Iterable
from datetime import UTC, datetime
from importlib import metadata
from pathlib import Path
from typing import Any, Literal, TypedDict

from sapflow import __version__
from sapflow.datasets.dates import date_text
from sapflow.findings import Finding, InputError
from sapflow.run import sources
from sapflow.run.prepare import Prepared

FORMAT_VERSION = 1
NAME = "manifest.json"
Status = Literal["complete", "partial", "derived", "failed"]
_LIBRARIES = "numpy pandas scipy pyarrow pyreadstat lifelines matplotlib jinja2 typst pypdf xlsxwriter"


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
        titles = [spec.path.parent / spec.document.titles] if spec.document.titles else []
        self.paths = [spec.path, *prepared.inputs.values(), *templates, *plugins, *titles]
        self.sources: dict[str, Any] = {
            "spec": _described(spec.path),
            "data": prepared.data_folder.resolve().as_posix(),
            "inputs": {name: _described(path) for name, path in prepared.inputs.items()},
            "templates": [_described(path) for path in templates],
            "plugins": [_described(path) for path in plugins],
            "titles": [_described(path) for path in titles],
        }
        own = spec_files(self.sources)
        self.copies = {f"{sources.FOLDER}/spec/{i}-{Path(f['path']).name}": f for i, f in enumerate(own, 1)}
        """Where the run folder keeps the spec and the files that it names."""
        if prepared.view.blinded:  # a spec may record what a closed report found
            self.copies = {}
        for name, file in self.copies.items():
            file["copy"] = name
        look, blinding = prepared.study.look, spec.blinding.model_dump_json() if spec.blinding else ""
        self.view: dict[str, Any] = {
            "snapshot": look.snapshot,
            "cutoff": date_text(look.cutoff) or None,
            "blinded": hashlib.sha256(blinding.encode()).hexdigest() if look.blinded else None,
        }
        self._outputs, self._started = spec.outputs, prepared.started
        read = [*self.sources["inputs"].values(), *self.sources["templates"], *self.sources["plugins"]]
        settings = [spec.document.assumptions]
        apart = ("path", "document", "outputs")  # the rules are all the rest of the spec
        rules = [self.view, *(value for name, value in vars(spec).items() if name not in apart)]
        self._shared = repr([__version__, prepared.synthetic, [file["sha256"] for file in read], settings, rules])

    def refuse_changes(self) -> None:
        """A file that was saved while the run went on may not be the one that it read."""
        for path in self.paths:
            if self._started <= path.stat().st_mtime <= time.time():
                message = "this file changed during the run, so the run cannot be locked. Run it again."
                raise InputError(Finding("run_folder", message, str(path)))

    def made_from(self, outputs: Iterable[str]) -> str:
        """Equal in two runs if data, rules and these outputs' entries are, whatever the other outputs are."""
        entries = [self._outputs.get(name) for name in outputs]
        return hashlib.sha256((self._shared + repr(entries)).encode()).hexdigest()

    def file(self, path: Path, outputs: list[str]) -> File:
        return File(sha256=sha256(path), outputs=outputs, made_from=self.made_from(outputs))


def spec_files(content: dict[str, Any]) -> list[dict[str, str]]:
    """The spec of a manifest, and then the files that it names, apart from the data."""
    return [content["spec"], *content["templates"], *content["plugins"], *content["titles"]]


def _described(path: Path) -> dict[str, str]:
    return {"path": path.resolve().as_posix(), "sha256": sha256(path)}


def versions() -> dict[str, str]:
    """Of the software that decides a run's bytes."""
    installed = {name: metadata.version(name) for name in _LIBRARIES.split()}
    return {"sapflow": __version__, "python": platform.python_version(), **installed}


def digest(content: dict[str, Any]) -> str:
    """The SHA-256 of all else in a manifest, and so of every file that it lists."""
    rest = {key: value for key, value in content.items() if key != "digest"}
    return hashlib.sha256(json.dumps(rest, sort_keys=True, separators=(",", ":")).encode()).hexdigest()


def write_manifest(folder: Path, content: dict[str, Any]) -> str:
    """Gives its digest."""
    head = {"format": "sapflow run", "format_version": FORMAT_VERSION, "sapflow": __version__}
    made = {"user": _user(), "finished": f"{datetime.now(UTC):%FT%T}+00:00", "platform": platform.platform()}
    content = head | made | {"versions": versions()} | content
    content["digest"] = own = digest(content)
    (folder / NAME).write_bytes((json.dumps(content, indent=1, ensure_ascii=False) + "\n").encode())
    return own


def _user() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # as in a container whose user has no name
        return "unknown"


def read_manifest(folder: Path) -> dict[str, Any] | None:
    """The manifest of the run in a folder; None if there is none, or it is not one of ours."""
    try:
        content = json.loads((folder / NAME).read_bytes())
    except (FileNotFoundError, NotADirectoryError, ValueError):
        return None
    if not isinstance(content, dict) or content.get("format") != "sapflow run":
        return None
    if content.get("format_version") != FORMAT_VERSION:
        raise InputError(Finding("run_folder", "a later version of sapflow made this run. Upgrade.", str(folder)))
    files = content.get("files")
    if not isinstance(files, dict) or "status" not in content:
        return None
    return content if all(isinstance(f, dict) and set(File.__annotations__) <= set(f) for f in files.values()) else None
