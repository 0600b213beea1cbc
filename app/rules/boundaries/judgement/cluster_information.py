"""The information of a look in a cluster trial, where 1 / SE² is itself estimated from a few clusters.

By chance it can fall between looks, or pass the planned maximum early. Neither must cost a trial its final analysis.
"""

from dataclasses import replace

from app.ledger.looks import Look
from app.ledger.proposals import ProposedLook
from app.ledger.state import State
from app.rules.boundaries.design.sequential import Sequential
from app.stats.sequential.design import has_grown


def steadied(proposal: ProposedLook, sequential: Sequential, state: State) -> ProposedLook:
    """Return a look with the information and the maximum at which it can be judged."""
    account = state.drawn_on[proposal.test]
    tested = [look for look in account.looks if look.tested_efficacy and look.source != "assumed"]
    if proposal.is_final and tested and not (state.is_stopped or account.rejection):
        proposal = _grown(proposal, sequential, tested[-1])
    if sequential.timing == "information":
        return proposal
    # A rule that spends by the plan's times has said that the information is not to end it.
    raised = [look.used.max_information for look in account.looks if look.information >= sequential.maximum]
    maximum = max([sequential.maximum, *raised])
    if not proposal.is_final and not has_grown(proposal.information, maximum):
        maximum = proposal.information / _planned_fraction(
            sequential, proposal.when.number or state.last_planned_number
        )
    time = sequential.spending_time(proposal.when.number, proposal.information / maximum)
    return replace(proposal, maximum=maximum, spending_time=time)


def _grown(proposal: ProposedLook, sequential: Sequential, last: Look) -> ProposedLook:
    """Take a final analysis with new data, but no more information, to have grown since the last look as planned.

    Clusters that go on enrolling make the looks more alike than that, so the bound errs on the side of caution.
    """
    if has_grown(last.information, proposal.information) or last.digest == proposal.digest:
        return proposal
    return replace(proposal, information=last.information / _planned_fraction(sequential, last.number))


def _planned_fraction(sequential: Sequential, number: int | None) -> float:
    """Return the fraction planned for the latest interim look up to this review, or else for the rule's first."""
    fractions = sequential.design.fractions
    reached = [fraction for at, fraction in zip(sequential.numbers, fractions, strict=True) if at <= (number or 0)]
    return max((each for each in reached if each < 1), default=fractions[0] if len(fractions) > 1 else 0.5)
