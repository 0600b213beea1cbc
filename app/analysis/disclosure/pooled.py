"""The pooled rates, or standard deviations, that lead a blinded re-estimation to the size that it proposed."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator
from functools import cache
from itertools import groupby, pairwise
from math import inf

from app.analysis.disclosure.results import PooledDisclosure
from app.analysis.results import Results
from app.endpoints.binary.fields import BinaryEndpoint
from app.ledger.adaptations import Adaptation
from app.plans.plan import Plan
from app.plans.reestimating import pooled_signal, reestimated_size, sizing_alpha
from app.plans.resizing import adapted
from app.plans.rules import BlindedReestimationRule
from app.stats.comparison import Interval
from app.stats.estimable import NotEstimable

# A standard deviation is sought among the observed one times 2 ** (k / _FINE), out to a factor of 1,024 either way.
_FINE = 2**20
_DOUBLINGS = range(-10 * _FINE, 10 * _FINE + 1)


def pooled_disclosure(written: Plan, results: Results, proposal: Adaptation) -> PooledDisclosure:
    plan = adapted(written, [each for each in results.open.adaptations if each.review < proposal.review])
    rule, result = plan.rules_of(BlindedReestimationRule)[proposal.rule], results.closed.reestimations[proposal.rule]
    assert isinstance(result.pooled, float)

    @cache
    def excess(pooled: float) -> float:
        size = reestimated_size(
            plan, rule, pooled, number=proposal.review, reached=result.subjects, pending=result.pending
        )
        return inf if isinstance(size, NotEstimable) else size.evaluable - proposal.size

    if isinstance(plan.endpoints[rule.endpoint], BinaryEndpoint):
        ranges = _rates(plan, rule, result.subjects, excess)
    else:
        ranges = [_deviations(result.pooled, excess)]
    return PooledDisclosure(ranges=ranges, is_open=proposal.rule in results.open.reestimations)


def _deviations(observed: float, excess: Callable[[float], float]) -> Interval:
    def value(k: int) -> float:
        return float(observed * 2 ** (k / _FINE))

    same = _zeros(_DOUBLINGS, lambda k: excess(value(k)))
    return Interval(
        0.0 if same[0] == _DOUBLINGS[0] else value(same[0]), inf if same[-1] == _DOUBLINGS[-1] else value(same[-1])
    )


def _rates(plan: Plan, rule: BlindedReestimationRule, n: int, excess: Callable[[float], float]) -> list[Interval]:
    """Of whole numbers of events. The size rises and falls with the rate, so there can be two ranges."""
    events = sorted({k for run in _rising_runs(plan, rule, n) for k in _zeros(run, lambda k: excess(k / n))})
    stretches = [[k for _, k in stretch] for _, stretch in groupby(enumerate(events), lambda at: at[1] - at[0])]
    return [Interval(stretch[0] / n, stretch[-1] / n) for stretch in stretches]


def _rising_runs(plan: Plan, rule: BlindedReestimationRule, n: int) -> Iterator[range]:
    """The possible numbers of events, in runs along which the size does not fall."""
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
