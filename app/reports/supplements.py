"""Supplements: tables and figures that the statistician made elsewhere. Interlock shows them, and checks no number."""

import codecs
import csv
import io
import re
from collections.abc import Sequence
from typing import Annotated

from pydantic import Field

from app.analysis.provenance import FileRecord
from app.document.blocks import Block, Column, Document, Figure, Heading, Paragraph, Row, Table, Verdict
from app.document.numbers import counted
from app.document.pictures import UnusablePicture, picture
from app.intake.arrangement import Upload
from app.record import Record
from app.reports.added_sections import marked, with_section
from app.tables.findings import UnusableData

MOST_ROWS, MOST_COLUMNS, LONGEST_CELL = 1_000, 16, 500

_FIGURES = re.compile(r"[^A-Za-z]*\d[^A-Za-z]*|NA|")
_CAUTION = Verdict(
    tone="notice",
    headline="These tables and figures were made elsewhere",
    sentences=["The statistician made them outside Interlock, which has neither computed nor checked them."],
)


class Supplement(Record):
    file: FileRecord
    author: str
    display: Annotated[Table | Figure, Field(discriminator="type")]
    is_lettered: bool
    """Its author says that it shows the arms only as A and B, so a masked board may see it."""

    @property
    def texts(self) -> list[str]:
        """List all of its words that the board could read."""
        shown = self.display
        if isinstance(shown, Figure):
            return [shown.title, shown.description, shown.note]
        cells = (cell for row in shown.rows for cell in row.cells)
        return [shown.title, *shown.notes, *(column.name for column in shown.columns), *cells]


def read_display(uploads: list[Upload], title: str, note: str) -> Table | Figure:
    """Make a table of a CSV file or a figure of a PNG file, or raise UnusableData. It is a job for a child process."""
    [upload] = uploads
    ending = upload.name.lower().rpartition(".")[2]
    if ending == "png":
        try:
            return picture(upload.content, title=title, description=note or title, note=note)
        except UnusablePicture as error:
            raise UnusableData([f"{upload.name}: {error}"]) from None
    if ending != "csv":
        raise UnusableData([f"{upload.name}: Save a table as .csv, or a figure as .png. No other file can be shown."])
    header, *rows = _cells(upload)
    columns = [
        Column(name=name, numeric=place > 0 and all(_FIGURES.fullmatch(row[place]) for row in rows))
        for place, name in enumerate(header)
    ]
    return Table(title=title, columns=columns, rows=[Row(cells=row) for row in rows], notes=[note] if note else [])


def with_supplements(document: Document, supplements: Sequence[Supplement], *, is_masked: bool) -> Document:
    """Return a closed document with a section of supplements. Under a mask, those not in A and B are only counted."""
    shown = [each for each in supplements if each.is_lettered or not is_masked]
    blocks: list[Block] = [_CAUTION]
    for each in shown:
        source = f"Uploaded by {each.author}. The file's SHA-256 is {each.file.sha256}."
        blocks += [Heading(text=each.display.title), *marked([each.display], "Made elsewhere")]
        blocks.append(Paragraph(text=source, quiet=True))
    if withheld := len(supplements) - len(shown):
        headline = f"Withheld until the mask is lifted: {counted(withheld, 'supplement')}"
        blocks.append(Verdict(tone="plain", headline=headline, sentences=["That is in case the arms are named there."]))
    return with_section(document, "Supplement, made elsewhere", blocks) if supplements else document


def _cells(upload: Upload) -> list[list[str]]:
    """Read a table's cells as they were written. The reader of data files would tidy them, and take NA for a blank."""

    def fault(place: str, text: str) -> UnusableData:
        return UnusableData([f"{upload.name}{place}: {text}"])

    is_wide = upload.content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = upload.content.decode("utf-16" if is_wide else "utf-8-sig")
    except UnicodeDecodeError:
        raise fault("", "This is not UTF-8 text. Save the table as CSV in UTF-8.") from None
    header = re.sub(r'"[^"]*"', "", text.lstrip("\r\n")[:100_000]).partition("\n")[0]
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=max(",;\t", key=header.count), strict=True)
    rows: list[list[str]] = []
    try:
        for cells in filter(None, reader):
            place, width = f", row {reader.line_num:,}", len(rows[0] if rows else cells)
            if len(rows) > MOST_ROWS or width > MOST_COLUMNS:
                raise fault(place, f"A table may have {MOST_ROWS:,} rows and {MOST_COLUMNS} columns. Split it.")
            if len(cells) != width:
                raise fault(place, f"It has {len(cells):,} cells, and the header {width}. Give every row as many.")
            for column, cell in enumerate(cells, start=1):
                if len(cell) > LONGEST_CELL or "\0" in cell:
                    raise fault(f"{place}, column {column}", f"Keep to {LONGEST_CELL} characters of plain text.")
            rows.append([" ".join(cell.split()) for cell in cells])
    except csv.Error:
        raise fault(f", row {reader.line_num:,}", "A quotation mark is out of place. Save it as CSV again.") from None
    if len(rows) < 2:
        raise fault("", "A table needs a row of headings, and at least one row below it.")
    return rows
