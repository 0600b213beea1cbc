"""Whether a review may show what the ledger holds."""

from app.analysis.results import Results
from app.plans import designs
from app.plans.plan import Plan


def shows_efficacy(plan: Plan, results: Results) -> bool:
    """Say whether earlier results may be recalled. They would undo a mask, or tell a review of safety of efficacy."""
    if results.mask in ("masked", "weak"):
        return False
    if plan.diagnostic:
        return results.closed.diagnostic is not None
    occasion = results.open.occasion
    return bool(results.closed.boundaries) or designs.compares_efficacy(plan, occasion.tests, occasion.number)
