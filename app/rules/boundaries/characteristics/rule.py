"""A boundaries rule in the check of a plan."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, cached_property, partial

from app.endpoints.open import design_of
from app.language.section import Section
from app.rules.base.characteristics.comparison import ComparisonCharacteristics
from app.rules.base.characteristics.contributions import EfficacyBound, NormalLook, NormalTest
from app.rules.base.characteristics.followed import SCENARIO_FIGURES, FollowedTrials
from app.rules.base.characteristics.results import CheckFinding, CheckTable, Computed, Method
from app.rules.base.characteristics.scenarios import AT_PLANNED_SIZE, RuleScenario, Variant
from app.rules.base.characteristics.splits import (
    NOT_A_SPLIT,
    SPLIT_FIGURES,
    SPLIT_NOTE,
    split_figure,
    splits_table,
    summed_over_splits,
)
from app.rules.base.characteristics.stated import Alternatives, FigureKind, StatedFigure
from app.rules.base.characteristics.tables import scenario_tables
from app.rules.boundaries.characteristics.alternatives import other_bounds, other_sizes
from app.rules.boundaries.characteristics.approximation import NO_EXPECTED, NormalApproximation
from app.rules.boundaries.characteristics.bounds import BOUND_FIGURES, bound_fault, bound_figure, bounds_table
from app.rules.boundaries.characteristics.clusters import cluster_table, early_maximum
from app.rules.boundaries.characteristics.findings import (
    borrowed_maximum,
    excess_error,
    open_triangle,
    own_level,
    stated_error,
    unfitting_maximum,
)
from app.rules.boundaries.characteristics.following import Follower
from app.rules.boundaries.characteristics.reached import ReachedBounds
from app.rules.boundaries.characteristics.size import required_size, size_fault, size_table
from app.rules.boundaries.characteristics.splits import split_looks
from app.rules.boundaries.design.sequential import effective_allocation, last_look
from app.rules.boundaries.design.words import level_notes
from app.rules.boundaries.fields import BoundariesRule
from app.stats.columns import Flags
from app.stats.estimable import NotEstimable
from app.stats.operating.course import TwoArmCourse
from app.stats.operating.familywise import ArmTest
from app.stats.operating.own_bounds import OwnBounds
from app.stats.operating.simulation import RUNS
from app.stats.operating.splits import SplitLook
from app.stats.operating.tables import RateTestOverTables, Tables
from app.stats.sequential.boundaries import Bounds
from app.stats.sequential.crossing import as_infinite
from app.stats.sequential.kernel import ABOVE, BELOW

# A plan with more scenarios than this gets fewer simulated trials for each.
_FULL_RUNS_UP_TO = 10


class BoundariesCharacteristics(ComparisonCharacteristics[BoundariesRule]):
    figures = {
        **BOUND_FIGURES,
        "required-size": FigureKind("required size", "count"),
        **SCENARIO_FIGURES,
        **SPLIT_FIGURES,
    }
    has_normal_approximation = True
    statistic_note = (
        "A boundaries rule is taken to have a normal statistic, and its looks to fall at their planned sizes."
    )

    @cached_property
    def normal(self) -> NormalApproximation:
        return self._normal_at(None)

    @cached_property
    def _splits(self) -> list[SplitLook]:
        return split_looks(self.normal)

    def figure_fault(self, stated: StatedFigure) -> str | None:
        if stated.figure in SPLIT_FIGURES and not self._splits:
            return NOT_A_SPLIT
        if stated.figure in BOUND_FIGURES | SPLIT_FIGURES:
            return bound_fault(self.plan, self.name, stated)
        if stated.figure == "required-size":
            return size_fault(self.plan, self.rule.endpoint, stated)
        return super().figure_fault(stated)

    def recompute(self, stated: StatedFigure) -> Computed | float | NotEstimable:
        if self._splits and stated.figure in ("bound-cases", "bound-effect"):
            return split_figure(split_looks(self._normal_at(stated.about.information)), stated)
        if self._splits and stated.figure in BOUND_FIGURES and BOUND_FIGURES[stated.figure].form == "effect":
            return NotEstimable("an adjusted estimate of efficacy is given only at a review, from its own split")
        if stated.figure in BOUND_FIGURES:
            return bound_figure(self._normal_at(stated.about.information), stated)
        if stated.figure == "required-size":
            return required_size(self.normal, stated.about.power)
        return super().recompute(stated)

    def alternatives(self, group: Sequence[StatedFigure]) -> Alternatives:
        first = group[0]
        if first.figure in SCENARIO_FIGURES:
            yield from super().alternatives(group)
        elif any(stated.about.information != first.about.information for stated in group) or (
            self._splits
            and any(stated.figure == "bound-cases" or self.figures[stated.figure].form == "effect" for stated in group)
        ):
            return
        elif first.figure in BOUND_FIGURES:
            yield from other_bounds(self._normal_at(first.about.information), first)
        else:
            yield from other_sizes(self.normal)

    def tables(self) -> Iterator[CheckTable]:
        yield bounds_table(self.normal, has_effects=not self._splits)
        if self._splits:
            yield splits_table(self, self._splits)
        if self.runs_scenarios and self.rule.efficacy:
            yield size_table(self.normal)
            yield from cluster_table(self.normal)
        yield from scenario_tables(self)

    def findings(self) -> Iterator[CheckFinding]:
        yield from stated_error(self.normal) if self.rule.states_efficacy else ()
        yield from open_triangle(self.normal)
        yield from excess_error(self)
        yield from unfitting_maximum(self.normal)
        yield from borrowed_maximum(self.normal)
        yield from early_maximum(self.normal)

    def interims_fault(self, interims: tuple[int, ...]) -> str | None:
        if self.rule.looks or self.rule.spending_time in ("planned", "lesser"):
            return (
                f"The rule `{self.name}` has its own `looks`, or spends by its planned fractions, so it cannot be run "
                "at other sizes. Remove `interims`. A stated bound can still give its own `information`."
            )
        return super().interims_fault(interims)

    def follow_course(
        self, course: TwoArmCourse, scenario: RuleScenario, variant: Variant
    ) -> FollowedTrials | NotEstimable:
        follower = self._follower_under(scenario.effect)
        if variant == "formula":
            return follower.by_formula(scenario)
        ignores = self.may_ignore_futility and variant in ("futility-ignored", "unadapted")
        zone = self.own_zone(raises_size=variant not in AT_PLANNED_SIZE)
        if self._splits and not (zone or course.resizes or course.triggers):
            return summed_over_splits(self, self._splits, scenario, obey_futility=not ignores)
        return follower.follow(course, scenario, zone, obey_futility=not ignores)

    @property
    def may_ignore_futility(self) -> bool:
        if self.rule.futility:
            return not self.rule.futility.binding
        zone = self.own_zone()
        return zone is not None and zone.has_futility

    @property
    def stretch(self) -> float:
        return self.normal.stretch

    @property
    def last_look(self) -> int:
        return last_look(self.plan, self.name)

    @property
    def ends_the_trial(self) -> bool:
        return not self.rule.looks and super().ends_the_trial

    @property
    def size_unit(self) -> str:
        unit = self.normal.sequential.unit if self.rule.looks else super().size_unit
        return "statistical information" if unit == "statistical" else unit

    def level_notes(self) -> Iterator[str]:
        return level_notes(self.plan, self.name)

    def method_notes(self, method: Method) -> Iterator[str]:
        if self.rule.sides == 2 and self.rule.futility and self.rule.futility.method == "triangular":
            yield "Only the triangle for benefit is followed. Trials that go on in its mirror image count as futile."
        if self.rule.looks:
            yield "Each of the rule's own looks reaches its planned information, and the size is the rule's own."
        can_move = self._reached.can_move and not self._splits
        if can_move and (self.course.resizes or self.own_zone()):
            yield (
                "Where the size can change, each look is taken to reach its planned share of the information, at the "
                "standard error that the scenario leads to."
            )
        elif can_move:
            whose = "that the scenario leads to" if method == "quadrature" else "of its own trial"
            yield f"Each review draws its bounds at the standard error and the information {whose}."
        if method == "quadrature":
            yield "The test statistic is taken to be normal, with independent increments."
        elif self._splits:
            yield SPLIT_NOTE
        if method == "simulation":
            yield f"Each scenario has {self._runs:,} simulated trials, from a fixed seed."
            if note := design_of(self.endpoint).simulation_note:
                yield note

    def successes_on_stopping(self, endpoint: str) -> Mapping[int, Callable[[Tables], Flags]] | None:
        test = design_of(self.endpoint).test_over_tables()
        if not self.rule.only_if_stopping or self.rule.endpoint != endpoint or test is None:
            return None
        bounds = enumerate(self.normal.bounds.efficacy_z)
        return {review: partial(_crosses, test, bound) for review, bound in bounds if bound is not None}

    def normal_looks(self, truth: Section | None = None) -> Mapping[int, NormalLook] | NotEstimable:
        normal, effect = self.normal.under(truth), truth or self.endpoint.expected
        size = normal.size(effect) if effect else NO_EXPECTED
        if isinstance(size, NotEstimable):
            return size
        bounds = self._reached.under(effect)
        looks = enumerate(zip(normal.sequential.numbers, normal.bounds.fractions, strict=True))
        return {
            number: NormalLook(fraction * size, bounds.at(look) if look < len(bounds.fractions) else Bounds())
            for look, (number, fraction) in looks
        }

    def own_bounds(self) -> OwnBounds | None:
        # A rule's own looks have known sizes if they count subjects, although its trials are not followed by them.
        counts_subjects = self.normal.sequential.unit == "subjects" or not self._reached.can_move
        return self._reached.own_bounds if counts_subjects or self._follower.follows_subjects else None

    def type_one_error(self) -> Computed:
        return Computed(value=own_level(self.normal))

    def normal_test(self) -> NormalTest | None:
        # An arm that joins or closes shares an unknown part of the controls, and independence is on the safe side.
        if self.plan.treatment_of(self.rule).name in self.plan.arm_changes | self.plan.factors:
            return None
        sequential, bounds, whole = self.normal.sequential, self.normal.bounds, self._size_of_all_arms()
        test = ArmTest(
            arm=self.plan.treatment_of(self.rule).name,
            ratio=effective_allocation(self.plan, self.rule),
            sizes=[fraction * whole for fraction in bounds.fractions],
            lower=as_infinite(
                bounds.futility_z if sequential.design.binding else [None] * len(bounds.fractions), BELOW
            ),
            upper=as_infinite(bounds.efficacy_z, ABOVE),
        )
        return NormalTest(test, sequential.unit if self.rule.looks else self.plan.reviews[-1].unit)

    def efficacy_bounds(self, level: float) -> list[EfficacyBound]:
        numbers, fractions = self.normal.sequential.numbers, self.normal.sequential.design.fractions
        bounds = replace(self.normal, level=level).bounds.efficacy_z if level else [None] * len(numbers)
        return [EfficacyBound(*look) for look in zip(numbers, fractions, bounds, strict=True)]

    def _size_of_all_arms(self) -> float:
        """Return the size of all the arms together at the last look, so that two arms' looks can be compared."""
        plan, sequential, ratio = self.plan, self.normal.sequential, self.plan.allocation_ratio(self.rule)
        if not self.rule.looks:
            return plan.reviews[-1].size * self.stretch
        everyone = sum(arm.allocation for arm in plan.arms) / plan.control_of(self.rule).allocation
        per_control = ratio / (1 + ratio) if sequential.unit == "statistical" else 1 + ratio
        return sequential.maximum / per_control * everyone

    @cached_property
    def _normal_at(self) -> Callable[[tuple[float, ...] | None], NormalApproximation]:
        """Gives the approximation with the interim looks at other fractions, and solves each one's bounds once."""
        return cache(partial(NormalApproximation, self.plan, self.name))

    @property
    def _runs(self) -> int:
        return RUNS if len(self.whole.scenarios) <= _FULL_RUNS_UP_TO else RUNS // 4

    def _follower_under(self, truth: Section | None) -> Follower:
        """Scenarios share their solved bounds, unless those depend on the standard error."""
        normal = self.normal.under(truth)
        return self._follower if normal is self.normal else Follower(normal, self._runs, self._reached)

    @cached_property
    def _follower(self) -> Follower:
        return Follower(self.normal, self._runs, self._reached)

    @cached_property
    def _reached(self) -> ReachedBounds:
        return ReachedBounds(self.normal)


def _crosses(test: RateTestOverTables, bound: float, tables: Tables) -> Flags:
    return test.over(tables) >= bound
