"""A plan's reviews and blinded rules, in the terms of the methods that follow whole trials."""

from collections.abc import Callable
from functools import cache, partial
from math import log

import numpy as np

from app.endpoints.binary.fields import BinaryEndpoint
from app.plans.plan import Plan
from app.rules.base.fields import ComparisonRule
from app.rules.blinded_reestimation.design.sizing import reestimated_size
from app.rules.blinded_reestimation.fields import BlindedReestimationRule
from app.rules.boundaries.design.sequential import Sequential, bounds_tested, sequential_design
from app.rules.boundaries.fields import BoundariesRule
from app.rules.pooled_rate.design import pooled_limits
from app.rules.pooled_rate.fields import PooledRateRule
from app.rules.promising_zone.design import promising_rule
from app.rules.promising_zone.fields import PromisingZoneRule
from app.rules.resizing import resized
from app.stats.columns import Flags, Floats, Whole
from app.stats.estimable import InvalidInput, NotEstimable
from app.stats.operating.course import Monitor, Past, Resize, Trigger, TwoArmCourse
from app.stats.operating.normal import ZoneSteps
from app.stats.operating.tables import RateTestOverTables, Tables
from app.stats.operating.tally import TooLarge
from app.stats.sequential.boundaries import plan_boundaries
from app.stats.sequential.monitoring import Monitoring, monitor
from app.stats.statistic import Better

SIZE_GRID = 0.05
_MOST_BOUNDS = 1000
_MOST_SEQUENTIAL_SIZES = 250


def course_of(plan: Plan, rule: ComparisonRule, *, stretch: float) -> TwoArmCourse:
    total = sum(arm.allocation for arm in plan.arms)
    return TwoArmCourse(
        interims=tuple(review.size for review in plan.reviews[:-1]),
        planned=plan.reviews[-1].size,
        shares=(plan.treatment_of(rule).allocation / total, plan.control.allocation / total),
        stretch=stretch,
        idle=frozenset(index for index, each in enumerate(plan.reviews) if set(each.tests) <= {"safety"}),
        resizes=_resizes(plan, rule.endpoint),
    )


def comparison_of(endpoint: BinaryEndpoint) -> RateTestOverTables:
    # A regression gives a Wald test, unless it is the score test of an odds ratio.
    is_wald = endpoint.covariates and (endpoint.measure, endpoint.rate_test) != ("odds-ratio", "score")
    test = "wald" if is_wald else endpoint.rate_test
    return RateTestOverTables(
        better=endpoint.better, measure=endpoint.measure, test=test, margin=endpoint.margin or 0.0
    )


def monitor_of(plan: Plan, name: str, *, stretch: float) -> Monitor:
    """Information is taken to grow in step with the reviews' sizes, and is measured in them."""

    @cache
    def sequential_at(size: int) -> Sequential:
        return sequential_design(resized(plan, size=size, target=size), name)

    @cache
    def solve(review: int, size: int, past: Past) -> Monitoring | None:
        tests = bounds_tested(plan, name, plan.reviews[review].tests, review + 1)
        if tests is None:
            return None
        if solve.cache_info().currsize >= _MOST_BOUNDS:
            raise TooLarge("the re-estimations lead to too many different bounds; a larger `step` makes fewer")
        sequential, is_final = sequential_at(size), review == len(plan.reviews) - 1
        information = size * stretch if is_final else plan.reviews[review].size
        return monitor(
            design=sequential.design,
            past=past,
            information=information,
            max_information=size * stretch,
            remaining=sequential.looks_after(review + 1),
            tests=tests,
            final=is_final,
            spending_time=sequential.spending_time(review + 1, information / (size * stretch)),
        )

    return solve


def coarsened(exact: Monitor, course: TwoArmCourse) -> Monitor:
    """Solves bounds for the nearest size on a grid, so that several re-estimations leave few histories of them."""

    def solve(review: int, size: int, past: Past) -> Monitoring | None:
        steps = round(log(size / course.planned, 1 + SIZE_GRID))
        nearest = round(course.planned * (1 + SIZE_GRID) ** steps)
        return exact(review, nearest if nearest * course.stretch > course.interims[-1] else size, past)

    return solve


def zone_at(rule: PromisingZoneRule, scale: float, monitoring: Monitoring) -> ZoneSteps | None:
    """`scale` turns the reviews' sizes into the rule's unit. None where a review could not apply the rule either."""
    critical_z, interim = monitoring.boundaries.efficacy_z[-1], monitoring.used.information * scale
    if critical_z is None:
        return None
    try:
        planned = monitoring.max_information * scale
        return ZoneSteps(promising_rule(rule, interim=interim, planned=planned, critical_z=critical_z))
    except InvalidInput:
        return None


def is_poor(better: Better, limit: float, rates: Floats) -> Flags:
    return rates <= limit if better == "higher" else rates >= limit


def triggers_of(plan: Plan, endpoint: str) -> dict[int, Trigger]:
    better, limits = plan.endpoints[endpoint].better, dict[int, list[float]]()
    for rule in plan.rules_of(PooledRateRule).values():
        for number, limit in pooled_limits(plan, rule).items() if rule.endpoint == endpoint else ():
            limits.setdefault(number - 1, []).append(limit)
    soonest = max if better == "higher" else min
    return {
        review: Trigger(partial(is_poor, better, soonest(each)), _comparison_on_stopping(plan, endpoint, review))
        for review, each in limits.items()
    }


def _comparison_on_stopping(plan: Plan, name: str, review: int) -> Callable[[Tables], Flags] | None:
    endpoint = plan.endpoints[name]
    for key, rule in plan.rules_of(BoundariesRule).items():
        if rule.only_if_stopping and rule.endpoint == name and isinstance(endpoint, BinaryEndpoint):
            bound = plan_boundaries(sequential_design(plan, key).design).efficacy_z[review]
            return None if bound is None else partial(_crosses, comparison_of(endpoint), bound)
    return None


def _crosses(comparison: RateTestOverTables, bound: float, tables: Tables) -> Flags:
    return comparison.over(tables) >= bound


def _resizes(plan: Plan, endpoint: str) -> dict[int, Resize]:
    resizes = {}
    for rule in plan.rules_of(BlindedReestimationRule).values():
        numbers = plan.interims_testing("sample-size") if rule.endpoint == endpoint else []
        for number in numbers[-1:] if rule.decided_at == "last" else numbers:
            resizes[number - 1] = Resize(_Sizer(plan, rule, number), rule.automatic)
    return resizes


class _Sizer:
    """The rule's size for many pooled values. It rises to one peak and falls again, so level stretches are skipped."""

    def __init__(self, plan: Plan, rule: BlindedReestimationRule, number: int) -> None:
        self._plan, self._rule, self._number = plan, rule, number
        self._known: dict[float, int] = {}

    def __call__(self, pooled: Floats) -> Whole:
        sizes, stretches = np.zeros(pooled.size, dtype=np.int64), ([(0, pooled.size - 1)] if pooled.size else [])
        for first, last in stretches:
            sizes[first], sizes[last] = self._size(float(pooled[first])), self._size(float(pooled[last]))
            if sizes[first] == sizes[last] > 0 and self._holds_no_peak(pooled[first], pooled[last], sizes[first]):
                sizes[first:last] = sizes[first]
            elif last - first > 1:
                stretches += [(first, (first + last) // 2), ((first + last) // 2, last)]
        return sizes

    def _holds_no_peak(self, low: float, high: float, size: int) -> bool:
        outside = (each for value, each in self._known.items() if not low <= value <= high)
        only_rises = self._plan.endpoints[self._rule.endpoint].type == "continuous"
        return only_rises or size == self._rule.maximum or any(each > size for each in outside)

    def _size(self, pooled: float) -> int:
        if pooled not in self._known:
            if self._rule.boundaries and len(self._known) >= _MOST_SEQUENTIAL_SIZES:
                raise TooLarge("the re-estimation has too many possible sizes to solve; a `maximum` makes fewer")
            reached = self._plan.reviews[self._number - 1].size
            found = reestimated_size(self._plan, self._rule, pooled, number=self._number, reached=reached)
            self._known[pooled] = 0 if isinstance(found, NotEstimable) else found.evaluable
        return self._known[pooled]
