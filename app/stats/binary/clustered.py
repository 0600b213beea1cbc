"""A difference in the rates of an event that may be rare, where whole clusters were randomised."""

from dataclasses import dataclass

from numpy.typing import ArrayLike

from app.stats.binary.counts import Counts
from app.stats.binary.fisher import fisher_p
from app.stats.binary.rates import rate_difference
from app.stats.clustered_means import compare_clustered_means
from app.stats.clusters import FEW_CLUSTERS
from app.stats.columns import flag_column
from app.stats.comparison import Estimate, Interval, two_sided_p
from app.stats.estimable import NotEstimable


@dataclass(frozen=True)
class ClusteredDifference:
    estimate: Estimate
    p: float | NotEstimable
    """Two-sided."""


def clustered_rate_difference(*, event: ArrayLike, treated: ArrayLike, cluster: ArrayLike) -> ClusteredDifference:
    """Compare two rates by the CR2 variance, but never more sharply than if the subjects were independent.

    With a handful of events the CR2 variance is far too small, and with none it is 0. So the 95% interval covers
    Miettinen and Nurminen's too, and p is at least Fisher's.

    >>> event, clinic = [1] * 9 + [0] * 31, [n // 5 for n in range(40)]
    >>> round(clustered_rate_difference(event=event, treated=[1] * 20 + [0] * 20, cluster=clinic).p, 3)
    0.138
    """
    had = flag_column(event, "event")
    arm = flag_column(treated, "treated", size=had.size)
    treatment, control = (Counts(int(had[side].sum()), int(side.sum())) for side in (arm, ~arm))
    crude, p = rate_difference(treatment=treatment, control=control), fisher_p(treatment=treatment, control=control)
    if isinstance(crude.interval, NotEstimable) or isinstance(p, NotEstimable):
        return ClusteredDifference(crude, p)
    found = compare_clustered_means(values=had, treated=arm, cluster=cluster, better="lower").comparison
    statistic, limits = found.statistic, found.estimate.interval
    if statistic == FEW_CLUSTERS:
        return ClusteredDifference(Estimate(crude.value, FEW_CLUSTERS), FEW_CLUSTERS)
    if isinstance(statistic, NotEstimable) or isinstance(limits, NotEstimable):
        return ClusteredDifference(crude, p)
    lower, upper = min(limits.lower, crude.interval.lower), max(limits.upper, crude.interval.upper)
    covering = Interval(max(lower, -1.0), min(upper, 1.0))
    return ClusteredDifference(Estimate(crude.value, covering), max(p, two_sided_p(statistic.z)))
