"""Today's values of the bounds that a rule gives look by look."""

from collections.abc import Iterator
from dataclasses import replace
from math import sqrt

from app.ledger.proposals import ProposedLook
from app.ledger.state import State
from app.rules.boundaries.design.given import Precision
from app.rules.boundaries.design.sequential import Sequential
from app.stats.sequential.design import PlannedLook, has_grown
from app.stats.sequential.rules import PowerLimit

_NEARLY_ALL = 0.99


def with_given_bounds(
    proposal: ProposedLook, sequential: Sequential, precision: Precision, state: State
) -> ProposedLook:
    """Put the rule's stated values on today's z, and on that of later looks."""
    given, design, information = sequential.given, sequential.design, proposal.information
    assert given is not None
    earlier = (look.information for look in state.drawn_on[proposal.test].looks if look.information < information)
    tests = given.at(
        proposal.when.number, proposal.tests, precision, growth=1 - max(earlier, default=0.0) / information
    )
    maximum = _maximum(proposal) if given.rule.states_efficacy else proposal.maximum
    futility = design.futility
    if futility and isinstance(futility.rule, PowerLimit) and futility.rule.drift is not None and given.signal:
        # The expected effect is measured in today's standard error, as the report's conditional power is.
        drift = given.signal.gap / (precision.standard_error * sqrt(information / maximum))
        design = replace(design, futility=replace(futility, rule=replace(futility.rule, drift=drift)))
    remaining = (
        list(_projected(proposal, sequential, precision, maximum)) if given.needs_precision else proposal.remaining
    )
    return replace(proposal, tests=tests, design=design, maximum=maximum, remaining=remaining)


def _maximum(proposal: ProposedLook) -> float:
    """Keep an interim look from becoming the last, since stated bounds belong to their reviews.

    One that has passed the planned information is taken to have nearly all that there will be.
    """
    if proposal.is_final or has_grown(proposal.information, proposal.maximum):
        return proposal.maximum
    return proposal.information / _NEARLY_ALL


def _projected(
    proposal: ProposedLook, sequential: Sequential, precision: Precision, maximum: float
) -> Iterator[PlannedLook]:
    """Yield the looks to come, with the bounds that they will have if the standard error falls as it has so far."""
    given, before = sequential.given, proposal.information
    assert given is not None
    numbers = sequential.numbers[len(sequential.numbers) - len(proposal.remaining) :]
    for number, look in zip(numbers, proposal.remaining, strict=True):
        if has_grown(before, amount := look.fraction * maximum):
            later = precision.after_growing(amount / proposal.information)
            yield replace(look, tests=given.at(number, given.tests[number], later, growth=1 - before / amount))
            before = amount
