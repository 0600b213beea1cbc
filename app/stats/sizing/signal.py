"""A design's effect against its noise, from which size, power and drift all follow."""

from dataclasses import dataclass
from math import isfinite, log, sqrt
from typing import Literal

from scipy.special import logit, ndtr, ndtri

from app.stats.binary.counts import BinaryMeasure
from app.stats.binary.restricted import restricted_rates
from app.stats.comparison import Margin, benefit_sign, critical_z, null_value
from app.stats.estimable import InvalidInput, NotEstimable
from app.stats.statistic import Better

_NO_VARIANCE = NotEstimable("at these rates the outcome does not vary")


@dataclass(frozen=True)
class Signal:
    """A design's effect against its noise, from which its size, power and drift follow.

    `gap` is the design effect's distance from the null, positive on the side of benefit.

    At a total size n the standard error is `sd` / sqrt(n), and the one the test uses is `null_sd` / sqrt(n).
    Size counts subjects over both arms, or events for a time-to-event endpoint.
    """

    gap: float
    sd: float
    null_sd: float

    @property
    def is_beneficial(self) -> bool:
        # Rates that sit exactly on the margin can miss it by a rounding error.
        return self.gap > 1e-12 * self.sd

    def inflated(self, design_effect: float) -> "Signal":
        """Return the signal where clusters raise the variance by this factor."""
        return Signal(self.gap, self.sd * sqrt(design_effect), self.null_sd * sqrt(design_effect))

    def size(self, *, power: float, alpha: float = 0.025) -> float | NotEstimable:
        """Return the unrounded total size of a trial with one analysis."""
        if not alpha < power < 1:
            raise InvalidInput("power", "must lie strictly between alpha and 1")
        needed = critical_z(alpha) * self.null_sd + float(ndtri(power)) * self.sd
        if not self.is_beneficial:
            return NotEstimable("the design effect is no better than the null hypothesis, so no size gives this power")
        if needed <= 0:
            return NotEstimable("the normal approximation gives this power at any size")
        return (needed / self.gap) ** 2

    def power(self, *, size: float, alpha: float = 0.025) -> float | NotEstimable:
        """Return the power of a trial with one analysis."""
        excess = self._excess(size, alpha)
        if self.sd == 0:
            return float(excess > 0) if self.null_sd > 0 else _NO_VARIANCE
        return float(ndtr(excess / self.sd))

    def drift(self, *, size: float, alpha: float = 0.025) -> float | NotEstimable:
        """Return the mean of a unit-variance z that has this design's power.

        `alpha` matters only to a score test of rates.
        """
        return critical_z(alpha) + self._excess(size, alpha) / self.sd if self.sd > 0 else _NO_VARIANCE

    def information(self, *, size: float) -> float | NotEstimable:
        """Return what `Statistic.information` is expected to be at this size."""
        return size / self.null_sd**2 if self.null_sd > 0 else _NO_VARIANCE

    def _excess(self, size: float, alpha: float) -> float:
        check_positive(size, "size")
        return self.gap * sqrt(size) - critical_z(alpha) * self.null_sd


def rates_signal(
    *,
    treatment_rate: float,
    control_rate: float,
    better: Better,
    measure: BinaryMeasure = "difference",
    test: Literal["score", "miettinen-nurminen", "wald"] = "score",
    margin: Margin = 0.0,
    allocation_ratio: float = 1.0,
) -> Signal:
    """Return the signal of a design that compares two rates.

    It follows Farrington and Manning (1990), with no continuity correction. `allocation_ratio` is treatment over
    control.

    >>> round(rates_signal(treatment_rate=0.2, control_rate=0.3, better="lower").size(power=0.9), 1)
    783.9
    """
    null = null_value(measure=measure, better=better, margin=margin)
    for field, rate in (("treatment_rate", treatment_rate), ("control_rate", control_rate)):
        if not 0 <= rate <= 1 or (measure != "difference" and rate in (0, 1)):
            raise InvalidInput(field, "must lie between 0 and 1, and strictly so for a ratio")
    shares = arm_shares(allocation_ratio)
    rates = null_rates = (treatment_rate, control_rate)
    if test != "wald":
        treatment, control = (treatment_rate * shares[0], shares[0]), (control_rate * shares[1], shares[1])
        null_rates = restricted_rates(treatment=treatment, control=control, measure=measure, null=null)
    if measure == "difference":
        gap, scales = treatment_rate - control_rate - null, (1.0, 1.0)
    elif test == "wald":
        link = log if measure == "ratio" else logit
        gap, scales = float(link(treatment_rate) - link(control_rate)) - null, _link_slopes(rates, measure)
    else:
        # A score test is linear in the observed rates, with the link's slopes at the restricted ones.
        scales = _link_slopes(null_rates, measure)
        gap = scales[0] * (treatment_rate - null_rates[0]) - scales[1] * (control_rate - null_rates[1])
    return Signal(benefit_sign(better) * gap, _sd(rates, scales, shares), _sd(null_rates, scales, shares))


def means_signal(
    *, difference: float, sd: float, better: Better, margin: Margin = 0.0, allocation_ratio: float = 1.0
) -> Signal:
    """Return the signal of a design that compares two means.

    It is the normal approximation, with `sd` common to both arms and `difference` treatment minus control.

    >>> round(means_signal(difference=5, sd=12, better="higher").size(power=0.9), 1)
    242.1
    """
    check_positive(sd, "sd")
    gap = difference - null_value(measure="mean-difference", better=better, margin=margin)
    return _plain_signal(benefit_sign(better) * gap, sd, allocation_ratio)


def hazards_signal(
    *, hazard_ratio: float, better: Better, margin: Margin = 0.0, allocation_ratio: float = 1.0
) -> Signal:
    """Return the signal of a design that compares two hazards, after Schoenfeld (1981).

    Its sizes are numbers of events.

    >>> round(hazards_signal(hazard_ratio=0.7, better="lower").size(power=0.9), 1)
    330.4
    """
    check_positive(hazard_ratio, "hazard_ratio")
    gap = log(hazard_ratio) - null_value(measure="hazard-ratio", better=better, margin=margin)
    return _plain_signal(benefit_sign(better) * gap, 1.0, allocation_ratio)


def arm_shares(allocation_ratio: float) -> tuple[float, float]:
    """Return the shares of subjects on treatment and on control, from the ratio of the first to the second."""
    check_positive(allocation_ratio, "allocation_ratio")
    return allocation_ratio / (1 + allocation_ratio), 1 / (1 + allocation_ratio)


def check_positive(value: float, field: str) -> None:
    if not (isfinite(value) and value > 0):
        raise InvalidInput(field, "must be above 0")


def _plain_signal(gap: float, sd: float, allocation_ratio: float) -> Signal:
    treatment, control = arm_shares(allocation_ratio)
    spread = sd / sqrt(treatment * control)
    return Signal(gap, spread, spread)


def _link_slopes(rates: tuple[float, float], measure: BinaryMeasure) -> tuple[float, float]:
    treatment, control = (1 / rate if measure == "ratio" else 1 / (rate * (1 - rate)) for rate in rates)
    return treatment, control


def _sd(rates: tuple[float, float], scales: tuple[float, float], shares: tuple[float, float]) -> float:
    arms = zip(rates, scales, shares, strict=True)
    return sqrt(sum(scale**2 * rate * (1 - rate) / share for rate, scale, share in arms))
