"""How a kind sums up a group of subjects, and shows that. It knows no arm, so both reports use it."""

from abc import ABC
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, ClassVar, Generic

import pandas as pd

from app.document.blocks import Block, Row, row
from app.document.columns import cells
from app.document.numbers import out_of
from app.document.scales import Scale
from app.endpoints.base.fields import E
from app.endpoints.base.listed import EVENT, of_analysed
from app.endpoints.base.results import Curves, EndpointResult, GroupSummary, Outcomes
from app.stats.binary.counts import Counts
from app.stats.estimable import NotEstimable
from app.stats.statistic import Measure
from app.tables.groups import ByArm
from app.tables.trial_data import TrialData


@dataclass(frozen=True)
class Summariser(ABC, Generic[E]):
    """The summary of one kind of endpoint's outcomes.

    Its methods take the rows of subjects whose outcome is due, as the kind's reader made them.
    """

    scales: ClassVar[Mapping[Measure, Scale]]
    """How each of the kind's measures of effect is named and written. No two kinds share a measure."""

    endpoint: E

    @property
    def scale(self) -> Scale:
        """How the endpoint's own effect is named and written, with any unit that its fields give it."""
        return self.scales[self.endpoint.effect_measure]

    def analysed(self, due: pd.DataFrame) -> pd.DataFrame:
        """Return the rows with an outcome, after any filling in that the plan asks for."""
        return due[due["value"].notna()]

    def outcomes(self, due: pd.DataFrame, *, pending: int = 0) -> Outcomes:
        rows = self.analysed(due)
        return Outcomes(n=len(rows), pending=pending, missing=int(self.is_missing(due).sum()), **self._describe(rows))

    def is_missing(self, due: pd.DataFrame) -> pd.Series:
        return due["value"].isna()

    def flags(self, analysed: pd.DataFrame) -> dict[str, pd.Series]:
        """Flag the subjects whom each of the kind's `rows` counts, under the names by which those select them."""
        return {EVENT: analysed["value"] > 0}

    def left_out(self, due: pd.DataFrame) -> dict[str, pd.Series]:
        """Do the same for any rows on subjects who are not analysed."""
        return {}

    def listed(self, analysed: pd.DataFrame) -> dict[str, pd.Series]:
        """Return what a list of subjects shows of each one's outcome, by heading."""
        value = analysed["value"]
        if self.endpoint.gives("recurrences"):
            found = {"Events": value}
        else:
            found = {
                "Outcome": value.gt(0).map({True: "Event", False: "No event"})
                if self.endpoint.gives("events")
                else value
            }
        return found | ({"Time": analysed["time"].round(2)} if "time" in analysed else {})

    def _describe(self, analysed: pd.DataFrame) -> dict[str, Any]:
        """Return the kind's own fields of `Outcomes`."""
        return {"events": int(analysed["value"].sum())}

    def curves(self, groups: Mapping[str, pd.DataFrame], control: str | None) -> Curves | None:
        """Return each group's course over time, if the kind has one. The rows are those analysed."""
        return None

    @property
    def horizon(self) -> float:
        """The latest time on its curve at which a figure is read, or zero if none is."""
        return 0.0

    def behind_figures(self, analysed: pd.DataFrame) -> list[pd.Series]:
        """Flag the subjects behind each figure that only some of those analysed have reached, such as a late visit."""
        return []

    def followed_until(self, recorded: pd.DataFrame, end: float) -> pd.DataFrame | None:
        """Return the rows as they would be if nobody had been followed beyond this time on the curve.

        A kind with curves that does not say how is left out of a cluster trial's open report.
        """
        return None

    def nuisance(self, analysed: pd.DataFrame) -> float | NotEstimable:
        """Return the pooled value that the design's `nuisance` names."""
        return NotEstimable(f"a {self.endpoint.type} endpoint has no pooled value to go by")

    def running_counts(self, data: TrialData) -> list[tuple[date, Counts]] | None:
        """Return the counts so far at each date, if the kind has them from an open source."""
        return None

    @staticmethod
    def in_brief(group: GroupSummary) -> str:
        """Write a group's outcome in one cell."""
        return out_of(group.events or 0, group.n)

    def rows(self, outcomes: ByArm[Outcomes]) -> Iterator[Row]:
        """Yield the table's rows on those analysed."""
        yield of_analysed(row("With the event, of those analysed", *cells(outcomes, self.in_brief)), outcomes)

    def notes(self, outcomes: Sequence[Outcomes]) -> list[str]:
        """Say why any figure in those rows is not estimable."""
        return []

    def fate_of_missing(self) -> str:
        return "left out"

    def figures(self, result: EndpointResult, who: str, colours: Mapping[str, str]) -> Iterator[Block]:
        """Yield what stands above the table. `who` names the population, and `colours` are by arm."""
        yield from ()

    def details(self, result: EndpointResult, who: str) -> Iterator[Block]:
        """Yield what follows the tables."""
        yield from ()
