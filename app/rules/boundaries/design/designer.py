"""What a boundaries rule tests when, and its terms in the ledger."""

from collections.abc import Collection, Iterator, Sequence
from functools import cached_property

from app.document.blocks import Block, Heading, Paragraph
from app.language.problems import Problem
from app.language.reviews import Test
from app.ledger.proposals import ProposedLook, When
from app.ledger.state import State
from app.ledger.terms import PlannedTest
from app.rules.base.design import ComparisonDesign, Define
from app.rules.base.design_summary import design_summary
from app.rules.base.fields import Rule
from app.rules.base.labels import subject_of
from app.rules.base.outline import PlanOutline
from app.rules.boundaries.design.faults import (
    check_boundaries,
    held_review_problems,
    look_problems,
    member_problems,
    untested_harm,
)
from app.rules.boundaries.design.sequential import (
    Sequential,
    bounds_tested,
    has_interim_efficacy,
    last_look,
    leaves_futility_to_the_board,
    sequential_design,
)
from app.rules.boundaries.design.words import boundaries_in_words, level_notes
from app.rules.boundaries.fields import BoundariesRule


class BoundariesDesign(ComparisonDesign[BoundariesRule]):
    @cached_property
    def sequential(self) -> Sequential:
        return sequential_design(self.plan, self.name)

    def reference_problems(self) -> Iterator[Problem]:
        yield from super().reference_problems()
        if self.rule.looks:
            yield from look_problems(self.plan, (*self.path, "looks"), self.rule)

    def member_problems(self, family: str) -> Iterator[Problem]:
        return member_problems(self.name, self.rule, family)

    def check(self) -> None:
        check_boundaries(self.plan, self.name, self.rule)

    def review_problems(self) -> Iterator[Problem]:
        return held_review_problems(self.plan)

    def tests_fault(self, tests: Collection[Test]) -> str | None:
        return untested_harm(self.plan, tests)

    def compares_efficacy(self, tests: Collection[Test], number: int | None) -> bool:
        is_look = bounds_tested(self.plan, self.name, tests, number) is not None
        return is_look or leaves_futility_to_the_board(self.plan, self.name, tests, number)

    def tests_at(self, number: int) -> set[Test]:
        rule = self.rule
        if rule.looks and self.plan.reviews[number - 1].name not in rule.looks:
            return set()
        harm = self._among(number, "harm") if rule.harm else set()
        if number >= last_look(self.plan, self.name):
            return {"efficacy", *harm} if rule.efficacy else harm
        efficacy = self._among(number, "efficacy") if has_interim_efficacy(rule) else set()
        return harm | efficacy | (self._among(number, "futility") if rule.futility else set())

    def planned_tests(self, define: Define) -> Iterator[PlannedTest]:
        rule, sequential, family = self.rule, self.sequential, self.plan.family_of(self.name)
        looks = zip(sequential.numbers, sequential.design.schedule, strict=True)
        measure = self.plan.endpoints[rule.endpoint].effect_measure
        kind = "if-stopping" if rule.only_if_stopping else "boundaries"
        alpha, is_tested = (
            family.alpha if family else rule.alpha / rule.sides,
            rule.efficacy and not rule.only_if_stopping,
        )
        yield define(rule.endpoint, self.plan.treatment_of(rule)).model_copy(
            update={
                "name": self.name,
                "kind": kind if rule.efficacy else "watch",
                "alpha": alpha if rule.efficacy else 0,
                "unit": sequential.unit,
                "measure": measure if sequential.unit == "statistical" else None,
                "method": rule.model_dump_json(exclude={"endpoint", "treatment"}, exclude_defaults=True),
                "efficacy_reviews": tuple(n for n, look in looks if look.tests.efficacy and is_tested),
            }
        )

    def unrecorded_looks(self, state: State, before: int) -> Iterator[ProposedLook]:
        sequential, account = self.sequential, state.drawn_on[self.name]
        last = max((look.number or 0 for look in account.looks), default=0)
        reached = max((look.information for look in account.looks), default=0.0)
        for number, planned in zip(sequential.numbers, sequential.design.schedule, strict=True):
            review = self.plan.reviews[number - 1]
            stated = review.held and review.held.information_of(self.name)
            information = stated or planned.fraction * sequential.maximum
            if last < number < before and information > reached and account.test.name == self.name:
                reached = information
                yield ProposedLook(
                    test=self.name,
                    when=When(review.name, number),
                    source="held-elsewhere" if review.held else "assumed",
                    information=information,
                    maximum=sequential.maximum,
                    tests=planned.tests,
                    is_final=number == sequential.numbers[-1],
                    design=sequential.design,
                    remaining=sequential.looks_after(number),
                    spending_time=sequential.spending_time(number, information / sequential.maximum),
                )

    def resized(self, size: int, cause: Rule | None) -> BoundariesRule:
        rule, final = self.rule, self.plan.reviews[-1]
        if cause and cause.restores_information_of == rule.endpoint and self.sequential.unit == "statistical":
            # The new size is the one that gives the information first planned, which so stands.
            return rule if rule.looks else rule.model_copy(update={"maximum": self.sequential.maximum})
        if self.plan.treatment_of(rule).name in self.plan.arm_changes:
            # An arm that joins or closes keeps its own size, so only the other arms grow.
            return rule
        planned, grown = (each - self.plan.size_of_changing_arms for each in (final.size, size))
        if rule.maximum is not None and not rule.only_if_stopping:
            return rule.model_copy(update={"maximum": rule.maximum * grown / planned})
        if final.name in rule.looks:
            # A rule whose own last look comes earlier is not touched by the size of the final analysis.
            last = rule.looks[final.name] * grown / planned
            return rule.model_copy(update={"looks": rule.looks | {final.name: last}})
        return rule

    def in_words(self, beside: Sequence[str]) -> Iterator[str]:
        yield boundaries_in_words(self.plan, self.name, self.rule)

    def summary(self, beside: Sequence[str]) -> Iterator[Block]:
        plan, sequential = self.plan, self.sequential
        if len(sequential.numbers) > 1:
            when = ", if the board recommends stopping" if self.rule.only_if_stopping else ""
            yield Heading(text=subject_of(plan, self.rule) + when)
            yield from (Paragraph(text=note) for note in level_notes(plan, self.name))
            yield from design_summary(sequential.design, [plan.reviews[n - 1].name for n in sequential.numbers])


def looks_before_stopping(plan: PlanOutline, state: State, number: int) -> list[ProposedLook]:
    """The board could have recommended stopping at any earlier review, so each of them counts as a look."""
    rules = plan.rules_of(BoundariesRule).items()
    designs = [BoundariesDesign(plan, name, rule) for name, rule in rules if rule.only_if_stopping]
    return [look for design in designs for look in design.unrecorded_looks(state, number)]
