"""Two rates compared: crude, within strata, or by regression."""

from typing import Any

import pandas as pd

from app.endpoints.base.comparison.comparer import Comparer, arm_counts, by_cell
from app.endpoints.base.comparison.sample import Sample, covariates_of
from app.endpoints.base.fields import Errors
from app.endpoints.binary.fields import BinaryEndpoint
from app.stats.binary.adjusted import compare_adjusted_rates
from app.stats.binary.counts import Table
from app.stats.binary.fisher import fisher_p
from app.stats.binary.rates import compare_rates, compare_stratified_rates, rate_difference
from app.stats.comparison import Comparison
from app.stats.covariates import Covariates
from app.stats.missing.analysis import Analysis
from app.stats.regression.outcomes import Binary, Outcome


class BinaryComparer(Comparer[BinaryEndpoint]):
    def compare(self, sample: Sample, alpha: float) -> Comparison:
        endpoint, events = self.endpoint, sample.rows["value"]
        better, measure, test, margin = endpoint.better, endpoint.measure, endpoint.rate_test, endpoint.tested_margin
        if sample.stratum is not None:
            strata = [_table(part, sample.treated.loc[part.index]) for _, part in events.groupby(sample.stratum)]
            return compare_stratified_rates(
                strata=strata, better=better, measure=measure, test=test, margin=margin, alpha=alpha
            )
        if covariates := sample.covariates():
            return compare_adjusted_rates(
                event=events,
                treated=sample.treated,
                covariates=covariates,
                better=better,
                measure=measure,
                test="score" if endpoint.test_in_use == "score" else "wald",
                margin=margin,
                alpha=alpha,
            )
        treatment, control = arm_counts(events, sample.treated)
        return compare_rates(
            treatment=treatment, control=control, better=better, measure=measure, test=test, margin=margin, alpha=alpha
        )

    @property
    def compares_means(self) -> bool:
        return self.endpoint.measure == "difference"

    def outcome(self, sample: Sample) -> Outcome:
        return Binary(event=sample.rows["value"])

    def sufficient(self, rows: pd.DataFrame, groups: pd.DataFrame) -> pd.DataFrame:
        return rows["value"].groupby(by_cell(rows, groups)).agg(n="size", events="sum").astype(int).reset_index()

    def further_contrasts(self, sample: Sample, comparison: Comparison) -> dict[str, Any]:
        treatment, control = arm_counts(sample.rows["value"], sample.treated)
        is_planned = self.endpoint.measure == "difference"
        return {
            "difference": comparison.estimate if is_planned else rate_difference(treatment=treatment, control=control),
            "fisher_p": fisher_p(treatment=treatment, control=control),
        }

    def regress(self, sample: Sample, covariates: Covariates, errors: Errors) -> Comparison:
        if self.endpoint.measure == "odds-ratio":
            return super().regress(sample, covariates, errors)
        return compare_adjusted_rates(
            event=sample.rows["value"],
            treated=sample.treated,
            covariates=covariates,
            better=self.endpoint.better,
            measure=self.endpoint.measure,
            test="wald",
            margin=self.endpoint.tested_margin,
        )

    def imputed_analysis(self, sample: Sample) -> Analysis:
        return Analysis(
            measure=self.endpoint.measure,
            better=self.endpoint.better,
            margin=self.endpoint.tested_margin,
            covariates=covariates_of(sample.adjusting) if self.endpoint.covariates else None,
            stratum=sample.stratum,
            test=self.endpoint.test_in_use,
        )


def _table(events: pd.Series, treated: pd.Series) -> Table:
    treatment, control = arm_counts(events, treated)
    return Table(treatment=treatment, control=control)
