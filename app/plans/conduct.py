"""What a plan reads about how the trial is going, beyond endpoints and adverse events."""

from collections.abc import Collection, Iterator

from app.plans.conditions import Condition, columns_of
from app.plans.problems import Problem
from app.plans.section import Section


class Conduct(Section):
    died: Condition | None = None
    """Which rows of the subject table are of subjects who have died."""

    def open_columns(self) -> list[str]:
        """Those of the subject table that the open report reads."""
        return []

    def columns_in(self, table: str | None) -> list[str]:
        return columns_of(self.died) if table is None else []

    def problems(self, tables: Collection[str]) -> Iterator[Problem]:
        yield from ()
