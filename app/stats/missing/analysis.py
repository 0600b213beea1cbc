"""Which analysis each completed data set gets."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from app.stats.binary.counts import BinaryMeasure
from app.stats.binary.rates import TEST_NAMES, RateTest
from app.stats.columns import Floats
from app.stats.comparison import EMPTY_ARM, Margin, null_value
from app.stats.covariates import CONFOUNDED, Covariates, model_columns
from app.stats.estimable import InvalidInput, NotEstimable
from app.stats.missing.estimators import Analysed, by_cox, by_least_squares, by_rates, by_welch
from app.stats.missing.imputation import Imputation
from app.stats.missing.logistic_estimator import LogisticEstimator
from app.stats.regression.fit import Errors
from app.stats.statistic import Better, Measure
from app.stats.survival.cox import Ties
from app.stats.survival.risk_sets import stratum_codes


@dataclass(frozen=True, kw_only=True)
class Analysis:
    """The analysis that each completed data set gets.

    Rates are compared plainly or within `stratum`, or by a logistic model if there are covariates.

    In a logistic or linear model, `stratum` is one more factor. Only rates and the logistic odds ratio have a score
    test. `errors` applies to the Wald test of a model's coefficient, and `welch` takes its place for two
    plain means.
    """

    measure: Measure
    better: Better
    margin: Margin = 0.0
    covariates: Covariates | None = None
    stratum: ArrayLike | None = None
    test: RateTest = "score"
    errors: Errors = "model"
    ties: Ties = "efron"
    welch: bool = False

    @property
    def null(self) -> float:
        return null_value(measure=self.measure, better=self.better, margin=self.margin)


@dataclass(frozen=True)
class Analyser:
    """An analysis made ready for one set of imputations.

    `run` analyses the imputations at some offsets, or with None as they stand.
    """

    run: Callable[[Floats | None], Analysed]
    method: str
    notes: tuple[str, ...] = ()


def analyser(imputation: Imputation, analysis: Analysis) -> Analyser:
    """Choose the estimator that the analysis calls for, and prepare what all the imputations share."""
    covariates, measure = analysis.covariates or Covariates(), analysis.measure
    if imputation.departure == "shift" and measure != "mean-difference":
        raise InvalidInput("measure", "must be a difference of means for a continuous outcome")
    if measure == "rate-ratio":
        raise InvalidInput("measure", "cannot be a rate ratio, since counts are not imputed")
    if measure == "win-ratio":
        raise InvalidInput("measure", "cannot be a win ratio, since its outcomes are not imputed")
    if measure == "supplied-difference" or measure == "supplied-ratio":
        raise InvalidInput("measure", "cannot be that of a supplied estimate, which has no outcomes to impute")
    if measure == "hazard-ratio":
        return _cox(imputation, analysis, covariates)
    if measure in ("difference", "ratio", "odds-ratio") and not covariates.names:
        return _rates(imputation, analysis, measure)
    if analysis.welch:
        return Analyser(lambda at: by_welch(imputation.completed(at), imputation.treated), "Welch's t test")
    if analysis.stratum is not None:
        covariates = Covariates(covariates.numeric, {**covariates.factors, "the stratum": analysis.stratum})
    return _regression(imputation, analysis, covariates)


def _rates(imputation: Imputation, analysis: Analysis, measure: BinaryMeasure) -> Analyser:
    arm, stratum = imputation.treated, analysis.stratum
    method = TEST_NAMES[analysis.test] + (
        "" if stratum is None else ", stratified with Cochran-Mantel-Haenszel weights"
    )
    codes = stratum_codes(stratum, arm.size)
    left_out = int(np.sum(~np.isin(codes, np.intersect1d(codes[arm], codes[~arm]))))
    if left_out == arm.size:
        why = EMPTY_ARM if stratum is None else NotEstimable("no stratum has subjects in both arms")
        return Analyser(lambda _: Analysed(why), method)
    notes = (f"Strata with an empty arm are left out ({left_out} of the subjects).",) if left_out else ()
    return Analyser(lambda at: by_rates(imputation.completed(at), arm, codes, measure, analysis.test), method, notes)


def _regression(imputation: Imputation, analysis: Analysis, covariates: Covariates) -> Analyser:
    columns, measure = model_columns(covariates, size=imputation.treated.size), analysis.measure
    arm, by_score = (
        imputation.treated[columns.complete].astype(float),
        analysis.test != "wald" and measure == "odds-ratio",
    )
    model = "Linear" if measure == "mean-difference" else "Logistic"
    method = f"{model} model {_adjusted(covariates)}; {_test_name(analysis, by_score)}"
    if np.unique(arm).size < 2:
        return Analyser(lambda _: Analysed(EMPTY_ARM), method, columns.notes)
    basis = columns.matrix.independent()
    if basis.determines(arm):
        return Analyser(lambda _: Analysed(CONFOUNDED), method, columns.notes)
    if measure == "mean-difference":
        analyse = partial(by_least_squares, arm=arm, basis=basis, errors=analysis.errors)
    else:
        analyse = partial(
            LogisticEstimator.of(arm, basis).analyse, measure=measure, by_score=by_score, errors=analysis.errors
        )
    return Analyser(lambda at: analyse(imputation.completed(at)[:, columns.complete]), method, columns.notes)


def _cox(imputation: Imputation, analysis: Analysis, covariates: Covariates) -> Analyser:
    def run(offsets: Floats | None) -> Analysed:
        times, events = imputation.completed_times(offsets), imputation.completed(offsets)
        return by_cox(times, events, imputation.treated, covariates, analysis.stratum, analysis.ties, analysis.errors)

    model = f"{'Cox' if analysis.stratum is None else 'Stratified Cox'} model with {analysis.ties.title()} ties"
    notes = model_columns(covariates, size=imputation.treated.size).notes
    return Analyser(run, f"{model}, {_adjusted(covariates)}; {_test_name(analysis, False)}", notes)


def _adjusted(covariates: Covariates) -> str:
    return f"adjusted for {', '.join(covariates.names) or 'no covariate'}"


def _test_name(analysis: Analysis, by_score: bool) -> str:
    if by_score:
        return "score test with efficient information and its interval"
    if analysis.measure in ("difference", "ratio"):
        return f"standardised {analysis.measure}, Wald test and interval with a robust standard error"
    return (
        f"Wald test and interval with a {'sandwich' if analysis.errors == 'sandwich' else 'model-based'} standard error"
    )
