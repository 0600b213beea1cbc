"""One treatment arm against control, however the comparison is made."""

from abc import abstractmethod

from scipy.special import ndtr

from app.endpoints.base.comparison.sample import Sample
from app.endpoints.base.evidence import Estimated, Value
from app.endpoints.base.results import Contrast
from app.stats.comparison import Comparison, Interval
from app.stats.estimable import NotEstimable
from app.stats.statistic import Statistic

_NEAREST_Z, _FURTHEST_Z = 1e-7, 30.0


class Compared(Estimated):
    _sample: Sample

    @property
    @abstractmethod
    def comparison(self) -> Comparison:
        """The test, and the estimate with its ordinary 95% interval."""

    @abstractmethod
    def interval(self, alpha: float) -> Interval | NotEstimable:
        """Return the ordinary interval of level 1 - 2 alpha."""

    @abstractmethod
    def contrast(self) -> Contrast:
        """Return what results store of this comparison."""

    @property
    def statistic(self) -> Statistic | NotEstimable:
        return self.comparison.statistic

    def effect_beaten_by(self, z: float) -> Value:
        """Return a limit of the ordinary interval, at the level of this z.

        A score test's standard error holds only near its null, so scaling by it would misplace distant effects.
        """
        if abs(z) < _NEAREST_Z:
            return self.comparison.estimate.value
        if abs(z) > _FURTHEST_Z:
            return NotEstimable("it lies too far from the observed effect")
        limits = self.interval(float(ndtr(-abs(z))))
        if isinstance(limits, NotEstimable):
            return limits
        return limits.upper if (z > 0) == (self._sample.endpoint.better == "lower") else limits.lower


class OwnComparison(Compared):
    """The comparison of a kind that computes nothing from its subjects' rows, and so has no `Comparer`."""

    def __init__(self, sample: Sample, arm: str) -> None:
        self._sample, self._arm = sample, arm
