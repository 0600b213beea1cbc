"""Upper bounds that hold a one-sided error rate at drift 0. Harm bounds are their mirror image."""

from collections.abc import Callable, Sequence
from math import inf

from app.stats.sequential.crossing import Corridor
from app.stats.sequential.kernel import ABOVE
from app.stats.sequential.multi_arm import shared_bounds
from app.stats.sequential.numeric import solve_increasing, upper_quantile
from app.stats.sequential.rules import HaybittlePeto, KimDeMets, Rule, SharedControl, Spending, Stated, Unified
from app.stats.sequential.spender import Spender

# One entry a look: a bound that is fixed (infinite where there is none), or None for one still to be solved.
Slots = Sequence[float | None]

# Where only the last bound is open it takes all that is left, so any spending rule will do.
_SPEND_WHAT_IS_LEFT = KimDeMets(1)


def solve_level(
    rule: Rule,
    log_alpha: float,
    fractions: Sequence[float],
    slots: Slots,
    *,
    mirrored: bool = False,
    times: Sequence[float] | None = None,
) -> list[float]:
    """Fill the open slots so that the upper side spends alpha. If `mirrored`, paths also stop at minus the bound.

    A spending function is read at `times`, one for each look, or else at the fractions. An interim look whose time
    has not grown spends nothing, and the last look spends all that is left.
    """

    def floor(upper: float) -> float:
        return -upper if mirrored else -inf

    if isinstance(rule, SharedControl) and (shared := shared_bounds(rule, log_alpha, fractions, slots, times)):
        return shared
    if isinstance(rule, Stated) and None not in slots:
        return [slot for slot in slots if slot is not None]
    if isinstance(rule, Unified) and None in slots[:-1]:
        return fit_shape(rule, log_alpha, fractions, slots, lambda uppers: [floor(upper) for upper in uppers])
    spending, slots = as_spending(rule, slots)
    spender = Spender(spending, log_alpha, fractions, ABOVE, 0.0, times)
    bounds = []
    for slot in slots:
        bounds.append(spender.settle(slot))
        spender.move_on(floor(bounds[-1]), bounds[-1])
    return bounds


def as_spending(rule: Rule, slots: Slots) -> tuple[Spending, Slots]:
    """Restate the same problem as one of spending. A shape qualifies once only its last bound is open."""
    if isinstance(rule, HaybittlePeto):
        return _SPEND_WHAT_IS_LEFT, [*(rule.z if slot is None else slot for slot in slots[:-1]), slots[-1]]
    if isinstance(rule, SharedControl):
        return rule.spending, slots
    return (_SPEND_WHAT_IS_LEFT if isinstance(rule, Unified | Stated) else rule), slots


def fit_shape(
    rule: Unified,
    log_alpha: float,
    fractions: Sequence[float],
    slots: Slots,
    lower_for: Callable[[list[float]], list[float]],
    start: float | None = None,
) -> list[float]:
    """Fill the open slots with bounds of the rule's shape that together spend alpha.

    Fixed bounds stay, and the open ones keep the shape with one constant (Burington and Emerson, 2003).

    `lower_for` gives the binding lower bounds that go with a set of upper ones; `start` is a guess at the last.
    """
    nominal = upper_quantile(log_alpha)
    shapes = [rule.shape(fraction) for fraction in fractions]
    # Solving for the lowest open bound keeps the equation well scaled, however steep the shape.
    unit = min(shape for shape, slot in zip(shapes, slots, strict=True) if slot is None)

    def bounds(lowest: float) -> list[float]:
        return [lowest * shape / unit if slot is None else slot for shape, slot in zip(shapes, slots, strict=True)]

    def strictness(lowest: float) -> float:
        upper = bounds(lowest)
        return upper_quantile(Corridor(fractions, lower_for(upper), upper).log_total(ABOVE, 0.0, log_alpha)) - nominal

    has_used_bounds = any(slot is not None and slot < inf for slot in slots)
    if has_used_bounds and strictness(nominal + 10) <= 1e-9:
        return bounds(inf)
    return bounds(solve_increasing(strictness, start=nominal + 0.1 if start is None else start * unit / shapes[-1]))
