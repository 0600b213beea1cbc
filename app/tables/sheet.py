"""A table read the plan's way: typed columns, with each fault noted against its file, row and column."""

import operator
import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Self

import numpy as np
import pandas as pd
import pyarrow as pa

from app.language.conditions import Condition
from app.language.reading import Reading
from app.language.section import Code
from app.tables.findings import MOST_ROWS_LISTED, Finding, quoted
from app.tables.table import Table
from app.tables.values import (
    AmbiguousColumn,
    Distinct,
    ParsedDates,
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
from app.tables.values.codes import FLAG_FORMS, forms_of

_FEWEST_FOR_A_FORM = 5


def spelling(name: str) -> str:
    """Return what is left of a column's name after a spreadsheet, R and SAS have each had their way with the spaces."""
    return re.sub(r"[\s._-]+", "_", name.casefold())


def column_in(table: Table, name: str) -> str | None:
    """Return the table's own spelling of a column, or None if it lacks it. Letter case does not matter."""
    if alias := table.aliases.get(name.casefold()):
        return alias
    if name in table.frame.columns:
        return name
    return next((column for column in table.frame.columns if column.casefold() == name.casefold()), None)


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
        if where.any():
            rows = where.index[where.to_numpy(dtype=bool)]
            self.add(
                Finding(
                    blocking=blocking,
                    prominent=prominent,
                    file=self.table.file,
                    column=column and self.table.aliases.get(column.casefold(), column),
                    rows=tuple(rows[:MOST_ROWS_LISTED].tolist()),
                    unlisted=max(0, len(rows) - MOST_ROWS_LISTED),
                    problem=problem,
                    remedy=remedy,
                )
            )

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
        """Read a column as categories: spellings that differ only by case or spacing become the commonest of them.

        With `order`, the cells come in that order and without their rows' numbers.
        """
        text = self.text(column)
        if column is None:
            return text
        distinct, commonest = self.distinct(column), dict[str, str]()
        absent = set(distinct.values[distinct.is_missing()].tolist()) if na_is_blank else set()
        counts = {value: n for value, n in distinct.counts().items() if not (is_blank(value) or value in absent)}
        if not na_is_blank:
            self._note_na(column, distinct.may_be_blank(), "a category", "If it means missing, leave the cell blank.")
        spellings = sorted(counts, key=lambda value: (-counts[value], value))
        shown = zip(spellings, as_whole_numbers(pd.Series(spellings, dtype="str")).tolist(), strict=True)
        usual = {each: commonest.setdefault(comparable_value(each), plain) for each, plain in shown}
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
        found = forms.isin(forms_for(distinct, forms, forms_of(codes))).to_numpy()
        if None in codes:
            is_free = ~found & ~forms.isin(forms_of(beside)).to_numpy()
            doubtful = distinct.may_be_blank() & is_free
            self._note_na(column, doubtful, "a blank", "If it is a code, list it in the plan, or rename it.")
            found = found | doubtful | (distinct.is_blank() & is_free)
        return distinct.spread(found)

    def numbers(self, column: str, *, blocking: bool) -> pd.Series:
        text = self.text(column)
        is_stored_as_number = self.table.declared_types.get(str(text.name)) == "number"
        try:
            parsed = parse_numbers(
                text,
                decimal="." if is_stored_as_number else self.reading.decimal or self.table.decimal,
                doubts_point=self.table.doubts_point,
            )
        except AmbiguousColumn as error:
            self._ambiguous(column, error)
            return pd.Series(float("nan"), index=self.rows)
        remedy = "Correct it, or leave the cell blank." if blocking else "It counts as missing until it is corrected."
        self.note(
            parsed.unreadable, column, f"Not a number: {quoted(text[parsed.unreadable])}.", remedy, blocking=blocking
        )
        return parsed.values

    def dates(self, column: str | None) -> pd.DataFrame:
        """Return the `earliest` and `latest` day that each cell can mean. They differ for a partial date."""
        if column not in self._days:
            self._days[column] = self._periods(column, parse_dates)
        return self._days[column].copy(deep=False)

    def moments(self, column: str | None) -> pd.DataFrame:
        """Return the `earliest` and `latest` second that each cell can mean.

        A date without a time spans its whole day.
        """
        return self._periods(column, parse_moments)

    def _periods(self, column: str | None, parse: Callable[..., ParsedDates]) -> pd.DataFrame:
        if column is None:
            blank = pd.Series(pd.NaT, index=self.rows, dtype="datetime64[s]")
            return pd.DataFrame({"earliest": blank, "latest": blank}, copy=False)
        text = self.text(column)
        try:
            parsed = parse(
                text, order=self.reading.date_order, serial=self.reading.date_serial, usual=self.table.date_order
            )
        except AmbiguousColumn as error:
            self._ambiguous(column, error)
            return self.dates(None)
        if parsed.unreadable.any() and not self._contradicts_order(column, parsed):
            self._note_unreadable_dates(column, parsed)
        return pd.DataFrame({"earliest": parsed.earliest, "latest": parsed.latest}, copy=False)

    def flags(self, column: str) -> pd.Series:
        """Read a column as yes or no. Blank means no, as in CDISC flags."""
        text = self.text(column)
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
        tests = [~self.holds(condition.column, condition.is_not, beside=condition.is_)]
        if condition.is_:
            tests.append(self.holds(condition.column, condition.is_, beside=condition.is_not))
            self._note_if_unmatched(condition.column, condition.is_, tests[-1])
        self._note_if_not_a_flag(condition.column, condition.is_ + condition.is_not)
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

    def _contradicts_order(self, column: str, parsed: ParsedDates) -> bool:
        """Say whether a column's dates contradict the stated order of day and month, and note it if so.

        Under the wrong order the days up to the 12th would be misread in silence.
        """
        order = self.reading.date_order
        if order is None:
            return False
        other = parse_dates(
            self.text(column), order="mdy" if order == "dmy" else "dmy", serial=self.reading.date_serial
        )
        if other.unreadable.sum() >= parsed.unreadable.sum():
            return False
        problem = f"The order of day and month is set as {order}, but this column's dates have the other."
        remedy = "Change `reading.date_order` in the plan or on the upload form, or export the column in ISO form."
        self.note(parsed.unreadable & ~other.unreadable, column, problem, remedy, blocking=True)
        return True

    def _note_if_unmatched(self, column: str, codes: tuple[Code, ...], matched: pd.Series) -> None:
        if matched.any() or None in codes or self.distinct(column).is_missing().all():
            return
        if not forms_of(codes) <= {*FLAG_FORMS, "1", "0"} or self._neither_yes_nor_no(column).any():
            problem = f"No row holds {quoted(map(str, codes))}, which the plan looks for."
            remedy = "That counts as none. Check that plan and data spell it alike."
            self.add(
                Finding(
                    blocking=False, prominent=True, file=self.table.file, column=column, problem=problem, remedy=remedy
                )
            )

    def _neither_yes_nor_no(self, column: str) -> pd.Series:
        distinct = self.distinct(column)
        forms = comparable(distinct.values)
        is_flag = forms.isin(forms_for(distinct, forms, FLAG_FORMS)).to_numpy()
        return distinct.spread(~is_flag & ~distinct.is_missing())

    def _note_if_not_a_flag(self, column: str, codes: tuple[Code, ...]) -> None:
        """Note the cells that are neither yes nor no, in a column that the plan reads as a flag.

        A slip such as "Yse" would count as no in silence. A column that is no flag at all is reported apart.
        """
        if not (forms_of(codes) and forms_of(codes) <= FLAG_FORMS):
            return
        if (stray := self._neither_yes_nor_no(column)).any() and self.holds(column, (True, False)).any():
            problem = f"Neither yes nor no: {quoted(self.text(column)[stray])}."
            self.note(stray, column, problem, "It counts as neither until it is corrected.")

    def _note_na(self, column: str, doubtful: np.ndarray, meaning: str, remedy: str) -> None:
        if doubtful.any():
            distinct = self.distinct(column)
            problem = f"{quoted(distinct.values[doubtful])} counts as {meaning}."
            self.note(distinct.spread(doubtful), column, problem, remedy)

    def _note_unreadable_dates(self, column: str, parsed: ParsedDates) -> None:
        """Note the cells that cannot be read as dates, and block the analysis if most cannot.

        A few are dirt. If most are unreadable, no window and no cut-off would apply to the table.
        """
        cells = self.text(column)[parsed.unreadable]
        if cells.nunique() >= _FEWEST_FOR_A_FORM and len(cells) > parsed.earliest.count():
            problem = f"Most of this column is not in a form of date that Interlock reads: {quoted(cells)}."
            self.note(parsed.unreadable, column, problem, "Write the dates in the form 2024-03-31.", blocking=True)
        else:
            problem = f"Not a possible date: {quoted(cells)}."
            self.note(parsed.unreadable, column, problem, "It counts as missing until it is corrected.")

    def _ambiguous(self, column: str | None, error: AmbiguousColumn) -> None:
        at = pd.Series(self.rows == error.row, index=self.rows)
        remedy = f"Settle it with `reading.{error.setting}` in the plan, or on the upload form."
        self.note(at, column, f"{error.problem[0].upper()}{error.problem[1:]}.", remedy, blocking=True)
