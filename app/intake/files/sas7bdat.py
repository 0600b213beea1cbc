"""SAS data sets."""

import codecs
import io
from typing import Any

import pandas as pd
import pyreadstat

from app.intake.files.allowance import Allowance
from app.intake.files.sas_values import BYTES, sas_table
from app.tables.table import Table, UnreadableFile, name_from

_START = bytes(12) + b"\xc2\xea\x81\x60"
# What a session declares when nobody chose, whatever its text really is.
_DEFAULT_ENCODINGS = {"ascii", "iso8859-1", "cp1252"}


def is_sas7bdat(content: bytes) -> bool:
    return content.startswith(_START)


def read_sas7bdat(file: str, content: bytes, allowance: Allowance, *, encoding: str | None) -> Table:
    _, stated = _read(file, content, metadataonly=True)
    allowance.take_table(file, stated.number_rows or 0, stated.number_columns or 0)
    raw, metadata = _read(file, content, disable_datetime_conversion=True)
    if len(raw) != (stated.number_rows or 0) or raw.columns.empty:
        raise _damaged(file)
    return sas_table(file, name_from(file), raw, metadata, _declared(content) or encoding)


def _declared(content: bytes) -> str | None:
    """Return the encoding in the file's header, unless it is one of the defaults."""
    try:
        _, metadata = pyreadstat.read_sas7bdat(io.BytesIO(content), metadataonly=True)
        name = codecs.lookup(metadata.file_encoding or "ascii").name
    except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, ValueError, LookupError):
        return None
    return None if name in _DEFAULT_ENCODINGS else name


def _read(file: str, content: bytes, **options: Any) -> tuple[pd.DataFrame, Any]:
    try:
        raw, metadata = pyreadstat.read_sas7bdat(io.BytesIO(content), encoding=BYTES, **options)
    except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, ValueError):
        raise _damaged(file) from None
    return raw, metadata


def _damaged(file: str) -> UnreadableFile:
    problem = "this SAS data set is truncated, damaged or encrypted"
    return UnreadableFile(file, problem, "Copy it again as binary, or export it as XPT or CSV")
