"""The posterior of efficacy from the split of cases, under a beta prior on the treated arm's share."""

import numpy as np
from scipy.special import betainc, betaincinv, betaln

from app.stats.bayes.effect import EffectPosterior
from app.stats.bayes.prior import BetaPrior
from app.stats.columns import Floats
from app.stats.comparison import Estimate
from app.stats.counting import log_ways
from app.stats.estimable import NotEstimable
from app.stats.event_rates import Exposure
from app.stats.exact.case_split import split_cases
from app.stats.exact.split_bounds import SplitModel

_BINS = 96
# Efficacy has a long lower tail, which would squeeze the rest of a figure.
_LOWEST_DRAWN = -2.0


def split_posterior(
    *, treatment: Exposure, control: Exposure, null_efficacy: float, prior: BetaPrior
) -> EffectPosterior | NotEstimable:
    """Return the chance that efficacy exceeds the null, with its median and equal-tailed 95% interval.

    >>> arms = {"treatment": Exposure(6, 1), "control": Exposure(26, 1)}
    >>> round(split_posterior(**arms, null_efficacy=0.3, prior=BetaPrior(0.700102, 1)).probability_better, 4)
    0.9965
    """
    shapes = (prior.treatment, prior.control)
    found = split_cases(treatment=treatment, control=control, null_efficacy=null_efficacy, prior=shapes)
    if isinstance(found.posterior_probability, NotEstimable):
        return found.posterior_probability
    share = float(betaincinv(prior.treatment + treatment.events, prior.control + control.events, 0.5))
    median = SplitModel(treatment.time / control.time).efficacy(share)
    method = f"The split of cases, with the prior {prior.described}; posterior median and credible interval"
    return EffectPosterior(found.posterior_probability, Estimate(median, found.credible_interval), method)


def posterior_chances(model: SplitModel, prior: BetaPrior, cases: int) -> Floats:
    """Return the chance that efficacy exceeds the null, for each number of these cases in the treated arm."""
    treated = np.arange(cases + 1)
    return np.asarray(betainc(prior.treatment + treated, prior.control + cases - treated, model.null_share))


def predictive_chances(model: SplitModel, prior: BetaPrior, *, cases: int, final: int, threshold: float) -> Floats:
    """Return the chance of passing `threshold` at `final` cases, for each number of today's in the treated arm.

    The further cases are beta-binomial. Looks in between are ignored, and the times at risk keep their ratio.
    """
    further = max(final - cases, 0)
    successes = int(np.sum(posterior_chances(model, prior, cases + further) > threshold))
    added = np.arange(further + 1)
    ways = log_ways(further, added)

    def chance(treated: int) -> float:
        a, b, few = prior.treatment + treated, prior.control + cases - treated, added[: max(successes - treated, 0)]
        return float(np.exp(ways[few] + betaln(a + few, b + further - few) - betaln(a, b)).sum())

    return np.minimum([chance(treated) for treated in range(cases + 1)], 1.0)


def efficacy_density(model: SplitModel, prior: BetaPrior, treated: int, untreated: int) -> list[tuple[float, float]]:
    """Return the posterior density of efficacy, for drawing: each bin's middle, and its probability over its width."""
    a, b = prior.treatment + treated, prior.control + untreated
    ends = (model.efficacy(float(betaincinv(a, b, tail))) for tail in (0.9995, 0.0005))
    low, high = (max(end, _LOWEST_DRAWN) if isinstance(end, float) else _LOWEST_DRAWN for end in ends)
    if high - low < 1e-6:
        return []
    edges = np.linspace(low, high, _BINS + 1)
    heights = -np.diff(betainc(a, b, [model.share(edge) for edge in edges])) / np.diff(edges)
    return list(zip(((edges[:-1] + edges[1:]) / 2).tolist(), heights.tolist(), strict=True))
