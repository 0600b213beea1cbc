"""A test of one rate by stages, with bounds on the count of successes: its errors, and inference after it stops.

References: Jung and Kim (2004), Statistics in Medicine 23, 881-896; Koyama and Chen (2008), Statistics in
Medicine 27, 3145-3154.
"""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq
from scipy.stats import hypergeom

from app.stats.exact.binomial import ROUNDING
from app.stats.exact.crossing import ExactCrossing, exact_crossing


@dataclass(frozen=True)
class Stage:
    """After `n` subjects the test fails at `futility` successes or fewer, and succeeds at `efficacy` or more."""

    n: int
    futility: int | None = None
    efficacy: int | None = None


@dataclass(frozen=True, kw_only=True)
class StagedEstimate:
    """Inference on the rate of successes, with outcomes ordered by the stage at which they stop and then by count."""

    p: float
    """One-sided, for a rate above the null."""
    unbiased: float
    """The unbiased estimate of least variance."""
    interval: tuple[float, float]
    level: float


def staged_chances(stages: Sequence[Stage], rate: float, *, obey_futility: bool = True) -> ExactCrossing:
    """Return the chance of stopping at each stage, below for futility and above for efficacy.

    >>> chances = staged_chances([Stage(17, futility=1), Stage(42, efficacy=9)], 0.1)
    >>> round(chances.lower[0], 4), round(chances.upper[1], 4)
    (0.4818, 0.0203)
    """
    return exact_crossing(
        n=[stage.n for stage in stages],
        lower=[stage.futility if obey_futility else None for stage in stages],
        upper=[stage.efficacy for stage in stages],
        rate=rate,
    )


def last_stage_within(earlier: Sequence[Stage], n: int, *, null_rate: float, alpha: float) -> Stage:
    """Return the last stage at `n` with the lowest bound that keeps the whole type I error within `alpha`."""

    def is_within(bound: int) -> bool:
        return sum(staged_chances([*earlier, Stage(n, efficacy=bound)], null_rate).upper) <= alpha * (1 + ROUNDING)

    # A bound at or under an earlier futility bound would succeed with no further success at all.
    lowest = max([0, *(stage.futility + 1 for stage in earlier if stage.futility is not None)])
    bound = bisect_left(range(n + 1), True, lo=min(lowest, n + 1), key=is_within)
    return Stage(n, efficacy=bound if bound <= n else None)


def cut_short(earlier: Sequence[Stage], n: int, later: Sequence[Stage], *, null_rate: float, alpha: float) -> Stage:
    """Return the last stage of a trial that ends at `n`, before its `later` stages.

    A count that already meets a later bound succeeds, since no further subject could have changed that. This is the
    lower bound only in a design whose own error is above `alpha`.
    """
    within = last_stage_within(earlier, n, null_rate=null_rate, alpha=alpha)
    bounds = [stage.efficacy for stage in (within, *later) if stage.efficacy is not None and stage.efficacy <= n]
    return Stage(n, efficacy=min(bounds, default=None))


def infer_after_stages(stages: Sequence[Stage], successes: int, *, null_rate: float, tail: float) -> StagedEstimate:
    """Infer the rate of a trial that passed all but the last of these stages, and ended at it with this count.

    >>> found = infer_after_stages([Stage(10, futility=1), Stage(29, efficacy=6)], 6, null_rate=0.1, tail=0.05)
    >>> round(found.p, 4), round(found.unbiased, 3)
    (0.0471, 0.261)
    """
    *earlier, last = stages

    def at_least(rate: float) -> float:
        return min(sum(staged_chances([*earlier, Stage(last.n, efficacy=successes)], rate).upper), 1.0)

    def at_most(rate: float) -> float:
        return min(sum(staged_chances([*earlier, Stage(last.n, futility=successes)], rate).lower), 1.0)

    lower = 0.0 if at_least(0.0) >= tail else float(brentq(lambda rate: at_least(rate) - tail, 0, 1, xtol=1e-10))
    upper = 1.0 if at_most(1.0) >= tail else float(brentq(lambda rate: at_most(rate) - tail, 0, 1, xtol=1e-10))
    return StagedEstimate(
        p=at_least(null_rate), unbiased=_unbiased(stages, successes), interval=(lower, upper), level=1 - 2 * tail
    )


def _unbiased(stages: Sequence[Stage], successes: int) -> float:
    """Return the mean rate of the first stage, over the orders of these successes that get as far as the last."""
    counts, chances = np.array([successes]), np.ones(1)
    for stage, later in reversed(list(pairwise(stages))):
        lowest = 0 if stage.futility is None else stage.futility + 1
        going_on = np.arange(lowest, stage.n + 1 if stage.efficacy is None else min(stage.efficacy, stage.n + 1))
        chances = hypergeom.pmf(going_on[:, None], later.n, counts, stage.n) @ chances
        counts = going_on
    return float(counts @ chances / chances.sum() / stages[0].n)
