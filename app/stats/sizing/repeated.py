"""What dropping out costs a trial that is analysed by a mixed model for repeated measures."""

from collections.abc import Sequence

import numpy as np

from app.stats.estimable import InvalidInput
from app.stats.repeated.visits import visit_weights


def dropout_inflation(*, retained: Sequence[float], correlation: float, tested_visits: Sequence[int] | None) -> float:
    """Return the variance of the estimated difference, over what it would be if nobody dropped out.

    `retained` is the share of subjects still there at each visit, and nobody comes back. Any two visits have the same
    `correlation`, in the matrix R. With w the weights of the visits tested, the answer is w'I^-1 w / w'R w, where I
    sums, over the last visits that a subject can have, their share times the inverse of R up to that visit.

    >>> round(dropout_inflation(retained=[1, 0.8], correlation=0.5, tested_visits=[1]), 4)
    1.1875
    """
    count, leaving = len(retained), -np.diff([*retained, 0])
    if not 0 <= correlation < 1:
        raise InvalidInput("correlation", "must be at least 0, and below 1")
    if not count or retained[0] > 1 or retained[-1] <= 0 or (leaving < 0).any():
        raise InvalidInput("retained", "must be shares above 0, none of them higher than the one before")
    weights, matrix = visit_weights(tested_visits, count), correlation + (1 - correlation) * np.eye(count)
    information = np.zeros((count, count))
    for seen, share in enumerate(leaving, start=1):
        information[:seen, :seen] += share * np.linalg.inv(matrix[:seen, :seen])
    return float(weights @ np.linalg.solve(information, weights) / (weights @ matrix @ weights))
