"""Any kind's comparison, where whole clusters of subjects were randomised."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, cast

import pandas as pd

from app.endpoints.base.comparison.comparer import NO_OUTCOME, USUAL_ALPHA, Comparer
from app.endpoints.base.comparison.sample import Sample
from app.endpoints.base.fields import Endpoint
from app.endpoints.base.results import Clustering, Sufficient
from app.stats.clustered_means import compare_clustered_means
from app.stats.clusters import few_clusters_caution, implied_correlation
from app.stats.comparison import Comparison, Estimate, Interval, no_comparison
from app.stats.covariates import Covariates
from app.stats.estimable import NotEstimable
from app.stats.jackknife import Jackknife, Spread, jackknife
from app.stats.jackknifed import jackknifed, jackknifed_estimate, t_interval, working_estimate
from app.stats.statistic import Statistic


@dataclass(frozen=True)
class ClustersCompared:
    """Two arms compared with a variance that comes from their clusters.

    A difference of means or of rates has the CR2 variance. Any other estimate is refitted without each cluster.
    """

    sample: Sample
    fit: Callable[[Sample], Comparison]
    """The comparison as if subjects were independent."""
    linear_terms: Covariates | None = None
    """The terms of the linear model, if the estimate is a difference of means or of rates."""

    @property
    def comparison(self) -> Comparison:
        found, spread = self._found
        if isinstance(spread, NotEstimable):
            return found
        cautions = filter(None, [found.caution, few_clusters_caution(spread.degrees_of_freedom)])
        estimate = Estimate(found.estimate.value, self.interval(USUAL_ALPHA))
        return replace(found, estimate=estimate, caution=" ".join(cautions) or None)

    @property
    def spread(self) -> Spread | NotEstimable:
        return self._found[1]

    def interval(self, alpha: float) -> Interval | NotEstimable:
        """Return the t interval of level 1 - 2 alpha."""
        statistic, spread = self._found[0].statistic, self.spread
        if isinstance(statistic, NotEstimable):
            return statistic
        return spread if isinstance(spread, NotEstimable) else t_interval(statistic, spread, alpha)

    def clustering(self, used: Sample) -> Clustering:
        """Say what the clusters cost. `used` holds the subjects whom the test uses."""
        counts = (used.clusters[side].nunique() for side in (used.treated, ~used.treated))
        return Clustering(
            clusters=tuple(counts),
            subjects=len(used.rows),
            spread=self.spread,
            design_effect=(effect := self._design_effect()),
            correlation=effect if isinstance(effect, NotEstimable) else implied_correlation(effect, used.clusters),
        )

    def _design_effect(self) -> float | NotEstimable:
        spread, plain = self.spread, self._independent.statistic
        if isinstance(spread, NotEstimable):
            return spread
        return plain if isinstance(plain, NotEstimable) else (spread.standard_error / plain.standard_error) ** 2

    def further(self, contrasts: Callable[[Sample, Comparison], dict[str, Any]]) -> dict[str, Any]:
        """Return the kind's own fields of a `Contrast`, with the clusters allowed for in every interval.

        Fisher's test cannot allow for them, and is left out.
        """
        found: dict[str, Any] = contrasts(self.sample, self.comparison) | {"fisher_p": None}
        own = {name: each for name, each in _estimates(found).items() if each != self.comparison.estimate}
        if not own:
            return found
        refitted = [_estimates(contrasts(part, fitted)) for part, fitted in self._refitted]
        for name, each in own.items():
            allowed = jackknifed_estimate(each, [one.get(name) for one in refitted], self.refits)
            found |= {"difference": allowed} if name is None else {"estimates": found["estimates"] | {name: allowed}}
        return found

    def by_cluster(self) -> Sufficient | None:
        """Sum up the clusters into what the R script needs to compute the statistic again."""
        sample, refits = self.sample, self.refits
        if isinstance(self.spread, NotEstimable):
            return None
        if self.linear_terms is None:
            assert isinstance(refits, Jackknife)
            estimates = [working_estimate(fitted) for _, fitted in self._refitted]
            return {"weight": refits.weights.tolist(), "estimate": cast(list[float], estimates)}
        if sample.stratum is None and self.linear_terms.names:
            return None
        cells = pd.DataFrame(
            {
                "cluster": pd.factorize(sample.clusters)[0] + 1,
                "group1": 1 if sample.stratum is None else sample.stratum + 1,
                "treated": sample.treated.astype(int),
            }
        )
        totals = sample.rows["value"].groupby([cells[name] for name in cells]).agg(n="size", total="sum")
        return {str(name): column.tolist() for name, column in totals.reset_index().items()}

    @cached_property
    def refits(self) -> Jackknife | NotEstimable:
        return refits_of(self.sample)

    @cached_property
    def _independent(self) -> Comparison:
        return self._fitted(self.sample)

    @cached_property
    def _refitted(self) -> list[tuple[Sample, Comparison]]:
        parts = [] if isinstance(self.refits, NotEstimable) else map(self.sample.at, self.refits.kept())
        return [(part, self._fitted(part)) for part in parts]

    def _fitted(self, sample: Sample) -> Comparison:
        return self.fit(sample) if sample.treated.nunique() == 2 else no_comparison(NO_OUTCOME, "No comparison")

    @cached_property
    def _found(self) -> tuple[Comparison, Spread | NotEstimable]:
        if self.sample.treated.nunique() < 2:
            return self._independent, NO_OUTCOME
        if self.linear_terms is not None:
            return self._by_linear_model()
        whole, refits = self._independent, self.refits
        if isinstance(refits, NotEstimable):
            return Comparison(refits, Estimate(whole.estimate.value, refits), whole.method, whole.notes), refits
        has_test = isinstance(whole.statistic, Statistic)
        return jackknifed(whole, [fitted for _, fitted in self._refitted] if has_test else [], refits)

    def _by_linear_model(self) -> tuple[Comparison, Spread | NotEstimable]:
        sample, endpoint = self.sample, self.sample.endpoint
        found = compare_clustered_means(
            values=sample.rows["value"],
            treated=sample.treated,
            cluster=sample.clusters,
            better=endpoint.better,
            covariates=self.linear_terms,
            margin=endpoint.tested_margin,
        )
        statistic, error, df = found.comparison.statistic, found.standard_error, found.degrees_of_freedom
        if isinstance(statistic, NotEstimable):
            return found.comparison, statistic
        assert not isinstance(error, NotEstimable) and not isinstance(df, NotEstimable)
        statistic = replace(statistic, measure=endpoint.effect_measure)
        return replace(found.comparison, statistic=statistic), Spread(error, df)


def clusters_compared(comparer: Comparer[Endpoint], sample: Sample) -> ClustersCompared:
    """Compare the arms by the plan's own estimate."""
    terms = (sample.covariates() or Covariates()) if comparer.compares_means else None
    return ClustersCompared(sample, lambda part: comparer.compare(part, USUAL_ALPHA), terms)


def refits_of(sample: Sample) -> Jackknife | NotEstimable:
    return jackknife(treated=sample.treated, cluster=sample.clusters, strata=sample.stratifying)


def _estimates(contrast: Mapping[str, Any]) -> dict[str | None, Estimate]:
    """Gather a contrast's further estimates by name, with its `difference` under None."""
    named: dict[str | None, Estimate | None] = {None: contrast.get("difference"), **contrast.get("estimates", {})}
    return {name: each for name, each in named.items() if each is not None}
