"""The test and interval of an estimate whose standard error was computed elsewhere."""

from math import inf, isfinite

from scipy.special import stdtrit

from app.stats.comparison import Comparison, Margin, critical_z, make_statistic, null_value, wald_estimate
from app.stats.estimable import InvalidInput
from app.stats.means import t_widening
from app.stats.statistic import Better, Measure


def compare_supplied(
    *,
    estimate: float,
    standard_error: float,
    measure: Measure,
    better: Better,
    degrees_of_freedom: float = inf,
    margin: Margin = 0.0,
    alpha: float = 0.025,
) -> Comparison:
    """Test an estimate on the working scale, which is the log of a ratio, by Wald's z or by t.

    A t becomes the z with the same p-value, and the statistic's standard error is widened to match, as for two means.

    >>> found = compare_supplied(
    ...     estimate=-1.2, standard_error=0.5, degrees_of_freedom=40, measure="supplied-difference", better="lower"
    ... )
    >>> round(found.statistic.z, 3), [round(limit, 3) for limit in found.estimate.interval]
    (2.305, [-2.211, -0.189])
    """
    if not isfinite(estimate):
        raise InvalidInput("estimate", "must be finite")
    if not 0 < standard_error < inf:
        raise InvalidInput("standard_error", "must be more than 0, and finite")
    if not degrees_of_freedom >= 1:
        raise InvalidInput("degrees_of_freedom", "must be at least 1")
    null, z = null_value(measure=measure, better=better, margin=margin), critical_z(alpha)
    widened = standard_error * t_widening((estimate - null) / standard_error, degrees_of_freedom)
    is_normal = degrees_of_freedom == inf
    stretch = 1.0 if is_normal else -float(stdtrit(degrees_of_freedom, alpha)) / z
    test = "Wald test and interval" if is_normal else f"t test and interval, {degrees_of_freedom:g} degrees of freedom"
    return Comparison(
        make_statistic(estimate=estimate, standard_error=widened, null=null, measure=measure, better=better),
        wald_estimate(estimate=estimate, standard_error=standard_error * stretch, measure=measure, alpha=alpha),
        f"Estimate and standard error supplied by the statistician; {test}",
    )
