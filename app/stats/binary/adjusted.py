"""Comparing two rates, adjusted for covariates by a logistic model."""

from dataclasses import dataclass
from math import exp, log, sqrt
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit

from app.stats.binary.counts import BinaryMeasure
from app.stats.binary.logistic import NOT_CONVERGED, LogisticFit, fit_logistic
from app.stats.binary.wald import WaldFit
from app.stats.columns import Flags, Floats, flag_column
from app.stats.comparison import (
    EMPTY_ARM,
    Comparison,
    Estimate,
    Interval,
    Margin,
    critical_z,
    make_statistic,
    no_comparison,
    null_value,
    wald_estimate,
)
from app.stats.covariates import Covariates, ModelColumns, model_columns
from app.stats.estimable import NotEstimable
from app.stats.roots import increasing_root
from app.stats.statistic import Better, Statistic

_LARGEST_LOG_ODDS_RATIO = 25.0
_LEVELS_NAMED = 5


@dataclass(frozen=True)
class _Subjects:
    event: Floats
    treated: Floats
    columns: ModelColumns

    def fit(self, *, with_treatment: bool) -> LogisticFit | NotEstimable:
        return fit_logistic(
            event=self.event, treated=self.treated, matrix=self.columns.matrix, with_treatment=with_treatment
        )


def compare_adjusted_rates(
    *,
    event: ArrayLike,
    treated: ArrayLike,
    covariates: Covariates,
    better: Better,
    measure: BinaryMeasure = "odds-ratio",
    test: Literal["score", "wald"] = "score",
    margin: Margin = 0.0,
    alpha: float = 0.025,
) -> Comparison:
    """Compare two rates in a logistic model that adjusts for covariates.

    Each column has one entry for each subject. The odds ratio is the model's own, conditional on the covariates.

    The difference and the ratio are standardised over all subjects, and always have a Wald test.

    >>> result = compare_adjusted_rates(
    ...     event=[1, 0, 1, 0, 1, 1, 0, 0, 1, 0, 0, 1],
    ...     treated=[0] * 6 + [1] * 6,
    ...     covariates=Covariates(numeric={"age": [70, 55, 62, 66, 58, 75, 60, 52, 73, 68, 57, 61]}),
    ...     better="lower",
    ... )
    >>> round(result.statistic.z, 3), round(result.estimate.value, 3)
    (1.004, 0.254)
    """
    null = null_value(measure=measure, better=better, margin=margin)
    outcome = flag_column(event, "event")
    arm = flag_column(treated, "treated", size=outcome.size)
    columns = model_columns(covariates, size=outcome.size)
    subjects = _Subjects(outcome[columns.complete].astype(float), arm[columns.complete].astype(float), columns)
    by_score = test == "score" and measure == "odds-ratio"
    method = _method(covariates, measure, by_score)
    if np.unique(subjects.treated).size < 2:
        return no_comparison(EMPTY_ARM, method, columns.notes)
    if by_score:
        return _score_comparison(subjects, null, better, alpha, method)
    model = subjects.fit(with_treatment=True)
    if isinstance(model, NotEstimable):
        return no_comparison(model, method, columns.notes)
    if measure == "odds-ratio":
        fit = WaldFit(model.log_odds_ratio, model.score()[1] ** -0.5)
    else:
        fit = _standardise(subjects, model, measure)
    return Comparison(
        make_statistic(
            estimate=fit.estimate, standard_error=fit.standard_error, null=null, measure=measure, better=better
        ),
        wald_estimate(estimate=fit.estimate, standard_error=fit.standard_error, measure=measure, alpha=alpha),
        method,
        _notes(columns, model.used),
    )


def _score_comparison(subjects: _Subjects, null: float, better: Better, alpha: float, method: str) -> Comparison:
    """Compare the arms by the score test, with the interval that inverts it.

    The test needs only the model without treatment, so it survives an arm with no events.
    """
    reduced = subjects.fit(with_treatment=False)
    if isinstance(reduced, NotEstimable):
        return no_comparison(reduced, method, subjects.columns.notes)
    model = subjects.fit(with_treatment=True)
    if isinstance(model, NotEstimable):
        estimate = Estimate(model, model)
    else:
        estimate = Estimate(exp(model.log_odds_ratio), _score_interval(reduced, model, alpha))
    return Comparison(_score_statistic(reduced, null, better), estimate, method, _notes(subjects.columns, reduced.used))


def _score_statistic(reduced: LogisticFit, null: float, better: Better) -> Statistic | NotEstimable:
    """Return the score statistic for a log odds ratio of `null`.

    Information is the efficient information, and the estimate one Newton step from the null.
    """
    held = reduced.held_at(null)
    if isinstance(held, NotEstimable):
        return held
    score, information = held.score()
    return make_statistic(
        estimate=null + score / information,
        standard_error=information**-0.5,
        null=null,
        measure="odds-ratio",
        better=better,
    )


def _score_interval(reduced: LogisticFit, model: LogisticFit, alpha: float) -> Interval | NotEstimable:
    z, reach = critical_z(alpha), _LARGEST_LOG_ODDS_RATIO
    step = min(z * model.score()[1] ** -0.5, 2.0)

    def limit(target: float) -> float:
        def shortfall(null: float) -> float:
            statistic = _score_statistic(reduced, null, "higher")
            if isinstance(statistic, NotEstimable):
                raise ArithmeticError(statistic.reason)
            return target - statistic.z

        return increasing_root(shortfall, guess=model.log_odds_ratio, step=step, low=-reach, high=reach, tolerance=1e-9)

    try:
        lower, upper = limit(z), limit(-z)
    except ArithmeticError:
        return NOT_CONVERGED
    if lower <= -reach or upper >= reach:
        return NotEstimable("the data set no limit on the odds ratio")
    return Interval(exp(lower), exp(upper))


def _standardise(subjects: _Subjects, model: LogisticFit, measure: BinaryMeasure) -> WaldFit:
    """Average everyone's predicted rate under each arm. The influence-function variance does not need a true model."""
    rates, influences = [], []
    for in_arm, effect in ((subjects.treated, model.log_odds_ratio), (1 - subjects.treated, 0.0)):
        predicted = subjects.event.copy()  # a perfectly predicted subject has the same outcome in either arm
        predicted[model.used] = expit(model.log_odds + effect)
        rates.append(float(predicted.mean()))
        influences.append(in_arm / in_arm.mean() * (subjects.event - predicted) + predicted)
    if measure == "difference":
        estimate, influence = rates[0] - rates[1], influences[0] - influences[1]
    else:
        estimate, influence = log(rates[0] / rates[1]), influences[0] / rates[0] - influences[1] / rates[1]
    return WaldFit(estimate, sqrt(influence.var() / influence.size))


def _method(covariates: Covariates, measure: BinaryMeasure, by_score: bool) -> str:
    model = f"Logistic model adjusted for {', '.join(covariates.names) or 'no covariate'}"
    if measure != "odds-ratio":
        return f"{model}; standardised {measure}, Wald test and interval with a robust standard error"
    return f"{model}; {'score test with efficient information and its' if by_score else 'Wald test and'} interval"


def _notes(columns: ModelColumns, used: Flags) -> tuple[str, ...]:
    if used.all():
        return columns.notes
    levels = [
        f"{name} {names[code]}"
        for name, (codes, names) in columns.factors.items()
        for code in np.setdiff1d(codes, codes[used])
    ]
    if len(levels) > _LEVELS_NAMED:
        levels[_LEVELS_NAMED:] = [f"{len(levels) - _LEVELS_NAMED} more"]
    where = f" ({', '.join(levels)})" if levels else ""
    return (
        *columns.notes,
        f"The covariates predict the outcome perfectly for {np.sum(~used)} of the subjects{where}. They say nothing "
        "about the odds ratio, so the model is fitted to the others, which is the limit of the fit to everyone.",
    )
