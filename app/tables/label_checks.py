"""What a column's value labels say of its codes, where the plan reads those as numbers."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING

import pandas as pd

from app.tables.findings import quoted
from app.tables.values import comparable, comparable_value
from app.tables.values.grades import read_grade

if TYPE_CHECKING:
    from app.tables.sheet import Sheet

_NO_VALUE = re.compile(
    r"(?:missing|unknown|refused|declined|don't know|do not know|no answer|no information|n/a|na|nk|nd|unk"
    r"|not (?:done|known|asked|answered|applicable|available|assessed|measured|recorded|collected))(?: ?[(:/-].*)?"
)
_NUMBER = re.compile(r"-?[0-9]+(?:\.[0-9]+)?")


def labelled_as_missing(sheet: Sheet, column: str, *, prominent: bool) -> pd.Series:
    """Flag and note the numbers that stand for no value, as a 77 that is labelled “Not done”."""
    labels = {
        code: label for code, label in sheet.labels(column).items() if _NO_VALUE.fullmatch(comparable_value(label))
    }
    found = _holding(sheet, column, labels)
    problem = f"The label says that there is no value: {_pairs(sheet, column, found, labels)}."
    sheet.note(found, column, problem, "It counts as missing.", prominent=prominent)
    return found


def note_renumbered(sheet: Sheet, column: str) -> None:
    """Note the codes whose labels are other numbers, as after Stata's `encode`, or with grades coded from 0."""
    # A word such as Mild has no number of its own, but no scale of grades begins with one at 0.
    is_from_zero = any(
        comparable_value(code) == "0" and read_grade(label) for code, label in sheet.labels(column).items()
    )
    labels = {
        code: label
        for code, label in sheet.labels(column).items()
        if _number_in(label, reads_words=is_from_zero) not in (None, comparable_value(code))
    }
    found = _holding(sheet, column, labels)
    problem = f"A code is labelled with another number: {_pairs(sheet, column, found, labels)}."
    remedy = "The plan's numbers are held against the codes. If the labels are meant, export those in their place."
    sheet.note(found, column, problem, remedy, prominent=True)


def _number_in(label: str, *, reads_words: bool) -> str | None:
    if _NUMBER.fullmatch(form := comparable_value(label)):
        return form
    grade = read_grade(label)
    return str(grade.grade) if grade and (grade.is_numbered or reads_words) else None


def _holding(sheet: Sheet, column: str, labels: Mapping[str, str]) -> pd.Series:
    distinct = sheet.distinct(column)
    return distinct.spread(comparable(distinct.values).isin(list(map(comparable_value, labels))).to_numpy())


def _pairs(sheet: Sheet, column: str, found: pd.Series, labels: Mapping[str, str]) -> str:
    held = set(comparable(sheet.text(column)[found]))
    return quoted(f"{code} = {label}" for code, label in labels.items() if comparable_value(code) in held)
