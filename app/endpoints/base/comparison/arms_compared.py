"""One treatment arm against control, as evidence."""

from dataclasses import replace
from functools import cached_property
from hashlib import sha256
from math import sqrt

import pandas as pd

from app.endpoints.base.comparison.clustered import clusters_compared
from app.endpoints.base.comparison.compared import Compared
from app.endpoints.base.comparison.comparer import NO_OUTCOME, USUAL_ALPHA, Comparer, arm_counts
from app.endpoints.base.comparison.factor_balance import imbalance_caution
from app.endpoints.base.comparison.sample import Sample
from app.endpoints.base.comparison.time_balance import drift_caution
from app.endpoints.base.fields import Endpoint
from app.endpoints.base.results import Contrast, Sufficient
from app.stats.bayes.effect import EffectPosterior
from app.stats.bayes.prior import BetaPrior
from app.stats.binary.counts import Counts
from app.stats.comparison import Comparison, Interval, no_comparison
from app.stats.estimable import NotEstimable
from app.stats.exact.split_bounds import SplitModel


class ArmsCompared(Compared):
    """One treatment arm against control, by the method that the plan names."""

    def __init__(self, comparer: Comparer[Endpoint], sample: Sample) -> None:
        self._comparer, self._sample = comparer, sample
        self._clustered = None if sample.cluster_of is None else clusters_compared(comparer, sample)
        self.is_t_test = comparer.is_t_test or self._clustered is not None

    @cached_property
    def comparison(self) -> Comparison:
        if self._clustered:
            return self._clustered.comparison
        found = self._compare(USUAL_ALPHA)
        tested = self._sample.at(self._sample.rows.index.isin(self._informative.index))
        cautions = [found.caution, imbalance_caution(tested), drift_caution(tested)]
        return replace(found, caution=" ".join(filter(None, cautions)) or None)

    @property
    def subjects(self) -> int:
        return len(self._informative)

    @property
    def followed_up(self) -> int | None:
        in_window = self._sample.in_window
        return None if in_window is None else int((~in_window.loc[self._informative.index]).sum())

    @property
    def events(self) -> int:
        return int(self._informative["value"].sum()) if self._sample.endpoint.gives("events") else 0

    @property
    def counts(self) -> tuple[Counts, Counts]:
        return arm_counts(self._sample.rows["value"], self._sample.treated)

    @property
    def pooled_sd(self) -> float | NotEstimable:
        values = self._sample.rows["value"]
        squares = float(((values - values.groupby(self._sample.treated).transform("mean")) ** 2).sum())
        return sqrt(squares / (len(values) - 2)) if squares > 0 else NotEstimable("the outcomes do not vary")

    @cached_property
    def digest(self) -> str:
        sample = self._sample
        outcome = sample.rows[["value", *sample.rows.columns.drop(["value", "arm", "pending"])]]
        table = pd.concat([sample.treated, outcome, sample.adjusting], axis="columns")
        table = pd.concat([table, sample.clusters], axis="columns") if self._clustered else table
        return sha256("\n".join(sorted(table.to_csv(header=False, index=False).splitlines())).encode()).hexdigest()

    def interval(self, alpha: float) -> Interval | NotEstimable:
        return self._clustered.interval(alpha) if self._clustered else self._compare(alpha).estimate.interval

    @cached_property
    def split_model(self) -> SplitModel | None:
        return None if self._clustered else self._comparer.split_model(self._sample)

    def posterior(self, prior: BetaPrior) -> EffectPosterior | NotEstimable:
        return NO_OUTCOME if self._sample.treated.nunique() < 2 else self._comparer.posterior(self._sample, prior)

    def contrast(self) -> Contrast:
        if clustered := self._clustered:
            return Contrast(
                comparison=self.comparison,
                clustering=clustered.clustering(self._sample.at(self._sample.rows.index.isin(self._informative.index))),
                by_cluster=clustered.by_cluster(),
                **clustered.further(self._comparer.further_contrasts),
            )
        further = self._comparer.further_contrasts(self._sample, self.comparison)
        return Contrast(comparison=self.comparison, sufficient=self._sufficient(), **further)

    @cached_property
    def _informative(self) -> pd.DataFrame:
        """The rows that the test uses: not those with a missing covariate, or in a stratum with one arm."""
        sample = self._sample
        is_known = sample.unstratified.notna().all(axis="columns")
        if sample.stratum is None:
            return sample.rows[is_known]
        arms = sample.treated.where(is_known).astype(float).groupby(sample.stratum).transform("nunique")
        return sample.rows[is_known & (arms == 2)]

    def _compare(self, alpha: float) -> Comparison:
        if self._sample.treated.nunique() < 2:
            return no_comparison(NO_OUTCOME, "No comparison")
        return self._comparer.compare(self._sample, alpha)

    def _sufficient(self) -> Sufficient | None:
        groups = _numbered_groups(self._sample)
        if groups is None or groups.empty:
            return None
        rows = self._sample.rows.assign(treated=self._sample.treated).loc[groups.index]
        table = self._comparer.sufficient(rows, groups)
        return None if table is None else {str(name): column.tolist() for name, column in table.items()}


def _numbered_groups(sample: Sample) -> pd.DataFrame | None:
    """Number the strata or categories. With a numeric covariate no summary will do."""
    if sample.adjusting.columns.empty:
        return pd.DataFrame({"group1": 1}, index=sample.adjusting.index)
    if not sample.unstratified.select_dtypes("number").columns.empty:
        return None
    known = sample.unstratified.dropna()
    codes = [] if sample.stratum is None else [sample.stratum.loc[known.index].to_numpy()]
    codes += [pd.factorize(known[name], sort=True)[0] for name in known]
    return pd.DataFrame({f"group{n}": each + 1 for n, each in enumerate(codes, start=1)}, index=known.index)
