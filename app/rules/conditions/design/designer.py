"""Advice on several conditions before any data."""

from collections.abc import Collection, Iterator, Sequence

from app.document.numbers import listed
from app.endpoints.open import kinds_giving
from app.language.problems import Problem, unknown
from app.language.reviews import Test
from app.rules.base.bounds import effect_fault
from app.rules.base.design import RuleDesign
from app.rules.base.fields import ComparisonRule
from app.rules.base.later_information import grows_with_size
from app.rules.base.outline import PlanOutline
from app.rules.conditions.design.quantities import combined, comparison_of
from app.rules.conditions.design.words import ADVISED, condition_in_words
from app.rules.conditions.fields import ConditionsRule, RuleCondition
from app.stats.estimable import InvalidInput

_MOST_LEAVES = 24


def is_judged(plan: PlanOutline, rule: ConditionsRule, tests: Collection[Test], number: int | None) -> bool:
    """Say whether a review judges the rule. Only a planned one has a `number`."""
    if rule.at:
        return number is not None and plan.reviews[number - 1].name in rule.at
    return rule.test in tests and number != len(plan.reviews)


class ConditionsDesign(RuleDesign[ConditionsRule]):
    @property
    def rests_on_another(self) -> bool:
        return True

    def reference_problems(self) -> Iterator[Problem]:
        plan, path = self.plan, (*self.path, "all" if self.rule.all else "any")
        arms, rules = [arm.name for arm in plan.compared_arms], plan.rules_of(ComparisonRule)
        usable = [name for name, each in rules.items() if not each.waits_for_a_stop]
        for name in self.rule.at:
            yield from unknown((*self.path, "at"), name, [review.name for review in plan.reviews], "review")
        for leaf in self.rule.whole.leaves:
            if leaf.rule in plan.rules and leaf.rule not in usable:
                yield Problem(
                    path,
                    f"A condition cannot name `{leaf.rule}`. It can name only a `boundaries` or `bayesian` rule that "
                    "is judged at the reviews.",
                )
            else:
                yield from unknown(path, leaf.rule, usable, "`boundaries` or `bayesian` rule")
            yield from unknown(path, leaf.endpoint, plan.endpoints, "endpoint")
            yield from unknown(path, leaf.treatment, arms, "treatment arm")
            if leaf.endpoint and leaf.treatment is None and len(arms) != 1:
                yield Problem(
                    path,
                    f"Add `treatment` to the condition on `{leaf.endpoint}`, to say which arm it compares "
                    "with control.",
                )

    def check(self) -> None:
        plan, rule, field = self.plan, self.rule, "all" if self.rule.all else "any"
        if len(rule.whole.leaves) > _MOST_LEAVES:
            raise InvalidInput(field, f"may have at most {_MOST_LEAVES} conditions in all")
        if not self.numbers and rule.test not in plan.routine_tests:
            raise InvalidInput("at", f"is needed, since no interim review tests {rule.test}")
        claims = (float(leaf.crosses != "efficacy") for leaf in rule.whole.leaves)
        if rule.advice == "efficacy" and combined(rule.whole, claims):
            raise InvalidInput(
                field,
                "could advise stopping for efficacy without spending any alpha. Give the main test a boundaries rule, "
                "with `method: stated` if need be, and ask that it `crosses: efficacy`",
            )
        for leaf in rule.whole.leaves:
            if fault := self._fault(leaf):
                raise InvalidInput(field, fault)

    def _fault(self, leaf: RuleCondition) -> str | None:
        endpoint = self.plan.endpoints[comparison_of(self.plan, leaf).endpoint]
        if leaf.rule:
            named = self.plan.rules_of(ComparisonRule)[leaf.rule]
            has = {"efficacy": named.claims_benefit, "futility": named.judges_futility, "harm": named.judges_harm}
            if leaf.crosses and not has[leaf.crosses]:
                return f"asks that `{leaf.rule}` crosses its {leaf.crosses} bound, and it has none. Give it one"
            return None
        if leaf.standardised_effect and (
            not endpoint.gives("measurements") or endpoint.null.has_margin or endpoint.imputation
        ):
            return (
                f"asks for a standardised effect, which needs an endpoint that is {kinds_giving('measurements')}, "
                "with no margin or `imputation`"
            )
        is_of_z = leaf.z or leaf.p or leaf.two_sided_p or leaf.later_test
        if endpoint.null.has_margin and (leaf.two_sided_p or (is_of_z and self.rule.advice == "harm")):
            return (
                f"has a `{leaf.quantity}` on `{leaf.endpoint}`, which would test against its margin. Limit its effect "
                "or an end of its interval, or add the same endpoint with no margin"
            )
        if (leaf.p or leaf.two_sided_p or leaf.later_test) and not 0 < leaf.limit.value < 1:
            return f"has a limit on `{leaf.quantity}` that is not between 0 and 1"
        if leaf.is_an_effect and (fault := effect_fault(endpoint, leaf.limit.value)):
            return f"has a limit on the `{leaf.quantity}` of `{leaf.endpoint}`, which {fault}"
        counts_alike = endpoint.sized_in == self.plan.reviews[-1].unit and not self.plan.clusters
        if leaf.later_test and not (
            counts_alike and (leaf.later_test.with_ == "maximum" or endpoint.sized_in == "subjects")
        ):
            return (
                f"asks for the chance of a later success on `{leaf.endpoint}`, whose later information cannot "
                "be told from "
                "the reviews' sizes"
            )
        if leaf.later_test and not (grows_with_size(self.plan, endpoint) or endpoint.expected):
            return (
                f"asks for the chance of a later success on `{leaf.endpoint}`, which needs that endpoint's `expected` "
                "effect, to tell its final information"
            )
        return None

    @property
    def numbers(self) -> list[int]:
        """The planned reviews at which it is judged."""
        return [
            n for n, review in enumerate(self.plan.reviews, start=1) if is_judged(self.plan, self.rule, review.tests, n)
        ]

    def compares_efficacy(self, tests: Collection[Test], number: int | None) -> bool:
        return is_judged(self.plan, self.rule, tests, number)

    def tests_at(self, number: int) -> set[Test]:
        return {self.rule.test} if number in self.numbers else set()

    def in_words(self, beside: Sequence[str]) -> Iterator[str]:
        rule = self.rule
        when = f"At {listed(f'“{name}”' for name in rule.at)}" if rule.at else f"At each interim test of {rule.test}"
        yield (
            f"{rule.label}. {when}, the plan advises {ADVISED[rule.advice]} if "
            f"{condition_in_words(self.plan, rule.whole)}."
        )
