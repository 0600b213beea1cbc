"""Whole trials under a boundaries rule, by the most exact method that the design allows."""

from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from itertools import accumulate
from math import log

from app.endpoints.open import design_of
from app.language.section import Section
from app.rules.base.characteristics.contributions import Zone
from app.rules.base.characteristics.followed import FollowedTrials
from app.rules.base.characteristics.own_bounds import at_own_bounds
from app.rules.base.characteristics.results import NORMAL_ONLY
from app.rules.base.characteristics.scenarios import RuleScenario
from app.rules.base.outline import PlanOutline
from app.rules.base.progress import interim_progress
from app.rules.boundaries.characteristics.approximation import NormalApproximation
from app.rules.boundaries.characteristics.reached import ReachedBounds
from app.rules.boundaries.design.designer import BoundariesDesign
from app.rules.boundaries.design.sequential import Sequential, bounds_tested, is_counted_by_reviews, sequential_design
from app.rules.boundaries.fields import BoundariesRule
from app.stats.estimable import NotEstimable
from app.stats.operating.course import Monitor, Past, TwoArmCourse
from app.stats.operating.lattice import BoundsJudge, Rates, sum_exactly
from app.stats.operating.normal import ZoneAt
from app.stats.operating.promising import ZoneSums
from app.stats.operating.simulation import simulate
from app.stats.operating.tally import Operating, TooLarge
from app.stats.sequential.monitoring import Monitoring, monitor
from app.stats.sizing.signal import arm_shares

_SIZE_GRID = 0.05
_COARSE = f"There are too many possible bounds, so they are solved for final sizes on a grid {_SIZE_GRID:.0%} apart."
_MOST_BOUNDS = 1000
_COMMON_BOUNDS = (
    "a review would draw some bounds from its own standard error or information, and here all the trials of a scenario "
    "share one"
)


@dataclass(frozen=True)
class Follower:
    """It sums over tables where it can, simulates where the size can change or is small, and otherwise integrates."""

    normal: NormalApproximation
    runs: int
    """How many trials a simulation has."""
    reached: ReachedBounds

    def follow(
        self, course: TwoArmCourse, scenario: RuleScenario, zone: Zone | None, *, obey_futility: bool
    ) -> FollowedTrials | NotEstimable:
        """Return how the trials end. Raises TooLarge."""
        if self.normal.rule.looks and (course.resizes or course.triggers):
            return NotEstimable("a rule with its own `looks` is not followed through a re-estimation or a trigger")
        zone_at = zone.at_review if zone else None
        keeps_size = not (course.resizes or zone)
        if keeps_size and (own := self._at_own_bounds(course, scenario, obey_futility)):
            return own
        if scenario.rates and (summed := self._summed(course, scenario.rates, zone_at, obey_futility)):
            return FollowedTrials(summed, "exact summation", approximation=self._if_bounds_move)
        if course.triggers:
            return NotEstimable("stops on a pooled rate are followed only where the trial can be summed exactly")
        if course.resizes or (scenario.effect and self._is_too_small_to_integrate):
            found = self._simulated(course, scenario, zone_at, obey_futility)
            return found if isinstance(found, NotEstimable) else replace(found, approximation=self._if_bounds_move)
        integrated = self.normal.operating(
            scenario.effect,
            obey_futility=obey_futility,
            zone=zone.as_planned() if zone else None,
            bounds=None if zone else self.reached.under(scenario.effect),
        )
        if isinstance(integrated, NotEstimable):
            return integrated
        return FollowedTrials(integrated, "quadrature", approximation=NORMAL_ONLY)

    def by_formula(self, scenario: RuleScenario) -> FollowedTrials | NotEstimable:
        """Return how the trials end under the normal approximation, with each look at its planned share."""
        found = self.normal.operating(scenario.effect)
        return found if isinstance(found, NotEstimable) else FollowedTrials(found, "quadrature")

    def _at_own_bounds(self, course: TwoArmCourse, scenario: RuleScenario, obey: bool) -> FollowedTrials | None:
        """Judge each trial by the bounds that its own data would give. Return None where another method serves."""
        truth, bounds = design_of(self.normal.endpoint).assuming(scenario.effect), self.reached.own_bounds
        normal, can_move = self.normal, self.reached.can_move
        if normal.rule.looks and normal.sequential.unit == "subjects" and not normal.plan.clusters:
            course = self._at_own_looks
            if not (can_move or scenario.rates or course.planned <= truth.simulated_up_to):
                return None
        elif not (can_move and self.follows_subjects):
            return None
        return at_own_bounds(course, bounds, truth, scenario.rates, obey_futility=obey, runs=self.runs)

    @property
    def _at_own_looks(self) -> TwoArmCourse:
        """The course of a rule whose `looks` count subjects. A review that is not among them adds nobody."""
        plan, rule = self.normal.plan, self.normal.rule
        *interims, last = accumulate((rule.looks.get(review.name, 0.0) for review in plan.reviews), max)
        return TwoArmCourse(
            interims=tuple(interims),
            planned=round(last),
            shares=arm_shares(plan.allocation_ratio(rule)),
            idle=frozenset(index for index, review in enumerate(plan.reviews) if review.name not in rule.looks),
        )

    @property
    def _if_bounds_move(self) -> str | None:
        return _COMMON_BOUNDS if self.reached.can_move else None

    def _summed(self, course: TwoArmCourse, rates: Rates, zone_at: ZoneAt | None, obey: bool) -> Operating | None:
        """Return None where the design does not allow an exact sum."""
        test = design_of(self.normal.endpoint).test_over_tables()
        if test is None or not self.follows_subjects or (zone_at and course.resizes):
            return None
        judge = BoundsJudge(
            self._monitor, test, last=course.last, obey_futility=obey, effects=self.reached.own_bounds.effects
        )
        divert = ZoneSums(course, self._monitor, zone_at, test, rates, obey_futility=obey) if zone_at else None
        try:
            return sum_exactly(course, judge, rates, divert)
        except TooLarge:
            return None

    def _simulated(
        self, course: TwoArmCourse, scenario: RuleScenario, zone_at: ZoneAt | None, obey: bool
    ) -> FollowedTrials | NotEstimable:
        truth = design_of(self.normal.endpoint).assuming(scenario.effect)
        if (samples := truth.samples(self.runs)) is None:
            if scenario.effect is None:
                return NotEstimable("the re-estimation depends on the true rate or SD, which needs a scenario")
            return NotEstimable(f"a {truth.endpoint.type} endpoint is not followed through a re-estimation")
        run = partial(simulate, course, obey_futility=obey, zone_at=zone_at, runs=self.runs)
        try:
            return FollowedTrials(run(self._monitor, samples), "simulation")
        except TooLarge:
            if zone_at:
                raise
        afresh = truth.samples(self.runs)
        assert afresh is not None
        return FollowedTrials(run(coarsened(self._monitor_for_grid, course), afresh), "simulation", _COARSE)

    @property
    def _is_too_small_to_integrate(self) -> bool:
        size = sum(self.normal.plan.planned_sizes(self.normal.rule))
        return self.follows_subjects and size <= design_of(self.normal.endpoint).simulated_up_to

    @property
    def follows_subjects(self) -> bool:
        """Whether the reviews' sizes are the rule's subjects, each on their own, as summing and simulating assume."""
        normal, plan = self.normal, self.normal.plan
        has_own_size = normal.stretch != 1 and not is_counted_by_reviews(plan, normal.rule, normal.sequential.unit)
        return plan.reviews[-1].unit == "subjects" and not (normal.rule.looks or has_own_size or plan.clusters)

    @cached_property
    def _monitor(self) -> Monitor:
        return monitor_of(self.normal.plan, self.normal.name, stretch=self.normal.stretch, truth=self.normal.truth)

    @cached_property
    def _monitor_for_grid(self) -> Monitor:
        """A second monitor, for when the first has solved all the bounds that it may."""
        return monitor_of(self.normal.plan, self.normal.name, stretch=self.normal.stretch, truth=self.normal.truth)


def monitor_of(plan: PlanOutline, name: str, *, stretch: float, truth: Section | None = None) -> Monitor:
    """Return what solves a rule's bounds. Information is measured in the reviews' sizes, and grows in step."""
    rule = plan.rules_of(BoundariesRule)[name]
    interims = interim_progress(plan, rule)

    @cache
    def sequential_at(size: int) -> Sequential:
        return sequential_design(_at_size(plan, name, size), name, truth)

    @cache
    def solve(review: int, size: int, past: Past) -> Monitoring | None:
        tests = bounds_tested(plan, name, plan.reviews[review].tests, review + 1)
        if tests is None:
            return None
        if solve.cache_info().currsize >= _MOST_BOUNDS:
            raise TooLarge("the re-estimations lead to too many different bounds; a larger `step` makes fewer")
        sequential, is_final = sequential_at(size), review == len(plan.reviews) - 1
        is_counted = is_counted_by_reviews(plan, rule, sequential.unit)
        information = size * stretch if is_final else interims[review] * (1 if is_counted else stretch)
        if sequential.given:
            tests = sequential.design.schedule[sequential.numbers.index(review + 1)].tests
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
    """Solve bounds for the nearest size on a grid, so that several re-estimations leave few histories of them."""

    def solve(review: int, size: int, past: Past) -> Monitoring | None:
        steps = round(log(size / course.planned, 1 + _SIZE_GRID))
        nearest = round(course.planned * (1 + _SIZE_GRID) ** steps)
        return exact(review, nearest if nearest * course.stretch > course.interims[-1] else size, past)

    return solve


def _at_size(plan: PlanOutline, name: str, size: int) -> PlanOutline:
    """Return the plan with a final analysis of another size, and this rule resized to it."""
    final, rule = (
        plan.reviews[-1],
        BoundariesDesign(plan, name, plan.rules_of(BoundariesRule)[name]).resized(size, None),
    )
    reviews = (*plan.reviews[:-1], final.model_copy(update={final.unit: size}))
    return plan.model_copy(update={"reviews": reviews, "rules": plan.rules | {name: rule}})
