"""The signal of a design that counts cases."""

from math import asin, sqrt

from app.stats.exact.split_bounds import SplitModel
from app.stats.sizing.signal import Signal


def split_signal(*, model: SplitModel, efficacy: float) -> Signal:
    """Return the signal of the split of cases. Its sizes are numbers of cases.

    The gap is taken between the arcsines of the shares, where the variance does not depend on the share.

    >>> round(split_signal(model=SplitModel(1.0, 0.3), efficacy=0.6).size(power=0.9))
    149
    """
    null = model.null_share
    sd = 1 / sqrt(null * (1 - null))
    return Signal(2 * sd * (asin(sqrt(null)) - asin(sqrt(model.share(efficacy)))), sd, sd)
