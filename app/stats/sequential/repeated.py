"""Repeated intervals and p-values, which hold at every look whether or not the trial stops.

Both rest on the efficacy bound that the design would have with no futility rule.

Reference: Jennison and Turnbull (1989), JRSS B 51, 305-361.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import exp, inf

from app.stats.estimable import NotEstimable
from app.stats.sequential.boundaries import efficacy_slots_of, move_last_bound
from app.stats.sequential.crossing import Corridor
from app.stats.sequential.design import Design
from app.stats.sequential.level import solve_level
from app.stats.sequential.monitoring import Monitoring
from app.stats.sequential.numeric import log_upper_tail, solve_increasing, upper_quantile
from app.stats.sequential.replay import replay_bounds
from app.stats.sequential.rules import HaybittlePeto, Rule, SharedControl, Stated, UserSpending
from app.stats.sequential.scales import effect_at
from app.stats.statistic import Statistic

# The values of z whose one-sided tail is all but one half, and too small for a float.
NEAREST_Z, FURTHEST_Z = 1e-9, 39.0

_NO_BOUND = NotEstimable("Efficacy is not tested at this look.")
_NO_FAMILY = NotEstimable("This stopping rule is defined at one significance level only.")
_OTHER_LEVEL = NotEstimable("The earlier bounds were set on other terms, so no one level gives the bounds in use.")

# A replayed bound is the one in use if their values of z are no further apart than this.
_SAME_BOUND = 5e-4


@dataclass(frozen=True, kw_only=True)
class Repeated:
    """A repeated confidence interval and p-value.

    `interval` is (lower, upper) on the reported scale. `p` is on the design's sides, like its alpha.
    """

    interval: tuple[float, float] | NotEstimable
    p: float | NotEstimable


def repeated_inference(monitoring: Monitoring, statistic: Statistic, *, rules: Sequence[Rule] = ()) -> Repeated:
    """Return the repeated interval and p-value at a review.

    The p-value replays the looks, as they fell, at other levels. `rules` has the one that set each look's efficacy
    bound, today's included. It is needed only if the design's rule has been amended.

    >>> from app.stats.sequential.design import Design, PlannedLook
    >>> from app.stats.sequential.monitoring import monitor
    >>> from app.stats.sequential.rules import LanDeMetsOBrienFleming
    >>> design = Design(schedule=(PlannedLook(0.5), PlannedLook(1.0)), efficacy=LanDeMetsOBrienFleming())
    >>> review = monitor(design=design, past=[], information=200, max_information=400, remaining=[])
    >>> repeated = repeated_inference(review, Statistic(2.5, 0.25, 0.1, 0.0, "mean-difference", "higher"))
    >>> [round(limit, 3) for limit in repeated.interval], round(repeated.p, 3)
    ([-0.046, 0.546], 0.053)
    """
    design, looks = monitoring.design, (*monitoring.past, monitoring.used)
    if monitoring.bounds.efficacy is None:
        return Repeated(interval=_NO_BOUND, p=_NO_BOUND)
    rules = rules or [design.efficacy] * len(looks)
    kept = [rule != design.efficacy and _has_one_level(rule) for rule in rules]

    def bound_at(log_alpha: float) -> float:
        bound = replay_bounds(looks, rules, log_alpha, mirrored=design.sides == 2, kept=kept)[-1]
        return inf if bound is None else bound

    in_use = monitoring.bounds.efficacy
    has_one_level = _has_one_level(design.efficacy) or any(kept)
    replayed = in_use if has_one_level and not design.binding else bound_at(design.log_alpha)
    bound = max(replayed, in_use) if design.binding else in_use
    if not has_one_level and abs(replayed - bound) <= _SAME_BOUND:
        return _repeated(design, statistic, bound, bound_at)
    # A p-value from bounds that the trial did not use could contradict its verdict.
    interval = interval_between(statistic.z - bound, statistic.z + bound, statistic) if bound < inf else _NO_BOUND
    return Repeated(interval=interval, p=_NO_BOUND if bound == inf else _NO_FAMILY if has_one_level else _OTHER_LEVEL)


def planned_repeated_inference(
    design: Design, statistic: Statistic, *, index: int, final_fraction: float | None = None
) -> Repeated:
    """Return the repeated interval and p-value for looks that fell as planned, except perhaps the last.

    `index` counts from 0.
    """
    slots = efficacy_slots_of((), [look.tests for look in design.schedule], design.efficacy)
    mirrored = design.sides == 2

    def bound_at(log_alpha: float) -> float:
        upper = solve_level(
            design.efficacy, log_alpha, design.fractions, slots, mirrored=mirrored, times=design.spending_times
        )
        if final_fraction is None or index < len(upper) - 1:
            return upper[index]
        lower = [-bound if mirrored else -inf for bound in upper]
        return move_last_bound(Corridor(design.fractions, lower, upper), final_fraction)

    return _repeated(design, statistic, bound_at(design.log_alpha), bound_at)


def interval_between(first_z: float, second_z: float, statistic: Statistic) -> tuple[float, float] | NotEstimable:
    """Return the effects at two values of z, lower first."""
    first, second = effect_at(first_z, statistic), effect_at(second_z, statistic)
    if isinstance(first, NotEstimable):
        return first
    return second if isinstance(second, NotEstimable) else (min(first, second), max(first, second))


def _repeated(design: Design, statistic: Statistic, bound: float, bound_at: Callable[[float], float]) -> Repeated:
    if bound == inf:
        return Repeated(interval=_NO_BOUND, p=_NO_BOUND)
    interval = interval_between(statistic.z - bound, statistic.z + bound, statistic)
    if _has_one_level(design.efficacy):
        return Repeated(interval=interval, p=_NO_FAMILY)
    z = abs(statistic.z) if design.sides == 2 else statistic.z
    return Repeated(interval=interval, p=design.sides * _level_where_bound_is(z, design, bound, bound_at))


def _level_where_bound_is(z: float, design: Design, bound: float, bound_at: Callable[[float], float]) -> float:
    def excess(quantile: float) -> float:
        return bound_at(log_upper_tail(quantile)) - z if quantile > 0 else -inf

    # A bound is never below its level's own quantile, which settles the extremes without solving.
    if z <= 0 or (z < bound and excess(NEAREST_Z) >= 0):
        return 0.5
    if z > FURTHEST_Z and excess(FURTHEST_Z) <= 0:
        return 0.0
    slope = bound / upper_quantile(design.log_alpha)
    return exp(log_upper_tail(solve_increasing(excess, start=min(z / slope, FURTHEST_Z), slope=slope)))


def _has_one_level(rule: Rule) -> bool:
    return isinstance(rule, UserSpending | HaybittlePeto | Stated | SharedControl)
