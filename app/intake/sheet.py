"""A table read the plan's way: typed columns, with each fault noted against its file, row and column."""

import operator
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Self

import numpy as np
import pandas as pd
import pyarrow as pa

from app.intake.files import Table
from app.intake.findings import MOST_ROWS_LISTED, Finding, quoted
from app.intake.values import (
    AmbiguousColumn,
    Distinct,
    ParsedDates,
    comparable,
    comparable_value,
    is_sas_missing,
    parse_dates,
    parse_flags,
    parse_moments,
    parse_numbers,
)
from app.plans.conditions import Condition
from app.plans.reading import Reading
from app.plans.section import Code

_AS_DIGIT = {comparable_value(True): "1", comparable_value(False): "0"}


def column_in(table: Table, name: str) -> str | None:
    """The table's own spelling of a column. Letter case does not matter."""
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
        part._days.update({column: days[mask].set_axis(part.rows) for column, days in self._days.items()})
        return part

    def note(self, where: pd.Series, column: str | None, problem: str, remedy: str, *, blocking: bool = False) -> None:
        if where.any():
            rows = where.index[where.to_numpy(dtype=bool)]
            self.add(
                Finding(
                    blocking=blocking,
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
        """A column that the plan does not name is all blank."""
        if column is None:
            return pd.Series(pd.array(pa.nulls(len(self.rows), pa.large_string()), dtype="str"), index=self.rows)
        return self.table.frame[column_in(self.table, column) or column]

    def distinct(self, column: str) -> Distinct:
        return self.table.distinct(column_in(self.table, column) or column)

    def categories(self, column: str | None, order: np.ndarray | None = None) -> pd.Series:
        """Text in which spellings that differ only by case or spacing become the commonest of them.

        With `order`, the cells come in that order and without their rows' numbers.
        """
        text = self.text(column)
        if column is None:
            return text
        distinct, commonest = self.distinct(column), dict[str, str]()
        counts = {value: count for value, count in distinct.counts().items() if not is_sas_missing(value)}
        spellings = sorted(counts, key=lambda value: (-counts[value], value))
        usual = {each: commonest.setdefault(comparable_value(each), each) for each in spellings}
        values = distinct.values.tolist()
        if order is None and all(usual.get(value, "") == value for value in values):
            return text
        cells = pd.array([usual.get(value) for value in values], dtype="str")
        if order is None:
            return pd.Series(cells.take(distinct.codes), index=self.rows, name=text.name)
        return pd.Series(cells.take(distinct.codes.take(order)), name=text.name)

    def holds(self, column: str, codes: tuple[Code, ...]) -> pd.Series:
        if not codes:
            return pd.Series(False, index=self.rows)
        distinct, forms = self.distinct(column), [comparable_value(code) for code in codes if code is not None]
        found = comparable(distinct.values).isin([*forms, *(_AS_DIGIT[form] for form in forms if form in _AS_DIGIT)])
        return distinct.spread(found.to_numpy() | (distinct.is_blank() if None in codes else False))

    def numbers(self, column: str, *, blocking: bool) -> pd.Series:
        text = self.text(column)
        is_stored_as_number = self.table.declared_types.get(str(text.name)) == "number"
        try:
            parsed = parse_numbers(
                text,
                decimal="." if is_stored_as_number else self.reading.decimal or self.table.decimal,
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
        """The `earliest` and `latest` day that each cell can mean. They differ for a partial date."""
        if column not in self._days:
            self._days[column] = self._periods(column, parse_dates)
        return self._days[column].copy(deep=False)

    def moments(self, column: str | None) -> pd.DataFrame:
        """The `earliest` and `latest` second that each cell can mean. A date without a time spans its whole day."""
        return self._periods(column, parse_moments)

    def _periods(self, column: str | None, parse: Callable[..., ParsedDates]) -> pd.DataFrame:
        if column is None:
            blank = pd.Series(pd.NaT, index=self.rows, dtype="datetime64[s]")
            return pd.DataFrame({"earliest": blank, "latest": blank}, copy=False)
        text = self.text(column)
        try:
            parsed = parse(text, order=self.reading.date_order, serial=self.reading.date_serial)
        except AmbiguousColumn as error:
            self._ambiguous(column, error)
            return self.dates(None)
        self._check_order(column, parsed)
        problem = f"Not a possible date: {quoted(text[parsed.unreadable])}."
        self.note(parsed.unreadable, column, problem, "It counts as missing until it is corrected.")
        return pd.DataFrame({"earliest": parsed.earliest, "latest": parsed.latest}, copy=False)

    def flags(self, column: str) -> pd.Series:
        """Blank means no, as in CDISC flags."""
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
        tests = [~self.holds(condition.column, condition.is_not)]
        if condition.is_:
            tests.append(self.holds(condition.column, condition.is_))
            self._note_if_unmatched(condition.column, condition.is_, tests[-1])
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

    def subject_ids(self, column: str, remedy: str = "Keep one row for each subject.") -> pd.Series:
        """For a table that must have one row for each subject."""
        ids = self.text(column)
        self.note(ids.isna(), column, "The subject is blank.", "Fill it in, or remove the row.", blocking=True)
        repeated = ids.duplicated(keep=False) & ids.notna()
        problem = f"More than one row for a subject: {quoted(ids[repeated])}."
        self.note(repeated, column, problem, remedy, blocking=True)
        return ids

    def _check_order(self, column: str, parsed: ParsedDates) -> None:
        """Under the wrong order the days up to the 12th would be misread in silence."""
        order = self.reading.date_order
        if order is None or not parsed.unreadable.any():
            return
        other = parse_dates(
            self.text(column), order="mdy" if order == "dmy" else "dmy", serial=self.reading.date_serial
        )
        if other.unreadable.sum() < parsed.unreadable.sum():
            problem = f"The order of day and month is set as {order}, but this column's dates have the other."
            remedy = "Change `reading.date_order` in the plan or on the upload form, or export the column in ISO form."
            self.note(parsed.unreadable & ~other.unreadable, column, problem, remedy, blocking=True)

    def _note_if_unmatched(self, column: str, codes: tuple[Code, ...], matched: pd.Series) -> None:
        if matched.any():
            return
        text = self.text(column).dropna()
        is_flag = comparable(text).isin([*_AS_DIGIT, *_AS_DIGIT.values()]).all()
        asks_for_flag = all(code is not None and comparable_value(code) in _AS_DIGIT for code in codes)
        if len(text) and not (is_flag and asks_for_flag):
            problem = f"No row holds {quoted(map(str, codes))}, which the plan looks for."
            remedy = "That counts as none. Check that plan and data spell it alike."
            self.add(
                Finding(
                    blocking=False, prominent=True, file=self.table.file, column=column, problem=problem, remedy=remedy
                )
            )

    def _ambiguous(self, column: str | None, error: AmbiguousColumn) -> None:
        at = pd.Series(self.rows == error.row, index=self.rows)
        remedy = f"Settle it with `reading.{error.setting}` in the plan, or on the upload form."
        self.note(at, column, f"{error.problem[0].upper()}{error.problem[1:]}.", remedy, blocking=True)
