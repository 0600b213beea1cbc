"""Putting an admitted look to the engine, with the earlier ones at the bounds that stand."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from math import exp, inf, isclose, isfinite, log

from app.ledger.looks import Basis, Look, Redrawn
from app.ledger.proposals import Admitted, ProposedLook
from app.stats.sequential.boundaries import efficacy_slots_of, harm_slot
from app.stats.sequential.crossing import Corridor
from app.stats.sequential.design import EVERYTHING, MOST_LOOKS, Design, PlannedLook, Tested, has_grown
from app.stats.sequential.kernel import ABOVE
from app.stats.sequential.level import solve_level
from app.stats.sequential.monitoring import Monitoring, UsedLook, monitor
from app.stats.sequential.replay import replay_bounds
from app.stats.sequential.rules import Rule, Spending, Stated, UserSpending

# Years of monthly looks for harm must leave the engine room for the 20 reviews that a plan can have.
_MOST_KEPT = MOST_LOOKS - 21
# Alpha counts as all spent if less than this share of it is left.
_ROUNDING = 1e-6


@dataclass(frozen=True)
class HarmProblem:
    """A harm bound as the mirror of an upper one. A slot is None where it is open, and infinite where it is absent."""

    rule: Rule
    alpha: float
    fractions: Sequence[float]
    slots: Sequence[float | None]
    place: int


def solve(proposal: ProposedLook, admitted: Admitted, alpha: float) -> Monitoring:
    """Solve today's efficacy and futility bounds at this one-sided level, and project the later ones."""
    assert proposal.design is not None
    information, maximum, past = proposal.information, proposal.maximum, admitted.past
    if admitted.basis == "adapted":
        # However large the trial has become, its last bound is the one for the size that was planned.
        information = maximum = next(look for look in past if look.fixed_test).used.max_information
    design, used = as_solved(proposal.design, past, information, alpha)
    # Stated bounds have no level that is due at a part of the information, so after a stop the last one applies.
    is_ordinary = admitted.basis in ("ordinary", "adapted") or (
        admitted.basis == "after-stop" and isinstance(design.efficacy, Stated)
    )
    return monitor(
        design=design,
        past=used,
        information=information,
        max_information=maximum,
        remaining=proposal.remaining,
        tests=admitted.tests,
        final=proposal.is_final and is_ordinary,
        spending_time=proposal.spending_time if is_ordinary else None,
    )


def as_solved(design: Design, past: Sequence[Look], information: float, alpha: float) -> tuple[Design, list[UsedLook]]:
    """Return the design at this level, and the earlier bounds on which a look with this information builds."""
    design = _design_for(design, past, alpha)
    in_order = _in_order(past, information, is_needed=lambda look: look.tested_efficacy)
    return design, [_for_engine(look, design) for look in in_order]


def redraw(looks: Sequence[Look], alpha: float) -> list[Look]:
    """Solve the whole boundary again at a new level, from each look's own information, spending time and rule.

    Catching up on the new alpha over frozen bounds would err too often, since alpha arrives more often in the very
    trials that are doing well. A bound that counted at a higher level stays, as its alpha has been spent.
    """
    tested = [look for look in looks if look.used.efficacy_z is not None]
    kept = [isclose(look.standing_alpha, alpha) or (look.counts and look.standing_alpha > alpha) for look in tested]
    if all(kept) and all(look.counts for look in tested):
        return list(looks)
    used = [replace(look.standing, efficacy_z=look.standing.efficacy_z or inf) for look in tested]
    mirrored = tested[-1].sides == 2
    bounds = replay_bounds(used, [look.rule.for_engine() for look in tested], log(alpha), mirrored=mirrored, kept=kept)
    spent = cumulative_error([look.information for look in used], bounds)
    redrawn = {
        id(look): Redrawn(
            alpha=look.standing_alpha if is_kept else alpha,
            efficacy_z=bound if bound is not None and isfinite(bound) else None,
            spent=look.standing_spent if is_kept else error,
        )
        for look, is_kept, bound, error in zip(tested, kept, bounds, spent, strict=True)
        if not (is_kept and look.counts)
    }
    return [look.model_copy(update={"redrawn": redrawn[id(look)]}) if id(look) in redrawn else look for look in looks]


def cumulative_error(information: Sequence[float], bounds: Sequence[float | None]) -> list[float]:
    upper = [inf if bound is None else bound for bound in bounds]
    stops = Corridor([each / information[-1] for each in information], [-inf] * len(upper), upper).stops(ABOVE, 0.0)
    return [sum(stops[: count + 1]) for count in range(len(stops))]


def harm_bound(proposal: ProposedLook, looks: Sequence[Look], *, is_final: bool) -> float | None:
    """Solve the harm bound by itself, so that nothing about efficacy can leave it untested.

    With no new information, or none of its own alpha left, the last harm bound applies again. But a value that the
    plan states for this review belongs to it, whatever its information.
    """
    if (given := proposal.tests.stated.harm) is not None:
        return given
    last = next((look.used.harm_z for look in reversed(looks) if look.used.harm_z is not None), None)
    problem = harm_problem(proposal, looks, is_final=is_final)
    if problem is None:
        return last
    if isinstance(problem.rule, Stated) and (stated := problem.slots[problem.place]) is not None:
        return -stated if isfinite(stated) else None
    bound = solve_level(problem.rule, log(problem.alpha), problem.fractions, problem.slots)[problem.place]
    return -bound if isfinite(bound) else last


def is_last_for_harm(design: Design, basis: Basis, *, is_final: bool) -> bool:
    """Say whether a look spends all that is left of harm's alpha.

    After an early stop it spends only what is due, since a poor z may have brought the stop about. The exceptions are a
    rule with no efficacy bound, and the mirror of stated bounds, which have no level that is due.
    """
    is_mirror_of_stated = design.harm is None and isinstance(design.efficacy, Stated)
    return is_final and (basis in ("ordinary", "adapted") or is_mirror_of_stated or not design.tests_efficacy)


def harm_problem(proposal: ProposedLook, looks: Sequence[Look], *, is_final: bool) -> HarmProblem | None:
    """Set out what a harm bound is solved from, or return None if there is no new information."""
    design = proposal.design
    assert design is not None
    rule, alpha = (design.harm.rule, design.harm.alpha) if design.harm else (design.efficacy, design.alpha / 2)
    earlier = [look for look in looks if look.used.harm_z is not None]
    if any(not has_grown(look.information, proposal.information) for look in earlier):
        return None
    past = _in_order(looks, proposal.information, is_needed=lambda look: look.used.harm_z is not None)
    fraction = proposal.information / proposal.maximum
    later = [] if is_final else _still_ahead(proposal.remaining, fraction)
    fractions = [*(look.information / proposal.maximum for look in past), fraction, *(look.fraction for look in later)]
    slots = [
        *(inf if look.used.harm_z is None else -look.used.harm_z for look in past),
        _harm_slot(design, proposal.tests, is_last=not later),
        *(
            _harm_slot(design, look.tests, is_last=look is later[-1]) if tests_harm(design, look.tests) else inf
            for look in later
        ),
    ]
    problem = HarmProblem(rule, alpha, fractions, slots, len(past))
    return _with_the_rest_spread(problem) if earlier and later else problem


def _with_the_rest_spread(problem: HarmProblem) -> HarmProblem:
    """Give a look its share of the alpha left for harm, if a larger maximum has put spending ahead of its function.

    The look would otherwise have nothing to spend. Harm must still be tested, and using the last bound again would
    exceed the level. What is left is shared as the function shares its own remainder.
    """
    rule, alpha, fractions, place = problem.rule, problem.alpha, problem.fractions, problem.place
    if not isinstance(rule, Spending):
        return problem
    spent = cumulative_error(fractions[:place], problem.slots[:place])
    due = [exp(rule.log_between(log(alpha), 0.0, fraction)) for fraction in fractions]
    before = due[place - 1]
    if not before < due[place] <= spent[-1] < alpha * (1 - _ROUNDING):
        return problem
    rest = [spent[-1] + (alpha - spent[-1]) * (each - before) / (alpha - before) for each in due[place:]]
    return replace(problem, rule=UserSpending(fractions=tuple(fractions), cumulative=(*spent, *rest)))


def _harm_slot(design: Design, tests: Tested, *, is_last: bool) -> float | None:
    if design.harm:
        return harm_slot(design.harm.rule, tests.stated.harm)
    # A two-sided design's harm bound is the mirror of that for efficacy.
    return efficacy_slots_of((), [tests] if is_last else [tests, EVERYTHING], design.efficacy)[0]


def tests_harm(design: Design, tests: Tested) -> bool:
    """Say whether a review with these tests checks the design's lower bound for harm.

    A two-sided design tests its lower bound together with its upper one.
    """
    return tests.efficacy if design.sides == 2 else design.harm is not None and tests.harm


def _still_ahead(remaining: Sequence[PlannedLook], fraction: float) -> list[PlannedLook]:
    ahead = [look for look in remaining if has_grown(fraction, look.fraction)]
    return ahead if ahead or not has_grown(fraction, 1.0) else [PlannedLook(1.0)]


def _design_for(design: Design, past: Sequence[Look], alpha: float) -> Design:
    """Return the design at this one-sided alpha, with futility no longer binding if the trial has crossed it.

    Once a trial has gone on past a binding bound, no later bound may take credit for it.
    """
    if design.futility and any(look.crossed_binding_futility and not look.goes_on_for_harm for look in past):
        design = replace(design, futility=replace(design.futility, binding=False))
    return (
        design if not design.tests_efficacy or isclose(design.alpha / design.sides, alpha) else design.at_level(alpha)
    )


def _for_engine(look: Look, design: Design) -> UsedLook:
    """Return an earlier look as the solver is to take it.

    A futility bound that did not bind in its day gives nothing back, whatever the plan says now.
    """
    return replace(look.standing, futility_z=None) if design.binding and not look.is_binding else look.standing


def _in_order(looks: Sequence[Look], information: float, *, is_needed: Callable[[Look], bool]) -> list[Look]:
    """Keep the looks that fit a rising scale of information below today's.

    Looks at different bounds can tie, or overtake one another. Those that are needed have the first claim to a place.
    """
    kept: list[Look] = []
    for look in sorted(looks, key=lambda look: not is_needed(look)):
        amounts = [each.information for each in kept]
        is_apart = all(has_grown(min(each, look.information), max(each, look.information)) for each in amounts)
        has_room = is_needed(look) or len(kept) < _MOST_KEPT
        if is_apart and has_room and has_grown(look.information, information):
            kept.append(look)
    return sorted(kept, key=lambda look: look.information)
