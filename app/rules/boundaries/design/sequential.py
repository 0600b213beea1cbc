"""A boundaries rule in the terms of the statistics engine."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from math import sqrt
from typing import Literal

from app.endpoints.base.design import EndpointDesign
from app.endpoints.base.fields import Endpoint
from app.endpoints.open import design_of
from app.language.reviews import Test
from app.language.section import Section
from app.ledger.terms import Unit
from app.rules.base.outline import PlanOutline
from app.rules.base.progress import interim_progress
from app.rules.boundaries.design.given import GivenBounds, LastTested, Precision
from app.rules.boundaries.fields import BoundariesRule
from app.stats.comparison import benefit_sign, null_value
from app.stats.estimable import InvalidInput
from app.stats.sequential import rules
from app.stats.sequential.design import EVERYTHING, Design, Futility, Harm, PlannedLook, Tested
from app.stats.sequential.rules import HaybittlePeto, PowerLimit, SharedControl, Spending, Stated
from app.stats.sizing.signal import Signal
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
    given: GivenBounds | None = None
    """None if all the rule's bounds are solved from error rates."""

    def looks_after(self, number: int) -> list[PlannedLook]:
        return [look for at, look in zip(self.numbers, self.design.schedule, strict=True) if at > number]

    def spending_time(self, number: int | None, fraction: float, *, after: int = 0) -> float | None:
        """Return the spending time of a look at this review, or None where the rule spends by its information.

        An unscheduled look, whose `number` is None, goes by its observed fraction. It is held back to the time of
        the next planned look, so that it spends nothing that is meant for a later one. That is the first look `after`
        the latest planned review, even if the information has already passed it.
        """
        times = self.design.spending_times
        if times is None:
            return None
        if number is None or number not in self.numbers:
            ahead = (time for at, time in zip(self.numbers, times, strict=True) if at > (number or after))
            return min(fraction, next(ahead, 1.0))
        planned = times[self.numbers.index(number)]
        return min(planned, fraction) if self.timing == "lesser" and number != self.numbers[-1] else planned


def sequential_design(plan: PlanOutline, name: str, truth: Section | None = None) -> Sequential:
    """Raises InvalidInput, naming the rule's field, where the engine cannot take the design.

    A family's member is designed at its initial level, or at the most that it can hold if it starts with none. A bound
    that depends on the standard error is put on z at that of `truth`, or else at that of the expected effect.
    """
    rule, family = plan.rules_of(BoundariesRule)[name], plan.family_of(name)
    unit = rule.information or _usual_unit(plan, rule)
    maximum, fraction_at = _own_fractions(plan, rule) if rule.looks else _review_fractions(plan, rule, unit)
    planned = {
        number: tests
        for number, review in enumerate(plan.reviews, start=1)
        if (tests := EVERYTHING if rule.only_if_stopping else bounds_tested(plan, name, review.tests, number))
    }
    fractions = [fraction_at[number] for number in planned]
    times = _planned_times(rule, fractions)
    stated: Sequence[float | None] = times if times else [None for _ in fractions]
    endpoint, given = plan.endpoints[rule.endpoint], None
    if rule.efficacy is None or any(bound.is_given for bound in rule.bounds.values()):
        given = GivenBounds(
            rule, endpoint, planned, planned_signal(plan, rule, design_of(endpoint)), plan.routine_tests
        )
    noise = planned_signal(plan, rule, design_of(endpoint).assuming(truth or endpoint.expected)) if given else None
    amounts = [each * maximum for each in fractions]
    looks = _with_given_values(given, noise, unit, amounts) if given else planned.values()
    last = given and _planned_precision(given, noise, unit, maximum)
    drift = given.signal.gap / last.standard_error if given and given.signal and last else None
    design = Design(
        schedule=tuple(map(PlannedLook, fractions, looks, stated)),
        efficacy=_efficacy(plan, name, given, times or fractions),
        alpha=family.alpha if family else rule.alpha,
        sides=rule.sides,
        power=rule.power,
        futility=_futility(rule, fractions, drift),
        harm=_harm(rule, fractions),
    )
    if family:
        design = design.at_level(family.design_level(name))
    timing: Timing = "stated" if isinstance(rule.spending_time, tuple) else rule.spending_time
    return Sequential(design, tuple(planned), unit, maximum, timing, given)


def _usual_unit(plan: PlanOutline, rule: BoundariesRule) -> Unit:
    return "statistical" if plan.clusters else plan.endpoints[rule.endpoint].information_unit


def planned_signal(plan: PlanOutline, rule: BoundariesRule, design: EndpointDesign[Endpoint]) -> Signal | None:
    """Return a design's signal at the rule's allocation, with the noise that any clusters are expected to add."""
    signal = design.signal(plan.allocation_ratio(rule))
    return signal and signal.inflated(plan.design_effect(rule.endpoint) or 1.0)


def _own_fractions(plan: PlanOutline, rule: BoundariesRule) -> tuple[float, dict[int, float]]:
    """Return the maximum of a rule that has `looks`, and the fraction at each of them by its review's number."""
    amounts = {n: rule.looks[each.name] for n, each in enumerate(plan.reviews, start=1) if each.name in rule.looks}
    *interims, maximum = amounts.values()
    if any(amount >= maximum for amount in interims):
        raise InvalidInput("looks", "must end with more information than any earlier look has")
    return maximum, {number: amount / maximum for number, amount in amounts.items()}


def _review_fractions(plan: PlanOutline, rule: BoundariesRule, unit: Unit) -> tuple[float, dict[int, float]]:
    """Return the maximum of a rule that follows the reviews, and the fraction at each review by its number."""
    final, share = plan.reviews[-1], sum(plan.planned_sizes(rule))
    maximum = rule.maximum or (_expected_information(plan, rule) if unit == "statistical" else share)
    if rule.maximum is None and unit not in (final.unit, "statistical"):
        remedy = "time the reviews by `events`" if unit == "events" else "give the rule `information: events`"
        raise InvalidInput(
            "maximum", f"is needed, since `information` is {unit} and the reviews count {final.unit}. Or {remedy}"
        )
    # Where reviews count what the rule counts, a stated maximum also says at what fraction each of them falls.
    whole = final.size * (maximum / share if is_counted_by_reviews(plan, rule, unit) else 1)
    if any(review.size >= whole for review in plan.reviews[:-1]):
        raise InvalidInput("maximum", "must be more than the size of every interim review")
    sizes = [*interim_progress(plan, rule), whole]
    return maximum, {number: size / whole for number, size in enumerate(sizes, start=1)}


def is_counted_by_reviews(plan: PlanOutline, rule: BoundariesRule, unit: Unit) -> bool:
    """Say whether the reviews' sizes count the very subjects or events that the rule counts.

    Reviews that are timed by deaths give no number of progressions, nor of the subjects in a smaller population.
    """
    counted = plan.reviews[-1].unit
    timing = plan.timing_endpoint(counted)
    if unit != counted or timing is None:
        return False
    if unit == "events":
        return rule.endpoint == timing
    return plan.endpoints[rule.endpoint].population == plan.endpoints[timing].population


def _expected_information(plan: PlanOutline, rule: BoundariesRule) -> float:
    """Return 1 / SE² at the last review's size, for a kind of endpoint that counts its information so."""
    endpoint = plan.endpoints[rule.endpoint]
    signal = planned_signal(plan, rule, design_of(endpoint))
    if signal is None or (_usual_unit(plan, rule), endpoint.sized_in) != ("statistical", plan.reviews[-1].unit):
        raise InvalidInput(
            "maximum", "is needed where `information` is statistical: the planned final value of 1 / SE²"
        )
    return sum(plan.planned_sizes(rule)) / signal.null_sd**2


def _planned_times(rule: BoundariesRule, fractions: list[float]) -> list[float] | None:
    if not isinstance(rule.spending_time, tuple):
        return None if rule.spending_time == "information" else fractions
    if len(rule.spending_time) != len(fractions):
        raise InvalidInput(
            "spending_time", f"must list one time for each of the rule's looks, which is {len(fractions)}"
        )
    return list(rule.spending_time)


def one_sided_level(plan: PlanOutline, name: str) -> float:
    """Return the one-sided level at which a boundaries rule is designed. A family's member has no `alpha` to read."""
    rule, family = plan.rules_of(BoundariesRule)[name], plan.family_of(name)
    return family.design_level(name) if family else rule.alpha / rule.sides


def last_look(plan: PlanOutline, name: str) -> int:
    """Return the number of the review that is a boundaries rule's final look."""
    looks = plan.rules_of(BoundariesRule)[name].looks
    numbers = [number for number, review in enumerate(plan.reviews, start=1) if review.name in looks]
    return max(numbers, default=len(plan.reviews))


def bounds_tested(plan: PlanOutline, name: str, tests: Collection[Test], number: int | None) -> Tested | None:
    """What a review tests of a boundaries rule, or None if that review is not one of its looks."""
    rule = plan.rules_of(BoundariesRule)[name]
    if rule.only_if_stopping:
        return None
    if rule.looks and number is not None and plan.reviews[number - 1].name not in rule.looks:
        return None
    bounds = Tested(
        efficacy=number == last_look(plan, name) or ("efficacy" in tests and has_interim_efficacy(rule)),
        futility=rule.futility is not None and "futility" in tests,
        harm=rule.harm is not None and "harm" in tests,
    )
    adapts = number == len(plan.reviews) - 1 and any(each.sized_from == name for each in plan.rules.values())
    return bounds if bounds.efficacy or bounds.futility or bounds.harm or adapts else None


def leaves_futility_to_the_board(plan: PlanOutline, name: str, tests: Collection[Test], number: int | None) -> bool:
    """Say whether a review asks about futility, and no rule answers. The board then needs the comparison itself."""
    rule = plan.rules_of(BoundariesRule)[name]
    is_masked = plan.reviews[number - 1].masked if number else plan.has_masked_reviews
    is_free = rule.efficacy is not None and not (rule.only_if_stopping or rule.looks or is_masked)
    return is_free and "futility" in tests and not any(each.judges_futility for each in plan.rules.values())


def has_interim_efficacy(rule: BoundariesRule) -> bool:
    return rule.efficacy is not None and rule.efficacy.method != "final-only"


def at_expected_rates(plan: PlanOutline, rule: BoundariesRule, *, z: float, subjects: float) -> Statistic:
    """The difference in rates that has this z, if the variance is that of the plan's expected rates."""
    endpoint = plan.endpoints[rule.endpoint].model_copy(update={"measure": "difference", "test": "wald"})
    signal = design_of(endpoint).signal(plan.allocation_ratio(rule))
    assert signal is not None
    error = signal.sd / sqrt(subjects)
    return Statistic(z, benefit_sign(endpoint.better) * z * error, error, 0.0, "difference", endpoint.better)


def _with_given_values(
    given: GivenBounds, noise: Signal | None, unit: Unit, amounts: Sequence[float]
) -> Iterator[Tested]:
    looks = list(zip(amounts, given.tests.values(), strict=True))
    for number, (amount, tests) in zip(given.tests, looks, strict=True):
        precision = _planned_precision(given, noise, unit, amount)
        yield given.at(number, tests, precision, since=LastTested.before(amount, looks))


def _planned_precision(given: GivenBounds, signal: Signal | None, unit: Unit, information: float) -> Precision | None:
    """Return the standard error that a signal has at this much information, if a bound needs it."""
    endpoint = given.endpoint
    if not given.needs_precision:
        return None
    if unit != "statistical" and (signal is None or unit != endpoint.sized_in):
        raise InvalidInput(
            "endpoint",
            f"needs its `expected` effect, and information in {endpoint.sized_in} or statistical, since a bound of "
            "this rule is on the scale of the effect",
        )
    spread = signal.null_sd if signal and unit != "statistical" else 1.0
    null = null_value(measure=endpoint.effect_measure, better=endpoint.better, margin=endpoint.tested_margin)
    return Precision(standard_error=spread / sqrt(information), estimate=null)


def _efficacy(plan: PlanOutline, name: str, given: GivenBounds | None, fractions: list[float]) -> rules.Rule:
    rule, family = plan.rules_of(BoundariesRule)[name], plan.family_of(name)
    if rule.efficacy is None or rule.efficacy.is_given:
        return Stated(adjusts_last=given is not None and given.adjusts_last)
    solved = rule.efficacy.for_engine("efficacy", fractions)
    if family is None or family.shared_control is None or not isinstance(solved, Spending):
        return solved
    if not (ratio := effective_allocation(plan, rule)):
        return solved
    return SharedControl(
        spending=solved, treatments=len(family.members), allocation_ratio=ratio, family_alpha=family.alpha
    )


def effective_allocation(plan: PlanOutline, rule: BoundariesRule) -> float:
    """Return the allocation ratio that gives the correlation of comparisons with one control, or 0 if none is known.

    On a margin a treated subject can tell less than a control, as when a vaccine leaves fewer cases. Less of each
    comparison's noise is then shared. No credit is taken where more is, since that rests on the model.
    """
    endpoint = plan.endpoints[rule.endpoint]
    has_margin = endpoint.margin or endpoint.superiority_margin
    precision = design_of(endpoint).precision_at_margin() if has_margin else 1.0
    return plan.allocation_ratio(rule) * min(precision or 0.0, 1.0)


def _futility(rule: BoundariesRule, fractions: list[float], expected_drift: float | None) -> Futility | None:
    bound = rule.futility
    if bound is None:
        return None
    if bound.limits_power:
        if bound.assuming == "expected" and expected_drift is None:
            raise InvalidInput("futility.assuming", "needs the endpoint's `expected` effect")
        drift = expected_drift if bound.assuming == "expected" else None
        return Futility(PowerLimit(bound.method == "predictive-power", drift), bound.binding)
    solved = Stated() if bound.is_given else bound.for_engine("futility", fractions)
    if isinstance(solved, HaybittlePeto):
        raise InvalidInput("futility.method", "cannot be haybittle-peto, which is a rule for efficacy only")
    return Futility(solved, bound.binding)


def _harm(rule: BoundariesRule, fractions: list[float]) -> Harm | None:
    if rule.harm is None:
        return None
    # A stated bound spends no set amount, so any level will do for the engine.
    return Harm(rule.harm.for_engine("harm", fractions), rule.harm.alpha) if rule.harm.alpha else Harm(Stated(), 0.025)
