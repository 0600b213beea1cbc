"""Comparing two arms by the ratio of the pairs that treatment wins to those that it loses."""

from dataclasses import dataclass
from math import log, sqrt

import numpy as np
from numpy.typing import ArrayLike

from app.stats.columns import Floats, Whole, finite_column, flag_column
from app.stats.comparison import (
    EMPTY_ARM,
    TOO_FEW_FOR_VARIANCE,
    Comparison,
    Estimate,
    Margin,
    critical_z,
    make_statistic,
    null_value,
    wald_estimate,
)
from app.stats.estimable import InvalidInput, NotEstimable
from app.stats.statistic import Statistic
from app.stats.strata import NO_STRATUM_WITH_BOTH, Stratum, small_groups_caution, strata_with_both_arms
from app.stats.wins.pairs import Outcomes, count_pairs

MOST_OUTCOMES = 20

_NO_LOSSES = NotEstimable("treatment has lost no pair")
_NO_WINS = NotEstimable("treatment has won no pair, so the log of the ratio has no standard error")
_NEGLIGIBLE_ERROR = 1e-12


@dataclass(frozen=True)
class WinRatio:
    """The comparison, with the pairs that treatment won and lost on each outcome, and those that none decided."""

    comparison: Comparison
    wins: tuple[int, ...]
    losses: tuple[int, ...]
    ties: int


@dataclass(frozen=True)
class _Pairs:
    """One stratum's pairs. The first axis is treatment's wins and losses, the second subjects, the third outcomes."""

    of_treated: Whole
    of_controls: Whole

    @property
    def subjects(self) -> int:
        return int(self.of_treated.shape[1] + self.of_controls.shape[1])

    def variance(self, won: float, lost: float) -> float:
        """Return this stratum's part of the log ratio's variance, given the weighted wins and losses of all strata."""
        arms = (arm.sum(axis=2) / self.subjects for arm in (self.of_treated, self.of_controls))
        moves = (wins / won - losses / lost for wins, losses in arms)
        return sum(float(np.sum((each - each.mean()) ** 2)) for each in moves)


def compare_wins(
    *,
    time: ArrayLike,
    event: ArrayLike,
    treated: ArrayLike,
    stratum: ArrayLike | None = None,
    margin: Margin = 0.0,
    alpha: float = 0.025,
) -> WinRatio:
    """Compare two arms by the Wald test of the log win ratio. A ratio above 1, and a positive z, favour treatment.

    `time` and `event` have a row for each subject and a column for each outcome, gravest first. On one outcome, a
    beats b if b had the event and a's time is later. The first outcome that tells a pair apart decides it. A score on
    which higher is better is given as the time, with an event of 1. A margin is the worst acceptable ratio.

    A subject's g is the share of their pairs that treatment won, over the overall share, less the same for the pairs
    lost. The variance of the log ratio is the sum over both arms of mean(g^2) / n. With strata, pairs are formed
    within each, and its wins and losses are divided by its number of subjects.

    References (unchecked): Pocock and others (2012), European Heart Journal 33, 176-182; Bebu and Lachin (2016),
    Biostatistics 17, 178-187; for strata, Dong and others (2018), Journal of Biopharmaceutical Statistics 28, 778-796.

    >>> result = compare_wins(
    ...     time=[[12, 12], [12, 5], [7, 7], [12, 9], [4, 4], [12, 3], [12, 12], [9, 2]],
    ...     event=[[0, 0], [0, 1], [1, 0], [0, 1], [1, 0], [0, 1], [0, 0], [1, 1]],
    ...     treated=[1] * 4 + [0] * 4,
    ... )
    >>> result.wins, result.losses, result.ties
    ((7, 3), (3, 2), 1)
    >>> round(result.comparison.statistic.z, 3), round(result.comparison.estimate.value, 3)
    (0.731, 2.0)
    """
    null = null_value(measure="win-ratio", better="higher", margin=margin)
    critical_z(alpha)
    outcomes = _outcomes(time, event)
    strata, notes = strata_with_both_arms(flag_column(treated, "treated", size=len(outcomes.time)), stratum)
    method = f"Win ratio{'' if stratum is None else ', stratified'}; Wald test and interval on the log scale"
    pairs = [_count(outcomes, each) for each in strata]
    wins, losses = sum((each.of_treated.sum(axis=1) for each in pairs), np.zeros((2, outcomes.time.shape[1]), int))
    ties = sum(each.treatment.size * each.control.size for each in strata) - int(wins.sum() + losses.sum())
    statistic: Statistic | NotEstimable
    if strata:
        statistic, estimate = _test(pairs, null, alpha)
    else:
        statistic = EMPTY_ARM if stratum is None else NO_STRATUM_WITH_BOTH
        estimate = Estimate(statistic, statistic)
    caution = small_groups_caution(strata) if isinstance(statistic, Statistic) else None
    comparison = Comparison(statistic, estimate, method, notes, caution)
    return WinRatio(comparison, tuple(wins.tolist()), tuple(losses.tolist()), ties)


def _outcomes(time: ArrayLike, event: ArrayLike) -> Outcomes:
    wrong_shape = InvalidInput("time", f"must have a row for each subject, with the same 1 to {MOST_OUTCOMES} outcomes")
    unlike_times = InvalidInput("event", "must have an entry for each time")
    times, events = _table(time, wrong_shape), _table(event, unlike_times)
    if times.ndim != 2 or not 1 <= times.shape[1] <= MOST_OUTCOMES:
        raise wrong_shape
    if events.shape != times.shape:
        raise unlike_times
    finite_column(times.ravel(), "time")
    return Outcomes(times, flag_column(events.ravel(), "event").reshape(times.shape))


def _table(values: ArrayLike, if_ragged: InvalidInput) -> Floats:
    try:
        return np.asarray(values, dtype=float)
    except ValueError as error:
        raise if_ragged from error


def _count(outcomes: Outcomes, stratum: Stratum) -> _Pairs:
    treatment, control = outcomes.rows(stratum.treatment), outcomes.rows(stratum.control)
    return _Pairs(np.array(count_pairs(treatment, control)), np.array(count_pairs(control, treatment)[::-1]))


def _test(pairs: list[_Pairs], null: float, alpha: float) -> tuple[Statistic | NotEstimable, Estimate]:
    won, lost = np.sum([each.of_treated.sum(axis=(1, 2)) / each.subjects for each in pairs], axis=0).tolist()
    if lost == 0:
        return _NO_LOSSES, Estimate(_NO_LOSSES, _NO_LOSSES)
    if won == 0:
        return _NO_WINS, Estimate(0.0, _NO_WINS)
    value, error = log(won / lost), sqrt(sum(each.variance(won, lost) for each in pairs))
    if error < _NEGLIGIBLE_ERROR:
        return TOO_FEW_FOR_VARIANCE, Estimate(won / lost, TOO_FEW_FOR_VARIANCE)
    return (
        make_statistic(estimate=value, standard_error=error, null=null, measure="win-ratio", better="higher"),
        wald_estimate(estimate=value, standard_error=error, measure="win-ratio", alpha=alpha),
    )
