"""The ledger that a review's results carry."""

from app.analysis.history.importing import import_results
from app.analysis.results import Results
from app.ledger.events import ReviewSuperseded
from app.ledger.state import Ledger
from app.plans.plan import Plan


def ledger_of(results: Results, plan: Plan) -> Ledger:
    """Return the whole history up to this review. `plan` stands in for what results of the first release lack."""
    return Ledger(tuple(results.ledger)) if results.ledger else import_results([results], [plan])


def ledger_before(previous: Results | None, corrected: Results | None, plan: Plan) -> Ledger:
    """Return the history on which a new review builds, or a correction, which first withdraws its review."""
    if corrected:
        return ledger_of(corrected, plan).plus(ReviewSuperseded())
    return ledger_of(previous, plan) if previous else Ledger()
