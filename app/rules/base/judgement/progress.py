"""How far the subjects of one comparison have come, on one endpoint."""

from dataclasses import dataclass
from typing import NamedTuple


class Sides(NamedTuple):
    treated: int
    controls: int


@dataclass(frozen=True, kw_only=True)
class Progress:
    """Counts of an arm and its controls, in the endpoint's population."""

    subjects: Sides
    """All of them, with an outcome or not."""
    analysed: int
    """Those whose outcome is in today's comparison."""
    pending: int
    """Those who are left out of it until their outcome is due."""
    unfinished: int
    """Those whose outcome is known not to be whole yet, even if part of it counts."""
    may_add: int
    """Those whose follow-up is not known to be over. With no window, that takes in a blank that may yet be filled."""
    finished: int
    """Those who have told all that they will. A fixed window's outcome that is missing for good tells nothing."""
    outcomes_to_come: Sides
    """Those who may yet give a binary outcome or have their first event."""

    @property
    def growth_with_pending(self) -> float:
        """The factor by which the comparison grows once the pending outcomes are in."""
        return 1 + self.pending / self.analysed if self.analysed else 1.0

    @property
    def pending_share(self) -> float:
        return 1 - 1 / self.growth_with_pending

    @property
    def unfinished_share(self) -> float:
        return self.unfinished / max(sum(self.subjects), 1)
