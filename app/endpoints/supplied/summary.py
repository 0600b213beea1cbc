"""The subjects whom a supplied estimate could have used. Their outcomes are not in the data."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from app.document.blocks import Row, row
from app.document.columns import cells
from app.document.numbers import significant, whole
from app.document.scales import Scale
from app.endpoints.base.results import GroupSummary, Outcomes
from app.endpoints.base.summary import Summariser
from app.endpoints.supplied.fields import SuppliedEndpoint
from app.tables.groups import ByArm


class SuppliedSummariser(Summariser[SuppliedEndpoint]):
    scales = {
        "supplied-difference": Scale("Supplied difference", "", significant, of_an_arm="outcome"),
        "supplied-ratio": Scale("Supplied ratio", "", significant, 1.0, of_an_arm="outcome"),
    }

    @property
    def scale(self) -> Scale:
        return replace(super().scale, name=self.endpoint.effect, unit=self.endpoint.unit or "")

    def _describe(self, analysed: pd.DataFrame) -> dict[str, Any]:
        return {}

    @staticmethod
    def in_brief(group: GroupSummary) -> str:
        return "not supplied"

    def rows(self, outcomes: ByArm[Outcomes]) -> Iterator[Row]:
        yield row("In the snapshot", *cells(outcomes, lambda each: whole(each.n + each.pending)))
        if days := self.endpoint.window_days:
            yield row(f"Enrolled at least {days:,} days before the cut-off", *cells(outcomes, lambda e: whole(e.n)))

    def notes(self, outcomes: Sequence[Outcomes]) -> list[str]:
        return [
            "Interlock reads no outcome for this endpoint. The statistician supplies its estimate, for the closed "
            "report alone. With no subject's outcome, there are no subgroups and no blinded re-estimation."
        ]
