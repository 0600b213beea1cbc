"""What a rule on one count cannot yet be sure of."""

from app.record import Record


class CountDoubts(Record):
    early: int = 0
    """The subjects with the event who are counted although their window is still open."""
    assumed: int = 0
    """The subjects whose outcome is missing, and whom the endpoint counts as having had the event."""
    undecided: int = 0
    """The adverse events that are not counted, and that might be once their blank cells are filled in."""
    could_be_met: bool = False
    """The rule is not met, and would be with those events."""
    missing: int = 0
    """The subjects whose outcome is missing, and who so tell the rule nothing."""
    undated: int = 0
    """The subjects with the event who have no date of enrolment, where earlier places for them could meet the rule."""

    @property
    def may_be_met(self) -> bool:
        return self.could_be_met or self.undated > 0
