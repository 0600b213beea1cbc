"""A deciding rule under a truth, by the most exact method that the design allows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from typing import Literal

from app.checking.randomised import courses
from app.checking.randomised.approximation import Approximation
from app.checking.randomised.scenarios import DecidingRule, Truth, deciding_rules, with_interims
from app.checking.results import Method
from app.endpoints.binary.fields import BinaryEndpoint
from app.endpoints.continuous.fields import ExpectedDifference
from app.plans.plan import Plan
from app.rules.bayesian.design import success_thresholds
from app.rules.bayesian.fields import BayesianRule
from app.rules.boundaries.fields import BoundariesRule
from app.rules.pooled_rate.design import pooled_limits
from app.rules.pooled_rate.fields import PooledRateRule
from app.rules.promising_zone.design import promising_zone_of
from app.stats.estimable import InvalidInput, NotEstimable
from app.stats.operating.bayesian import BayesianJudge
from app.stats.operating.course import Monitor, TwoArmCourse
from app.stats.operating.lattice import BoundsJudge, Rates, pooled_chances, sum_exactly
from app.stats.operating.normal import ZoneAt
from app.stats.operating.promising import ZoneSums
from app.stats.operating.samples import MeanSamples, RateSamples, Samples
from app.stats.operating.simulation import RUNS, simulate
from app.stats.operating.tally import Operating, TooLarge

Variant = Literal["applied", "futility-ignored", "planned-size", "unadapted", "triggers-stop", "formula"]
"""`applied` obeys every bound and adopts every new size. `unadapted` is `planned-size` with futility ignored."""

_FIXED_SIZE = ("planned-size", "unadapted", "formula")

_FULL_RUNS_UP_TO = 10
# Above this many subjects, the normal approximation overstates the t test's power by under half a point.
_T_TEST_UP_TO = 200


@dataclass(frozen=True)
class Run:
    operating: Operating
    method: Method
    is_coarse: bool = False
    """The bounds were solved for rounded sizes."""


class Runner:
    """Keeps what scenarios share, and what has been run, for the length of one check."""

    def __init__(self, plan: Plan, truths: Sequence[Truth]) -> None:
        self._plan, self._truths = plan, truths
        self._studies: dict[tuple[str, tuple[int, ...] | None], Study] = {}
        self.run = cache(self._run)

    def study(self, truth: Truth) -> "Study":
        key = truth.rule, truth.interims
        if key not in self._studies:
            alike = [each for each in self._truths if (each.rule, each.interims) == key]
            runs = RUNS if len(self._truths) <= _FULL_RUNS_UP_TO else RUNS // 4
            self._studies[key] = Study(with_interims(self._plan, truth.interims), truth.rule, alike, runs)
        return self._studies[key]

    def _run(self, truth: Truth, variant: Variant) -> Run | NotEstimable:
        study = self.study(truth)
        if variant not in (*study.variants, "unadapted", "formula"):
            return self.run(truth, "applied")
        try:
            return study.run(truth, variant)
        except TooLarge as limit:
            return NotEstimable(str(limit))
        except InvalidInput as error:
            return NotEstimable(f"a review could not carry the rule out ({error})")


@dataclass(frozen=True)
class Study:
    plan: Plan
    name: str
    truths: Sequence[Truth]
    runs: int

    @cached_property
    def rule(self) -> DecidingRule:
        return deciding_rules(self.plan)[self.name]

    @property
    def has_own_looks(self) -> bool:
        return isinstance(self.rule, BoundariesRule) and bool(self.rule.looks)

    @cached_property
    def course(self) -> TwoArmCourse:
        return courses.course_of(self.plan, self.rule, stretch=1.0 if self._is_bayesian else self._normal.stretch)

    @cached_property
    def variants(self) -> list[Variant]:
        """Those that can differ from `applied`, with it."""
        rule, zone = self.rule, promising_zone_of(self.plan, self.name)
        if isinstance(rule, BayesianRule):
            may_ignore = rule.futility_below is not None
        else:
            may_ignore = not rule.futility.binding if rule.futility else bool(zone and zone.futility_below)
        differs: dict[Variant, object] = {
            "applied": True,
            "futility-ignored": may_ignore,
            "planned-size": self.course.resizes or zone,
            "triggers-stop": courses.triggers_of(self.plan, rule.endpoint),
        }
        return [variant for variant, reason in differs.items() if reason]

    def run(self, truth: Truth, variant: Variant) -> Run | NotEstimable:
        """Raises TooLarge."""
        course = self.course
        if variant in _FIXED_SIZE:
            course = replace(course, resizes={})
        if variant == "triggers-stop":
            course = replace(course, triggers=courses.triggers_of(self.plan, self.rule.endpoint))
        return self._bayesian(truth, variant, course) if self._is_bayesian else self._bounded(truth, variant, course)

    def trigger(self, truth: Truth, name: str, number: int) -> float | NotEstimable:
        """The chance at this one review, whatever happened at the others."""
        rule = self.plan.rules_of(PooledRateRule)[name]
        if truth.rates is None or rule.endpoint != self.rule.endpoint:
            return NotEstimable("the scenario does not give the rates of this rule's endpoint")
        if len(self.plan.arms) > 2 or not self._counts_subjects:
            return NotEstimable("it needs two arms, and reviews that are timed by subjects")
        rates, chances = pooled_chances(self.course.arms(self.plan.reviews[number - 1].size), truth.rates)
        limit = pooled_limits(self.plan, rule)[number]
        return min(float(chances[courses.is_poor(self.plan.endpoints[rule.endpoint].better, limit, rates)].sum()), 1.0)

    def _bayesian(self, truth: Truth, variant: Variant, course: TwoArmCourse) -> Run | NotEstimable:
        if variant == "formula":
            return NotEstimable("a Bayesian rule has no normal approximation")
        if truth.rates is None or not self._counts_subjects:
            return NotEstimable("a Bayesian rule is summed only over reviews that are timed by subjects")
        judge = self._judge if variant != "futility-ignored" else replace(self._judge, futility={})
        return Run(sum_exactly(course, judge, truth.rates), "exact summation")

    def _bounded(self, truth: Truth, variant: Variant, course: TwoArmCourse) -> Run | NotEstimable:
        obey = variant not in ("futility-ignored", "unadapted") or "futility-ignored" not in self.variants
        if self.has_own_looks and (course.resizes or course.triggers):
            return NotEstimable("a rule with its own `looks` is not followed through a re-estimation or a trigger")
        if variant != "formula" and truth.rates and (summed := self._summed(truth.rates, variant, course, obey)):
            return Run(summed, "exact summation")
        if course.triggers:
            return NotEstimable("stops on a pooled rate are followed only where the trial can be summed exactly")
        if course.resizes or (variant != "formula" and self._needs_t_test(truth)):
            return self._simulated(truth, course, obey, raises_size=variant not in _FIXED_SIZE)
        zone = None if variant == "formula" else self._normal.zone(raises_size=variant not in _FIXED_SIZE)
        found = self._normal.operating(truth.effect, obey_futility=obey, zone=zone)
        return found if isinstance(found, NotEstimable) else Run(found, "quadrature")

    def _needs_t_test(self, truth: Truth) -> bool:
        size = sum(self.plan.planned_sizes(self.rule))
        return isinstance(truth.effect, ExpectedDifference) and self._follows_subjects and size <= _T_TEST_UP_TO

    def _summed(self, rates: Rates, variant: Variant, course: TwoArmCourse, obey: bool) -> Operating | None:
        """None where the design does not allow it."""
        endpoint, zone_at = self.plan.endpoints[self.rule.endpoint], self._zone_at(variant not in _FIXED_SIZE)
        if not (isinstance(endpoint, BinaryEndpoint) and self._follows_subjects) or (zone_at and course.resizes):
            return None
        comparison = courses.comparison_of(endpoint)
        judge = BoundsJudge(self._monitor, comparison, last=course.last, obey_futility=obey)
        divert = ZoneSums(course, self._monitor, zone_at, comparison, rates, obey_futility=obey) if zone_at else None
        try:
            return sum_exactly(course, judge, rates, divert)
        except TooLarge:
            return None

    def _zone_at(self, raises_size: bool) -> ZoneAt | None:
        zone, normal = promising_zone_of(self.plan, self.name), self._normal
        if zone is None:
            return None
        if not raises_size:
            zone = zone.model_copy(update={"maximum": round(normal.sequential.maximum)})
        return partial(courses.zone_at, zone, normal.sequential.maximum / self.course.planned / normal.stretch)

    def _simulated(self, truth: Truth, course: TwoArmCourse, obey: bool, *, raises_size: bool) -> Run | NotEstimable:
        samples, zone_at = self._samples(truth), self._zone_at(raises_size)
        if samples is None:
            return NotEstimable("the re-estimation depends on the true rate or SD, which needs a scenario")
        run = partial(simulate, course, obey_futility=obey, zone_at=zone_at, runs=self.runs)
        try:
            return Run(run(self._monitor, samples()), "simulation")
        except TooLarge:
            if zone_at:
                raise
        return Run(run(self._coarse_monitor, samples()), "simulation", is_coarse=True)

    def _samples(self, truth: Truth) -> Callable[[], Samples] | None:
        endpoint, effect = self.plan.endpoints[self.rule.endpoint], truth.effect
        if isinstance(effect, ExpectedDifference):
            better, margin = endpoint.better, endpoint.margin or 0.0
            return partial(
                MeanSamples, difference=effect.difference, sd=effect.sd, better=better, margin=margin, runs=self.runs
            )
        if truth.rates and isinstance(endpoint, BinaryEndpoint):
            return partial(RateSamples, courses.comparison_of(endpoint), truth.rates, self.runs)
        return None

    @property
    def _is_bayesian(self) -> bool:
        return isinstance(self.rule, BayesianRule)

    @property
    def _counts_subjects(self) -> bool:
        return self.plan.reviews[-1].unit == "subjects"

    @property
    def _follows_subjects(self) -> bool:
        """Whether the reviews' sizes are the rule's subjects, which summing and simulating take them to be."""
        return self._counts_subjects and not self.has_own_looks

    @cached_property
    def _normal(self) -> Approximation:
        return Approximation(self.plan, self.name)

    @cached_property
    def _monitor(self) -> Monitor:
        return courses.monitor_of(self.plan, self.name, stretch=self._normal.stretch)

    @cached_property
    def _coarse_monitor(self) -> Monitor:
        return courses.coarsened(courses.monitor_of(self.plan, self.name, stretch=self._normal.stretch), self.course)

    @cached_property
    def _judge(self) -> BayesianJudge:
        rule = self.plan.rules_of(BayesianRule)[self.name]
        predicting = self.plan.interims_testing("futility") if rule.futility_below else []
        return BayesianJudge(
            course=self.course,
            success={number - 1: each for number, each in success_thresholds(self.plan, rule).items()},
            futility={number - 1: rule.futility_below or 0.0 for number in predicting},
            prior=rule.engine_prior,
            better=self.plan.endpoints[rule.endpoint].better,
            truths=[truth.rates for truth in self.truths if truth.rates],
        )
