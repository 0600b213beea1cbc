"""Declarative tests on the rows of a table."""

from collections.abc import Callable
from typing import Self

from pydantic import Field, model_validator

from app.language.section import Code, OneOrMore, Section, Text


class Condition(Section):
    """Either tests on one column, all of which must hold, or `all` or `any` of further conditions."""

    column: Text | None = None
    """The column whose cell is tested."""
    is_: OneOrMore[Code] = Field(default=(), alias="is")
    """The cell holds this code, or one of these."""
    is_not: OneOrMore[Code] = ()
    """The cell holds none of these codes. `is_not: null` means that it is not blank."""
    at_least: float | None = None
    """The cell holds this number or a higher one."""
    above: float | None = None
    """The cell holds a number above this."""
    at_most: float | None = None
    """The cell holds this number or a lower one."""
    below: float | None = None
    """The cell holds a number below this."""
    all: tuple["Condition", ...] = ()
    """In place of `column`, conditions that must all hold."""
    any: tuple["Condition", ...] = ()
    """In place of `column`, conditions of which at least one must hold."""

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        limits = (self.at_least, self.above, self.at_most, self.below)
        has_test = bool(self.is_ or self.is_not) or limits != (None,) * 4
        if [self.column is not None, bool(self.all), bool(self.any)].count(True) != 1:
            raise ValueError("give exactly one of `column`, `all` and `any`")
        if has_test != (self.column is not None):
            raise ValueError(
                "`column` goes with at least one of `is`, `is_not`, `at_least`, `above`, `at_most`, `below`"
            )
        return self

    def columns(self) -> list[str]:
        if self.column is not None:
            return [self.column]
        return [column for part in (*self.all, *self.any) for column in part.columns()]


def part_of(condition: Condition | None, can_read: Callable[[str], bool]) -> Condition | None:
    """Return as much of a condition as reads only these columns. Whatever meets the whole meets that part."""
    if condition is None or all(map(can_read, condition.columns())):
        return condition
    parts = tuple(filter(None, (part_of(part, can_read) for part in condition.all)))
    return Condition(all=parts) if parts else None


def requirements_of(*conditions: Condition | None) -> list[Condition]:
    """List the tests that a row must each pass to meet all of these conditions."""
    return [part for each in conditions if each for part in (requirements_of(*each.all) or [each])]


def columns_of(*parts: str | Condition | None) -> list[str]:
    """List the distinct columns that these names and conditions read, in order."""
    columns: list[str] = []
    for part in parts:
        if part is not None:
            columns += [part] if isinstance(part, str) else part.columns()
    return list(dict.fromkeys(columns))
