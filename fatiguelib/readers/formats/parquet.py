"""Parquet files, through pyarrow."""

from pathlib import Path

import numpy as np

from ..columns import Column, fill, placeholder, to_load
from ..source import check_size, library, unpacked
from ..table import Options, Table


def recognises(path: Path, head: bytes) -> bool:
    """By its mark, which a column of text could have for a name."""
    return head.startswith(b"PAR1") and not head[4:5].isspace() and b"\0" in head


def read(path: Path, options: Options) -> Table:
    """Read the wanted columns, and any of time stamps."""
    arrow, parquet = library("pyarrow", "Parquet"), library("pyarrow.parquet", "Parquet")
    with unpacked(path) as plain, plain.open("rb") as file:
        metadata = parquet.read_metadata(file)
        schema = metadata.schema.to_arrow_schema()
        nested = [field.name for field in schema if arrow.types.is_nested(field.type)]
        fields = [field for field in schema if not arrow.types.is_nested(field.type)]
        # pandas stores an index that has no name under this one.
        columns = [placeholder(f.name.replace("__index_level_0__", "index")) for f in fields]
        stamps = [i for i, field in enumerate(fields) if arrow.types.is_temporal(field.type)]
        wanted = sorted({*to_load(columns, options), *stamps})
        names = {fields[i].name for i in wanted}

        groups = map(metadata.row_group, range(metadata.num_row_groups))
        chunks = [group.column(i) for group in groups for i in range(group.num_columns)]
        chunks = [chunk for chunk in chunks if chunk.path_in_schema in names]
        sizes = (max(chunk.total_uncompressed_size, 8 * chunk.num_values) for chunk in chunks)
        check_size(sum(sizes), "the content")

        # As a dictionary, text that repeats takes its memory once.
        reader = parquet.ParquetFile(file, read_dictionary=list(names))
        whole = reader.read() if len(wanted) == len(schema) else None
        for i in wanted:
            if whole is not None:
                array = whole.column(i)
            else:  # names may repeat
                nth = [field.name for field in fields[:i]].count(fields[i].name)
                array = reader.read([fields[i].name]).column(nth)
            if arrow.types.is_decimal(array.type) or arrow.types.is_boolean(array.type):
                array = array.cast(arrow.float64())
            elif arrow.types.is_time(array.type):
                array = array.cast(arrow.string())
            fill(columns[i], array.to_numpy())
    for index in (schema.pandas_metadata or {}).get("index_columns", []):
        if isinstance(index, dict) and placeholder(str(index["name"])).may_be_time:
            steps = np.arange(metadata.num_rows, dtype=np.float64)  # pandas stores only a range
            columns.append(Column(str(index["name"]), index["start"] + index["step"] * steps))
    passed_over = [f"{name!r} (a column of lists or structs)" for name in nested]
    if not columns or not metadata.num_rows:
        raise ValueError("it holds no column of plain values")
    return Table(str(path), columns, None, {"format": "Parquet"}, passed_over)
