"""The ledger that a review's results carry."""

from collections.abc import Sequence

from app.analysis.results import Results
from app.compat.old_results.importing import import_results
from app.ledger.events import ReviewSuperseded
from app.ledger.folding import Ledger
from app.plans.plan import Plan


def ledger_of(
    results: Results, plan: Plan, *, plan_sha256: str | None = None, earlier_plans: Sequence[Plan] = ()
) -> Ledger:
    """Return the whole history up to this review.

    Results of the first release carry none, and are read with a plan. That is `plan` if `plan_sha256`, the hash of its
    file, shows that they ran under it, and otherwise the last of `earlier_plans`. With neither, `plan` stands in.
    """
    return _ledger_after([results], plan, plan_sha256, earlier_plans)


def ledger_before(
    previous: Results | None,
    corrected: Results | None,
    plan: Plan,
    *,
    plan_sha256: str | None = None,
    earlier_plans: Sequence[Plan] = (),
) -> Ledger:
    """Return the history on which a new review builds, or a correction, which first withdraws its review."""
    chain = [each for each in (previous, corrected) if each]
    ledger = _ledger_after(chain, plan, plan_sha256, earlier_plans) if chain else Ledger()
    return ledger.plus(ReviewSuperseded()) if corrected else ledger


def _ledger_after(chain: list[Results], plan: Plan, plan_sha256: str | None, earlier_plans: Sequence[Plan]) -> Ledger:
    if chain[-1].ledger:
        return Ledger(tuple(chain[-1].ledger))
    plans = [plan if each.provenance.plan.sha256 == plan_sha256 else [plan, *earlier_plans][-1] for each in chain]
    return import_results(chain, plans, are_exact=bool(earlier_plans), plan_sha256=plan_sha256)
