"""Posterior summaries of two rates."""

from dataclasses import dataclass
from math import hypot

import numpy as np
from scipy.special import expit, logit, ndtri

from app.stats.bayes.joint import ERROR, Marginal, over_control, over_treatment
from app.stats.bayes.nearly_normal import chance_of_lower
from app.stats.bayes.prior import DEFAULT_PRIOR, Prior
from app.stats.bayes.slices import BinomialLikelihood
from app.stats.binary.counts import Counts
from app.stats.columns import Floats
from app.stats.comparison import Interval, critical_z
from app.stats.estimable import InvalidInput
from app.stats.roots import increasing_root
from app.stats.statistic import Better

LARGEST_ARM = 10_000_000
SMALLEST_ALPHA = 1e-8


@dataclass(frozen=True)
class Credible:
    """A posterior mean and its equal-tailed 1 - 2 alpha interval."""

    mean: float
    interval: Interval


@dataclass(frozen=True)
class Posterior:
    probability_better: float
    treatment: Credible
    control: Credible
    difference: Credible


def posterior(
    *, treatment: Counts, control: Counts, better: Better, prior: Prior = DEFAULT_PRIOR, alpha: float = 0.025
) -> Posterior:
    """Return the posterior of both rates and their difference, and the probability that the treatment's is better.

    >>> result = posterior(treatment=Counts(15, 100), control=Counts(25, 100), better="lower")
    >>> round(result.probability_better, 3), round(result.difference.mean, 3)
    (0.954, -0.089)
    """
    z = critical_z(alpha)
    if alpha < SMALLEST_ALPHA:
        raise InvalidInput("alpha", f"must be at least {SMALLEST_ALPHA:g}")
    arms = arm_likelihood(treatment, "treatment"), arm_likelihood(control, "control")
    error = min(ERROR, 1e-5 * alpha)
    by_control = Marginal(over_control(*arms, prior), error)
    treated = _credible_rate(Marginal(over_treatment(*arms, prior), error), alpha)
    untreated = _credible_rate(by_control, alpha)
    lower = by_control.chance_below(lambda log_odds: log_odds)
    mean = treated.mean - untreated.mean
    # Sorted, because limits closer together than the search's tolerance can come back in either order.
    limits = Interval(*sorted(_difference_quantile(by_control, mean, side) for side in (-z, z)))
    return Posterior(lower if better == "lower" else 1 - lower, treated, untreated, Credible(mean, limits))


def probability_better(*, treatment: Counts, control: Counts, better: Better, prior: Prior = DEFAULT_PRIOR) -> float:
    """Return the posterior probability that the treatment rate is the better one.

    This is several times quicker than the whole of `posterior`.

    >>> round(probability_better(treatment=Counts(15, 100), control=Counts(25, 100), better="lower"), 3)
    0.954
    """
    lower = probability_lower(arm_likelihood(treatment, "treatment"), arm_likelihood(control, "control"), prior)
    return lower if better == "lower" else 1 - lower


def probability_lower(treatment: BinomialLikelihood, control: BinomialLikelihood, prior: Prior) -> float:
    """Return the posterior probability that the treatment rate is below the control rate."""
    joint = over_control(treatment, control, prior)
    quick = chance_of_lower(joint)
    return Marginal(joint).chance_below(lambda log_odds: log_odds) if quick is None else quick


def arm_likelihood(counts: Counts, field: str) -> BinomialLikelihood:
    """Return one arm's binomial likelihood, refusing an arm larger than `LARGEST_ARM`."""
    if counts.n > LARGEST_ARM:
        raise InvalidInput(f"{field}.n", f"must be at most {LARGEST_ARM:,}")
    return BinomialLikelihood(counts.events, counts.n)


def probit(chance: float) -> float:
    """Return the normal quantile of a chance, kept finite at 0 and 1.

    This nearly straightens a distribution function, so that its roots take few steps to find.
    """
    return float(ndtri(min(max(chance, 1e-15), 1 - 1e-15)))


def _credible_rate(arm: Marginal, alpha: float) -> Credible:
    density = arm.density
    lower, upper = (float(expit(density.quantile(share))) for share in (alpha, 1 - alpha))
    return Credible(min(density.integral(expit(density.nodes)) / density.integral(), 1.0), Interval(lower, upper))


def _difference_quantile(by_control: Marginal, mean: float, z: float) -> float:
    """Return the difference in rates that has probability Phi(z) below it."""
    peak = by_control.peak
    control_slope, treatment_slope = (float(expit(at) * expit(-at)) for at in (peak.outer, peak.inner))
    sd = hypot((treatment_slope * peak.inner_slope - control_slope) * peak.outer_sd, treatment_slope * peak.inner_sd)
    sd = min(max(sd, 1e-7), 0.3)

    def excess(difference: float) -> float:
        edges = _edges_near_infinity(difference) if peak.inner_sd > 1 or peak.outer_sd > 1 else None
        return probit(by_control.chance_below(lambda log_odds: _shifted(log_odds, difference), edges)) - z

    tolerance = min(max(1e-6 * sd, 1e-10), 1e-8)
    return increasing_root(excess, guess=mean + z * sd, step=0.1 * sd, low=-1, high=1, tolerance=tolerance)


def _edges_near_infinity(difference: float) -> Floats:
    """Return panel edges that crowd towards the control log odds at which `_shifted` runs to infinity.

    A vague posterior has mass out there, and halving would find the place only one level at a time.
    """
    if not 0 < abs(difference) < 1:
        return np.empty(0)
    return np.asarray(-np.sign(difference) * (logit(abs(difference)) + np.append(0.0, 4 * 8.0 ** -np.arange(12))))


def _shifted(log_odds: Floats, difference: float) -> Floats:
    """Return the log odds of a rate moved by `difference`; infinite where that leaves (0, 1)."""
    if difference == 0:
        return log_odds
    rate, complement = expit(log_odds) + difference, expit(-log_odds) - difference
    with np.errstate(divide="ignore"):
        return np.asarray(np.log(np.maximum(rate, 0)) - np.log(np.maximum(complement, 0)))
