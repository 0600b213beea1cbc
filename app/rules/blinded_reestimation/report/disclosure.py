"""The pooled values that lead a blinded re-estimation to the size that it proposed."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator
from functools import cache
from itertools import groupby, pairwise
from math import inf

from app.ledger.adaptations import Adaptation
from app.rules.base.outline import PlanOutline
from app.rules.blinded_reestimation.blinded.reestimating import ReestimationResult
from app.rules.blinded_reestimation.design.sizing import nuisance_of, pooled_signal, reestimated_size, sizing_alpha
from app.rules.blinded_reestimation.fields import BlindedReestimationRule
from app.stats.comparison import Interval
from app.stats.estimable import NotEstimable

# A value that is no share is sought among the observed one times 2 ** (k / _FINE), out to a factor of 1,024 either way.
_FINE = 2**20
_DOUBLINGS = range(-10 * _FINE, 10 * _FINE + 1)


def pooled_ranges(plan: PlanOutline, result: ReestimationResult, proposal: Adaptation) -> list[Interval]:
    """Return the ranges of the pooled value that would have led to the proposed size.

    `plan` is as it was before the proposal. The pooled value lies in one of the ranges, which may have no end.
    """
    rule = plan.rules_of(BlindedReestimationRule)[proposal.rule]
    assert isinstance(result.pooled, float)

    @cache
    def excess(pooled: float) -> float:
        size = reestimated_size(
            plan, rule, pooled, number=proposal.review, reached=result.subjects, pending=result.pending
        )
        return inf if isinstance(size, NotEstimable) else size.evaluable - proposal.size

    if nuisance_of(plan, rule).is_share:
        return _rates(plan, rule, result.subjects, excess)
    return [_one_range(result.pooled, excess, raises_size=nuisance_of(plan, rule).raises_size)]


def _one_range(observed: float, excess: Callable[[float], float], *, raises_size: bool) -> Interval:
    def value(k: int) -> float:
        return float(observed * 2 ** (k / _FINE))

    same = _zeros(_DOUBLINGS, lambda k: excess(value(k)) * (1 if raises_size else -1))
    return Interval(
        0.0 if same[0] == _DOUBLINGS[0] else value(same[0]), inf if same[-1] == _DOUBLINGS[-1] else value(same[-1])
    )


def _rates(
    plan: PlanOutline, rule: BlindedReestimationRule, n: int, excess: Callable[[float], float]
) -> list[Interval]:
    """Return the ranges of pooled rates that give the proposed size, in whole numbers of events.

    The size rises and falls with the rate, so there can be two ranges.
    """
    events = sorted({k for run in _rising_runs(plan, rule, n) for k in _zeros(run, lambda k: excess(k / n))})
    stretches = [[k for _, k in stretch] for _, stretch in groupby(enumerate(events), lambda at: at[1] - at[0])]
    return [Interval(stretch[0] / n, stretch[-1] / n) for stretch in stretches]


def _rising_runs(plan: PlanOutline, rule: BlindedReestimationRule, n: int) -> Iterator[range]:
    """Yield the possible numbers of events, in runs along which the size does not fall."""
    signals = {k: pooled_signal(plan, rule, k / n) for k in range(n + 1)}
    sizes = {
        k: size
        for k, signal in signals.items()
        if not isinstance(signal, NotEstimable)
        and not isinstance(size := signal.size(power=rule.power, alpha=sizing_alpha(plan, rule)), NotEstimable)
    }
    if len(sizes) == 1:
        yield range(min(sizes), min(sizes) + 1)
    for rises, moves in groupby(pairwise(sizes), lambda move: sizes[move[1]] >= sizes[move[0]]):
        starts, ends = zip(*moves, strict=True)
        run = range(starts[0], ends[-1] + 1)
        yield run if rises else run[::-1]


def _zeros(run: range, rising: Callable[[int], float]) -> range:
    return run[bisect_left(run, 0.0, key=rising) : bisect_right(run, 0.0, key=rising)]
