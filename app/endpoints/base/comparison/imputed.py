"""One treatment arm against control with the missing outcomes multiply imputed, as evidence."""

from dataclasses import replace
from functools import cached_property
from hashlib import sha256
from math import inf

import pandas as pd

from app.document.numbers import percent
from app.endpoints.base.comparison.arms_compared import ArmsCompared
from app.endpoints.base.comparison.compared import Compared
from app.endpoints.base.comparison.comparer import NO_OUTCOME, Comparer
from app.endpoints.base.comparison.sample import Imputer, Sample
from app.endpoints.base.fields import Endpoint
from app.endpoints.base.results import Contrast, Pooling
from app.stats.binary.counts import Counts
from app.stats.comparison import Comparison, Estimate, Interval, critical_z, no_comparison
from app.stats.estimable import InvalidInput, NotEstimable
from app.stats.missing.analysis import Analysis
from app.stats.missing.imputation import Imputation
from app.stats.missing.inference import Pooled, PooledTest, analyse_imputed, pooled_test

# With less of the information missing, leaving out part of the imputations' variance hardly moves z.
_LITTLE_MISSING = 0.05


class ImputedCompared(Compared):
    """The test is the pooled one. Its subjects and events are those observed, since a draw is no information."""

    def __init__(self, comparer: Comparer[Endpoint], sample: Sample, imputer: Imputer) -> None:
        self._comparer, self._sample, self._imputer = comparer, sample, imputer
        # The imputation restores the balance of a factor's arms, so it inherits no caution about that.
        self._complete = ArmsCompared(comparer, replace(sample.analysed(), pair_of=None))
        self.is_t_test = comparer.is_t_test

    @cached_property
    def comparison(self) -> Comparison:
        if isinstance(self._pooled, NotEstimable):
            return no_comparison(self._pooled, "No comparison")
        cautions = filter(None, [self._complete.comparison.caution, self._caution(self._pooled)])
        return replace(self._pooled.comparison, caution=" ".join(cautions) or None)

    def interval(self, alpha: float) -> Interval | NotEstimable:
        z = critical_z(alpha)
        return self._imputation if isinstance(self._imputation, NotEstimable) else self._test.between(z, -z)

    @property
    def subjects(self) -> int:
        return self._complete.subjects

    @property
    def events(self) -> int:
        return self._complete.events

    @property
    def counts(self) -> tuple[Counts, ...]:
        return self._complete.counts

    @cached_property
    def digest(self) -> str:
        """All that the draws depend on. That includes the seed and the subjects' order, which deals them out."""
        sample, model = self._sample, self._imputer.model
        table = pd.concat([sample.treated, sample.rows["value"], sample.adjusting], axis="columns")
        limits = [each for each in (model.at_least, model.at_most) if not isinstance(each, str)]
        settings = [model.seed, model.imputations, model.pooling, model.by_arm, model.proper, *limits]
        settings += [model.hazards.complete_cases, len(model.hazards.strata)] if model.hazards else []
        settings += [model.bootstrap_sd] if model.bootstrap_sd else []
        parts = [repr(settings), table.to_csv(header=False, index=False, lineterminator="\n")]
        return sha256("\n".join([*parts, *self._imputer.columns_read(sample)]).encode()).hexdigest()

    def contrast(self) -> Contrast:
        complete = self._complete.contrast()
        return Contrast(
            comparison=self.comparison,
            difference=complete.difference and self._difference(),
            pooling=None if isinstance(self._pooled, NotEstimable) else _pooling(self._pooled, self._test),
            complete_cases=complete,
        )

    @cached_property
    def _imputation(self) -> Imputation | NotEstimable:
        if self._sample.analysed().treated.nunique() < 2:
            return NO_OUTCOME
        try:
            return self._imputer.draw(self._sample)
        except InvalidInput as error:
            # Data that the imputation cannot take must not cost the board the rest of its report.
            return NotEstimable(f"`{error.field}` {error.problem}")

    @cached_property
    def _pooled(self) -> Pooled | NotEstimable:
        return self._pool(self._comparer.imputed_analysis(self._sample))

    @cached_property
    def _test(self) -> PooledTest:
        assert isinstance(self._imputation, Imputation)
        analysis = self._comparer.imputed_analysis(self._sample)
        return pooled_test(imputation=self._imputation, analysis=analysis, rule=self._imputer.model.pooling)

    def _pool(self, analysis: Analysis) -> Pooled | NotEstimable:
        if isinstance(self._imputation, NotEstimable):
            return self._imputation
        return analyse_imputed(imputation=self._imputation, analysis=analysis, rule=self._imputer.model.pooling)

    def _difference(self) -> Estimate:
        """Return the difference in shares: the plan's own estimate if it is one, and otherwise the crude one."""
        endpoint = self._sample.endpoint
        if endpoint.effect_measure == "difference":
            return self.comparison.estimate
        crude = self._pool(Analysis(measure="difference", better=endpoint.better, test="miettinen-nurminen"))
        return Estimate(crude, crude) if isinstance(crude, NotEstimable) else crude.comparison.estimate

    def _caution(self, pooled: Pooled) -> str | None:
        model, lost = self._imputer.model, pooled.missing_information
        if (model.proper and model.pooling == "rubin") or isinstance(lost, NotEstimable) or lost < _LITTLE_MISSING:
            return None
        return (
            f"At least {percent(lost)} of the information is missing, and the plan's way of imputing allows for only "
            "part of the doubt that this leaves, so z may overstate the evidence."
        )


def _pooling(pooled: Pooled, test: PooledTest) -> Pooling:
    found = test.analysed.at(test.analysis.null)
    scores = None if isinstance(found, NotEstimable) else found
    return Pooling(
        imputations=pooled.imputations,
        imputed=pooled.imputed_treatment + pooled.imputed_control,
        missing_information=pooled.missing_information,
        scores={"value": scores.values.tolist(), "variance": scores.variances.tolist()} if scores else None,
        complete_df=scores.df if scores and scores.df < inf else None,
    )
