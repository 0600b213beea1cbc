"""A plan's rules in the terms of the statistics engine."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from math import sqrt
from typing import Literal

from app.calculators.sequential import RuleInput
from app.endpoints.open import design_of
from app.endpoints.time_to_event.fields import TimeToEventEndpoint
from app.language.reviews import Test
from app.ledger.terms import Unit
from app.plans.plan import Plan
from app.plans.rules import BayesianRule, Bound, BoundariesRule, ComparisonRule, PooledRateRule, PromisingZoneRule
from app.stats.bayes.prior import Normal, Prior
from app.stats.comparison import benefit_sign
from app.stats.estimable import InvalidInput
from app.stats.sequential.design import EVERYTHING, Design, Futility, Harm, PlannedLook, Tested
from app.stats.sequential.promising import PromisingRule
from app.stats.sequential.rules import HaybittlePeto, Rule
from app.stats.statistic import Statistic

Timing = Literal["information", "planned", "lesser", "stated"]


@dataclass(frozen=True)
class Sequential:
    design: Design
    numbers: tuple[int, ...]
    """The review at which each of the design's looks is planned."""
    unit: Unit
    maximum: float
    timing: Timing = "information"

    def looks_after(self, number: int) -> list[PlannedLook]:
        return [look for at, look in zip(self.numbers, self.design.schedule, strict=True) if at > number]

    def spending_time(self, number: int | None, fraction: float) -> float | None:
        """Return the spending time of a look at this review, or None where the rule spends by its information.

        An unscheduled look, whose `number` is None, goes by its observed fraction. It is held back to the time of
        the next planned look, so that it spends nothing that is meant for a later one.
        """
        times = self.design.spending_times
        if times is None:
            return None
        if number is None or number not in self.numbers:
            ahead = (time for at, time in zip(self.design.fractions, times, strict=True) if at > fraction)
            return min(fraction, next(ahead, 1.0))
        planned = times[self.numbers.index(number)]
        return min(planned, fraction) if self.timing == "lesser" and number != self.numbers[-1] else planned


def sequential(plan: Plan, name: str) -> Sequential:
    """Raises InvalidInput, naming the rule's field, where the engine cannot take the design.

    A family's member is designed at its initial level, or at the most that it can hold if it starts with none.
    """
    rule, family = plan.rules_of(BoundariesRule)[name], plan.family_of(name)
    is_timed = isinstance(plan.endpoints[rule.endpoint], TimeToEventEndpoint)
    unit = rule.information or ("events" if is_timed else "subjects")
    maximum, fraction_at = _own_fractions(plan, rule) if rule.looks else _review_fractions(plan, rule, unit)
    planned = {
        number: tests
        for number, review in enumerate(plan.reviews, start=1)
        if (tests := EVERYTHING if rule.only_if_stopping else tested(plan, name, review.tests, number))
    }
    fractions = [fraction_at[number] for number in planned]
    times = _planned_times(rule, fractions)
    stated: Sequence[float | None] = times if times else [None for _ in fractions]
    design = Design(
        schedule=tuple(map(PlannedLook, fractions, planned.values(), stated)),
        efficacy=_engine_rule(rule.efficacy, "efficacy", times or fractions),
        alpha=family.alpha if family else rule.alpha,
        sides=rule.sides,
        power=rule.power,
        futility=_futility(rule, fractions),
        harm=Harm(_engine_rule(rule.harm, "harm", fractions), rule.harm.alpha) if rule.harm else None,
    )
    if family:
        design = design.at_level(family.design_level(name))
    timing: Timing = "stated" if isinstance(rule.spending_time, tuple) else rule.spending_time
    return Sequential(design, tuple(planned), unit, maximum, timing)


def _own_fractions(plan: Plan, rule: BoundariesRule) -> tuple[float, dict[int, float]]:
    """Return the maximum of a rule that has `looks`, and the fraction at each of them by its review's number."""
    amounts = {n: rule.looks[each.name] for n, each in enumerate(plan.reviews, start=1) if each.name in rule.looks}
    *interims, maximum = amounts.values()
    if any(amount >= maximum for amount in interims):
        raise InvalidInput("looks", "must end with more information than any earlier look has")
    return maximum, {number: amount / maximum for number, amount in amounts.items()}


def _review_fractions(plan: Plan, rule: BoundariesRule, unit: Unit) -> tuple[float, dict[int, float]]:
    """Return the maximum of a rule that follows the reviews, and the fraction at each review by its number."""
    final = plan.reviews[-1]
    if rule.maximum is None and unit != final.unit:
        remedy = {
            "events": ". Or time the reviews by `events`",
            "subjects": ". Or give the rule `information: events`",
        }.get(unit, "")
        raise InvalidInput(
            "maximum", f"is needed, since `information` is {unit} and the reviews count {final.unit}{remedy}"
        )
    share = sum(planned_sizes(plan, rule))
    maximum = rule.maximum or share
    # Where reviews count what the rule counts, a stated maximum also says at what fraction each of them falls.
    whole = final.size * (maximum / share if unit == final.unit else 1)
    if any(review.size >= whole for review in plan.reviews[:-1]):
        raise InvalidInput("maximum", "must be more than the size of every interim review")
    sizes = [*(review.size for review in plan.reviews[:-1]), whole]
    return maximum, {number: size / whole for number, size in enumerate(sizes, start=1)}


def _planned_times(rule: BoundariesRule, fractions: list[float]) -> list[float] | None:
    if not isinstance(rule.spending_time, tuple):
        return None if rule.spending_time == "information" else fractions
    if len(rule.spending_time) != len(fractions):
        raise InvalidInput(
            "spending_time", f"must list one time for each of the rule's looks, which is {len(fractions)}"
        )
    return list(rule.spending_time)


def one_sided_level(plan: Plan, name: str) -> float:
    """Return the one-sided level at which a boundaries rule is designed. A family's member has no `alpha` to read."""
    rule, family = plan.rules_of(BoundariesRule)[name], plan.family_of(name)
    return family.design_level(name) if family else rule.alpha / rule.sides


def last_look(plan: Plan, name: str) -> int:
    """Return the number of the review that is a boundaries rule's final look."""
    looks = plan.rules_of(BoundariesRule)[name].looks
    numbers = [number for number, review in enumerate(plan.reviews, start=1) if review.name in looks]
    return max(numbers, default=len(plan.reviews))


def tested(plan: Plan, name: str, tests: Collection[Test], number: int | None) -> Tested | None:
    """What a review tests of a boundaries rule, or None if that review is not one of its looks."""
    rule = plan.rules_of(BoundariesRule)[name]
    if rule.only_if_stopping:
        return None
    if rule.looks and number is not None and plan.reviews[number - 1].name not in rule.looks:
        return None
    bounds = Tested(
        efficacy=number == last_look(plan, name) or "efficacy" in tests,
        futility=rule.futility is not None and "futility" in tests,
        harm=rule.harm is not None and "harm" in tests,
    )
    adapts = number == len(plan.reviews) - 1 and promising_zone_of(plan, name) is not None
    return bounds if bounds.efficacy or bounds.futility or bounds.harm or adapts else None


def untested_harm(plan: Plan, tests: Collection[Test]) -> str | None:
    """Why a review that asks for harm alone would get no answer."""
    rules = plan.rules_of(BoundariesRule).values()
    if (
        "harm" in tests
        and "efficacy" not in tests
        and any(r.sides == 2 for r in rules)
        and not any(r.harm for r in rules)
    ):
        return (
            "A two-sided rule tests its lower bound together with its upper one. Test efficacy too, or make the rule "
            "one-sided with a `harm` bound."
        )
    return None


def compares_efficacy(plan: Plan, tests: Collection[Test], number: int | None) -> bool:
    """Whether a review shows efficacy by arm."""
    has_look = any(tested(plan, name, tests, number) for name in plan.rules_of(BoundariesRule))
    predicts = "futility" in tests and any(rule.futility_below for rule in plan.rules_of(BayesianRule).values())
    return number == len(plan.reviews) or "efficacy" in tests or has_look or predicts


def promising_zone_of(plan: Plan, boundaries: str) -> PromisingZoneRule | None:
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


def planned_sizes(plan: Plan, rule: ComparisonRule) -> tuple[float, float]:
    """The treatment's and the control's share of the last review's size."""
    share = plan.reviews[-1].size / sum(arm.allocation for arm in plan.arms)
    return round(share * plan.treatment_of(rule).allocation, 9), round(share * plan.control.allocation, 9)


def success_thresholds(plan: Plan, rule: BayesianRule) -> dict[int, float]:
    """By the number of each review that tests efficacy."""
    last = len(plan.reviews)
    numbers = [n for n, review in enumerate(plan.reviews, start=1) if "efficacy" in review.tests or n == last]
    return _for_each(numbers, rule.success, "success", "review that tests efficacy")


def pooled_limits(plan: Plan, rule: PooledRateRule) -> dict[int, float]:
    """By the number of each interim review that tests futility."""
    return _for_each(interims_testing(plan, "futility"), rule.limit, "limit", "interim review that tests futility")


def interims_testing(plan: Plan, test: Test) -> list[int]:
    return [number for number, review in enumerate(plan.reviews[:-1], start=1) if test in review.tests]


def _for_each(numbers: list[int], values: tuple[float, ...], field: str, which: str) -> dict[int, float]:
    if not numbers:
        raise InvalidInput(field, f"needs at least one {which}")
    if len(values) not in (1, len(numbers)):
        raise InvalidInput(field, f"must be one value, or {len(numbers)}: one for each {which}")
    return dict(zip(numbers, values * len(numbers), strict=False))


def prior_of(rule: BayesianRule) -> Prior:
    return Prior(**{name: Normal(normal.mean, normal.sd) for name, normal in rule.prior})


def at_expected_rates(plan: Plan, rule: BoundariesRule, *, z: float, subjects: float) -> Statistic:
    """The difference in rates that has this z, if the variance is that of the plan's expected rates."""
    endpoint = plan.endpoints[rule.endpoint].model_copy(update={"measure": "difference", "test": "wald"})
    signal = design_of(endpoint).signal(plan.treatment_of(rule).allocation / plan.control.allocation)
    assert signal is not None
    error = signal.sd / sqrt(subjects)
    return Statistic(z, benefit_sign(endpoint.better) * z * error, error, 0.0, "difference", endpoint.better)


def _engine_rule(bound: Bound, field: str, fractions: list[float]) -> Rule:
    # Through the calculator's input, so that a plan and `interlock calc` cannot mean different things by a name.
    return RuleInput(**bound.model_dump(include=set(Bound.model_fields))).rule(field, fractions)


def _futility(rule: BoundariesRule, fractions: list[float]) -> Futility | None:
    if rule.futility is None:
        return None
    spending = _engine_rule(rule.futility, "futility", fractions)
    if isinstance(spending, HaybittlePeto):
        raise InvalidInput("futility.method", "cannot be haybittle-peto, which is a rule for efficacy only")
    return Futility(spending, rule.futility.binding)
