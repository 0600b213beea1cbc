"""Two Kaplan-Meier curves compared up to a horizon."""

import pandas as pd

from app.endpoints.base.comparison.comparer import USUAL_ALPHA, Comparer, unless_lone
from app.endpoints.base.comparison.sample import Sample, covariates_of
from app.endpoints.base.fields import Errors
from app.endpoints.fixed_time_survival.fields import H
from app.endpoints.time_to_event.comparison import FollowedComparer, alike_subjects
from app.stats.comparison import Comparison
from app.stats.covariates import Covariates


class HorizonComparer(FollowedComparer[H]):
    def compare(self, sample: Sample, alpha: float) -> Comparison:
        return self._compare(sample, sample.stratum, covariates_of(sample.unstratified), alpha)

    def regress(self, sample: Sample, covariates: Covariates, errors: Errors) -> Comparison:
        """Fit a linear model of pseudo-values, whose only valid errors are the sandwich's."""
        return self._compare(sample, None, covariates, USUAL_ALPHA)

    def own_terms(self, sample: Sample) -> pd.DataFrame:
        # A linear model has no strata but its terms.
        return Comparer.own_terms(self, sample)

    def sufficient(self, rows: pd.DataFrame, groups: pd.DataFrame) -> pd.DataFrame:
        time, horizon = rows["time"], self.endpoint.horizon
        return alike_subjects(rows, groups, time.clip(upper=horizon), rows["value"].where(time <= horizon, 0))

    def _compare(self, sample: Sample, stratum: pd.Series | None, covariates: Covariates, alpha: float) -> Comparison:
        found = self.endpoint.summary.compare(
            time=sample.rows["time"],
            event=sample.rows["value"],
            treated=sample.treated,
            better=self.endpoint.better,
            stratum=stratum,
            covariates=covariates,
            margin=self.endpoint.tested_margin,
            alpha=alpha,
        )
        return unless_lone(found, sample)
