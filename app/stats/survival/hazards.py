"""Comparing the hazards of two arms."""

from typing import Literal

from numpy.typing import ArrayLike

from app.stats.comparison import Comparison, Estimate, Margin, make_statistic, null_value, wald_estimate
from app.stats.estimable import NotEstimable
from app.stats.statistic import Better, Statistic
from app.stats.survival.cox import Ties, log_rank_sums, partial_likelihood
from app.stats.survival.risk_sets import risk_sets


def compare_hazards(
    *,
    time: ArrayLike,
    event: ArrayLike,
    treated: ArrayLike,
    better: Better,
    stratum: ArrayLike | None = None,
    test: Literal["log-rank", "wald"] = "log-rank",
    ties: Ties = "efron",
    margin: Margin = 0.0,
    alpha: float = 0.025,
) -> Comparison:
    """Compare the hazards of two arms, by the log-rank test or the Cox model's Wald test.

    Each column has one entry for each subject; `event` is 1, or 0 if censored. The estimate shown is always the Cox
    model's.

    With a margin, "log-rank" is the Cox score test at that hazard ratio. The information of either score test
    is the score's variance, and its statistic's estimate is null + score / variance.

    >>> result = compare_hazards(
    ...     time=[6, 9, 13, 18, 23, 31, 3, 5, 8, 9, 12, 20],
    ...     event=[1, 0, 1, 1, 0, 1, 1, 1, 1, 1, 0, 1],
    ...     treated=[1] * 6 + [0] * 6,
    ...     better="lower",
    ... )
    >>> round(result.statistic.z, 3), round(result.estimate.value, 3)
    (1.527, 0.335)
    >>> [round(limit, 3) for limit in result.estimate.interval]
    [0.077, 1.45]
    """
    null = null_value(measure="hazard-ratio", better=better, margin=margin)
    sets = risk_sets(time=time, event=event, treated=treated, stratum=stratum)
    likelihood = partial_likelihood(sets, ties)
    maximum = likelihood.maximum()
    wald: Statistic | NotEstimable
    if isinstance(maximum, NotEstimable):
        wald, estimate = maximum, Estimate(maximum, maximum)
    else:
        error = likelihood.score(maximum)[1] ** -0.5
        wald = make_statistic(estimate=maximum, standard_error=error, null=null, measure="hazard-ratio", better=better)
        estimate = wald_estimate(estimate=maximum, standard_error=error, measure="hazard-ratio", alpha=alpha)
    if test == "wald":
        name, statistic = "Wald test", wald
    elif null == 0:
        name, statistic = "Log-rank test", _score_statistic(*log_rank_sums(sets), null, better)
    else:
        name, statistic = "Score test at the margin", _score_statistic(*likelihood.score(null), null, better)
    strata = "" if stratum is None else ", stratified"
    return Comparison(statistic, estimate, f"{name}{strata}; Cox model with {ties.title()} ties and a Wald interval")


def _score_statistic(score: float, variance: float, null: float, better: Better) -> Statistic | NotEstimable:
    if variance <= 0:
        return NotEstimable("no event has occurred that could tell the arms apart")
    return make_statistic(
        estimate=null + score / variance,
        standard_error=variance**-0.5,
        null=null,
        measure="hazard-ratio",
        better=better,
    )
