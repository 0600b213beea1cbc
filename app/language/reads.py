"""Which column of which table a part of the plan reads."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from app.language.conditions import Condition, columns_of

ADVERSE_EVENTS = "adverse_events"


@dataclass(frozen=True)
class Read:
    """A column that the plan reads, with its table. Two are equal whatever their letter case, as columns are."""

    table: str | None
    """An entry of `tables`, ADVERSE_EVENTS, or None for the subject table."""
    column: str = field(compare=False)
    """Empty for the rows themselves, whose number can tell as much as any column."""
    folded: str = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "folded", self.column.casefold())


def reads_of(table: str | None, *parts: str | Condition | None) -> list[Read]:
    return [Read(table, column) for column in columns_of(*parts)]


def columns_from(table: str | None, reads: Iterable[Read]) -> list[str]:
    return [read.column for read in dict.fromkeys(reads) if read.table == table and read.column]
