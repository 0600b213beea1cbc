"""A review's lists as one file: a ZIP of an index in JSON, and each sheet in Parquet, which is read only if needed."""

import json
from bisect import bisect, bisect_left
from collections.abc import Sequence
from functools import lru_cache, partial
from io import BytesIO
from typing import Any
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile, ZipInfo

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from app.analysis.lists.roster import Roster, Sheet
from app.document.blocks import Document
from app.document.selections import Selection
from app.reports.lists.linking import Entry, Lists

_FORMAT, _INDEX = 1, "index.json"
_GROUP, _LISTS_IN_A_FILE = 100_000, 1_000
_FIELDS = ("title", "noun", "headings", "is_listing", "in_profile")


def packed(lists: Lists) -> bytes:
    content, sheets = BytesIO(), lists.roster.sheets
    index = {
        "format": _FORMAT,
        "report": lists.report.model_dump(mode="json", exclude={"sections"}),
        "sheets": {name: {field: getattr(each, field) for field in _FIELDS} for name, each in sheets.items()},
        "lists": len(lists.entries),
        "first_subjects": [each.rows["subject"].to_numpy()[::_GROUP].tolist() for each in sheets.values()],
    }
    with ZipFile(content, "w") as file:
        # A ZipInfo has no date of its own, so the same lists give the same bytes.
        file.writestr(ZipInfo(_INDEX), json.dumps(index), ZIP_DEFLATED, 1)
        entries = [
            [title, source, section, chosen.sheet, chosen.conditions, chosen.of_rows]
            for title, source, section, chosen in lists.entries
        ]
        for part, start in enumerate(range(0, len(entries), _LISTS_IN_A_FILE)):
            text = json.dumps(entries[start : start + _LISTS_IN_A_FILE])
            file.writestr(ZipInfo(_lists_file(part)), text, ZIP_DEFLATED, 1)
        for place, sheet in enumerate(sheets.values(), start=1):
            table, written = pa.Table.from_pandas(sheet.rows, preserve_index=False, nthreads=1), BytesIO()
            pq.write_table(table, written, row_group_size=_GROUP, compression="zstd", write_statistics=False)
            file.writestr(ZipInfo(f"{place}.parquet"), written.getvalue(), ZIP_STORED)
    return content.getvalue()


def unpacked(content: bytes) -> Lists:
    with ZipFile(BytesIO(content)) as file:
        index = json.loads(file.read(_INDEX))
    sheets = {
        name: Sheet(
            **fields,
            load=partial(_rows, content, place),
            load_near=partial(_rows_near, content, place, index["first_subjects"][place - 1]),
        )
        for place, (name, fields) in enumerate(index["sheets"].items(), start=1)
    }
    return Lists(Roster(sheets), _StoredEntries(content, index["lists"]), Document(**index["report"], sections=[]))


class _StoredEntries(Sequence[Entry]):
    """A large report has tens of thousands of lists, so they are parsed only a part at a time."""

    def __init__(self, content: bytes, size: int) -> None:
        self._size = size
        self._part = lru_cache(maxsize=8)(partial(_entries, content))

    def __len__(self) -> int:
        return self._size

    def __getitem__(self, place: Any) -> Any:
        part, within = divmod(range(self._size)[place], _LISTS_IN_A_FILE)
        title, source, section, sheet, conditions, of_rows = self._part(part)[within]
        return Entry(title, source, section, Selection(sheet, tuple(_condition(*each) for each in conditions), of_rows))


def _lists_file(part: int) -> str:
    return f"lists-{part + 1}.json"


def _entries(content: bytes, part: int) -> Any:
    with ZipFile(BytesIO(content)) as file:
        return json.loads(file.read(_lists_file(part)))


def _condition(name: str, value: str | bool | list[str] | None) -> tuple[str, str | bool | tuple[str, ...] | None]:
    return name, tuple(value) if isinstance(value, list) else value


def _rows_near(content: bytes, place: int, first_subjects: list[int], subject: int) -> pd.DataFrame:
    """Read the groups of rows that can have one subject's. Those may begin in the group before their first."""
    return _rows(
        content, place, range(max(bisect_left(first_subjects, subject) - 1, 0), bisect(first_subjects, subject))
    )


def _rows(content: bytes, place: int, groups: range | None = None) -> pd.DataFrame:
    with ZipFile(BytesIO(content)) as file:
        stored = pq.ParquetFile(pa.BufferReader(file.read(f"{place}.parquet")))
    table = stored.read(use_threads=False) if groups is None else stored.read_row_groups(groups, use_threads=False)
    rows: pd.DataFrame = table.to_pandas(use_threads=False)
    return rows
