"""The columns of a trial's files and their values, for forms to offer. It is closed: one may hold the arms."""

from collections.abc import Sequence

from app.intake.files import Table
from app.record import Record

_MOST_VALUES = 200
_FEW_VALUES = 12
_LONGEST_VALUE = 200
_MOST_OFFERED = 3_000


class ListedColumn(Record):
    name: str
    label: str
    values: list[str]
    """Empty for a column of measurements or identifiers."""


class ListedTable(Record):
    name: str
    file: str
    rows: int
    columns: list[ListedColumn]


class Catalogue(Record):
    tables: list[ListedTable] = []

    def columns(self) -> list[tuple[str, str]]:
        """List each column's name once, with its label and the files that have it."""
        notes: dict[str, list[str]] = {}
        for table in self.tables:
            for column in table.columns:
                notes.setdefault(column.name, [column.label] if column.label else []).append(table.file)
        return [(name, ", ".join(dict.fromkeys(note))) for name, note in notes.items()][:_MOST_OFFERED]

    def values_of(self, name: str) -> list[str]:
        columns = [each for table in self.tables for each in table.columns if each.name.casefold() == name.casefold()]
        return list(dict.fromkeys(value for column in columns for value in column.values))


def catalogue_of(tables: Sequence[Table]) -> Catalogue:
    return Catalogue(
        tables=[
            ListedTable(
                name=table.name,
                file=table.file,
                rows=len(table.frame),
                columns=[_column(table, name) for name in table.frame.columns],
            )
            for table in tables
            if not table.passed_over
        ]
    )


def _column(table: Table, name: str) -> ListedColumn:
    cells = table.frame[name].dropna()
    values = cells.unique()
    is_coded = len(values) <= max(_FEW_VALUES, min(_MOST_VALUES, len(cells) // 2))
    kept = sorted(each for each in values if len(each) <= _LONGEST_VALUE) if is_coded else []
    return ListedColumn(name=name, label=table.labels.get(name, ""), values=kept)
