"""The files of a run's review/ folder.

Each holds one JSON object inside a call of `sapflow.receive`, because a page that is opened from disk
may load a script but not fetch data. `sapflow explain` reads the same files.
"""

import base64
import json
from pathlib import Path
from typing import Any

import numpy as np

from sapflow.datasets.table import Indices
from sapflow.display import Members
from sapflow.findings import Finding, InputError

FORMAT_VERSION = 1
STUDY = "review/study.js"
SUBJECTS_PER_FILE = 100
_OPEN, _CLOSE = b"sapflow.receive(", b");\n"
_ENCODER = json.JSONEncoder(separators=(",", ":"), allow_nan=False, check_circular=False)

Json = dict[str, Any]
Packed = str | list[int]


def output_file(output: str) -> str:
    return f"review/outputs/{output}.js"


def profile_file(subject: int) -> str:
    return f"review/subjects/{subject // SUBJECTS_PER_FILE}.js"


def encode(content: Json) -> bytes:
    """In ASCII, so that no browser can misread it."""
    return _OPEN + _ENCODER.encode({"format_version": FORMAT_VERSION} | content).encode() + _CLOSE


def read(path: Path) -> Json:
    try:
        content: Json = json.loads(path.read_bytes().removeprefix(_OPEN).removesuffix(_CLOSE))
        version = content["format_version"]
    except (OSError, ValueError, KeyError, TypeError):
        raise InputError(
            Finding("run_folder", "the file is missing or damaged. Run the spec again.", str(path))
        ) from None
    if version != FORMAT_VERSION:
        raise InputError(Finding("run_folder", "a later version of sapflow wrote this file. Upgrade.", str(path)))
    return content


def pack(members: Members, subjects: int) -> Packed:
    """Subjects as their positions in order, or as a bit for each subject in base 64 where that is shorter."""
    positions = np.flatnonzero(members) if members.dtype == bool else np.sort(members).astype(np.intp)
    if 24 * len(positions) <= subjects or (positions[1:] == positions[:-1]).any():
        return list(positions.tolist())
    bits = np.zeros(subjects, dtype=bool)
    bits[positions] = True
    return base64.b64encode(np.packbits(bits).tobytes()).decode()


def unpack(packed: Packed) -> Indices:
    if isinstance(packed, list):
        return np.array(packed, dtype=np.intp)
    return np.flatnonzero(np.unpackbits(np.frombuffer(base64.b64decode(packed), np.uint8)))
