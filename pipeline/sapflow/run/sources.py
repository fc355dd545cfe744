"""source/: the spec, and the input records as they were analyzed, which is after any cut and blinding.

With these, a run can be compared and repeated after its spec and data have moved on.
"""

import json
from pathlib import Path

import numpy as np

from sapflow.datasets.table import Column, Dataset, Deferred
from sapflow.derive.records import Records

FOLDER = "source"
LARGE = 100_000
"""Of a dataset with more records, a run that is not locked keeps only the columns that it had to unpack."""
_ROW, _SEQUENCE = "_row", "_sequence"


def records_file(dataset: str) -> str:
    return (
        f"{FOLDER}/data/{''.join(c if c.isalnum() or c in '_-' else f'%{ord(c):x}' for c in dataset.lower())}.parquet"
    )


def write_records(path: Path, records: Records, whole: bool) -> None:
    import pyarrow as pa
    import pyarrow.parquet as pq

    data = records.data
    whole = whole or len(data) <= LARGE
    kept = {n: c for n, c in data.columns.items() if whole or not isinstance(c, Deferred) or "values" in vars(c)}
    arrays = {name: pa.array(c.values, pa.string() if c.type == "text" else pa.float64()) for name, c in kept.items()}
    arrays |= {_ROW: pa.array(data.rows, pa.int64()), _SEQUENCE: pa.array(records.sequence, pa.float64())}
    described = {"types": {name: column.type for name, column in kept.items()}, "file": Path(data.file).name}
    table = pa.table(arrays, metadata={"sapflow": json.dumps(described)})
    with path.open("wb") as file:
        pq.write_table(table, file, compression="zstd", write_statistics=False, use_dictionary=list(kept))


def read_records(path: Path) -> tuple[Dataset, Column]:
    """The records, and what SRCSEQ cites for each."""
    import pyarrow.parquet as pq

    with path.open("rb") as file:
        table = pq.ParquetFile(file).read()
    described = json.loads(table.schema.metadata[b"sapflow"])
    columns = {name: Column(table[name].to_numpy(), type) for name, type in described["types"].items()}
    rows = np.asarray(table[_ROW].to_numpy(), np.intp)
    return Dataset(columns, file=described["file"], rows=rows), Column(table[_SEQUENCE].to_numpy(), "number")
