"""What pyreadstat returns for either SAS format, as a table."""

import codecs
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from app.intake.files.cells import plain_text, trimmed
from app.intake.files.encodings import Encoding, choose_encoding, undecodable
from app.intake.files.sas_numbers import as_text, type_of
from app.intake.files.stored import Stored, stored_table
from app.tables.table import ColumnType, Table

# Text is read as Latin-1, which keeps every byte, and decoded once all of it is seen.
BYTES = "ISO-8859-1"


def sas_table(file: str, name: str, raw: pd.DataFrame, metadata: Any, named_encoding: str | None) -> Table:
    texts = dict.fromkeys(column for column in raw if metadata.readstat_variable_types[column] == "string")
    distinct = [*raw, *(value for column in texts for value in raw[column].dropna().unique())]
    encoding = choose_encoding(file, "\n".join(distinct).encode(BYTES), named_encoding)
    columns = []
    for column in map(str, raw):
        shown = _decoded(file, column, encoding)
        kind: ColumnType = "text" if column in texts else type_of(metadata.original_variable_types[column])
        if column in texts:
            cells = _text_column(file, shown, raw[column], encoding, metadata.variable_storage_width[column])
        else:
            cells = as_text(file, shown, raw[column].to_numpy(dtype=np.float64), kind)
        label = (
            (metadata.column_names_to_labels.get(column) or "").encode(BYTES).decode(encoding.name, errors="replace")
        )
        columns.append(Stored(shown, cells, kind, label))
    return stored_table(file, name, columns, guessed_encoding=encoding.guess)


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
