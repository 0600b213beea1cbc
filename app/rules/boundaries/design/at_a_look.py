"""A proposed look's given bounds and its maximum, from its own data. Reviews and the plan's check both use these."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from math import sqrt

from app.ledger.proposals import ProposedLook
from app.rules.boundaries.design.given import LastTested, Precision
from app.rules.boundaries.design.sequential import Sequential
from app.stats.sequential.design import PlannedLook, Tested, has_grown
from app.stats.sequential.rules import PowerLimit

_NEARLY_ALL = 0.99


def with_given_bounds(
    proposal: ProposedLook, sequential: Sequential, precision: Precision, taken: Sequence[tuple[float, Tested]]
) -> ProposedLook:
    """Put the rule's stated values on today's z, and on that of later looks.

    `taken` has each earlier look's information, and what it tested.
    """
    given, design, information = sequential.given, sequential.design, proposal.information
    assert given is not None
    tests = given.at(proposal.when.number, proposal.tests, precision, since=LastTested.before(information, taken))
    maximum = _maximum(proposal) if given.rule.states_efficacy else proposal.maximum
    futility = design.futility
    if futility and isinstance(futility.rule, PowerLimit) and futility.rule.drift is not None and given.signal:
        # The expected effect is measured in today's standard error, as the report's conditional power is.
        drift = given.signal.gap / (precision.standard_error * sqrt(information / maximum))
        design = replace(design, futility=replace(futility, rule=replace(futility.rule, drift=drift)))
    remaining = (
        list(_projected(proposal, sequential, precision, maximum, taken))
        if given.needs_precision
        else proposal.remaining
    )
    return replace(proposal, tests=tests, design=design, maximum=maximum, remaining=remaining)


def with_room_to_go_on(
    proposal: ProposedLook, sequential: Sequential, *, raised: Iterable[float], has_ended: bool, number: int | None
) -> ProposedLook:
    """Raise the maximum where an interim look has passed it, for a rule that spends by the plan's times.

    `raised` has the maxima of earlier looks that did so, and `number` is that of the latest planned review.
    """
    maximum = max([sequential.maximum, *raised])
    if not has_ended and not has_grown(proposal.information, maximum):
        maximum = proposal.information / planned_fraction(sequential, number)
    time = sequential.spending_time(proposal.when.number, proposal.information / maximum, after=number or 0)
    return replace(proposal, maximum=maximum, spending_time=time)


def planned_fraction(sequential: Sequential, number: int | None) -> float:
    """Return the fraction planned for the latest interim look up to this review, or else for the rule's first."""
    fractions = sequential.design.fractions
    reached = [fraction for at, fraction in zip(sequential.numbers, fractions, strict=True) if at <= (number or 0)]
    return max((each for each in reached if each < 1), default=fractions[0] if len(fractions) > 1 else 0.5)


def _maximum(proposal: ProposedLook) -> float:
    """Keep an interim look from becoming the last, since stated bounds belong to their reviews.

    One that has passed the planned information is taken to have nearly all that there will be.
    """
    if proposal.is_final or has_grown(proposal.information, proposal.maximum):
        return proposal.maximum
    return proposal.information / _NEARLY_ALL


def _projected(
    proposal: ProposedLook,
    sequential: Sequential,
    precision: Precision,
    maximum: float,
    taken: Iterable[tuple[float, Tested]],
) -> Iterator[PlannedLook]:
    """Yield the looks to come, with the bounds that they will have if the standard error falls as it has so far."""
    given, before = sequential.given, proposal.information
    assert given is not None
    looks = [*taken, (before, proposal.tests)]
    numbers = sequential.numbers[len(sequential.numbers) - len(proposal.remaining) :]
    for number, look in zip(numbers, proposal.remaining, strict=True):
        if has_grown(before, amount := look.fraction * maximum):
            later = precision.after_growing(amount / proposal.information)
            since = LastTested.before(amount, looks)
            yield replace(look, tests=given.at(number, given.tests[number], later, since=since))
            looks.append((amount, given.tests[number]))
            before = amount
