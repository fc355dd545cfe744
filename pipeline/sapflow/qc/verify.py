"""Check a run folder against its manifest, and repeat the run from what it recorded."""

import re
import shutil
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path, PurePosixPath
from typing import Any

from sapflow.findings import Finding, InputError
from sapflow.run import execute, manifest
from sapflow.run.csv_files import read_results
from sapflow.run.folder import FAILED, QC_REPORTS, SUPERSEDED, WORK, contents, inside
from sapflow.run.manifest import File
from sapflow.run.views import View

_REQUIRED = "sapflow versions created cutoff call spec data inputs templates plugins titles"


@dataclass
class Run:
    folder: Path
    manifest: dict[str, Any]

    @property
    def files(self) -> dict[str, File]:
        return {name: file for name, file in self.manifest["files"].items() if inside(name)}

    @property
    def spec_files(self) -> list[dict[str, str]]:
        """The spec and the files that it names, apart from the data."""
        return manifest.spec_files(self.manifest)

    def __str__(self) -> str:
        about = self.manifest
        parts = [
            "sealed" if about.get("sealed") else about["status"],
            "blinded" * bool(about.get("blinded")),
            f"snapshot {about['snapshot']}" if about.get("snapshot") else "",
            f"cutoff {about['cutoff']}" if about.get("cutoff") else "",
            "synthetic data" * bool(about.get("synthetic")),
            f"made {about.get('finished')} by {about.get('user')} with sapflow {about.get('sapflow')}",
        ]
        return f"{self.folder}: {', '.join(filter(None, parts))}"


class NoManifest(InputError):
    """A folder that may have held a run, but cannot pass for one."""


def open_run(folder: Path) -> Run:
    if not folder.is_dir():
        raise InputError(Finding("call", "there is no such run folder", str(folder)))
    content = manifest.read_manifest(folder)
    if content is not None and set(_REQUIRED.split()) <= set(content):
        return Run(folder, content)
    if (folder / manifest.NAME).exists():
        message = f"changed: {manifest.NAME} is damaged, or is not sapflow's"
    elif (folder / WORK).exists():
        message = f"missing: {manifest.NAME}. A run is under way here, or was stopped; the next run undoes that."
    else:
        message = f"missing: {manifest.NAME}, so this is not a finished run"
    raise NoManifest(Finding("run_folder", message, str(folder)))


def differences(run: Run) -> Iterator[str]:
    """Each file of the folder that is changed, missing or added, and each output that the run failed to make."""
    if manifest.digest(run.manifest) != run.manifest.get("digest"):
        yield f"changed: {manifest.NAME}"
    yield from (f"failed: {name}: {cause}" for name, cause in run.manifest.get("failures", {}).items())
    for name, file in run.files.items():
        if fault := _fault(run.folder / name, file["sha256"]):
            yield f"{fault}: {name}"
    sealed = bool(run.manifest.get("sealed"))
    expected = {*run.files, manifest.NAME, *([] if sealed else QC_REPORTS)}
    aside = () if sealed else (f"{SUPERSEDED}/", f"{FAILED}/")
    for name in contents(run.folder, work=sealed):
        if name not in expected and not name.startswith(aside):
            yield f"added: {name}"


def input_differences(run: Run, data: Path | None) -> Iterator[str]:
    """Each input file that is no longer as the run read it."""
    home = PurePosixPath(run.manifest["data"])
    for file in run.manifest["inputs"].values():
        path = Path(file["path"]) if data is None else data / _within(PurePosixPath(file["path"]), home)
        yield from _input_difference(path, file)


def rerun(run: Run, data: Path | None) -> tuple[list[str], int]:
    """What a new run from the recorded spec, data and call does not reproduce, and how many files were compared."""
    problems = list(input_differences(run, data))
    for file in run.spec_files:
        problems += _input_difference(_original(run, file), file)
    if problems:
        return [
            *problems,
            "To repeat the run, sapflow needs the files that it read. If the data have moved, give --data.",
        ], 0

    call, created = run.manifest["call"], datetime.fromisoformat(run.manifest["created"])
    view, folder = View(call["snapshot"], call["cutoff"], call["blinded"]), data or Path(run.manifest["data"])
    same_software = run.manifest["versions"] == manifest.versions()
    with tempfile.TemporaryDirectory(prefix="sapflow-rerun-") as scratch:
        spec, out = _restore_spec(run, Path(scratch) / "spec"), Path(scratch) / "run"
        if run.manifest["status"] == "derived":
            execute.derive(spec, folder, out, view, created)
        else:
            formats = ["rtf"] if same_software and "rtf" in call["formats"] else []
            execute.run(spec, folder, out, call["only"], formats, view=view, created=created)
        again = open_run(out)
        names = [name for name in again.files if _is_result(name)]
        if run.manifest["status"] == "partial":  # its folder may also hold what earlier runs made
            problems = [] if _results(again, call["only"]) == _results(run, call["only"]) else [execute.RESULTS]
            names = [name for name in names if name.startswith("tlf/")]
        else:
            names = sorted({*names, *(n for n in run.files if _is_result(n) and not n.startswith("tlf/"))})
        problems += [n for n in names if _hash(run, n) != _hash(again, n)]
    lines = [f"not reproduced: {name}" for name in problems]
    if problems and not same_software:
        now = manifest.versions()
        moved = [f"{name} {was}" for name, was in run.manifest["versions"].items() if now.get(name) != was]
        lines.append(f"The run was made with other software: {', '.join(moved)}")
    return lines, len(names) + (run.manifest["status"] == "partial")


def _is_result(name: str) -> bool:
    """Other files repeat these, or hold paths that differ from one machine to the next."""
    derived = name.startswith("adam/") and name.endswith(".xpt")
    return derived or name.startswith("tlf/") or name in (execute.RESULTS, execute.CUT_REPORT)


def _hash(run: Run, name: str) -> str | None:
    return run.files[name]["sha256"] if name in run.files else None


def _results(run: Run, outputs: list[str]) -> list[list[str]]:
    return list(read_results(run.folder / execute.RESULTS, outputs))


def _within(path: PurePosixPath, folder: PurePosixPath) -> str:
    return str(path.relative_to(folder)) if path.is_relative_to(folder) else path.name


def _fault(path: Path, sha256: str) -> str | None:
    if not path.is_file():
        return "missing"
    return "changed" if manifest.sha256(path) != sha256 else None


def _input_difference(path: Path, file: dict[str, str]) -> Iterator[str]:
    if fault := _fault(path, file["sha256"]):
        yield f"input {fault}: {path}"


def _original(run: Run, file: dict[str, str]) -> Path:
    return run.folder / file["copy"] if file.get("copy") in run.files else Path(file["path"])


def _restore_spec(run: Run, root: Path) -> Path:
    """The spec and its files under `root`, placed to each other as they were."""
    places = []
    for file in run.spec_files:
        parts = [part for part in re.split(r"[/\\:]", file["path"]) if part.strip(".")]
        places.append(root.joinpath(*parts))
        places[-1].parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(_original(run, file), places[-1])
    return places[0]
