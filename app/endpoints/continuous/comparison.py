"""Two means compared, by a t test or a linear model."""

import pandas as pd

from app.endpoints.base.comparison.comparer import Comparer, by_cell
from app.endpoints.base.comparison.sample import Sample, covariates_of
from app.endpoints.base.fields import Errors
from app.endpoints.continuous.fields import ContinuousEndpoint
from app.stats.comparison import Comparison
from app.stats.means import compare_means
from app.stats.missing.analysis import Analysis
from app.stats.regression.outcomes import Continuous, Outcome


class ContinuousComparer(Comparer[ContinuousEndpoint]):
    is_t_test = True

    def compare(self, sample: Sample, alpha: float) -> Comparison:
        return compare_means(
            values=sample.rows["value"],
            treated=sample.treated,
            better=self.endpoint.better,
            covariates=sample.covariates(),
            variance=self.endpoint.variance,
            margin=self.endpoint.tested_margin,
            alpha=alpha,
        )

    @property
    def compares_means(self) -> bool:
        return True

    def outcome(self, sample: Sample) -> Outcome:
        return Continuous(values=sample.rows["value"])

    def sufficient(self, rows: pd.DataFrame, groups: pd.DataFrame) -> pd.DataFrame:
        return (
            rows["value"].groupby(by_cell(rows, groups)).agg(n="size", mean="mean", sd="std").fillna(0.0).reset_index()
        )

    def planned_errors(self) -> Errors:
        return "model" if self.endpoint.variance == "pooled" else "sandwich"

    def imputed_analysis(self, sample: Sample) -> Analysis:
        return Analysis(
            measure="mean-difference",
            better=self.endpoint.better,
            margin=self.endpoint.tested_margin,
            covariates=covariates_of(self.own_terms(sample)) if len(sample.adjusting.columns) else None,
            test="wald",
            errors="sandwich" if self.endpoint.variance == "sandwich" else "model",
            welch=self.endpoint.variance == "welch",
        )
