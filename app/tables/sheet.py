"""A table read the plan's way: typed columns, with each fault noted against its file, row and column."""

import operator
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Self

import numpy as np
import pandas as pd
import pyarrow as pa

from app.language.conditions import Condition
from app.language.reading import Reading
from app.language.section import Code
from app.tables.cell_checks import contradicts_order, note_day_zero, note_unreadable_dates, note_unreadable_numbers
from app.tables.code_checks import note_if_not_a_flag, note_if_unmatched
from app.tables.findings import MOST_ROWS_LISTED, Finding, quoted
from app.tables.label_checks import labelled_as_missing, note_renumbered
from app.tables.near_misses import note_near_categories, note_near_codes
from app.tables.table import Table
from app.tables.values import (
    AmbiguousColumn,
    Distinct,
    ParsedDates,
    ParsedNumbers,
    among,
    as_whole_numbers,
    comparable,
    comparable_value,
    forms_for,
    is_blank,
    parse_dates,
    parse_flags,
    parse_moments,
    parse_numbers,
)
from app.tables.values.codes import forms_as_coded, forms_of, without_stray_marks
from app.tables.values.column import Mask
from app.tables.values.grades import grade_numbers, of_grades
from app.tables.values.missing import SUSPECTS, doubtful_codes, system_codes
from app.tables.values.moments import unclear_zones

MISSING_CODES = "\0missing"
"""Beside a blank among the codes that are looked for, this stands for every code that marks a missing value."""


def spelling(name: str) -> str:
    """Return what is left of a column's name after a spreadsheet, R and SAS have each had their way with the spaces."""
    return re.sub(r"[\s._-]+", "_", name.casefold())


def column_in(table: Table, name: str) -> str | None:
    """Return the table's own spelling of a column, or None if it lacks it. Letter case does not matter."""
    if alias := table.aliases.get(name.casefold()):
        return alias
    if name in table.frame.columns:
        return name
    folded = name.casefold()
    return next((column for column in table.frame.columns.tolist() if column.casefold() == folded), None)


@dataclass(frozen=True)
class Sheet:
    table: Table
    reading: Reading
    findings: list[Finding]
    _days: dict[str | None, pd.DataFrame] = field(init=False, default_factory=dict, repr=False, compare=False)

    @property
    def rows(self) -> pd.Index:
        return self.table.frame.index

    def only(self, keep: pd.Series) -> Self:
        mask = keep.reindex(self.rows).to_numpy(dtype=bool)
        if mask.all():
            return self
        part = replace(self, table=self.table.only(mask))
        # The rows that are left out may be those that settle the order of day and month.
        for column, days in self._days.items():
            kept = {name: cells.to_numpy()[mask] for name, cells in days.items()}
            part._days[column] = pd.DataFrame(kept, index=part.rows, copy=False)
        return part

    def note(
        self,
        where: pd.Series,
        column: str | None,
        problem: str,
        remedy: str,
        *,
        blocking: bool = False,
        prominent: bool = False,
    ) -> None:
        if not where.any():
            return
        for theirs, rows in self._in_file(where.index[where.to_numpy(dtype=bool)], column):
            self.add(
                Finding(
                    blocking=blocking,
                    prominent=prominent,
                    file=self.table.file,
                    column=theirs,
                    rows=tuple(rows[:MOST_ROWS_LISTED].tolist()),
                    unlisted=max(0, len(rows) - MOST_ROWS_LISTED),
                    problem=problem,
                    remedy=remedy,
                )
            )

    def file_rows(self, column: str | None) -> pd.Series:
        """Return the row of the file in which each of a column's cells stands."""
        if self.table.places is None:
            return pd.Series(self.rows, index=self.rows, copy=False)
        return self.table.places.of(self.rows, column and column_in(self.table, column))["row"]

    def _in_file(self, rows: pd.Index, column: str | None) -> list[tuple[str | None, pd.Index]]:
        """Return the file's own columns and rows for these cells. One reshaped column may come from several."""
        if self.table.places is None:
            return [(column and self.table.aliases.get(column.casefold(), column), rows)]
        cells = self.table.places.of(rows, column and (column_in(self.table, column) or column))
        groups = cells.groupby("column", sort=False)["row"]
        return [(str(name) or None, pd.Index(found).unique().sort_values()) for name, found in groups]

    def add(self, finding: Finding) -> None:
        if finding not in self.findings:
            self.findings.append(finding)

    def text(self, column: str | None) -> pd.Series:
        """Return a column's cells as text. For None, a column that the plan does not name, all are blank."""
        if column is None:
            return pd.Series(pd.array(pa.nulls(len(self.rows), pa.large_string()), dtype="str"), index=self.rows)
        return self.table.frame[column_in(self.table, column) or column]

    def distinct(self, column: str) -> Distinct:
        return self.table.distinct(column_in(self.table, column) or column)

    def is_among(self, column: str, known: pd.Series | pd.Index) -> pd.Series:
        distinct = self.distinct(column)
        return distinct.spread(among(distinct.values, known).to_numpy())

    def categories(
        self, column: str | None, order: np.ndarray | None = None, *, na_is_blank: bool = False
    ) -> pd.Series:
        """Read a column as categories: spellings that differ only by case, spacing or stray marks become one.

        With `order`, the cells come in that order and without their rows' numbers.
        """
        text = self.text(column)
        if column is None:
            return text
        if text.name in self.table.shown_by_label and text.name in self.table.value_labels:
            return self.labelled(column).categories(column, order, na_is_blank=na_is_blank)
        distinct, commonest = self.distinct(column), dict[str, str]()
        is_absent = self.missing_codes(column, "It counts as missing.") | (distinct.is_missing() & na_is_blank)
        absent = set(distinct.values[is_absent].tolist())
        counts = {value: n for value, n in distinct.counts().items() if not (is_blank(value) or value in absent)}
        if not na_is_blank:
            self._note_na(column, distinct.may_be_blank(), "a category", "If it means missing, leave the cell blank.")
        spellings = sorted(counts, key=lambda value: (value != without_stray_marks(value), -counts[value], value))
        shown = zip(spellings, as_whole_numbers(pd.Series(spellings, dtype="str")).tolist(), strict=True)
        usual = {each: commonest.setdefault(comparable_value(each), plain) for each, plain in shown}
        note_near_categories(self, column, usual, counts)
        values = distinct.values.tolist()
        if order is None and all(usual.get(value, "") == value for value in values):
            return text
        cells = pd.array([usual.get(value) for value in values], dtype="str")
        if order is None:
            return pd.Series(cells.take(distinct.codes), index=self.rows, name=text.name)
        return pd.Series(cells.take(distinct.codes.take(order)), name=text.name)

    def holds(self, column: str, codes: tuple[Code, ...], *, beside: tuple[Code, ...] = ()) -> pd.Series:
        """Flag the cells that hold one of these codes.

        `beside` is the plan's other codes for the column, none of which is taken for a blank.
        """
        if not codes:
            return pd.Series(False, index=self.rows)
        distinct = self.distinct(column)
        forms = comparable(distinct.values)
        wanted = self.forms(column, codes)
        found = forms.isin(forms_for(distinct, forms, wanted)).to_numpy() | of_grades(distinct.values, wanted)
        if None in codes:
            is_free = ~found & ~forms.isin(self.forms(column, beside)).to_numpy()
            if MISSING_CODES in codes:
                found = found | self.missing_codes(column, "It counts as missing.", among=is_free, prominent=True)
            doubtful = distinct.may_be_blank() & is_free
            self._note_na(column, doubtful, "a blank", "If it is a code, list it in the plan, or rename it.")
            found = found | doubtful | (distinct.is_blank() & is_free)
        return distinct.spread(found)

    def forms(self, column: str, codes: tuple[Code, ...]) -> set[str]:
        """Return the comparable forms of a plan's codes. A label of the data dictionary stands for its code."""
        return forms_as_coded(forms_of(codes), self.labels(column))

    def labels(self, column: str) -> Mapping[str, str]:
        """Return the label of each of a column's codes, if the file or its dictionary gives any."""
        return self.table.value_labels.get(column_in(self.table, column) or "", {})

    def labelled(self, column: str | None, unless: Iterable[Code] = ()) -> Self:
        """Put the data dictionary's labels in the place of a column's codes, unless the plan names one of the codes."""
        name = column and column_in(self.table, column)
        if not name or not (choices := self.table.value_labels.get(name)):
            return self
        if (forms_of(unless) - forms_of(choices.values())) & forms_of(choices):
            return self
        labels, cells = {comparable_value(code): label for code, label in choices.items()}, self.text(name)
        table = self.table.with_cells(name, comparable(cells).map(labels).astype("str").fillna(cells))
        rest = {other: each for other, each in table.value_labels.items() if other != name}
        return replace(self, table=replace(table, value_labels=rest))

    def missing_codes(self, column: str, remedy: str, *, among: Mask | bool = True, prominent: bool = False) -> Mask:
        """Flag the distinct values that are codes for a missing one, and note those that the plan does not list."""
        distinct = self.distinct(column)
        stated = self._stated_missing(column) & among
        unstated = system_codes(distinct) & among & ~stated
        if unstated.any():
            problem = f"{quoted(distinct.values[unstated])} is taken for a code that marks a missing value."
            remedy += " To confirm that, list it under `reading.missing`."
            self.note(distinct.spread(unstated), column, problem, remedy, prominent=prominent)
        return stated | unstated

    def _stated_missing(self, column: str) -> Mask:
        values = self.distinct(column).values
        if not self.reading.missing:
            return np.zeros(len(values), dtype=bool)
        return comparable(values).isin(forms_of(self.reading.missing)).to_numpy()

    def _without(self, column: str, values: Mask) -> pd.Series:
        """Return a column's cells, with these of its distinct values left blank."""
        return self.text(column).mask(self.distinct(column).spread(values)) if values.any() else self.text(column)

    def numbers(self, column: str, *, blocking: bool) -> pd.Series:
        """Read a column of numbers. With `blocking`, the column decides a result, so no cell may be unreadable."""
        text = self.text(column)
        if self.reading.missing:
            text = self._without(column, self._stated_missing(column))
        if self.labels(column):
            text = text.mask(labelled_as_missing(self, column, prominent=blocking))
            note_renumbered(self, column)
        parsed = self._parsed_numbers(column, text)
        if not (parsed.unreadable.any() or {parsed.values.min(), parsed.values.max()} & SUSPECTS):
            return parsed.values
        is_coded = self.distinct(column).spread(self.missing_codes(column, "It counts as missing.", prominent=blocking))
        values, unreadable = parsed.values.mask(is_coded), parsed.unreadable & ~is_coded
        if unreadable.any():
            values = values.fillna(text[unreadable].map(grade_numbers(self.distinct(column).values)).astype(float))
            note_unreadable_numbers(self, column, unreadable & values.isna(), blocking=blocking)
        doubtful = pd.Series(doubtful_codes(np.asarray(values, dtype=np.float64)), index=self.rows, dtype=bool)
        problem = f"{quoted(text[doubtful])} stands apart from the other values, and may be a code for a missing one."
        remedy = "It counts as a number. If it is a code, list it under `reading.missing`."
        self.note(doubtful, column, problem, remedy, prominent=True)
        return values

    def _parsed_numbers(self, column: str, text: pd.Series) -> ParsedNumbers:
        is_stored_as_number = self.table.declared_types.get(str(text.name)) == "number"
        try:
            return parse_numbers(
                text,
                decimal="." if is_stored_as_number else self.reading.decimal or self.table.decimal,
                doubts_point=self.table.doubts_point,
            )
        except AmbiguousColumn as error:
            self._ambiguous(column, error)
            return ParsedNumbers(pd.Series(float("nan"), index=self.rows), pd.Series(False, index=self.rows))

    def dates(self, column: str | None) -> pd.DataFrame:
        """Return the `earliest` and `latest` day that each cell can mean. They differ for a partial date."""
        if column not in self._days:
            self._days[column] = self._periods(column, parse_dates)
        return self._days[column].copy(deep=False)

    def moments(self, column: str | None) -> pd.DataFrame:
        """Return the `earliest` and `latest` second that each cell can mean.

        A date without a time spans its whole day.
        """
        if column is not None and (unclear := unclear_zones(self.text(column))).any():
            problem = f"The name of the time zone does not settle its offset: {quoted(self.text(column)[unclear])}."
            remedy = "Only the date counts. Write the offset, such as +01:00, or the place, such as Europe/London."
            self.note(unclear, column, problem, remedy, prominent=True)
        return self._periods(column, parse_moments)

    def _periods(self, column: str | None, parse: Callable[..., ParsedDates]) -> pd.DataFrame:
        if column is None:
            blank = pd.Series(pd.NaT, index=self.rows, dtype="datetime64[s]")
            return pd.DataFrame({"earliest": blank, "latest": blank}, copy=False)
        text = self._without(column, self._stated_missing(column)) if self.reading.missing else self.text(column)
        try:
            parsed = parse(
                text, order=self.reading.date_order, serial=self.reading.date_serial, usual=self.table.date_order
            )
        except AmbiguousColumn as error:
            self._ambiguous(column, error)
            return self.dates(None)
        if parsed.unreadable.any() and not contradicts_order(self, column, parsed):
            is_coded = self.distinct(column).spread(self.missing_codes(column, "It counts as missing."))
            note_unreadable_dates(self, column, replace(parsed, unreadable=parsed.unreadable & ~is_coded))
        note_day_zero(self, column, parsed.earliest)
        return pd.DataFrame({"earliest": parsed.earliest, "latest": parsed.latest}, copy=False)

    def flags(self, column: str) -> pd.Series:
        """Read a column as yes or no. Blank means no, as in CDISC flags."""
        text = self.labelled(column).text(column)
        parsed = parse_flags(text)
        problem = f"Neither yes nor no: {quoted(text[parsed.unreadable])}."
        self.note(parsed.unreadable, column, problem, "Write Y, N or nothing.", blocking=True)
        return parsed.values.fillna(False).astype(bool)

    def meets(self, condition: Condition | None) -> pd.Series:
        everything = pd.Series(True, index=self.rows)
        if condition is None:
            return everything
        if condition.column is None:
            parts = map(self.meets, condition.all or condition.any)
            return reduce(operator.and_ if condition.all else operator.or_, parts)
        # A code for a missing value is as blank as a blank.
        is_, is_not = ((*each, MISSING_CODES) if None in each else each for each in (condition.is_, condition.is_not))
        tests = [~self.holds(condition.column, is_not, beside=is_)]
        if is_:
            tests.append(self.holds(condition.column, is_, beside=is_not))
            note_if_unmatched(self, condition.column, condition.is_, tests[-1])
        codes = condition.is_ + condition.is_not
        note_if_not_a_flag(self, condition.column, codes)
        note_near_codes(self, condition.column, codes)
        if self.labels(condition.column) and any(form.isdigit() for form in forms_of(codes)):
            note_renumbered(self, condition.column)
        limits = [
            (operator.ge, condition.at_least),
            (operator.gt, condition.above),
            (operator.le, condition.at_most),
            (operator.lt, condition.below),
        ]
        tests += [
            compare(self.numbers(condition.column, blocking=True), limit)
            for compare, limit in limits
            if limit is not None
        ]
        return reduce(operator.and_, tests, everything)

    def row_owners(self, column: str) -> pd.Series:
        """Read whose each row is, and note any blank."""
        ids = self.text(column)
        self.note(ids.isna(), column, "The subject is blank.", "Fill it in, or remove the row.", blocking=True)
        return ids

    def subject_ids(self, column: str, remedy: str = "Keep one row for each subject.") -> pd.Series:
        """Read the subjects' identifiers from a table that must have one row for each, and note any blank or repeat."""
        ids = self.row_owners(column)
        repeated = ids.duplicated(keep=False) & ids.notna()
        problem = f"More than one row for a subject: {quoted(ids[repeated])}."
        self.note(repeated, column, problem, remedy, blocking=True)
        return ids

    def _note_na(self, column: str, doubtful: np.ndarray, meaning: str, remedy: str) -> None:
        if doubtful.any():
            distinct = self.distinct(column)
            problem = f"{quoted(distinct.values[doubtful])} counts as {meaning}."
            self.note(distinct.spread(doubtful), column, problem, remedy)

    def _ambiguous(self, column: str | None, error: AmbiguousColumn) -> None:
        at = pd.Series(self.rows == error.row, index=self.rows)
        remedy = f"Settle it with `reading.{error.setting}` in the plan, or on the upload form."
        self.note(at, column, f"{error.problem[0].upper()}{error.problem[1:]}.", remedy, blocking=True)
