"""The mean and spread of a group's measurements."""

from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from app.document.blocks import Row, row
from app.document.columns import cells
from app.document.numbers import reasons, significant
from app.document.scales import Scale
from app.endpoints.base.listed import analysed_row
from app.endpoints.base.results import GroupSummary, Outcomes
from app.endpoints.base.summary import Summariser
from app.endpoints.continuous.fields import ContinuousEndpoint
from app.stats.descriptive import summarise
from app.stats.estimable import NotEstimable
from app.stats.sizing.blinded import blinded_sd
from app.tables.groups import ByArm


class ContinuousSummariser(Summariser[ContinuousEndpoint]):
    scales = {"mean-difference": Scale("Difference in means", "", significant, of_an_arm="mean")}

    def _describe(self, analysed: pd.DataFrame) -> dict[str, Any]:
        return {"summary": summarise(analysed["value"])}

    def nuisance(self, analysed: pd.DataFrame) -> float | NotEstimable:
        return blinded_sd(values=analysed["value"])

    @staticmethod
    def in_brief(group: GroupSummary) -> str:
        assert group.summary is not None
        return f"{significant(group.summary.mean)} (n = {group.n:,})" if group.n else "n = 0"

    def rows(self, outcomes: ByArm[Outcomes]) -> Iterator[Row]:
        yield analysed_row(outcomes)
        yield row("Mean (SD)", *cells(outcomes, _mean_and_sd))

    def notes(self, outcomes: Sequence[Outcomes]) -> list[str]:
        return reasons(each.summary.sd for each in outcomes if each.summary)


def _mean_and_sd(outcomes: Outcomes) -> str:
    assert outcomes.summary is not None
    return f"{significant(outcomes.summary.mean, 4)} ({significant(outcomes.summary.sd)})"
