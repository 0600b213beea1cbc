"""Today's values of the bounds that a rule gives look by look."""

from dataclasses import replace
from math import sqrt

from app.ledger.proposals import ProposedLook
from app.ledger.state import State
from app.rules.boundaries.design.given import Precision
from app.rules.boundaries.design.sequential import Sequential
from app.stats.sequential.design import has_grown
from app.stats.sequential.rules import PowerLimit

_NEARLY_ALL = 0.99


def with_given_bounds(
    proposal: ProposedLook, sequential: Sequential, precision: Precision, state: State
) -> ProposedLook:
    """Put the rule's stated values on today's z. Later looks keep those that were planned."""
    given, design, information = sequential.given, sequential.design, proposal.information
    assert given is not None
    earlier = (look.information for look in state.drawn_on[proposal.test].looks if look.information < information)
    tests = given.at(
        proposal.when.number, proposal.tests, precision, growth=1 - max(earlier, default=0.0) / information
    )
    maximum = _maximum(proposal, sequential) if given.rule.states_efficacy else proposal.maximum
    futility = design.futility
    if futility and isinstance(futility.rule, PowerLimit) and futility.rule.drift is not None and given.signal:
        # The expected effect is measured in today's standard error, as the report's conditional power is.
        drift = given.signal.gap / (precision.standard_error * sqrt(information / maximum))
        design = replace(design, futility=replace(futility, rule=replace(futility.rule, drift=drift)))
    return replace(proposal, tests=tests, design=design, maximum=maximum)


def _maximum(proposal: ProposedLook, sequential: Sequential) -> float:
    """Keep an interim look from becoming the last, since stated bounds belong to their reviews."""
    if proposal.is_final or has_grown(proposal.information, proposal.maximum):
        return proposal.maximum
    fractions = dict(zip(sequential.numbers, sequential.design.fractions, strict=True))
    return proposal.information / fractions.get(proposal.when.number or 0, _NEARLY_ALL)
