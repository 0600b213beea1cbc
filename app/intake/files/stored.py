"""A table from a format that stores each column's name and type apart from its cells."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from app.intake.files.cells import plain_text, to_frame
from app.intake.files.notes import Note, NotedTable
from app.intake.files.repeats import notes_on, told_apart
from app.tables.table import ColumnType

DECLARED_MISSING = "Some cells hold a code that the file declares to mean missing. They count as missing."


@dataclass(frozen=True)
class Stored:
    """One column, with its cells as tidy text and all that the file says about it."""

    name: str
    cells: pa.ChunkedArray
    type: ColumnType | None
    label: str = ""
    value_labels: Mapping[str, str] = field(default_factory=dict)
    note: Note | None = None


def stored_table(file: str, name: str, columns: Sequence[Stored], *, guessed_encoding: str | None = None) -> NotedTable:
    written = [_tidy(column.name) or f"column {n}" for n, column in enumerate(columns, start=1)]
    names, repeats = told_apart(file, written, None)
    named = dict(zip(names, columns, strict=True))
    rows = np.arange(1, len(columns[0].cells) + 1 if columns else 1, dtype=np.int64)
    notes = [Note(note.problem, note.remedy, note.rows, name) for name, each in named.items() if (note := each.note)]
    return NotedTable(
        name,
        file,
        to_frame({name: each.cells for name, each in named.items()}, rows),
        declared_types={name: each.type for name, each in named.items() if each.type},
        guessed_encoding=guessed_encoding,
        labels={name: label for name, each in named.items() if (label := _tidy(each.label))},
        notes=[*notes_on(repeats), *notes],
        repeats=repeats,
        value_labels={name: each.value_labels for name, each in named.items() if each.value_labels},
    )


def _tidy(text: str) -> str:
    return " ".join(plain_text(text).split())
