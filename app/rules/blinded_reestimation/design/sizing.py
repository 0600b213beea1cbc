"""The size that a blinded re-estimation rule gives, for a pooled rate or a standard deviation."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from math import ceil

from app.endpoints.base.design import Nuisance
from app.endpoints.open import design_of
from app.rules.base.outline import PlanOutline
from app.rules.blinded_reestimation.fields import BlindedReestimationRule
from app.rules.boundaries.design.sequential import Sequential, one_sided_level, sequential_design
from app.rules.boundaries.fields import BoundariesRule
from app.stats.estimable import NotEstimable
from app.stats.sequential.boundaries import Boundaries, plan_boundaries
from app.stats.sequential.design import Design, PlannedLook
from app.stats.sequential.kernel import ABOVE
from app.stats.sizing.blinded import Reestimate, SizeRule, reestimate
from app.stats.sizing.signal import Signal

# No usable sequential design needs this many times the size of a trial with one analysis.
_MOST_INFLATION = 4


def reestimated_size(
    plan: PlanOutline, rule: BlindedReestimationRule, pooled: float, *, number: int, reached: int, pending: int = 0
) -> Reestimate | NotEstimable:
    """At the review `number`, where `reached` subjects have an outcome and `pending` more await theirs."""
    signal, limits = pooled_signal(plan, rule, pooled), size_limits(plan, rule)
    if isinstance(signal, NotEstimable):
        return signal
    # A cut cannot undo enrolment.
    committed = min(reached + pending, plan.reviews[-1].size, limits.cap or plan.reviews[-1].size)
    limits = replace(limits, floor=max(limits.floor, committed))
    single = reestimate(signal=signal, power=rule.power, rule=limits, alpha=sizing_alpha(plan, rule))
    if rule.boundaries is None or isinstance(single, NotEstimable):
        return single
    sequential = sequential_design(plan, rule.boundaries)
    interims = _interim_looks(plan, sequential, number, reached)

    def power(size: int) -> float:
        return _sequential_power(sequential, interims, signal, size)

    step = limits.multiple
    sizes = range(step * ceil((reached + 1) / step), _MOST_INFLATION * max(single.required, reached) + step, step)
    required = _first_enough(sizes, lambda size: power(size) >= rule.power)
    evaluable = min(max(required, limits.floor), limits.cap or max(required, limits.floor))
    return Reestimate(
        required=required,
        evaluable=evaluable,
        enrolled=limits.round_up(evaluable * limits.loss_factor) if limits.loss_factor > 1 else evaluable,
        limited_by=None if evaluable == required else "floor" if evaluable > required else "cap",
        power=power(evaluable),
    )


def _first_enough(sizes: range, is_enough: Callable[[int], bool]) -> int:
    """Find the first size that is enough, or else the last. It tries round places, which other searches share."""
    place = -1
    for stride in (1 << bit for bit in reversed(range(len(sizes).bit_length()))):
        if place + stride < len(sizes) and not is_enough(sizes[place + stride]):
            place += stride
    return sizes[min(place + 1, len(sizes) - 1)]


def sizing_alpha(plan: PlanOutline, rule: BlindedReestimationRule) -> float:
    """One-sided. A size found for a laxer level than the trial tests at would not have its power."""
    tests = [name for name, each in plan.rules_of(BoundariesRule).items() if each.endpoint == rule.endpoint]
    return rule.alpha or min((one_sided_level(plan, name) for name in tests), default=0.025)


def size_limits(plan: PlanOutline, rule: BlindedReestimationRule) -> SizeRule:
    arms = Fraction(_ratio(plan)).limit_denominator(10)
    return SizeRule(
        floor=rule.minimum or plan.reviews[-1].size,
        cap=rule.maximum,
        multiple=rule.step or arms.numerator + arms.denominator,
        loss_factor=1 + loss_allowed(plan, rule),
    )


def pooled_signal(plan: PlanOutline, rule: BlindedReestimationRule, pooled: float) -> Signal | NotEstimable:
    return design_of(plan.endpoints[rule.endpoint]).pooled_signal(pooled, _ratio(plan))


def _ratio(plan: PlanOutline) -> float:
    return plan.treatments[0].allocation / plan.control.allocation


def _interim_looks(plan: PlanOutline, sequential: Sequential, number: int, reached: int) -> dict[int, PlannedLook]:
    """By size: this review's as reached, the others' as planned, since the looks really held may be closed."""
    looks = {}
    for at, look in zip(sequential.numbers[:-1], sequential.design.schedule, strict=False):
        size = reached if at == number else plan.reviews[at - 1].size
        if at == number or (size < reached if at < number else size > reached):
            looks[size] = look
    return looks


def time_at_size(sequential: Sequential, look: PlannedLook, reached: int, size: int) -> float | None:
    """Return an interim look's spending time in a trial of another size, of which it is another fraction."""
    if sequential.timing in ("information", "stated"):
        return look.spending_time
    planned = look.fraction * sequential.maximum
    return (min(planned, reached) if sequential.timing == "lesser" else planned) / size


def _sequential_power(sequential: Sequential, interims: dict[int, PlannedLook], signal: Signal, size: int) -> float:
    design = sequential.design
    schedule = [
        PlannedLook(at / size, look.tests, time_at_size(sequential, look, at, size))
        for at, look in interims.items()
        if at < size
    ]
    bounds = _bounds_of(replace(design, schedule=(*schedule, design.schedule[-1])))
    drift = signal.drift(size=size, alpha=design.alpha / design.sides)
    return 0.0 if isinstance(drift, NotEstimable) else sum(bounds.corridor(obey_futility=True).stops(ABOVE, drift))


@lru_cache(maxsize=2048)
def _bounds_of(design: Design) -> Boundaries:
    """The bounds at one size serve every pooled value, and solving them is nearly all of the work."""
    return plan_boundaries(design)


def loss_allowed(plan: PlanOutline, rule: BlindedReestimationRule) -> float:
    return max(0.0, plan.enrolment.target / plan.reviews[-1].size - 1) if rule.loss is None else rule.loss


def nuisance_of(plan: PlanOutline, rule: BlindedReestimationRule) -> Nuisance:
    nuisance = design_of(plan.endpoints[rule.endpoint]).nuisance
    assert nuisance is not None
    return nuisance
