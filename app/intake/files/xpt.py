"""SAS transport files, versions 5 and 8."""

import io
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyreadstat

from app.intake.files.cells import check_distinct, plain_text, to_frame, trimmed
from app.intake.files.encodings import Encoding, choose_encoding, undecodable
from app.intake.files.sas_numbers import as_text, type_of
from app.intake.files.table import ColumnType, Table, UnreadableFile, name_from
from app.intake.files.xpt_layout import Member, damaged, members

# The file does not declare its encoding. Latin-1 keeps every byte, to be decoded once all the text is seen.
_BYTES = "ISO-8859-1"


def read_xpt(file: str, content: bytes, *, encoding: str | None) -> list[Table]:
    found = members(file, content)
    if len({member.name for member in found}) < len(found):
        raise UnreadableFile(file, "two data sets in the file have the same name", "Send each in a file of its own")
    return [_table(file, member.name if len(found) > 1 else name_from(file), member, encoding) for member in found]


def _table(file: str, name: str, member: Member, named_encoding: str | None) -> Table:
    raw, metadata = _read(file, member)
    texts = [column for column in raw if metadata.readstat_variable_types[column] == "string"]
    distinct = [*raw, *(value for column in texts for value in raw[column].dropna().unique())]
    encoding = choose_encoding(file, "\n".join(distinct).encode(_BYTES), named_encoding)
    names = [_decoded(file, column, encoding).strip() for column in raw.columns]
    check_distinct(file, names, row=None)
    columns: dict[str, pa.ChunkedArray] = {}
    types: dict[str, ColumnType] = {}
    for shown, column in zip(names, raw, strict=True):
        if column in texts:
            types[shown] = "text"
            columns[shown] = _text_column(file, shown, raw[column], encoding)
        else:
            types[shown] = type_of(metadata.original_variable_types[column])
            columns[shown] = as_text(file, shown, raw[column].to_numpy(dtype=np.float64), types[shown])
    frame = to_frame(columns, np.arange(1, len(raw) + 1, dtype=np.int64))
    return Table(name, file, frame, decimal=".", declared_types=types, guessed_encoding=encoding.guess)


def _read(file: str, member: Member) -> tuple[pd.DataFrame, Any]:
    try:
        raw, metadata = pyreadstat.read_xport(
            io.BytesIO(member.content), encoding=_BYTES, disable_datetime_conversion=True
        )
    except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, ValueError):
        raise damaged(file) from None
    if len(raw) != member.observations or not all(isinstance(name, str) and name.strip() for name in raw):
        raise damaged(file)
    return raw, metadata


def _text_column(file: str, name: str, raw: "pd.Series[str]", encoding: Encoding) -> pa.ChunkedArray:
    codes, distinct = pd.factorize(raw.fillna(""))
    values = []
    for code, value in enumerate(distinct):
        try:
            values.append(plain_text(value.encode(_BYTES).decode(encoding.name)))
        except UnicodeError:
            raise undecodable(file, encoding, row=int(np.argmax(codes == code)) + 1, column=name) from None
    return trimmed(pa.chunked_array([values], pa.large_string())).take(codes)


def _decoded(file: str, name: str, encoding: Encoding) -> str:
    try:
        return plain_text(name.encode(_BYTES).decode(encoding.name))
    except UnicodeError:
        raise undecodable(file, encoding, row=None) from None
