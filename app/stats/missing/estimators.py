"""The analysis of every completed data set: by rates, by a linear model or by a Cox model."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from app.stats.binary.counts import BinaryMeasure, Counts, Table
from app.stats.binary.rates import RateTest
from app.stats.binary.score import ScoreTest
from app.stats.binary.wald import wald_fit
from app.stats.columns import Flags, Floats, Whole
from app.stats.comparison import TOO_FEW_FOR_VARIANCE
from app.stats.covariates import Covariates
from app.stats.estimable import NotEstimable
from app.stats.missing.pooling import Scores
from app.stats.model_matrix import ModelMatrix
from app.stats.regression.fit import Errors
from app.stats.regression.outcomes import TimeToEvent
from app.stats.regression.table import compare_by_model
from app.stats.solvers.linear import fit_mean_differences, welch_variances
from app.stats.survival.cox import Ties


@dataclass(frozen=True)
class Analysed:
    """The analyses of all the completed data sets, before they are pooled.

    `effects` are the estimates on the working scale. A score test also gives its `scores` at any null.
    """

    effects: Scores | NotEstimable
    scores: Callable[[float], Scores | NotEstimable] | None = None

    def at(self, null: float) -> Scores | NotEstimable:
        if self.scores is not None:
            return self.scores(null)
        if isinstance(self.effects, NotEstimable):
            return self.effects
        return Scores(self.effects.values - null, self.effects.variances, df=self.effects.df)


def in_an_imputation(why: NotEstimable) -> NotEstimable:
    """Turn the reason why one imputation failed into the reason for the whole analysis.

    To drop the imputations that fail would bias the rest, so one failure is the failure of all.
    """
    return NotEstimable(f"in at least one imputation, {why.reason}")


def by_rates(events: Floats, arm: Flags, stratum: Whole, measure: BinaryMeasure, test: RateTest) -> Analysed:
    """Compare the arms' rates within strata, in each row of `events`."""
    cell = 2 * stratum + arm
    width = 2 * (int(cell.max()) // 2 + 1)
    sizes = np.bincount(cell, minlength=width).reshape(-1, 2)
    both_arms = sizes.all(axis=1)
    totals = events @ sparse.csr_array((np.ones(arm.size), (np.arange(arm.size), cell)), shape=(arm.size, width))
    distinct, which = np.unique(totals.reshape(len(events), -1, 2)[:, both_arms], axis=0, return_inverse=True)
    sets = [_tables(counts, sizes[both_arms]) for counts in distinct]

    def scores(null: float) -> Scores:
        sums = np.array([ScoreTest(tables, measure, test == "miettinen-nurminen").sums(null) for tables in sets])
        values, variances, slopes = sums[which.ravel()].T
        return Scores(values, variances, float(slopes.mean()))

    found = []
    for fit in (wald_fit(tables, measure) for tables in sets):
        if isinstance(fit, NotEstimable):
            return Analysed(in_an_imputation(fit), None if test == "wald" else scores)
        found.append((fit.estimate, fit.standard_error**2))
    estimates, variances = np.array(found)[which.ravel()].T
    return Analysed(Scores(estimates, variances), None if test == "wald" else scores)


def by_least_squares(values: Floats, arm: Floats, basis: ModelMatrix, errors: Errors) -> Analysed:
    """Estimate the adjusted difference in means, in each row of `values`."""
    if arm.size - basis.width - 1 < 1:
        return Analysed(TOO_FEW_FOR_VARIANCE)
    fit = fit_mean_differences(values, arm, basis)
    variances = fit.sandwich_variances() if errors == "sandwich" else fit.pooled_variances()
    variances[variances <= fit.rounding**2] = 0
    return Analysed(Scores(fit.differences, variances, df=inf if errors == "sandwich" else fit.df))


def by_welch(values: Floats, arm: Flags) -> Analysed:
    """Estimate the difference in means with Welch's variance, in each row of `values`.

    Satterthwaite's degrees of freedom come from each arm's variance, averaged over the imputations.
    """
    welch = welch_variances(values, arm)
    if welch is None:
        return Analysed(TOO_FEW_FOR_VARIANCE)
    variances, df = welch
    return Analysed(Scores(values[:, arm].mean(axis=1) - values[:, ~arm].mean(axis=1), variances, df=df))


def by_cox(
    times: Floats,
    events: Floats,
    arm: Flags,
    covariates: Covariates,
    stratum: ArrayLike | None,
    ties: Ties,
    errors: Errors,
) -> Analysed:
    """Estimate the log hazard ratio by a Cox model, in each row of `times` and `events`."""
    found = []
    for time, event in zip(times, events, strict=True):
        outcome = TimeToEvent(time, event, stratum, ties)
        fit = compare_by_model(
            outcome=outcome, treated=arm, better="lower", covariates=covariates, errors=errors
        ).statistic
        if isinstance(fit, NotEstimable):
            return Analysed(in_an_imputation(fit))
        found.append((fit.estimate, fit.standard_error**2))
    estimates, variances = np.array(found).T
    return Analysed(Scores(estimates, variances))


def _tables(events: Floats, sizes: Whole) -> list[Table]:
    """Return a table for each stratum. Each argument has a row for each stratum: control, then treatment."""
    pairs = zip(events.tolist(), sizes.tolist(), strict=True)
    return [Table(control=Counts(some[0], n[0]), treatment=Counts(some[1], n[1])) for some, n in pairs]
