"""The part of a plan that a kind of rule may see."""

from collections.abc import Collection
from typing import TYPE_CHECKING, Literal, TypeVar

from app.endpoints.base.fields import Endpoint
from app.language.allocation import ArmChange, Factor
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
        arm_changes: dict[str, ArmChange] = {}
        factors: dict[str, Factor] = {}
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
        """The control arm. Where there is none, nothing is compared, and the first arm stands in for it."""
        return next((arm for arm in self.arms if arm.control), self.arms[0])

    @property
    def treatments(self) -> list[Arm]:
        """The arms that are compared with control."""
        return [arm for arm in self.arms if not arm.control] if any(arm.control for arm in self.arms) else []

    @property
    def compared_arms(self) -> list[Arm]:
        """All that a rule can name as its `treatment`: an arm, or the arms that get one factor, as if they were one."""
        return [*self.treatments, *(self._together(name, each.given) for name, each in self.factors.items())]

    @property
    def main_comparisons(self) -> list[str]:
        """The treatments that supporting analyses compare: in a factorial trial, factors and cells with a rule."""
        tested = {*self.factors, *(rule.treatment for rule in self.rules_of(ComparisonRule).values())}
        return [arm.name for arm in self.compared_arms if not self.factors or arm.name in tested]

    def treatment_of(self, rule: ComparisonRule) -> Arm:
        return next(arm for arm in self.compared_arms if rule.treatment in (None, arm.name))

    def control_of(self, rule: ComparisonRule) -> Arm:
        return self.control_against(self.treatment_of(rule).name)

    def control_against(self, treatment: str) -> Arm:
        factor = self.factors.get(treatment)
        return self._together(factor.control, factor.against) if factor else self.control

    def is_dropped(self, rule: ComparisonRule) -> bool:
        # By the rule's own word, since under a mask no arm has that name.
        return self.has_dropped(rule.treatment or self.treatment_of(rule).name)

    def has_dropped(self, arm: str) -> bool:
        change = self.arm_changes.get(arm)
        return change is not None and change.dropped

    @property
    def size_of_changing_arms(self) -> int:
        """The part of the final analysis's size that belongs to the arms that join or close."""
        return sum(each.size for each in self.arm_changes.values())

    def _together(self, name: str, members: Collection[str]) -> Arm:
        arms = [arm for arm in self.arms if arm.name in members]
        codes = tuple(code for arm in arms for code in arm.codes)
        return Arm.model_construct(name=name, code=codes, allocation=sum(arm.allocation for arm in arms))

    @property
    def has_masked_reviews(self) -> bool:
        """Whether any review, numbered or routine, asks for the arms as A and B."""
        return any(review.masked for review in (*self.reviews, self.routine_reviews) if review)

    def rules_of(self, kind: type[R]) -> dict[str, R]:
        return {name: rule for name, rule in self.rules.items() if isinstance(rule, kind)}

    def family_of(self, rule_name: str) -> Family | None:
        return next((family for family in self.families.values() if rule_name in family.members), None)

    def population(self, name: str | None) -> Population:
        return ALL_RANDOMISED if name is None else self.populations[name]

    def allocation_ratio(self, rule: ComparisonRule) -> float:
        return self.treatment_of(rule).allocation / self.control_of(rule).allocation

    def timing_endpoint(self, unit: Literal["subjects", "events"]) -> str | None:
        """Name the endpoint whose subjects or events the reviews count: the first tested, of those that have any."""
        names = (*(rule.endpoint for rule in self.rules_of(ComparisonRule).values()), *self.endpoints)
        return next((name for name in names if unit == "subjects" or self.endpoints[name].gives("events")), None)

    def reviews_count(self, endpoint: str) -> bool:
        """Say whether the reviews' sizes count this endpoint's own subjects or events.

        Reviews that are timed by deaths give no number of progressions, nor of the subjects in a smaller population.
        """
        unit = self.reviews[-1].unit
        timing = self.timing_endpoint(unit)
        if unit == "events" or timing is None:
            return endpoint == timing
        return self.endpoints[endpoint].population == self.endpoints[timing].population

    def planned_sizes(self, rule: ComparisonRule) -> tuple[float, float]:
        """Return the treatment's and the control's share of the last review's size."""
        treated, controls = (round(share * self.reviews[-1].size, 9) for share in self.planned_shares(rule))
        return treated, controls

    def planned_shares(self, rule: ComparisonRule) -> tuple[float, float]:
        """Return the same as fractions. An arm that comes or goes has its own size, and controls in proportion."""
        treatment, control, whole = self.treatment_of(rule), self.control_of(rule), self.reviews[-1].size
        if change := self.arm_changes.get(treatment.name):
            return change.size / whole, change.size / whole / self.allocation_ratio(rule)
        rest = 1 - self.size_of_changing_arms / whole
        total = sum(arm.allocation for arm in self.arms if arm.name not in self.arm_changes)
        return rest * treatment.allocation / total, rest * control.allocation / total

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
    arm_changes: dict[str, ArmChange]
    factors: dict[str, Factor]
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
