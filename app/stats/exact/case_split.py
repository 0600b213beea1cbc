"""Vaccine efficacy from the split of cases between the arms.

If cases arise as Poisson counts, then given their total the treated arm's are binomial. The odds of its share are the
rate ratio times the ratio of the arms' times at risk, and efficacy is 1 minus the rate ratio.
"""

from dataclasses import dataclass
from math import inf, isfinite, log, sqrt

from scipy.special import betainc, betaincc, betainccinv, betaincinv

from app.stats.comparison import Comparison, Estimate, Interval, critical_z, make_statistic, no_comparison
from app.stats.estimable import InvalidInput, NotEstimable
from app.stats.event_rates import Exposure
from app.stats.statistic import Statistic

_METHOD = "Split of cases given their total; score test and Clopper and Pearson's interval"
NO_TIME = NotEstimable("an arm has no time at risk")
NO_CASES = NotEstimable("neither arm has a case")
NO_CONTROL_CASES = NotEstimable("the control arm has no cases")
_NO_LIMIT = NotEstimable("the data set no upper limit on the rate ratio")
_SMALLEST_SHARE = 1e-250


@dataclass(frozen=True)
class CaseSplit:
    """What the split of cases says of the efficacy.

    `efficacy` has the exact interval, and `exact_p` is one-sided. `comparison` is of the rate ratio.
    """

    efficacy: Estimate
    exact_p: float | NotEstimable
    posterior_probability: float | NotEstimable
    credible_interval: Interval | NotEstimable
    comparison: Comparison


def split_cases(
    *,
    treatment: Exposure,
    control: Exposure,
    null_efficacy: float = 0.0,
    prior: tuple[float, float] = (1.0, 1.0),
    alpha: float = 0.025,
) -> CaseSplit:
    """Estimate the efficacy, and weigh the evidence that it exceeds `null_efficacy`.

    `prior` holds the two shapes of a beta distribution for the treated share of cases. The credible interval is
    equal-tailed, and the exact one Clopper and Pearson's. `exact_p` is the chance at the null of so few treated cases.
    The comparison's statistic is the score test at the null, with the one-step estimate, null + score / variance.

    >>> split = split_cases(treatment=Exposure(8, 2.214), control=Exposure(162, 2.222), prior=(0.700102, 1))
    >>> round(split.efficacy.value, 3), [round(limit, 3) for limit in split.credible_interval]
    (0.95, [0.903, 0.976])
    """
    _check(treatment, control, null_efficacy, prior, alpha)
    treated, untreated = treatment.events, control.events
    if not (treatment.time and control.time and treated + untreated):
        why = NO_CASES if treatment.time and control.time else NO_TIME
        return CaseSplit(Estimate(why, why), why, why, why, no_comparison(why, _METHOD))
    exposure = treatment.time / control.time
    null_odds, posterior = (1 - null_efficacy) * exposure, (prior[0] + treated, prior[1] + untreated)
    ratio = Estimate(NO_CONTROL_CASES, NO_CONTROL_CASES)
    if untreated:
        exact_limits = _ratio_limits((treated, untreated + 1), (treated + 1, untreated), exposure, alpha)
        ratio = Estimate(treated / untreated / exposure, exact_limits)
    efficacy = ratio.value if isinstance(ratio.value, NotEstimable) else 1 - ratio.value
    return CaseSplit(
        efficacy=Estimate(efficacy, _as_efficacy(ratio.interval)),
        exact_p=_below(untreated, treated + 1, 1 / null_odds) if untreated else 1.0,
        posterior_probability=_below(*posterior, null_odds),
        credible_interval=_as_efficacy(_ratio_limits(posterior, posterior, exposure, alpha)),
        comparison=Comparison(_score_test(treated, untreated, null_odds, log(1 - null_efficacy)), ratio, _METHOD),
    )


def _check(
    treatment: Exposure, control: Exposure, null_efficacy: float, prior: tuple[float, float], alpha: float
) -> None:
    critical_z(alpha)
    for name, arm in (("treatment", treatment), ("control", control)):
        if arm.events and not arm.time:
            raise InvalidInput(f"{name}.time", "must be above 0 for an arm with cases")
    if not (isfinite(null_efficacy) and null_efficacy < 1):
        raise InvalidInput("null_efficacy", "must be below 1")
    if not all(0 < shape < inf for shape in prior):
        raise InvalidInput("prior", "must have two shapes above 0")


def _below(a: float, b: float, odds: float) -> float:
    """Return the chance that a Beta(a, b) share has lower odds. The smaller share is passed, to keep its digits."""
    return float(betainc(a, b, odds / (1 + odds)) if odds <= 1 else betaincc(b, a, 1 / (1 + odds)))


def _ratio_limits(
    for_lower: tuple[float, float], for_upper: tuple[float, float], exposure: float, alpha: float
) -> Interval | NotEstimable:
    """Return the rate ratios that leave `alpha` below in one beta distribution of the share, and above in another."""
    lower = 0.0
    if for_lower[0]:
        lower = float(betaincinv(*for_lower, alpha)) / max(float(betainccinv(*for_lower[::-1], alpha)), _SMALLEST_SHARE)
    rest = float(betaincinv(*for_upper[::-1], alpha))
    if not rest > _SMALLEST_SHARE:
        return _NO_LIMIT
    return Interval(lower / exposure, float(betainccinv(*for_upper, alpha)) / rest / exposure)


def _as_efficacy(ratios: Interval | NotEstimable) -> Interval | NotEstimable:
    return ratios if isinstance(ratios, NotEstimable) else Interval(1 - ratios.upper, 1 - ratios.lower)


def _score_test(treated: int, untreated: int, null_odds: float, null: float) -> Statistic | NotEstimable:
    share, rest = null_odds / (1 + null_odds), 1 / (1 + null_odds)
    score, variance = treated * rest - untreated * share, (treated + untreated) * share * rest
    return make_statistic(
        estimate=null + score / variance,
        standard_error=1 / sqrt(variance),
        null=null,
        measure="rate-ratio",
        better="lower",
    )
