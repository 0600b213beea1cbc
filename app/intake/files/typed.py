"""Typed values as the text that a clean CSV file would hold."""

import json
import math
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from app.intake.files.cells import plain_text, trimmed
from app.intake.files.sas_numbers import clock_text, number_text, plain_numbers
from app.tables.table import ColumnType


def cell_text(value: Any) -> str | None:
    match value:
        case None:
            return None
        case str():
            return plain_text(value).strip(" \t\n\v\f") or None
        case bool():
            return "true" if value else "false"
        case float():
            return None if math.isnan(value) else number_text(value)
        case datetime() | time():
            return _without_idle_zeros(value)
        case date():
            return value.isoformat()
        case timedelta():
            return clock_text(value.total_seconds())
        case list() | dict():
            return json.dumps(value, default=str, ensure_ascii=False)
    return str(value)


def text_column(values: Sequence[Any]) -> pa.ChunkedArray:
    return pa.chunked_array([[cell_text(value) for value in values]], pa.large_string())


def arrow_text(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """Turn an Arrow column of any type into text.

    What Arrow cannot write itself is written once for each distinct value.
    """
    kind = column.type
    if pa.types.is_dictionary(kind):
        return arrow_text(column.cast(kind.value_type))
    if pa.types.is_integer(kind) or pa.types.is_boolean(kind) or pa.types.is_null(kind):
        return column.cast(pa.large_string())
    if pa.types.is_nested(kind) or isinstance(kind, pa.BaseExtensionType):
        return text_column(column.to_pylist())
    if pa.types.is_floating(kind) and kind != pa.float64():
        # Widened as bits, 0.1 would become 0.10000000149.
        column = column.cast(pa.float32()).cast(pa.string()).cast(pa.float64())
    elif pa.types.is_timestamp(kind):
        column = column.cast(pa.timestamp("us", kind.tz), safe=False)
    elif _is_text(kind):
        column = column.cast(pa.large_string())
        if _is_plain(column):
            return trimmed(column)
    if pa.types.is_floating(kind) and (plain := plain_numbers(column.to_numpy())) is not None:
        return plain
    encoded = column.combine_chunks().dictionary_encode()
    return text_column(encoded.dictionary.to_pylist()).take(encoded.indices)


def arrow_type(kind: pa.DataType) -> ColumnType:
    if pa.types.is_dictionary(kind):
        return arrow_type(kind.value_type)
    if pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_decimal(kind):
        return "number"
    if pa.types.is_timestamp(kind):
        return "datetime"
    if pa.types.is_time(kind) or pa.types.is_duration(kind):
        return "time"
    return "date" if pa.types.is_date(kind) else "text"


def _is_text(kind: pa.DataType) -> bool:
    return "string" in str(kind) or "binary" in str(kind)


def _is_plain(column: pa.ChunkedArray) -> bool:
    return (
        pc.all(pc.string_is_ascii(column)).as_py() is not False and not pc.any(pc.match_substring(column, "\r")).as_py()
    )


def _without_idle_zeros(value: datetime | time) -> str:
    return value.isoformat(timespec="milliseconds" if value.microsecond and not value.microsecond % 1000 else "auto")
