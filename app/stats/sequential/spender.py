"""Turning a spending rule into bounds, one look at a time."""

from collections.abc import Sequence
from itertools import pairwise
from math import inf, sqrt

from app.stats.estimable import InvalidInput
from app.stats.sequential.kernel import Arrival, Side, depth_for
from app.stats.sequential.numeric import log_difference, log_sum
from app.stats.sequential.rules import Spending

# Less than this share of what has been spent is rounding error, not something left to spend.
_ROUNDING = 1e-9


class Spender:
    """Walks the looks under one drift, keeping account of the probability that has left by one side.

    At each look call `spend` or `charge`, then `move_on`. The last look is due all that is left, whatever
    its fraction. The rule is read at `times` if they are given, and otherwise at the fractions.
    """

    def __init__(
        self,
        rule: Spending,
        log_total: float,
        fractions: Sequence[float],
        side: Side,
        drift: float,
        times: Sequence[float] | None = None,
    ) -> None:
        if times is not None and len(times) != len(fractions):
            raise InvalidInput("spending_time", "must list one time for each look")
        self._rule, self._log_total, self._fractions, self._side, self._drift = rule, log_total, fractions, side, drift
        self._clock = [*(min(time, 1.0) for time in (fractions if times is None else times)[:-1]), 1.0]
        shares = (rule.log_between(log_total, start, end) for start, end in pairwise(self._clock) if start < end)
        self._arrival = Arrival(fractions[0], depth_for(min([log_total, *(s for s in shares if s > -inf)])))
        self._look = 0
        self.log_spent = -inf
        # While spending is exactly on the rule, the next amount comes from the rule without cancellation.
        self._on_rule_at: float | None = 0.0
        self._last_spent_at = 0.0

    def _log_due(self) -> float:
        now = self._clock[self._look]
        if now <= self._last_spent_at and now < 1:
            return -inf
        if self._on_rule_at is not None:
            return self._rule.log_between(self._log_total, self._on_rule_at, now)
        allowed = self._rule.log_between(self._log_total, 0.0, now)
        return log_difference(allowed, self.log_spent) if allowed > self.log_spent + _ROUNDING else -inf

    def spend(self, lowest: float = -inf, highest: float = inf) -> float:
        """Return the bound that spends what is due at this look, kept within the limits."""
        log_due = self._log_due()
        bound = self._arrival.bound_for(log_due, self._side) + self._mean()
        if not lowest <= bound <= highest:
            bound = min(max(bound, lowest), highest)
            self.charge(bound)
        elif log_due > -inf:
            self.log_spent = log_sum(self.log_spent, log_due)
            self._on_rule_at = self._last_spent_at = self._clock[self._look]
        return bound

    def charge(self, bound: float) -> None:
        """Account for a bound that the rule did not choose."""
        if (log_amount := self._arrival.log_beyond(bound - self._mean(), self._side)) > -inf:
            self.log_spent = log_sum(self.log_spent, log_amount)
            self._on_rule_at = None
            self._last_spent_at = max(self._last_spent_at, self._clock[self._look])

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
