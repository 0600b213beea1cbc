"""Two rates of events compared, by a negative binomial model."""

from typing import Any

import pandas as pd

from app.endpoints.base.comparison.comparer import Comparer, arm_counts, by_cell
from app.endpoints.base.comparison.sample import Sample
from app.endpoints.counts.fields import RateEndpoint
from app.stats.binary.rates import rate_difference
from app.stats.comparison import Comparison
from app.stats.counts.rates import compare_counts
from app.stats.regression.outcomes import EventCounts, Outcome


class CountsComparer(Comparer[RateEndpoint]):
    def compare(self, sample: Sample, alpha: float) -> Comparison:
        return compare_counts(
            events=sample.rows["value"],
            time=sample.rows["time"],
            treated=sample.treated,
            better=self.endpoint.better,
            covariates=sample.covariates(),
            margin=self.endpoint.tested_margin,
            alpha=alpha,
        )

    def outcome(self, sample: Sample) -> Outcome:
        return EventCounts(counts=sample.rows["value"], time=sample.rows["time"])

    def sufficient(self, rows: pd.DataFrame, groups: pd.DataFrame) -> pd.DataFrame:
        """Count the subjects who are alike in group, arm, events and time, since no shorter summary fits the model."""
        alike = [*by_cell(rows, groups), rows["value"].astype(int).rename("events"), rows["time"].astype(float)]
        return rows.groupby(alike).size().reset_index(name="n")

    def further_contrasts(self, sample: Sample, comparison: Comparison) -> dict[str, Any]:
        treatment, control = arm_counts(sample.rows["value"], sample.treated)
        return {"difference": rate_difference(treatment=treatment, control=control)}
