"""The posterior density of a difference in rates, for drawing."""

import numpy as np
from scipy.special import expit, logit

from app.stats.bayes.joint import Marginal, over_control
from app.stats.bayes.posterior import arm_likelihood
from app.stats.bayes.prior import Prior
from app.stats.binary.counts import Counts
from app.stats.comparison import Interval

_BINS = 48
# A figure cannot show a finer error, and a finer one takes longer.
_ERROR = 1e-5


def difference_density(
    treatment: Counts, control: Counts, prior: Prior, credible: Interval
) -> list[tuple[float, float]]:
    """Return the posterior density of the difference in risks, in bins that span twice the credible interval.

    Each pair is a bin's middle, and its probability over its width.
    """
    reach = max(credible.upper - credible.lower, 1e-6) / 2
    edges = np.linspace(max(credible.lower - reach, -1), min(credible.upper + reach, 1), _BINS + 1)
    arms = arm_likelihood(treatment, "treatment"), arm_likelihood(control, "control")
    marginal = Marginal(over_control(*arms, prior), _ERROR)

    def below(difference: float) -> float:
        return marginal.chance_below(lambda log_odds: logit(np.clip(expit(log_odds) + difference, 0, 1)))

    heights = np.maximum(np.diff([below(edge) for edge in edges]), 0) / np.diff(edges)
    return list(zip(((edges[:-1] + edges[1:]) / 2).tolist(), heights.tolist(), strict=True))
