"""How a plan says that a file's rows and columns become those of one of its tables."""

from collections.abc import Iterable
from typing import Annotated, Self

from pydantic import Field, model_validator

from app.language.section import Section, Text


class Unpivot(Section):
    """Turns a file's columns into rows: each row of the file gives one for each entry of `rows` that is not blank."""

    name: Text
    """The new column that holds the name of each entry, such as `visit`."""
    rows: dict[Text, Annotated[dict[Text, Text], Field(min_length=1, max_length=50)]] = Field(
        min_length=1, max_length=500
    )
    """By name: each new column, with the file's column that fills it."""

    @model_validator(mode="after")
    def _names_each_column_once(self) -> Self:
        made = [self.name, *self.filled()]
        if len({column.casefold() for column in made}) < len(made):
            raise ValueError("`name` must differ from the new columns, and each of those must be spelt in one way")
        if len({name.casefold() for name in self.rows}) < len(self.rows):
            raise ValueError("two entries of `rows` have the same name")
        for column in self.filled():
            sources = [row[column].casefold() for row in self.rows.values() if column in row]
            if len(sources) > 1 and len(self.filled()) == 1 and len(set(sources)) < len(sources):
                raise ValueError("two entries of `rows` read the same column, which would then count twice")
        return self

    def filled(self) -> list[str]:
        """List the new columns that the file's cells fill."""
        return list(dict.fromkeys(column for row in self.rows.values() for column in row))

    def sources(self) -> list[str]:
        """List the file's columns that fill them."""
        return list(dict.fromkeys(column for row in self.rows.values() for column in row.values()))

    def makes(self, column: str) -> bool:
        return column.casefold() in {each.casefold() for each in (self.name, *self.filled())}

    def in_file(self, columns: Iterable[str]) -> list[str]:
        """List the columns that a file must have, for the table to have these."""
        return list(dict.fromkeys([*(column for column in columns if not self.makes(column)), *self.sources()]))


def field_and_event(column: str) -> tuple[str, str | None]:
    """Split the likes of `weight@week_12`, which names a field at one event of a REDCap export."""
    field, mark, event = (part.strip() for part in column.rpartition("@"))
    return (field, event) if mark and field and event else (column, None)
