"""Estimates that allow for the looks. The engine finds them as expected values of z, and they then become effects."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from app.endpoints.base.evidence import Value
from app.stats.estimable import NotEstimable
from app.stats.sequential.inference import Inference, bias_adjusted_mean, infer_after_stopping
from app.stats.sequential.monitoring import Monitoring
from app.stats.sequential.orderings import Ordering
from app.stats.sequential.repeated import Repeated, repeated_inference
from app.stats.statistic import Statistic

Limits = tuple[float, float] | NotEstimable


@dataclass(frozen=True)
class Adjusted:
    monitoring: Monitoring
    z: float
    effect_at: Callable[[float], Value]
    """The true effect under which z has this expected value."""

    def repeated(self) -> Repeated:
        found = repeated_inference(self.monitoring, self._as_z)
        return replace(found, interval=self._limits(found.interval))

    def after_stopping(self, ordering: Ordering) -> Inference:
        found = infer_after_stopping(self.monitoring, self._as_z, ordering=ordering)
        return replace(found, median_unbiased=self._value(found.median_unbiased), interval=self._limits(found.interval))

    def mean(self) -> Value:
        return self._value(bias_adjusted_mean(self.monitoring, self._as_z))

    @property
    def _as_z(self) -> Statistic:
        return Statistic(self.z, self.z, 1.0, 0.0, "mean-difference", "higher")

    def _value(self, expected_z: Value) -> Value:
        return expected_z if isinstance(expected_z, NotEstimable) else self.effect_at(expected_z)

    def _limits(self, expected_z: Limits) -> Limits:
        if isinstance(expected_z, NotEstimable):
            return expected_z
        one, other = map(self.effect_at, expected_z)
        if isinstance(one, NotEstimable):
            return one
        return other if isinstance(other, NotEstimable) else (min(one, other), max(one, other))
