"""A proportion with its interval, of subjects or of rows that come several to a subject."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from app.stats.binary.counts import Counts
from app.stats.binary.one_rate import clopper_pearson_interval, wald_interval, wilson_interval, wilson_limits
from app.stats.columns import flag_column, level_codes
from app.stats.comparison import Estimate, critical_z
from app.stats.estimable import InvalidInput, NotEstimable

ProportionMethod = Literal["exact", "score", "score-or-exact", "normal"]


@dataclass(frozen=True)
class Proportion:
    events: int
    n: int
    estimate: Estimate


def proportion(counts: Counts, *, method: ProportionMethod = "exact", alpha: float = 0.025) -> Proportion:
    """Estimate a proportion, with Clopper and Pearson's interval, Wilson's or Wald's.

    "score-or-exact" is Wilson's unless there is no event.

    >>> [round(limit, 3) for limit in proportion(Counts(7, 40)).estimate.interval]
    [0.073, 0.328]
    """
    exact = method == "exact" or (method == "score-or-exact" and counts.events == 0)
    limits = clopper_pearson_interval if exact else wald_interval if method == "normal" else wilson_interval
    interval = limits(counts, alpha=alpha)
    value = interval if isinstance(interval, NotEstimable) and counts.n == 0 else counts.rate
    return Proportion(counts.events, counts.n, Estimate(value, interval))


def clustered_proportion(*, event: ArrayLike, subject: ArrayLike, alpha: float = 0.025) -> Proportion:
    """Estimate the share of rows with the event, where a subject may have several rows.

    The interval is Wilson's, at the effective number of independent rows.
    """
    events = flag_column(event, "event")
    codes, _ = level_codes(subject, "subject", size=events.size)
    if (codes < 0).any():
        raise InvalidInput("subject", "must not be missing")
    counts, rows = Counts(int(events.sum()), events.size), np.bincount(codes)
    if counts.n == 0:
        return proportion(counts, alpha=alpha)
    if rows.size < 2:
        return Proportion(counts.events, counts.n, Estimate(counts.rate, NotEstimable("there is only one subject")))
    spread = float(np.sum((np.bincount(codes, events) - counts.rate * rows) ** 2))
    variance = max(spread * rows.size / (rows.size - 1) / counts.n**2, counts.variance)
    # With no events, or only events, nothing shows how alike a subject's rows are, so each subject counts once.
    size = counts.rate * (1 - counts.rate) / variance if variance else rows.size
    return Proportion(
        counts.events, counts.n, Estimate(counts.rate, wilson_limits(counts.rate, size, critical_z(alpha)))
    )
