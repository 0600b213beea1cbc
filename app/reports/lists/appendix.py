"""Lists as CSV, and the full listings as an appendix of such files. Neither has a cap on its rows."""

import re
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

import numpy as np
import pyarrow as pa
import pyarrow.csv

from app import bidi
from app.document.numbers import counted
from app.reports import stamps
from app.reports.lists.cells import ListColumn
from app.reports.lists.linking import Lists
from app.reports.lists.paging import ListQuery, rows_of
from app.spreadsheets import csv_file, inert

_QUOTED = pyarrow.csv.WriteOptions(include_header=False, quoting_style="all_valid")


def full_listings(lists: Lists) -> dict[int, str]:
    """Return the title of each full listing, by the number of its list."""
    titles = (each.title for each in lists.roster.sheets.values() if each.is_listing)
    return dict(enumerate(titles, start=1))


def list_csv(lists: Lists, number: int, query: ListQuery, *, reader: str | None = None) -> bytes:
    """Write all the rows that a query keeps, under the stamp of their report."""
    entry, (found, order) = lists.entries[number - 1], rows_of(lists, number, query)
    stamp = " · ".join([stamps.in_one_line(lists.report, reader), *stamps.notices_in_lines(lists.report)])
    size = counted(total := len(found.rows()), found.noun)
    size = size if len(order) == total else f"filtered to {len(order):,} of {size}"
    title = " · ".join(filter(None, [entry.title, entry.source, size]))
    content = BytesIO()
    content.write(csv_file([[stamp], [title], [each.heading for each in found.columns]]))
    columns = [_cells(each, order) for each in found.columns]
    pyarrow.csv.write_csv(pa.table(columns, names=list(map(str, range(len(columns))))), content, _QUOTED)
    return content.getvalue()


def _cells(column: ListColumn, order: np.ndarray) -> pa.Array:
    codes, words = column.written(order)
    if column.is_numeric:
        words = [each.replace(",", "").replace("−", "-") for each in words]
    return pa.DictionaryArray.from_arrays(codes, pa.array([inert(bidi.without_controls(each)) for each in words]))


def appendix(lists: Lists, *, reader: str | None = None) -> bytes:
    """Write a ZIP with a CSV file for each full listing."""
    content = BytesIO()
    with ZipFile(content, "w") as file:
        for number, title in full_listings(lists).items():
            name = f"CLOSED {number} {re.sub(r'[^A-Za-z0-9-]+', ' ', title)[:60].strip()}.csv"
            file.writestr(ZipInfo(name), list_csv(lists, number, ListQuery(), reader=reader), ZIP_DEFLATED, 1)
    return content.getvalue()
