"""An unblinded re-estimation before any data."""

from collections.abc import Iterator, Sequence
from math import sqrt

from app.document.numbers import stated_percent
from app.language.problems import Problem
from app.language.reviews import Test
from app.ledger.terms import PlannedZone
from app.rules.base.design import RuleDesign
from app.rules.base.outline import PlanOutline
from app.rules.base.size_change import trial_sizes
from app.rules.boundaries.characteristics.approximation import NormalApproximation
from app.rules.boundaries.design.faults import sizing_problems
from app.rules.boundaries.design.sequential import Sequential, sequential_design
from app.rules.boundaries.design.smallest_size import check_smallest_size
from app.rules.unblinded_reestimation.design.sizer import Sizer
from app.rules.unblinded_reestimation.fields import UnblindedReestimationRule
from app.stats.estimable import InvalidInput


def planned_sizer(plan: PlanOutline, rule: UnblindedReestimationRule) -> Sizer:
    """Return the sizer if the review falls as planned."""
    normal = NormalApproximation(plan, rule.boundaries)
    bounds, maximum = normal.bounds, normal.sequential.maximum
    if bounds.efficacy_z[-1] is None:
        raise InvalidInput("boundaries", "must leave some alpha for the final analysis")
    drift = normal.drift(normal.endpoint.expected) if normal.endpoint.expected else None
    if rule.assuming == "expected" and not isinstance(drift, float):
        raise InvalidInput("assuming", "needs the endpoint's `expected` effect")
    sizes = {"interim": bounds.fractions[-2] * maximum, "planned": maximum}
    pace = drift / sqrt(maximum) if isinstance(drift, float) else None
    return Sizer.at_look(rule, normal.sequential.design, bounds, expected_pace=pace, **sizes)


def final_test_in_words(sum_below: float | None) -> str:
    if sum_below:
        return f"The final test asks that the two stages' one-sided p-values add up to at most {sum_below:.4g}"
    return "The final test weights the first stage by its share of the planned size (the inverse-normal test)"


class UnblindedReestimationDesign(RuleDesign[UnblindedReestimationRule]):
    @property
    def rests_on_another(self) -> bool:
        return True

    def reference_problems(self) -> Iterator[Problem]:
        return sizing_problems(self.plan, (*self.path, "boundaries"), self.rule.boundaries)

    def check(self) -> None:
        plan, rule = self.plan, self.rule
        if len(plan.reviews) < 2 or "sample-size" not in plan.reviews[-2].tests or plan.reviews[-2].held:
            raise InvalidInput("type", "needs the last interim review to be still to come, and to test `sample-size`")
        if sum(each.sized_from is not None for each in plan.rules.values()) > 1:
            raise InvalidInput("type", "must be the plan's only rule that chooses a size from unblinded results")
        sequential = sequential_design(plan, rule.boundaries)
        if plan.clusters or sequential.unit == "statistical":
            raise InvalidInput(
                "boundaries", "must count its information in subjects or events, which clusters do not allow"
            )
        if rule.maximum < sequential.maximum:
            raise InvalidInput("maximum", f"must be at least the planned {sequential.maximum:g}")
        if rule.minimum is not None:
            check_smallest_size(plan, trial_sizes(plan, planned=sequential.maximum, chosen=rule.minimum)[0])
        if rule.test == "sum-of-p":
            self._check_the_sum(sequential)
        planned_sizer(plan, rule)

    def _check_the_sum(self, sequential: Sequential) -> None:
        design = sequential.design
        earlier = any(look.tests.efficacy or (design.binding and look.tests.futility) for look in design.schedule[:-2])
        if (
            earlier
            or "efficacy" in self.plan.routine_tests
            or design.sides == 2
            or self.plan.family_of(self.rule.boundaries)
        ):
            raise InvalidInput(
                "test",
                "is for a one-sided rule outside any family, with no test of efficacy before the review that chooses "
                "the size. Use `inverse-normal`",
            )

    def tests_at(self, number: int) -> set[Test]:
        return self._among(number, "sample-size") if number == len(self.plan.reviews) - 1 else set()

    def planned_zones(self) -> Iterator[PlannedZone]:
        yield PlannedZone(
            name=self.name, review=len(self.plan.reviews) - 1, is_weighted=True, tests=(self.rule.boundaries,)
        )

    def in_words(self, beside: Sequence[str]) -> Iterator[str]:
        rule, sizer = self.rule, planned_sizer(self.plan, self.rule)
        effect = "the effect seen" if rule.assuming == "trend" else "the expected effect"
        futility = " If the largest is not enough, the rule suggests futility." if rule.futile_above_maximum else ""
        yield (
            f"At the last interim review, the size is set between {sizer.smallest:,} and {rule.maximum:,} for "
            f"{stated_percent(rule.target_power)} {rule.aim.replace('-', ' ')} under {effect}.{futility} "
            f"{final_test_in_words(sizer.sum_below)}."
        )
