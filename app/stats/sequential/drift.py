"""The design drift, with the bounds that depend on it: futility, and efficacy where futility binds."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import inf, log1p, sqrt

from app.stats.estimable import InvalidInput
from app.stats.sequential.crossing import Corridor
from app.stats.sequential.design import Design
from app.stats.sequential.kernel import ABOVE, BELOW
from app.stats.sequential.later_efficacy import z_at_power
from app.stats.sequential.level import Slots, as_spending, fit_shape, solve_level
from app.stats.sequential.numeric import solve_increasing, upper_quantile
from app.stats.sequential.rules import KimDeMets, PowerLimit, Spending, Stated, Unified
from app.stats.sequential.spender import Spender


@dataclass(frozen=True)
class Layout:
    """The looks to be solved. `futility` has no slot for the last look, where it would be the efficacy bound.

    The first `used` looks have been taken. `times` are the spending times of efficacy, if not the fractions.
    """

    fractions: Sequence[float]
    efficacy: Slots
    futility: Slots
    harm: Sequence[float]
    times: Sequence[float] | None = None
    used: int = 0
    power_limits: Sequence[float | None] = ()
    """For each interim look, under a `PowerLimit`."""

    def mirrored_harm(self, efficacy: Sequence[float]) -> list[float]:
        """Return a two-sided design's harm bounds. A look that has been taken keeps the one that it had."""
        return [*self.harm[: self.used], *(-bound for bound in efficacy[self.used :])]


@dataclass(frozen=True)
class Solution:
    """The bounds that go with one drift.

    `futility` is for the interim looks. `surplus` rises with the drift, and is zero at the design's power.
    """

    drift: float
    efficacy: list[float]
    futility: list[float]
    surplus: float


def solve_drift(design: Design, layout: Layout) -> Solution:
    """Solve for the drift at which the design has its power with every bound obeyed."""
    if not design.binding:
        mirrored = design.sides == 2
        efficacy = solve_level(
            design.efficacy, design.log_alpha, layout.fractions, layout.efficacy, mirrored=mirrored, times=layout.times
        )
        layout = replace(layout, efficacy=efficacy, harm=layout.mirrored_harm(efficacy) if mirrored else layout.harm)
    fixed_sample = upper_quantile(design.log_alpha) + upper_quantile(log1p(-design.power))
    if all(slot == inf for slot in layout.efficacy):
        if design.tests_efficacy:
            raise InvalidInput("efficacy", "no look has any alpha to spend")
        # With nothing to have power for, the drift is only that of a trial with one analysis.
        return Solution(fixed_sample, [inf] * len(layout.efficacy), list(map(_solved, layout.futility)), 0.0)
    rule = None if design.futility is None else design.futility.rule
    if isinstance(rule, PowerLimit):
        layout, rule = replace(layout, futility=_at_power_limits(layout, rule)), None
    elif isinstance(rule, Stated):
        # Every bound is given, so the rule spends nothing. It is named only for alpha to be spent above those bounds.
        rule = KimDeMets(1) if design.binding and not isinstance(design.efficacy, Unified) else None
    latest: Solution | None = None

    def attempt(drift: float) -> Solution:
        nonlocal latest
        if rule is None or isinstance(rule, Unified):
            latest = _shape_futility(design, layout, rule, drift, latest)
        else:
            latest = _spend_beta(design, layout, rule, drift)
        return latest

    scale = sqrt(layout.fractions[-1])
    start = fixed_sample * (1.02 if rule is None else 1.05) / scale
    # Spending takes its share of beta whatever the drift, so the surplus then rises more slowly.
    slope = scale * (0.6 if isinstance(rule, Spending) else 1.0)
    drift = solve_increasing(lambda drift: attempt(drift).surplus, start=start, slope=slope)
    solution = latest if latest is not None and abs(latest.drift - drift) < 1e-10 else attempt(drift)
    if abs(solution.surplus) > 1e-6:
        raise InvalidInput("futility", "is so extreme that no drift gives the stated power")
    if -inf in solution.efficacy:
        raise InvalidInput("futility", "binds so tightly that too few trials go on for alpha to be spent")
    return solution


def lower_limits(efficacy: Sequence[float], futility: Sequence[float], harm: Sequence[float]) -> list[float]:
    """Return where the trial ends without efficacy: below either lower bound, or short of the last efficacy bound."""
    return [*map(min, map(max, futility, harm), efficacy[:-1]), efficacy[-1]]


def _at_power_limits(layout: Layout, rule: PowerLimit) -> list[float]:
    """Fill the open futility slots with the z at which the chance of later efficacy is each look's limit."""
    upper = list(map(_solved, layout.efficacy))
    corridor = Corridor(layout.fractions, list(map(min, layout.harm, upper)), upper)

    def bound(look: int, limit: float | None) -> float:
        if limit is None or min(upper[look + 1 :]) == inf:
            return -inf
        return min(z_at_power(corridor, look, limit, rule), upper[look])

    looks = enumerate(zip(layout.futility, layout.power_limits, strict=True))
    return [bound(look, limit) if slot is None else slot for look, (slot, limit) in looks]


def _spend_beta(design: Design, layout: Layout, rule: Spending, drift: float) -> Solution:
    """Solve the futility bounds by spending beta at this drift, and the efficacy bounds too if futility binds.

    Stops for harm count as beta spent, so a futility bound never lies below the harm bound.
    """
    beta = Spender(rule, log1p(-design.power), layout.fractions, BELOW, drift)
    alpha_rule, slots = as_spending(design.efficacy, layout.efficacy)
    alpha = (
        Spender(alpha_rule, design.log_alpha, layout.fractions, ABOVE, 0.0, layout.times) if design.binding else None
    )
    efficacy: list[float] = []
    futility: list[float] = []
    for look, slot in enumerate(slots):
        efficacy.append(_solved(slot) if alpha is None else alpha.settle(slot))
        if look == len(layout.futility):
            break
        harm, lower = min(layout.harm[look], efficacy[-1]), layout.futility[look]
        if lower is None:
            lower = beta.spend(lowest=harm, highest=efficacy[-1])
        else:
            lower = min(lower, efficacy[-1])
            beta.charge(max(lower, harm))
        futility.append(lower)
        beta.move_on(max(lower, harm), efficacy[-1])
        if alpha is not None:
            alpha.move_on(lower, efficacy[-1])
    beta.charge(efficacy[-1])
    return Solution(drift, efficacy, futility, _surplus(design, beta.log_spent))


def _shape_futility(
    design: Design, layout: Layout, rule: Unified | None, drift: float, latest: Solution | None
) -> Solution:
    def futility_under(efficacy: Sequence[float]) -> list[float]:
        def shaped(fraction: float) -> float:
            if rule is None or efficacy[-1] == inf:
                return -inf
            return drift * sqrt(fraction) - (drift - efficacy[-1]) * rule.shape(fraction)

        looks = zip(layout.futility, layout.fractions, efficacy, strict=False)
        return [min(shaped(fraction), upper) if slot is None else slot for slot, fraction, upper in looks]

    if design.binding and isinstance(design.efficacy, Unified):
        efficacy = fit_shape(
            design.efficacy,
            design.log_alpha,
            layout.fractions,
            layout.efficacy,
            lambda upper: [*futility_under(upper), -inf],
            start=None if latest is None or latest.efficacy[-1] == inf else latest.efficacy[-1],
        )
    else:
        efficacy = [_solved(slot) for slot in layout.efficacy]
    futility = futility_under(efficacy)
    corridor = Corridor(layout.fractions, lower_limits(efficacy, futility, layout.harm), efficacy)
    log_missed = corridor.log_total(BELOW, drift, log1p(-design.power))
    return Solution(drift, efficacy, futility, _surplus(design, log_missed))


def _surplus(design: Design, log_missed: float) -> float:
    return upper_quantile(log_missed) - upper_quantile(log1p(-design.power))


def _solved(slot: float | None) -> float:
    assert slot is not None, "efficacy bounds are solved first unless futility binds"
    return slot
