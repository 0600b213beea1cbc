"""What pyreadstat returns for either SAS format, as a table."""

from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from app.intake.files.cells import column_names, plain_text, to_frame, trimmed
from app.intake.files.encodings import Encoding, choose_encoding, undecodable
from app.intake.files.sas_numbers import as_text, type_of
from app.intake.files.table import ColumnType, Table
from app.intake.files.typed import observation_numbers

# Text is read as Latin-1, which keeps every byte, and decoded once all of it is seen.
BYTES = "ISO-8859-1"


def sas_table(file: str, name: str, raw: pd.DataFrame, metadata: Any, named_encoding: str | None) -> Table:
    texts = [column for column in raw if metadata.readstat_variable_types[column] == "string"]
    distinct = [*raw, *(value for column in texts for value in raw[column].dropna().unique())]
    encoding = choose_encoding(file, "\n".join(distinct).encode(BYTES), named_encoding)
    names = column_names(file, [_decoded(file, column, encoding) for column in raw.columns])
    columns: dict[str, pa.ChunkedArray] = {}
    types: dict[str, ColumnType] = {}
    labels: dict[str, str] = {}
    for shown, column in zip(names, raw, strict=True):
        if column in texts:
            types[shown] = "text"
            columns[shown] = _text_column(file, shown, raw[column], encoding)
        else:
            types[shown] = type_of(metadata.original_variable_types[column])
            columns[shown] = as_text(file, shown, raw[column].to_numpy(dtype=np.float64), types[shown])
        if label := metadata.column_names_to_labels.get(column):
            labels[shown] = label.encode(BYTES).decode(encoding.name, errors="replace").strip()
    frame = to_frame(columns, observation_numbers(len(raw)))
    return Table(name, file, frame, declared_types=types, labels=labels, guessed_encoding=encoding.guess)


def _text_column(file: str, name: str, raw: "pd.Series[str]", encoding: Encoding) -> pa.ChunkedArray:
    codes, distinct = pd.factorize(raw.fillna(""))
    values = []
    for code, value in enumerate(distinct):
        try:
            values.append(plain_text(value.encode(BYTES).decode(encoding.name)))
        except UnicodeError:
            raise undecodable(file, encoding, row=int(np.argmax(codes == code)) + 1, column=name) from None
    return trimmed(pa.chunked_array([values], pa.large_string())).take(codes)


def _decoded(file: str, name: str, encoding: Encoding) -> str:
    try:
        return name.encode(BYTES).decode(encoding.name)
    except UnicodeError:
        raise undecodable(file, encoding, row=None) from None
