"""Copy a synthetic sample study out of the package, so that it can be run and edited."""

import re
from pathlib import Path

from sapflow.findings import Finding, InputError, unknown

_PACKAGE = Path(__file__).parents[1]
SAMPLES = _PACKAGE / "samples" if (_PACKAGE / "samples").is_dir() else _PACKAGE.parents[1]
"""Holds specs/ and sample_data/: inside the package when it is installed from a wheel, and else the checkout."""
_DATA_KEY = re.compile(rb"^data: (\S+)", re.MULTILINE)


def copy_sample(name: str, folder: Path) -> Path:
    """Write the spec and its data/ into a folder, and give the spec's path. No file that differs is replaced."""
    specs = {path.stem: path.read_bytes() for path in sorted((SAMPLES / "specs").glob("*.yaml"))}
    data = {study: found[1].decode() for study, text in specs.items() if (found := _DATA_KEY.search(text))}
    if name not in data:
        raise unknown("sample study", name, data).placed("--study")
    spec = folder / f"{name}.yaml"
    files = {spec: _DATA_KEY.sub(f"data: data/{name}".encode(), specs[name])}
    files |= {
        folder / "data" / name / path.name: path.read_bytes() for path in (SAMPLES / "specs" / data[name]).iterdir()
    }
    write_new(files, f"Run it as it is with `sapflow run {spec}`, or name another folder.")
    return spec


def write_new(files: dict[Path, bytes], remedy: str) -> None:
    """Write all the files, or none if one of them is there already with other content."""
    try:
        if taken := [path for path, content in files.items() if path.exists() and path.read_bytes() != content]:
            raise InputError(Finding("call", f"this file is there already, and differs. {remedy}", str(taken[0])))
        for path, content in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
    except OSError as error:
        raise InputError(Finding("call", f"cannot write: {error.strerror}", str(error.filename))) from None
