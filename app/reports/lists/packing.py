"""A review's lists as one file: a ZIP of an index in JSON, and each sheet in Parquet, which is read only if needed."""

import json
from bisect import bisect, bisect_left
from collections.abc import Sequence
from functools import partial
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

_FORMAT, _INDEX, _ENTRIES = 1, "index.json", "lists.jsonl"
_GROUP = 100_000
_FIELDS = ("title", "noun", "headings", "is_listing", "in_profile")


def packed(lists: Lists) -> bytes:
    content, sheets = BytesIO(), lists.roster.sheets
    index = {
        "format": _FORMAT,
        "report": lists.report.model_dump(mode="json", exclude={"sections"}),
        "sheets": {name: {field: getattr(each, field) for field in _FIELDS} for name, each in sheets.items()},
        "first_subjects": [each.rows["subject"].to_numpy()[::_GROUP].tolist() for each in sheets.values()],
    }
    with ZipFile(content, "w") as file:
        # A ZipInfo has no date of its own, so the same lists give the same bytes.
        file.writestr(ZipInfo(_INDEX), json.dumps(index), ZIP_DEFLATED, 1)
        lines = (
            json.dumps([title, source, section, chosen.sheet, chosen.conditions, chosen.of_rows])
            for title, source, section, chosen in lists.entries
        )
        file.writestr(ZipInfo(_ENTRIES), "\n".join(lines), ZIP_DEFLATED, 1)
        for place, sheet in enumerate(sheets.values(), start=1):
            table, written = pa.Table.from_pandas(sheet.rows, preserve_index=False, nthreads=1), BytesIO()
            pq.write_table(table, written, row_group_size=_GROUP, compression="zstd", write_statistics=False)
            file.writestr(ZipInfo(f"{place}.parquet"), written.getvalue(), ZIP_STORED)
    return content.getvalue()


def unpacked(content: bytes) -> Lists:
    with ZipFile(BytesIO(content)) as file:
        index, lines = json.loads(file.read(_INDEX)), file.read(_ENTRIES).split(b"\n")
    sheets = {
        name: Sheet(
            **fields,
            load=partial(_rows, content, place),
            load_near=partial(_rows_near, content, place, index["first_subjects"][place - 1]),
        )
        for place, (name, fields) in enumerate(index["sheets"].items(), start=1)
    }
    return Lists(Roster(sheets), _StoredEntries(lines), Document(**index["report"], sections=[]))


class _StoredEntries(Sequence[Entry]):
    """A large report has tens of thousands of lists, so each is parsed only when it is opened."""

    def __init__(self, lines: list[bytes]) -> None:
        self._lines = lines

    def __len__(self) -> int:
        return len(self._lines)

    def __getitem__(self, place: Any) -> Any:
        title, source, section, sheet, conditions, of_rows = json.loads(self._lines[place])
        return Entry(title, source, section, Selection(sheet, tuple(_condition(*each) for each in conditions), of_rows))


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
