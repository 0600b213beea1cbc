"""The whole ledger, with its looks. It is closed, and is read from the reviews' results through the gate."""

from uuid import UUID

from pydantic import BaseModel

from app.analysis.results import Results
from app.compat.old_results.importing import import_results
from app.firewall.policy import Member
from app.ledger.events import Event
from app.ledger.folding import Ledger
from app.store.database import Db
from app.store.records import Review
from app.trials import reviews
from app.trials.history import history


class ReleasedLedger(BaseModel):
    review_id: UUID | None = None
    """The review at whose release the events end. None if there has been none."""
    events: list[Event] = []


def latest(db: Db, member: Member) -> tuple[Review | None, Ledger]:
    """Return the last review that this member may read, and the ledger as that review left it."""
    review = next(reversed(reviews.readable(db, member)), None)
    if review is None:
        return None, Ledger()
    results = reviews.results(db, member, review.id)
    return review, Ledger(tuple(results.ledger)) if results.ledger else imported(db, member, review, results)


def imported(db: Db, member: Member, review: Review, results: Results) -> Ledger:
    """Derive the ledger up to a review whose `results` have none, from each review on which it was built.

    Someone who was shown this review alone gets what its own results tell.
    """
    earlier = [each for each in history(db, member).before(review) if member.may_read_closed(each.id)]
    chain = [*(reviews.results(db, member, each.id) for each in earlier), results]
    plans = [reviews.plan_of(db, member, each) for each in (*earlier, review)]
    return import_results(chain, plans, are_exact=True)
