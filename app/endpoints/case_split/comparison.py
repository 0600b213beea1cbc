"""The split of cases between two arms: its exact test, and its posterior."""

from typing import Any

import pandas as pd

from app.endpoints.base.comparison.comparer import Comparer, arm_counts, by_cell
from app.endpoints.base.comparison.sample import Sample
from app.endpoints.case_split.fields import CaseSplitEndpoint
from app.stats.bayes.effect import EffectPosterior
from app.stats.bayes.prior import BetaPrior
from app.stats.bayes.split import split_posterior
from app.stats.binary.rates import rate_difference
from app.stats.comparison import Comparison
from app.stats.estimable import NotEstimable
from app.stats.event_rates import Exposure
from app.stats.exact.split_bounds import SplitModel
from app.stats.exact.split_comparison import compare_case_split

Arms = tuple[Exposure, Exposure]


class CaseSplitComparer(Comparer[CaseSplitEndpoint]):
    def compare(self, sample: Sample, alpha: float) -> Comparison:
        treatment, control = zip(*_strata(sample), strict=True)
        return compare_case_split(treatment=treatment, control=control, margin=self.endpoint.tested_margin, alpha=alpha)

    def posterior(self, sample: Sample, prior: BetaPrior) -> EffectPosterior | NotEstimable:
        ((treatment, control),) = _strata(sample)
        null = self.endpoint.null_efficacy
        return split_posterior(treatment=treatment, control=control, null_efficacy=null, prior=prior)

    def split_model(self, sample: Sample) -> SplitModel | None:
        return SplitModel.of_strata(_strata(sample), self.endpoint.null_efficacy)

    def sufficient(self, rows: pd.DataFrame, groups: pd.DataFrame) -> pd.DataFrame:
        totals = rows.groupby(by_cell(rows, groups)).agg(cases=("value", "sum"), time=("time", "sum"))
        return totals.astype({"cases": int, "time": float}).reset_index()

    def further_contrasts(self, sample: Sample, comparison: Comparison) -> dict[str, Any]:
        treatment, control = arm_counts(sample.rows["value"], sample.treated)
        return {"difference": rate_difference(treatment=treatment, control=control)}


def _strata(sample: Sample) -> list[Arms]:
    """Sum up the treated arm and control in each stratum."""
    stratum = pd.Series(0, index=sample.rows.index) if sample.stratum is None else sample.stratum
    treatment, control = (
        sample.rows[["value", "time"]].where(side, 0, axis="index").groupby(stratum).sum().itertuples(index=False)
        for side in (sample.treated, ~sample.treated)
    )
    return [
        (Exposure(int(one[0]), float(one[1])), Exposure(int(other[0]), float(other[1])))
        for one, other in zip(treatment, control, strict=True)
    ]
