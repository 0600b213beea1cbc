"""The test and interval from a set of imputations, alone or after sequential monitoring."""

from dataclasses import dataclass, replace
from math import inf, sqrt

from app.stats.comparison import (
    RATIO_MEASURES,
    Comparison,
    Estimate,
    Interval,
    benefit_sign,
    critical_z,
    make_statistic,
    natural_scale,
)
from app.stats.estimable import NotEstimable
from app.stats.missing.analysis import Analysis, analyser
from app.stats.missing.estimators import Analysed
from app.stats.missing.imputation import Imputation
from app.stats.missing.pooling import RULE_NAMES, Combined, Rule, combine
from app.stats.roots import increasing_root
from app.stats.sequential.inference import Inference, infer_after_stopping
from app.stats.sequential.monitoring import Monitoring
from app.stats.sequential.orderings import Ordering
from app.stats.statistic import Statistic

_LARGEST_LOG_RATIO = 25.0


@dataclass(frozen=True)
class Pooled:
    """The comparison pooled over the imputations.

    `df` is that of the t reference, or None if it is normal.
    """

    comparison: Comparison
    imputations: int
    imputed_treatment: int
    imputed_control: int
    missing_information: float | NotEstimable
    df: float | None


@dataclass(frozen=True)
class PooledTest:
    """The pooled test of any effect. Its interval is the effects that it does not reject."""

    analysed: Analysed
    analysis: Analysis
    rule: Rule

    def at(self, null: float) -> Combined | NotEstimable:
        scores = self.analysed.at(null)
        return scores if isinstance(scores, NotEstimable) else combine(scores, self.rule)

    def statistic(self) -> Statistic | NotEstimable:
        null, combined = self.analysis.null, self.at(self.analysis.null)
        if isinstance(combined, NotEstimable):
            return combined
        return make_statistic(
            estimate=null + combined.distance,
            standard_error=combined.widened_error,
            null=null,
            measure=self.analysis.measure,
            better=self.analysis.better,
        )

    def value(self) -> float | NotEstimable:
        """Return the mean of the estimates, taken on the working scale."""
        effects = self.analysed.effects
        if isinstance(effects, NotEstimable):
            return effects
        return natural_scale(float(effects.values.mean()), self.analysis.measure)

    def effect_where(self, z: float) -> float | NotEstimable:
        """Return the effect whose test has this z, positive z meaning that the data lie on its side of benefit."""
        effects, measure = self.analysed.effects, self.analysis.measure
        if isinstance(effects, NotEstimable):
            return effects

        def shortfall(null: float) -> float:
            combined = self.at(null)
            if isinstance(combined, NotEstimable):
                raise ArithmeticError(combined.reason)
            return benefit_sign(self.analysis.better) * z - combined.z

        step = sqrt(effects.variances.mean() + effects.values.var()) or 0.01
        guess = float(effects.values.mean()) - benefit_sign(self.analysis.better) * z * step
        bounded = 1 - 1e-12 if measure == "difference" and self.analysed.scores else inf
        reach = _LARGEST_LOG_RATIO if measure in RATIO_MEASURES else bounded
        try:
            root = increasing_root(shortfall, guess=guess, step=step / 8, low=-reach, high=reach, tolerance=step * 1e-8)
        except ArithmeticError as failure:
            return NotEstimable(str(failure))
        if abs(root) >= _LARGEST_LOG_RATIO and measure in RATIO_MEASURES:
            return NotEstimable("the data set no limit on the ratio")
        return natural_scale(root, measure)

    def between(self, first_z: float, second_z: float) -> Interval | NotEstimable:
        first, second = self.effect_where(first_z), self.effect_where(second_z)
        if isinstance(first, NotEstimable):
            return first
        return second if isinstance(second, NotEstimable) else Interval(min(first, second), max(first, second))


def pooled_test(*, imputation: Imputation, analysis: Analysis, rule: Rule = "rubin") -> PooledTest:
    """Analyse every completed data set, ready for a test of any effect."""
    return PooledTest(analyser(imputation, analysis).run(None), analysis, rule)


def analyse_imputed(
    *, imputation: Imputation, analysis: Analysis, rule: Rule = "rubin", alpha: float = 0.025
) -> Pooled:
    """Analyse every completed data set, and pool the results into one test and interval.

    The last subject's outcome is missing, and has three draws. `impute_by_regression` would make them from a model:

    >>> import numpy as np
    >>> imputation = Imputation(
    ...     values=np.array([5.1, 6.3, 5.8, 7.0, 4.2, 5.0, 4.6, np.nan]),
    ...     treated=np.arange(8) < 4,
    ...     latent=np.array([[4.1], [5.5], [4.9]]),
    ...     departure="shift",
    ...     method="three stated draws",
    ... )
    >>> pooled = analyse_imputed(imputation=imputation, analysis=Analysis(measure="mean-difference", better="higher"))
    >>> round(pooled.comparison.estimate.value, 3), [round(limit, 3) for limit in pooled.comparison.estimate.interval]
    (1.392, [-0.047, 2.83])
    """
    z, chosen = critical_z(alpha), analyser(imputation, analysis)
    test = PooledTest(chosen.run(None), analysis, rule)
    method = f"{chosen.method}; {imputation.method}, pooled by {RULE_NAMES[rule]}"
    estimate, combined = Estimate(test.value(), test.between(z, -z)), test.at(analysis.null)
    return Pooled(
        comparison=Comparison(test.statistic(), estimate, method, imputation.notes + chosen.notes),
        imputations=imputation.count,
        imputed_treatment=int((imputation.missing & imputation.treated).sum()),
        imputed_control=int((imputation.missing & ~imputation.treated).sum()),
        missing_information=combined if isinstance(combined, NotEstimable) else combined.missing_information,
        df=combined.df if isinstance(combined, Combined) and combined.df < inf else None,
    )


def infer_imputed_after_stopping(
    *,
    imputation: Imputation,
    analysis: Analysis,
    monitoring: Monitoring,
    rule: Rule = "rubin",
    ordering: Ordering = "stage-wise",
    level: float | None = None,
) -> Inference | NotEstimable:
    """Return the pooled estimate, interval and p-values, allowing for the trial having been able to stop early.

    The pooled z takes the place of this look's z.

    The monitoring says by how much z may exceed its expectation at each limit. The limit is the effect whose own
    pooled test has that excess as its z, so it agrees with the p-value, and with the plain interval at a first look.
    """
    test = pooled_test(imputation=imputation, analysis=analysis, rule=rule)
    statistic = test.statistic()
    if isinstance(statistic, NotEstimable):
        return statistic
    z = statistic.z
    in_z = infer_after_stopping(
        monitoring, Statistic(z, z, 1.0, 0.0, "mean-difference", "higher"), ordering=ordering, level=level
    )
    median, ends = in_z.median_unbiased, in_z.interval
    return replace(
        in_z,
        median_unbiased=median if isinstance(median, NotEstimable) else test.effect_where(z - median),
        interval=ends if isinstance(ends, NotEstimable) else _as_tuple(test.between(z - ends[0], z - ends[1])),
    )


def _as_tuple(interval: Interval | NotEstimable) -> tuple[float, float] | NotEstimable:
    return interval if isinstance(interval, NotEstimable) else (interval.lower, interval.upper)
