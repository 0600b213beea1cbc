"""A promising-zone rule before any data."""

from collections.abc import Iterator, Sequence

from app.document.blocks import Block, Verdict
from app.document.numbers import fixed, stated_percent
from app.language.problems import Problem
from app.language.reviews import Test
from app.ledger.terms import PlannedZone
from app.rules.base.design import RuleDesign
from app.rules.base.outline import PlanOutline
from app.rules.boundaries.design.faults import sizing_problems
from app.rules.boundaries.design.sequential import sequential_design
from app.rules.promising_zone.fields import PromisingZoneRule
from app.stats.estimable import InvalidInput
from app.stats.sequential.boundaries import plan_boundaries
from app.stats.sequential.promising import PromisingRule
from app.stats.sequential.promising_errors import TypeOneError, type_one_error


def promising_zone_of(plan: PlanOutline, boundaries: str) -> PromisingZoneRule | None:
    return next((rule for rule in plan.rules_of(PromisingZoneRule).values() if rule.boundaries == boundaries), None)


def promising_rule(rule: PromisingZoneRule, *, interim: float, planned: float, critical_z: float) -> PromisingRule:
    return PromisingRule(
        interim_n=round(interim),
        planned_n=round(planned),
        max_n=rule.maximum,
        critical_z=critical_z,
        promising_zone=rule.zone,
        target_power=rule.target_power,
        min_increase=rule.min_increase,
        step=rule.step,
        futility_limit=rule.futility_below,
        test=rule.test,
    )


def planned_promising_rule(plan: PlanOutline, rule: PromisingZoneRule) -> tuple[PromisingRule, float | None]:
    """The rule if its review falls as planned, and that review's efficacy bound."""
    sequential = sequential_design(plan, rule.boundaries)
    *_, interim_z, critical_z = plan_boundaries(sequential.design).efficacy_z
    if critical_z is None:
        raise InvalidInput("boundaries", "must leave some alpha for the final analysis")
    interim = sequential.design.fractions[-2] * sequential.maximum
    return promising_rule(rule, interim=interim, planned=sequential.maximum, critical_z=critical_z), interim_z


def final_test_sentence(error: TypeOneError | None) -> str:
    if error is None:
        return "The final test is weighted (Cui, Hung and Wang), which keeps the type I error whatever the size."
    figures = f"{fixed(error.actual, 5)} with the rule, against {fixed(error.without_increase, 5)} without it"
    if error.holds:
        return f"The conventional final test keeps the type I error: {figures}."
    return f"The conventional final test does not keep the type I error: {figures}. The weighted test would."


class PromisingZoneDesign(RuleDesign[PromisingZoneRule]):
    @property
    def rests_on_another(self) -> bool:
        return True

    def reference_problems(self) -> Iterator[Problem]:
        rule = self.rule
        yield from sizing_problems(self.plan, (*self.path, "boundaries"), rule.boundaries)
        if self.plan.family_of(rule.boundaries) and rule.test == "conventional":
            yield Problem(
                (*self.path, "test"),
                f"`{rule.boundaries}` is in a family, and the conventional test is offered only to a rule that has its "
                "alpha to itself. Write `test: weighted`.",
            )

    def check(self) -> None:
        plan, rule = self.plan, self.rule
        if plan.clusters:
            raise InvalidInput(
                "type", "takes information to grow in step with the size, which it does not within clusters. Remove it"
            )
        if len(plan.reviews) < 2 or "sample-size" not in plan.reviews[-2].tests or plan.reviews[-2].held:
            raise InvalidInput("type", "needs the last interim review to be still to come, and to test `sample-size`")
        if promising_zone_of(plan, rule.boundaries) is not rule:
            raise InvalidInput("boundaries", "already has a promising zone")
        sequential = sequential_design(plan, rule.boundaries)
        if sequential.unit == "statistical":
            raise InvalidInput("boundaries", "must count its information in subjects or events, if its endpoint allows")
        if rule.maximum < sequential.maximum + rule.min_increase:
            raise InvalidInput("maximum", f"must be at least the planned {sequential.maximum:g} plus `min_increase`")
        planned_promising_rule(plan, rule)

    def tests_at(self, number: int) -> set[Test]:
        return self._among(number, "sample-size") if number == len(self.plan.reviews) - 1 else set()

    def planned_zones(self) -> Iterator[PlannedZone]:
        review, is_weighted = len(self.plan.reviews) - 1, self.rule.test == "weighted"
        yield PlannedZone(name=self.name, review=review, is_weighted=is_weighted, tests=(self.rule.boundaries,))

    def in_words(self, beside: Sequence[str]) -> Iterator[str]:
        rule, (low, high) = self.rule, map(stated_percent, self.rule.zone)
        yield (
            f"At the last interim review, conditional power from {low} to {high} raises the size, up to "
            f"{rule.maximum:,}, until it reaches {stated_percent(rule.target_power)} (Mehta and Pocock). "
            f"The final test is the {rule.test} one."
        ) + (f" Raised sizes are multiples of {rule.step:,}." if rule.step > 1 else "")

    def error_verdicts(self) -> Iterator[Block]:
        if self.rule.test == "conventional":
            planned, interim_z = planned_promising_rule(self.plan, self.rule)
            bounds = plan_boundaries(sequential_design(self.plan, self.rule.boundaries).design)
            earlier = list(zip(bounds.fractions, bounds.efficacy_z, strict=True))[:-2]
            error = type_one_error(planned, interim_efficacy_z=interim_z, earlier=earlier)
            yield Verdict(
                tone="good" if error.holds else "alert",
                headline=f"The promising zone {'keeps' if error.holds else 'inflates'} the type I error",
                sentences=[final_test_sentence(error)],
            )
