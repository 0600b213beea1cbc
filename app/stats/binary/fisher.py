"""Fisher's exact test, in time that grows only with the square root of the trial's size."""

from math import sqrt

import numpy as np

from app.stats.binary.counts import Counts
from app.stats.comparison import EMPTY_ARM
from app.stats.estimable import NotEstimable

_TIE = 1e-7


def fisher_p(*, treatment: Counts, control: Counts) -> float | NotEstimable:
    """Return Fisher's two-sided p-value: the total probability of the tables no more probable than the one observed.

    >>> round(fisher_p(treatment=Counts(2, 20), control=Counts(9, 21)), 4)
    0.0325
    """
    if treatment.n == 0 or control.n == 0:
        return EMPTY_ARM
    events, n = treatment.events + control.events, treatment.n + control.n
    mean = events * treatment.n / n
    # Tables further out than this are less probable than the smallest float.
    reach = 40 * sqrt(mean * (1 - events / n) * control.n / (n - 1)) + 300
    first = max(0, events - control.n, int(mean - reach))
    last = min(events, treatment.n, int(mean + reach))
    if not first <= treatment.events <= last:
        return 0.0
    # Ratios of neighbouring tables keep the digits that differences of huge log-factorials lose.
    count = np.arange(first, last, dtype=float)
    ratios = (treatment.n - count) * (events - count) / ((count + 1) * (control.n - events + count + 1))
    log_chance = np.concatenate(([0.0], np.cumsum(np.log(ratios))))
    chance = np.exp(log_chance - log_chance.max())
    as_extreme = log_chance <= log_chance[treatment.events - first] + _TIE
    return min(1.0, float(chance[as_extreme].sum() / chance.sum()))
