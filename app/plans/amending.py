"""Putting an amendment to the ledger, with nothing but the plans and the numbers of the reviews held."""

from collections.abc import Collection, Sequence

from app.ledger.amendments import admit_amendment
from app.ledger.events import ReviewReleased
from app.plans.plan import Plan
from app.plans.terms import adoption_of


def amendment_faults(earlier: Sequence[Plan], after: Plan, held: Collection[int]) -> list[str]:
    """Return the reasons to refuse an amended plan.

    `earlier` has every version that has been in force. `held` numbers the planned reviews released.
    """
    reviews = [ReviewReleased(name="", number=number, cutoff=None) for number in held]
    return admit_amendment([*map(adoption_of, earlier), *reviews], adoption_of(after).terms)
