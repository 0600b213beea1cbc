"""The information of a look where it is 1 / SE², and so is itself estimated.

It can fall between looks, or pass the planned maximum early. Neither must cost a trial its final analysis.
"""

from dataclasses import replace

from app.ledger.looks import ALL_KEPT
from app.ledger.proposals import ProposedLook
from app.ledger.scheduling import latest_number
from app.ledger.state import State
from app.rules.boundaries.design.at_a_look import planned_fraction, with_room_to_go_on
from app.rules.boundaries.design.sequential import Sequential
from app.stats.sequential.design import has_grown


def steadied(proposal: ProposedLook, sequential: Sequential, state: State) -> ProposedLook:
    """Return a look with the information and the maximum at which it can be judged."""
    proposal = _grown(proposal, sequential, state)
    if sequential.timing == "information":
        return proposal
    # A rule that spends by the plan's times has said that the information is not to end it.
    looks = state.drawn_on[proposal.test].looks
    raised = [look.used.max_information for look in looks if look.information >= sequential.maximum]
    # An earlier look may have ended it already, under other terms or an earlier release.
    has_ended = proposal.is_final or any(look.tested_efficacy and look.used.final for look in looks)
    number = proposal.when.number or latest_number(state)
    proposal = with_room_to_go_on(proposal, sequential, raised=raised, has_ended=has_ended, number=number)
    # A raised maximum is only a projection. A trial that has the information first planned is not short.
    is_whole = proposal.has_planned_size or (proposal.maximum > sequential.maximum and not proposal.is_short)
    return replace(proposal, has_planned_size=is_whole)


def _grown(proposal: ProposedLook, sequential: Sequential, state: State) -> ProposedLook:
    """Take a final analysis with new data, but no more information, to have grown since the last look.

    It grows as planned or as the subjects have, whichever is more. Less alike looks have a higher final bound, so
    the larger growth errs on the side of caution. Fewer subjects than before are a sign of the wrong snapshot, which
    must not use up the final test.
    """
    account = state.drawn_on[proposal.test]
    tested = [look for look in account.looks if look.tested_efficacy and look.source != "assumed"]
    may_be_an_overrun = state.is_stopped or (account.rejection is not None and proposal.is_short)
    if not (proposal.is_final and tested) or may_be_an_overrun:
        return proposal
    last = tested[-1]
    if has_grown(last.information, proposal.information) or last.digest == proposal.digest:
        return proposal
    # A look held elsewhere, or by an earlier release, has no count of its subjects.
    in_subjects = proposal.subjects / last.subjects if proposal.subjects and last.subjects else 1
    if in_subjects < ALL_KEPT:
        return proposal
    growth = max(in_subjects, 1 / planned_fraction(sequential, last.number or state.last_planned_number))
    return replace(proposal, information=last.information * growth, fallen_to=proposal.information)
