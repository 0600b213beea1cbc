"""A normal prior on an effect whose estimate is close to normal. It suits any endpoint that gives a z."""

from dataclasses import dataclass
from math import sqrt

from scipy.special import ndtr, ndtri


@dataclass(frozen=True)
class NormalModel:
    """The prior on the gap between the effect and its null, which is positive for benefit. No precision is flat.

    Information is 1 / SE² on the working scale.
    """

    gap: float = 0.0
    precision: float = 0.0

    def posterior(self, z: float, information: float) -> tuple[float, float]:
        """Return the mean and the standard deviation of the gap."""
        whole = information + self.precision
        return (z * sqrt(information) + self.gap * self.precision) / whole, whole**-0.5

    def chance_of_benefit(self, z: float, information: float) -> float:
        """Return the posterior probability of beating the null.

        >>> round(NormalModel(gap=0.0, precision=25.0).chance_of_benefit(2.0, 100.0), 4)
        0.9632
        """
        mean, sd = self.posterior(z, information)
        return float(ndtr(mean / sd))

    def z_for(self, probability: float, information: float) -> float:
        """Return the z that has this posterior probability."""
        return float(ndtri(probability) * sqrt(information + self.precision) - self.gap * self.precision) / sqrt(
            information
        )

    def chance_of_success(self, z: float, information: float, *, final: float, threshold: float) -> float:
        """Return the predictive probability of a posterior one above `threshold` at the `final` information."""
        if final <= information:
            return float(self.chance_of_benefit(z, information) > threshold)
        return float(ndtr(self._success_quantile(z, information, final, threshold)))

    def z_for_success(self, chance: float, information: float, *, final: float, threshold: float) -> float:
        """Return the z that has this predictive probability. Its quantile is a straight line in z."""
        at_zero, at_one = (self._success_quantile(z, information, final, threshold) for z in (0.0, 1.0))
        return float(ndtri(chance) - at_zero) / (at_one - at_zero)

    def _success_quantile(self, z: float, information: float, final: float, threshold: float) -> float:
        (mean, sd), more = self.posterior(z, information), final - information
        needed = self.z_for(threshold, final) * sqrt(final) - z * sqrt(information)
        return (mean * more - needed) / sqrt(more + (more * sd) ** 2)
