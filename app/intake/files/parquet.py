"""Parquet files."""

import re
from contextlib import suppress

import pyarrow as pa
import pyarrow.parquet as pq

from app.intake.files.allowance import Allowance
from app.intake.files.stored import Stored, stored_table
from app.intake.files.typed import arrow_text, arrow_type
from app.tables.table import Table, UnreadableFile, name_from

# Where pandas keeps the labels of a frame's rows, if they have no name.
_ROW_LABELS = re.compile(r"__index_level_\d+__")


def is_parquet(content: bytes) -> bool:
    return re.match(rb"PAR1[\x00-\x08\x15]", content[:5]) is not None


def read_parquet(file: str, content: bytes, allowance: Allowance) -> Table:
    try:
        return _table(file, content, allowance)
    except MemoryError:
        raise
    except (pa.ArrowException, OSError, ValueError, OverflowError):
        problem = "this Parquet file is truncated or damaged, or holds text that is not UTF-8"
        raise UnreadableFile(file, problem, "Export it again") from None


def _with_counted_index(stored: pa.Table) -> pa.Table:
    """Restore, as a column, a named pandas index that counts, such as subjects 1001 to 1200.

    pandas keeps such an index as a note and not as a column.
    """
    with suppress(ValueError, TypeError, KeyError):
        [index] = stored.schema.pandas_metadata["index_columns"]
        labels = range(index["start"], index["stop"], index["step"])
        if index["name"] and index["name"] not in stored.column_names and len(labels) == len(stored):
            return stored.add_column(0, index["name"], pa.array(labels, pa.int64()))
    return stored


def _table(file: str, content: bytes, allowance: Allowance) -> Table:
    source = pq.ParquetFile(pa.BufferReader(content), page_checksum_verification=True)
    stated = source.metadata
    unpacked = sum(stated.row_group(group).total_byte_size for group in range(stated.num_row_groups))
    allowance.take_bytes(file, max(0, unpacked - len(content)))
    allowance.take_table(file, stated.num_rows, stated.num_columns)
    stored = _with_counted_index(source.read())
    columns = [
        Stored(name, arrow_text(column), arrow_type(column.type))
        for name, column in zip(stored.column_names, stored.columns, strict=True)
        if not _ROW_LABELS.fullmatch(name)
    ]
    return stored_table(file, name_from(file), columns)
