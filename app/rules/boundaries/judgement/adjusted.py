"""Estimates that allow for the looks. The engine finds them as expected values of z, and they then become effects."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from math import inf

from app.endpoints.base.evidence import Value
from app.ledger.drawing import Drawing
from app.ledger.looks import Look
from app.stats.estimable import NotEstimable
from app.stats.sequential.combining import AdaptedTrial
from app.stats.sequential.crossing import Corridor
from app.stats.sequential.design import has_grown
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

    def repeated(self, earlier: Sequence[Look]) -> Repeated:
        """Replay each of the `earlier` looks by the rule of its own day, which an amendment may since have changed."""
        monitoring = self.monitoring
        of_its_day = {look.used.information: look.rule.for_engine() for look in earlier if look.tested_efficacy}
        looks = (*monitoring.past, monitoring.used)
        rules = [of_its_day.get(look.information, monitoring.design.efficacy) for look in looks]
        found = repeated_inference(monitoring, self._as_z, rules=rules)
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


def after_resizing(drawing: Drawing, z: float, effect_at: Callable[[float], Value], *, is_summed: bool) -> Inference:
    """Infer the effect from the two stages apart, which holds for any second size. `z` is the ordinary one."""
    today, monitoring = drawing.look, drawing.monitoring
    fixing = next(look for look in drawing.past if look.fixed_test)
    assert today is not None and monitoring is not None and fixing.z is not None
    used = monitoring.boundaries.corridor(obey_futility=monitoring.design.binding)
    # A look for harm alone may follow the one that chose the size, and has no part in the test.
    count = sum(not has_grown(fixing.information, amount) for amount in monitoring.information)
    lower, upper = [*used.lower[:count], -inf], [*used.upper[:count], inf]
    trial = AdaptedTrial(
        corridor=Corridor([*used.fractions[:count], 1.0], lower, upper),
        interim_z=fixing.z,
        final_z=z,
        growth=today.information / fixing.used.max_information,
        is_summed=is_summed,
    )
    tail, p = monitoring.design.alpha / monitoring.design.sides, trial.chance_of_better(0.0)
    one, other = (effect_at(trial.expected_z_at(chance)) for chance in (tail, 1 - tail))
    limits = (
        one
        if isinstance(one, NotEstimable)
        else other
        if isinstance(other, NotEstimable)
        else (min(one, other), max(one, other))
    )
    return Inference(
        ordering="stage-wise",
        level=1 - 2 * tail,
        p_benefit=p,
        p_harm=1 - p,
        median_unbiased=effect_at(trial.expected_z_at(0.5)),
        interval=limits,
    )
