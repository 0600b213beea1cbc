"""What the closed analysis is given."""

from collections.abc import Sequence
from dataclasses import dataclass

from app.endpoints.base.supplied import SuppliedEstimate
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
    supplied: Sequence[SuppliedEstimate] = ()
    """There are none under a mask, since an estimate's sign and its note can each name the arms."""
