"""A table together with what its reader has to say about it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from app.language.shapes import field_and_event
from app.tables.findings import Finding
from app.tables.sheet import column_in
from app.tables.table import Table


@dataclass(frozen=True)
class Note:
    """Something that a reader set aside or changed. It never holds a cell's value, which may be an arm."""

    problem: str
    remedy: str = ""
    rows: tuple[int, ...] = ()
    column: str | None = None

    def finding(self, file: str) -> Finding:
        return Finding(
            blocking=False, file=file, column=self.column, rows=self.rows, problem=self.problem, remedy=self.remedy
        )


@dataclass(frozen=True)
class NotedTable(Table):
    notes: Sequence[Note] = ()
    # The positions in the file of the columns that share a name, by the name of the first of them.
    repeats: Mapping[str, Sequence[int]] = field(default_factory=dict)
    # The `file` of another table that holds all of this one's values too.
    joined_into: str | None = None


def reading_findings(table: Table, needed: Iterable[str]) -> Iterator[Finding]:
    """Yield what a table's reader set aside, and block each needed column whose name the file repeats."""
    if not isinstance(table, NotedTable):
        return
    # A table that has been reshaped no longer has all of the columns that it was made from.
    fields = (field_and_event(name)[0] for name in needed)
    read = {(column_in(table, name) or name).casefold() for name in fields}
    yield from (note.finding(table.file) for note in table.notes if not note.column or note.column.casefold() in read)
    for name, positions in table.repeats.items():
        if name.casefold() in read:
            problem = f"{same_name(positions).capitalize()}, and the plan reads it, so it is unclear which is meant."
            remedy = "Rename or remove all but one of them."
            yield Finding(blocking=True, file=table.file, column=name, problem=problem, remedy=remedy)


def same_name(positions: Sequence[int]) -> str:
    return f"columns {', '.join(map(str, positions[:-1]))} and {positions[-1]} have the same name"
