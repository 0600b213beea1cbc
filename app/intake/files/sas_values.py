"""What pyreadstat returns for either SAS format, as a table."""

import codecs
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from app.intake.files.cells import column_names, plain_text, to_frame, trimmed
from app.intake.files.encodings import Encoding, choose_encoding, undecodable
from app.intake.files.sas_numbers import as_text, type_of
from app.intake.files.typed import observation_numbers
from app.tables.table import ColumnType, Table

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
            columns[shown] = _text_column(file, shown, raw[column], encoding, metadata.variable_storage_width[column])
        else:
            types[shown] = type_of(metadata.original_variable_types[column])
            columns[shown] = as_text(file, shown, raw[column].to_numpy(dtype=np.float64), types[shown])
        if label := metadata.column_names_to_labels.get(column):
            labels[shown] = label.encode(BYTES).decode(encoding.name, errors="replace").strip()
    frame = to_frame(columns, observation_numbers(len(raw)))
    return Table(name, file, frame, declared_types=types, labels=labels, guessed_encoding=encoding.guess)


def _text_column(file: str, name: str, raw: "pd.Series[str]", encoding: Encoding, width: int) -> pa.ChunkedArray:
    codes, distinct = pd.factorize(raw.fillna(""))
    # SAS cuts text at the variable's width in bytes, even in the middle of a character. Only whole characters
    # elsewhere tell that from a word in another encoding.
    may_be_cut = not "".join(distinct.tolist()).encode(BYTES).decode(encoding.name, errors="ignore").isascii()
    values = []
    for code, value in enumerate(distinct):
        try:
            decoder = codecs.getincrementaldecoder(encoding.name)()
            values.append(plain_text(decoder.decode(value.encode(BYTES), final=not may_be_cut or len(value) < width)))
        except UnicodeError:
            raise undecodable(file, encoding, row=int(np.argmax(codes == code)) + 1, column=name) from None
    return trimmed(pa.chunked_array([values], pa.large_string())).take(codes)


def _decoded(file: str, name: str, encoding: Encoding) -> str:
    try:
        return name.encode(BYTES).decode(encoding.name)
    except UnicodeError:
        raise undecodable(file, encoding, row=None) from None
