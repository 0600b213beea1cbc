"""What the closed analysis is given."""

from dataclasses import dataclass

from app.intake.key import Key
from app.plans.plan import Plan
from app.tables.trial_data import TrialData


@dataclass(frozen=True)
class Shown:
    """The inputs as the board may see them. Nothing that reads these needs to know whether a mask is on."""

    plan: Plan
    data: TrialData
    key: Key
    withheld: frozenset[int] = frozenset()
    """The places of the supporting analyses that could tell the arms apart."""
    lists_subjects: bool = True
