"""Estimates, intervals and p-values that allow for the trial having been able to stop early."""

from dataclasses import dataclass

from app.stats.estimable import InvalidInput, NotEstimable
from app.stats.sequential.boundaries import Boundaries
from app.stats.sequential.crossing import LARGEST_Z
from app.stats.sequential.design import Design
from app.stats.sequential.kernel import ABOVE, BELOW
from app.stats.sequential.monitoring import Monitoring
from app.stats.sequential.orderings import Ordering, Stop
from app.stats.sequential.repeated import interval_between
from app.stats.sequential.rules import check_range
from app.stats.sequential.scales import classify, effect_at
from app.stats.statistic import Statistic


@dataclass(frozen=True, kw_only=True)
class Inference:
    """The estimate, interval and p-values of a trial that has stopped.

    Effects are on the reported scale (ratios, not their logs). The p-values test the statistic's own null.
    """

    ordering: Ordering
    level: float
    p_benefit: float
    p_harm: float
    median_unbiased: float | NotEstimable
    interval: tuple[float, float] | NotEstimable

    @property
    def p_two_sided(self) -> float:
        return min(1.0, 2 * min(self.p_benefit, self.p_harm))


def infer_after_stopping(
    monitoring: Monitoring, statistic: Statistic, *, ordering: Ordering = "stage-wise", level: float | None = None
) -> Inference:
    """Return the estimate, interval and p-values that allow for the monitoring, if the trial ends at this review.

    `level` is two-sided, by default that of the design's alpha.

    The stage-wise ordering uses the past bounds only; the others use the projected ones too.

    At the second of two looks, a difference in means of 0.25 has a standard error of 0.1:

    >>> from app.stats.sequential.design import Design, PlannedLook
    >>> from app.stats.sequential.monitoring import monitor
    >>> from app.stats.sequential.rules import LanDeMetsOBrienFleming
    >>> design = Design(schedule=(PlannedLook(0.5), PlannedLook(1.0)), efficacy=LanDeMetsOBrienFleming())
    >>> first = monitor(design=design, past=[], information=200, max_information=400, remaining=[])
    >>> last = monitor(design=design, past=[first.used], information=400, max_information=400, remaining=[], final=True)
    >>> inference = infer_after_stopping(last, Statistic(2.5, 0.25, 0.1, 0.0, "mean-difference", "higher"))
    >>> round(inference.p_benefit, 4), round(inference.median_unbiased, 3)
    (0.0071, 0.248)
    >>> [round(limit, 3) for limit in inference.interval]
    [0.05, 0.445]
    """
    if level is not None and not 0 < level < 1:
        raise InvalidInput("level", "must lie strictly between 0 and 1")
    tail = None if level is None else (1 - level) / 2
    return infer_at(monitoring.design, monitoring.boundaries, statistic, monitoring.index, ordering, tail)


def infer_at(
    design: Design,
    boundaries: Boundaries,
    statistic: Statistic,
    index: int,
    ordering: Ordering = "stage-wise",
    tail: float | None = None,
) -> Inference:
    """Do as `infer_after_stopping` does, from any bounds.

    `index` counts looks from 0, and `tail` is what each end of the interval leaves.
    """
    tail = design.alpha / design.sides if tail is None else tail
    stop = _stop(design, boundaries, statistic.z, index, keep_later_looks=ordering != "stage-wise")
    ends = stop.expected_z_at(ordering, ABOVE, tail), stop.expected_z_at(ordering, BELOW, tail)
    return Inference(
        ordering=ordering,
        level=1 - 2 * tail,
        p_benefit=stop.p_value(ordering, ABOVE),
        p_harm=stop.p_value(ordering, BELOW),
        median_unbiased=effect_at(stop.expected_z_at(ordering, ABOVE, 0.5), statistic),
        interval=interval_between(*ends, statistic),
    )


def bias_adjusted_mean(monitoring: Monitoring, statistic: Statistic) -> float | NotEstimable:
    """Return the true effect under which the estimate at stopping would, on average, be the one observed."""
    stop = _stop(monitoring.design, monitoring.boundaries, statistic.z, monitoring.index, keep_later_looks=True)
    return effect_at(stop.bias_adjusted_z(), statistic)


def _stop(design: Design, boundaries: Boundaries, z: float, index: int, *, keep_later_looks: bool) -> Stop:
    check_range("z", z, -LARGEST_Z, LARGEST_Z)
    # Methods that look ahead need the stop to be one of the outcomes, so a futility stop brings its rule in.
    stopped_for_futility = (
        index < len(boundaries.fractions) - 1 and classify(z=z, bounds=boundaries.at(index)).outcome == "futility"
    )
    corridor = boundaries.corridor(obey_futility=design.binding or (keep_later_looks and stopped_for_futility))
    return Stop.within(corridor, index, z, keep_later_looks=keep_later_looks)
