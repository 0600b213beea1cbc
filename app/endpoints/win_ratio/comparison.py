"""Two arms compared on a hierarchy, pair by pair."""

from typing import Any

import numpy as np
import pandas as pd

from app.endpoints.base.comparison.comparer import (
    USUAL_ALPHA,
    Comparer,
    by_cell,
    has_a_lone_subject,
    unless_lone,
    without_interval,
)
from app.endpoints.base.comparison.sample import Sample
from app.endpoints.win_ratio.fields.endpoint import WinRatioEndpoint
from app.endpoints.win_ratio.reading.ranking import levels_of
from app.stats.comparison import Comparison
from app.stats.wins.compare import WinRatio, compare_hierarchy

NET_BENEFIT, WIN_ODDS, TIES = "net_benefit", "win_odds", "ties"


class WinRatioComparer(Comparer[WinRatioEndpoint]):
    def compare(self, sample: Sample, alpha: float) -> Comparison:
        return unless_lone(self._wins(sample, alpha).comparison, sample)

    def further_contrasts(self, sample: Sample, comparison: Comparison) -> dict[str, Any]:
        """Store each level's pairs under its number, such as `wins_1` and `share_won_1`."""
        found = self._wins(sample, USUAL_ALPHA)
        by_level = {"wins": found.wins, "losses": found.losses}
        shares = {"share_won": found.shares_won, "share_lost": found.shares_lost}
        figures = {
            f"{name}_{number}": float(value)
            for name, values in (by_level | shares).items()
            for number, value in enumerate(values, start=1)
        }
        estimates = {NET_BENEFIT: found.net_benefit, WIN_ODDS: found.win_odds}
        if has_a_lone_subject(sample):
            estimates = {name: without_interval(each) for name, each in estimates.items()}
        return {"estimates": estimates, "figures": figures | {TIES: float(found.ties)}}

    def sufficient(self, rows: pd.DataFrame, groups: pd.DataFrame) -> pd.DataFrame:
        """Count the subjects who are alike on all levels. A status is 1 if exact, 0 if a least value, -1 if unknown."""
        alike = by_cell(rows, groups)
        for number, level in enumerate(levels_of(self.endpoint, rows), start=1):
            status = np.where(np.isnan(level.values), -1, 1 if level.is_exact is None else level.is_exact)
            alike.append(pd.Series(np.nan_to_num(level.values), rows.index, name=f"value{number}"))
            alike.append(pd.Series(status, rows.index, name=f"status{number}"))
        return rows.groupby(alike).size().reset_index(name="n")

    def _wins(self, sample: Sample, alpha: float) -> WinRatio:
        return compare_hierarchy(
            levels=levels_of(self.endpoint, sample.rows),
            treated=sample.treated,
            stratum=sample.stratum,
            margin=self.endpoint.tested_margin,
            alpha=alpha,
        )
