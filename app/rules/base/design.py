"""A rule before any data: its faults, what it tests when, its terms in the ledger, and its words."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import Generic, Literal, TypeVar

from app.document.blocks import Block
from app.language.problems import Path, Problem, unknown
from app.language.reviews import Test
from app.language.tables import Arm
from app.ledger.proposals import ProposedLook
from app.ledger.state import State
from app.ledger.terms import PlannedFamily, PlannedTest, PlannedZone
from app.rules.base.fields import ComparisonRule, EventGroup, R, Rule
from app.rules.base.outline import PlanOutline
from app.stats.bayes.normal import NormalModel
from app.stats.estimable import InvalidInput
from app.stats.sequential.graph import AlphaGraph

Define = Callable[[str, Arm | None], PlannedTest]
"""Given an endpoint and the arm compared, if any, it returns a test with the label and the hypothesis filled in."""


@dataclass(frozen=True)
class RuleDesign(ABC, Generic[R]):
    plan: PlanOutline
    name: str
    rule: R

    @property
    def path(self) -> Path:
        """Where the plan's file states the rule."""
        return ("rules", self.name)

    @property
    def rests_on_another(self) -> bool:
        """Whether it can be checked only once the plan's other rules hold."""
        return False

    def reference_problems(self) -> Iterator[Problem]:
        """Yield what does not fit the rest of the plan. Nothing below is asked of a rule that has such a problem."""
        yield from ()

    def member_problems(self, family: str) -> Iterator[Problem]:
        """Yield what keeps the rule from sharing this family's alpha."""
        yield from ()

    def check(self) -> None:
        """Raise InvalidInput, naming the rule's field, if the rule cannot be carried out."""
        return

    def feasibility_problems(self) -> Iterator[Problem]:
        try:
            self.check()
        except InvalidInput as error:
            yield Problem((*self.path, *error.field.split(".")), f"This {error.problem}.")

    def review_problems(self) -> Iterator[Problem]:
        """Yield what is wrong with the reviews, given that every rule can be carried out."""
        yield from ()

    def tests_fault(self, tests: Collection[Test]) -> str | None:
        """Say why an interim review with these tests would get no answer."""
        return None

    def compares_efficacy(self, tests: Collection[Test], number: int | None) -> bool:
        """Say whether the rule makes an interim review show efficacy, although that is not among its tests."""
        return False

    @abstractmethod
    def tests_at(self, number: int) -> Collection[Test]:
        """Return what the rule tests at this planned review."""

    def planned_tests(self, define: Define) -> Iterator[PlannedTest]:
        yield from ()

    def planned_families(self) -> Iterator[PlannedFamily]:
        yield from ()

    def planned_zones(self) -> Iterator[PlannedZone]:
        yield from ()

    def open_steps(self) -> Iterator[tuple[str, str]]:
        """Name each running count that the blinded side sees in steps, with the settings that choose those steps."""
        yield from ()

    def unrecorded_looks(self, state: State, before: int) -> Iterator[ProposedLook]:
        """Propose the planned looks that come after the rule's last one on record, and before this review."""
        yield from ()

    def resized(self, size: int, cause: Rule | None) -> R:
        """Return the rule for a final analysis of another size, which the rule `cause` may have chosen."""
        return self.rule

    @abstractmethod
    def in_words(self, beside: Sequence[str]) -> Iterator[str]:
        """Describe the rule. `beside` has the sentences of the rules that are described as part of it."""

    def words_beside(self, name: str) -> Iterator[str]:
        """Describe the rule, if that belongs within the description of the rule `name`."""
        yield from ()

    def error_verdicts(self) -> Iterator[Block]:
        """Yield what the plan's page must say, above the check, of the rule's effect on the type I error."""
        yield from ()

    def summary(self, beside: Sequence[str]) -> Iterator[Block]:
        """Yield the rule's figures and tables for the plan's page."""
        yield from ()

    def _unknown_endpoint(self, endpoint: str) -> Iterator[Problem]:
        return unknown((*self.path, "endpoint"), endpoint, self.plan.endpoints, "endpoint")

    def _unknown_events(self, group: EventGroup, path: Path) -> Iterator[Problem]:
        binary = [name for name, endpoint in self.plan.endpoints.items() if endpoint.gives("shares")]
        yield from unknown((*path, "endpoint"), group.endpoint, binary, "binary endpoint")
        if group.endpoint is None and self.plan.adverse_events is None:
            yield Problem(path, "Name an `endpoint`, or add an `adverse_events` section.")

    def _unfit_arms(self, field: str, arms: Collection[str]) -> Iterator[Problem]:
        """Yield what keeps the rule from counting these arms apart from the others."""
        for arm in arms:
            yield from unknown((*self.path, field), arm, [each.name for each in self.plan.arms], "arm")
        if arms and len(self.plan.arms) > 1 and self.plan.has_masked_reviews:
            text = "A count of named arms would give away which is A. Remove this, or `masked` from the reviews."
            yield Problem((*self.path, field), text)

    def _among(self, number: int, *tests: Test) -> set[Test]:
        """Return those of these tests that a planned review has."""
        return set(tests) & set(self.plan.reviews[number - 1].tests)


C = TypeVar("C", bound=ComparisonRule)


class ComparisonDesign(RuleDesign[C]):
    @property
    def effect_model(self) -> NormalModel | None:
        """The model that turns the test's z into a posterior probability, if the rule has a prior on the effect."""
        return None

    def compares_efficacy(self, tests: Collection[Test], number: int | None) -> bool:
        """Take any test that the rule makes to compare the arms.

        Otherwise its verdict would be left out of the report, or be reached on the letters of a mask.
        """
        numbers = [number] if number else range(1, len(self.plan.reviews) + 1)
        return any(test in tests for each in numbers for test in self.tests_at(each))

    def reference_problems(self) -> Iterator[Problem]:
        arms, treatment = [arm.name for arm in self.plan.compared_arms], self.rule.treatment
        yield from self._unknown_endpoint(self.rule.endpoint)
        yield from unknown((*self.path, "treatment"), treatment, arms, "treatment arm")
        if not arms:
            yield Problem(self.path, "This rule compares an arm with control. Mark one arm with `control: true`.")
        if treatment is None and len(arms) > 1:
            yield Problem(
                self.path, "With several treatment arms, add `treatment` to say which one this rule compares."
            )


def for_each_review(numbers: list[int], values: tuple[float, ...], field: str, which: str) -> dict[int, float]:
    if not numbers:
        raise InvalidInput(field, f"needs at least one {which}")
    if len(values) not in (1, len(numbers)):
        raise InvalidInput(field, f"must be one value, or {len(numbers)}: one for each {which}")
    return dict(zip(numbers, values * len(numbers), strict=False))


def planned_family(
    name: str, form: Literal["alone", "order", "graph"], alpha: float, graph: AlphaGraph
) -> PlannedFamily:
    return PlannedFamily(
        name=name,
        form=form,
        alpha=alpha,
        weights=dict(graph.weights),
        transitions={source: dict(row) for source, row in graph.transitions.items()},
        stop_needs=tuple(member for member, weight in graph.weights.items() if weight),
    )
