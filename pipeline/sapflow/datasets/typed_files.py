"""SAS7BDAT and Parquet files, which state their own types and labels."""

from dataclasses import replace
from typing import Any

import numpy as np

from sapflow.datasets import dates
from sapflow.datasets.convert import infer
from sapflow.datasets.sas_formats import numeric_type
from sapflow.datasets.source import Source, Unreadable, named_columns
from sapflow.datasets.table import Column, Dataset, Deferred, Floats, Type, map_distinct, special_missing
from sapflow.findings import Finding, InputError

_PANDAS_INDEX = "__index_level_"
"""The row numbers that pandas saves with a frame that was sorted or filtered."""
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
            column = Column(map_distinct(Column.of(values, "text").values, source.trim), "text", label, format)
        else:
            numbers = _sas_numbers(values)
            column = Column(numbers, numeric_type(name.upper(), format, numbers), label, format)
        columns.append((name, replace(column, length=meta.variable_storage_width.get(name) or 0)))
    return named_columns(columns, meta.file_label or "", len(next(iter(data.values()), [])))


def read_parquet(source: Source) -> Dataset:
    """The file is read once, and a column is unpacked only when a rule first asks for it."""
    import pyarrow
    import pyarrow.parquet

    def unpack(field: Any) -> Column:
        try:
            return arrow_column(field, file.read([field.name]).column(0), source)
        except (pyarrow.ArrowException, OSError) as error:
            message = f"the column {field.name} cannot be read ({error})"
            raise InputError(Finding("unreadable_file", message, str(source.path))) from None

    def deferred(field: Any) -> Column:
        type = _plain_type(field)
        return Deferred.of_later(lambda: unpack(field).values, type, _arrow_label(field)) if type else unpack(field)

    content = pyarrow.BufferReader(source.path.read_bytes())
    try:
        file = pyarrow.parquet.ParquetFile(content)
        schema = file.schema_arrow
    except (pyarrow.ArrowException, OSError) as error:
        raise Unreadable(f"cannot be read as Parquet ({error})") from None
    columns = [(field.name, deferred(field)) for field in schema if not field.name.startswith(_PANDAS_INDEX)]
    return named_columns(columns, _arrow_label(schema), file.metadata.num_rows)


def _plain_type(field: Any) -> Type | None:
    """A column's type, where the schema alone settles it."""
    from pyarrow import types

    if (types.is_integer(field.type) and field.type.bit_width < 64) or types.is_floating(field.type):
        return "number"
    if types.is_date(field.type):
        return "date"
    is_text = types.is_string(field.type) or types.is_large_string(field.type) or types.is_dictionary(field.type)
    return "text" if is_text and not field.name.upper().endswith(("DT", "DTM")) else None


def _sas_numbers(values: Any) -> Floats:
    """pyreadstat gives a special missing value as its letter."""
    letters = np.array([ord(value) if isinstance(value, str) else 0 for value in values], dtype=np.uint8)
    numbers = np.array([None if isinstance(value, str) else value for value in values], dtype=float)
    return np.where(letters > 0, special_missing(letters), numbers)


def _arrow_label(described: Any) -> str:
    return str((described.metadata or {}).get(b"label", b"").decode(errors="replace"))


def arrow_column(field: Any, values: Any, source: Source) -> Column:
    import pyarrow as pa
    import pyarrow.compute as pc

    def numbers(array: Any) -> Floats:
        return np.asarray(array.cast(pa.float64(), safe=False).to_numpy(), dtype=float)

    arrow = field.type
    if pa.types.is_integer(arrow) and np.nanmax(abs(numbers(values)), initial=0) >= 2**53:
        arrow = pa.string()  # an identifier, which a number cannot hold exactly
    type: Type
    if pa.types.is_date(arrow):
        type, data = "date", numbers(values.cast(pa.date32()).cast(pa.int32())) + dates.UNIX_EPOCH
    elif pa.types.is_timestamp(arrow):
        seconds = numbers((pc.local_timestamp(values) if arrow.tz else values).cast(pa.int64()))
        data = seconds / _TICKS_PER_SECOND[arrow.unit] + dates.UNIX_EPOCH * dates.SECONDS_PER_DAY
        # pandas stores a date as a timestamp at midnight.
        is_date = field.name.upper().endswith("DT") and not (data % dates.SECONDS_PER_DAY > 0).any()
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
        distinct = np.array([source.trim(text) for text in coded.dictionary.to_pylist()], dtype=object)
        type, data = "text", distinct[coded.indices.to_numpy()]
        if field.name.upper().endswith(("DT", "DTM")) and field.name.upper() not in source.text_columns:
            inferred = infer(field.name.upper(), data)
            type, data = inferred.type, inferred.values
    return Column(data, type, _arrow_label(field))
