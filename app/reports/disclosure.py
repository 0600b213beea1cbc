"""For the chair, before signing: what the sponsor could work out from a proposal. This text is closed."""

from collections.abc import Sequence

from app.analysis.results import Results
from app.ledger.adaptations import Adaptation
from app.plans.plan import Plan
from app.reports.context import reported


def what_the_sponsor_learns(plan: Plan, results: Results, carried: Sequence[Adaptation] | None = None) -> list[str]:
    """Say in sentences what the sponsor could work out from a recommendation's proposals.

    `plan` is as written. `carried` are the proposals that the recommendation carries; by default, all.
    """
    proposals = results.closed.proposals if carried is None else carried
    reports = reported(plan, results).rules if proposals else []
    return [sentence for proposal in proposals for report in reports for sentence in report.disclosure(proposal)]
