"""The rows of a long REDCap export that make each of a plan's tables."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from app.intake.redcap.export import EVENT, SITE, at_event, events_of, instruments_of, own_column, own_columns
from app.language.conditions import Condition, part_of
from app.language.shapes import field_and_event
from app.tables.findings import Finding, quoted
from app.tables.places import Places
from app.tables.sheet import Sheet, column_in
from app.tables.table import Table
from app.tables.values import comparable


def form_rows(sheet: Sheet, subject: str, columns: Sequence[str], filtered_on: Collection[str]) -> Sheet:
    """Leave out the rows of other forms and events, in which all of a table's own columns are blank.

    Where the table's filter picks an event, a blank row of that event stays, since the plan may give a blank a meaning.
    """
    table = sheet.table
    own = [name for name in columns if column_in(table, name) not in {column_in(table, subject), *own_columns(table)}]
    if not own:
        return sheet
    is_filled = pd.concat([sheet.text(name).notna() for name in own], axis="columns").any(axis="columns")
    event = own_column(table, EVENT)
    if event is None or event not in {column_in(table, name) for name in filtered_on}:
        return sheet.only(is_filled)
    instruments = instruments_of(table)
    return sheet.only(instruments.isin(instruments[is_filled].unique() if is_filled.any() else [""]))


@dataclass(frozen=True)
class Records:
    """Makes one row of each record's rows.

    A field is taken from the one event and form that has it. It is never filled in from a later event, which could put
    an outcome among the baseline characteristics.
    """

    sheet: Sheet
    subject: str
    where: Condition | None = None
    """If this picks at most one row of each record, that row gives the fields that several events have."""

    def table(self, columns: Sequence[str]) -> Table:
        table = self.sheet.table
        self.sheet.row_owners(self.subject)
        sources = {self._name(column): column_in(table, column) or column for column in columns}
        moved = {name: self._rows_with(source, self._event(name, source)) for name, source in sources.items()}
        cells = {
            name: table.frame[sources[name]].reindex(rows).set_axis(rows.index).reindex(self._own_rows)
            for name, rows in moved.items()
        }
        renamed = {name: pd.Series(source, index=self._own_rows) for name, source in sources.items() if name != source}
        return replace(
            table,
            frame=pd.DataFrame(cells, index=self._own_rows),
            aliases={name: theirs for name, theirs in table.aliases.items() if not field_and_event(name)[1]},
            labels={name: table.labels[source] for name, source in sources.items() if source in table.labels},
            declared_types={name: kind for name, each in sources.items() if (kind := table.declared_types.get(each))},
            value_labels={name: codes for name, each in sources.items() if (codes := table.value_labels.get(each))},
            places=Places(self._own_rows.to_series(), moved, renamed),
            _distinct={},
        )

    def events_with(self, column: str) -> list[str]:
        """List the events at which a field has values, in the file's order, or just one if it never varies."""
        is_filled = self.sheet.text(column).notna()
        events: list[str] = self.events[is_filled].unique().tolist()
        return events[:1] if len(events) > 1 and self._is_on_every_row(column, is_filled) else events

    @cached_property
    def events(self) -> pd.Series:
        return events_of(self.sheet.table)

    @cached_property
    def _ids(self) -> pd.Series:
        return self.sheet.text(self.subject)

    @cached_property
    def _picked(self) -> pd.Series | None:
        picked = replace(self.sheet, findings=[]).meets(self.where)
        return picked if self.where and picked.any() and self._ids[picked].is_unique else None

    @cached_property
    def _homes(self) -> pd.Series:
        """Return the row that stands for each row's record: its first. One with no record stands for itself."""
        rows = self.sheet.rows.to_series()
        return rows.groupby(self._ids).transform("first").fillna(rows).astype(int)

    @cached_property
    def _own_rows(self) -> pd.Index:
        return self.sheet.rows[(self._homes == self.sheet.rows).to_numpy()]

    def _name(self, column: str) -> str:
        theirs = column_in(self.sheet.table, column) or column
        return column if self._event(column, theirs) else theirs

    @staticmethod
    def _event(name: str, source: str) -> str | None:
        return None if name.casefold() == source.casefold() else field_and_event(name)[1]

    def _rows_with(self, column: str, event: str | None) -> pd.Series:
        """Return the row that has each record's value of a field, by the row that stands for the record."""
        if column in self._of_rows:
            return self._meeting_rows()
        cells = self.sheet.text(column)
        is_used = cells.notna()
        if event is not None:
            is_used &= self._at(event, column)
        elif len(events := self.events_with(column)) > 1:
            is_used &= self._one_of_several(column, events)
        homes = self._homes[is_used]
        differs = comparable(cells[is_used]).groupby(homes).transform("nunique") > 1
        problem = "A record has several values of this field, as in a form that repeats, but the plan reads only one."
        remedy = "Read it through an entry of `tables`, or correct the rows."
        self.sheet.note(differs, column, problem, remedy, blocking=True)
        first = homes[~homes.duplicated()]
        return pd.Series(first.index, index=pd.Index(first))

    @cached_property
    def _of_rows(self) -> set[str]:
        """The columns that say what a row is, and nothing of its record."""
        return own_columns(self.sheet.table) - {own_column(self.sheet.table, SITE)}

    def _meeting_rows(self) -> pd.Series:
        """Return each record's first row of the event or form that the filter asks for, or else its very first."""
        part = part_of(self.where, lambda name: column_in(self.sheet.table, name) in self._of_rows)
        meets = replace(self.sheet, findings=[]).meets(part)
        first = self._homes.loc[(~meets).sort_values(kind="stable").index].drop_duplicates()
        return pd.Series(first.index, index=pd.Index(first))

    def _at(self, event: str, column: str) -> pd.Series:
        found = at_event(self.events, event)
        if not found.any():
            problem = f"No row is of the event “{event}”, at which the plan reads this field."
            remedy = f"It counts as missing for everyone. The events are {quoted(self.events)}."
            file = self.sheet.table.file
            self.sheet.add(
                Finding(blocking=False, prominent=True, file=file, column=column, problem=problem, remedy=remedy)
            )
        return found

    def _one_of_several(self, column: str, events: list[str]) -> pd.Series:
        table, picked = self.sheet.table, self._picked
        names_event = self.where and own_column(table, EVENT) in {column_in(table, c) for c in self.where.columns()}
        if picked is not None and names_event:
            return picked
        remedy = f"Say which event the plan means, as in {quoted([f'{column}@{events[0]}'])}."
        self.sheet.add(
            Finding(
                blocking=picked is None,
                prominent=picked is not None,
                file=table.file,
                column=column,
                problem=f"This field has values at several events: {quoted(events)}.",
                remedy=remedy if picked is None else f"It is read from the row that meets `subjects.where`. {remedy}",
            )
        )
        return self.events == events[0] if picked is None else picked

    def _is_on_every_row(self, column: str, is_filled: pd.Series) -> bool:
        """Say whether a column is like the record's name or site, which the export repeats in all of its rows."""
        table = self.sheet.table
        is_own = column_in(table, column) in {column_in(table, self.subject), own_column(table, SITE)}
        if is_own or not is_filled.all():
            return is_own
        return bool((self.sheet.text(column).groupby(self._homes).nunique() <= 1).all())
