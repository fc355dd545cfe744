"""The files of a run folder that explain it, and the plain text in which they are shown."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from sapflow.findings import Finding, InputError
from sapflow.render.text import printable, width
from sapflow.review import store
from sapflow.run.manifest import read_manifest, sha256

LEFT_OUT = "the spec leaves subjects out of this run's review files (review > subjects)"


@dataclass
class Run:
    folder: Path
    manifest: dict[str, Any]

    @classmethod
    def open(cls, folder: Path) -> Self:
        manifest = read_manifest(folder)
        if manifest is None:
            raise InputError(Finding("call", "this is not a run folder: it has no manifest.json of ours", str(folder)))
        return cls(folder, manifest)

    def has(self, name: str) -> bool:
        return name in self.manifest["files"]

    def file(self, name: str) -> Path:
        """Only as the run wrote it, or the explanation would be of something else."""
        path = self.folder / name
        if not (self.has(name) and path.is_file() and sha256(path) == self.manifest["files"][name]["sha256"]):
            message = "the file is missing, or has changed since the run. Run the spec again."
            raise InputError(Finding("run_folder", message, str(path)))
        return path

    def read(self, name: str) -> store.Json:
        return store.read(self.file(name))

    def caution(self) -> list[str]:
        """What every page of the run says about its data."""
        said = {
            "Synthetic data": self.manifest.get("synthetic"),
            "Blinded": self.manifest.get("blinded"),
            f"Snapshot {self.manifest.get('snapshot')}": self.manifest.get("snapshot"),
            f"Data cutoff {self.manifest.get('cutoff')}": self.manifest.get("cutoff"),
        }
        return [f"({'; '.join(text for text, holds in said.items() if holds)})"] * any(said.values())


def columns(rows: Sequence[Sequence[str]], headings: Sequence[str] = (), indent: int = 2) -> Iterator[str]:
    """Aligned lines, without the columns that are empty."""
    used = [i for i in range(len(rows[0]) if rows else 0) if any(row[i] for row in rows)]
    lines = [[one_line(row[i]) for i in used] for row in ([headings] if headings and rows else []) + list(rows)]
    widths = [max(map(width, texts)) for texts in zip(*lines, strict=True)]
    for line in lines:
        padded = (text + " " * (most - width(text)) for text, most in zip(line, widths, strict=True))
        yield (" " * indent + "  ".join(padded)).rstrip()


def one_line(text: str) -> str:
    return printable(text).replace("\n", " ")
