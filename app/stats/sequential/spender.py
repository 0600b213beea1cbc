"""Turning a spending rule into bounds, one look at a time."""

from collections.abc import Sequence
from itertools import pairwise
from math import inf, sqrt

from app.stats.sequential.kernel import Arrival, Side, depth_for
from app.stats.sequential.numeric import log_difference, log_sum
from app.stats.sequential.rules import Spending

# Less than this share of what has been spent is rounding error, not something left to spend.
_ROUNDING = 1e-9


class Spender:
    """Walks the looks under one drift, keeping account of the probability that has left by one side.

    At each look call `spend` or `charge`, then `move_on`. The last look is due all that is left, whatever
    its fraction.
    """

    def __init__(self, rule: Spending, log_total: float, fractions: Sequence[float], side: Side, drift: float) -> None:
        self._rule, self._log_total, self._fractions, self._side, self._drift = rule, log_total, fractions, side, drift
        self._clock = [*(min(fraction, 1.0) for fraction in fractions[:-1]), 1.0]
        shares = (rule.log_between(log_total, start, end) for start, end in pairwise(self._clock))
        self._arrival = Arrival(fractions[0], depth_for(min([log_total, *(s for s in shares if s > -inf)])))
        self._look = 0
        self.log_spent = -inf
        # While spending is exactly on the rule, the next amount comes from the rule without cancellation.
        self._on_rule_at: float | None = 0.0

    def _log_due(self) -> float:
        now = self._clock[self._look]
        if self._on_rule_at is not None:
            return self._rule.log_between(self._log_total, self._on_rule_at, now)
        allowed = self._rule.log_between(self._log_total, 0.0, now)
        return log_difference(allowed, self.log_spent) if allowed > self.log_spent + _ROUNDING else -inf

    def spend(self, lowest: float = -inf, highest: float = inf) -> float:
        """The bound that spends what is due at this look, kept within the limits."""
        log_due = self._log_due()
        bound = self._arrival.bound_for(log_due, self._side) + self._mean()
        if not lowest <= bound <= highest:
            bound = min(max(bound, lowest), highest)
            self.charge(bound)
        elif log_due > -inf:
            self.log_spent = log_sum(self.log_spent, log_due)
            self._on_rule_at = self._clock[self._look]
        return bound

    def charge(self, bound: float) -> None:
        """Account for a bound that the rule did not choose."""
        if (log_amount := self._arrival.log_beyond(bound - self._mean(), self._side)) > -inf:
            self.log_spent = log_sum(self.log_spent, log_amount)
            self._on_rule_at = None

    def settle(self, bound: float | None) -> float:
        """Solve an open bound (None), or account for a given one."""
        if bound is None:
            return self.spend()
        self.charge(bound)
        return bound

    def move_on(self, lower: float, upper: float) -> None:
        mean = self._mean()
        self._look += 1
        if self._look < len(self._fractions):
            self._arrival = self._arrival.continuing(lower - mean, upper - mean, self._fractions[self._look])

    def _mean(self) -> float:
        return self._drift * sqrt(self._fractions[self._look])
