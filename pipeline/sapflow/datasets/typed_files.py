"""SAS7BDAT and Parquet files, which state their own types and labels."""

from typing import Any

import numpy as np

from sapflow.datasets import dates
from sapflow.datasets.convert import infer
from sapflow.datasets.sas_formats import numeric_type
from sapflow.datasets.source import Source, Unreadable
from sapflow.datasets.table import Column, Dataset, Floats, Type, map_distinct, special_missing

_TICKS_PER_SECOND = {"s": 1, "ms": 1e3, "us": 1e6, "ns": 1e9}


def read_sas7bdat(source: Source) -> Dataset:
    import pyreadstat

    try:
        data, meta = pyreadstat.read_sas7bdat(
            source.path,
            encoding=source.encoding,
            user_missing=True,
            disable_datetime_conversion=True,
            output_format="dict",
        )
    except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, UnicodeError) as error:
        raise Unreadable(
            f"cannot be read as SAS7BDAT ({error}). If its text is at fault, name its 'encoding'."
        ) from None
    columns = []
    for name, values in data.items():
        label = meta.column_names_to_labels.get(name) or ""
        format = meta.original_variable_types.get(name) or ""
        if meta.readstat_variable_types[name] == "string":
            column = Column(map_distinct(Column.of(values, "text").values, str.strip), "text", label, format)
        else:
            numbers = _sas_numbers(values)
            column = Column(numbers, numeric_type(name.upper(), format, numbers), label, format)
        columns.append((name, column))
    return _dataset(columns, meta.file_label or "")


def read_parquet(source: Source) -> Dataset:
    import pyarrow
    import pyarrow.parquet

    try:
        with pyarrow.parquet.ParquetFile(source.path) as file:
            schema = file.schema_arrow
            # One column at a time, so that the file is never in memory twice.
            columns = [(field.name, _arrow_column(field, file.read([field.name]).column(0))) for field in schema]
    except pyarrow.ArrowException as error:
        raise Unreadable(f"cannot be read as Parquet ({error})") from None
    return _dataset(columns, _arrow_label(schema))


def _dataset(named: list[tuple[str, Column]], label: str) -> Dataset:
    columns: dict[str, Column] = {}
    for name, column in named:
        if name.strip().upper() in columns:
            raise Unreadable(f"two columns are named {name}")
        columns[name.strip().upper()] = column
    return Dataset(columns, label, rows=np.arange(1, len(Dataset(columns)) + 1))


def _sas_numbers(values: Any) -> Floats:
    """pyreadstat gives a special missing value as its letter."""
    letters = np.array([ord(value) if isinstance(value, str) else 0 for value in values], dtype=np.uint8)
    numbers = np.array([None if isinstance(value, str) else value for value in values], dtype=float)
    return np.where(letters > 0, special_missing(letters), numbers)


def _arrow_label(described: Any) -> str:
    return str((described.metadata or {}).get(b"label", b"").decode(errors="replace"))


def _arrow_column(field: Any, values: Any) -> Column:
    import pyarrow as pa
    import pyarrow.compute as pc

    def numbers(array: Any) -> Floats:
        return np.asarray(array.cast(pa.float64(), safe=False).to_numpy(), dtype=float)

    arrow = field.type
    type: Type
    if pa.types.is_date(arrow):
        type, data = "date", numbers(values.cast(pa.date32()).cast(pa.int32())) + dates.UNIX_EPOCH
    elif pa.types.is_timestamp(arrow):
        seconds = numbers((pc.local_timestamp(values) if arrow.tz else values).cast(pa.int64()))
        data = seconds / _TICKS_PER_SECOND[arrow.unit] + dates.UNIX_EPOCH * dates.SECONDS_PER_DAY
        is_date = field.name.upper().endswith("DT")  # pandas stores a date as a timestamp
        type, data = ("date", data // dates.SECONDS_PER_DAY) if is_date else ("datetime", data)
    elif pa.types.is_time(arrow):
        type, data = "time", numbers(values.cast(pa.time64("ns")).cast(pa.int64())) / 1e9
    elif pa.types.is_duration(arrow):
        type, data = "time", numbers(values.cast(pa.int64())) / _TICKS_PER_SECOND[arrow.unit]
    elif pa.types.is_decimal(arrow) or pa.types.is_float32(arrow):  # by way of text, so that 10.1 stays 10.1
        type, data = "number", numbers(values.cast(pa.string()))
    elif pa.types.is_integer(arrow) or pa.types.is_floating(arrow) or pa.types.is_boolean(arrow):
        type, data = "number", numbers(values)
    else:
        coded = values.cast(pa.large_string()).fill_null("").combine_chunks().dictionary_encode()
        distinct = np.array([text.strip() for text in coded.dictionary.to_pylist()], dtype=object)
        type, data = "text", distinct[coded.indices.to_numpy()]
        if field.name.upper().endswith(("DT", "DTM")):
            inferred = infer(field.name.upper(), data)
            type, data = inferred.type, inferred.values
    return Column(data, type, _arrow_label(field))
