"""Whom a count is of. A report declares that beside each count, and the review's roster turns it into a list."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, Self

Value = str | bool | tuple[str, ...] | None
"""What a column must hold. A tuple is any of its values, and None is a blank."""

Role = Literal["count", "denominator", "records"]


@dataclass(frozen=True, slots=True)
class Selection:
    """Some rows of one of the roster's sheets. It counts their subjects, each once, unless it is `of_rows`."""

    sheet: str
    conditions: tuple[tuple[str, Value], ...] = ()
    of_rows: bool = False
    split: str = ""
    """Set where a table's columns are groups and not arms. The flag of each is then named `split: group`."""

    def where(self, named: Mapping[str, Value] | None = None, /, **values: Value) -> Self:
        conditions = (*self.conditions, *(named or {}).items(), *values.items())
        return type(self)(self.sheet, conditions, self.of_rows, self.split)

    def flagged(self, *columns: str) -> Self:
        return self.where(dict.fromkeys(columns, True))

    def on(self, arm: str | None) -> Self:
        """Narrow it to one arm. None stands for them all."""
        if arm is None:
            return self
        return self.flagged(f"{self.split}: {arm}") if self.split else self.where(arm=arm)

    @property
    def rows(self) -> Self:
        return type(self)(self.sheet, self.conditions, True, self.split)


@dataclass(frozen=True, slots=True)
class Count:
    """A number in one of a block's texts, with the selection that it counts."""

    place: int
    start: int
    end: int
    selection: Selection
    role: Role = "count"


@dataclass(frozen=True, slots=True)
class Offer:
    """A list that follows a flag whose words have no count of it."""

    label: str
    selection: Selection
