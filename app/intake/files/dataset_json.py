"""CDISC Dataset-JSON 1.1, as one object or as a line for each row (NDJSON).

Rows are decoded a batch at a time, since a whole file as Python objects takes many times its size.
"""

import json
import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

import pyarrow as pa

from app.intake.files.allowance import Allowance
from app.intake.files.encodings import to_utf8
from app.intake.files.sas_numbers import as_text, type_of
from app.intake.files.stored import Stored, stored_table
from app.intake.files.typed import arrow_text, text_column
from app.tables.table import ColumnType, Table, UnreadableFile, name_from

_BATCH = 20_000
_SPACE = re.compile(r"[ \t\r\n]*")
_DECODER = json.JSONDecoder()
_AGAIN = "Export it again"
_TYPES: dict[str, ColumnType] = {
    **dict.fromkeys(("integer", "decimal", "float", "double"), "number"),
    "date": "date",
    "datetime": "datetime",
    "time": "time",
}


def is_json(content: bytes) -> bool:
    start = rb'(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)?[\s\0]*(?:\{[\s\0]*["}]|\[[\s\0]*[\[{\]])'
    return re.match(start, content[:4096]) is not None


def read_dataset_json(file: str, content: bytes, allowance: Allowance, *, encoding: str | None) -> Table:
    text, used = to_utf8(file, content, encoding)
    document = _Document(file, text.decode())
    try:
        batches = list(_batches(file, document.rows(), allowance))
    except (json.JSONDecodeError, RecursionError, UnicodeError) as error:
        where = f" at line {error.lineno:,}" if isinstance(error, json.JSONDecodeError) else ""
        raise UnreadableFile(file, f"this JSON file is truncated or damaged{where}", _AGAIN) from None
    described = _described(file, document.fields)
    _check_count(file, batches, len(described), document.fields.get("records"))
    columns = []
    for position, about in enumerate(described):
        cells = pa.chunked_array([chunk for batch in batches for chunk in batch[position].chunks], pa.large_string())
        name = str(about["name"])
        columns.append(Stored(name, *_typed(file, name, cells, about), str(about.get("label") or "")))
    return stored_table(file, name_from(file), columns, guessed_encoding=used.guess)


class _Document:
    """A reader of Dataset-JSON that yields the rows, wherever they stand, and meanwhile collects the other fields."""

    def __init__(self, file: str, text: str) -> None:
        self.file, self.text, self.at = file, text, 0
        self.fields: dict[str, Any] = {}

    def rows(self) -> Iterator[Any]:
        if not self._take("{"):
            raise _not_dataset_json(self.file)
        for _ in self._items("}"):
            name = str(self._value())
            self._expect(":")
            if name == "rows" and self._take("["):
                yield from (self._value() for _ in self._items("]"))
            else:
                self.fields[name] = self._value()
        _described(self.file, self.fields)
        while self._skip() < len(self.text):
            yield self._value()

    def _items(self, end: str) -> Iterator[None]:
        if self._take(end):
            return
        yield
        while not self._take(end):
            self._expect(",")
            yield

    def _value(self) -> Any:
        value, self.at = _DECODER.raw_decode(self.text, self._skip())
        return value

    def _take(self, mark: str) -> bool:
        is_there = self.text.startswith(mark, self._skip())
        self.at += is_there
        return is_there

    def _expect(self, mark: str) -> None:
        if not self._take(mark):
            raise json.JSONDecodeError("", self.text, self.at)

    def _skip(self) -> int:
        space = _SPACE.match(self.text, self.at)
        self.at = space.end() if space else self.at
        return self.at


def _batches(file: str, rows: Iterator[Any], allowance: Allowance) -> Iterator[list[pa.ChunkedArray]]:
    done, width = 0, 0
    while batch := list(islice(rows, _BATCH)):
        if not isinstance(batch[0], list):
            raise _not_dataset_json(file)
        width = width or len(batch[0])
        for number, row in enumerate(batch, start=done + 1):
            if not isinstance(row, list) or len(row) != width:
                raise _ragged(file, number)
        allowance.take_table(file, len(batch), width)
        yield [_as_text(cells) for cells in zip(*batch, strict=True)]
        done += len(batch)


def _as_text(cells: tuple[Any, ...]) -> pa.ChunkedArray:
    kinds = set(map(type, cells)) - {type(None)}
    if kinds in ({str}, {float}) or (kinds == {int} and all(abs(cell or 0) < 2**63 for cell in cells)):
        return arrow_text(pa.chunked_array([pa.array(cells)]))
    return text_column(cells)


def _described(file: str, fields: dict[str, Any]) -> list[dict[str, Any]]:
    if "clinicalData" in fields or "referenceData" in fields:
        raise UnreadableFile(file, "this is Dataset-JSON 1.0, and Interlock reads 1.1", "Export it as version 1.1")
    columns = fields.get("columns")
    if not (columns and isinstance(columns, list) and all(isinstance(c, dict) and c.get("name") for c in columns)):
        raise _not_dataset_json(file)
    return columns


def _check_count(file: str, batches: list[list[pa.ChunkedArray]], width: int, stated: Any) -> None:
    if batches and len(batches[0]) != width:
        raise _ragged(file, 1)
    count = sum(len(batch[0]) for batch in batches)
    if isinstance(stated, int) and stated != count:
        problem = f"the file states {stated:,} records but holds {count:,}, so it is truncated or was edited"
        raise UnreadableFile(file, problem, _AGAIN)


def _typed(file: str, name: str, cells: pa.ChunkedArray, about: dict[str, Any]) -> tuple[pa.ChunkedArray, ColumnType]:
    kind = _TYPES.get(str(about.get("dataType")), "text")
    shown_as = type_of(str(about.get("displayFormat") or ""))
    if kind != "number" or shown_as == "number":
        return cells, kind
    # A date that was left as SAS's count of days or seconds.
    try:
        return as_text(file, name, cells.cast(pa.float64()).to_numpy(), shown_as), shown_as
    except pa.ArrowInvalid:
        return cells, "text"


def _ragged(file: str, row: int) -> UnreadableFile:
    return UnreadableFile(file, "the row does not have one value for each column", _AGAIN, row)


def _not_dataset_json(file: str) -> UnreadableFile:
    problem = "this is a JSON file, but not Dataset-JSON 1.1, which has `columns` and `rows`"
    return UnreadableFile(file, problem, "Export the table as Dataset-JSON 1.1 or as CSV")
