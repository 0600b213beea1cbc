"""The part of a plan that a kind of rule may see."""

from typing import TYPE_CHECKING, Literal, TypeVar

from app.endpoints.base.fields import Endpoint
from app.language.board import Board
from app.language.families import Family
from app.language.reviews import Enrolment, PlannedReview, RoutineReviews, Test
from app.language.section import Section
from app.language.tables import AdverseEventTable, Arm, Clusters, Population
from app.ledger.events import Restart
from app.rules.base.fields import ComparisonRule, R, Rule
from app.stats.clusters import design_effect

Opened = Literal["pooled-outcomes", "pooled-safety", "blinded-reestimation"]
ALL_RANDOMISED = Population(label="All enrolled subjects")


class PlanOutline(Section):
    """A plan's arms, schedule, endpoints and rules. It says nothing of files, or of what else a report shows."""

    # A plan declares these among its own fields. The ledger stores a digest that depends on their order there.
    if TYPE_CHECKING:
        arms: tuple[Arm, ...] = ()
        adverse_events: AdverseEventTable | None = None
        populations: dict[str, Population] = {}
        enrolment: Enrolment
        endpoints: dict[str, Endpoint] = {}
        rules: dict[str, Rule] = {}
        families: dict[str, Family] = {}
        reviews: tuple[PlannedReview, ...]
        routine_reviews: RoutineReviews | None = None
        open: tuple[Opened, ...] = ()
        board: Board = Board()

        @property
        def clusters(self) -> Clusters | None: ...

    @property
    def outline(self) -> "PlanOutline":
        """A copy of the plan that holds nothing but its outline. The registries hand this to the kinds."""
        return _Outline.model_construct(**{name: getattr(self, name) for name in _Outline.model_fields})

    @property
    def control(self) -> Arm:
        return next(arm for arm in self.arms if arm.control)

    @property
    def treatments(self) -> list[Arm]:
        return [arm for arm in self.arms if not arm.control]

    def treatment_of(self, rule: ComparisonRule) -> Arm:
        return next(arm for arm in self.treatments if rule.treatment in (None, arm.name))

    def rules_of(self, kind: type[R]) -> dict[str, R]:
        return {name: rule for name, rule in self.rules.items() if isinstance(rule, kind)}

    def family_of(self, rule_name: str) -> Family | None:
        return next((family for family in self.families.values() if rule_name in family.members), None)

    def population(self, name: str | None) -> Population:
        return ALL_RANDOMISED if name is None else self.populations[name]

    def allocation_ratio(self, rule: ComparisonRule) -> float:
        return self.treatment_of(rule).allocation / self.control.allocation

    def planned_sizes(self, rule: ComparisonRule) -> tuple[float, float]:
        """Return the treatment's and the control's share of the last review's size."""
        share = self.reviews[-1].size / sum(arm.allocation for arm in self.arms)
        return round(share * self.treatment_of(rule).allocation, 9), round(share * self.control.allocation, 9)

    def design_effect(self, endpoint: str) -> float | None:
        """Return the factor by which the design expects clusters to raise the variance, or None if it does not say."""
        clusters = self.clusters
        # The standard error that a plan expects of a supplied estimate is already that of the whole design.
        if clusters is None or self.endpoints[endpoint].gives("supplied"):
            return 1.0
        if clusters.size is None or (correlation := clusters.icc_of(endpoint)) is None:
            return None
        return design_effect(correlation=correlation, size=clusters.size, size_variation=clusters.size_variation)

    def interims_testing(self, test: Test) -> list[int]:
        return [number for number, review in enumerate(self.reviews[:-1], start=1) if test in review.tests]

    @property
    def routine_tests(self) -> tuple[Test, ...]:
        return self.routine_reviews.tests if self.routine_reviews else ()

    def endpoints_after(self, restart: Restart | None) -> dict[str, Endpoint]:
        """Return the endpoints with whatever an accepted restart has changed in them."""
        written = self.outline.endpoints
        return {name: each.after_restart(restart, written) for name, each in written.items()} if restart else written


class _Outline(PlanOutline):
    arms: tuple[Arm, ...]
    adverse_events: AdverseEventTable | None
    populations: dict[str, Population]
    enrolment: Enrolment
    endpoints: dict[str, Endpoint]
    rules: dict[str, Rule]
    families: dict[str, Family]
    reviews: tuple[PlannedReview, ...]
    routine_reviews: RoutineReviews | None
    open: tuple[Opened, ...]
    board: Board
    clusters: Clusters | None


P = TypeVar("P", bound=PlanOutline)
