"""The run folder. A run is built aside and moved in at the end, so a run that stops harms nothing.

Of an earlier run's files, those that are still right for the present spec and data stay. Those that
are out of date, that someone has edited, or that show outputs which their successor lacks, go to
superseded/. A file that no run wrote is never touched.

A sealed folder is never written again. It, and a blinded one, holds nothing but its own run.
"""

import json
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path, PurePosixPath
from typing import Any

from filelock import FileLock, Timeout

from sapflow.findings import Finding, InputError
from sapflow.run import manifest
from sapflow.run.manifest import File, Provenance

LOCK = ".sapflow.lock"
WORK = ".sapflow-work"
SUPERSEDED = "superseded"
FAILED = "failed"
QC_REPORTS = [f"qc.{extension}" for extension in ("json", "js", "html", "xlsx", "xml")]
"""What `sapflow compare --report` may add to a run that is not sealed. They are about that run alone."""


class RunFolder:
    def __init__(self, path: Path, provenance: Provenance) -> None:
        self.path, self.provenance = path, provenance
        self.staging = path / WORK / "new"
        self.staged: dict[str, list[str]] = {}
        """Each file written so far, and the outputs that it shows."""
        self.set_aside: Path | None = None
        self.sealing = False
        """Whether the run is to be locked, and so may keep no file of an earlier one."""
        self.digest = ""
        self._still_right: dict[Path, dict[str, File]] = {}

    def new_file(self, name: str, outputs: list[str] | None = None) -> Path:
        """Where to write a file of this run."""
        self.staged[name] = outputs or []
        (self.staging / name).parent.mkdir(parents=True, exist_ok=True)
        return self.staging / name

    def destination(self, failed: bool) -> Path:
        """A run with a failed output does not replace a good one, but goes into a folder beside its files."""
        earlier = manifest.read_manifest(self.path)
        return self.path / FAILED if failed and earlier and earlier["status"] != "failed" else self.path

    def still_right(self, destination: Path) -> dict[str, File]:
        """The earlier run's files that this run would write no differently, as they were when first asked for."""
        if destination not in self._still_right:
            self._still_right[destination] = self._check_earlier(destination)
        return self._still_right[destination]

    def _check_earlier(self, destination: Path) -> dict[str, File]:
        return {
            name: file
            for name, file in _earlier_files(destination).items()
            if not self.sealing
            and file["made_from"] == self.provenance.made_from(file["outputs"])
            and _unedited(destination / name, file)
        }

    def publish(self, destination: Path, content: dict[str, Any]) -> None:
        refuse_sealed(destination)
        earlier = _earlier_files(destination)
        self._refuse_to_overwrite(destination, earlier)
        # Checked anew, since someone may have edited a file while the run went on.
        kept = {name: file for name, file in self._check_earlier(destination).items() if name not in self.staged}
        files = {name: self.provenance.file(self.staging / name, outputs) for name, outputs in self.staged.items()}
        self.digest = manifest.write_manifest(self.staging, content | {"files": dict(sorted((files | kept).items()))})

        aside = next(path for i in count(1) if not (path := destination / SUPERSEDED / str(i)).exists())
        discard = self.path / WORK / "old"
        # The manifest leaves first and arrives last, so a folder between two runs has none.
        moves = [(destination / manifest.NAME, discard / manifest.NAME)] * (destination / manifest.NAME).exists()
        for name, file in earlier.items():
            if name not in kept:
                replaced = name in files and _covers(files[name], file)
                worthless = replaced and _unedited(destination / name, file)
                moves.append((destination / name, (discard if worthless else aside) / name))
        moves += [
            (destination / name, aside / name) for name in QC_REPORTS if earlier and (destination / name).exists()
        ]
        if content["sealed"]:
            replaced_files = {source for source, target in moves if target.is_relative_to(discard)}
            _refuse_to_seal(destination, [n for n in contents(destination) if destination / n not in replaced_files])
            for name in [*files, manifest.NAME]:
                _flush(self.staging / name)
        moves += [(self.staging / name, destination / name) for name in [*files, manifest.NAME]]
        _move_all(self.path, moves)
        self.set_aside = aside if aside.exists() else None

    def admit(self, sealing: bool) -> None:
        """Refuse a folder that this run must not share, before the work is done."""
        self.sealing, blinded = sealing, self.provenance.view["blinded"]
        earlier, present = manifest.read_manifest(self.path), contents(self.path)
        for folder, content in [] if blinded else _runs_around(self.path):
            if content.get("blinded"):
                _refuse(folder, "this folder holds a blinded run, and unblinded results must not join it")
        if blinded and present and (earlier or {}).get("blinded") != blinded:
            _refuse(self.path, "a blinded run needs an empty folder, or that of a run that was blinded alike")
        if sealing:
            own = [*earlier["files"], manifest.NAME] if earlier else []
            _refuse_to_seal(self.path, [name for name in present if name not in own])

    def _refuse_to_overwrite(self, destination: Path, earlier: dict[str, File]) -> None:
        own = {*earlier, *([manifest.NAME] if manifest.read_manifest(destination) else [])}
        foreign = [name for name in [*self.staged, manifest.NAME] if (destination / name).exists() and name not in own]
        inputs = {path.resolve() for path in self.provenance.paths}
        problems = dict.fromkeys(foreign, "no sapflow run wrote this file, and this run would overwrite it")
        problems |= {
            n: "this run reads this file, and would replace it"
            for n in earlier
            if (destination / n).resolve() in inputs
        }
        if problems:
            remedy = "Move it, or choose another --out."
            raise InputError(
                *(Finding("run_folder", f"{why}. {remedy}", str(destination / n)) for n, why in problems.items())
            )


@contextmanager
def run_folder(path: Path, provenance: Provenance) -> Iterator[RunFolder]:
    """Hold the folder for one run, and first undo what a killed one left half done."""
    refuse_sealed(path)
    path.mkdir(parents=True, exist_ok=True)
    try:
        lock = FileLock(path / LOCK, timeout=0).acquire()
    except Timeout:
        raise InputError(Finding("run_folder", "another run is writing to this folder", str(path))) from None
    with lock:
        refuse_sealed(path)  # another run may have sealed it meanwhile
        _clean_up(path)
        try:
            yield RunFolder(path, provenance)
        finally:
            _clean_up(path)


def refuse_sealed(path: Path, option: str = "--out") -> None:
    for folder, content in _runs_around(path):
        if content.get("sealed"):
            _refuse(folder, "this run is sealed, and nothing is written into its folder again", option)


def _runs_around(path: Path) -> Iterator[tuple[Path, dict[str, Any]]]:
    """The manifest of a folder, and of each that contains it."""
    for folder in [path, *path.resolve().parents]:
        if os.access(folder / manifest.NAME, os.R_OK) and (content := manifest.read_manifest(folder)):
            yield folder, content


def contents(folder: Path, work: bool = False) -> list[str]:
    """Every file in a run folder but the one by which runs take turns, and the `work` of an unfinished run."""
    names = (path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_symlink() or path.is_file())
    return sorted(name for name in names if name != LOCK and (work or not name.startswith(f"{WORK}/")))


def _refuse(folder: Path, why: str, option: str = "--out") -> None:
    raise InputError(Finding("run_folder", f"{why}. Choose another {option}.", str(folder)))


def _refuse_to_seal(folder: Path, others: list[str]) -> None:
    if others:
        _refuse(folder, f"a sealed folder holds only its own run, but this one has other files, such as {others[0]}")


def _flush(path: Path) -> None:
    with path.open("r+b") as file:
        os.fsync(file.fileno())


def inside(name: str) -> bool:
    return not (PurePosixPath(name).is_absolute() or ".." in PurePosixPath(name).parts or set(name) & set("\\:"))


def _earlier_files(folder: Path) -> dict[str, File]:
    files = (manifest.read_manifest(folder) or {}).get("files", {})
    return {name: file for name, file in files.items() if inside(name) and (folder / name).is_file()}


def _covers(new: File, old: File) -> bool:
    """Whether a file shows all that its predecessor did. One that names no outputs is about the whole study."""
    return not new["outputs"] or (bool(old["outputs"]) and set(old["outputs"]) <= set(new["outputs"]))


def _unedited(path: Path, file: File) -> bool:
    return manifest.sha256(path) == file["sha256"]


def _move_all(folder: Path, moves: list[tuple[Path, Path]]) -> None:
    """While the journal exists, `_clean_up` takes the moves back."""
    journal = folder / WORK / "moves.json"
    draft = journal.with_suffix(".draft")
    draft.write_text(json.dumps([[path.relative_to(folder).as_posix() for path in move] for move in moves]), "ascii")
    draft.replace(journal)
    for source, target in moves:
        target.parent.mkdir(parents=True, exist_ok=True)
        source.replace(target)
    journal.unlink()


def _arrived(folder: Path, moves: list[list[str]]) -> bool:
    """Whether the last move, that of the new manifest, was made. The run is then whole, and stands."""
    return not (folder / moves[-1][0]).exists()


def _clean_up(folder: Path) -> None:
    journal = folder / WORK / "moves.json"
    if journal.exists() and not _arrived(folder, moves := json.loads(journal.read_bytes())):
        for source, target in reversed(moves):
            if inside(source) and inside(target) and (folder / target).exists() and not (folder / source).exists():
                (folder / target).replace(folder / source)
    journal.unlink(missing_ok=True)
    if (folder / WORK).exists():
        shutil.rmtree(folder / WORK)
