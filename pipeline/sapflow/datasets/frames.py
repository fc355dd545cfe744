"""Datasets from and to pandas DataFrames."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from sapflow.datasets import dates
from sapflow.datasets.source import Source, Unreadable, named_columns
from sapflow.datasets.table import Column, Dataset
from sapflow.datasets.typed_files import arrow_column
from sapflow.findings import Finding, InputError

_SAS_EPOCH = np.datetime64("1960-01-01", "us")


def from_frame(name: str, frame: pd.DataFrame) -> Dataset:
    """Typed as a Parquet file of the frame would be. A named index is a column too. Rows count from 1."""
    import pyarrow as pa

    if not isinstance(frame, pd.DataFrame):
        message = f"{name} must be a pandas DataFrame, not {type(frame).__name__}. The spec names a dataset's file."
        raise InputError(Finding("call", message, "data"))
    where, labels = f"the DataFrame {name}", frame.attrs.get("labels", {})
    frame = frame.reset_index() if all(frame.index.names) and not set(frame.index.names) & set(frame) else frame
    columns = []
    for key, values in frame.items():
        try:
            array = pa.chunked_array([pa.array(values, from_pandas=True)])
            column = arrow_column(pa.field(str(key), array.type), array, Source(Path(name)))
        except (pa.ArrowException, OverflowError) as error:
            raise InputError(Finding("wrong_type", f"{key} must hold values of one type ({error})", where)) from None
        columns.append((str(key), replace(column, label=labels.get(key, ""))))
    try:
        return replace(named_columns(columns, "", len(frame)), file=where)
    except Unreadable as error:
        raise InputError(Finding("unreadable_file", str(error), where)) from None


def to_frame(dataset: Dataset) -> pd.DataFrame:
    """Dates and datetimes become datetime64, times timedelta64, and missing text stays empty."""
    frame = pd.DataFrame({name: _values(column) for name, column in dataset.columns.items()})
    frame.attrs["labels"] = {name: column.label for name, column in dataset.columns.items()}
    return frame


def _values(column: Column) -> Any:
    if column.type in ("text", "number"):
        return column.values
    seconds = np.nan_to_num(column.values) * (dates.SECONDS_PER_DAY if column.type == "date" else 1)
    elapsed = np.where(column.missing, np.timedelta64("NaT", "us"), np.round(seconds * 1e6).astype("timedelta64[us]"))
    return elapsed if column.type == "time" else _SAS_EPOCH + elapsed
