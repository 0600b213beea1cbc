"""What the sender of a snapshot chose: how its files are read, and which column is which."""

from collections.abc import Mapping
from typing import Self

from pydantic import Field

from app.language.reading import Conventions
from app.language.section import Section
from app.plans.plan import Plan


class Picked(Section):
    table: str | None = None
    """The table's name as the preview gives it. Needed only where its columns do not tell it from the others."""
    columns: dict[str, str] = Field(default={}, max_length=2_000)
    """The file's column for each of the plan's that it calls something else."""


ColumnMapping = Mapping[str, Picked]


class Choices(Section):
    reading: Conventions = Conventions()
    tables: dict[str, Picked] = Field(default={}, max_length=200)
    """By the plan's section: `subjects`, `adverse_events`, `tables.NAME`, that of a kind's own table, or `key`."""

    def settling(self, plan: Plan) -> Plan:
        """These are about the very files, so they overrule the plan's `reading`."""
        reading = plan.reading.model_copy(update=self.reading.model_dump(exclude_none=True))
        return plan.model_copy(update={"reading": reading})

    def on_top_of(self, kept: Self, plan: Plan) -> Self:
        """What was kept from the snapshot before fills the gaps that these choices and the plan leave."""
        earlier = {name: value for name, value in kept.reading if getattr(plan.reading, name) is None}
        reading = Conventions(**earlier | self.reading.model_dump(exclude_none=True))
        return type(self)(reading=reading, tables=kept.tables | self.tables)
