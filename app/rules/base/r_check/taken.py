"""The checks of one look, at the level and on the past that it had on its day."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import inf, isclose

from app.document.r_syntax import Call, call, unchecked
from app.ledger.accounts import Account
from app.ledger.looks import Look
from app.ledger.proposals import ProposedLook
from app.ledger.solving import as_solved, is_last_for_harm, redraw, tests_harm
from app.rules.base.r_check.looks import LookLayout, design_in_r, look_checks
from app.rules.base.r_check.single_bounds import harm_checks
from app.rules.base.report.record import Taken
from app.stats.sequential.design import PlannedLook


def taken_checks(taken: Taken, proposal: ProposedLook, later: Sequence[tuple[float, PlannedLook]]) -> Iterator[Call]:
    """Yield the R calls that check the bounds of one look that was taken.

    `proposal` is the look as today's plan would propose it, and `later` has the looks that were still planned.
    """
    look, used, planned = taken.look, taken.look.used, proposal.design
    assert planned is not None
    yield call("note", f"{look.review}, at {used.information:,.6g} of {used.max_information:,.6g}:")
    if look.basis == "overrun" and taken.replaced and _keeps_the_bounds(proposal, look, taken.replaced[0]):
        yield from _kept(look, taken.replaced[0])
        if taken.replaced[0].used.harm_z is None:
            yield from _harm_apart(taken, proposal, [*taken.past, *taken.replaced], is_final=proposal.is_final)
        return
    if summed := _sum_of_p(look, taken.past):
        yield summed
        return
    if _tests_only_harm(look):
        yield from harm_checks(proposal, taken.past, look, is_strict=taken.is_strict)
        return
    # A hypothesis with no alpha is shown bounds on a past that is solved again for it, and not kept on record.
    design, past = as_solved(planned, redraw(taken.past, look.alpha), used.information, look.alpha)
    ahead = [(used.information, proposal.tests), *((amount, each.tests) for amount, each in later)]
    times = [used.spending_time, *(each.spending_time for _, each in later)]
    is_mirror = design.sides == 2 and isclose(design.alpha, planned.alpha)
    yield design_in_r(design)
    yield from look_checks(
        design,
        LookLayout(past, ahead, used.max_information, times),
        used,
        may_be_older=not taken.is_strict,
        harm=is_mirror,
    )
    if not is_mirror and used.harm_z is not None:
        earlier = [*taken.past, *(() if proposal.is_final else taken.replaced)]
        yield from _harm_apart(taken, proposal, earlier, is_final=used.final)


def _harm_apart(taken: Taken, proposal: ProposedLook, earlier: Sequence[Look], *, is_final: bool) -> Iterator[Call]:
    """Check a harm bound that was solved by itself, at a look that was also put to the design."""
    look, design = taken.look, proposal.design
    assert design is not None
    if tests_harm(design, proposal.tests):
        is_last = is_last_for_harm(design, look.basis, is_final=is_final)
        yield from harm_checks(replace(proposal, is_final=is_last), earlier, look, is_strict=taken.is_strict)
    elif look.used.harm_z is not None:
        yield unchecked("Today's plan has no harm bound for this look. It is taken as used.")


def _sum_of_p(look: Look, past: Sequence[Look]) -> Call | None:
    first = next((each for each in past if each.fixed_test and each.fixed_test.sum_below), None)
    if look.basis != "adapted" or first is None or first.fixed_test is None:
        return None
    if look.used.efficacy_z is None:
        return unchecked("The first stage's p-value alone is above the limit on the sum, so there is no bound.")
    return call(
        "check_sum_of_p",
        interim_z=first.z,
        information=[first.information, look.information],
        bound=look.used.efficacy_z,
        limit=first.fixed_test.sum_below,
        needs=["weighted"],
    )


def _tests_only_harm(look: Look) -> bool:
    """Say whether a look tested harm alone.

    A look that was refused its test of efficacy was never put to the design, and so projects no later look.
    """
    return not (look.used.final or look.used.projected_information)


def _keeps_the_bounds(proposal: ProposedLook, look: Look, stop: Look) -> bool:
    return proposal.overrun == "keep-bounds" or look.information <= stop.information


def _kept(look: Look, stop: Look) -> Iterator[Call]:
    yield call("note", f"This overrun keeps the bounds of {stop.review}, which led to the stop.")
    if not isclose(look.alpha, stop.standing_alpha):
        yield unchecked("Alpha has passed to the hypothesis since the stop, so that bound was solved again.")
        return
    for kind in ("efficacy", "futility", "harm"):
        now, then = getattr(look.used.bounds, kind), getattr(stop.standing.bounds, kind)
        # A harm bound that the stop lacked is solved afresh.
        if then is not None or (now is not None and kind != "harm"):
            yield call("compare", f"{kind} bound, as at the stop", now or inf, then or inf)


def weighted_checks(account: Account, look: Look, z: float) -> Iterator[Call]:
    """Check the statistic of a final test that an adaptation weighted. `z` is the ordinary one."""
    fixing = next((each for each in account.looks_of(look.part) if each.fixed_test), None)
    if (
        look.basis != "adapted"
        or not (fixing and fixing.fixed_test and fixing.fixed_test.is_weighted)
        or fixing.fixed_test.sum_below
    ):
        return
    yield call(
        "check_weighted",
        stage_z=[fixing.z, z],
        information=[fixing.information, look.information],
        planned=fixing.used.max_information,
        z=look.z,
        short=look.is_short,
        needs=["weighted"],
    )
