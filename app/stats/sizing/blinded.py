"""Blinded re-estimation of the sample size. Nothing here takes an arm."""

from dataclasses import dataclass
from math import ceil, log, sqrt
from typing import Literal

from numpy.typing import ArrayLike

from app.stats.binary.counts import BinaryMeasure
from app.stats.binary.restricted import restricted_rates
from app.stats.columns import finite_column
from app.stats.comparison import Margin
from app.stats.estimable import InvalidInput, NotEstimable
from app.stats.sizing.signal import Signal, arm_shares, check_positive, rates_signal
from app.stats.statistic import Better


@dataclass(frozen=True, kw_only=True)
class SizeRule:
    """How a computed total becomes the trial's size. `floor` and `cap` limit the evaluable total.

    Totals are rounded up to a `multiple`: 2 keeps 1:1 arms whole, 3 keeps 2:1. Enrolment is the evaluable total
    times `loss_factor`: 1.05 adds 5%, and 1 / 0.95 makes up for losing 5%. `inflation_factor` is a sequential
    design's maximal size over that of a trial with one analysis.
    """

    floor: int = 0
    cap: int | None = None
    multiple: int = 1
    loss_factor: float = 1.0
    inflation_factor: float = 1.0

    def __post_init__(self) -> None:
        check_positive(self.multiple, "multiple")
        check_positive(self.inflation_factor, "inflation_factor")
        if self.cap is not None and self.cap < max(self.floor, 1):
            raise InvalidInput("cap", "must be above 0 and not below the floor")
        if not self.loss_factor >= 1:
            raise InvalidInput("loss_factor", "must be at least 1")

    def round_up(self, size: float) -> int:
        # 400 * 1.05 is a hair above 420 in floating point, and must not become 422.
        return self.multiple * max(1, ceil(round(size / self.multiple, 9)))


@dataclass(frozen=True)
class Reestimate:
    """A re-estimated size, as totals over both arms.

    `required` is rounded but not limited; `power` is what remains at `evaluable`.
    """

    required: int
    evaluable: int
    enrolled: int
    limited_by: Literal["floor", "cap"] | None
    power: float | NotEstimable


def reestimate(*, signal: Signal, power: float, rule: SizeRule, alpha: float = 0.025) -> Reestimate | NotEstimable:
    """Return the size that gives a signal this power, rounded and limited by the rule.

    With an inflation factor, the remaining power is that of one analysis at `evaluable` over the factor.

    >>> signal = blinded_rates_signal(pooled_rate=0.25, effect=-0.1, better="lower")
    >>> size = reestimate(signal=signal, power=0.9, rule=SizeRule(cap=700, multiple=2))
    >>> size.required, size.evaluable, size.limited_by, round(size.power, 3)
    (784, 700, 'cap', 0.865)
    """
    size = signal.size(power=power, alpha=alpha)
    if isinstance(size, NotEstimable):
        return size
    required = rule.round_up(size * rule.inflation_factor)
    evaluable = max(rule.floor, required if rule.cap is None else min(required, rule.cap))
    return Reestimate(
        required=required,
        evaluable=evaluable,
        enrolled=evaluable if rule.loss_factor == 1 else rule.round_up(evaluable * rule.loss_factor),
        limited_by="floor" if evaluable > required else "cap" if evaluable < required else None,
        power=signal.power(size=evaluable / rule.inflation_factor, alpha=alpha),
    )


def blinded_rates_signal(
    *,
    pooled_rate: float,
    better: Better,
    effect: float | None = None,
    measure: BinaryMeasure = "difference",
    test: Literal["score", "miettinen-nurminen", "wald"] = "score",
    margin: Margin = 0.0,
    allocation_ratio: float = 1.0,
) -> Signal | NotEstimable:
    """Return the design's signal with its `effect` kept and its rates moved to match the pooled rate.

    No effect means equal rates.
    """
    rates = split_pooled_rate(
        pooled_rate=pooled_rate, effect=effect, measure=measure, allocation_ratio=allocation_ratio
    )
    if isinstance(rates, NotEstimable):
        return rates
    return rates_signal(
        treatment_rate=rates[0],
        control_rate=rates[1],
        better=better,
        measure=measure,
        test=test,
        margin=margin,
        allocation_ratio=allocation_ratio,
    )


def split_pooled_rate(
    *, pooled_rate: float, effect: float | None, measure: BinaryMeasure = "difference", allocation_ratio: float = 1.0
) -> tuple[float, float] | NotEstimable:
    """Return the treatment and control rates that average to the pooled rate and differ by `effect`.

    The effect is on its natural scale.
    """
    if not 0 <= pooled_rate <= 1:
        raise InvalidInput("pooled_rate", "must lie between 0 and 1")
    treated, untreated = arm_shares(allocation_ratio)
    if effect is None:
        rates = (pooled_rate, pooled_rate)
    elif measure == "difference":
        rates = (pooled_rate + untreated * effect, pooled_rate - treated * effect)
    elif measure == "ratio":
        check_positive(effect, "effect")
        control_rate = pooled_rate / (treated * effect + untreated)
        rates = (effect * control_rate, control_rate)
    else:
        check_positive(effect, "effect")
        treatment, control = (pooled_rate * treated, treated), (pooled_rate * untreated, untreated)
        rates = restricted_rates(treatment=treatment, control=control, measure=measure, null=log(effect))
    if not all(0 <= rate <= 1 if measure == "difference" else 0 < rate < 1 for rate in rates):
        return NotEstimable("no pair of rates has both this pooled rate and the design's effect")
    return rates


def blinded_sd(*, values: ArrayLike, difference: float = 0.0, allocation_ratio: float = 1.0) -> float | NotEstimable:
    """Return the SD of all values lumped together, less the part that `difference` between the arms would add."""
    lumped = finite_column(values, "values")
    treated, untreated = arm_shares(allocation_ratio)
    if lumped.size < 2 or lumped.min() == lumped.max():
        return NotEstimable("a variance needs at least two different values")
    between = treated * untreated * difference**2 * lumped.size / (lumped.size - 1)
    variance = float(lumped.var(ddof=1)) - between
    if variance <= 0:
        return NotEstimable("the values vary less than the design's difference alone would make them")
    return sqrt(variance)
