"""Each look with the past on which it was solved, which later events may since have changed."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from app.ledger.accounts import Account
from app.ledger.events import LooksAssumed, ReviewReleased
from app.ledger.folding import Ledger, fold
from app.ledger.looks import Look
from app.ledger.state import State
from app.rules.base.report.history import look_at_the_stop


@dataclass(frozen=True)
class Taken:
    look: Look
    past: list[Look]
    """The earlier looks, with the bounds that stood on its day."""
    replaced: list[Look]
    state: State
    """As its review left it."""
    is_strict: bool
    """It is this review's own, so any difference is a fault. An older look may have been solved under another plan."""


@dataclass(frozen=True)
class LedgerRecord:
    ledger: Ledger
    is_imported: bool
    """The results are those of a release that had no ledger, and solved some looks in other ways."""

    @property
    def state(self) -> State:
        return self.ledger.state

    def taken(self, account: Account, part: str) -> Iterator[Taken]:
        """Yield the looks that stand, and before an overrun the look at the stop, whose bounds it may keep."""
        looks, stop = account.looks_of(part), look_at_the_stop(account, part)
        for look in [*looks[:-1], stop, looks[-1]] if stop else looks:
            yield self._as_taken(look)

    @cached_property
    def _states(self) -> list[State]:
        events = self.ledger.events
        ends = (end for end, event in enumerate(events, start=1) if isinstance(event, ReviewReleased | LooksAssumed))
        return [fold(events[:end]) for end in ends]

    def _as_taken(self, standing: Look) -> Taken:
        look = standing.model_copy(update={"redrawn": None})
        is_strict = self.state.is_of_latest_review(look) and not self.is_imported
        # The last to match, since a correction can repeat a look exactly, on a past that is no longer the same.
        found = [
            (state, account)
            for state in self._states
            for account in state.accounts.values()
            if look in account.looks and (look.source != "analysed" or state.is_of_latest_review(look))
        ]
        if not found:
            return Taken(look, [], [], self.state, is_strict=False)
        state, account = found[-1] if look.source == "analysed" else found[0]
        own = account.looks_of(look.part)
        replaced = [each for each in account.replaced if each.part == look.part]
        return Taken(look, own[: own.index(look)], replaced[len(replaced) - look.replaces :], state, is_strict)
