"""source/: the spec, and the input records as they were analyzed, which is after any cut and blinding.

With these, a run can be compared and repeated after its spec and data have moved on.
"""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from sapflow.datasets.table import Column, Dataset, Deferred, Floats
from sapflow.derive.study import Study, entry
from sapflow.run.cutting import twins_of
from sapflow.spec.snapshots import CutRule

FOLDER = "source"
LARGE = 100_000
"""Of a dataset with more records, a run that is not locked keeps only the columns that it had to unpack."""
_ROW, _SEQUENCE = "_row", "_sequence"


def records_file(dataset: str) -> str:
    return (
        f"{FOLDER}/data/{''.join(c if c.isalnum() or c in '_-' else f'%{ord(c):x}' for c in dataset.lower())}.parquet"
    )


@dataclass
class Stored:
    """A dataset of a run, with what is needed to compare it."""

    data: Dataset
    sequence: Floats
    """What SRCSEQ cites for each record."""
    keys: list[str]
    rule: CutRule | None
    twins: dict[str, str]
    day_before: bool
    """Whether it ends the day before a subject's cutoff."""


def write_records(path: Path, study: Study, name: str, whole: bool) -> None:
    import pyarrow as pa
    import pyarrow.parquet as pq

    records, spec = study.dataset(name, or_reference=True), study.spec
    data, options = records.data, entry(spec.datasets, name, "dataset")[1]
    whole = whole or len(data) <= LARGE
    kept = {n: c for n, c in data.columns.items() if whole or not isinstance(c, Deferred) or c.unpacked}
    arrays = {n: _arrow(c) for n, c in kept.items()}
    arrays |= {_ROW: pa.array(data.rows, pa.int64()), _SEQUENCE: pa.array(records.sequence, pa.float64())}
    rule = next((rule for key, rule in spec.cut.items() if key.upper() == name.upper()), None)
    snapshot = spec.snapshots.get(study.look.snapshot or "")
    day_before = snapshot.per_subject.day_before if snapshot and snapshot.per_subject else []
    described = {
        "file": Path(data.file).name,
        "types": {n: column.type for n, column in kept.items()},
        "keys": [key.upper() for key in options.keys],
        "cut": rule and rule.model_dump(),
        "twins": twins_of(options),
        "day_before": name.upper() in map(str.upper, day_before),
    }
    table = pa.table(arrays, metadata={"sapflow": json.dumps(described)})
    with path.open("wb") as file:
        pq.write_table(table, file, compression="zstd", write_statistics=False, use_dictionary=list(kept))


def _arrow(column: Column) -> Any:
    import pyarrow as pa

    if column.type != "text":
        return pa.array(column.values, pa.float64())
    codes, texts = column.coded
    return pa.array(texts, pa.string()).take(pa.array(codes))


def read_records(path: Path) -> Stored:
    import pyarrow.parquet as pq

    with path.open("rb") as file:
        table = pq.ParquetFile(file).read()
    described = json.loads(table.schema.metadata[b"sapflow"])
    columns = {name: Column(table[name].to_numpy(), type) for name, type in described["types"].items()}
    return Stored(
        Dataset(columns, file=described["file"], rows=np.asarray(table[_ROW].to_numpy(), np.intp)),
        table[_SEQUENCE].to_numpy(),
        described["keys"],
        described["cut"] and CutRule.model_validate(described["cut"]),
        described["twins"],
        described["day_before"],
    )
