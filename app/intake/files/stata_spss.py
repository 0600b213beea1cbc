"""Stata and SPSS data files. Like SAS they keep dates as numbers, and they also declare labels and missing codes."""

import io
import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyreadstat

from app.intake.files.allowance import Allowance
from app.intake.files.encodings import choose_encoding
from app.intake.files.notes import Note, NotedTable
from app.intake.files.sas_numbers import as_text
from app.intake.files.sas_values import BYTES
from app.intake.files.stored import DECLARED_MISSING, Stored, stored_table
from app.intake.files.typed import arrow_text, cell_text, text_column
from app.tables.table import ColumnType, UnreadableFile, name_from

_DAY = 86_400
# SPSS counts seconds from the first day of the Gregorian calendar, and SAS from 1960.
_SPSS_TO_SAS = 137_775 * _DAY
# What a format makes of a number, and how that becomes SAS's count: less an offset, over a divisor.
_FORMATS: list[tuple[str, ColumnType, int, int]] = [
    (r"%-?t[cC](?:[Hh]{2}|[MS]{2}|[:._s]|[ap]m|[AP]M)+", "time", 0, 1_000),
    (r"%-?t[cC].*", "datetime", 0, 1_000),
    (r"%-?t?d.*", "date", 0, 1),
    (r"(?:DATETIME|YMDHMS)[\d.]*", "datetime", _SPSS_TO_SAS, 1),
    (r"(?:[AEJS]?DATE|MOYR|QYR|WKYR)[\d.]*", "date", _SPSS_TO_SAS, _DAY),
    (r"[DM]?TIME[\d.]*", "time", 0, 1),
]
_MONTHLY = re.compile(r"%-?tm.*")


def is_stata(content: bytes) -> bool:
    return re.match(rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01", content[:11]) is not None


def is_spss(content: bytes) -> bool:
    return content.startswith((b"$FL2@", b"$FL3@")) or _is_portable(content)


def _is_portable(content: bytes) -> bool:
    return re.sub(rb"[\r\n]", b"", content[:600])[456:464] == b"SPSSPORT"


def read_stata(file: str, content: bytes, allowance: Allowance, *, encoding: str | None) -> NotedTable:
    if content.startswith(b"<") and not content.rstrip().endswith(b"</stata_dta>"):
        raise _damaged(file, "Stata")
    if re.match(rb"<stata_dta><header><release>(?:11[89]|12)", content[:40]):
        return _table(file, *_read(file, "Stata", pyreadstat.read_dta, content, allowance, user_missing=True))
    # Before Stata 14 a file did not state its encoding.
    raw, about = _read(file, "Stata", pyreadstat.read_dta, content, allowance, user_missing=True, encoding=BYTES)
    texts = [value for name in raw if about.readstat_variable_types[name] == "string" for value in raw[name].unique()]
    texts += [label for labels in about.variable_value_labels.values() for label in labels.values()]
    text = "\n".join(map(str, [*texts, *about.column_labels])).encode(BYTES)
    used = choose_encoding(file, text, encoding)
    if not text.isascii():
        raw, about = _read(file, "Stata", pyreadstat.read_dta, content, None, user_missing=True, encoding=used.name)
    return replace(_table(file, raw, about), guessed_encoding=used.guess)


def read_spss(file: str, content: bytes, allowance: Allowance) -> NotedTable:
    if not _is_portable(content):
        return _table(file, *_read(file, "SPSS", pyreadstat.read_sav, content, allowance, user_missing=True))
    if not content.rstrip(b"\r\n\x1a ").endswith(b"Z"):  # it states no number of cases, but is padded with Z
        raise _damaged(file, "SPSS")
    return _table(file, *_read(file, "SPSS", pyreadstat.read_por, content, allowance))


def _read(
    file: str, kind: str, read: Callable[..., Any], content: bytes, allowance: Allowance | None, **options: Any
) -> tuple[pd.DataFrame, Any]:
    try:
        _, stated = read(io.BytesIO(content), metadataonly=True, **options)
        rows = max(stated.number_rows or 0, 0)
        if allowance:
            allowance.take_table(file, rows, stated.number_columns or 0)
            # SPSS compresses its cases, each cell of which takes 8 bytes or more.
            allowance.take_bytes(file, max(0, 8 * rows * (stated.number_columns or 0) - len(content)))
        raw, about = read(io.BytesIO(content), disable_datetime_conversion=True, **options)
    except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, ValueError, OverflowError):
        raise _damaged(file, kind) from None
    if len(raw) < rows or raw.columns.empty or not all(isinstance(name, str) for name in raw):
        raise _damaged(file, kind)
    if allowance:
        allowance.take_table(file, len(raw) - rows, 0)
    return raw, about


def _table(file: str, raw: pd.DataFrame, about: Any) -> NotedTable:
    return stored_table(file, name_from(file), [_column(file, str(name), cells, about) for name, cells in raw.items()])


def _column(file: str, name: str, raw: pd.Series, about: Any) -> Stored:
    storage = about.readstat_variable_types[name]
    values = raw if storage == "string" else pd.to_numeric(raw, errors="coerce").astype(np.float64)
    is_declared = values.isna() & raw.notna()  # Stata's .a to .z
    for span in about.missing_ranges.get(name, ()):
        # LOWEST and HIGHEST, the open ends of a range, may come as no number.
        is_declared |= values.notna() & ~(values < span["lo"]) & ~(values > span["hi"])
    values = values.mask(is_declared)
    kind: ColumnType
    if storage == "string":
        cells, kind = arrow_text(pa.chunked_array([pa.array(values.astype("str"), pa.large_string())])), "text"
    else:
        cells, kind = _numbers(file, name, values, about.original_variable_types[name] or "", storage)
    labels = {cell_text(code): cell_text(label) for code, label in about.variable_value_labels.get(name, {}).items()}
    return Stored(
        name,
        cells,
        kind,
        about.column_names_to_labels.get(name) or "",
        {code: label for code, label in labels.items() if code and label},
        Note(DECLARED_MISSING) if is_declared.any() else None,
    )


def _numbers(file: str, name: str, values: pd.Series, shown: str, storage: str) -> tuple[pa.ChunkedArray, ColumnType]:
    numbers = values.to_numpy(dtype=np.float64)
    if _MONTHLY.fullmatch(shown):
        return text_column(
            [None if np.isnan(n) else f"{1960 + n // 12:.0f}-{n % 12 + 1:02.0f}" for n in numbers]
        ), "date"
    for pattern, kind, offset, divisor in _FORMATS:
        if re.fullmatch(pattern, shown):
            return as_text(file, name, (numbers - offset) / divisor, kind), kind
    if storage == "float":
        return arrow_text(pa.chunked_array([pa.array(numbers.astype(np.float32), from_pandas=True)])), "number"
    return as_text(file, name, numbers, "number"), "number"


def _damaged(file: str, kind: str) -> UnreadableFile:
    problem = f"this {kind} file is truncated or damaged, or holds text in another encoding than it states"
    return UnreadableFile(file, problem, "Copy it again as binary, or export it as CSV")
