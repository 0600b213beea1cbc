"""The sizes that a blinded re-estimation gives for many pooled values at once."""

import numpy as np

from app.rules.base.outline import PlanOutline
from app.rules.blinded_reestimation.design.sizing import nuisance_of, reestimated_size, size_limits
from app.rules.blinded_reestimation.fields import BlindedReestimationRule
from app.stats.columns import Floats, Whole
from app.stats.estimable import NotEstimable
from app.stats.operating.tally import TooLarge

_MOST_SEQUENTIAL_SIZES = 250
# Finding the exact edges of more sizes than this takes seconds, so the pooled value is then rounded to half a per cent.
_MOST_EXACT_SIZES, _GRID = 20, 0.01


class Sizer:
    """Gives the size for each of some rising pooled values. It has one peak at most, so level stretches are skipped."""

    def __init__(self, plan: PlanOutline, rule: BlindedReestimationRule, number: int) -> None:
        self._plan, self._rule, self._number = plan, rule, number
        self._known: dict[float, int] = {}

    def __call__(self, pooled: Floats) -> Whole:
        if self._rule.boundaries and pooled.size > _MOST_SEQUENTIAL_SIZES and pooled[0] > 0:
            spread = abs(self._size(float(pooled[-1])) - self._size(float(pooled[0])))
            if spread > _MOST_EXACT_SIZES * size_limits(self._plan, self._rule).multiple:
                rounded, place = np.unique(np.exp(np.round(np.log(pooled) / _GRID) * _GRID), return_inverse=True)
                return np.asarray(self._sizes(rounded)[place])
        return self._sizes(pooled)

    def _sizes(self, pooled: Floats) -> Whole:
        sizes, stretches = np.zeros(pooled.size, dtype=np.int64), ([(0, pooled.size - 1)] if pooled.size else [])
        for first, last in stretches:
            sizes[first], sizes[last] = self._size(float(pooled[first])), self._size(float(pooled[last]))
            if sizes[first] == sizes[last] > 0 and self._holds_no_peak(pooled[first], pooled[last], sizes[first]):
                sizes[first:last] = sizes[first]
            elif last - first > 1:
                stretches += [(first, (first + last) // 2), ((first + last) // 2, last)]
        return sizes

    def _holds_no_peak(self, low: float, high: float, size: int) -> bool:
        outside = (each for value, each in self._known.items() if not low <= value <= high)
        has_a_peak = nuisance_of(self._plan, self._rule).is_share
        return not has_a_peak or size == self._rule.maximum or any(each > size for each in outside)

    def _size(self, pooled: float) -> int:
        if pooled not in self._known:
            if self._rule.boundaries and len(self._known) >= _MOST_SEQUENTIAL_SIZES:
                raise TooLarge("the re-estimation has too many possible sizes to solve; a `maximum` makes fewer")
            reached = self._plan.reviews[self._number - 1].size
            found = reestimated_size(self._plan, self._rule, pooled, number=self._number, reached=reached)
            self._known[pooled] = 0 if isinstance(found, NotEstimable) else found.evaluable
        return self._known[pooled]
