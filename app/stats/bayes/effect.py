"""The posterior of one effect, whatever the model behind it."""

from dataclasses import dataclass

from app.stats.comparison import Estimate


@dataclass(frozen=True)
class EffectPosterior:
    probability_better: float
    """The chance that the effect lies on the better side of the null, which may be a margin."""
    effect: Estimate
    """The median and the 95% credible interval, on the natural scale."""
    method: str
