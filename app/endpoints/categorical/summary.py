"""How many of a group are in each category."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from app.document.blocks import Block, Figure, Row, row
from app.document.columns import cells
from app.document.figures.stacked import MOST_SHADES, stacked_figure
from app.document.scales import Scale
from app.endpoints.base.levels import level_counts, level_flags, level_names, level_rows
from app.endpoints.base.listed import analysed_row, of_analysed
from app.endpoints.base.results import EndpointResult, Outcomes
from app.endpoints.base.summary import Summariser
from app.endpoints.binary.summary import BinarySummariser
from app.endpoints.categorical.fields import CategoricalEndpoint
from app.tables.groups import ByArm


class CategoricalSummariser(Summariser[CategoricalEndpoint]):
    # Its measures are those of a binary endpoint.
    scales = {}

    @property
    def scale(self) -> Scale:
        return BinarySummariser(self.endpoint).scale

    def _describe(self, analysed: pd.DataFrame) -> dict[str, Any]:
        places = analysed["category"].dropna().to_numpy(dtype=np.int64)
        counts = np.bincount(places, minlength=len(self.endpoint.categories))
        return super()._describe(analysed) | {"series": {"counts": counts.astype(float).tolist()}}

    def nuisance(self, analysed: pd.DataFrame) -> float:
        return BinarySummariser(self.endpoint).nuisance(analysed)

    def flags(self, analysed: pd.DataFrame) -> dict[str, pd.Series]:
        return super().flags(analysed) | level_flags(self.endpoint.categories, analysed["category"])

    def listed(self, analysed: pd.DataFrame) -> dict[str, pd.Series]:
        return {"Outcome": level_names(self.endpoint.categories, analysed["category"])}

    def rows(self, outcomes: ByArm[Outcomes]) -> Iterator[Row]:
        yield analysed_row(outcomes)
        yield from level_rows(self.endpoint.categories, outcomes)
        compared = row(f"Compared between the arms: {self.endpoint.event_name}", *cells(outcomes, self.in_brief))
        yield of_analysed(compared, outcomes)

    def figures(self, result: EndpointResult, who: str, colours: Mapping[str, str]) -> Iterator[Block]:
        outcomes, names = result.outcomes, [each.name for each in self.endpoint.categories]
        if outcomes.total.n and len(names) <= MOST_SHADES:
            groups = outcomes.arms or {"All subjects": outcomes.total}
            counts = {name: level_counts(each) for name, each in groups.items()}
            yield Figure(
                title=f"{self.endpoint.label}: the share in each category ({who})",
                description="A bar for each group, split by category. The table follows.",
                svg=stacked_figure(counts, names, axis="Percent of those analysed. The categories have no order."),
            )
