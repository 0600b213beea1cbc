"""What every endpoint returns, and the conventions of sign, margin and level that they share."""

from dataclasses import dataclass
from math import exp, expm1, inf, isfinite, log, log1p
from typing import NamedTuple

from scipy.special import ndtr, ndtri

from app.stats.estimable import InvalidInput, NotEstimable
from app.stats.statistic import Better, Measure, Statistic

RATIO_MEASURES = frozenset(
    {
        "ratio",
        "odds-ratio",
        "hazard-ratio",
        "subdistribution-hazard-ratio",
        "rate-ratio",
        "supplied-ratio",
        "recurrence-ratio",
        "win-ratio",
        "common-odds-ratio",
    }
)
LOGGED_MEASURES = RATIO_MEASURES | {"efficacy"}
"""Those whose working scale is the log of a ratio, or minus that."""
EMPTY_ARM = NotEstimable("an arm has no subjects")
TOO_FEW_FOR_VARIANCE = NotEstimable("there are too few subjects to estimate the variance")


class Interval(NamedTuple):
    lower: float
    upper: float


@dataclass(frozen=True)
class SuperiorityMargin:
    """The benefit that treatment must exceed: a positive difference, or a ratio such as 0.7."""

    effect: float


Margin = float | SuperiorityMargin
"""Where the null hypothesis lies. A number is the loss that is tolerated, and 0 is plain superiority."""


@dataclass(frozen=True)
class Estimate:
    """A value and its two-sided 1 - 2 alpha interval, on the natural scale: a ratio, not its log."""

    value: float | NotEstimable
    interval: Interval | NotEstimable


@dataclass(frozen=True)
class Comparison:
    """The result of comparing treatment with control.

    `statistic` goes to the sequential core; `estimate` is the ordinary one, which ignores the monitoring.

    `method` names the conventions used and `notes` any fallback taken. Both are meant to be printed.
    """

    statistic: Statistic | NotEstimable
    estimate: Estimate
    method: str
    notes: tuple[str, ...] = ()
    caution: str | None = None
    """Why the test may overstate the evidence. It belongs beside any verdict."""


def no_comparison(why: NotEstimable, method: str, notes: tuple[str, ...] = ()) -> Comparison:
    """Return a comparison that gives the reason in place of every number."""
    return Comparison(why, Estimate(why, why), method, notes)


def benefit_sign(better: Better) -> int:
    """Return the sign of a beneficial effect: -1 where lower is better, and +1 where higher is."""
    return -1 if better == "lower" else 1


def critical_z(alpha: float) -> float:
    """Return the z that leaves a one-sided `alpha` above it, refusing an alpha outside (0, 0.5)."""
    if not 0 < alpha < 0.5:
        raise InvalidInput("alpha", "must lie strictly between 0 and 0.5")
    return -float(ndtri(alpha))


def two_sided_p(z: float) -> float:
    return 2 * float(ndtr(-abs(z)))


def null_value(*, measure: Measure, better: Better, margin: Margin) -> float:
    """Return the null hypothesis on the working scale.

    A margin of 0 means superiority, whatever the measure.

    Otherwise the margin is the loss tolerated: a positive difference, or a ratio such as 1.3. Where higher is
    better the null ratio lies below 1, and may be given either way up: 0.8 and 1.25 mean the same.

    A `SuperiorityMargin` puts the null as far on the side of benefit.
    """
    if isinstance(margin, SuperiorityMargin):
        return _null_of_benefit(measure, better, margin.effect)
    if not isfinite(margin) or margin < 0:
        raise InvalidInput("margin", "must be 0 or more")
    if margin == 0:
        return 0.0
    if measure in ("difference", "survival-difference") and margin >= 1:
        raise InvalidInput("margin", "must be below 1 for a difference of rates")
    if measure == "efficacy":
        return -log1p(margin)
    if measure not in RATIO_MEASURES:
        return -benefit_sign(better) * margin
    if margin < 1 and better == "lower":
        raise InvalidInput("margin", "must be a ratio of at least 1, such as 1.3, when lower is better")
    return -benefit_sign(better) * abs(log(margin))


def _null_of_benefit(measure: Measure, better: Better, effect: float) -> float:
    if not isfinite(effect) or effect <= 0:
        raise InvalidInput("superiority_margin", "must be above 0")
    if measure in ("difference", "survival-difference") and effect >= 1:
        raise InvalidInput("superiority_margin", "must be below 1 for a difference of rates")
    if measure == "efficacy":
        if effect >= 1:
            raise InvalidInput("superiority_margin", "must be below 1 for an efficacy: write 0.3 for 30%")
        return -log1p(-effect)
    if measure not in RATIO_MEASURES:
        return benefit_sign(better) * effect
    if benefit_sign(better) * log(effect) <= 0:
        side = "below" if better == "lower" else "above"
        raise InvalidInput("superiority_margin", f"must be a ratio {side} 1, where {better} is better")
    return log(effect)


def make_statistic(
    *, estimate: float, standard_error: float, null: float, measure: Measure, better: Better
) -> Statistic | NotEstimable:
    """Return the statistic for an estimate on the working scale, signed so that positive z favours treatment."""
    if not standard_error > 0:
        return NotEstimable("the outcomes do not vary, so the standard error is zero")
    z = benefit_sign(better) * (estimate - null) / standard_error
    return Statistic(z, estimate, standard_error, null, measure, better)


def natural_scale(value: float, measure: Measure) -> float:
    """Turn a value on the working scale into the one reported: the log of a ratio becomes the ratio."""
    if measure == "efficacy":
        return -expm1(-value)
    return exp(value) if measure in RATIO_MEASURES else value


def working_scale(value: float, measure: Measure) -> float | NotEstimable:
    """Turn a reported value into one on the working scale: a ratio becomes its log."""
    if measure == "efficacy":
        return -log1p(-value) if value < 1 else NotEstimable("the treated arm has no cases")
    if measure not in RATIO_MEASURES:
        return value
    return log(value) if 0 < value < inf else NotEstimable("the ratio is 0 or infinite")


def wald_estimate(*, estimate: float, standard_error: float, measure: Measure, alpha: float) -> Estimate:
    """Return the estimate plus or minus z standard errors, taken on the working scale and given on the natural one."""
    reach = critical_z(alpha) * standard_error
    value = natural_scale(estimate, measure)
    if not reach > 0:
        return Estimate(value, NotEstimable("the outcomes do not vary, so the standard error is zero"))
    try:
        limits = Interval(natural_scale(estimate - reach, measure), natural_scale(estimate + reach, measure))
    except OverflowError:
        return Estimate(value, NotEstimable("the data set no upper limit on the ratio"))
    return Estimate(value, limits)
